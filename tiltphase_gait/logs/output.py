"""The rows that a replay gives."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from operator import itemgetter

from tiltphase_gait.attitude.complementary import AttitudeFilter
from tiltphase_gait.control.controller import TiltPhaseController
from tiltphase_gait.logs.hardware_log import HardwareLog
from tiltphase_gait.logs.timeline import Timeline
from tiltphase_gait.maths.rotations import PI, Vec2, about_y, conjugate, multiply, wrap
from tiltphase_gait.maths.tilt_phase import fused_pitch, fused_roll, quat_from_tilt
from tiltphase_gait.messages.actions import ACTION_NAMES
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.params import Settings, Value

# Columns keep their places, so these are named here, whatever gait/actions may gain.
ACTION_COLUMNS = [
    *("arm_x", "arm_y", "support_foot_x", "support_foot_y"),
    *("continuous_foot_x", "continuous_foot_y", "hip_shift_x", "hip_shift_y", "hip_height_max"),
    *("lean_x", "lean_y", "swing_out_x", "swing_out_y", "swing_plane_x", "swing_plane_y"),
    *("frequency", "step_x", "step_y", "step_offset_vx"),
]
action_columns_of = itemgetter(*map(ACTION_NAMES.index, ACTION_COLUMNS))
# The columns of a replay of an IMU alone, of the controller's inputs, and of a bag of these nodes.
# px and py are the tilt phase, and dev_x and dev_y its deviation. docs/replay.md has the others.
ATTITUDE = ["t", "qw", "qx", "qy", "qz", "px", "py", "bias_x", "bias_y", "bias_z"]
CONTROL = [
    *("t", "dt", "phase", "px", "py", "vx", "vy", "vz"),
    *("expected_x", "expected_y", "dev_x", "dev_y"),
    *ACTION_COLUMNS,
    *("frequency_raw", "next_phase", "swing_plane_fused_pitch", "swing_plane_fused_roll"),
    *("dev_mean_x", "dev_mean_y", "dev_rate_x", "dev_rate_y", "integral_x", "integral_y"),
    *("energy_left", "energy_right", "instability", "ramped_vx", "ramped_vy", "ramped_vz"),
]
RECORDED = [*CONTROL, "mode", "period", *(f"recorded_{name}" for name in ACTION_COLUMNS)]


@dataclass
class Replay:
    """A replay in progress, as `open_replay` gives it to `export` and to `calibrate gait`.

    `rows` computes each row as it is read, and `timeline` and `hardware` follow it.
    """

    columns: list[str]
    rows: Iterator[list[float]]
    timeline: Timeline = field(default_factory=Timeline)
    total: int | None = None  # rows, if known beforehand
    filters: bool = False  # the attitude is computed, by a filter that the log does not record
    settings: Settings = field(default_factory=Settings)  # with the latest that a bag recorded
    hardware: HardwareLog | None = None  # of a bag that these nodes recorded
    files: list[str] = field(default_factory=list)  # the parameter files that were given
    # The recorded values that they replace, each with the new one.
    replaced: dict[str, tuple[Value, Value]] = field(default_factory=dict)


def attitude_row(t: float, estimate: AttitudeFilter) -> list[float]:
    """Return the values of `ATTITUDE`, at `t` seconds."""
    return [t, *estimate.trunk_to_world, *estimate.tilt(), *estimate.bias]


def control_row(
    t: float, state: GaitState, tilt: Vec2, controller: TiltPhaseController
) -> list[float]:
    """Return the values of `CONTROL`, once the controller has taken this state and tilt."""
    actions, deviation = controller.actions, controller.deviation
    trunk_to_plane = multiply(
        conjugate(quat_from_tilt(actions.swing_plane)), about_y(state.nominal_pitch)
    )
    return [
        *(t, state.dt, state.phase, *tilt, *state.command, *deviation.expected, *deviation.tilt),
        *action_columns_of(actions.values()),
        controller.raw_frequency,
        wrap(state.phase + PI * actions.frequency * state.nominal_dt),
        *(fused_pitch(trunk_to_plane), fused_roll(trunk_to_plane)),
        *(*deviation.mean, *controller.pd.rate_fit.slope, *controller.integral.integral),
        *(controller.swing_out.energy_left, controller.swing_out.energy_right),
        *(controller.hip_height.instability, *controller.lean.command),
    ]
