"""The twin and the core in one process, as fast as they go and repeatable from a seed."""

import math
from collections import deque
from collections.abc import Sequence

from tiltphase_gait.attitude.complementary import imu_to_trunk
from tiltphase_gait.biped import Biped, Command
from tiltphase_gait.errors import RobotError, TiltphaseError
from tiltphase_gait.maths.rotations import ZERO, Quat, Vec3, conjugate, rotate
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.delay import Delay
from tiltphase_gait.sim.scene import TIMESTEP
from tiltphase_gait.sim.twin import Twin
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.supervisor.modes import Mode

# Like a real robot, the twin rests between power-on and standing up, and its IMU filter settles.
_RESTING_TIME = 3.5  # s
_LONGEST_START = 10.0  # s from the request until the first step
_SLUMPING_TIME = 1.5  # s for a limp robot to sink to the floor

# Parameters that switch off our additions to the paper's controller and gait, but for the start.
_ADDITIONS_OFF = {
    "step.enabled": False,
    "step.tripendulum": False,
    "step.size_gain": 0.0,
    "placement.level_foot": 0.0,
    "pace.enabled": False,
    "heading.enabled": False,
    "speed.enabled": False,
    "swing_plane.lookahead": 0.0,
    "timing.lookahead": 0.0,
    "timing.sagittal_gain": 0.0,
    "reflex.enabled": False,
    "standing.enabled": False,
    "ground.give": 0.0,
    "ground.stub_lift": 0.0,
    "governor.enabled": False,
    "stance.uneven_legs": False,
    "stance.acceleration_shift": 0.0,
    "expected.fades_in": False,
}
# The parameter that enables each of the paper's nine corrective actions.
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
# The choices of `--feedback`, as arguments for `Robot.tuned`.
FEEDBACK: dict[str, dict[str, float]] = {
    "off": {**_ADDITIONS_OFF, **dict.fromkeys(ACTION_SWITCHES.values(), False)},
    "paper": _ADDITIONS_OFF,
    "full": {},
}


class Lockstep:
    """A `Biped` that stands in the twin: the control loop of every trial, search and test.

    The `Biped`'s inner parts are at hand for measuring. `seed` draws the sensors' errors. With
    `stand` false it starts limp and waiting, where it has slumped from the trunk's `orientation`
    and the joints' `angles` (rad). Those default to the halt pose.
    """

    def __init__(
        self,
        robot: Robot,
        seed: int = 0,
        variation: Variation | None = None,
        *,
        stand: bool = True,
        orientation: Quat | None = None,
        angles: Sequence[float] | None = None,
    ) -> None:
        self.robot = robot
        self.dt = robot.settings.gait.nominal_dt
        self._substeps = math.ceil(self.dt / TIMESTEP - 1e-9)
        self.twin = Twin(robot, variation, self.dt / self._substeps)
        self._delay = Delay(self.twin.variation, seed)
        self._trunk_to_imu = conjugate(imu_to_trunk(robot.settings))
        self.biped = Biped(robot)
        self.loop = chain = self.biped._loop
        self.attitude, self.controller = chain.attitude, chain.controller
        self.supervisor, self.walker = chain.supervisor, chain.supervisor.walker
        self.velocity: Vec3 = ZERO  # m/s forward, m/s left and rad/s, sent in every cycle
        self._steps = 0  # of the physics, so far
        # Commands that wait out the delay, each with the step at which it acts.
        self._in_flight: deque[tuple[int, Command]] = deque()
        self._gains: tuple[list[int], float] = ([], 0.0)
        pose = self.walker.halt_pose if angles is None else angles
        self.twin.reset(pose, robot.settings.gait.nominal_pitch, seed, orientation)
        if not stand:
            self.twin.advance(round(_SLUMPING_TIME / self.twin.timestep))
            self.twin.come_to_rest()
        encoders = self.twin.servos.encoders()
        for _ in range(round(_RESTING_TIME / self.dt)):
            self._step(encoders)
        try:
            if stand:
                self.biped.stand()
        except TiltphaseError as refusal:
            raise RobotError(f"the robot cannot stand in the twin: {refusal}") from None

    @property
    def time(self) -> float:
        """Seconds on the controller's clock, which includes the rest before standing up."""
        return self.loop.time

    @property
    def mode(self) -> Mode:
        """The supervisor's mode."""
        return self.supervisor.mode

    @property
    def fallen(self) -> bool:
        """Whether more than the feet has touched the floor, or the supervisor reports a fall."""
        return self.twin.touched_floor or self.mode == Mode.FALLEN

    def _step(self, encoders: list[float]) -> Command:
        (gyro, acceleration), mounted = self.twin.imu(), self._trunk_to_imu
        gyro, acceleration = rotate(mounted, gyro), rotate(mounted, acceleration)
        return self.biped.step(gyro, acceleration, encoders)

    def _apply(self, command: Command) -> None:
        if (command.p_gains, command.strength) != self._gains:
            self._gains = (command.p_gains, command.strength)
            self.twin.servos.set_gains(command.p_gains, [command.strength] * len(command.goals))
        self.twin.servos.set_goals(command.goals)

    def cycle(self) -> None:
        """Sense, compute, and run the physics for one period."""
        self.biped.set_velocity(*self.velocity)
        twin = self.twin
        # The robot is let go only when its first goals act.
        delay = self._delay.draw() if self._steps else 0.0
        command = self._step(twin.servos.encoders())
        if delay is not None:
            self._in_flight.append((self._steps + round(delay / twin.timestep), command))
        end = self._steps + self._substeps
        while self._steps < end:
            while self._in_flight and self._in_flight[0][0] <= self._steps:
                self._apply(self._in_flight.popleft()[1])
            until = min(end, self._in_flight[0][0]) if self._in_flight else end
            twin.advance(until - self._steps)
            self._steps = until

    def march(self, seconds: float) -> bool:
        """Finish rising, and then walk in place for a while.

        Returns false after a fall, or if the robot will not start.
        """
        if self.loop.requests.walk() is not None:
            return False
        deadline = self.time + _LONGEST_START
        while self.mode != Mode.WALKING and not self.fallen:
            if self.time > deadline:
                return False
            self.cycle()
        return self.run(seconds)

    def run(self, seconds: float) -> bool:
        """Run for a while. Returns false as soon as the robot has fallen."""
        for _ in range(round(seconds / self.dt)):
            self.cycle()
            if self.fallen:
                return False
        return True
