"""Parameters of the tilt phase controller. The defaults are the authors' controller."""

from tiltphase_gait.params.declaration import Fields


# fmt: off
class PdArmGroup:
    """Arm tilt."""

    def __init__(self, p: Fields) -> None:
        self.enabled = p.flag("enabled", True, "Arm tilt: swing the arms against a deviation")
        self.p_gain = p.pair("p_gain", (1.5, 2.1), 0, 6, "", "Arm tilt per deviation")
        self.d_gain = p.pair("d_gain", (0.3, 0.42), 0, 1.5, "s", "Arm tilt per deviation rate")
        self.limit = p.real("limit", 0.8, 0, 1.55, "rad", "Largest arm tilt")
        self.limit_buffer = p.real("limit_buffer", 0.15, 0, 0.4, "rad", "Zone over which that limit sets in")


class PdFootGroup:
    """Support foot tilt."""

    def __init__(self, p: Fields) -> None:
        self.enabled = p.flag("enabled", True, "Support foot tilt: press against a deviation")
        self.p_gain = p.pair("p_gain", (0.7, 0.4), 0, 5, "", "Support foot tilt per deviation")
        self.d_gain = p.pair("d_gain", (0.14, 0.08), 0, 0.5, "s", "Support foot tilt per deviation rate")
        self.limit = p.real("limit", 0.2, 0, 1, "rad", "Largest support foot tilt")
        self.limit_buffer = p.real("limit_buffer", 0.05, 0, 0.2, "rad", "Zone over which that limit sets in")


class IntegralFootGroup:
    """Continuous foot tilt."""

    def __init__(self, p: Fields) -> None:
        self.enabled = p.flag("enabled", True, "Continuous foot tilt: trim a lasting deviation")
        self.gain = p.real("gain", 0.08, 0, 0.3, "rad", "Continuous foot tilt per integral")
        self.limit = p.real("limit", 0.08, 0, 1, "rad", "Largest continuous foot tilt")
        self.limit_buffer = p.real("limit_buffer", 0.02, 0, 0.2, "rad", "Zone over which that limit sets in")


class IntegralHipGroup:
    """Hip shift."""

    def __init__(self, p: Fields) -> None:
        self.enabled = p.flag("enabled", True, "Hip shift: move the hips against a lasting deviation")
        self.gain = p.real("gain", 0.06, 0, 0.4, "leg", "Hip shift per integral")
        self.limit_x = p.real("limit_x", 0.06, 0, 0.4, "leg", "Largest hip shift, fore and aft")
        self.limit_y = p.real("limit_y", 0.05, 0, 0.4, "leg", "Largest hip shift, sideways")
        self.limit_buffer = p.real("limit_buffer", 0.015, 0, 0.1, "leg", "Zone over which those limits set in")


class ExpectedGroup:
    """The tilt P_E of undisturbed walking."""

    def __init__(self, p: Fields) -> None:
        self.amplitude = p.pair("amplitude", (0.0485, 0), 0, 0.2, "rad", "Amplitude of the tilt in undisturbed walking")
        self.lag = p.pair("lag", (-0.5, 0), -3.1416, 3.1416, "rad", "Lag of that tilt behind the gait phase")
        self.offset = p.pair("offset", (0, 0.01), -0.4, 0.4, "rad", "Mean of that tilt, nominal pitch included")
        self.fades_in = p.flag("fades_in", False, "Expect less of the amplitude while the first steps grow out of the halt pose")


class PdGroup:
    """Arm tilt and support foot tilt."""

    def __init__(self, p: Fields) -> None:
        self.mean_window = p.whole("mean_window", 10, 1, 20, "samples", "Mean filter on the deviation tilt")
        self.rate_window = p.whole("rate_window", 30, 2, 50, "samples", "Line fit that gives the deviation's rate")
        self.p_deadband = p.pair("p_deadband", (0.02, 0.035), 0, 0.2, "rad", "Deviation that the P feedback ignores")
        self.d_deadband = p.pair("d_deadband", (0.08, 0.08), 0, 1, "rad/s", "Deviation rate that the D feedback ignores")
        self.arm = PdArmGroup(p.within("arm"))
        self.foot = PdFootGroup(p.within("foot"))


