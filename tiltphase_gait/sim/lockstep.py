"""The twin and the core in one process, as fast as they go and repeatable from a seed."""

from collections import deque

from tiltphase_gait.attitude.complementary import AttitudeFilter, imu_to_trunk
from tiltphase_gait.control.controller import TiltPhaseController
from tiltphase_gait.errors import RobotError
from tiltphase_gait.hardware.exchange import Readings
from tiltphase_gait.hardware.loop import GaitLoop
from tiltphase_gait.hardware.safety import Mode
from tiltphase_gait.maths.rotations import ZERO, Vec3, conjugate, rotate
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.scene import TIMESTEP
from tiltphase_gait.sim.twin import Twin, Variation

# Like a real robot, the twin rests between power-on and standing up, and its IMU filter settles.
_RESTING_TIME = 3.5

_ADDITIONS_OFF = {
    "step.enabled": False,
    "step.tripendulum": False,
    "placement.level_foot": 0.0,
    "pace.enabled": False,
    "heading.enabled": False,
    "reflex.enabled": False,
}
ACTION_SWITCHES = {
    "arm tilt": "pd.arm.enabled",
    "support foot tilt": "pd.foot.enabled",
    "continuous foot tilt": "integral.foot.enabled",
    "hip shift": "integral.hip.enabled",
    "maximum hip height": "hip_height.enabled",
    "lean": "lean.enabled",
    "swing out": "swing_out.enabled",
    "swing ground plane": "swing_plane.enabled",
    "gait frequency": "timing.enabled",
}
FEEDBACK: dict[str, dict[str, float]] = {
    "off": {**_ADDITIONS_OFF, **dict.fromkeys(ACTION_SWITCHES.values(), False)},
    "paper": _ADDITIONS_OFF,
    "full": {},
}


class Lockstep:
    """A robot that stands in the twin, and runs the same core and safety logic as the nodes."""

    def __init__(self, robot: Robot, seed: int = 0, variation: Variation | None = None) -> None:
        self.robot = robot
        self.twin = Twin(robot, variation)
        self.dt = robot.settings.real("gait.nominal_dt")
        self._trunk_to_imu = conjugate(imu_to_trunk(robot.settings))
        self._switch_on(seed)

    def _switch_on(self, seed: int) -> None:
        """Place the robot in its halt pose, and have it stand."""
        robot, twin = self.robot, self.twin
        count = len(robot.servos)
        readings = Readings(count)
        readings.connected, readings.missed = True, [0] * count
        readings.voltage = robot.servos[0].model.volts
        self.attitude = AttitudeFilter(robot.settings)
        self.controller = TiltPhaseController(robot.settings)
        self.loop = GaitLoop(robot.body, [s.model for s in robot.servos], robot.settings, readings)
        self.velocity: Vec3 = ZERO
        self._steps = self._cycles = 0
        self._in_flight: deque[tuple[int, list[float]]] = deque()
        self._gains: tuple[list[int], float] = ([], 0.0)
        twin.reset(self.loop.walker.halt, robot.settings.real("gait.nominal_pitch"), seed)
        readings.positions = twin.encoders()
        for _ in range(round(_RESTING_TIME / self.dt)):
            self._sense()
            self._cycles += 1
        self._compute()
        refusal = self.loop.stand()
        if refusal:
            raise RobotError(f"the robot cannot stand in the twin: {refusal}")

    @property
    def time(self) -> float:
        return self._cycles * self.dt

    @property
    def fallen(self) -> bool:
        return self.twin.touched_floor or self.loop.mode == Mode.FALLEN

    def _sense(self) -> None:
        attitude = self.attitude
        gyro, acceleration = self.twin.imu()
        mounted = self._trunk_to_imu
        attitude.update(self.dt, rotate(mounted, gyro), rotate(mounted, acceleration))
        self.loop.health.observe(
            attitude.trunk_to_world,
            attitude.rate_in_trunk,
            attitude.acceleration_in_trunk,
        )

    def _compute(self) -> None:
        now = self.time
        self.loop.set_velocity(now, self.velocity)
        state = self.loop.begin(now)
        self.loop.finish(self.controller.follow(now, state, self.attitude.tilt()))

    def cycle(self) -> None:
        """Sense, compute, and run the physics for one period."""
        twin, command = self.twin, self.loop.command
        self._sense()
        self._compute()
        self._cycles += 1
        if (command.p_gains, command.strength) != self._gains:
            self._gains = (command.p_gains[:], command.strength)
            twin.set_gains(command.p_gains, [command.strength] * len(command.goals))
        # The robot is let go only when its first goals act.
        delay = round(twin.variation.delay / TIMESTEP) if self._steps else 0
        self._in_flight.append((self._steps + delay, command.goals[:]))
        end = self._steps + round(self.dt / TIMESTEP)
        while self._steps < end:
            while self._in_flight and self._in_flight[0][0] <= self._steps:
                twin.set_goals(self._in_flight.popleft()[1])
            until = min(end, self._in_flight[0][0]) if self._in_flight else end
            twin.advance(until - self._steps)
            self._steps = until

    def march(self, seconds: float) -> bool:
        """Finish rising, and then walk in place for a while."""
        refusal = self.loop.walk()
        if refusal:
            raise RobotError(f"the robot cannot walk in the twin: {refusal}")
        while self.loop.mode != Mode.WALKING and not self.fallen:
            self.cycle()
        return self.run(seconds)

    def run(self, seconds: float) -> bool:
        """Run for a while. Returns false as soon as the robot has fallen."""
        for _ in range(round(seconds / self.dt)):
            self.cycle()
            if self.fallen:
                return False
        return True
