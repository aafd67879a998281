# The imaginary kit of example.dbc, which takes a speed. docs/actuation.md explains each key.
base: hmmwv

actuation:
  can:
    address: slcan:/dev/ttyACM0:115200
    dbc: example.dbc
    command_timeout_s: 0.2
    brakes_on_timeout: true
    steering:
      command: SteeringCommand.WheelAngle
      feedback: SteeringReport.WheelAngle
      unit: deg
      ratio: 18
    speed:
      command: DriveCommand.Speed
      feedback: DriveReport.Speed
      unit: km_h
    gear:
      command: DriveCommand.Gear
      feedback: DriveReport.Gear
      forward: Drive
      reverse: Reverse
      park: Park
      idle: None
    enable: [SteeringCommand.Enable, DriveCommand.Enable]
    clear_override: [DriveCommand.ClearOverride]
    enabled: [SteeringReport.Enabled, DriveReport.State = Enabled]
    overrides: [SteeringReport.Override, DriveReport.State = Overridden]
    faults: [DriveReport.State = Fault]
    counters: [SteeringCommand.Counter, DriveCommand.Counter]
    feedback_counters: [SteeringReport.Counter, DriveReport.Counter]
    constants:
      SteeringCommand.RateLimit: 400
