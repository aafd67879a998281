screeway_library(screeway_actuation
  actuator.cc guarded_actuator.cc
  can/bus.cc can/dbc.cc can/dbc_codec.cc can/dbc_statements.cc can/kit.cc can/kit_mapping.cc
  can/signal_boxes.cc can/slcan.cc can/speed_loop.cc can/wire_finder.cc
  mavlink/codec.cc mavlink/parameters.cc mavlink/rover.cc mavlink/telemetry.cc
  simulated/simulated_actuator.cc simulated/simulated_kit.cc simulated/simulated_rover.cc)
target_link_libraries(screeway_actuation PUBLIC screeway_links screeway_positioning)
target_link_libraries(screeway_vehicle_io PUBLIC screeway_actuation)
