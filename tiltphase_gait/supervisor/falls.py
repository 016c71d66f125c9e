"""Foresees a fall, and decides what follows one: bracing, going limp, or getting up."""

import math
from typing import Final, final

from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.rotations import GRAVITY, ZERO, Vec3, lerp, norm2
from tiltphase_gait.motion.brace import Brace, is_falling
from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.auto_get_up import AutoGetUp
from tiltphase_gait.supervisor.fault_monitor import FaultMonitor
from tiltphase_gait.supervisor.faults import Fault, FaultKind
from tiltphase_gait.supervisor.modes import Event

# A fall is certain once the tilt is beyond the first share of `safety.fall_angle`, and the capture
# point of a pendulum as long as the leg is beyond the second. In the twin, none came back from it.
_LEAST_TILT: Final = 0.55
_POINT_OF_NO_RETURN: Final = 1.35
_SMOOTHING_TIME: Final = 0.025  # s, of the rate, which each touchdown jolts


@final
class Falls:
    """The supervisor calls `foreseen` in each cycle, and the rest at a fall."""

    def __init__(self, body: Body, monitor: FaultMonitor) -> None:
        self._body = body
        self._monitor, self._observation = monitor, monitor.imu.observation
        self._pendulum_time = math.sqrt(body.leg_scale / GRAVITY)
        self._rate: Vec3 = ZERO
        self.auto_get_up = AutoGetUp()

    def configure(self, settings: Settings) -> None:
        """Take new parameters."""
        self.auto_get_up.configure(settings)
        self._braces, self._fall_angle = settings.safety.brace, settings.safety.fall_angle
        self._poses = settings.brace

    def foreseen(self, dt: float) -> bool:
        """Count a cycle of `dt` s. Tell whether to brace already, short of the fall angle."""
        tilt, size = self._observation.tilt, norm2(self._observation.tilt)
        rate = self._rate = lerp(self._rate, self._observation.rate, dt / (dt + _SMOOTHING_TIME))
        if size < _LEAST_TILT * self._fall_angle:
            return False
        ahead = size + self._pendulum_time * (tilt[0] * rate[0] + tilt[1] * rate[1]) / size
        certain = ahead > _POINT_OF_NO_RETURN * self._fall_angle
        return certain and self._monitor.imu.proven and self.should_brace()

    def should_brace(self) -> bool:
        """Bracing is quick, so it needs a robot that is sound, and really on its way down."""
        sound = self._monitor.blocking_fault() is None
        return self._braces and sound and is_falling(self._observation)

    def brace(self, halt: list[float]) -> Brace:
        """Return the behaviour that suits this fall. `halt` is the halt pose, in rad."""
        return Brace(self._body, self._observation, halt, self._poses)

    def outcome(self, may_retry: bool) -> Event:
        """Count a fall, and return RETRY if the robot is to get up by itself, or else FALL."""
        gets_up = self.auto_get_up.enabled and may_retry
        if gets_up and self.auto_get_up.gives_up():
            self._monitor.gave_up, gets_up = Fault(FaultKind.GAVE_UP, detail="staying up"), False
        self.auto_get_up.upright_time = 0.0
        return Event.RETRY if gets_up else Event.FALL
