"""Finds which servo drives each joint, and which way round, while the owner moves the limp robot.

Each joint is moved, held, and moved back. A limb that only drops never comes back, so it cannot
pass for an answer. No servo is written to.
"""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

from tiltphase_gait.bringup.joint_words import Move, moves
from tiltphase_gait.bringup.limp_servos import Angles, scan, still_poses, travels
from tiltphase_gait.bringup.probing import find_link, servos_powered
from tiltphase_gait.drivers.bus.link import DataLink
from tiltphase_gait.drivers.bus.servo import FoundServo
from tiltphase_gait.drivers.port import BusError
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.params import Value
from tiltphase_gait.robot.loading import Robot

# All are guesses at a hand. This share of the asked angle counts as a move, or as the way back.
_ENOUGH = 0.5
_SAG = 0.4  # share of the largest move by which another joint may give
_PATIENCE, _RETURN_TIME = 600.0, 15.0  # s to wait for a move, and for its way back


class Wire(NamedTuple):
    """A joint's `joints.<name>.id` and `.direction`."""

    id: int
    direction: int


Wiring = dict[str, Wire]  # by joint


def wiring_parameters(wiring: Mapping[str, Wire]) -> dict[str, Value]:
    """Return the parameters that say this."""
    return {
        f"joints.{joint}.{field}": value
        for joint, wire in wiring.items()
        for field, value in zip(Wire._fields, wire, strict=True)
    }


def stated_wiring(robot: Robot, values: Mapping[str, Value]) -> Wiring:
    """Return the wiring of those joints whose id is among these parameters."""
    stems = {servo.joint: f"joints.{servo.joint}." for servo in robot.servos}
    return {
        joint: Wire(int(values[stem + "id"]), int(values.get(stem + "direction", 1)))
        for joint, stem in stems.items()
        if stem + "id" in values
    }


