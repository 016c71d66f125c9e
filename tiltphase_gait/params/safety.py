"""Parameters of the supervisor."""

from tiltphase_gait.params.declaration import Fields


# fmt: off
class SafetyGroup:
    """When the robot stops, and how fast its goals may move."""

    def __init__(self, p: Fields) -> None:
        self.fall_angle = p.real("fall_angle", 0.65, 0.3, 1.2, "rad", "Trunk tilt at which torque is cut")
        self.max_goal_speed = p.real("max_goal_speed", 10, 1, 20, "rad/s", "Fastest change of any servo goal")
        self.stand_speed = p.real("stand_speed", 0.8, 0.1, 2, "rad/s", "Fastest joint speed while easing into the halt pose")
        self.max_stand_travel = p.real("max_stand_travel", 2.2, 0.2, 3, "rad", "Furthest that a joint may be from the halt pose for `gait/stand`")
        self.stale_time = p.real("stale_time", 0.15, 0.03, 1, "s", "Age at which actions and IMU samples count as lost")
        self.silent_time = p.real("silent_time", 0.5, 0.1, 2, "s", "Time without a reply after which a servo counts as lost")
        self.max_temperature = p.real("max_temperature", 70, 40, 100, "°C", "Servo temperature at which walking stops")
        self.easing_span = p.real("easing_span", 0, 0, 40, "°C", "Degrees below `safety.max_temperature` at which a hot servo begins to lower the speed limits; 0 turns this off")
        self.min_voltage = p.real("min_voltage", 0, 0, 60, "V", "Battery voltage below which walking stops")
        self.sense_contact = p.flag("sense_contact", True, "Yield where a joint is blocked, and stop when lifted or held back")
        self.brace = p.flag("brace", False, "In a fall, protect the head and the gears for up to a second before going limp")
# fmt: on