class IntegralGroup:
    """Continuous foot tilt and hip shift."""

    def __init__(self, p: Fields) -> None:
        self.input_limit = p.pair("input_limit", (0.04, 0.06), 0, 0.2, "rad", "Largest deviation that is integrated")
        self.gain = p.real("gain", 4, 0, 16, "1/(rad s)", "Rate of integration")
        self.bound = p.pair("bound", (0.8, 1), 0, 2, "", "Bound on the integral")
        self.bound_buffer = p.real("bound_buffer", 0.1, 0, 0.4, "", "Zone over which that bound sets in")
        self.mean_window = p.whole("mean_window", 83, 1, 301, "samples", "Mean filter on the integral; two steps cancel its ripple")
        self.foot = IntegralFootGroup(p.within("foot"))
        self.hip = IntegralHipGroup(p.within("hip"))


class LeanGroup:
    """Leaning with speed and acceleration."""

    def __init__(self, p: Fields) -> None:
        self.enabled = p.flag("enabled", True, "Lean: tilt the trunk with speed and acceleration")
        self.accel_window = p.whole("accel_window", 30, 2, 50, "samples", "Line fit that gives the commanded acceleration")
        self.speed_gain = p.real("speed_gain", 0.05, -0.3, 1, "rad", "Lean per forward command")
        self.turn_gain = p.real("turn_gain", 0.04, -0.3, 1, "rad", "Lean per turning command")
        self.accel_gain = p.real("accel_gain", 0.12, 0, 1, "rad s", "Lean per commanded acceleration")
        self.limit = p.real("limit", 0.1, 0, 0.5, "rad", "Largest lean")
        self.limit_buffer = p.real("limit_buffer", 0.02, 0, 0.2, "rad", "Zone over which that limit sets in")


class SwingOutGroup:
    """Swinging the free leg out."""

    def __init__(self, p: Fields) -> None:
        self.enabled = p.flag("enabled", True, "Swing out: hold the free leg out when about to tip sideways")
        self.tip_angle_left = p.real("tip_angle_left", -0.3, -0.8, -0.05, "rad", "Tilt at which the robot tips over its left foot")
        self.tip_angle_right = p.real("tip_angle_right", 0.3, 0.05, 0.8, "rad", "Tilt at which it tips over its right foot")
        self.gravity = p.real("gravity", 10, 2, 30, "m/s²", "Pendulum constant squared, times the leg length")
        self.energy_threshold = p.real("energy_threshold", -0.03, -0.2, 0, "rad²", "Crossing energy at which swing out begins")
        self.energy_deadband = p.real("energy_deadband", 0.005, 0, 0.02, "rad²", "Smoothing of that onset")
        self.gain = p.real("gain", 6, 0, 10, "1/rad", "Swing out per crossing energy")
        self.hold_window = p.whole("hold_window", 15, 1, 50, "samples", "How long the largest demand is held")
        self.steer_fade_start = p.real("steer_fade_start", 0.08, 0, 0.3, "rad", "Lateral deviation at which fore and aft steering begins")
        self.steer_fade_end = p.real("steer_fade_end", 0.15, 0.05, 0.4, "rad", "Lateral deviation at which that steering is full")
        self.steer_limit = p.real("steer_limit", 0.5, 0, 0.7, "rad", "Largest steering angle")
        self.steer_buffer = p.real("steer_buffer", 0.1, 0, 0.2, "rad", "Zone over which that limit sets in")
        self.limit = p.pair("limit", (0.4, 0.25), 0, 1, "rad", "Largest swing out")
        self.limit_buffer = p.real("limit_buffer", 0.08, 0, 0.2, "rad", "Zone over which those limits set in")


class TiltFitGroup:
    """The line fit of the body tilt."""

    def __init__(self, p: Fields) -> None:
        self.window = p.whole("window", 25, 2, 50, "samples", "Line fit that gives the tilt and its rate for crossing energies")


