"""Faults and refusals as kinds. Code looks at the kind, and `str()` gives cause and remedy."""

from enum import Enum
from typing import Final, final

NEVER: Final = 1e9  # the age in seconds of something that has not happened yet


class FaultKind(Enum):
    """What a `Fault` is. Each value is its wording, with the `joint`, `value` and `detail`."""

    # Feedback. These pass by themselves.
    NO_IMU = "no IMU samples on imu/data; check the IMU and imu_filter"
    NO_ACTIONS = "no actions from tilt_phase_controller; check that it runs"
    IMU_FROZEN = "the IMU's values are frozen; check the sensor, and switch it off and on"
    IMU_SLOW = "the IMU gives only {value:.0f} new samples a second; set it to 100 Hz"
    GYRO_IN_DEGREES = "the gyro reads as if in degrees per second; have its driver give rad/s"
    IMU_AT_ODDS = (
        "the attitude shows a fall, but gravity does not; check the gyro's axes, and that it gives "
        "rad/s and not degrees per second"
    )

    # Hardware. These last until the next stand.
    BUS = "{detail}"
    SILENT = "{joint} does not answer; check its cable and power"
    ALARM = "{joint} reports a hardware error ({detail}); {remedy}"
    HOT = "{joint} is too hot at {value:.0f} °C; let it cool"
    SETBACK = "{joint} {detail}; call gait/stand"  # a servo's `Dropout`
    BATTERY = "the battery is low at {value:.1f} V; charge it"

    # What the body meets.
    BLOCKED = "{joint} is blocked, {detail}"
    LIFTED = "the robot is lifted, and keeps still; set it down on its feet"
    HELD_BACK = "the robot is held back, and has stopped; clear its way, or send it elsewhere"

    # Warnings, which stop nothing.
    WARM = "{joint} is warm at {value:.0f} °C, so the speed limits are lowered; give it a rest"
    WARNING = "{joint} warns of {detail}, and works on; check that against its data sheet"
    SECOND_SOURCE = "a second source publishes on {detail}, and is ignored; stop or rename it"
    UNREACHABLE = "a leg could not reach its pose; shorten the stride or lower stance.hip_height"
    GOAL_MISSED = "the robot could not reach its goal, and has stopped; is something in its way?"
    SPEED_LIMITED = (
        "the walk is unsteady at speed, so it keeps to {value:.0f} % of its limits; if that is too "
        "slow, check the joints' zeros, the soles and the battery"
    )
    IMU_SPIKES = "{value:.0f} wrong IMU samples have been dropped; check its wiring and bus speed"
    WILL_GET_UP = "the robot will get up once it lies still; call gait/halt before you pick it up"
    OUT_OF_REACH = (
        "{joint} is asked for {value:.2f} rad, but reaches only {detail}; ask for less, or check "
        "its limits, gear and offset"
    )
    CLOCKS_DIFFER = (
        "a trajectory is stamped {value:.1f} s {detail} the robot's clock; unless that is meant, "
        "leave the stamp zero, or synchronise the clocks"
    )
    GAVE_UP = "{detail} failed, so the robot is limp; set it upright and call gait/stand"

    # Refusals.
    SHUTTING_DOWN = "the node is shutting down"
    DISCONNECTED = "the servo port is not connected; check its cable"
    NOT_STANDING = "the robot is {detail}; call gait/stand first"
    LYING = "the robot {detail}; call gait/get_up, or set it upright and call gait/stand"
    BUSY = "the robot is {detail}; wait for that to end"
    NO_GRAVITY = "the IMU's accelerometer reads zero; check the sensor and its driver"
    GRAVITY_REMOVED = (
        "the IMU's acceleration shows no gravity; have its driver give the raw acceleration, which "
        "is 9.8 m/s² upward at rest"
    )
    UPSIDE_DOWN = "the IMU is upside down; if the robot is upright, set {detail}"
    TILTED = (
        "the trunk is tilted by {value:.2f} rad; put the robot upright, or lay it flat and call "
        "gait/get_up, or correct imu.mount_roll and imu.mount_pitch"
    )
    NOT_SETTLED = "the attitude estimate has not settled; hold the robot still and try again"
    GYRO_BIAS = (
        "the gyro bias has not been learnt, and {value:.3f} rad/s remain; leave the robot still "
        "for a few seconds, with gyro_calibration.enabled"
    )
    FAR_JOINT = (
        "{joint} is at {value:.2f} rad, implausibly far from {detail}; move it closer by hand, "
        "or check its horn, direction and offset"
    )
    NO_MOTION = "the robot has no motion '{joint}'; it has {detail}"
    NO_GET_UP = (
        "the robot has no get-up from its {detail}; `tiltphase motion find-get-up` makes one"
    )
    WRONG_POSTURE = "motion '{joint}' cannot start from here; it starts from: {detail}"
    MOVING = "the robot is moving or being carried; put it down and leave it still"
    HANGING = (
        "the robot neither sits nor lies, as if propped up or in a tether; lay it flat on the "
        "floor, or put it upright and call gait/stand"
    )
    FEET_ASIDE = (
        "the feet are not under the robot; set it on its soles, or lay it flat and call gait/get_up"
    )
    UNKNOWN_JOINT = "the robot has no joint '{joint}'; it has {detail}"
    BAD_TRAJECTORY = "the trajectory is malformed: {detail}"
    LEG_IN_USE = "{joint} is a leg joint, and the robot is {detail}; call gait/halt and wait"
    JOINT_IN_USE = "{joint} is in use by motion '{detail}'; wait for that to end"
    LEGS_TAKEN = "joint_trajectory holds a leg joint; send one with no points to hand it back"
    UNTIMELY = (
        "the trajectory is stamped {value:.1f} s {detail} the robot's clock, so none of it is due; "
        "leave the stamp zero, or synchronise the clocks"
    )
    BAD_FRAME = "a pose in frame '{joint}' cannot be used: {detail}"
    BAD_GOAL = "the goal is not finite, or too far; give one within a kilometre"


_ALARM_REMEDIES = {
    "input voltage": "check the battery's voltage",
    "overheating": "let it cool",
    "overload": "free the joint and let it cool",
}


@final
class Fault:
    """Something that is wrong, or the reason for a refusal. `joint` is empty if none is meant."""

    def __init__(
        self, kind: FaultKind, joint: str = "", value: float = 0.0, detail: str = ""
    ) -> None:
        self.kind, self.joint, self._value, self._detail = kind, joint, value, detail

    def __str__(self) -> str:
        steps = [remedy for cause, remedy in _ALARM_REMEDIES.items() if cause in self._detail]
        remedy = ", and ".join([*steps[:1], "switch its power off and on"])
        wording: str = self.kind.value
        return wording.format(
            joint=self.joint, value=self._value, detail=self._detail, remedy=remedy
        )

    def __repr__(self) -> str:
        return f"Fault({self.kind.name}: {self})"
