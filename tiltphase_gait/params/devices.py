"""Parameters that describe the hardware."""

from tiltphase_gait.params.declaration import flag, real, text, whole

# fmt: off
IMU = (
    text("imu.source", "topic", "Where samples come from: `imu/data_raw`, or a serial IMU", ("topic", "witmotion", "text")),
    text("imu.port", "", "Serial port of the IMU"),
    whole("imu.baud", 115200, 1200, 4000000, "baud", "Baud rate of the IMU", fixed=True),
    text("imu.columns", "ax ay az gx gy gz", "Text IMU: the order of the numbers in a line; `_` skips one"),
    real("imu.gyro_scale", 1, 1e-7, 10, "rad/s", "Text IMU: angular rate per unit", fixed=True),
    real("imu.acceleration_scale", 1, 1e-7, 100, "m/s²", "Text IMU: acceleration per unit", fixed=True),
)

BUS = (
    text("bus.port", "/dev/ttyUSB0", "Serial port of the servos"),
    whole("bus.baud", 1000000, 9600, 4000000, "baud", "Baud rate of the servos", fixed=True),
    whole("bus.protocol", 2, 1, 2, "", "Dynamixel protocol version", fixed=True),
    text("bus.board", "none", "Sub-controller at id 200", ("none", "opencr", "cm730", "cm740", "bonn")),
    flag("bus.use_imu", True, "Publish the board's IMU on `imu/data_raw`; turn this off if another driver does", fixed=True),
    text("bus.servo", "XM430-W350", "Servo model of the joints that name none"),
    text("bus.gyro_axes", "", "The board's gyro axes that point forward, left and up, such as `-x -y z`; empty for the board's usual ones"),
    text("bus.accelerometer_axes", "", "The same for its accelerometer. A stock CM-730 or CM-740 needs both, from `tiltphase doctor --tilt-check`"),
    real("bus.startup_timeout", 5, 0.1, 60, "s", "How long to wait for the port, the board and the servos", fixed=True),
    real("bus.watchdog", 0.5, 0, 2.5, "s", "Silence after which Protocol 2.0 servos stop by themselves; 0 turns this off", fixed=True),
)

JOINT = (
    whole("id", 0, 0, 252, "", "Servo id", fixed=True),
    whole("direction", 1, -1, 1, "", "1 if the servo's position rises with the joint angle, otherwise -1", fixed=True),
    real("offset", 0, -3.1416, 3.1416, "rad", "Servo angle from tick 2048, in the joint's direction, at which the joint is at zero", fixed=True),
    text("servo", "", "Servo model, if it is not `bus.servo`"),
    real("rest", 0, -3.1416, 3.1416, "rad", "Angle of a joint that the gait holds still; the starting guess for the others", fixed=True),
)
# fmt: on
