"""Parameters of the attitude filter."""

from tiltphase_gait.params.declaration import flag, real

# fmt: off
PARAMETERS = (
    real("attitude.gain", 2.2, 0.05, 30, "1/s", "How fast the accelerometer corrects the estimate (K_n)"),
    real("attitude.integral_time", 2.65, 0.05, 1e12, "s", "Time over which the filter learns gyro bias (T_n); 1e12 turns that off"),
    real("attitude.startup_gain", 10, 0.05, 30, "1/s", "Gain at the start of quick learning (K_q)"),
    real("attitude.startup_integral_time", 1.25, 0.05, 1e12, "s", "Integral time at the start of quick learning (T_iq)"),
    real("attitude.startup_duration", 3, 0.5, 10, "s", "Length of quick learning (T_q)"),
    real("attitude.acceleration_time_constant", 0, 0, 10, "s", "Low-pass on the acceleration in the world frame; 0 gives the authors' filter"),
    flag("gyro_calibration.enabled", False, "Learn the gyro bias whenever the robot is still"),
    real("gyro_calibration.short_settling_time", 2, 0.05, 10, "s", "Low-pass against which stillness is judged (T_1)"),
    real("gyro_calibration.long_settling_time", 8, 2, 20, "s", "Low-pass that gives the bias during a long rest (T_2)"),
    real("gyro_calibration.still_threshold", 0.023, 0, 0.1, "rad/s", "Largest gyro variation that counts as still"),
    real("gyro_calibration.max_bias", 0.1, 0, 1, "rad/s", "A steady rate above this is a turn, not a bias"),
    real("gyro_calibration.wait_time", 1.5, 0.5, 5, "s", "Stillness needed before learning begins (T_w)"),
    real("gyro_calibration.fade_time", 1.2, 0.5, 3, "s", "Time from the initial to the final settling time (T_f)"),
    real("gyro_calibration.initial_settling_time", 3, 0.1, 5, "s", "Settling time of the bias when learning begins"),
    real("gyro_calibration.final_settling_time", 0.2, 0.1, 5, "s", "Settling time of the bias after the fade"),
    real("imu.mount_roll", 0, -3.1416, 3.1416, "rad", "Roll of the IMU in the trunk frame, as in a URDF origin", fixed=True),
    real("imu.mount_pitch", 0, -3.1416, 3.1416, "rad", "Pitch of the IMU in the trunk frame", fixed=True),
    real("imu.mount_yaw", 0, -3.1416, 3.1416, "rad", "Yaw of the IMU in the trunk frame", fixed=True),
)
# fmt: on
