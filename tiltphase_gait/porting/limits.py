"""Lowers a tuning's speed limits until it is safe at every command, and makes them true."""

from collections.abc import Iterable
from functools import partial

from tiltphase_gait.evaluation.fitting import fit_yields
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.evaluation.speed import COURSES
from tiltphase_gait.maths.rotations import Vec3, scale
from tiltphase_gait.params import within_range
from tiltphase_gait.porting.trial import FIRST_SEED, ROUGH
from tiltphase_gait.progress import progress, warn
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.lockstep import Lockstep

_NOTCH = 1.12
_MOST_NOTCHES = 8
_MIXED = ((0.7, 0.5, 0.5), (0.7, -0.5, -0.5), (-0.7, -0.5, 0.5), (0.0, 0.7, -0.7), (0.0, 0.0, 0.0))


def shortened(robot: Robot, ways: Iterable[str], notches: float) -> Robot:
    """Return the robot with some of its strides cut by about a tenth for each notch."""
    strides = {f"stride.{w}": robot.settings.real(f"stride.{w}") / _NOTCH**notches for w in ways}
    return robot.tuned(within_range(strides))


def _survives(robot: Robot, commands: Iterable[tuple[Vec3, float]], seed: int) -> bool:
    walk = Lockstep(robot, FIRST_SEED + seed, ROUGH if seed % 2 else None)
    walk.run(1.5)
    for command, seconds in commands:
        walk.velocity = walk.walker.velocity_map.velocity(command)
        if not walk.run(seconds):
            return False
    return True


def _notches_too_long(robot: Robot, way: str) -> int:
    """A stride is safe if one a little longer also starts, lasts and stops without a fall."""
    full = COURSES[way].command
    course = ((full, 9.0 if way == "forward" else 6.0), (scale(full, 0.0), 2.5))
    for notches in range(_MOST_NOTCHES):
        longer = shortened(robot, [way], notches - 0.5)
        if all(_survives(longer, course, seed) for seed in range(4 if way == "forward" else 2)):
            return notches
    return _MOST_NOTCHES


def within_its_means(robot: Robot) -> Robot:
    """Return the robot with strides that it can keep up, and with its speed map fitted."""
    stride = robot.settings.stride
    robot = robot.tuned({"stride.backward": min(stride.backward, stride.forward)})
    plain = robot.tuned({"speed.enabled": False})
    counts = parallel_map(lambda way: _notches_too_long(plain, way), list(COURSES))
    for way, notches in zip(COURSES, progress(counts, "finding limits", len(COURSES)), strict=True):
        robot = shortened(robot, [way], notches)
        if notches == _MOST_NOTCHES:
            warn(f"the twin falls even with short steps ({way}); run `tiltphase tune` before use")
    robot = fit_yields(robot)
    mixed = [(command, 3.0) for command in _MIXED]
    for _ in range(3):
        if all(parallel_map(partial(_survives, robot, mixed), (0, 1))):
            break
        robot = shortened(robot, ["backward", "sideways", "turn"], 1.5)
    return robot
