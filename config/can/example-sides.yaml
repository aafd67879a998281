# The imaginary skid-steer base of example-skid.dbc, driven by a speed for each side.
base: skid

actuation:
  can:
    address: slcan:/dev/ttyACM0:115200
    dbc: example-skid.dbc
    command_timeout_s: 0.2
    brakes_on_timeout: true
    sides:
      left_command: Command.Left
      right_command: Command.Right
      left_feedback: Motion.Left
      right_feedback: Motion.Right
      per_m_s: 1000
      track_m: 0.8
    enable: Command.Enable
    enabled: State = Enabled
    overrides: State = Remote
    faults: State = Fault
    counters: Command.Counter
