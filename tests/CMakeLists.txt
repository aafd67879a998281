find_package(GTest REQUIRED)
include(GoogleTest)

screeway_library(screeway_test_support support/test_support.cc)
target_link_libraries(screeway_test_support PUBLIC screeway_console GTest::gmock)

add_executable(screeway-tests
  arbiter/arbiter_test.cc
  common/config_test.cc
  common/event_loop_test.cc
  common/geometry_test.cc
  common/topics_test.cc
  controller/controller_node_test.cc
  controller/path_follower_test.cc
  perception/obstacle_voter_test.cc
  perception/range_filter_test.cc
  perception/terrain_test.cc
  planner/dstar_lite_test.cc
  planner/global_map_test.cc
  planner/manoeuvre_search_test.cc
  planner/planner_node_test.cc
  vehicle_io/simulator_test.cc)
target_link_libraries(screeway-tests PRIVATE screeway_test_support GTest::gtest_main)
target_compile_definitions(screeway-tests PRIVATE SCREEWAY_DOCS="${PROJECT_SOURCE_DIR}/docs")
gtest_discover_tests(screeway-tests DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 300)

foreach(suite bad_input daemons in_process)
  add_test(NAME integration.${suite}
    COMMAND /usr/bin/python3 -B -m pytest -q -p no:cacheprovider
            ${CMAKE_CURRENT_SOURCE_DIR}/integration/test_${suite}.py)
  set_tests_properties(integration.${suite} PROPERTIES
    ENVIRONMENT SCREEWAY_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY} TIMEOUT 900)
endforeach()
