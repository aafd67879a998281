screeway_library(screeway_common
  arcs.cc bus_address.cc bus_keys.cc config.cc config_check.cc daemon.cc event_loop.cc
  simulated_loop.cc tracks.cc
  bus/journalled_loop.cc bus/signals.cc bus/step_keeper.cc bus/zmq_loop.cc
  io/files.cc io/limits.cc io/log.cc io/recording.cc io/temporary_folder.cc io/text_file.cc
  io/trajectory_file.cc io/words.cc io/yaml_editor.cc io/yaml_message.cc io/yaml_writer.cc
  mcap/codec.cc mcap/reader.cc mcap/repair.cc mcap/writer.cc
  places/fence_lines.cc places/local_frame.cc places/orders_check.cc places/speed_zones.cc
  vehicle/lidar_models.cc vehicle/pose_history.cc vehicle/sensor_model.cc vehicle/tuning.cc
  vehicle/vehicle_model.cc)
target_link_libraries(screeway_common
  PUBLIC screeway_proto fmt::fmt $<BUILD_INTERFACE:Eigen3::Eigen>
  PRIVATE $<BUILD_INTERFACE:CLI11::CLI11> $<BUILD_INTERFACE:cppzmq> spdlog::spdlog yaml-cpp ZLIB::ZLIB
          PkgConfig::geographiclib PkgConfig::liblz4 PkgConfig::libxxhash PkgConfig::libzmq
          PkgConfig::libzstd)
target_compile_definitions(screeway_common PUBLIC SCREEWAY_VERSION="${PROJECT_VERSION}")

screeway_program(screeway-bus bus/bus_main.cc screeway_common)
target_link_libraries(screeway-bus PRIVATE cppzmq)
