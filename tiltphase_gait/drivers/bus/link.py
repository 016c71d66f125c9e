"""Transactions in Dynamixel's Protocol 1.0 framing, which Feetech shares, through dynamixel-sdk.

The SDK's group classes drop error bytes, turn one lost reply into zeros for all, and cannot bulk
read on Protocol 1.0. Its packet handlers have none of those faults, so replies are collected here.
"""

from typing import Any, ClassVar, NamedTuple

from dynamixel_sdk import COMM_SUCCESS, Protocol1PacketHandler

from tiltphase_gait.drivers.bus.packets import pack_values
from tiltphase_gait.drivers.bus.servo import FoundServo
from tiltphase_gait.drivers.bus.table import Register
from tiltphase_gait.drivers.port import Port

BROADCAST = 0xFE
_PING, _READ, _WRITE, _SYNC_READ, _SYNC_WRITE = 0x01, 0x02, 0x03, 0x82, 0x83


class Reply(NamedTuple):
    """A device's status packet: its error byte, and the bytes that were read."""

    error: int
    data: list[int]


class DataLink:
    """Sends instructions to the devices on a bus, by their ids, and collects their replies.

    `ServoBus` and the bring-up commands call it. A subclass is a protocol, with the classes of
    servo that speak it. Methods raise one of `PORT_ERRORS` when the port has gone, and never leave
    it busy.
    """

    title: ClassVar[str]  # for messages
    servo_classes: ClassVar[tuple[type[FoundServo], ...]]
    model_number: ClassVar[Register] = Register(0, 2)
    protocol: ClassVar[int | None] = None  # as `bus.protocol`
    has_bulk_read = False  # one group read may ask each servo for other registers
    # Bytes of a request and of a reply beyond their parameters, and of an address.
    request_overhead, reply_overhead, address_size = 6, 6, 1
    _ping_reply_size = 0  # bytes in the answer to a ping
    # The older servos' receive buffer holds a packet of 143 bytes, of which 8 are framing.
    _max_sync_data = 135

    def __init__(self, port: Port) -> None:
        self.port = port
        self.handler: Any = Protocol1PacketHandler()
        self.failures = 0  # replies that were lost or corrupt

    def __str__(self) -> str:
        return f"{self.port.port_name} at {self.port.baudrate} baud, {self.title}"

    def others(self) -> list["DataLink"]:
        """Return links in the other protocols that the same servos might speak."""
        return []

    def ping(self, device: int) -> bool:
        """Tell whether a device answers."""
        self._send(device, _PING, [])
        return device in self._collect({device: self._ping_reply_size})

    def read(self, device: int, register: Register) -> Reply | None:
        """Return a register's bytes, or None if no sound reply came."""
        self._send(device, _READ, self._encode(register.address, register.size))
        return self._collect({device: register.size}).get(device)

    def write(self, device: int, register: Register, value: int) -> bool:
        """Write, and tell whether the device confirmed it, which not all are set to do."""
        data = pack_values({device: value}, register.size)[1:]
        self._send(device, _WRITE, self._encode(register.address) + data)
        return device in self._collect({device: 0})

    def sync_write(self, register: Register, values: dict[int, int]) -> None:
        """Write one register of many devices, with values by id. No device answers."""
        address, size, _ = register
        packed, most = pack_values(values, size), self._max_sync_data // (size + 1) * (size + 1)
        for start in range(0, len(packed), most):
            part = packed[start : start + most]
            self._send(BROADCAST, _SYNC_WRITE, self._encode(address, size) + part)

    def group_read(self, wanted: dict[int, Register]) -> dict[int, Reply]:
        """Read many devices with one request, and return the replies that came, by id.

        The registers may differ only if `has_bulk_read`. A silent device silences those listed
        after it.
        """
        address, size, _ = next(iter(wanted.values()))
        self._send(BROADCAST, _SYNC_READ, [*self._encode(address, size), *wanted])
        return self._collect(dict.fromkeys(wanted, size))

    def fast_read(self, devices: list[int], register: Register) -> dict[int, Reply]:
        """Read a group in one shared reply, which is all or nothing, if the protocol has that."""
        return {}

    def _encode(self, *values: int) -> list[int]:
        """Return the bytes of addresses and lengths."""
        return list(values)

    def _frame(self, device: int, instruction: int, parameters: list[int]) -> list[int]:
        """Return an instruction packet, with zeros where the SDK puts header and checksum."""
        return [0, 0, device, len(parameters) + 2, instruction, *parameters, 0]

    def _send(self, device: int, instruction: int, parameters: list[int]) -> None:
        self.port.asking = instruction != _SYNC_WRITE
        try:
            self.handler.txPacket(self.port, self._frame(device, instruction, parameters))
        finally:
            self.port.is_using = False

    def _collect(self, sizes: dict[int, int]) -> dict[int, Reply]:
        """Read replies, with these sizes by id, until the last has come or the time is up."""
        self.port.setPacketTimeout(self.reply_overhead * len(sizes) + sum(sizes.values()))
        replies: dict[int, Reply] = {}
        last, corrupt = next(reversed(sizes)), 0
        while (
            last not in replies and len(replies) + corrupt < len(sizes) and not self.port.overdue()
        ):
            device, reply = self._receive()
            corrupt += reply is None
            # A reply of another size is a refusal, or a late answer to something else.
            if reply is not None and len(reply.data) == sizes.get(device):
                replies[device] = reply
            elif self.port.isPacketTimeout():
                break
        self.failures += len(sizes) - len(replies)
        return replies

    def _receive(self) -> tuple[int, Reply | None]:
        """Return the next packet's id and content, or None for the content if it is unsound."""
        packet, result = self.handler.rxPacket(self.port)
        # FF FF, id, length, error, data, checksum. The length counts what follows it.
        if result != COMM_SUCCESS or packet[3] < 2:
            return -1, None
        return packet[2], Reply(packet[4], packet[5 : packet[3] + 3])
