# The imaginary skid-steer base of example-skid.dbc, driven by a speed and a turn rate.
base: skid

actuation:
  can:
    address: slcan:/dev/ttyACM0:115200
    dbc: example-skid.dbc
    command_timeout_s: 0.2
    brakes_on_timeout: true
    speed: {command: Command.Speed, feedback: Motion.Speed, unit: m_s, signed_feedback: true}
    turn_rate: {command: Command.TurnRate, feedback: Motion.TurnRate, unit: rad_s}
    enable: Command.Enable
    enabled: State = Enabled
    overrides: State = Remote
    faults: State = Fault
    counters: Command.Counter
