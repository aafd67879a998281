add_executable(screeway-perception-benchmark perception_benchmark.cc)
target_link_libraries(screeway-perception-benchmark
  PRIVATE screeway_perception screeway_test_support screeway_vehicle_io benchmark::benchmark_main)

add_executable(screeway-localization-benchmark localization_benchmark.cc)
target_link_libraries(screeway-localization-benchmark
  PRIVATE screeway_test_support screeway_vehicle_io benchmark::benchmark_main)

add_executable(screeway-lidar-benchmark lidar_benchmark.cc)
target_link_libraries(screeway-lidar-benchmark PRIVATE screeway_lidar benchmark::benchmark_main)

add_executable(screeway-course-benchmark course_benchmark.cc)
target_link_libraries(screeway-course-benchmark PRIVATE screeway_course benchmark::benchmark_main)

add_subdirectory(search)
