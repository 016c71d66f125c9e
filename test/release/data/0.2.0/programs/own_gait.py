"""The filter and the controller alone, for a gait of your own: python own_gait.py"""

import math

from tiltphase_gait import AttitudeFilter, GaitState, TiltPhaseController, robot_settings

settings = robot_settings("op3").updated({"pd.arm.limit": 0.5})
attitude, controller = AttitudeFilter(settings), TiltPhaseController(settings)
state = GaitState(settings)
state.dt, state.command = 0.01, (0.5, 0.0, 0.0)

for cycle in range(50):
    # In place of your IMU: a trunk that tips forward at 0.5 rad/s.
    t = cycle * state.dt
    attitude.update(state.dt, (0, 0.5, 0), (-9.81 * math.sin(0.5 * t), 0, 9.81 * math.cos(0.5 * t)))
    actions = controller.update(t, state, attitude.tilt())
    state.phase = math.remainder(state.phase + math.pi * actions.frequency * state.dt, math.tau)

print(f"tilted {attitude.tilt()[1]:.2f} rad forward, so the arms go {actions.arm[1]:.2f} rad back")
