"""A few virtual servos with no robot round them, for testing one part of a driver at a time."""

from types import SimpleNamespace
from unittest import mock

from driving import SimulatedIo

from tiltphase_gait.drivers.bus.discovery import inspect
from tiltphase_gait.drivers.families import link_kind
from tiltphase_gait.drivers.port import Port
from tiltphase_gait.params import Settings
from tiltphase_gait.robot.servos import SERVO_MODELS, Servo
from tiltphase_gait.sim.live.virtual_bus.bus import VirtualBus
from tiltphase_gait.sim.live.virtual_bus.wire import RequestParser

X, MX, AX, STS = "XM430-W350", "MX-28", "AX-12A", "STS3215"
BYTE = 1e-5  # s, at 1 Mbaud


class Wire:
    """A port in simulated time. Each packet that is sent gets the next of `answers`, in hex."""

    def __init__(self, *answers):
        self.robot = SimpleNamespace(settings=Settings())
        self.time, self.unplugged, self.latency = 0.0, False, 0.001
        self.loses = lambda packet: False
        self.answers, self.sent = list(answers), []
        with self.plugged():
            self.port = Port("/dev/servos", 1000000)

    def plugged(self):
        return mock.patch(
            "tiltphase_gait.drivers.port.SerialIo", lambda path, baud: SimulatedIo(self, baud)
        )

    def wait(self, seconds):
        self.time += seconds

    def hear(self, data, now):
        self.sent.append(data.hex(" "))
        return [(now + self.latency, bytes.fromhex(self.answers.pop(0)))] if self.answers else []


class Rack(Wire):
    """Servos of these models, with ids from 1, at their centres and with no return delay."""

    def __init__(self, *models, board="none", protocol=None):
        super().__init__()
        protocol = protocol or (2 if models[0] == X else 1)
        self.robot.settings = Settings({"bus.protocol": protocol, "bus.board": board})
        self.robot.servos = [
            Servo(f"joint{k}", k, SERVO_MODELS[name], protocol=protocol)
            for k, name in enumerate(models, 1)
        ]
        self.bus, self.link = VirtualBus(self.robot), link_kind(self.robot)(self.port)
        self.servos, self._requests, self._free_at = self.bus.servos, [], 0.0
        for servo in self.servos:
            servo.sense(0.0, 0.0, 0.0)
            if servo.return_delay:
                servo.put(9 if servo.RAM == 64 else 5, 0)

    def hear(self, data, now):
        (request,) = RequestParser().feed(data)
        self._requests.append(request)
        reply, delay = self.bus.answer(request, now)
        self._free_at = max(self._free_at, now) + (len(data) + len(reply)) * BYTE + delay
        return [(self._free_at + self.latency, reply)] if reply else []

    def found(self):
        """Return the driver's view of the servos."""
        servos = [inspect(self.link, servo) for servo in self.robot.servos]
        self.traffic()
        return servos

    def traffic(self):
        """Return the requests since the last call. A sync write is (address, size, {id: value})."""
        requests, self._requests = self._requests, []
        return [_decoded(request) for request in requests]


def _decoded(request):
    width, data = request.protocol, request.parameters

    def number(start, size=width):
        return int.from_bytes(data[start : start + size], "little")

    address, size = number(0), number(width)
    if request.instruction == 0x83:
        starts = range(2 * width, len(data), size + 1)
        return address, size, {data[at]: number(at + 1, size) for at in starts}
    return {
        0x01: ("ping", request.device),
        0x02: ("read", request.device, address),
        0x03: ("write", request.device, address, number(width, 4)),
        0x82: ("sync read", *data[2 * width :]),
        0x8A: ("fast read", *data[2 * width :]),
        0x92: ("bulk read", *zip(data[2::3], data[3::3], strict=False)),
    }[request.instruction]


def found_with(model, *registers, protocol=None):
    """Return the driver's view of one servo that holds these (address, value, size)."""
    rack = Rack(model, protocol=protocol)
    for register in registers:
        rack.servos[0].put(*register)
    return rack.found()[0]


def addresses(settings):
    return [(register.address, register.size, value) for register, value in settings]
