"""A symmetric get-up as a vector of numbers that an optimiser can vary.

Unless a comment gives another source, the constants were chosen in the twin.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from tiltphase_gait.authoring import get_up_cost
from tiltphase_gait.authoring.planar_model import PERIOD, PlanarModel, PlanarVariation, Rollout
from tiltphase_gait.maths.interpolation import hermite, monotone_slope
from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.keyframes import Keyframe, Motion, Support, get_up_name
from tiltphase_gait.motion.posture import Posture
from tiltphase_gait.robot.urdf import Array

DESCRIPTION = "Found in simulation by `tiltphase motion find-get-up`."

# Seconds: the least to the first keyframe, and the pause there, in which late limbs catch up.
_FIRST_MOVE, _FIRST_PAUSE = 0.3, 0.08
# Seconds after the last keyframe: those simulated, and those until the mode is standing.
_HOLD, _SETTLING = 0.4, 0.2
_LEAST_SPARE, _MOST_SPARE = 0.02, 0.8  # s that a move takes beyond what its slowest servo needs
_APPROACH = 0.85  # share of the servos' free speed at which the joints go to the first keyframe
# Radians: from the halt pose for a leg's joint, from straight for a knee, and short of any limit.
_LEG_REACH, _KNEE_REACH, _LIMIT_MARGIN = 2.1, 2.6, 0.02
_LYING_PITCH = (0.7, 2.6)  # rad, between which the robot counts as lying on the side in question
_OUTSIDE_WEIGHT = 0.3  # cost for each unit by which a vector leaves the unit cube
_WIDEST_PITCH_RANGE = 0.7  # rad; a pitch that varies more between successes tells nothing
# How an owner might retune the halt pose: lower hips, down to a bound, and a more upright trunk.
_HIP_DROP, _LOWEST_HIP, _PITCH_CHANGE = 0.04, 0.6, 0.08

Limits = Mapping[str, tuple[float, float]]  # the lowest and highest angle, by a joint's name


@dataclass(frozen=True)
class Scenario:
    """The circumstances of one attempt to get up."""

    start: Array  # a state of the `PlanarModel`
    variation: PlanarVariation
    halt: Array  # the moving joints' angles in the halt pose, as the owner might tune it


def player_path(spans: Array, poses: Array) -> Array:
    """Return a row of goals for each period, as `KeyframePlayer` moves through `poses`.

    The first pose is the start, and `spans` are the seconds from each pose to the next.
    """
    chords, slopes = np.diff(poses, axis=0) / spans[:, None], np.zeros_like(poses)
    slopes[1:-1] = np.frompyfunc(monotone_slope, 2, 1)(chords[:-1], chords[1:])
    ends = np.cumsum(spans)
    times = np.arange(PERIOD, ends[-1], PERIOD)
    k = np.minimum(np.searchsorted(ends, times), len(spans) - 1)
    u = 1.0 - (ends[k] - times) / spans[k]
    segments = poses[k], slopes[k], poses[k + 1], slopes[k + 1], spans[k, None], u[:, None]
    return np.asarray(np.frompyfunc(hermite, 6, 1)(*segments), float)


def approach_speed(model: PlanarModel) -> float:
    """Return the rad/s at which the slowest servo still follows a move to a first keyframe."""
    return max(round(_APPROACH * float(model.speeds.min()), 1), 0.1)


def joint_range(model: PlanarModel, joint: int, limits: Limits) -> tuple[float, float]:
    """Return the angles that a search may use. Many URDFs' own limits are placeholders."""
    body = model.robot.body
    leg, own, halt = body.legs[0], body.joints[joint], model.halt[joint]
    reach = _LEG_REACH if joint in leg.joints else math.pi
    low, high = halt - reach, halt + reach
    if joint == leg.joints[3]:
        low, high = sorted((leg.straight_knee, leg.straight_knee + _KNEE_REACH * leg.knee_sign))
    # The right joint follows, and its limits may differ.
    partner = model.mirror.partners[joint]
    theirs = (body.joints[partner].lower, body.joints[partner].upper)
    lower, upper = sorted(model.mirror.angles({partner: angle})[joint] for angle in theirs)
    given = limits.get(own.name, (-math.inf, math.inf))
    low = max(low, given[0], max(own.lower, lower) + _LIMIT_MARGIN)
    high = min(high, given[1], min(own.upper, upper) - _LIMIT_MARGIN)
    return min(low, halt), max(high, halt)


