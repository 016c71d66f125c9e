"""Dynamixel's two protocols. Source: the e-Manual's protocol pages."""

from dynamixel_sdk import COMM_SUCCESS, Protocol2PacketHandler

from tiltphase_gait.drivers.bus.link import BROADCAST, DataLink, Reply
from tiltphase_gait.drivers.bus.packets import crc16
from tiltphase_gait.drivers.bus.table import Register
from tiltphase_gait.drivers.dynamixel.servos import AxServo, MxServo, XServo
from tiltphase_gait.drivers.port import Port

_FAST_SYNC_READ, _BULK_READ = 0x8A, 0x92
_HEADER, _STUFFED = b"\xff\xff\xfd", b"\xff\xff\xfd\xfd"
_FAST_HEADER = 8  # bytes of a shared reply before the first servo's block
# The bits of the error byte that say why an instruction failed. The top one is a hardware alert.
_REFUSAL = 0x7F


class Protocol1Link(DataLink):
    """Protocol 1.0, for MX and AX servos.

    X servos can be set to speak it too, as the Bonn firmware for them needs.
    """

    title, protocol, servo_classes = "Protocol 1.0", 1, (MxServo, AxServo, XServo)
    has_bulk_read = True

    def others(self) -> list[DataLink]:
        """Return Protocol 2.0 on the same port."""
        return [Protocol2Link(self.port)]

    def group_read(self, wanted: dict[int, Register]) -> dict[int, Reply]:
        """Use a bulk read, since this protocol has no sync read."""
        if len(wanted) == 1:
            # A bulk read needs two devices.
            ((device, register),) = wanted.items()
            reply = self.read(device, register)
            return {device: reply} if reply else {}
        listed = [byte for k, r in wanted.items() for byte in (r.size, k, r.address)]
        self._send(BROADCAST, _BULK_READ, [0, *listed])
        return self._collect({k: r.size for k, r in wanted.items()})


def _restuffed(packet: list[int], old: bytes, new: bytes) -> list[int]:
    """Replace a pattern between a Protocol 2.0 packet's length and its CRC, in place."""
    body = bytes(packet[7:-2])
    if old in body:
        packet[7:-2] = body.replace(old, new)
        packet[6], packet[5] = divmod(len(packet) - 7, 256)
    return packet


class _Protocol2Handler(Protocol2PacketHandler):  # type: ignore[misc]
    """The SDK's packet handler, with quicker checksums and with byte stuffing that works."""

    # The SDK's version rebuilds its table on every call.
    updateCRC = staticmethod(crc16)

    # The SDK's versions of these copy each packet byte by byte, and its stuffing is then dropped.
    def addStuffing(self, packet: list[int]) -> list[int]:
        """Escape what looks like a header within a packet that is to be sent."""
        return _restuffed(packet, _HEADER, _STUFFED)

    def removeStuffing(self, packet: list[int]) -> list[int]:
        """Undo that in a packet that has come."""
        return _restuffed(packet, _STUFFED, _HEADER)


class Protocol2Link(DataLink):
    """Protocol 2.0, for the X series and for MX servos with that firmware."""

    title, protocol, servo_classes = "Protocol 2.0", 2, (XServo,)
    request_overhead, reply_overhead, address_size = 10, 11, 2
    _ping_reply_size, _max_sync_data = 3, 240

    def __init__(self, port: Port) -> None:
        super().__init__(port)
        self.handler = _Protocol2Handler()

    def others(self) -> list[DataLink]:
        """Return Protocol 1.0 on the same port."""
        return [Protocol1Link(self.port)]

    def fast_read(self, devices: list[int], register: Register) -> dict[int, Reply]:
        """Use a fast sync read, to which each servo adds one block of a single reply."""
        asked = self._encode(register.address, register.size) + devices
        self._send(BROADCAST, _FAST_SYNC_READ, asked)
        block = register.size + 4  # error, id, data, CRC
        size = _FAST_HEADER + block * len(devices)
        self.port.setPacketTimeout(size)
        # Skip late answers to earlier requests. The shared reply comes from the broadcast id.
        while True:
            packet, result = self.handler.rxPacket(self.port, True)
            if result != COMM_SUCCESS or packet[4] == BROADCAST or self.port.overdue():
                break
        if result != COMM_SUCCESS or len(packet) != size or packet[9::block] != devices:
            self.failures += 1
            return {}
        return {
            packet[at + 1]: Reply(packet[at], packet[at + 2 : at + block - 2])
            for at in range(_FAST_HEADER, size, block)
            if not packet[at] & _REFUSAL
        }

    def _encode(self, *values: int) -> list[int]:
        return [byte for value in values for byte in (value & 0xFF, value >> 8)]

    def _frame(self, device: int, instruction: int, parameters: list[int]) -> list[int]:
        length = self._encode(len(parameters) + 3)
        return [0, 0, 0, 0, device, *length, instruction, *parameters, 0, 0]

    def _receive(self) -> tuple[int, Reply | None]:
        packet, result = self.handler.rxPacket(self.port, False)
        # FF FF FD 00, id, length (2), 55, error, data, CRC (2). The length counts what follows it.
        if result != COMM_SUCCESS or len(packet) < 11 or packet[8] & _REFUSAL:
            return -1, None
        return packet[4], Reply(packet[8], packet[9 : packet[5] + (packet[6] << 8) + 5])
