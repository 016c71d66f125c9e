"""All that the joints' positions tell, together with the IMU."""

from typing import final

from tiltphase_gait.estimation.odometry import Odometry
from tiltphase_gait.estimation.uneven_legs import UnevenLegs
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.params import Settings


@final
class Estimator:
    """The supervisor's one source of what the body meets. It needs no sensor but the encoders."""

    def __init__(self, body: Body) -> None:
        self.odometry = Odometry(body)
        self.uneven_legs = UnevenLegs(body)

    def configure(self, settings: Settings) -> None:
        """Take new parameters."""
        self.odometry.configure(settings)
        self.uneven_legs.configure(settings)
