# A separate library, so that the dashboard does not load the simulator's libraries.
screeway_library(screeway_basemap basemap.cc crs.cc)
target_link_libraries(screeway_basemap PUBLIC screeway_rasters PRIVATE GDAL::GDAL)

screeway_library(screeway_maps
  export_command.cc map_export.cc placement.cc priors.cc start_map.cc trajectory_export.cc)
target_link_libraries(screeway_maps PUBLIC screeway_basemap screeway_map_readers screeway_recorder)
target_link_libraries(screeway_console PRIVATE screeway_maps)
