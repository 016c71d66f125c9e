"""A symmetric get-up as a vector of numbers, and what it costs in a `Profile`."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from tiltphase_gait.authoring.planar_model import PERIOD, Build, Profile, Run
from tiltphase_gait.evaluation.froude import OP3_LEG_SCALE
from tiltphase_gait.gait.walker import halt_pose
from tiltphase_gait.motion.behaviour import Ending, Posture
from tiltphase_gait.motion.keyframes import Keyframe, Motion, Support, get_up_name
from tiltphase_gait.robot.urdf import Array

EFFORT = 2.0
FOUND = "Found in simulation by `tiltphase motion find-get-up`."
FAILURE = 14.0  # no success costs as much
_POOR = 8.0  # successes that cost more are squeezed in below that
_HOLD = 0.4  # s after the last keyframe
_SETTLING = 0.2  # s from then until the mode is standing
_GATHERING_PAUSE = 0.08
# Share of the servos' free speed at which the joints go to the first keyframe.
_APPROACH = 0.85
# Goals keep this far from the joints' limits, in radians.
_LIMIT_MARGIN = 0.02

Limits = Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class Trial:
    start: Array
    build: Build
    halt: Array  # as the owner might tune it


def curve(spans: Array, poses: Array) -> Array:
    """Sample in each period the player's path through `poses`, the first being the start."""
    chords = np.diff(poses, axis=0) / spans[:, None]
    product, slopes = chords[:-1] * chords[1:], np.zeros_like(poses)
    np.divide(2.0 * product, chords[:-1] + chords[1:], out=slopes[1:-1], where=product > 0.0)
    ends = np.cumsum(spans)
    times = np.arange(PERIOD, ends[-1], PERIOD)
    k = np.minimum(np.searchsorted(ends, times), len(spans) - 1)
    span = spans[k, None]
    u = 1.0 - (ends[k] - times)[:, None] / span
    swerve = span * u * (1.0 - u) * (slopes[k] * (1.0 - u) - slopes[k + 1] * u)
    return np.asarray(poses[k] + u * u * (3.0 - 2.0 * u) * (poses[k + 1] - poses[k]) + swerve)


def approach_speed(profile: Profile) -> float:
    """Return the rad/s at which the slowest servo still follows a move to a first keyframe."""
    return max(round(_APPROACH * float(profile.speeds.min()), 1), 0.1)


def joint_range(profile: Profile, joint: int, limits: Limits) -> tuple[float, float]:
    """Return the angles that a search may use. Many URDFs' own limits are placeholders."""
    body = profile.robot.body
    leg, own, halt = body.legs[0], body.joints[joint], profile.halt[joint]
    reach = 2.1 if joint in leg.joints else math.pi
    low, high = halt - reach, halt + reach
    if joint == leg.joints[3]:
        low, high = sorted((leg.straight_knee, leg.straight_knee + 2.6 * leg.knee_sign))
    # The right joint follows, and its limits may differ.
    partner = profile.mirror.partners[joint]
    theirs = (body.joints[partner].lower, body.joints[partner].upper)
    lower, upper = sorted(profile.mirror.angles({partner: angle})[joint] for angle in theirs)
    given = limits.get(own.name, (-math.inf, math.inf))
    low = max(low, given[0], max(own.lower, lower) + _LIMIT_MARGIN)
    high = min(high, given[1], min(own.upper, upper) - _LIMIT_MARGIN)
    return min(low, halt), max(high, halt)


