"""Parameters of the attitude filter."""

from tiltphase_gait.params.declaration import Fields


# fmt: off
class AttitudeGroup:
    """The complementary filter."""

    def __init__(self, p: Fields) -> None:
        self.gain = p.real("gain", 2.2, 0.05, 30, "1/s", "How fast the accelerometer corrects the estimate (K_n)")
        self.integral_time = p.real("integral_time", 2.65, 0.05, 1e12, "s", "Time over which the filter learns gyro bias (T_n); 1e12 turns that off")
        self.startup_gain = p.real("startup_gain", 10, 0.05, 30, "1/s", "Gain at the start of quick learning (K_q)")
        self.startup_integral_time = p.real("startup_integral_time", 1.25, 0.05, 1e12, "s", "Integral time at the start of quick learning (T_iq)")
        self.startup_duration = p.real("startup_duration", 3, 0.5, 10, "s", "Length of quick learning (T_q)")
        self.acceleration_time_constant = p.real("acceleration_time_constant", 0, 0, 10, "s", "Low-pass on the acceleration in the world frame; 0 gives the authors' filter")


class GyroCalibrationGroup:
    """Learning the gyro's bias."""

    def __init__(self, p: Fields) -> None:
        self.enabled = p.flag("enabled", False, "Learn the gyro bias whenever the robot is still")
        self.short_settling_time = p.real("short_settling_time", 2, 0.05, 10, "s", "Low-pass against which stillness is judged (T_1)")
        self.long_settling_time = p.real("long_settling_time", 8, 2, 20, "s", "Low-pass that gives the bias during a long rest (T_2)")
        self.still_threshold = p.real("still_threshold", 0.023, 0, 0.1, "rad/s", "Largest gyro variation that counts as still")
        self.max_bias = p.real("max_bias", 0.1, 0, 1, "rad/s", "A steady rate above this is a turn, not a bias")
        self.max_startup_bias = p.real("max_startup_bias", 0.36, 0, 1, "rad/s", "The same for the first rest and for long ones, on each axis; the default is just over 20 °/s")
        self.wait_time = p.real("wait_time", 1.5, 0.5, 5, "s", "Stillness needed before learning begins (T_w)")
        self.fade_time = p.real("fade_time", 1.2, 0.5, 3, "s", "Time from the initial to the final settling time (T_f)")
        self.initial_settling_time = p.real("initial_settling_time", 3, 0.1, 5, "s", "Settling time of the bias when learning begins")
        self.final_settling_time = p.real("final_settling_time", 0.2, 0.1, 5, "s", "Settling time of the bias after the fade")
# fmt: on
