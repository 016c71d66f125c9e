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
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.sim.worn import worn_robot
from tiltphase_gait.tuning.study import FIRST_SEED

# A notch divides a stride by this.
_NOTCH = 1.12
_MOST_NOTCHES = 4
WORN_COPIES = 7
_IN_PLACE_TIME = 8.0  # s


def shortened(robot: Robot, ways: Iterable[str], notches: float) -> Robot:
    """Return the robot with some of its strides cut by about a tenth for each notch."""
    strides = {f"stride.{w}": robot.settings.real(f"stride.{w}") / _NOTCH**notches for w in ways}
    return robot.tuned(within_range(strides))


def _ways(command: Vec3) -> set[str]:
    """Return the limits to blame for a fall. A mixture is slow forward, so that one is spared."""
    x, y, z = command
    shares = {"backward": -x, "sideways": abs(y), "turn": abs(z)}
    return {way for way, share in shares.items() if share > 0.0} or {"forward"}


def _too_fast(robot: Robot, copy: tuple[int, Variation]) -> set[str]:
    """Return the ways in which a twin falls: in a row of full commands, or from standing."""
    seed, twin = copy
    first, *others = commands = list(FULL_COMMANDS.values())
    falls = [c for c in others if first_fall(robot, [c], seed, twin) is not None]
    if (index := first_fall(robot, [*commands, first, ZERO], seed, twin)) is not None:
        falls.append([*commands, first, first][index])
    # Lower limits would not save one that falls in place. The report counts such falls.
    if falls and not Lockstep(robot, seed, twin).march(_IN_PLACE_TIME):
        return set()
    return set().union(*map(_ways, falls))


def with_safe_limits(robot: Robot, seed: int = 0) -> Robot:
    """Return the robot with strides that it and its worn copies keep up. `seed` draws those."""
    first = FIRST_SEED + seed * WORN_COPIES
    twins = [(k, worn_robot(robot, k)) for k in range(first, first + WORN_COPIES)]
    twins.append((first, Variation()))
    for notches in range(_MOST_NOTCHES + 1):
        # A stride is safe if one that is half a notch longer is survived.
        trial = partial(_too_fast, shortened(robot, COURSES, -0.5))
        found = list(parallel_map(trial, twins, "finding limits"))
        twins = [twin for twin, ways in zip(twins, found, strict=True) if ways]
        if not twins:
            break
        if notches == _MOST_NOTCHES:
            listed = ", ".join(sorted(set().union(*found)))
            warn(f"worn copies fall even with short steps ({listed}); run `tiltphase tune` first")
        else:
            robot = shortened(robot, set().union(*found), 1)
    return robot
