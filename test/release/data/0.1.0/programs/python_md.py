from tiltphase_gait import AttitudeFilter, GaitState, TiltPhaseController, robot_settings

settings = robot_settings("op3").updated({"pd.arm.limit": 0.5})
attitude = AttitudeFilter(settings)
controller = TiltPhaseController(settings)
state = GaitState(settings)

# In each cycle:
attitude.update(0.01, (0.0, 0.1, 0.0), (0.0, 0.0, 9.81))
state.dt, state.phase, state.command = 0.01, 0.3, (0.5, 0.0, 0.0)
actions = controller.update(12.34, state, attitude.tilt())
print(actions.arm, actions.frequency)
