# The New Eagle Raptor kit, by its DBC 3.4, with the kit closing the speed loop. It has not been
# tried on a real kit. Copy it beside the DBC file from New Eagle, and give your vehicle's figures.
base: hmmwv

actuation:
  can:
    address: socketcan:can0
    dbc: New_Eagle_DBW_3.4.dbc
    # The DBC file does not give the next two values. Ask New Eagle what your kit does when commands cease.
    command_timeout_s: 0.5
    brakes_on_timeout: false
    steering:
      command: AKit_SteeringWhlAngleReq
      feedback: DBW_SteeringWhlAngleAct
      unit: deg
      ratio: 18  # Measure yours: the steering wheel's angle over that of the front wheels.
      overheated: DBW_SteeringOverheatWarning
      relaxed: DBW_OverheatPreventMode
    speed:
      command: AKit_SpeedReq
      feedback: DBW_MiscVehicleSpeed
      unit: m_s
    gear:
      command: AKit_PrndStateReq
      feedback: DBW_PrndStateActual
      forward: Drive
      reverse: Reverse
      park: Park
      idle: No Request
    enable:
    - AKit_GlobalByWireEnblReq
    - AKit_SteerCtrlEnblReq
    - AKit_AccelPdlEnblReq
    - AKit_BrakeCtrlEnblReq
    - AKit_PrndCtrlEnblReq
    enabled: [DBW_SteeringEnabled, DBW_AccelPdlEnabled, DBW_BrakeEnabled, DBW_PrndCtrlEnabled]
    overrides:
    - DBW_SteeringDriverActivity
    - DBW_AccelPdlDriverActivity
    - DBW_BrakeDriverActivity
    - DBW_PrndDriverActivity
    faults: [DBW_MiscFault, DBW_SteeringFault, DBW_AccelPdlFault, DBW_BrakeFault, DBW_PrndFault]
    # A kit that lacks the speed mode would take a request for 2 m/s as 40% of the pedal.
    modes: [DBW_AccelCtrlType = 2, DBW_BrakeCtrlType = 2, DBW_SteeringCtrlType = 1]
    counters:
    - AKit_GlobalEnblRollingCntr
    - AKit_SteerRollingCntr
    - AKit_AccelPdlRollingCntr
    - AKit_BrakeRollingCntr
    - AKit_PrndRollingCntr
    - AKit_OtherRollingCntr  # The kit wants this message too, though nothing in it is used.
    constants:
      AKit_SteeringWhlAngleVelocityLim: 350  # deg/s; no less than vehicle.steering_rate_per_m_s.
      AKit_SpeedModeAccelLim: 1.5            # vehicle.acceleration_m_s2.
      AKit_SpeedModeDecelLim: 4              # No less than vehicle.braking_m_s2.
