"""What the gait and the controller tell each other, as on `gait/state` and `gait/actions`."""

import math
from typing import Final, final

from tiltphase_gait.maths.rotations import Vec2, Vec3
from tiltphase_gait.params import Settings

# Constants that the gait owns travel under their parameter names.
STATE_NAMES: Final = [
    "phase",
    "vx",
    "vy",
    "vz",
    "mode",
    "stepping",
    "walk_count",
    "dt",
    "imu_age_ns",
    "pace_frequency",
    "gait.nominal_dt",
    "gait.frequency",
    "gait.frequency_max",
    "gait.double_support_phase",
    "gait.nominal_pitch",
    "command.ramp_forward",
    "command.ramp_backward",
    "command.ramp_sideways",
    "command.ramp_turn",
    "command.braking_factor",
]

ACTION_NAMES: Final = [
    "arm_x",
    "arm_y",
    "support_foot_x",
    "support_foot_y",
    "continuous_foot_x",
    "continuous_foot_y",
    "hip_shift_x",
    "hip_shift_y",
    "hip_height_max",
    "lean_x",
    "lean_y",
    "swing_out_x",
    "swing_out_y",
    "swing_plane_x",
    "swing_plane_y",
    "frequency",
    "step_x",
    "step_y",
    "step_offset_vx",
    "revision",
]


@final
class GaitState:
    """The gait's side of one cycle."""

    def __init__(self, settings: Settings) -> None:
        self.phase = 0.0  # μ; the right foot supports while it is positive
        self.command: Vec3 = (0.0, 0.0, 0.0)  # dimensionless, before ramping
        self.mode = 0  # of the safety state machine
        self.stepping = False  # the controller rests, reset, while this is false
        self.walk_count = 0  # changes at each start, which resets the controller
        self.dt = settings.real("gait.nominal_dt")  # measured period Δ
        self.imu_age_ns = 0  # this cycle's stamp minus that of the IMU sample to use
        self.pace_frequency = 0.0  # added to the nominal step rate at this speed
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        self.nominal_dt = settings.real("gait.nominal_dt")
        self.frequency = settings.real("gait.frequency")
        self.frequency_max = settings.real("gait.frequency_max")
        self.double_support = settings.real("gait.double_support_phase")
        self.nominal_pitch = settings.real("gait.nominal_pitch")
        self.ramp_forward = settings.real("command.ramp_forward")
        self.ramp_backward = settings.real("command.ramp_backward")
        self.ramp_sideways = settings.real("command.ramp_sideways")
        self.ramp_turn = settings.real("command.ramp_turn")
        self.braking_factor = settings.real("command.braking_factor")

    def step_progress(self) -> float:
        """Return σ, from 0 at a touchdown to π at the next."""
        return self.phase if self.phase > 0.0 else self.phase + math.pi

    def values(self) -> list[float]:
        """Return the fields in the order of `STATE_NAMES`."""
        return [
            self.phase,
            *self.command,
            float(self.mode),
            float(self.stepping),
            float(self.walk_count),
            self.dt,
            float(self.imu_age_ns),
            self.pace_frequency,
            self.nominal_dt,
            self.frequency,
            self.frequency_max,
            self.double_support,
            self.nominal_pitch,
            self.ramp_forward,
            self.ramp_backward,
            self.ramp_sideways,
            self.ramp_turn,
            self.braking_factor,
        ]

    def load(self, v: list[float]) -> bool:
        """Take over `values()`. Implausible ones are refused, and nothing changes."""
        if len(v) != len(STATE_NAMES) or not _bounded(v, 9e18) or not _bounded(v[:4], 100.0):
            return False
        if not (1e-6 < v[7] < 10.0 and 1e-6 < v[10] < 10.0 and _bounded(v[9:], 100.0)):
            return False
        self.phase = v[0]
        self.command = (v[1], v[2], v[3])
        self.mode, self.stepping, self.walk_count = int(v[4]), v[5] != 0.0, int(v[6])
        self.dt, self.imu_age_ns, self.pace_frequency = v[7], int(v[8]), v[9]
        self.nominal_dt, self.frequency, self.frequency_max = v[10], v[11], v[12]
        self.double_support, self.nominal_pitch = v[13], v[14]
        self.ramp_forward, self.ramp_backward, self.ramp_sideways = v[15], v[16], v[17]
        self.ramp_turn, self.braking_factor = v[18], v[19]
        return True


@final
class Actions:
    """The activations of the corrective actions. Tilts are (lateral, sagittal) in radians."""

    def __init__(self) -> None:
        self.arm: Vec2 = (0.0, 0.0)  # P_a
        self.support_foot: Vec2 = (0.0, 0.0)  # P_s
        self.continuous_foot: Vec2 = (0.0, 0.0)  # P_c
        self.hip_shift: Vec2 = (0.0, 0.0)  # s, (forward, left) in legs
        self.hip_height_max = 1.0  # H, in tip legs
        self.lean: Vec2 = (0.0, 0.0)  # P_l
        self.swing_out: Vec2 = (0.0, 0.0)  # P_o
        self.swing_plane: Vec2 = (0.0, 0.0)  # P_S
        self.frequency = 0.0  # f, in steps per second
        self.step: Vec2 = (0.0, 0.0)  # tilt of the swing leg at its foothold
        self.step_offset_vx = 0.0  # η
        self.revision = 0  # counts the controller's parameter changes

    def values(self) -> list[float]:
        """Return the fields in the order of `ACTION_NAMES`."""
        return [
            *self.arm,
            *self.support_foot,
            *self.continuous_foot,
            *self.hip_shift,
            self.hip_height_max,
            *self.lean,
            *self.swing_out,
            *self.swing_plane,
            self.frequency,
            *self.step,
            self.step_offset_vx,
            float(self.revision),
        ]

    def load(self, v: list[float]) -> bool:
        """Take over `values()`. Implausible ones are refused, and nothing changes."""
        if len(v) != len(ACTION_NAMES) or not _bounded(v[:15] + v[16:19], 2.0):
            return False
        if not (0.0 <= v[15] < 20.0 and v[8] > 0.25 and 0.0 <= v[19] < 1e15):
            return False
        self.arm, self.support_foot = (v[0], v[1]), (v[2], v[3])
        self.continuous_foot, self.hip_shift = (v[4], v[5]), (v[6], v[7])
        self.hip_height_max, self.lean = v[8], (v[9], v[10])
        self.swing_out, self.swing_plane = (v[11], v[12]), (v[13], v[14])
        self.frequency, self.step = v[15], (v[16], v[17])
        self.step_offset_vx, self.revision = v[18], int(v[19])
        return True


def _bounded(values: list[float], bound: float) -> bool:
    return all(abs(value) <= bound for value in values)


def by_name(names: list[str], values: list[float], wanted: list[str]) -> list[float]:
    """Return a message's values in the wanted order, or none if one is missing."""
    if names == wanted:
        return values
    if len(names) != len(values) or not set(wanted) <= set(names):
        return []
    return [values[names.index(name)] for name in wanted]
