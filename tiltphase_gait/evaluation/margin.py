"""The margin protocol: how a tuning fares on robots that differ from their model."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tiltphase_gait.evaluation.froude import dynamic_impulse, dynamic_speed
from tiltphase_gait.evaluation.gait_metrics import GaitMetrics
from tiltphase_gait.evaluation.load import steady_walk
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.evaluation.push import push_trial
from tiltphase_gait.evaluation.speed import COURSES, RISING_TIME
from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.sim.worn import single_traits, worn_robot

# Each is as large as `cmd_vel`'s limits allow.
FULL_COMMANDS: dict[str, Vec3] = {
    **{way: course.command for way, course in COURSES.items()},
    "forward mixture": (1.0, 1.0, 1.0),
    "backward mixture": (-1.0, -1.0, 1.0),
}
_COMMAND_TIME = 4.0  # s
# Sizes, as in froude.py. For an OP3 they give 0.2 m/s and 1.4 N·s.
FAIR_SPEED, _PUSH = 0.4, 0.89
# A walk is true if it is this near its command: a share of the speed, and rad/s.
_SPEED_TOLERANCE, _TURN_TOLERANCE = 0.125, 0.03


@dataclass(frozen=True)
class Margin:
    """What `margin_trial` finds for one twin. A walk that ends in a fall has no metrics."""

    in_place: GaitMetrics | None
    fair: GaitMetrics | None  # at the command `fair_speed`
    fastest: GaitMetrics | None  # at the full forward command
    falls: list[str]  # the full commands at which it fell
    pushes: list[bool]  # whether each was withstood
    fair_speed: float  # m/s

    @property
    def load(self) -> float:
        """The load in place. A fall counts as a stall."""
        return self.in_place.load if self.in_place else 1.0

    @property
    def top_speed(self) -> float:
        """The m/s at the full forward command, or 0 after a fall."""
        return self.fastest.velocity[0] if self.fastest else 0.0

    @property
    def true(self) -> bool:
        """Whether the fair speed is walked as commanded, and straight."""
        if self.fair is None:
            return False
        forward, _, turn = self.fair.velocity
        near = abs(forward - self.fair_speed) <= _SPEED_TOLERANCE * self.fair_speed
        return near and abs(turn) <= _TURN_TOLERANCE


@dataclass(frozen=True)
class MarginSummary:
    """Medians and counts over some twins, as `summarise` returns them."""

    robots: int
    load: float  # in place
    step_rate: float  # steps/s in place
    steadiness: float  # rad/s, at the fair speed
    top_speed: float  # m/s
    true: int
    never_fell: int  # in the full commands
    withstood: int  # robots that withstood all their pushes


def margin_push(robot: Robot) -> float:
    """Return the protocol's impulse in N·s."""
    return float(f"{dynamic_impulse(robot, _PUSH):.2g}")


def first_fall(
    robot: Robot, commands: Iterable[Vec3], seed: int, variation: Variation
) -> int | None:
    """Walk commands one after the other, from standing. Returns at which it fell, from 0."""
    walk = Lockstep(robot, seed, variation)
    walk.run(RISING_TIME)
    for index, command in enumerate(commands):
        walk.velocity = robot.velocity(command)
        if not walk.run(_COMMAND_TIME):
            return index
    return None


def full_command_falls(robot: Robot, seed: int, variation: Variation) -> list[str]:
    """Return the full commands at which the robot falls, in a row and each from standing."""
    names, commands = list(FULL_COMMANDS), list(FULL_COMMANDS.values())
    in_a_row = first_fall(robot, commands, seed, variation)
    falls = [] if in_a_row is None else [names[in_a_row]]
    # The first of the row began from standing.
    for name, command in zip(names[1:], commands[1:], strict=True):
        if first_fall(robot, [command], seed, variation) is not None:
            falls.append(f"{name} from standing")
    return falls


def margin_trial(robot: Robot, seed: int, variation: Variation, pushes: int = 2) -> Margin:
    """Run the whole protocol on one twin."""
    fair, full = dynamic_speed(robot, FAIR_SPEED), robot.velocity(COURSES["forward"].command)[0]
    fair, impulse = min(round(fair, 2), full), margin_push(robot)
    return Margin(
        in_place=steady_walk(robot, 0.0, seed, variation),
        fair=steady_walk(robot, fair, seed, variation),
        fastest=steady_walk(robot, full, seed, variation),
        falls=full_command_falls(robot, seed, variation),
        pushes=[push_trial(robot, impulse, seed, k, variation).withstood for k in range(pushes)],
        fair_speed=fair,
    )


def margins(robot: Robot, twins: Sequence[Variation], seed: int, label: str) -> list[Margin]:
    """Run the protocol on all cores. Each twin has sensor errors and pushes of its own."""
    jobs = list(enumerate(twins, start=seed * len(twins)))
    return list(parallel_map(lambda job: margin_trial(robot, *job), jobs, label))


def trait_margins(robot: Robot, seed: int) -> dict[str, Margin]:
    """Run the protocol on the `nominal` twin, and with each trait alone."""
    twins = {"nominal": Variation(), **single_traits(robot, seed)}
    return dict(zip(twins, margins(robot, [*twins.values()], seed, "traits"), strict=True))


def worn_margins(robot: Robot, count: int, seed: int) -> dict[int, Margin]:
    """Run the protocol on some worn robots. The keys are their seeds, for `run --sim --worn`."""
    twins = {k: worn_robot(robot, k) for k in range(count * seed, count * (seed + 1))}
    return dict(zip(twins, margins(robot, [*twins.values()], seed, "worn robots"), strict=True))


def harm(margin: Margin, nominal: Margin) -> float:
    """Return how much worse a twin fares than the nominal one, for ranking traits.

    A fall counts 1, and a push that topples it a half. Load and top speed count by their shares.
    """
    slower = 1.0 - margin.top_speed / nominal.top_speed if nominal.top_speed > 0.0 else 0.0
    toppled = 0.5 * (sum(nominal.pushes) - sum(margin.pushes))
    return len(margin.falls) + toppled + margin.load / nominal.load - 1.0 + max(slower, 0.0)


def worst_trait(traits: Mapping[str, Margin]) -> str:
    """Return the name of the trait that hurts most. The twin without any is named `nominal`."""
    others = [name for name in traits if name != "nominal"]
    return max(others, key=lambda name: harm(traits[name], traits["nominal"]))


def _median(values: Iterable[float]) -> float:
    return float(np.median(list(values) or [0.0]))


def summarise(results: Sequence[Margin]) -> MarginSummary:
    """Sum up the results of some worn robots."""
    return MarginSummary(
        robots=len(results),
        load=_median(each.load for each in results),
        step_rate=_median(each.in_place.step_rate for each in results if each.in_place),
        steadiness=_median(each.fair.steadiness for each in results if each.fair),
        top_speed=_median(each.top_speed for each in results),
        true=sum(each.true for each in results),
        never_fell=sum(not each.falls for each in results),
        withstood=sum(all(each.pushes) for each in results),
    )
