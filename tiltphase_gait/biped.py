"""The whole chain without ROS, for other simulators, other buses and tests."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.maths.inputs import floats, vec3
from tiltphase_gait.messages.servo_io import Readings
from tiltphase_gait.messages.status import Status
from tiltphase_gait.motion.calibration.result import Estimate
from tiltphase_gait.robot.loading import Robot, load_robot
from tiltphase_gait.supervisor.control_loop import ControlLoop
from tiltphase_gait.supervisor.faults import Fault
from tiltphase_gait.supervisor.supervisor import Supervisor


class Command(NamedTuple):
    """What the servos are to do for one period. Lists follow `Biped.joint_names`."""

    goals: list[float]  # rad
    p_gains: list[int]  # values of the servos' gain registers
    strength: float  # share of full torque; 0 is limp


def _granted(refusal: Fault | None) -> None:
    if refusal is not None:
        raise TiltphaseError(str(refusal))


class Biped:
    """Attitude filter, controller, gait, motions and supervisor, as the three nodes run them.

    `robot` is a shipped name or a robot folder, and `params` are parameter files, of which later
    ones win. Time passes only in `step`. Bad input and refused requests raise `TiltphaseError`
    with the reason, and change nothing.
    """

    def __init__(self, robot: Any, params: Iterable[Any] = ()) -> None:
        if isinstance(params, str | os.PathLike):
            params = [params]
        model = robot if isinstance(robot, Robot) else load_robot(robot, params)
        self._servos, self._names = model.servos, [joint.name for joint in model.body.joints]
        self._readings = readings = Readings(len(self._names))
        readings.connected = True
        supervisor = Supervisor(
            model.body, model.actuators, model.motions, model.settings, readings, False
        )
        self._loop = ControlLoop(supervisor, model.settings)
        self._stiffnesses: list[float] = []
        self._gains: list[int] = []

    @property
    def joint_names(self) -> list[str]:
        """The order of `positions`, and of the command's lists."""
        return list(self._names)

    @property
    def mode(self) -> str:
        """waiting, rising, standing, walking, relaxing, fallen, disconnected or playing."""
        return self._loop.supervisor.mode.name.lower()

    @property
    def faults(self) -> list[Fault]:
        """Those now in force. `str()` of each gives its cause and remedy."""
        monitor = self._loop.supervisor.monitor
        return monitor.errors() + monitor.warnings()

    @property
    def pose(self) -> tuple[float, float, float]:
        """Odometry: x and y in metres, and yaw in radians, from where the robot began."""
        return self._loop.supervisor.odometry.pose()

    @property
    def support(self) -> str:
        """Which feet bear weight, as the joints tell it: left, right, both or none."""
        return str(self._loop.supervisor.estimator.support.feet.value)

    @property
    def status(self) -> Status:
        """The running task, or else the latest: its `number`, `task`, `outcome` and `reason`."""
        return self._loop.supervisor.tasks.status

    @property
    def calibration(self) -> dict[str, float]:
        """New values by parameter name, from the last `calibrate` that succeeded; else empty.

        `Biped` applies no `joints.*.offset`: its caller does, as the bus driver would.
        """
        result = self._loop.supervisor.calibration.result
        return {} if result is None else dict(result.parameters)

    @property
    def calibration_estimates(self) -> list[Estimate]:
        """What that routine measured: each `name`, `value`, `uncertainty`, and if it was `used`."""
        result = self._loop.supervisor.calibration.result
        return [] if result is None else list(result.estimates)

    def step(self, gyro: Any, acceleration: Any, positions: Any) -> Command:
        """Run one period of `gait.nominal_dt`.

        `gyro` (rad/s) and `acceleration` (m/s², +z at rest) are in the IMU's frame, which is the
        trunk's unless `imu.mount_*` says otherwise. `positions` are the joints' angles in radians.
        """
        command = self._loop.step(gyro, acceleration, positions)
        if command.stiffnesses != self._stiffnesses:
            self._stiffnesses = command.stiffnesses[:]
            self._gains = [
                servo.gain(stiffness)
                for servo, stiffness in zip(self._servos, self._stiffnesses, strict=True)
            ]
        goals = command.goals if command.strength > 0.0 else self._readings.positions
        return Command(goals[:], self._gains[:], command.strength)

    def set_velocity(self, forward: float, left: float, turn: float) -> None:
        """Walk at m/s, m/s and rad/s, until `command.timeout` passes without another call."""
        velocity = vec3("the velocity", (forward, left, turn))
        self._loop.supervisor.walk_command.set_velocity(self._loop.time, velocity)

    def stand(self) -> None:
        """Switch torque on at the measured pose, and ease into the halt pose."""
        _granted(self._loop.requests.stand())

    def walk(self) -> None:
        """Keep stepping, even at zero velocity."""
        _granted(self._loop.requests.walk())

    def halt(self) -> None:
        """Come to rest, which also ends a motion or the walk to a goal."""
        _granted(self._loop.requests.halt())

    def relax(self) -> None:
        """Come to rest, and ease the torque off."""
        _granted(self._loop.requests.relax())

    def torque_off(self) -> None:
        """Go limp with the next step."""
        _granted(self._loop.requests.torque_off())

    def get_up(self) -> None:
        """From however the robot lies, to standing."""
        _granted(self._loop.requests.get_up())

    def calibrate(self) -> None:
        """Find the legs' zeros and the IMU's mounting, in a minute and a half on a free floor."""
        _granted(self._loop.requests.calibrate())

    def play(self, name: str) -> None:
        """Play one of the robot's motions. A walking robot stops first."""
        _granted(self._loop.requests.play(name))

    def set_joints(self, angles: Mapping[str, Any]) -> None:
        """Move the named joints to angles in radians, and hold them. Legs only at rest."""
        if not isinstance(angles, Mapping):
            raise TiltphaseError("set_joints takes a mapping from joint names to angles")
        row = floats("the angles", list(angles.values()), len(angles))
        _granted(self._loop.requests.follow([str(name) for name in angles], [0.0], [row]))

    def release_joints(self) -> None:
        """Hand all joints back to the gait."""
        _granted(self._loop.requests.release_joints())

    def go_to(self, x: float, y: float, yaw: float) -> None:
        """Walk to a pose in the frame of `pose`, and come to rest there."""
        _granted(self._loop.requests.go_to(vec3("the goal", (x, y, yaw))))

    def kick(self, x: float, y: float, direction: float) -> None:
        """Walk to the ball at x and y, and kick it along `direction`, all in the frame of `pose`.

        Calling it again during the task only updates the ball.
        """
        _granted(self._loop.requests.kick(vec3("the ball", (x, y, direction))))
