"""How a node's parameters appear in rqt_reconfigure, and which follow each other there."""

from collections.abc import Iterable, Mapping

from tiltphase_gait.errors import ParameterError
from tiltphase_gait.params import CONTROLLER, GAIT, IMU_FILTER, Parameter, Settings, Value
from tiltphase_gait.params.checks import conflicts
from tiltphase_gait.params.settings import within_range

# Each panel opens on these, in the order of the remedies in docs/tuning.md.
FIRST = {
    GAIT: (
        "effort.knee",
        "effort.ankle_pitch",
        "effort.ankle_roll",
        "stance.hip_forward",
        "stance.hip_height",
        "stance.width",
        "stance.foot_roll",
        "gait.frequency",
        "stride.sway",
        "stride.lift",
        "stride.forward",
        "command.ramp_forward",
    ),
    CONTROLLER: (
        "pd.foot.p_gain_lateral",
        "pd.foot.p_gain_sagittal",
        "pd.foot.d_gain_lateral",
        "pd.foot.d_gain_sagittal",
        "pd.arm.p_gain_sagittal",
        "pd.arm.d_gain_sagittal",
        "step.deadband_lateral",
        "step.deadband_sagittal",
        "step.placement_gain_lateral",
        "step.placement_gain_sagittal",
        "timing.slower_gain",
        "lean.accel_gain",
    ),
    IMU_FILTER: (
        "attitude.gain",
        "attitude.acceleration_time_constant",
        "attitude.integral_time",
        "gyro_calibration.enabled",
        "gyro_calibration.still_threshold",
    ),
}
# If a change to the first would defeat the second, that moves too, and keeps its distance.
_FOLLOWERS = {
    "gait.frequency": "gait.frequency_max",
    "hip_height.nominal": "hip_height.lowest",
    "hip_height.instability_onset": "hip_height.instability_full",
    "swing_out.steer_fade_start": "swing_out.steer_fade_end",
}
# A slider has 100 notches, so over these parameters' whole ranges one notch would be too much.
_OFFSET_SPAN = 0.25  # rad
# In seconds. An integral time's range goes beyond the first, meaning never; its slider ends at the
# second.
_ENDLESS, _LONGEST_TIME = 1e9, 60.0


def in_order(node: str, parameters: Iterable[Parameter]) -> list[Parameter]:
    """Sort a node's parameters: the first sliders, the other ones, and then the hardware."""
    rank = {name: index for index, name in enumerate(FIRST[node])}
    return sorted(parameters, key=lambda p: (rank.get(p.name, len(rank)), p.read_only))


def slider_span(parameter: Parameter, value: float) -> tuple[float, float] | None:
    """Return the ends of a float's slider, or None for a text box. They bind only rqt."""
    low, high = float(parameter.low), float(parameter.high)
    if parameter.name.startswith("joints.") and parameter.name.endswith(".offset"):
        return max(round(value - _OFFSET_SPAN, 3), low), min(round(value + _OFFSET_SPAN, 3), high)
    if high > _ENDLESS:
        # rqt cannot draw a value that is far beyond its slider.
        return (low, _LONGEST_TIME) if value <= _LONGEST_TIME else None
    return low, high


def with_followers(settings: Settings, changes: Mapping[str, Value]) -> dict[str, Value]:
    """Add the values that must follow. Raises `ParameterError` if a new conflict remains."""
    known = conflicts(settings)

    def new_conflicts(values: Mapping[str, Value]) -> list[str]:
        return [text for text in conflicts(settings.updated(values)) if text not in known]

    values = dict(changes)
    remaining = new_conflicts(values)
    for leader, follower in _FOLLOWERS.items():
        if remaining and leader in changes and follower not in changes:
            moved = settings.real(follower) + float(changes[leader]) - settings.real(leader)
            trial = values | within_range({follower: moved})
            if len(fewer := new_conflicts(trial)) < len(remaining):
                values, remaining = trial, fewer
    if remaining:
        raise ParameterError(f"parameter '{next(iter(changes))}': {remaining[0]}")
    return values
