screeway_tests(ros2 . screeway_ros2)

# The other implementation of DDS, for the robot in tests/ros2.
add_executable(screeway-fast-dds-relay ../../ros2/fast_dds_relay.cc)
target_link_libraries(screeway-fast-dds-relay PRIVATE fastrtps fastcdr)
