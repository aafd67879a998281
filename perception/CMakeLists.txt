screeway_library(screeway_perception
  cell_batcher.cc cloud_image.cc ground_tracker.cc near_heights.cc obstacle_voter.cc
  perception_node.cc range_filter.cc second_look.cc terrain_classifier.cc
  scan/scan_check.cc scan/scan_queue.cc scan/sector_watch.cc scan/sweep.cc
  terrain/belly_check.cc terrain/drop_check.cc terrain/ground_survey.cc terrain/terrain_map.cc)
target_link_libraries(screeway_perception PUBLIC screeway_common)
# Nothing traps on floating point, and the compiler must know that to vectorise a comparison.
target_compile_options(screeway_perception PRIVATE -fno-trapping-math $<$<CONFIG:Release>:-O3>)

screeway_program(screeway-perception main.cc screeway_perception)
