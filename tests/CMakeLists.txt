find_package(benchmark REQUIRED)
find_package(GTest REQUIRED)
include(GoogleTest)

screeway_library(screeway_test_support support/test_support.cc)
target_link_libraries(screeway_test_support PUBLIC screeway_common GTest::gmock)
target_compile_definitions(screeway_test_support PRIVATE SCREEWAY_SOURCE="${PROJECT_SOURCE_DIR}")

add_custom_target(unit-tests)
# Builds screeway-NAME-tests from every *_test.cc and *_fixture.cc in the folder.
function(screeway_tests name folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*_test.cc ${folder}/*_fixture.cc)
  add_executable(screeway-${name}-tests ${sources})
  set_target_properties(screeway-${name}-tests PROPERTIES UNITY_BUILD ${SCREEWAY_UNITY} UNITY_BUILD_BATCH_SIZE 10)
  target_link_libraries(screeway-${name}-tests
    PRIVATE screeway_test_support GTest::gtest_main ${ARGN})
  gtest_discover_tests(screeway-${name}-tests DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600 LABELS unit)
  add_dependencies(unit-tests screeway-${name}-tests)
endfunction()

screeway_tests(common common screeway_console nlohmann_json::nlohmann_json)
screeway_tests(arbiter arbiter screeway_arbiter)
screeway_tests(console console screeway_console)
screeway_tests(dashboard console/dashboard screeway_dashboard)
screeway_tests(maps console/maps screeway_maps)
screeway_tests(search-console console/search screeway_console)
screeway_tests(missions console/missions screeway_missions GDAL::GDAL)
screeway_tests(controller controller screeway_controller screeway_vehicle_io)
screeway_tests(perception perception screeway_perception screeway_vehicle_io)
screeway_tests(vehicle-io vehicle_io screeway_vehicle_io)
foreach(folder benchmarks fuzz perception/localization planner vehicle_io/actuation vehicle_io/clouds
               vehicle_io/lidar vehicle_io/positioning vehicle_io/ros2)
  add_subdirectory(${folder})
endforeach()

file(GLOB suites CONFIGURE_DEPENDS integration/test_*.py)
foreach(file ${suites})
  string(REGEX REPLACE ".*/test_(.*)\\.py$" "integration.\\1" name ${file})
  add_test(NAME ${name} COMMAND /usr/bin/python3 -B -m pytest -q -rs -p no:cacheprovider ${file})
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT SCREEWAY_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY} TIMEOUT 900)
endforeach()
# The longest suites start first, so that the others run beside them.
set_tests_properties(integration.fail_safe integration.page integration.ros2 integration.hardware
  PROPERTIES COST 300)
