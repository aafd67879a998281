# A separate library, so that the recorder does not load the simulator's libraries.
screeway_library(screeway_recorder
  lettering.cc map_picture.cc message_types.cc png.cc recording/foxglove_views.cc recording/recorder.cc
  recording/size_budget.cc scan_points.cc)
screeway_add_proto(screeway_recorder foxglove)
target_link_libraries(screeway_recorder PUBLIC screeway_clouds PRIVATE PNG::PNG)
screeway_program(screeway-recorder recording/recorder_main.cc screeway_recorder)

screeway_library(screeway_console
  nodes.cc recording/repair_command.cc recording/verifier.cc recording/verify_command.cc
  remote/bus_client.cc remote/keys_command.cc remote/mission_commands.cc
  remote/operator_commands.cc remote/status_command.cc remote/status_text.cc remote/watch_command.cc
  run/coverage_log.cc run/drive_command.cc run/hold_tally.cc run/launcher.cc run/progress_line.cc
  run/recorded_run.cc run/replay_command.cc run/run.cc run/run_checks.cc run/run_folder.cc
  run/run_operator.cc run/run_options.cc run/run_statistics.cc run/run_watch.cc run/sim_command.cc
  run/supervisor.cc run/wiring.cc
  sensors/classify_command.cc sensors/decode_command.cc sensors/decode_lines.cc
  sensors/device_survey.cc sensors/doctor_command.cc sensors/ground_plane.cc sensors/lidar_checks.cc
  sensors/ros_findings.cc sensors/sweep_cells.cc sensors/vehicle_checks.cc
  setup/config_command.cc setup/init_command.cc setup/mount_writer.cc setup/tf_mounts.cc
  style_flags.cc verbs.cc)
target_link_libraries(screeway_console
  PUBLIC screeway_arbiter screeway_controller screeway_perception screeway_planner
         screeway_hardware screeway_recorder
  PRIVATE nlohmann_json::nlohmann_json)
foreach(folder dashboard events maps missions rasters search)
  add_subdirectory(${folder})
endforeach()

screeway_program(screeway main.cc screeway_console)
target_link_libraries(screeway PRIVATE CLI11::CLI11)
