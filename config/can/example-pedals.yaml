# The imaginary kit of example.dbc, with Screeway working its pedals.
base: example.yaml

actuation:
  can:
    speed: {command: ""}
    pedals:
      throttle: {command: DriveCommand.Throttle, full: 80, full_m_s2: 5}
      brake: {command: DriveCommand.Brake, full: 90, full_m_s2: 8}
      gain_per_s: 2.5
      learning_per_s: 1.5
