screeway_library(screeway_missions
  area_names.cc csv_mission.cc fence_maker.cc gis_mission.cc itinerary.cc locality.cc
  locality_watch.cc mavlink_items.cc mission_planner_files.cc nav2_mission.cc
  orders.cc place.cc plan_mission.cc saved_mission.cc taught_route.cc)
target_link_libraries(screeway_missions
  PUBLIC screeway_planner
  PRIVATE GDAL::GDAL nlohmann_json::nlohmann_json yaml-cpp)
target_link_libraries(screeway_console PUBLIC screeway_missions)
