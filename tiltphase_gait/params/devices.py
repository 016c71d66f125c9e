"""Parameters that describe the hardware."""

from tiltphase_gait.params.declaration import CONTROLLER, Fields


# fmt: off
class ImuGroup:
    """Where IMU samples come from, and how the sensor is mounted."""

    def __init__(self, p: Fields) -> None:
        self.mount_roll = p.real("mount_roll", 0, -3.1416, 3.1416, "rad", "Roll of the IMU in the trunk frame, as in a URDF origin", fixed=True)
        self.mount_pitch = p.real("mount_pitch", 0, -3.1416, 3.1416, "rad", "Pitch of the IMU in the trunk frame", fixed=True)
        self.mount_yaw = p.real("mount_yaw", 0, -3.1416, 3.1416, "rad", "Yaw of the IMU in the trunk frame", fixed=True)
        self.source = p.text("source", "topic", "Where samples come from: `imu/data_raw`, a serial IMU, or a chip on an I²C bus", ("topic", "witmotion", "text", "mpu6050", "bno055", "bmi088"))
        self.port = p.text("port", "", "Serial port of the IMU, or its I²C bus, such as `/dev/i2c-1`")
        self.address = p.whole("address", 0, 0, 127, "", "I²C IMU: its address, if the bus has two of its kind; 0 takes the first that answers", fixed=True)
        self.baud = p.whole("baud", 115200, 1200, 4000000, "baud", "Baud rate of a serial IMU", fixed=True)
        self.columns = p.text("columns", "ax ay az gx gy gz", "Text IMU: the order of the numbers in a line; `_` skips one")
        self.gyro_scale = p.real("gyro_scale", 1, 1e-7, 10, "rad/s", "Text IMU: angular rate per unit", fixed=True)
        self.acceleration_scale = p.real("acceleration_scale", 1, 1e-7, 100, "m/s²", "Text IMU: acceleration per unit", fixed=True)


class RobotGroup:
    """What the URDF does not say."""

    def __init__(self, p: Fields) -> None:
        self.leg_length = p.real("leg_length", 0.4485, 0.05, 1.5, "m", "Hip to sole with straight legs, for the pendulum constants", node=CONTROLLER)
        self.left_sole = p.text("left_sole", "l_sole", "URDF link at the centre of the left sole")
        self.right_sole = p.text("right_sole", "r_sole", "URDF link at the centre of the right sole")
        self.left_hand = p.text("left_hand", "l_hand", "URDF link at the end of the left arm; empty or absent for none")
        self.right_hand = p.text("right_hand", "r_hand", "URDF link at the end of the right arm")


class BusGroup:
    """The servo bus."""

    def __init__(self, p: Fields) -> None:
        self.port = p.text("port", "/dev/ttyUSB0", "Serial port of the servos")
        self.baud = p.whole("baud", 1000000, 9600, 4000000, "baud", "Baud rate of the servos", fixed=True)
        self.protocol = p.whole("protocol", 2, 1, 2, "", "Dynamixel protocol version; Feetech servos ignore it", fixed=True)
        self.board = p.text("board", "none", "Sub-controller at id 200", ("none", "opencr", "cm730", "cm740", "bonn"))
        self.use_imu = p.flag("use_imu", True, "Publish the board's IMU on `imu/data_raw`; turn this off if another driver does", fixed=True)
        self.servo = p.text("servo", "XM430-W350", "Servo model of the joints that name none: a name, or a data sheet such as `HX-35H, 11.1 V, 35 kg·cm, 0.18 s/60°`")
        self.volts = p.real("volts", 0, 0, 60, "V", "The servos' nominal supply; 0 for each model's usual one", fixed=True)
        self.needs_calibration = p.flag("needs_calibration", False, "The horns are not at known zeros, so the real robot may not stand until `tiltphase calibrate joints` has given offsets", fixed=True)
        self.gyro_axes = p.text("gyro_axes", "", "The board's gyro axes that point forward, left and up, such as `-x -y z`; empty for the board's usual ones")
        self.accelerometer_axes = p.text("accelerometer_axes", "", "The same for its accelerometer. A stock CM-730 or CM-740 needs both, from `tiltphase doctor --tilt-check`")
        self.gyro_scale = p.real("gyro_scale", 1, 0.1, 10, "", "Factor on the board's gyro, from `tiltphase doctor --tilt-check`", fixed=True)
        self.startup_timeout = p.real("startup_timeout", 5, 0.1, 60, "s", "How long to wait for the port, the board and the servos", fixed=True)
        self.watchdog = p.real("watchdog", 0.5, 0, 2.5, "s", "Silence after which X and MX 2.0 servos stop by themselves; 0 turns this off", fixed=True)


class JointGroup:
    """One joint's servo, as `joints.<name>.<field>`."""

    def __init__(self, p: Fields) -> None:
        self.id = p.whole("id", 0, 0, 252, "", "Servo id", fixed=True)
        self.direction = p.whole("direction", 1, -1, 1, "", "1 if the servo's position rises with the joint angle, otherwise -1", fixed=True)
        self.offset = p.real("offset", 0, -6.2832, 6.2832, "rad", "Joint angle from the servo's centre, in the joint's direction, at which the joint is at zero")
        self.servo = p.text("servo", "", "Servo model, if it is not `bus.servo`")
        self.gear = p.real("gear", 1, 0.1, 10, "", "Turns of the servo for one turn of the joint", fixed=True)
        self.rest = p.real("rest", 0, -3.1416, 3.1416, "rad", "Angle of a joint that the gait holds still; the starting guess for the others", fixed=True)
# fmt: on
