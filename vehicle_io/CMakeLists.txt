screeway_library(screeway_rasters gdal_start.cc rasters.cc)
target_link_libraries(screeway_rasters PUBLIC screeway_common PRIVATE GDAL::GDAL)

screeway_library(screeway_vehicle_io
  bridge_node.cc freeze_watch.cc
  hardware/bridge_memory.cc hardware/lidar_device.cc hardware/nmea_device.cc
  hardware/speed_limit.cc
  replay/capture_source.cc replay/cloud_sources.cc replay/daemon_feed.cc replay/open_source.cc
  replay/player.cc replay/posed_source.cc replay/recording_feed.cc
  replay/recording_source.cc replay/replay_back_end.cc
  replay/source_kind.cc sensor_watch.cc
  sim/body.cc sim/faults.cc sim/media.cc sim/navigation_unit.cc sim/rangefinder.cc
  sim/scenario.cc sim/scene.cc sim/simulated_livox.cc sim/simulator.cc sim/terrain.cc sim/traffic.cc
  sim/wired_simulator.cc sim/world_file.cc)
target_link_libraries(screeway_vehicle_io PUBLIC screeway_localization screeway_rasters PRIVATE embree GDAL::GDAL)
foreach(folder links positioning actuation clouds lidar ros2)
  add_subdirectory(${folder})
endforeach()

# Apart from the rest, so that only the bridge and the doctor load DDS.
screeway_library(screeway_hardware hardware/hardware.cc hardware/pose_devices.cc)
target_link_libraries(screeway_hardware PUBLIC screeway_ros2)

screeway_program(screeway-vehicle-io main.cc screeway_hardware)
screeway_program(screeway-wire-sim sim/wire_main.cc screeway_vehicle_io)
