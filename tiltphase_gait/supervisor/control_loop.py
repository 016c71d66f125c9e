"""Filter, controller and supervisor, joined directly instead of by topics."""

from typing import Any, final

from tiltphase_gait.attitude.complementary import AttitudeFilter
from tiltphase_gait.control.controller import TiltPhaseController
from tiltphase_gait.maths.inputs import floats, vec3
from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.requests import Requests
from tiltphase_gait.supervisor.servo_io import ServoCommand
from tiltphase_gait.supervisor.supervisor import Supervisor


@final
class ControlLoop:
    """Time is counted in cycles, so a run repeats exactly."""

    def __init__(self, supervisor: Supervisor, settings: Settings) -> None:
        self.attitude = AttitudeFilter(settings)
        self.controller = TiltPhaseController(settings)
        self.supervisor = supervisor
        self.requests = Requests(supervisor)
        self.dt = settings.gait.nominal_dt
        self.time = 0.0
        self._cycles = self._revision = 0

    def configure(self, settings: Settings) -> None:
        self._revision += 1
        self.attitude.configure(settings)
        self.controller.configure(settings, self._revision)
        self.supervisor.configure(settings)

    def sense(self, gyro: Vec3, acceleration: Vec3) -> None:
        """Take this cycle's IMU sample, in the sensor's frame."""
        attitude = self.attitude
        if attitude.advance(self.dt, gyro, acceleration):
            self.supervisor.monitor.imu.observe(
                attitude.trunk_to_world, attitude.rate_in_trunk, attitude.acceleration_in_trunk
            )

    def step(self, gyro: Any, acceleration: Any, positions: Any) -> ServoCommand:
        """Run a cycle on a caller's readings. Bad ones raise `TiltphaseError` and do no harm."""
        readings = self.supervisor.readings
        rate, force = vec3("gyro", gyro), vec3("acceleration", acceleration)
        angles = floats("positions", positions, len(readings.positions))
        readings.positions[:] = angles
        if readings.missed[0]:
            readings.missed[:] = [0] * len(angles)
        self.sense(rate, force)
        return self.cycle()

    def cycle(self, with_controller: bool = True) -> ServoCommand:
        supervisor = self.supervisor
        self._cycles += 1
        self.time = self._cycles * self.dt
        state = supervisor.begin(self.time)
        actions = self.controller.follow(self.time, state, supervisor.monitor.imu.observation.tilt)
        return supervisor.finish(actions if with_controller else None)
