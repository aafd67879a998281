add_subdirectory(search)

screeway_library(screeway_planner
  aging.cc cost_map.cc dead_ends.cc detour_bound.cc given_map.cc global_map.cc goal_voter_node.cc
  grassfire.cc ground_cost.cc influence_map.cc manoeuvre_search.cc map_file.cc map_placement.cc
  map_store.cc map_sum.cc map_view.cc mission_keeper.cc overview.cc pilot.cc planner_node.cc route_guide.cc router.cc
  site.cc surroundings.cc)
target_link_libraries(screeway_planner PUBLIC screeway_common screeway_search PRIVATE ZLIB::ZLIB)

screeway_program(screeway-planner main.cc screeway_planner)
screeway_program(screeway-goal-voter goal_voter_main.cc screeway_planner)
