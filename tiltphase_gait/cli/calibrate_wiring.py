"""`tiltphase calibrate wiring`: find ids and directions while the owner moves each limp joint."""

import argparse
from pathlib import Path

from tiltphase_gait.bringup import joint_offsets
from tiltphase_gait.bringup.wiring import Wiring, find_wiring, stated_wiring, wiring_parameters
from tiltphase_gait.cli import calibrate_joints, options
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files import parameter_files
from tiltphase_gait.files.text import replacing
from tiltphase_gait.robot.loading import Robot, load_robot
from tiltphase_gait.robot.wiring import wired_servos

_HELP = """\
Hang the limp robot up or lay it on its back, with its limbs roughly as when it stands.
Make each move, hold it, and move it back when told. The angle need not be exact.
Left, right, forward and up are the robot's own. Ctrl-C leaves, and keeps the answers."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    options.add_robot(parser)
    parser.add_argument("--port", required=True, help="serial port of the servos")
    options.add_out(parser, "wiring.yaml", "override file; its other entries are kept")
    options.add_joints(parser, "ask for these again, and take the others to be right")
    calibrate_joints.add_max_offset(parser, "how far askew a horn may be")


def _say(text: str) -> None:
    print(text, flush=True)


def _known(robot: Robot, unfinished: Path, again: list[str] | None) -> Wiring:
    """Return the wiring that need not be asked for."""
    known = stated_wiring(robot, robot.settings) if again else {}
    if unfinished.is_file():
        known = stated_wiring(robot, parameter_files.read(unfinished))
        _say(f"Going on from the {len(known)} joints in {unfinished}; delete it to start afresh.")
    return {joint: wire for joint, wire in known.items() if joint not in (again or ())}


def _report(robot: Robot, wiring: Wiring) -> None:
    before = stated_wiring(robot, robot.settings)
    changed = [joint for joint in wiring if wiring[joint] != before[joint]]
    _say(f"The wiring of {len(changed)} of the {len(wiring)} joints has changed.")
    if stale := [joint for joint in changed if robot.settings.joint(joint).offset]:
        _say(f"Their offsets no longer hold: run `calibrate joints --joints {','.join(stale)}`.")


def run(args: argparse.Namespace) -> None:
    """Ask for each joint, and add the wiring to the file once it is whole."""
    options.check_writable(args.out)
    robot = load_robot(args.robot, [*args.params, *[args.out] * args.out.is_file()])
    calibrate_joints.check_joints(robot, args.joints)
    # Half a wiring must never drive a robot, so the answers wait in a file of their own.
    unfinished = args.out.with_name(args.out.name + ".unfinished")
    options.check_writable(unfinished)
    known = _known(robot, unfinished, args.joints)

    def keep(wiring: Wiring) -> None:
        comment = "The answers so far of `tiltphase calibrate wiring`."
        try:
            with replacing(unfinished) as stream:
                stream.write(parameter_files.dump(wiring_parameters(wiring), comment))
        except OSError as error:  # which would pass for a lost port
            raise TiltphaseError(f"cannot write {unfinished}: {error.strerror}") from None

    _say(_HELP)
    most = args.max_offset or joint_offsets.usual_limit(robot)
    try:
        wiring = find_wiring(robot, args.port, known, most, _say, keep)
    except BaseException:
        if unfinished.is_file():
            _say(f"The answers so far are in {unfinished}. The same command goes on from there.")
        raise
    values = wiring_parameters(wiring)
    wired_servos(robot.body, robot.settings.updated(values))  # refuses what could not be loaded
    parameter_files.add(args.out, values, f"Wiring of one {robot.name}.")
    unfinished.unlink(missing_ok=True)
    _report(robot, wiring)
    _say(f"Wrote {args.out}; use it with --params.")