class GetUpProblem:
    """Getting up from the model's posture, as the problem that `search` solves.

    A vector lies in the unit cube. For each keyframe it holds the moving joints' angles as shares
    of their ranges, and then the time to spare on the way to the next. The halt pose follows the
    last. `within` is the time in seconds to aim for. Call `draw_lying_poses` first.
    """

    def __init__(self, model: PlanarModel, limits: Limits, within: float = math.inf) -> None:
        self.model, self._within = model, within - _SETTLING
        body, settings = model.robot.body, model.robot.settings
        self._low, self._high = np.array([joint_range(model, k, limits) for k in model.joints]).T
        stops = [(body.joints[k].lower, body.joints[k].upper) for k in model.joints]
        self._stops = np.clip(stops, -math.pi, math.pi).T
        self._count, self._approach = len(model.joints), approach_speed(model)
        self._pitch = settings.gait.nominal_pitch
        self._starts: list[Array] = []
        lower = {"stance.hip_height": max(settings.stance.hip_height - _HIP_DROP, _LOWEST_HIP)}
        upright = {"gait.nominal_pitch": self._pitch - math.copysign(_PITCH_CHANGE, self._pitch)}
        halts = np.array([model.robot.tuned(each).halt_pose() for each in (lower, upright)])
        self._retunings = halts[:, model.joints] - model.standing

    def draw_lying_poses(self, random: np.random.Generator, count: int = 32) -> bool:
        """Find `count` random poses to start from. Returns false if it never stays on this side."""
        sign = 1.0 if self.model.posture == Posture.FRONT else -1.0
        for attempt in range(8 * count):
            # The first is the halt pose. The next few, and every third, keep near it.
            spread = min(1.0, 0.4 * len(self._starts), 1.0 if attempt % 3 else 0.3)
            offsets = random.uniform(*self._stops) - self.model.standing
            state = self.model.slump(sign * 0.5 * math.pi, self.model.standing + spread * offsets)
            if state is not None and _LYING_PITCH[0] < sign * state[2] < _LYING_PITCH[1]:
                self._starts.append(state)
            if len(self._starts) == count:
                break
        return bool(self._starts)

    def nominal_scenario(self) -> Scenario:
        """Return the robot as it is modelled, where it has slumped from the halt pose."""
        return Scenario(self._starts[0], PlanarVariation(), self.model.standing)

    def scenarios(self, random: np.random.Generator, count: int, spread: float) -> list[Scenario]:
        """Return pairs that err in opposite directions, over a share `spread` of each range."""
        scenarios, leg_scale = [], self.model.robot.body.leg_scale
        for _ in range(count // 2):
            draw = spread * random.uniform(-1.0, 1.0, 7 + self._count)
            for u in (draw, -draw):
                # Each is a middle and a range, as docs/motions.md lists them.
                variation = PlanarVariation(
                    friction=0.7 * 1.7 ** u[0],
                    servo_strength=0.95 + 0.2 * u[1],
                    mass_shift=0.08 * leg_scale * u[2],
                    hull_margin=0.02 * leg_scale * u[3],
                    armature_scale=1.2 * 2.0 ** u[4],
                    joint_errors=tuple(0.05 * u[7:]),
                )
                halt = self.model.standing + u[5:7] @ self._retunings
                start = self._starts[random.integers(len(self._starts))]
                scenarios.append(Scenario(start, variation, halt))
        return scenarios

    def guess(self, random: np.random.Generator, keyframes: int) -> Array:
        """Return a random vector, whose legs are likelier to be folded with each keyframe."""
        model, rows = self.model, random.uniform(size=(keyframes, self._count + 1))
        # The end of each leg joint's range, 0 or 1, towards which a squat takes it.
        folded = [model.halt[k] > model.robot.body.joints[k].rest for k in model.leg]
        for row, chance in zip(rows, np.linspace(0.1, 0.7, keyframes), strict=True):
            for k, end in enumerate(folded):
                if random.uniform() < chance:
                    row[k] = end + (0.5 - end) * 0.5 * row[k]  # within the nearest quarter
        # An arm that swings to and fro only wastes time, so each pose is drawn towards the next.
        arm = slice(len(folded), self._count)
        following = (model.standing - self._low)[arm] / (self._high - self._low + 1e-9)[arm]
        for row in rows[::-1]:
            following = row[arm] = following + random.uniform(0.2, 1.0) * (row[arm] - following)
        rows[:, -1] = 0.3  # little time to spare
        return rows.ravel()

    def _plan(self, vector: Array) -> tuple[Array, Array]:
        """Return the seconds between the keyframes, and their poses with the halt pose."""
        rows = np.clip(vector, 0.0, 1.0).reshape(-1, self._count + 1)
        angles = self._low + rows[:, :-1] * (self._high - self._low)
        poses = np.vstack([angles, self.model.standing])
        quickest = (np.abs(np.diff(poses, axis=0)) / self.model.speeds).max(axis=1)
        spare = _MOST_SPARE * self.model.time_scale * rows[:, -1] ** 2
        return quickest + _LEAST_SPARE + spare, poses

    def attempt(self, vector: Array, scenario: Scenario) -> tuple[Rollout, list[int]]:
        """Return what happens, and the rows at which the keyframes are reached."""
        model, (spans, poses) = self.model, self._plan(vector)
        poses[-1], start = scenario.halt, scenario.start[model.slots]
        first = max(_FIRST_MOVE, np.abs(poses[0] - start).max() / self._approach)
        spans = np.concatenate([(first, _FIRST_PAUSE), spans, (_HOLD * model.time_scale,)])
        goals = player_path(spans, np.vstack([start, poses[0], poses, poses[-1]]))
        rows = (np.cumsum(spans)[1:-1] / PERIOD).astype(int).tolist()
        return model.run(scenario.start, goals, scenario.variation), rows

    def cost(self, vector: Array, scenario: Scenario) -> tuple[float, float]:
        """Return the cost, which is `FAILURE` or more unless it stands, and the time simulated."""
        model, (run, rows) = self.model, self.attempt(vector, scenario)
        outside = float(np.abs(vector - np.clip(vector, 0.0, 1.0)).sum())
        penalty = get_up_cost.collision_cost(model, run, rows) + _OUTSIDE_WEIGHT * outside
        simulated = len(run.states) * PERIOD
        if not get_up_cost.stands(run, self._pitch):
            return get_up_cost.failure_cost(run, rows, penalty), simulated
        # The time counts from the least convenient pose, and not from this scenario's.
        spans, poses = self._plan(vector)
        seconds = np.abs(self._stops - poses[0]).max() / self._approach + _FIRST_PAUSE + spans.sum()
        travel = np.abs(np.diff(poses, axis=0)).sum()
        planned = get_up_cost.plan_cost(seconds, self._within, model.time_scale, travel)
        return get_up_cost.success_cost(run, rows, planned, penalty), simulated

    def motion(self, vector: Array, scenarios: list[Scenario]) -> Motion:
        """Return the get-up, which expects the pitches that it shows wherever it succeeds."""
        model, (spans, poses), frames = self.model, self._plan(vector), []
        attempts = [self.attempt(vector, scenario) for scenario in scenarios]
        pitches = [r.pitch[rows] for r, rows in attempts if get_up_cost.stands(r, self._pitch)]
        for n, span in enumerate([_FIRST_MOVE, *spans[:-1].tolist()]):
            angles = dict(zip(model.joints, poses[n].tolist(), strict=True))
            angles |= {} if n else model.held
            seen, pause = [each[n] for each in pitches], 0.0 if n else _FIRST_PAUSE
            telling = n > 0 and seen and np.ptp(seen) < _WIDEST_PITCH_RANGE
            pitch = round(float(np.median(seen)), 2) if telling else None
            both_sides = model.mirror.angles(angles) | angles
            frames.append(Keyframe(span, pause, both_sides, trunk_pitch=pitch))
        frames.append(Keyframe(float(spans[-1]), 0.0, {}, halt=True, support=Support.BOTH))
        return Motion(
            get_up_name(model.posture),
            (model.posture,),
            Ending.STANDING,
            tuple(frames),
            effort=model.effort,
            balance=True,
            approach_speed=self._approach,
            description=DESCRIPTION,
        )
