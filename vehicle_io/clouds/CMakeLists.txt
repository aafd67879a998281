screeway_library(screeway_clouds
  cdr_reader.cc cloud.cc frame_tree.cc kitti_sequence.cc pcd.cc ply.cc point_layout.cc ros_clouds.cc
  ros_messages.cc text_lines.cc)
target_link_libraries(screeway_clouds PUBLIC screeway_positioning PRIVATE PkgConfig::liblzf)

# Apart from the clouds, so that the recorder does not load SQLite.
find_library(bz2_library bz2 REQUIRED)
pkg_check_modules(sqlite3 REQUIRED IMPORTED_TARGET GLOBAL sqlite3)
screeway_library(screeway_bags
  bag_file.cc bag_plan.cc bag_poses.cc bag_reader.cc bag_source.cc ros1_bag.cc sqlite_bag.cc)
target_link_libraries(screeway_bags
  PUBLIC screeway_clouds PRIVATE ${bz2_library} PkgConfig::libzstd PkgConfig::sqlite3)

target_link_libraries(screeway_vehicle_io PUBLIC screeway_bags)
