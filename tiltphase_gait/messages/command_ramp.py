"""The rate limit on the walking command, which the lean and the gait apply alike."""

from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.maths.shaping import clamp
from tiltphase_gait.messages.gait_state import GaitState


def ramped(command: Vec3, state: GaitState) -> Vec3:
    """Move the ramped command c one cycle towards the state's command v."""
    target, dt, braking = state.wanted, state.dt, state.braking_factor
    sideways, turn = state.ramp_sideways * dt, state.ramp_turn * dt
    return (
        _approach(
            command[0], target[0], state.ramp_forward * dt, state.ramp_backward * dt, braking
        ),
        _approach(command[1], target[1], sideways, sideways, braking),
        _approach(command[2], target[2], turn, turn, braking),
    )


def _approach(c: float, v: float, positive: float, negative: float, braking: float) -> float:
    if c >= 0.0:
        return c + clamp(v - c, -braking * positive, positive)
    return c + clamp(v - c, -negative, braking * negative)