class SwingPlaneGroup:
    """The swing ground plane."""

    def __init__(self, p: Fields) -> None:
        self.enabled = p.flag("enabled", True, "Swing ground plane: step onto the ground where it really is")
        self.mean_window = p.whole("mean_window", 10, 1, 20, "samples", "Mean filter on the plane's tilt")
        self.lookahead = p.real("lookahead", 0, 0, 0.15, "s", "How far ahead the plane's tilt is predicted, to make up for the delay")
        self.deadband = p.pair("deadband", (0.04, 0.025), 0, 0.2, "rad", "Plane tilt that is ignored")
        self.gain = p.real("gain", 1, 0, 2, "", "Share of the measured tilt that the plane follows")
        self.limit = p.pair("limit", (0.15, 0.3), 0, 1, "rad", "Largest plane tilt")
        self.limit_buffer = p.real("limit_buffer", 0.05, 0, 0.5, "rad", "Zone over which those limits set in")


class TimingGroup:
    """Gait frequency feedback."""

    def __init__(self, p: Fields) -> None:
        self.enabled = p.flag("enabled", True, "Gait frequency: wait while tilted out over the support foot")
        self.lookahead = p.real("lookahead", 0, 0, 0.15, "s", "How far ahead the lateral deviation is predicted, to make up for the delay")
        self.weight_scale = p.real("weight_scale", 1.4, 0, 5, "", "How sharply the feedback changes sign between steps")
        self.deadband = p.real("deadband", 0.02, 0, 0.2, "rad", "Lateral deviation that timing ignores")
        self.faster_gain = p.real("faster_gain", 5, 0, 40, "steps/(s rad)", "Speeding up per inward deviation")
        self.sagittal_gain = p.real("sagittal_gain", 0, 0, 20, "steps/(s rad)", "Slowing down per deviation against the walk, and speeding up per deviation along it, at full forward or backward command")
        self.slower_gain = p.real("slower_gain", 10.3, 0, 60, "steps/(s rad)", "Slowing down per outward deviation")


class HipHeightGroup:
    """Maximum hip height."""

    def __init__(self, p: Fields) -> None:
        self.enabled = p.flag("enabled", True, "Maximum hip height: crouch under sustained rocking")
        self.nominal = p.real("nominal", 0.95, 0.5, 1, "tip leg", "Height limit of a steady robot")
        self.lowest = p.real("lowest", 0.85, 0.3, 1, "tip leg", "Height limit at full instability")
        self.follow_stance = p.flag("follow_stance", False, "Shift both limits, so that the nominal one is `stance.hip_height`")
        self.rate_limit = p.real("rate_limit", 0.05, 0, 0.2, "tip leg/s", "Fastest change of the limit")
        self.use_lateral = p.flag("use_lateral", True, "Count sideways rocking")
        self.use_sagittal = p.flag("use_sagittal", True, "Count fore and aft rocking")
        self.settling_time = p.real("settling_time", 6, 1, 15, "s", "Low-pass on the rocking speed")
        self.instability_rate_limit = p.real("instability_rate_limit", 0.05, 0.01, 0.5, "rad/s²", "Fastest change of the instability")
        self.instability_onset = p.real("instability_onset", 0.2, 0, 1, "rad/s", "Instability at which the hips begin to sink")
        self.instability_full = p.real("instability_full", 0.4, 0.1, 2, "rad/s", "Instability at which they are lowest")


class GateGroup:
    """What lets step placement act."""

    def __init__(self, p: Fields) -> None:
        self.enabled = p.flag("enabled", False, "Place steps only after a sudden jolt, or while a tilt lasts")
        self.jolt = p.pair("jolt", (0.5, 0.5), 0, 3, "rad/s", "Deviation rate that is a push, for a robot that does not rock at all")
        self.contrast = p.real("contrast", 3, 0, 8, "", "How many times its mean size is added to that rate")
        self.tilt = p.pair("tilt", (0.13, 0.13), 0.02, 0.4, "rad", "Smoothed and predicted deviation that keeps the gate open")
        self.closing_time = p.real("closing_time", 0.5, 0.05, 2, "s", "Time from the last of either until the gate is shut")


