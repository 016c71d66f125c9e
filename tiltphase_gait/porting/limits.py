"""Lowers a tuning's speed limits until it is safe at every command, and makes them true."""

from collections.abc import Iterable

from tiltphase_gait.evaluation.commands import walk_commands
from tiltphase_gait.evaluation.fitting import fit_yields
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.evaluation.speed import COURSES
from tiltphase_gait.maths.rotations import ZERO, Vec3
from tiltphase_gait.params import within_range
from tiltphase_gait.progress import warn
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.tuning.study import FIRST_SEED

# A notch divides a stride by this.
_NOTCH = 1.12
_MOST_NOTCHES = 8
# A port's first run is on a robot that nobody has measured, so it must survive a guess at one too.
_TWINS = (
    Variation(),
    Variation(floor="carpet", delay=0.03, servo_strength=0.92, joint_error=0.004),
)
_MIXED = ((0.7, 0.5, 0.5), (0.7, -0.5, -0.5), (-0.7, -0.5, 0.5), (0.0, 0.7, -0.7))


def shortened(robot: Robot, ways: Iterable[str], notches: float) -> Robot:
    """Return the robot with some of its strides cut by about a tenth for each notch."""
    strides = {f"stride.{w}": robot.settings.real(f"stride.{w}") / _NOTCH**notches for w in ways}
    return robot.tuned(within_range(strides))


def _survives(robot: Robot, commands: Iterable[Vec3], steps: float) -> bool:
    """Tell whether each twin starts, keeps each command up for some steps, and stops."""
    return all(
        stretch.metrics
        for seed, twin in enumerate(_TWINS, start=FIRST_SEED)
        for stretch in walk_commands(
            robot, [*commands, ZERO], seed, twin, steps, from_standing=True
        )
    )


def _notches_too_long(robot: Robot, way: str) -> int:
    """A stride is safe if one that is half a notch longer survives. Forward is tried longest."""
    for notches in range(_MOST_NOTCHES):
        longer = shortened(robot, [way], notches - 0.5)
        if _survives(longer, [COURSES[way].command] * (3 if way == "forward" else 2), steps=6.0):
            return notches
    return _MOST_NOTCHES


def with_safe_limits(robot: Robot) -> Robot:
    """Return the robot with strides that it can keep up, and with its speed map fitted."""
    stride = robot.settings.stride
    robot = robot.tuned({"stride.backward": min(stride.backward, stride.forward)})
    # The speed trim would hide what the steps themselves give.
    plain = robot.tuned({"speed.enabled": False})
    counts = parallel_map(
        lambda way: _notches_too_long(plain, way), list(COURSES), "finding limits"
    )
    for way, notches in zip(COURSES, counts, strict=True):
        robot = shortened(robot, [way], notches)
        if notches == _MOST_NOTCHES:
            warn(f"the twin falls even with short steps ({way}); run `tiltphase tune` before use")
    robot = fit_yields(robot)
    for _ in range(3):
        if _survives(robot, _MIXED, steps=3.0):
            break
        robot = shortened(robot, ["backward", "sideways", "turn"], 1.5)
    return robot
