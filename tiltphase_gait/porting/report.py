"""What a port tells the owner, a line for each fact."""

from collections.abc import Collection
from pathlib import Path

from tiltphase_gait.authoring.brace_search import FoundBrace
from tiltphase_gait.authoring.search import FoundGetUps
from tiltphase_gait.errors import RobotError
from tiltphase_gait.evaluation.fitting import speed_limits
from tiltphase_gait.evaluation.froude import dynamic_speed
from tiltphase_gait.evaluation.get_up import LYING
from tiltphase_gait.evaluation.load import load_trial
from tiltphase_gait.evaluation.margin import (
    FAIR_SPEED,
    Margin,
    margin_push,
    summarise,
    trait_margins,
    worn_margins,
    worst_trait,
)
from tiltphase_gait.evaluation.push import ENOUGH_PUSHES, PUSHES, hardest_push
from tiltphase_gait.motion.posture import Posture
from tiltphase_gait.porting import hardware
from tiltphase_gait.porting.diagnosis import does_not_walk, leg_strikes, what_limits
from tiltphase_gait.porting.froude_scaling import one_leg_torques
from tiltphase_gait.porting.notes import listed
from tiltphase_gait.porting.urdf_import import ImportedRobot
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.variation import Variation

# Servos that bear more than this share of their stall current overheat within minutes.
_HOT = 0.45
# The margin is that of so many worn copies. `bench margin` takes longer, and tries 20.
WORN_COPIES = 8


def findings(imported: ImportedRobot) -> list[str]:
    """Return the robot's parts and sizes."""
    robot, body = imported.robot, imported.robot.body
    lines = [f"{robot.mass:.2f} kg, {len(body.joints)} joints"]
    for side, leg, arm in zip(("left", "right"), body.legs, body.arms, strict=True):
        lines.append(f"{side} leg: " + ", ".join(body.joints[k].name for k in leg.joints))
        lines.append(
            f"{side} arm: " + (", ".join(body.joints[k].name for k in arm) or "none that can swing")
        )
    lines += [
        f"legs {body.leg_scale:.3f} m from hip to ankle, {body.tip_scale:.3f} m to the sole",
        f"soles {body.sole_length:.3f} by {body.sole_width:.3f} m",
    ]
    if not body.legs[0].has_ankle_roll:
        lines.append("no ankle roll, so the feet tilt only fore and aft, and the legs stay upright")
    return [*lines, *hardware.describe_servos(robot), *imported.found]


def assumptions(imported: ImportedRobot) -> list[str]:
    """Return what no model says, and so has to be checked on the robot."""
    robot, settings, known = imported.robot, imported.robot.settings, imported.known
    new = [servo.joint for servo in robot.servos if f"joints.{servo.joint}.id" not in known]
    lines = []
    if len(new) == len(robot.servos):
        lines.append(f"servo ids 1 to {len(new)}, in the order of the joints (joints.<name>.id)")
    else:
        lines.append("nothing of the wiring that was known: ids, directions and offsets are kept")
        lines += [f"free servo ids for {listed(new, 'joint')}"] * bool(new)
    if new:
        lines.append("servos turn as the joints do, and are centred at zero (.direction, .offset)")
    bus, imu = settings.bus, settings.imu
    feetech = robot.servos[0].model.family == "sts"
    board = "a bare adapter" if bus.board == "none" else f"the board '{bus.board}'"
    protocol = "Feetech's protocol" if feetech else f"Protocol {bus.protocol}.0"
    lines.append(f"{board}, {protocol} at {bus.baud} baud, {bus.volts:g} V (bus.)")
    if imu.source != "topic":
        lines.append(
            f"a serial IMU of the kind '{imu.source}' at {imu.port} (imu.source, imu.port)"
        )
    mount = (imu.mount_roll, imu.mount_pitch, imu.mount_yaw)
    turned = "turned by roll {:.2f}, pitch {:.2f} and yaw {:.2f} rad".format(*mount)
    return [
        *lines,
        f"the IMU is {turned if any(mount) else 'mounted x forward and z up'} (imu.mount_)",
        f"the battery is empty at {settings.safety.min_voltage} V (safety.min_voltage)",
    ]