class StepGroup:
    """Step placement, and the authors' step size feedback."""

    def __init__(self, p: Fields) -> None:
        self.enabled = p.flag("enabled", False, "Step placement: put the swing foot where the robot is falling")
        self.rate_window = p.whole("rate_window", 4, 2, 20, "samples", "Line fit that gives the deviation's rate")
        self.lookahead = p.pair("lookahead", (0.12, 0.12), 0, 0.4, "s", "How far ahead the deviation is predicted")
        self.velocity_lookahead = p.pair("velocity_lookahead", (0, 0), 0, 0.6, "s", "How far ahead the trunk's velocity, as the accelerometer shows it, adds to that")
        self.velocity_memory = p.real("velocity_memory", 0.3, 0.02, 1.5, "s", "Time constant with which that velocity is forgotten")
        self.deadband = p.pair("deadband", (0.08, 0.06), 0.005, 0.3, "rad", "Predicted deviation below which no step is placed")
        self.deadband_growth = p.real("deadband_growth", 0, 0, 4, "", "How much wider that deadband is at full command, when the trunk shakes more")
        self.placement_gain = p.pair("placement_gain", (0.8, 0.8), 0, 3, "", "Leg tilt per predicted deviation")
        self.placement_limit = p.pair("placement_limit", (0.3, 0.4), 0, 0.8, "rad", "Largest leg tilt")
        self.release_time = p.real("release_time", 0.1, 0.01, 0.6, "s", "Time constant with which a demand dies away")
        self.hurry_gain = p.real("hurry_gain", 0, -10, 20, "steps/(s rad)", "Extra step rate per fore and aft placement")
        self.hurry_falloff = p.real("hurry_falloff", 0, 0, 2, "", "Share of that which is given up at full forward or backward command, where quicker steps mean more speed")
        self.size_gain = p.real("size_gain", 0, 0, 10, "1/rad", "Extra forward command per forward deviation that lasts")
        self.size_deadband = p.real("size_deadband", 0.02, 0, 0.2, "rad", "Deviation that this ignores")
        self.tripendulum = p.flag("tripendulum", False, "The authors' later step size feedback, fore and aft only")
        self.tip_angle_back = p.real("tip_angle_back", -0.4, -0.7, 0, "rad", "Tripendulum: tilt at which the robot tips backward")
        self.tip_angle_front = p.real("tip_angle_front", 0.4, 0, 0.7, "rad", "Tripendulum: tilt at which it tips forward")
        self.gravity_outer = p.real("gravity_outer", 10, 2, 30, "m/s²", "Tripendulum: outer pendulum constant times the leg length")
        self.gravity_middle = p.real("gravity_middle", 10, 2, 30, "m/s²", "Tripendulum: middle pendulum constant times the leg length")
        self.energy_threshold_back = p.real("energy_threshold_back", -0.04, -0.1, 0, "rad²", "Tripendulum: energy at which backward steps begin")
        self.energy_threshold_front = p.real("energy_threshold_front", -0.05, -0.1, 0, "rad²", "Tripendulum: energy at which forward steps begin")
        self.energy_deadband_back = p.real("energy_deadband_back", 0.005, 0, 0.02, "rad²", "Tripendulum: smoothing of the backward onset")
        self.energy_deadband_front = p.real("energy_deadband_front", 0.008, 0, 0.02, "rad²", "Tripendulum: smoothing of the forward onset")
        self.gain = p.real("gain", 15, 0, 30, "1/rad²", "Tripendulum: forward command per energy")
        self.hold_window = p.whole("hold_window", 10, 1, 40, "samples", "Tripendulum: how long the largest demand is held")
        self.limit = p.real("limit", 1, 0, 1.5, "", "Tripendulum: largest extra command")
        self.limit_buffer = p.real("limit_buffer", 0.1, 0, 0.2, "", "Tripendulum: zone over which that limit sets in")
        self.rate_limit = p.real("rate_limit", 2, 0.5, 5, "1/s", "Tripendulum: fastest change of the extra command")
# fmt: on
