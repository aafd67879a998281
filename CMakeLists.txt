cmake_minimum_required(VERSION 3.25)
project(screeway VERSION 0.2.0 LANGUAGES CXX)

option(BUILD_TESTING "Build the tests" OFF)
# Most of the time goes into headers, which a batch reads once.
option(SCREEWAY_UNITY "Compile the files of a library in batches" ON)
option(SCREEWAY_SANITIZE "With Clang: ASan, UBSan and the fuzz targets" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -fno-math-errno)
add_link_options(-Wl,--as-needed)
if(SCREEWAY_SANITIZE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -gline-tables-only -DNDEBUG -D_GLIBCXX_ASSERTIONS")
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

find_program(CCACHE ccache)
if(CCACHE)
  # With the base folder given, two checkouts share one cache.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${CCACHE})
endif()

find_package(CLI11 REQUIRED)
find_package(cppzmq REQUIRED)
find_package(Eigen3 REQUIRED)
find_package(embree 3 REQUIRED)
find_package(GDAL REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_package(Protobuf REQUIRED)
find_package(spdlog REQUIRED)
find_package(yaml-cpp REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)
foreach(module geographiclib geos liblz4 liblzf libpcap libxxhash libzmq libzstd)
  pkg_check_modules(${module} REQUIRED IMPORTED_TARGET GLOBAL ${module})
endforeach()

# A library whose include path holds a link to its own folder and nothing else, so that a folder's
# headers can be included only by the targets that link it.
function(screeway_library name)
  add_library(${name} STATIC ${ARGN})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ${SCREEWAY_UNITY} UNITY_BUILD_BATCH_SIZE 14)
  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
  set(root ${PROJECT_BINARY_DIR}/include/${name})
  cmake_path(GET folder PARENT_PATH parent)
  file(MAKE_DIRECTORY ${root}/${parent})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/${folder} SYMBOLIC)
  target_include_directories(${name} PUBLIC $<BUILD_INTERFACE:${root}>)
  # The fuzzer's counters would make the inner loops of these, and so their tests, crawl.
  if(SCREEWAY_SANITIZE AND NOT name MATCHES "localization|perception|scan|search")
    target_compile_options(${name} PRIVATE -fsanitize=fuzzer-no-link)
  endif()
endfunction()

add_custom_target(programs)
function(screeway_program name main library)
  add_executable(${name} ${main})
  add_dependencies(programs ${name})
  target_link_libraries(${name} PRIVATE ${library})
  install(TARGETS ${name} RUNTIME DESTINATION bin)
endfunction()

# The programs find the shipped configurations and worlds in ../share/screeway.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/config ${PROJECT_BINARY_DIR}/share/screeway SYMBOLIC)

foreach(folder proto common perception planner arbiter controller vehicle_io console python)
  add_subdirectory(${folder})
endforeach()

# Its headers are light, and GCC takes a batched file for a header that must hide no type.
set_target_properties(screeway_search PROPERTIES UNITY_BUILD OFF)

add_subdirectory(scripts/packaging)

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
