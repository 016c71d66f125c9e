"""Finds the board and the servos on a bus, and reads how they are set up.

`ServoBus` and the bring-up commands call this. Deadlines are in seconds, by the port's clock.
"""

from collections.abc import Iterable

from tiltphase_gait.drivers.bus.link import DataLink, Reply
from tiltphase_gait.drivers.bus.packets import unsigned
from tiltphase_gait.drivers.bus.servo import FoundServo
from tiltphase_gait.drivers.bus.table import Register
from tiltphase_gait.drivers.dynamixel.boards import BOARD_ID, BOARD_MODEL, SERVO_POWER, Board
from tiltphase_gait.drivers.port import BusError
from tiltphase_gait.robot.servos import SERVO_MODELS, Servo

# Seconds for which a servo may be deaf while it writes its EEPROM. No manual gives a figure.
_EEPROM_PAUSE = 0.05
# Seconds between switching the servos' supply on and using it, as ROBOTIS's OP3 software waits.
_POWER_PAUSE = 0.1
_WARM = 40  # °C, the lowest `safety.max_temperature`


def read_retrying(link: DataLink, device: int, register: Register, tries: int = 5) -> Reply | None:
    """Return the first sound reply to a read, or None if every try fails."""
    return next(filter(None, (link.read(device, register) for _ in range(tries))), None)


def _identify(link: DataLink, servo: Servo, number: int) -> FoundServo:
    """Return the servo in the class that its model number calls for, or raise `BusError`."""
    for model in (servo.model, *SERVO_MODELS.values()):
        for kind in link.servo_classes:
            if number not in kind.numbers(model):
                continue
            # Ticks and gains mean other things in another family.
            if model.family != servo.model.family:
                raise BusError(
                    f"{servo.joint} (id {servo.id}) is a {model.name}, not a {servo.model.name}; "
                    "check its id, or correct bus.servo or joints.<name>.servo"
                )
            return kind(servo, model)
    raise BusError(
        f"{servo.joint} (id {servo.id}) has model number {number}, which is unknown on "
        f"{link.title}; check its id and its model, and see docs/hardware.md"
    )


def inspect(link: DataLink, servo: Servo) -> FoundServo | None:
    """Read a servo's registers, or return None if it is silent."""
    reply = read_retrying(link, servo.id, link.model_number, tries=2)
    if reply is None:
        return None
    found = _identify(link, servo, unsigned(reply.data, 0, 2))
    settings, status = found.table.settings, found.table.status
    # Settings that lie past the status need reads of their own, and may go unanswered.
    checked = [r for r, _ in found.assumed()] + [usual.register for usual in found.usual_ranges()]
    beyond = [r for r in checked if r.address >= status.address + status.size]
    for register in (*beyond, settings, status):
        if reply := read_retrying(link, servo.id, register):
            found.store(register, *reply)
        elif register not in beyond:
            return None
    # A hot reading counts only if it repeats.
    if found.get(found.table.temperature) > _WARM and (reply := link.read(servo.id, status)):
        found.store(status, *reply)
    found.parse_settings()
    return found


def other_protocol_hint(link: DataLink, devices: list[int]) -> str:
    """Return the remedy for silent ids, after trying a few of them in the other protocols."""
    for other in link.others():
        if any(other.ping(device) for device in devices[:3]):
            return f"a protocol mismatch is the likely cause: {other.title} gets an answer"
    return "check power, cables, ids, baud rate and protocol, or run `tiltphase doctor`"


def check_board(link: DataLink, board: Board) -> bool:
    """Tell whether the board answers. Another device in its place raises `BusError`."""
    reply = read_retrying(link, BOARD_ID, BOARD_MODEL, tries=2)
    if reply and unsigned(reply.data, 0, 2) not in board.model_numbers:
        raise BusError(
            f"id {BOARD_ID} has model number {unsigned(reply.data, 0, 2):#x}, so it is no "
            f"{board.title}; correct bus.board"
        )
    return reply is not None


def power_up(link: DataLink, board: Board, deadline: float) -> None:
    """Wait for the board, and have it switch the servos on unless they already are."""
    while True:
        power = link.read(BOARD_ID, SERVO_POWER) if check_board(link, board) else None
        if power and power.data[0] == 1:
            return
        if power:
            link.write(BOARD_ID, SERVO_POWER, 1)
            link.port.io.sleep(_POWER_PAUSE)
        if link.port.io.now() > deadline:
            failure = "does not switch the servo power on" if power else "does not answer"
            raise BusError(
                f"the {board.title} (id {BOARD_ID}) {failure} on {link}; "
                + other_protocol_hint(link, [BOARD_ID])
            )


def _enable_replies(link: DataLink, servo: Servo) -> None:
    """Raise a servo's status return level. At 0 it answers only pings."""
    tables = [kind.table for kind in link.servo_classes if any(kind.numbers(servo.model))]
    if tables and tables[0].return_level:
        link.write(servo.id, tables[0].return_level, 2)
        link.port.io.sleep(_EEPROM_PAUSE)


def find_servos(link: DataLink, servos: Iterable[Servo], deadline: float) -> list[FoundServo]:
    """Wait until all the servos have answered, or raise `BusError` with those that have not."""
    found: dict[Servo, FoundServo | None] = dict.fromkeys(servos)
    while True:
        for servo in found:
            if not found[servo] and link.ping(servo.id):
                found[servo] = inspect(link, servo)
                if not found[servo]:
                    _enable_replies(link, servo)
                    found[servo] = inspect(link, servo)
        missing = [servo for servo in found if not found[servo]]
        if not missing:
            return list(filter(None, found.values()))
        if link.port.io.now() > deadline:
            names = ", ".join(f"{servo.id} ({servo.joint})" for servo in missing)
            hint = other_protocol_hint(link, [servo.id for servo in missing])
            raise BusError(f"no answer on {link} from id {names}; {hint}")


def correct_eeprom(link: DataLink, servos: list[FoundServo]) -> list[str]:
    """Correct wrong EEPROM settings, and say which. Corrected servos are replaced in the list.

    Torque locks the EEPROM and is never dropped, so a servo that has torque is left as it is.
    """
    wanted = [found.wanted_changes() for found in servos]
    # A write may be lost.
    for _ in range(3):
        plans = {}
        for index, found in enumerate(servos):
            if (changes := found.wanted_changes()) and not found.torque_on:
                lock = found.table.lock
                plans[index] = [(lock, 0), *changes, (lock, 1)] if lock else changes
        for step in range(max(map(len, plans.values()), default=0)):
            for index, plan in plans.items():
                if step < len(plan):
                    link.sync_write(plan[step][0], {servos[index].id: plan[step][1]})
            link.port.io.sleep(link.port.free_at() - link.port.io.now() + _EEPROM_PAUSE)
        for index in plans:
            servos[index] = inspect(link, servos[index].servo) or servos[index]
    changed: dict[str, list[str]] = {}
    for found, changes in zip(servos, wanted, strict=True):
        for register, value in changes:
            if found.get(register) == value:
                changed.setdefault(f"set {register} to {value}", []).append(str(found.id))
    return [f"{what} in id {', '.join(ids)}" for what, ids in changed.items()]
