"""The twin behind a virtual bus, with no clock and no port: each call is told the time."""

import math
from collections import deque
from dataclasses import replace

from tiltphase_gait.attitude.complementary import imu_to_trunk
from tiltphase_gait.drivers.families import link_kind
from tiltphase_gait.errors import RobotError, TiltphaseError
from tiltphase_gait.maths.rotations import Vec3, conjugate, rotate
from tiltphase_gait.params import Value
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.wiring import wired_servos
from tiltphase_gait.sim.delay import Delay
from tiltphase_gait.sim.live.virtual_bus import bus as virtual_bus
from tiltphase_gait.sim.live.virtual_bus.hand import Hand
from tiltphase_gait.sim.live.virtual_bus.wire import BROADCAST, Request, RequestParser
from tiltphase_gait.sim.twin import Twin
from tiltphase_gait.sim.variation import Variation

USB_LATENCY = 0.001  # s, of an adapter whose latency timer is at its shortest
# The robot starts in a crouch with its feet close, so that rising to the halt pose is tried too.
_CROUCH, _LOWEST_HIP, _NARROW_STANCE = 0.8, 0.6, 0.05  # a share of `stance.hip_height`; parameters
_BITS_PER_BYTE = 10  # with the start and the stop bit
# A real bus never freezes. If its caller does, for longer than this, its world pauses with it.
_LONGEST_CATCH_UP = 0.03  # s
_LONGEST_BRACE = 1.2  # s
_SILENCE = 0.02  # s without a byte, after which the devices take the line for silent


def virtual_overrides(robot: Robot) -> dict[str, Value]:
    """Return the parameters with which the real driver can run a robot's twin.

    Its horns are where the parameters say. A servo that no driver serves on this bus is given an
    MX's registers, and keeps its data sheet.
    """
    values: dict[str, Value] = {}
    if robot.settings.bus.needs_calibration:
        values["bus.needs_calibration"] = False
    try:
        link_kind(robot)
    except RobotError:
        undriven = [servo for servo in robot.servos if servo.model.family in ("", "sts")]
        if not undriven:
            raise
        values["bus.protocol"] = 1
        for servo in undriven:
            model = servo.model
            torque, rpm, _ = model.sheet.row(model.volts)
            # Finer ticks than an MX's would not span a turn.
            tick = max(model.sheet.degrees, 360 / 4096)
            values[f"joints.{servo.joint}.servo"] = (
                f"{model.name}, {model.volts:g} V, {torque:.6f} Nm, {rpm:.6f} rpm, {tick:.9f} deg, "
                "like MX-12W"
            )
    return values


