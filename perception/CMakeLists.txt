screeway_library(screeway_perception
  belly_check.cc cell_batcher.cc ground_tracker.cc local_map.cc obstacle_voter.cc
  perception_node.cc range_filter.cc sweep.cc terrain_classifier.cc)
target_link_libraries(screeway_perception PUBLIC screeway_common)
target_compile_options(screeway_perception PRIVATE $<$<CONFIG:Release>:-O3>)

screeway_program(screeway-perception main.cc screeway_perception)
