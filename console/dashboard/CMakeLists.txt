# The page's files are compiled into the program unchanged.
file(GLOB page_files CONFIGURE_DEPENDS page/*.html page/*.css page/*.js page/*.svg)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page_files})
foreach(file ${page_files})
  cmake_path(GET file FILENAME name)
  file(READ ${file} text)
  string(APPEND entries "{\"${name}\", R\"page(${text})page\"},\n")
endforeach()
configure_file(page_files.cc.in page_files.cc @ONLY)

pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)
screeway_library(screeway_dashboard
  board.cc bounded_server.cc cell_history.cc chronicle.cc errands.cc moment.cc range_picture.cc
  review.cc routes.cc web_server.cc
  ${CMAKE_CURRENT_BINARY_DIR}/page_files.cc)
# httplib.h brings in the macro _res, which is a name in Eigen's headers.
set_source_files_properties(
  bounded_server.cc web_server.cc ${CMAKE_CURRENT_BINARY_DIR}/page_files.cc
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
screeway_add_proto(screeway_dashboard dashboard)
target_link_libraries(screeway_dashboard
  PUBLIC screeway_basemap screeway_events screeway_listen_address screeway_missions
  PRIVATE PkgConfig::httplib ZLIB::ZLIB)
screeway_program(screeway-dashboard main.cc screeway_dashboard)

# A separate library, so that the launcher can check the address without linking the web server.
screeway_library(screeway_listen_address listen_address.cc)
target_link_libraries(screeway_listen_address PUBLIC screeway_common)
target_link_libraries(screeway_console PUBLIC screeway_listen_address)