class _Interview:
    """Asks for one joint after another, and keeps the answers in `wiring`."""

    def __init__(
        self,
        robot: Robot,
        link: DataLink,
        servos: dict[int, FoundServo],
        wiring: Wiring,
        max_offset: float,
        say: Callable[[str], object],
    ) -> None:
        self._link, self._servos, self._max_offset, self._say = link, servos, max_offset, say
        pairs = zip(robot.body.joints, robot.servos, strict=True)
        self._joints = {joint.name: (joint, servo) for joint, servo in pairs}
        self.wiring = wiring
        self._disputed: tuple[str, int] | None = None  # the last joint to move a taken id

    def ask(self, move: Move) -> None:
        """Ask once. Unless the answer is doubtful, `wiring` gains the joint."""
        least = _ENOUGH * abs(move.angle) * self._joints[move.joint][1].model.gear
        start = self._await(lambda angles: True, "the robot never came to rest")
        place = f"{len(self.wiring) + 1}/{len(self._joints)}"
        self._say(f"{place} {move.joint} {math.degrees(move.angle):+.0f}°: {move.words}.")
        end = self._await(
            lambda angles: max(map(abs, travels(start, angles).values())) >= least,
            f"no servo turned for {move.joint}",
        )
        moved = travels(start, end)
        device = max(moved, key=lambda k: abs(moved[k]))
        wire = Wire(device, 1 if moved[device] * move.angle > 0.0 else -1)
        doubt = self._crowd(moved, abs(moved[device])) or self._misfit(move.joint, wire, start, end)
        self._say("    Now move it back.")
        doubt = self._way_back(start, moved, device) or doubt or self._taken(move.joint, device)
        if doubt:
            self._say(f"    Not taken: {doubt}.")
        else:
            self.wiring[move.joint] = wire
            self._say(f"    {move.joint} has id {wire.id} and direction {wire.direction}.")

    def _await(self, wanted: Callable[[Angles], bool], failure: str) -> Angles:
        angles = next(filter(wanted, still_poses(self._link, self._servos, _PATIENCE)), None)
        if angles is None:
            raise TiltphaseError(f"{failure} in {_PATIENCE:g} s; check its horn and its cable")
        return angles

    def _owner(self, device: int) -> str | None:
        return next((joint for joint, wire in self.wiring.items() if wire.id == device), None)

    def _crowd(self, moved: Angles, largest: float) -> str:
        """Object if more than one servo has turned by much of the `largest` move."""
        movers = [self._owner(k) or f"id {k}" for k in moved if abs(moved[k]) > _SAG * largest]
        if len(movers) > 1:
            return (
                f"{' and '.join(movers)} moved together; hold the limb on both sides of the joint"
            )
        return ""

    def _way_back(self, start: Angles, moved: Angles, device: int) -> str:
        """Wait until all is as at the start, lest the way back be taken for the next move."""
        size, doubt = abs(moved[device]), ""
        for angles in still_poses(self._link, self._servos, _RETURN_TIME):
            left = travels(start, angles)
            if max(map(abs, left.values())) < _ENOUGH * size:
                return doubt
            if left[device] * moved[device] < -_ENOUGH * size * size:
                doubt = "it went both ways; begin where it has room to move as asked"
            size = max(size, left[device] * math.copysign(1.0, moved[device]))
            doubt = doubt or self._crowd(left | {device: size}, size)
        return f"{doubt or 'it did not come back'}. The next try starts from where it is now"

    def _misfit(self, name: str, wire: Wire, start: Angles, end: Angles) -> str:
        """Object if the servo is of the wrong model, or would put the joint beyond its limits."""
        if self._owner(wire.id):
            return ""
        (joint, servo), found = self._joints[name], self._servos[wire.id]
        free = [each.model.name for k, each in self._servos.items() if not self._owner(k)]
        # With none of the right model left, the robot's file is wrong, which `doctor` reports.
        if found.model.name != servo.model.name and servo.model.name in free:
            return (
                f"id {wire.id} is a {found.model.name} and {name} has a {servo.model.name}, so "
                "that was another joint"
            )
        turn, room = math.tau / servo.model.gear, (joint.upper - joint.lower) / 2 + self._max_offset
        angles = [wire.direction * pose[wire.id] / servo.model.gear for pose in (start, end)]
        # An offset that was found with the wrong direction has the wrong sign.
        for offset in (0.0, servo.offset, -servo.offset):
            if all(abs(math.remainder(a - offset - servo.middle, turn)) <= room for a in angles):
                return ""
        return (
            f"{name} would have gone from {angles[0]:.2f} to {angles[1]:.2f} rad, beyond its "
            f"limits of {joint.lower:.2f} and {joint.upper:.2f}; that was another joint or the "
            "other way, or else its horn is askew and needs a larger --max-offset"
        )

    def _taken(self, name: str, device: int) -> str:
        """Object if the servo has a joint. Twice in a row, that earlier answer is in doubt too."""
        owner, again = self._owner(device), self._disputed == (name, device)
        self._disputed = (name, device) if owner else None
        if owner is None:
            return ""
        if again:
            del self.wiring[owner]
            return f"that was {owner} again, so both joints will be asked for anew"
        return f"that was {owner}; if the mistake was made there, do the same once more"


def find_wiring(
    robot: Robot,
    port: str,
    known: Mapping[str, Wire],
    max_offset: float,
    say: Callable[[str], object],
    keep: Callable[[Wiring], object],
) -> Wiring:
    """Return the wiring of all joints, asking through `say` for those that are not `known`.

    `keep` is given the answers so far after each try. A horn may be `max_offset` rad askew.
    """
    with find_link(robot, port, any_id=True) as link, servos_powered(robot, link):
        servos = scan(link, robot)
        if len(servos) < len(robot.servos):
            raise BusError(
                f"{len(servos)} servos answer for {len(robot.servos)} joints (ids: "
                f"{', '.join(map(str, sorted(servos))) or 'none'}); check the cables, and give "
                "each servo an id of its own and the same baud rate with its maker's tool"
            )
        if stiff := [str(device) for device, found in servos.items() if found.torque_on]:
            raise TiltphaseError(f"torque is on in id {', '.join(stiff)}; call gait/relax first")
        present = {joint: wire for joint, wire in known.items() if wire.id in servos}
        interview, asked = _Interview(robot, link, servos, present, max_offset, say), moves(robot)
        while missing := [move for move in asked if move.joint not in interview.wiring]:
            interview.ask(missing[0])
            keep(interview.wiring)
        return {move.joint: interview.wiring[move.joint] for move in asked}
