"""Every group of parameters, as typed fields that mypy checks."""

from tiltphase_gait.params import (
    attitude,
    brace,
    controller,
    devices,
    frames,
    gait,
    motion,
    safety,
    topics,
)
from tiltphase_gait.params.declaration import CONTROLLER, GAIT, IMU_FILTER, Fields


class Groups:
    """The base of `Settings` that makes `stride.forward` in a file `settings.stride.forward`.

    Each group's constructor declares its parameters through `Fields`, one a line, in the order
    name, default, lowest, highest, unit and meaning. The part of the robot that a group is named
    for reads it in its `configure`.
    """

    def _read(self, p: Fields) -> None:
        self.attitude = attitude.AttitudeGroup(p.within("attitude", IMU_FILTER))
        self.gyro_calibration = attitude.GyroCalibrationGroup(
            p.within("gyro_calibration", IMU_FILTER)
        )
        self.imu = devices.ImuGroup(p.within("imu", IMU_FILTER))
        self.expected = controller.ExpectedGroup(p.within("expected", CONTROLLER))
        self.pd = controller.PdGroup(p.within("pd", CONTROLLER))
        self.integral = controller.IntegralGroup(p.within("integral", CONTROLLER))
        self.lean = controller.LeanGroup(p.within("lean", CONTROLLER))
        self.swing_out = controller.SwingOutGroup(p.within("swing_out", CONTROLLER))
        self.tilt_fit = controller.TiltFitGroup(p.within("tilt_fit", CONTROLLER))
        self.swing_plane = controller.SwingPlaneGroup(p.within("swing_plane", CONTROLLER))
        self.timing = controller.TimingGroup(p.within("timing", CONTROLLER))
        self.hip_height = controller.HipHeightGroup(p.within("hip_height", CONTROLLER))
        self.step = controller.StepGroup(p.within("step", CONTROLLER))
        self.gate = controller.GateGroup(p.within("gate", CONTROLLER))
        self.gait = gait.GaitGroup(p.within("gait", GAIT))
        self.stance = gait.StanceGroup(p.within("stance", GAIT))
        self.stride = gait.StrideGroup(p.within("stride", GAIT))
        self.placement = gait.PlacementGroup(p.within("placement", GAIT))
        self.pace = gait.PaceGroup(p.within("pace", GAIT))
        self.heading = gait.HeadingGroup(p.within("heading", GAIT))
        self.speed = gait.SpeedGroup(p.within("speed", GAIT))
        self.governor = gait.GovernorGroup(p.within("governor", GAIT))
        self.odometry = gait.OdometryGroup(p.within("odometry", GAIT))
        self.ground = gait.GroundGroup(p.within("ground", GAIT))
        self.standing = gait.StandingGroup(p.within("standing", GAIT))
        self.reflex = gait.ReflexGroup(p.within("reflex", GAIT))
        self.arms = gait.ArmsGroup(p.within("arms", GAIT))
        self.command = gait.CommandGroup(p.within("command", GAIT))
        self.effort = gait.EffortGroup(p.within("effort", GAIT))
        self.actuator = gait.ActuatorGroup(p.within("actuator", GAIT))
        self.safety = safety.SafetyGroup(p.within("safety", GAIT))
        self.brace = brace.BraceGroup(p.within("brace", GAIT))
        self.motion = motion.MotionGroup(p.within("motion", GAIT))
        self.robot = devices.RobotGroup(p.within("robot", GAIT))
        self.bus = devices.BusGroup(p.within("bus", GAIT))
        self.topics = topics.TopicsGroup(p.within("topics", GAIT))
        self.frames = frames.FramesGroup(p.within("frames", GAIT))
