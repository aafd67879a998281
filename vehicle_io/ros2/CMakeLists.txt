pkg_check_modules(cyclonedds REQUIRED IMPORTED_TARGET GLOBAL CycloneDDS)
screeway_library(screeway_ros2
  dds_bytes.cc dds_network.cc ros_base.cc ros_clock.cc ros_encoders.cc ros_goals.cc ros_input.cc
  ros_lidar.cc ros_map_frame.cc ros_mounts.cc ros_names.cc ros_pose.cc ros_robot.cc ros_views.cc)
target_link_libraries(screeway_ros2 PUBLIC screeway_vehicle_io PRIVATE PkgConfig::cyclonedds)
