screeway_tests(planner . screeway_planner)
screeway_tests(search search screeway_search)

# The example builds only if the search library and its header need nothing else.
add_executable(screeway-search-example ${PROJECT_SOURCE_DIR}/docs/examples/search.cc)
target_link_libraries(screeway-search-example PRIVATE screeway_search)
add_test(NAME search.example COMMAND screeway-search-example)
set_tests_properties(search.example PROPERTIES
  PASS_REGULAR_EXPRESSION "^10.00 in 10 steps\n14.07 in 12 steps\n$")
