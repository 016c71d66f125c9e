"""Filter, controller and supervisor, joined directly instead of by topics."""

from typing import Any, final

from tiltphase_gait.attitude.complementary import AttitudeFilter
from tiltphase_gait.control.controller import TiltPhaseController
from tiltphase_gait.maths.inputs import floats, vec3
from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.messages.servo_io import ServoCommand
from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.faults import Fault, FaultKind
from tiltphase_gait.supervisor.requests import Requests
from tiltphase_gait.supervisor.supervisor import Supervisor


@final
class ControlLoop:
    """One period of what the three nodes do, as `Biped` and the tests run it.

    Time is counted in cycles, so a run repeats exactly.
    """

    def __init__(self, supervisor: Supervisor, settings: Settings) -> None:
        self.attitude = AttitudeFilter(settings)
        self.controller = TiltPhaseController(settings)
        self.supervisor = supervisor
        self.requests = Requests(supervisor)
        self.dt = settings.gait.nominal_dt
        self.time = 0.0
        self._cycles = self._revision = 0

    def configure(self, settings: Settings) -> None:
        """Take new parameters while running."""
        self._revision += 1
        self.attitude.configure(settings)
        self.controller.configure(settings, self._revision)
        self.supervisor.configure(settings)

    def sense(self, gyro: Vec3, acceleration: Vec3) -> None:
        """Take this cycle's IMU sample: rad/s and m/s², in the sensor's frame."""
        attitude, monitor = self.attitude, self.supervisor.monitor
        spikes = attitude.dropped_spikes()
        if attitude.advance(self.dt, gyro, acceleration):
            monitor.imu.observe(
                attitude.trunk_to_world, attitude.rate_in_trunk, attitude.acceleration_in_trunk
            )
        if attitude.dropped_spikes() > spikes:
            monitor.warn_briefly(Fault(FaultKind.IMU_SPIKES, value=attitude.dropped_spikes()))

    def step(self, gyro: Any, acceleration: Any, positions: Any) -> ServoCommand:
        """`sense` and `cycle`, on a caller's readings with the joint angles in rad.

        Bad ones raise `TiltphaseError` and do no harm.
        """
        readings = self.supervisor.readings
        rate, force = vec3("gyro", gyro), vec3("acceleration", acceleration)
        angles = floats("positions", positions, len(readings.positions))
        readings.positions[:] = angles
        if readings.missed[0]:  # on the first call, every joint is still unread
            readings.missed[:] = [0] * len(angles)
        self.sense(rate, force)
        return self.cycle()

    def cycle(self, with_controller: bool = True) -> ServoCommand:
        """Run one period. Without the controller, its answer is lost, as a message may be."""
        supervisor = self.supervisor
        self._cycles += 1
        self.time = self._cycles * self.dt
        state = supervisor.begin(self.time)
        tilt, acceleration = supervisor.observation.tilt, self.attitude.acceleration_in_trunk
        actions = self.controller.follow(self.time, state, tilt, acceleration)
        return supervisor.finish(actions if with_controller else None)