def _one_leg_load(robot: Robot) -> str:
    """No walk can be cooler than this by much, since each leg carries the robot half the time."""
    pairs = zip(robot.servos, one_leg_torques(robot), strict=True)
    load, joint = max((torque / servo.model.max_torque, servo.joint) for servo, torque in pairs)
    return f"standing on one leg alone takes a load of {load:.2f}, in '{joint}'"


def figures(robot: Robot, speed: float) -> list[str]:
    """Measure a robot whose top speed is `speed` m/s, on seeds that the search never saw.

    The lines also say what limits one that is slow or hot.
    """
    fair = dynamic_speed(robot, FAIR_SPEED)
    lines = [f"top speed {speed:.2f} m/s forward, at {robot.settings.gait.frequency:.1f} steps/s"]
    if speed < fair:
        lines.append(f"{fair:.2f} m/s would suit its size; the limit is {what_limits(robot)}")
    try:
        runs = [load_trial(robot, each, 0, Variation()) for each in (None, 0.0, fair)]
    except RobotError:
        raise does_not_walk(robot) from None
    impulse, withstood = hardest_push(robot, 0, Variation())
    wanted = f"{ENOUGH_PUSHES} times in {PUSHES}"
    lines += [
        f"hardest push withstood {wanted}: {impulse:g} N·s ({withstood} of {PUSHES} pushes)"
        if impulse
        else f"not even a light push is withstood {wanted}",
        "load {:.2f} standing, {:.2f} in place, {:.2f} ".format(*(run.load for run in runs))
        + f"at {min(fair, speed):.2f} m/s (RMS current over stall current), the highest in "
        f"'{max(runs, key=lambda run: run.load).hottest}'",
        _one_leg_load(robot),
        f"the trunk turns at {runs[2].steadiness:.2f} rad/s (RMS) in that walk",
    ]
    if max(run.load for run in runs) > _HOT:
        lines.append("that load will overheat servos; walk briefly, and watch their temperature")
    lines += leg_strikes(robot)
    limits = "{:.2f} m/s forward, {:.2f} backward, {:.2f} sideways, {:.1f} rad/s"
    return [*lines, "cmd_vel is limited to " + limits.format(*speed_limits(robot))]


def _fate(twin: Margin) -> str:
    falls = f"falls at {', '.join(twin.falls)}" if twin.falls else "no fall"
    return (
        f"{falls}, {sum(twin.pushes)} of {len(twin.pushes)} pushes withstood, "
        f"load {twin.load:.2f} in place, top speed {twin.top_speed:.2f} m/s"
    )


def margin(robot: Robot, out: Path) -> list[str]:
    """Run the margin protocol, on seeds that the search never saw."""
    traits, worn = (
        trait_margins(robot, 0),
        summarise([*worn_margins(robot, WORN_COPIES, 0).values()]),
    )
    worst = worst_trait(traits)
    return [
        f"of {worn.robots} worn copies, {worn.never_fell} never fell at full commands, {worn.true} "
        f"walked true, and {worn.withstood} withstood both pushes of {margin_push(robot):g} N·s",
        f"their medians: load {worn.load:.2f} in place, top speed {worn.top_speed:.2f} m/s, "
        f"trunk {worn.steadiness:.2f} rad/s",
        f"the trait that hurts most is '{worst}': {_fate(traits[worst])}",
        f"without any: {_fate(traits['nominal'])}",
        f"for every trait, run: tiltphase bench margin --robot {out}",
    ]


def falling(found: FoundBrace, out: Path) -> list[str]:
    """Return whether the robot protects itself, and what that is worth."""
    does = "braces" if found.parameters["safety.brace"] else "goes limp, which did no worse"
    longer = f"for a longer search, run: tiltphase motion find-brace --robot {out}"
    return [f"it {does} (safety.brace)", str(found), longer]


def get_ups(found: FoundGetUps, sought: Collection[Posture], out: Path) -> list[str]:
    """Return from which sides the robot gets up."""
    lines = [str(found)] if found.motions else []
    if kept := [posture.value for posture in LYING if posture not in sought]:
        lines.append(f"kept, for `tiltphase bench get-up` to try: {', '.join(kept)}")
    if missing := [posture.value for posture in sought if posture not in found.postures]:
        lines.append(
            f"found no get-up from: {', '.join(missing)}; for a longer search, run "
            f"tiltphase motion find-get-up --robot {out}"
        )
    return lines
