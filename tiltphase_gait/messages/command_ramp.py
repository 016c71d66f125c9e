"""The rate limit on the walking command, which the lean and the gait apply alike."""

from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.maths.shaping import clamp
from tiltphase_gait.messages.gait_state import GaitState


def ramped(command: Vec3, state: GaitState) -> Vec3:
    """Move the dimensionless command (forward, left, turn) one cycle towards the state's."""
    target, dt, braking = state.target_command, state.dt, state.braking_factor
    sideways, turn = state.ramp_sideways * dt, state.ramp_turn * dt
    return (
        _slewed(command[0], target[0], state.ramp_forward * dt, state.ramp_backward * dt, braking),
        _slewed(command[1], target[1], sideways, sideways, braking),
        _slewed(command[2], target[2], turn, turn, braking),
    )


def _slewed(c: float, v: float, positive: float, negative: float, braking: float) -> float:
    """Move c towards v, by at most the step for its sign, or `braking` times that towards zero."""
    if c >= 0.0:
        return c + clamp(v - c, -braking * positive, positive)
    return c + clamp(v - c, -negative, braking * negative)