class WiredTwin:
    """Joins a `VirtualBus` to a `Twin`, for `VirtualRobot` and the drivers' tests. Times are in s.

    The robot is held in a crouch until a servo first has torque, and `handle` moves it meanwhile.
    Replies take their time on the wire, the servos' return delays, and `reply_delay`.
    """

    def __init__(
        self, robot: Robot, variation: Variation | None = None, seed: int = 0, now: float = 0.0
    ) -> None:
        if values := virtual_overrides(robot):
            robot = robot.tuned(values)
            if "bus.protocol" in values:
                robot = replace(robot, servos=wired_servos(robot.body, robot.settings))
        self.robot, self._seed = robot, seed
        self.twin = Twin(robot, variation)
        self.bus = virtual_bus.VirtualBus(robot, seed)
        self._delay = Delay(self.twin.variation, seed)
        self.reply_delay = USB_LATENCY
        self.gyro_error: Vec3 = (0.0, 0.0, 0.0)  # rad/s in the trunk frame, for tests to inject
        self.trunk_to_imu = conjugate(imu_to_trunk(robot.settings))
        # For each goal write: when its IMU sample was read, and when the goals came.
        self.cycles: deque[tuple[float, float]] = deque(maxlen=100_000)
        self.last_request = self._sample_time = self._clock = self._line_free = self._applied = now
        self._in_flight: deque[tuple[float, list[float]]] = deque()  # goals, and when they act
        self._outputs: list[tuple[int, float]] = []  # each servo's gain and share of torque
        self._parser = RequestParser()
        self._reset_again_by: float | None = None
        self.hand = Hand(self.twin, self._set_down)
        self.reset()

    def reset(self) -> None:
        """Set the robot on its feet: in its goals if it has torque, or else held in a crouch."""
        settings = self.robot.settings
        height = max(_CROUCH * settings.stance.hip_height, _LOWEST_HIP)
        crouch = self.robot.tuned({"stance.hip_height": height, "stance.width": _NARROW_STANCE})
        pose = crouch.halt_pose()
        for k, servo in enumerate(self.bus.servos):
            if self.bus.powered() and servo.output()[1] > 0.0:
                pose[k] = servo.goal
        # A robot that still braces would throw itself over again, so it is held until it is limp.
        bracing = self._toppled() and self._has_torque()
        self._reset_again_by = self._clock + _LONGEST_BRACE if bracing else None
        self._set_down(pose)
        self.hand.let_go()
        self.held, self._outputs = True, []
        self._apply_outputs(self._clock)

    def _set_down(self, pose: list[float]) -> None:
        self.twin.reset(pose, self.robot.settings.gait.nominal_pitch, self._seed)

    def handle(self, command: str) -> None:
        """Begin one of `hand.COMMANDS` on the limp robot, which is picked up first if it lies."""
        if self._has_torque():
            raise TiltphaseError("torque is on; call gait/relax first")
        words = command.split()
        if words == ["crouch"] or not self.held:
            self.reset()
        if words and words != ["crouch"]:
            self.hand.obey(words)

    def _has_torque(self) -> bool:
        return any(share for _, share in self._outputs)

    def _toppled(self) -> bool:
        return math.hypot(*self.twin.tilt) > 0.5 * self.robot.settings.safety.fall_angle

    def sample(self, now: float) -> tuple[Vec3, Vec3]:
        """Return the gyro's rad/s and the accelerometer's m/s² in the IMU's frame."""
        self._sample_time = now
        gyro, acceleration = self.twin.imu()
        x, y, z = (a + b + c for a, b, c in zip(gyro, self.gyro_error, self.hand.rate, strict=True))
        return rotate(self.trunk_to_imu, (x, y, z)), rotate(self.trunk_to_imu, acceleration)

    def hear(self, data: bytes, now: float) -> list[tuple[float, bytes]]:
        """Take what the computer has sent, if anything. Returns the replies and when they come."""
        if not data and now - self.last_request > _SILENCE:
            self._parser = RequestParser()  # the devices give up on an unfinished packet
            for servo in self.bus.servos:
                servo.notice_silence(now - self.last_request)
            self._apply_outputs(now)
        self._advance(now)
        if data:
            self.last_request = now
        replies = [self._answer(request, now) for request in self._parser.feed(data)]
        return [(arrival, reply) for arrival, reply in replies if reply]

    def _answer(self, request: Request, now: float) -> tuple[float, bytes]:
        bus, reading = self.bus, request.instruction in virtual_bus.READS
        if reading:
            self._refresh(request, now)
        reply, delay = bus.answer(request, now)
        # An injected fault may change a servo's output without any write.
        if not reading or now - self._applied > _SILENCE:
            self._apply_outputs(now)
        to_all = request.instruction == virtual_bus.SYNC_WRITE
        if to_all and request.parameters[:1] == bytes([bus.servos[0].GOAL]):
            self.cycles.append((self._sample_time, now))
        wire_time = (request.size + len(reply)) * _BITS_PER_BYTE / self.robot.settings.bus.baud
        self._line_free = max(self._line_free, now) + wire_time + delay
        return self._line_free + self.reply_delay, reply

    def _refresh(self, request: Request, now: float) -> None:
        """Put the twin's state into the registers of the devices that a read asks."""
        board, twin, servos = self.bus.board, self.twin, self.bus.servos
        if board and (request.device == board.id or request.instruction == virtual_bus.BULK_READ):
            # Reading the board marks a sample only if the controller's IMU is on it.
            marked = self._sample_time
            board.sense(*self.sample(now))
            elsewhere = self.robot.settings.imu.source != "topic"
            if elsewhere or board.id not in (request.device, *request.parameters[:3]):
                self._sample_time = marked
        if not board or request.device != board.id:
            torques = (twin.servos.torques() * (twin.data.actuator_force != 0.0)).tolist()
            states = zip(
                servos, twin.servos.encoders(), twin.velocities.tolist(), torques, strict=True
            )
            for servo, angle, velocity, torque in states:
                if request.device in (servo.id, BROADCAST):
                    servo.sense(angle, velocity, torque)

    def _apply_outputs(self, now: float) -> None:
        """Pass the servos' gains to the twin now, and queue their goals."""
        self._applied, powered = now, self.bus.powered()
        outputs = [servo.output() if powered else (0, 0.0) for servo in self.bus.servos]
        goals = [servo.goal for servo in self.bus.servos]
        if outputs != self._outputs:
            if self.hand.busy and any(share for _, share in outputs):
                self._set_down(self.twin.angles.tolist())
                self.hand.let_go()
            if not self._has_torque():
                self._in_flight.clear()
                self.twin.servos.set_goals(goals)
            self._outputs = outputs
            self.twin.servos.set_gains(
                [gain for gain, _ in outputs], [share for _, share in outputs]
            )
            self.held = self.held and not self._has_torque()
        # However quick the computer, goals act no sooner than the benchmarks allow.
        if not self._in_flight or goals != self._in_flight[-1][1]:
            delay = self._delay.draw()
            if delay is not None:
                self._in_flight.append((max(now, self._sample_time + delay), goals))

    def _advance(self, now: float) -> None:
        """Run the physics up to `now`, applying each goal when it is due."""
        step = self.twin.timestep
        self._clock = max(self._clock, now - _LONGEST_CATCH_UP)
        while self._clock + step <= now:
            while self._in_flight and self._in_flight[0][0] <= self._clock + 0.5 * step:
                self.twin.servos.set_goals(self._in_flight.popleft()[1])
            until = min(now, self._in_flight[0][0]) if self._in_flight else now
            steps = max(int((until - self._clock) / step), 1)
            self._clock += steps * step
            if not self.held and self._reset_again_by is None:
                self.twin.advance(steps)
            self.hand.update(steps * step)
        if self._reset_again_by is not None and (
            self._clock > self._reset_again_by or not self._has_torque()
        ):
            self.reset()
