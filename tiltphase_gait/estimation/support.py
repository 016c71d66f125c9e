"""Which foot bears weight, and whether the robot has been lifted."""

from enum import Enum
from typing import Final, final

from tiltphase_gait.estimation.leg_load import LegLoad
from tiltphase_gait.estimation.odometry import Odometry
from tiltphase_gait.estimation.tracking import Tracking
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.shaping import clamp

# All were chosen in the twin. Loads are shares of the robot's weight, and times are in seconds.
# The legs' summed load is smoothed over these two times, which hide the steps.
_ROUGH_TIME: Final = 0.17
_SMOOTH_TIME: Final = 0.08
# No leg weighs more than this. One that seems to is swinging faster than its servos can.
_LEAST_LOAD: Final = -0.5
# It is judged against what it was at rest, which is learnt quickly upward and slowly downward,
# while the knees move at less than these rad/s. Below the last, the servos hardly yield.
_RISING_TIME: Final = 0.1
_FALLING_TIME: Final = 20.0
_SLOW_KNEES: Final = 0.1
_LEAST_REFERENCE: Final = 0.25
# The robot is in the air below the first share of that, and down above the second.
_LIGHT_SHARE: Final = 0.3
_DOWN_SHARE: Final = 0.45
# Hanging legs pull by at least this. On a robot which has never stood, that shows while its knees
# move at less than these rad/s.
_HANGING: Final = 0.05
_STILL_KNEES: Final = 0.02
# The gears' friction bears a robot that has sunk a little, which then feels light too. But knees
# that are relieved straighten, together by at least these rad.
_RELIEF: Final = 0.004
# It is lifted after so long in the air, at rest and stepping. Steps that stumble are light, too.
_LIFTING_TIME: Final = 0.2
_STEPPING_LIFTING_TIME: Final = 0.45
# Long steps can hide the load, or seem to bear one in the air. After this, they should be
# shortened.
_DOUBTING_TIME: Final = 0.08
_SETTING_DOWN_TIME: Final = 0.8  # for the hands to let go
# A sole this near to the lower one, in legs, is down too. So is one at rest that has this share.
_LEVEL: Final = 0.012
_BEARING_SHARE: Final = 0.25
# A higher foot is believed to stand once it has borne this much more than the other for this long.
_CLEAR_LEAD: Final = 0.6
_LEAD_TIME: Final = 0.09
# The knees must show this much of the force along the legs; see `LegLoad.clarity`.
_LEAST_CLARITY: Final = 0.6


class Feet(Enum):
    """Those that bear weight."""

    NONE = "none"
    LEFT = "left"
    RIGHT = "right"
    BOTH = "both"


