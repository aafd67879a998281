screeway_library(screeway_controller
  controller_node.cc fence_guard.cc manual_order.cc mode_keeper.cc motion_watch.cc path_follower.cc
  path_follower_node.cc reference_path.cc set_point_shaper.cc virtual_vehicle.cc)
target_link_libraries(screeway_controller PUBLIC screeway_common)

screeway_program(screeway-controller main.cc screeway_controller)
screeway_program(screeway-path-follower path_follower_main.cc screeway_controller)
