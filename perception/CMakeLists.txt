screeway_library(screeway_perception
  lidar_input.cc perception_node.cc
  scan/own_echoes.cc scan/sweep.cc
  terrain/cell_batcher.cc terrain/crest_patch.cc
  terrain/ground_layer.cc terrain/ground_line.cc terrain/ground_survey.cc
  terrain/ground_tests.cc terrain/ground_view.cc terrain/occupancy_layer.cc terrain/solid_odds.cc
  terrain/terrain_map.cc
  tracking/blind_zone.cc tracking/detector.cc tracking/free_space.cc tracking/target.cc tracking/tracker.cc
  voting/grip_watch.cc voting/obstacle_voter.cc voting/ride_watch.cc voting/sector_watch.cc
  voting/track_voter.cc)
set_target_properties(screeway_perception PROPERTIES UNITY_BUILD_BATCH_SIZE 10)
target_link_libraries(screeway_perception PUBLIC screeway_scan)
# Nothing traps on floating point, and the compiler must know that to vectorise a comparison.
target_compile_options(screeway_perception PRIVATE -fno-trapping-math $<$<CONFIG:Release>:-O3>)

screeway_program(screeway-perception main.cc screeway_perception)

add_subdirectory(scan)
add_subdirectory(localization)
