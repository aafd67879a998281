screeway_library(screeway_course
  course.cc coverage.cc polyline.cc preview.cc region.cc route_fit.cc task_course.cc turns.cc)
target_link_libraries(screeway_course PUBLIC screeway_common PRIVATE PkgConfig::geos)
