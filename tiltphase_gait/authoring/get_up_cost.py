"""What one attempt to get up costs in a `PlanarModel`: seconds, against margin and gentleness.

No weight or threshold here is derived from anything: they were chosen in the twin. Lengths are in
leg scales, and angles in radians.
"""

import numpy as np

from tiltphase_gait.authoring.planar_model import PERIOD, PlanarModel, Rollout

FAILURE = 14.0  # every failure costs at least this, and no success does
_POOR = 8.0  # successes that cost more are squeezed in between this and `FAILURE`

# It stands if the trunk ends this near its nominal pitch, and the sole this flat for so many rows.
_UPRIGHT, _FLAT, _LAST_ROWS = 0.25, 0.1, 6

# Near collisions, in the units of `PlanarModel.proximity`, which is tried in every few rows.
_PEAK_LIMBS_WEIGHT, _HEAD_WEIGHT, _DEEPEST, _PROBE_EVERY = 0.5, 2.0, 4.0, 4

# A failure is graded by its distance from a squat on flat soles, to give the search a slope.
_MISS_WEIGHT, _RISING_MISS_SHARE, _FAILED_PENALTY_SHARE = 2.0, 0.5, 0.3
_SOLE_PITCH_MISS, _TRUNK_PITCH_MISS, _SQUATTING_PITCH = 0.2, 0.3, 1.0

# A success pays for each second, for each second beyond the time to aim for, and for each radian
# that a joint travels.
_TIME_WEIGHT, _OVERTIME_WEIGHT, _TRAVEL_WEIGHT = 1.2, 4.0, 0.04
# It pays for tipping on its soles and for mass beside them as it rises from the squat,
_RISING_ROCKING_WEIGHT, _LEAD_WEIGHT = 2.0, 1.0
# for tipping and for the trunk's rad/s from a few rows after it has risen,
_STANDING_ROCKING_WEIGHT, _SWAY_WEIGHT, _SETTLING_ROWS = 6.0, 0.2, 4
# and for the trunk's m/s² and rad/s beyond what is gentle.
_JOLT_WEIGHT, _GENTLE_JOLT, _SPIN_WEIGHT, _GENTLE_SPIN = 0.04, 12.0, 0.3, 3.5


def collision_cost(model: PlanarModel, run: Rollout, rows: list[int]) -> float:
    """Return the cost of limbs near other parts and of the head near the floor.

    Here and below, `rows` are those at which the keyframes are reached. The last is the halt pose.
    """
    limbs, head = np.array([model.proximity(s) for s in run.states[rows[0] :: _PROBE_EVERY]]).T
    peak = min(limbs.max(), _DEEPEST)
    return float(_PEAK_LIMBS_WEIGHT * peak + limbs.mean() + _HEAD_WEIGHT * head.mean())


def stands(run: Rollout, nominal_pitch: float) -> bool:
    """Tell whether the robot ends upright, on a flat sole."""
    flat = np.abs(run.sole_pitch[-_LAST_ROWS:]).max() <= _FLAT
    return bool(flat and abs(run.pitch[-1] - nominal_pitch) <= _UPRIGHT)


def failure_cost(run: Rollout, rows: list[int], penalty: float) -> float:
    """Return `FAILURE`, and more the further it stayed from standing. `penalty` counts in part."""
    first, squat, risen = rows[0], rows[-2], rows[-1]
    miss = np.abs(run.lead) + _SOLE_PITCH_MISS * np.abs(run.sole_pitch) + np.abs(run.sole_height)
    miss += _TRUNK_PITCH_MISS * np.maximum(np.abs(run.pitch) - _SQUATTING_PITCH, 0.0)
    nearest = miss[first:].min() + miss[squat] + _RISING_MISS_SHARE * miss[squat:risen].mean()
    return FAILURE + _MISS_WEIGHT * float(nearest) + _FAILED_PENALTY_SHARE * penalty


def plan_cost(seconds: float, within: float, time_scale: float, travel: float) -> float:
    """Return the cost of taking `seconds` in place of `within`, and of `travel` rad of joints."""
    time = _TIME_WEIGHT * seconds + _OVERTIME_WEIGHT * max(seconds - within, 0.0)
    return time / time_scale + _TRAVEL_WEIGHT * travel


def success_cost(run: Rollout, rows: list[int], planned: float, penalty: float) -> float:
    """Return a cost below `FAILURE`: the `plan_cost`, that of rough motion, and the `penalty`."""
    first, squat, risen = rows[0], rows[-2], rows[-1]
    velocity = np.diff(run.states[first:, :3], axis=0) / PERIOD  # of the trunk's x, z and pitch
    jolts = np.linalg.norm(np.diff(velocity[:, :2], axis=0), axis=1) / PERIOD
    rocking, spin = np.abs(run.sole_pitch), np.abs(velocity[:, 2])
    cost = float(
        planned
        + _SWAY_WEIGHT * spin[risen - first + _SETTLING_ROWS :].max()
        + _RISING_ROCKING_WEIGHT * rocking[squat:].mean()
        + _STANDING_ROCKING_WEIGHT * rocking[risen:].max()
        + _LEAD_WEIGHT * np.abs(run.lead[squat:]).max()
        + _JOLT_WEIGHT * np.maximum(jolts - _GENTLE_JOLT, 0.0).max()
        + _SPIN_WEIGHT * max(spin.max() - _GENTLE_SPIN, 0.0)
        + penalty
    )
    excess, room = max(cost - _POOR, 0.0), FAILURE - _POOR
    return min(cost, _POOR) + room * excess / (room + excess)
