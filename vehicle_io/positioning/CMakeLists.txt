screeway_library(screeway_positioning
  clock_map.cc fix_timer.cc fix_velocity.cc motion.cc motion_check.cc nmea.cc
  nmea_parser.cc nmea_writer.cc pose_estimator.cc time_series.cc reckoner.cc
  device_choice.cc ntrip_client.cc tilt_filter.cc ubx.cc ubx_writer.cc)
target_link_libraries(screeway_positioning PUBLIC screeway_links)

target_link_libraries(screeway_vehicle_io PUBLIC screeway_positioning)