class Rising:
    """Vectors lie in the unit cube: each keyframe's angles, and the time to spare after it."""

    def __init__(self, profile: Profile, limits: Limits, within: float = math.inf) -> None:
        self._within = within - _SETTLING
        self.profile, self.posture = profile, profile.posture
        body = profile.robot.body
        self._low, self._high = np.array(
            [joint_range(profile, k, limits) for k in profile.joints]
        ).T
        self._stops = np.array(
            [(body.joints[k].lower, body.joints[k].upper) for k in profile.joints]
        ).T
        self._count = len(profile.joints)
        self._scale = body.leg_scale
        # A pendulum as long as the leg sets the pace.
        self._tempo = math.sqrt(body.leg_scale / OP3_LEG_SCALE)
        self._speeds, self._approach = profile.speeds, approach_speed(profile)
        self._pitch = profile.robot.settings.gait.nominal_pitch
        self._starts: list[Array] = []
        settings = profile.robot.settings
        changes = (
            {"stance.hip_height": max(settings.stance.hip_height - 0.04, 0.6)},
            {"gait.nominal_pitch": self._pitch - math.copysign(0.08, self._pitch)},
        )
        halts = np.array([halt_pose(body, settings.updated(change)) for change in changes])
        self._retunings = halts[:, profile.joints] - profile.standing

    def scatter(self, random: np.random.Generator, count: int = 32) -> bool:
        """Lay the robot down in random poses. Returns false if it never stays on this side."""
        sign = 1.0 if self.posture == Posture.FRONT else -1.0
        for attempt in range(8 * count):
            spread = min(1.0, 0.4 * len(self._starts), 1.0 if attempt % 3 else 0.3)
            wild = random.uniform(*np.clip(self._stops, -math.pi, math.pi))
            angles = self.profile.standing + spread * (wild - self.profile.standing)
            state = self.profile.slump(sign * 0.5 * math.pi, angles)
            if state is not None and 0.7 < sign * state[2] < 2.6:
                self._starts.append(state)
            if len(self._starts) == count:
                break
        return bool(self._starts)

    def plain_trial(self) -> Trial:
        return Trial(self._starts[0], Build(), self.profile.standing)

    def trials(self, random: np.random.Generator, count: int, spread: float = 1.0) -> list[Trial]:
        """Return varied trials, in pairs that err in opposite directions."""
        trials = []
        for _ in range(count // 2):
            draw = spread * random.uniform(-1.0, 1.0, 7 + self._count)
            for u in (draw, -draw):
                build = Build(
                    friction=0.7 * 1.7 ** u[0],
                    strength=0.95 + 0.2 * u[1],
                    shift=0.08 * self._scale * u[2],
                    swelling=0.02 * self._scale * u[3],
                    armature=1.2 * 2.0 ** u[4],
                    errors=tuple(0.05 * u[7:]),
                )
                halt = self.profile.standing + u[5:7] @ self._retunings
                trials.append(Trial(self._starts[random.integers(len(self._starts))], build, halt))
        return trials

    def guess(self, random: np.random.Generator, keyframes: int) -> Array:
        """Return a random vector, whose legs are likelier to be folded with each keyframe."""
        profile, rows = self.profile, random.uniform(size=(keyframes, self._count + 1))
        folded = [profile.halt[k] > profile.robot.body.joints[k].rest for k in profile.leg]
        for n, row in enumerate(rows):
            for k, end in enumerate(folded):
                if random.uniform() < 0.1 + 0.6 * n / (keyframes - 1):
                    row[k] = end + (0.5 - end) * 0.5 * row[k]
        # An arm that swings to and fro only wastes time.
        arm = slice(len(folded), self._count)
        following = (profile.standing - self._low)[arm] / (self._high - self._low + 1e-9)[arm]
        for row in rows[::-1]:
            following = row[arm] = following + random.uniform(0.2, 1.0) * (row[arm] - following)
        rows[:, -1] = 0.3
        return rows.ravel()

    def _plan(self, vector: Array) -> tuple[Array, Array]:
        """Return the spans between the keyframes, and their poses with the halt pose."""
        rows = np.clip(vector, 0.0, 1.0).reshape(-1, self._count + 1)
        angles = self._low + rows[:, :-1] * (self._high - self._low)
        poses = np.vstack([angles, self.profile.standing])
        quickest = (np.abs(np.diff(poses, axis=0)) / self._speeds).max(axis=1)
        return quickest + 0.02 + 0.8 * self._tempo * rows[:, -1] ** 2, poses

    def longest_time(self, vector: Array) -> float:
        """Return the seconds that it takes from the least convenient pose."""
        spans, poses = self._plan(vector)
        furthest = np.abs(np.clip(self._stops, -math.pi, math.pi) - poses[0]).max()
        return float(furthest / self._approach + _GATHERING_PAUSE + spans.sum())

    def _run(self, vector: Array, trial: Trial) -> tuple[Run, list[int]]:
        """Return what happens, and the rows at which the keyframes are reached."""
        spans, poses = self._plan(vector)
        poses[-1] = trial.halt
        start = trial.start[self.profile.slots]
        first = max(0.3, np.abs(poses[0] - start).max() / self._approach)
        spans = np.concatenate([(first, _GATHERING_PAUSE), spans, (_HOLD * self._tempo,)])
        self.profile.vary(trial.build)
        run = self.profile.run(
            trial.start, curve(spans, np.vstack([start, poses[0], poses, poses[-1]]))
        )
        return run, (np.cumsum(spans)[1:-1] / PERIOD).astype(int).tolist()

    def cost(self, vector: Array, trial: Trial) -> tuple[float, float]:
        """Return the cost, which is `FAILURE` or more unless it stands, and the time simulated."""
        run, rows = self._run(vector, trial)
        gathered, squatting, risen = rows[0], rows[-2], rows[-1]
        lead = (run.centre[:, 0] - run.sole[:, 0]) / self._scale
        rocking = np.abs(run.sole_pitch)
        limbs, head = np.array([self.profile.nearness(s) for s in run.states[gathered::4]]).T
        outside = float(np.abs(vector - np.clip(vector, 0.0, 1.0)).sum())
        common = (
            float(0.5 * min(limbs.max(), 4.0) + limbs.mean() + 2.0 * head.mean()) + 0.3 * outside
        )
        simulated = len(lead) * PERIOD
        if abs(run.pitch[-1] - self._pitch) > 0.25 or rocking[-6:].max() > 0.1:
            # How near it came to standing on its soles.
            gap = np.abs(lead) + 0.2 * rocking + np.abs(run.sole[:, 2]) / self._scale
            gap += 0.3 * np.maximum(np.abs(run.pitch) - 1.0, 0.0)
            nearest = gap[gathered:].min() + gap[squatting] + 0.5 * gap[squatting:risen].mean()
            return FAILURE + 2.0 * float(nearest) + 0.3 * common, simulated
        # Seconds, against margin and gentleness.
        velocity = np.diff(run.states[gathered:, :3], axis=0) / PERIOD
        jolts = np.linalg.norm(np.diff(velocity[:, :2], axis=0), axis=1) / PERIOD
        time = self.longest_time(vector)
        cost = (
            (1.2 * time + 4.0 * max(time - self._within, 0.0)) / self._tempo
            + 0.04 * np.abs(np.diff(self._plan(vector)[1], axis=0)).sum()
            + 0.2 * np.abs(velocity[risen - gathered + 4 :, 2]).max()
            + 2.0 * rocking[squatting:].mean()
            + 6.0 * rocking[risen:].max()
            + 1.0 * np.abs(lead[squatting:]).max()
            + 0.04 * np.maximum(jolts - 12.0, 0.0).max()
            + 0.3 * max(np.abs(velocity[:, 2]).max() - 3.5, 0.0)
        )
        excess = max(float(cost) + common - _POOR, 0.0)
        squeezed = (FAILURE - _POOR) * excess / (FAILURE - _POOR + excess)
        return min(float(cost) + common, _POOR) + squeezed, simulated

    def motion(self, vector: Array, trials: list[Trial]) -> Motion:
        """Return the get-up, expecting the pitches that it shows in those trials that it passes."""
        profile, (spans, poses) = self.profile, self._plan(vector)
        passed = [self._run(vector, t) for t in trials if self.cost(vector, t)[0] < FAILURE]
        pitches = np.array([run.pitch[rows] for run, rows in passed])
        mirror, frames = profile.mirror, []
        for n, span in enumerate([0.3, *spans[:-1].tolist()]):
            angles = dict(zip(profile.joints, poses[n].tolist(), strict=True))
            angles |= {} if n else profile.held
            angles = mirror.angles(angles) | angles
            # A pitch that varies much between successes tells nothing.
            telling = bool(passed) and n > 0 and np.ptp(pitches[:, n]) < 0.7
            frames.append(
                Keyframe(
                    duration=span,
                    pause=0.0 if n else _GATHERING_PAUSE,
                    angles=angles,
                    trunk_pitch=round(float(np.median(pitches[:, n])), 2) if telling else None,
                )
            )
        frames.append(Keyframe(float(spans[-1]), 0.0, {}, halt=True, support=Support.BOTH))
        return Motion(
            get_up_name(self.posture),
            (self.posture,),
            Ending.STANDING,
            tuple(frames),
            effort=EFFORT,
            balance=True,
            approach_speed=self._approach,
            description=FOUND,
        )
