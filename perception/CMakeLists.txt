screeway_library(screeway_perception
  belly_check.cc cell_batcher.cc cloud_image.cc drop_check.cc ground_survey.cc ground_tracker.cc
  local_map.cc near_heights.cc obstacle_voter.cc perception_node.cc range_filter.cc scan_check.cc
  scan_queue.cc second_look.cc sector_watch.cc sweep.cc terrain_classifier.cc)
target_link_libraries(screeway_perception PUBLIC screeway_common)
# Nothing traps on floating point, and the compiler must know that to vectorise a comparison.
target_compile_options(screeway_perception PRIVATE -fno-trapping-math $<$<CONFIG:Release>:-O3>)

screeway_program(screeway-perception main.cc screeway_perception)
