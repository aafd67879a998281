# Two programs of your own, built against an installed Screeway.
cmake_minimum_required(VERSION 3.25)
project(examples LANGUAGES CXX)

find_package(Screeway 0.1 REQUIRED COMPONENTS node search)

add_executable(search search.cc)
target_link_libraries(search PRIVATE Screeway::search)

add_executable(speed-limit speed_limit.cc)
target_link_libraries(speed-limit PRIVATE Screeway::node)
