pkg_check_modules(liblzma REQUIRED IMPORTED_TARGET GLOBAL liblzma)  # For Ouster's CRC-64.

screeway_library(screeway_lidar
  capture_reader.cc ip_fragments.cc lidar_capture.cc lidar_decoder.cc lidar_encoder.cc
  lidar_layout.cc lidar_receiver.cc lidar_survey.cc lidar_sweep.cc livox_decoder.cc
  livox_packet.cc livox_starter.cc ouster_decoder.cc
  ouster_encoder.cc ouster_metadata.cc ouster_packet.cc udp_inbox.cc velodyne_decoder.cc
  velodyne_encoder.cc velodyne_model.cc velodyne_packet.cc)
target_link_libraries(screeway_lidar PUBLIC screeway_links
  PRIVATE nlohmann_json::nlohmann_json PkgConfig::liblzma PkgConfig::libpcap ZLIB::ZLIB)
target_link_libraries(screeway_vehicle_io PUBLIC screeway_lidar)
