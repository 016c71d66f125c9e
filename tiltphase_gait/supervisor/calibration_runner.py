"""Runs the calibration routine for the supervisor, and keeps its result."""

from typing import final

from tiltphase_gait.estimation.estimator import Estimator
from tiltphase_gait.gait.walker import Walker
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.messages.servo_io import Readings, ServoCommand
from tiltphase_gait.motion.calibration.result import Calibration
from tiltphase_gait.motion.calibration.routine import Routine
from tiltphase_gait.motion.calibration.trial_zeros import TrialZeros
from tiltphase_gait.motion.pilot import Pilot
from tiltphase_gait.motion.posture import Observation
from tiltphase_gait.params import Settings


@final
class CalibrationRunner:
    """While it is `active`, the supervisor calls `enter` and `leave` round each cycle."""

    def __init__(
        self,
        body: Body,
        walker: Walker,
        estimator: Estimator,
        observation: Observation,
        readings: Readings,
        command: ServoCommand,
    ) -> None:
        self._body, self._walker = body, walker
        self._estimator, self._observation = estimator, observation
        self._zeros = TrialZeros(readings, command)
        self._routine: Routine | None = None
        self.active = False
        self.result: Calibration | None = None  # of the last routine that succeeded

    def configure(self, settings: Settings) -> None:
        """Take new parameters. Results are relative to those with which a routine began."""
        self._settings = settings

    def begin(self) -> Routine:
        """Return a new routine, to be made the walk's pilot."""
        self._zeros.keep()
        self.active = True
        self._routine = Routine(
            self._body,
            self._settings,
            self._walker,
            self._estimator,
            self._observation,
            self._zeros,
        )
        return self._routine

    def enter(self, dt: float, pilot: Pilot | None, engaged: bool) -> None:
        """Begin a cycle of `dt` s, in which this pilot has the walk."""
        if pilot is not self._routine:
            self._routine = None
            self._zeros.withdraw()
        self._zeros.enter(dt, engaged)

    def leave(self) -> None:
        """End the cycle."""
        self._zeros.leave()
        routine = self._routine
        if routine is not None and routine.result is not None:
            self.result = routine.result
        self.active = routine is not None or self._zeros.in_force()
