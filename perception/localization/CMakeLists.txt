screeway_library(screeway_localization
  clock_offset.cc deskewer.cc guarded_filter.cc landmark_matcher.cc lidar_odometry.cc local_map.cc
  localizer.cc localizer_node.cc pose_filter.cc scan_matcher.cc smooth_pose.cc step_reader.cc surfel_map.cc)
target_link_libraries(screeway_localization PUBLIC screeway_scan)

screeway_program(screeway-localizer main.cc screeway_localization)