@final
class Support:
    """Joins the soles' heights, which are prompt, with the legs' loads, which need no flat floor.

    Joints that do not yield, as in some simulators, show no load. Their robot is never lifted.
    """

    def __init__(self, body: Body, odometry: Odometry, tracking: Tracking) -> None:
        self._odometry, self._tracking = odometry, tracking
        self.left = LegLoad(body, 0, odometry.left_leg, tracking.joints)
        self.right = LegLoad(body, 1, odometry.right_leg, tracking.joints)
        self._level = _LEVEL * body.leg_scale
        self._knee_signs = body.legs[0].knee_sign, body.legs[1].knee_sign
        self._reference = self._loaded_bend = 0.0
        self.reset()

    def reset(self) -> None:
        """Without torque, nothing is known to bear weight."""
        self.feet, self.lifted = Feet.NONE, False
        self.load = self._rough_load = self._reference  # of both legs, smoothed
        self._air_time = self._ground_time = self._lead_time = 0.0
        self._odometry.left_bears = None

    def update(self, dt: float, stepping: bool, standing: bool) -> None:
        """Take a cycle, after odometry. Only a robot that should be `standing` can be lifted."""
        self.left.update()
        self.right.update()
        total = max(self.left.load, _LEAST_LOAD) + max(self.right.load, _LEAST_LOAD)
        self._rough_load += dt / (dt + _ROUGH_TIME) * (total - self._rough_load)
        self.load += dt / (dt + _SMOOTH_TIME) * (self._rough_load - self.load)
        speed = max(abs(self.left.joints[1].speed), abs(self.right.joints[1].speed))
        resting = not stepping and speed < _SLOW_KNEES
        clear = self._tracking.moves and min(self.left.clarity, self.right.clarity) > _LEAST_CLARITY
        if resting and clear and (total > self._reference or self._air_time == 0.0):
            time = _RISING_TIME if total > self._reference else _FALLING_TIME
            self._reference += dt / (dt + time) * (clamp(total, 0.0, 1.0) - self._reference)
        light = clear and self._light(total, stepping, speed)
        self._time_the_flight(dt, stepping, light)
        flying = self._air_time >= (_STEPPING_LIFTING_TIME if stepping else _LIFTING_TIME)
        if flying:
            self.lifted = standing
        elif self._ground_time >= _SETTING_DOWN_TIME or not standing:
            self.lifted = False
        in_the_air = flying or (self.lifted and self._ground_time == 0.0)
        self.feet = Feet.NONE if in_the_air else self._feet(dt, stepping)

    def forget_doubt(self) -> None:
        """Start the time in the air anew, since something else is known to hide the load."""
        self._air_time = 0.0

    def bears(self) -> bool:
        """Tell whether the legs clearly press on a floor, by this cycle alone."""
        return self.left.load + self.right.load > _LEAST_REFERENCE

    def hangs(self) -> bool:
        """Tell whether the legs pull at the trunk."""
        return self.load < -_HANGING

    def in_doubt(self) -> bool:
        """Tell whether the legs feel light, though not yet for long enough to be sure."""
        return self._air_time > 0.0

    def in_lasting_doubt(self) -> bool:
        """Tell whether the doubt lasts, so that the walk should slow down to settle it."""
        return self._air_time > _DOUBTING_TIME

    def _light(self, total: float, stepping: bool, knee_speed: float) -> bool:
        """Tell whether the legs bear too little for a robot on the floor."""
        reference = self._reference
        if reference > _LEAST_REFERENCE:
            left, right = self._knee_signs
            bend = left * self.left.joints[1].angle + right * self.right.joints[1].angle
            if total > _DOWN_SHARE * reference:
                self._loaded_bend = bend
            relieved = stepping or bend < self._loaded_bend - _RELIEF
            return self.load < _LIGHT_SHARE * reference and (relieved or self._air_time > 0.0)
        still = not stepping and knee_speed < _STILL_KNEES
        return still and max(self.load, total) < -_HANGING

    def _time_the_flight(self, dt: float, stepping: bool, light: bool) -> None:
        reference = self._reference
        self._air_time = self._air_time + dt if light else 0.0
        down = self.load > _DOWN_SHARE * reference - 0.5 * _HANGING and not stepping
        self._ground_time = self._ground_time + dt if down else 0.0

    def _feet(self, dt: float, stepping: bool) -> Feet:
        odometry, left, right = self._odometry, self.left.load, self.right.load
        above = odometry.left_sole[2] - odometry.right_sole[2] - odometry.level_height
        higher, lower = (left, right) if above > 0.0 else (right, left)
        level, yielding = abs(above) < self._level, self._reference > _LEAST_REFERENCE
        leads = yielding and not level and higher - lower > _CLEAR_LEAD
        self._lead_time = self._lead_time + dt if leads else 0.0
        on_higher = self._lead_time > _LEAD_TIME
        odometry.left_bears = above > 0.0 if on_higher else None
        both_loaded = yielding and not stepping and min(left, right) > _BEARING_SHARE * self.load
        if level or both_loaded:
            return Feet.BOTH
        return Feet.LEFT if (above > 0.0) == on_higher else Feet.RIGHT
