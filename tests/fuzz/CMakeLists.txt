# Only Clang has libFuzzer. Any other build knows of the targets only so that they are linted.
add_library(screeway_fuzz_targets OBJECT
  bus_targets.cc device_targets.cc main.cc sensor_file_targets.cc user_file_targets.cc
  ../vehicle_io/clouds/bag_fixture.cc)
set_target_properties(screeway_fuzz_targets PROPERTIES UNITY_BUILD ${SCREEWAY_UNITY})
target_link_libraries(screeway_fuzz_targets PUBLIC screeway_console screeway_maps screeway_test_support ZLIB::ZLIB)

if(SCREEWAY_SANITIZE)
  add_executable(screeway-fuzz)
  target_link_libraries(screeway-fuzz PRIVATE screeway_fuzz_targets -fsanitize=fuzzer)
else()
  set_target_properties(screeway_fuzz_targets PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
