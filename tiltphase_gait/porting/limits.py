"""Lowers a tuning's limits on `cmd_vel` to those that worn copies of the robot survive."""

from collections.abc import Iterable
from functools import partial

from tiltphase_gait.evaluation.margin import FULL_COMMANDS, first_fall
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.evaluation.speed import COURSES
from tiltphase_gait.maths.rotations import ZERO, Vec3
from tiltphase_gait.params import within_range
from tiltphase_gait.progress import warn
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.sim.worn import worn_robot
from tiltphase_gait.tuning.study import FIRST_SEED

# A notch divides a stride by this.
_NOTCH = 1.12
_MOST_NOTCHES = 4
WORN_COPIES = 7
# A twin with its seed, and the ways in which it fell.
_Fallen = tuple[tuple[int, Variation], set[str]]


def shortened(robot: Robot, ways: Iterable[str], notches: float) -> Robot:
    """Return the robot with some of its strides cut by about a tenth for each notch."""
    strides = {f"stride.{w}": robot.settings.real(f"stride.{w}") / _NOTCH**notches for w in ways}
    return robot.tuned(within_range(strides))


def _ways(command: Vec3) -> set[str]:
    """Return the limits to blame for a fall. A mixture is slow forward, so that one is spared."""
    x, y, z = command
    shares = {"backward": -x, "sideways": abs(y), "turn": abs(z)}
    return {way for way, share in shares.items() if share > 0.0} or {"forward"}


def _falls(robot: Robot, copy: tuple[int, Variation]) -> set[str]:
    """Return the ways in which a twin falls: in a row of full commands, or from standing."""
    seed, twin = copy
    first, *others = commands = list(FULL_COMMANDS.values())
    falls = [c for c in others if first_fall(robot, [c], seed, twin) is not None]
    if (index := first_fall(robot, [*commands, first, ZERO], seed, twin)) is not None:
        falls.append([*commands, first, first][index])
    return set().union(*map(_ways, falls))


def _those_that_short_steps_save(shortest: Robot, fallen: list[_Fallen]) -> list[_Fallen]:
    """The others do not fall of their speed, and would only slow the robot down."""
    lost = list(parallel_map(lambda each: _falls(shortest, each[0]), fallen))
    if count := sum(map(bool, lost)):
        warn(
            f"{count} of {WORN_COPIES + 1} twins, most of them worn, fall even with short steps, "
            "so no limit on cmd_vel saves them; run `tiltphase tune` first"
        )
    return [each for each, ways in zip(fallen, lost, strict=True) if not ways]


def with_safe_limits(robot: Robot, seed: int = 0) -> Robot:
    """Return the robot with strides that it and its worn copies keep up. `seed` draws those."""
    first = FIRST_SEED + seed * WORN_COPIES
    twins = [(k, worn_robot(robot, k)) for k in range(first, first + WORN_COPIES)]
    twins.append((first, Variation()))
    shortest = shortened(robot, COURSES, _MOST_NOTCHES)
    for notches in range(_MOST_NOTCHES):
        # A stride is safe if one that is half a notch longer is survived.
        trial = partial(_falls, shortened(robot, COURSES, -0.5))
        found = parallel_map(trial, twins, "finding limits")
        fallen = [(twin, ways) for twin, ways in zip(twins, found, strict=True) if ways]
        if notches == 0:
            fallen = _those_that_short_steps_save(shortest, fallen)
        if not fallen:
            break
        twins = [twin for twin, _ in fallen]
        robot = shortened(robot, set().union(*(ways for _, ways in fallen)), 1)
    return robot
