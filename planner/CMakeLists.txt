add_subdirectory(course)
add_subdirectory(search)

screeway_library(screeway_planner
  navigator.cc planner_node.cc
  goal_voter/goal_voter_node.cc
  manoeuvre/course_joiner.cc manoeuvre/course_view.cc manoeuvre/manoeuvre_search.cc
  manoeuvre/pilot.cc manoeuvre/rejoin.cc manoeuvre/surroundings.cc
  map/aging.cc map/cost_map.cc map/given_map.cc map/global_map.cc map/grassfire.cc
  map/ground_cost.cc map/influence_map.cc map/landmark_store.cc map/map_placement.cc
  map/map_view.cc map/movers.cc map/site.cc
  mission/closure.cc mission/course_keeper.cc mission/link_watch.cc mission/mission_keeper.cc
  mission/mission_record.cc mission/order_review.cc mission/pursuit.cc mission/recovery_policy.cc
  mission/shortcut.cc mission/task_verdict.cc mission/trail_keeper.cc
  route/dead_ends.cc route/detour_bound.cc route/overview.cc route/route_guide.cc route/router.cc
  store/map_file.cc store/map_store.cc store/map_sum.cc)
target_link_libraries(screeway_planner PUBLIC screeway_course screeway_search PRIVATE ZLIB::ZLIB)

screeway_program(screeway-planner main.cc screeway_planner)
screeway_program(screeway-goal-voter goal_voter/main.cc screeway_planner)
