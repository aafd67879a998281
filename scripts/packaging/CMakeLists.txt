# What is installed besides the programs, and the Debian package of it all.
include(CMakePackageConfigHelpers)

install(DIRECTORY ${PROJECT_SOURCE_DIR}/config/ DESTINATION share/screeway)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/proto DESTINATION share/screeway FILES_MATCHING PATTERN *.proto)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION share/doc/screeway)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION share/doc/screeway)
install(FILES completion.bash DESTINATION share/bash-completion/completions RENAME screeway)

# Programs are written against these headers, so each is kept working.
foreach(name arcs bus_address bus_keys config config_choice conversions daemon event_loop geometry
             input_error simulated_loop topics)
  install(FILES ${PROJECT_SOURCE_DIR}/common/${name}.h DESTINATION include/screeway/common)
endforeach()
install(FILES ${PROJECT_SOURCE_DIR}/planner/search/grid_search.h DESTINATION include/screeway/planner/search)
install(DIRECTORY ${PROJECT_BINARY_DIR}/generated/proto DESTINATION include/screeway
  FILES_MATCHING PATTERN *.pb.h PATTERN dashboard.* EXCLUDE PATTERN foxglove.* EXCLUDE)

set_target_properties(screeway_search PROPERTIES EXPORT_NAME search)
set_target_properties(screeway_common PROPERTIES EXPORT_NAME node)
set_target_properties(screeway_proto PROPERTIES EXPORT_NAME messages)
target_compile_features(screeway_search INTERFACE cxx_std_20)
target_compile_features(screeway_common INTERFACE cxx_std_20)
install(TARGETS screeway_search EXPORT search ARCHIVE DESTINATION lib INCLUDES DESTINATION include/screeway)
install(TARGETS screeway_common screeway_proto EXPORT node
  ARCHIVE DESTINATION lib INCLUDES DESTINATION include/screeway)
foreach(component node search)
  install(EXPORT ${component} NAMESPACE Screeway:: DESTINATION lib/cmake/Screeway)
endforeach()
write_basic_package_version_file(ScreewayConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ScreewayConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/ScreewayConfigVersion.cmake
  DESTINATION lib/cmake/Screeway)

set(daemons arbiter bus controller dashboard goal-voter localizer path-follower perception planner recorder vehicle-io)
set(flags_dashboard " --link-file=/run/screeway/link --memory=/run/screeway/track $SCREEWAY_DASHBOARD_FLAGS")
set(flags_planner " --save-map=map.pb")
set(flags_recorder " --out=run-$$(date +%%Y%%m%%d-%%H%%M%%S).mcap")
set(flags_vehicle-io " --hardware --odometry --memory=/run/screeway/bridge.pb")
foreach(daemon ${daemons})
  set(command "screeway-${daemon} $SCREEWAY_FLAGS${flags_${daemon}}")
  if(daemon STREQUAL recorder)
    set(command "/bin/sh -c 'exec screeway-recorder $$SCREEWAY_FLAGS${flags_recorder}'")
  endif()
  configure_file(daemon.service.in units/screeway-${daemon}.service @ONLY)
  string(APPEND services " screeway-${daemon}.service")
endforeach()
configure_file(screeway.target.in units/screeway.target @ONLY)
install(DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/units/ DESTINATION lib/systemd/system)
install(FILES sysusers.conf DESTINATION lib/sysusers.d RENAME screeway.conf)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Drives a car-like off-road vehicle to a goal, with no map")
set(CPACK_PACKAGE_DESCRIPTION "Daemons for perception, planning and control, with a simulator and a dashboard.")
set(CPACK_PACKAGE_CONTACT "The Screeway project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_SOURCE_DIR}/postinst)
# For the Python package.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3-protobuf, python3-zmq")
# For building against Screeway::node.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libgeographiclib-dev, liblz4-dev, libprotobuf-dev, libspdlog-dev, \
libxxhash-dev, libyaml-cpp-dev, libzmq3-dev, libzstd-dev, pkg-config, zlib1g-dev")
include(CPack)
