"""Parameters of the keypoint gait and the actuator scheme."""

from tiltphase_gait.params.declaration import Fields


# fmt: off
class GaitGroup:
    """The control period, the step rate and the trunk's pitch."""

    def __init__(self, p: Fields) -> None:
        self.nominal_dt = p.real("nominal_dt", 0.01, 0.005, 0.02, "s", "Period of the control loop", fixed=True)
        self.frequency = p.real("frequency", 2.4, 1.5, 8, "steps/s", "Step rate in undisturbed walking")
        self.frequency_max = p.real("frequency_max", 3.2, 2, 12, "steps/s", "Highest step rate that feedback may ask for")
        self.double_support_phase = p.real("double_support_phase", 0.6, 0.1, 1.5, "rad", "Share of a step, out of π, with both feet down")
        self.nominal_pitch = p.real("nominal_pitch", 0, -0.4, 0.4, "rad", "Forward pitch of the trunk")


class StanceGroup:
    """Where the feet and the hips are."""

    def __init__(self, p: Fields) -> None:
        self.hip_height = p.real("hip_height", 0.95, 0.6, 1, "tip leg", "Height of the hips above the soles")
        self.width = p.real("width", 0.25, 0.05, 0.6, "leg", "Distance of each sole's centre from the midline")
        self.hip_forward = p.real("hip_forward", 0, -0.25, 0.25, "leg", "Hips ahead of the soles' centres")
        self.foot_roll = p.real("foot_roll", 0, -0.15, 0.15, "rad", "Roll of the feet; positive lowers the inner edges")
        self.toe_out = p.real("toe_out", 0, -0.1, 0.3, "rad", "Outward yaw of each foot")
        self.sideways_widening = p.real("sideways_widening", 0.05, -0.2, 0.3, "leg", "Extra width per sideways command")
        self.turn_widening = p.real("turn_widening", 0.05, -0.2, 0.3, "leg", "Extra width per turning command")
        self.turn_toe_out = p.real("turn_toe_out", 0.05, 0, 0.3, "rad", "Extra toe out per turning command")
        self.speed_shift = p.real("speed_shift", 0, -0.2, 0.2, "leg", "Hips further forward per forward command")
        self.acceleration_shift = p.real("acceleration_shift", 0, 0, 4, "", "Hips further forward while speeding up, as a multiple of what a pendulum needs")
        self.uneven_legs = p.flag("uneven_legs", False, "Find how the legs differ in length and in pitch, and step so that they do not fight")
        self.min_foot_gap = p.real("min_foot_gap", 0.03, 0, 0.2, "leg", "Gap that the feet always keep between them")


class StrideGroup:
    """The size and shape of a step."""

    def __init__(self, p: Fields) -> None:
        self.forward = p.real("forward", 0.25, 0.05, 0.9, "leg", "Step length at full forward command")
        self.backward = p.real("backward", 0.15, 0.05, 0.7, "leg", "Step length at full backward command")
        self.sideways = p.real("sideways", 0.1, 0.02, 0.4, "leg", "Mean step length at full sideways command")
        self.turn = p.real("turn", 0.25, 0.05, 0.8, "rad", "Mean turn per step at full turning command")
        self.sway = p.real("sway", 0.02, -0.1, 0.2, "leg", "Sway of the hips towards the support foot")
        self.lift = p.real("lift", 0.06, 0.02, 0.25, "leg", "Height of the swing foot")
        self.lift_gain = p.real("lift_gain", 0, -0.05, 0.15, "leg", "Extra height per forward or sideways command")
        self.toe_up = p.real("toe_up", 0, 0, 0.5, "rad", "Tilt of the swing foot that raises its leading edge")
        self.squareness = p.real("squareness", 1, 1, 3, "", "Above 1, the foot rises sooner and comes down later")
        self.apex_speed = p.real("apex_speed", 1, 0.4, 1.2, "", "Speed of the foot at its apex, over that of a single cubic")
        self.plane_exchange = p.real("plane_exchange", 0.5, 0, 1.2, "", "Share of the swing ground plane left at lift-off")
        self.plane_mid_stance = p.real("plane_mid_stance", 0.5, 0, 1.2, "", "Share of the swing ground plane left in mid-stance")
        self.press_in = p.real("press_in", 0.5, 0, 1, "", "Share of the plane's return made by the landing foot")
        self.fade_in = p.real("fade_in", 6.2832, 0.5, 12.5664, "rad", "Gait phase over which stepping begins")
        self.start_phase = p.real("start_phase", 0, 0, 2, "rad", "Gait phase at which stepping begins. A short first step keeps the robot from tipping towards that foot")
        self.start_time = p.real("start_time", 0, 0, 2, "s", "Time for which a walk begins in place")
        self.fade_out = p.real("fade_out", 3.1416, 0.5, 12.5664, "rad", "Gait phase over which the robot settles into the halt pose")
        self.shortest_walk = p.real("shortest_walk", 1.5, 0, 5, "s", "Least time between starting and stopping")


class PlacementGroup:
    """How the gait carries step placement out."""

    def __init__(self, p: Fields) -> None:
        self.stance_share = p.real("stance_share", 0.3, -0.5, 1.5, "", "Step placement: how far the support foot moves the opposite way")
        self.speed = p.real("speed", 3, 0.5, 8, "leg/s", "Step placement: fastest change of a foothold")
        self.arrival = p.real("arrival", 0.85, 0.4, 1, "", "Step placement: share of the swing after which the foothold is reached")
        self.patience = p.real("patience", 0, 0, 20, "1/leg", "Step placement: how much a late swing slows while the foot is short of its foothold")
        self.lean = p.real("lean", 0, -1, 1, "", "Step placement: lean of the trunk towards the step")
        self.lift = p.real("lift", 0, 0, 0.6, "", "Step placement: extra swing height per distance placed")
        self.sink = p.real("sink", 0, 0, 0.25, "tip leg", "Step placement: how far the hips sink while steps are being placed")
        self.caution = p.real("caution", 0, 0, 1, "", "Step placement: share of the speed that is given up while steps are being placed")
        self.braking = p.real("braking", 0, 0, 1.5, "", "Step placement: how far the hips hang back from steps that go on being placed fore or aft")
        self.level_foot = p.real("level_foot", 0, 0, 1.5, "", "Step placement: how far the landing foot turns into the swing ground plane")


class PaceGroup:
    """How the step rate and the stance change with the commanded speed."""

    def __init__(self, p: Fields) -> None:
        self.enabled = p.flag("enabled", False, "Let step rate and stance follow the speed")
        self.frequency_gain = p.real("frequency_gain", 0, -2, 2, "steps/s", "Extra step rate at full forward or backward command")
        self.narrowing = p.real("narrowing", 0, -0.1, 0.25, "leg", "Narrower stance at full forward or backward command")
        self.crouch = p.real("crouch", 0, 0, 0.25, "tip leg", "Lower hips while stepping in place; none at rest or at full forward or backward command")
        self.rise = p.real("rise", 0, -0.15, 0.25, "tip leg", "Higher hips at full forward or backward command")


class HeadingGroup:
    """Holding the commanded heading."""

    def __init__(self, p: Fields) -> None:
        self.enabled = p.flag("enabled", False, "Trim the turning command until the gyro shows the turn that was asked for")
        self.gain = p.real("gain", 1, 0, 4, "1/s", "Extra turning rate per heading error")
        self.integral_time = p.real("integral_time", 0, 0, 20, "s", "Time in which a lasting error doubles that rate, to cancel a veer; 0 for never")
        self.max_error = p.real("max_error", 0.25, 0, 1, "rad", "Heading error beyond which the rest is forgotten")
        self.max_twist = p.real("max_twist", 0, 0, 3, "rad", "The same while no turn is commanded, where that is more")


class SpeedGroup:
    """Holding the commanded speed."""

    def __init__(self, p: Fields) -> None:
        self.enabled = p.flag("enabled", False, "Trim the steps until odometry shows the speed that was asked for")
        self.gain = p.real("gain", 1.2, 0, 4, "1/s", "Extra speed per distance lost")
        self.limit = p.pair("limit", (0.08, 0.12), 0.01, 0.3, "leg", "Largest trim of the step length")


class GovernorGroup:
    """Finding the speed that is safe."""

    def __init__(self, p: Fields) -> None:
        self.enabled = p.flag("enabled", False, "Keep below the speed at which the trunk rocks too much, or steps must be placed")
        self.start = p.real("start", 0.75, 0.2, 1, "", "Share of the forward and backward limits that is allowed at first")
        self.lowest = p.real("lowest", 0.55, 0.2, 1, "", "Share of the limits that is always allowed")
        self.climb = p.real("climb", 0.15, 0.01, 1, "1/s", "How fast the allowed share grows while the walk is calm")
        self.rocking = p.real("rocking", 0.04, 0.005, 0.2, "rad", "Mean deviation above which that share shrinks, at the limits; at half of them it is four times this")


class OdometryGroup:
    """Leg odometry: the distance walked, from the joints' angles."""

    def __init__(self, p: Fields) -> None:
        self.handover = p.real("handover", 0, 0, 0.05, "leg", "How far below the other a landing foot must be before it counts as the support")
        self.overlap = p.real("overlap", 0, 0, 0.1, "leg", "Feet nearer than this in height may each bear the weight, so the one that shows more travel counts")
        self.by_load = p.flag("by_load", False, "A higher foot counts as the support while it clearly bears the weight, as on a step")
        self.creep = p.real("creep", 0, -0.05, 0.05, "leg", "How far the feet skid forward in each step, which the joints do not show")
        self.scale = p.real("scale", 1, 0.7, 1.4, "", "Distance truly walked over that which the joints show")


class GroundGroup:
    """Reflexes on a floor that is not level."""

    def __init__(self, p: Fields) -> None:
        self.give = p.real("give", 0, 0, 2, "leg", "How far in a step a foot draws back for each weight that it bears too early, or reaches down when late")
        self.stub_lift = p.real("stub_lift", 0, 0, 0.3, "leg", "Extra lift of the next steps after a foot has been stubbed")


class StandingGroup:
    """Balance while standing."""

    def __init__(self, p: Fields) -> None:
        self.enabled = p.flag("enabled", False, "Balance with the ankles while standing, fit the soles to the floor, and let the reflex act from the first cycle")
        self.gain = p.real("gain", 0, 0, 2, "", "Ankle turn per tilt, fore and aft. Only soft ankles need it, and stiff ones rock with it")
        self.damping = p.real("damping", 0.045, 0, 0.3, "s", "Ankle turn per rate of that tilt")


class ReflexGroup:
    """Stepping when pushed."""

    def __init__(self, p: Fields) -> None:
        self.enabled = p.flag("enabled", False, "Start stepping when pushed while standing")
        self.threshold = p.real("threshold", 0.12, 0.02, 0.5, "rad", "Predicted tilt from the standing pose that starts it")
        self.lookahead = p.real("lookahead", 0.15, 0, 0.5, "s", "How far ahead that tilt is predicted")


class ArmsGroup:
    """The hanging arms."""

    def __init__(self, p: Fields) -> None:
        self.roll = p.real("roll", 0.2, 0, 1, "rad", "Angle of the hanging arms away from the trunk")
        self.pitch = p.real("pitch", 0, -0.8, 0.8, "rad", "Backward angle of the hanging arms")
        self.swing = p.real("swing", 0.16, 0, 0.6, "rad", "Arm swing per forward command")
        self.clearance = p.real("clearance", 0, 0, 0.3, "leg", "Gap that the arms keep from the legs, whatever the feedback asks; 0 turns this off")


class CommandGroup:
    """From `cmd_vel` to the dimensionless command."""

    def __init__(self, p: Fields) -> None:
        self.timeout = p.real("timeout", 0.5, 0, 60, "s", "Age at which `cmd_vel` counts as zero; 0 turns this off")
        self.dead_zone = p.real("dead_zone", 0.01, 0, 0.2, "", "Share of the limits below which `cmd_vel` counts as zero")
        self.stamped = p.flag("stamped", False, "Take TwistStamped on `cmd_vel` instead of Twist", fixed=True)
        self.roundness = p.real("roundness", 2, 1, 2, "", "The norm in which forward, sideways and turning commands share one limit: 2 is an ellipsoid, and 1 their plain sum")
        self.ramp_forward = p.real("ramp_forward", 0.4, 0.05, 2, "1/s", "Fastest change of the command while walking forward")
        self.ramp_backward = p.real("ramp_backward", 0.4, 0.05, 2, "1/s", "Fastest change of the command while walking backward")
        self.ramp_sideways = p.real("ramp_sideways", 0.4, 0.05, 2, "1/s", "Fastest change of the sideways command")
        self.ramp_turn = p.real("ramp_turn", 0.4, 0.05, 2, "1/s", "Fastest change of the turning command")
        self.braking_factor = p.real("braking_factor", 1, 0.4, 2.5, "", "How much faster a command may shrink than grow")
        self.yield_forward = p.real("yield_forward", 1, 0.3, 2, "", "True forward speed, as a multiple of step length times step rate")
        self.yield_backward = p.real("yield_backward", 1, 0.3, 2, "", "True backward speed, as a multiple of step length times step rate")
        self.yield_sideways = p.real("yield_sideways", 1, 0.3, 2, "", "True sideways speed, as a multiple of step length times step rate")
        self.yield_turn = p.real("yield_turn", 1, 0.3, 2, "", "True turning rate, as a multiple of turn per step times step rate")
        self.slow_yield_forward = p.real("slow_yield_forward", 0, -0.3, 0.5, "", "How much greater the forward yield is at a crawl than at full command")
        self.slow_yield_backward = p.real("slow_yield_backward", 0, -0.3, 0.5, "", "The same for the backward yield")
        self.slow_yield_sideways = p.real("slow_yield_sideways", 0, -0.3, 0.5, "", "The same for the sideways yield")
        self.slow_yield_turn = p.real("slow_yield_turn", 0, -0.3, 0.5, "", "The same for the turning yield")
        self.trim_sideways_turn = p.real("trim_sideways_turn", 0, -0.1, 0.1, "rad", "Turn per step added at full leftward command, to cancel the veer of sidestepping")
        self.trim_forward = p.real("trim_forward", 0, -0.1, 0.1, "leg", "Step length added to cancel the drift of walking in place")


class EffortGroup:
    """The stiffness of each kind of joint. An effort of 1 is the servo's usual P gain."""

    def __init__(self, p: Fields) -> None:
        self.hip_yaw = p.real("hip_yaw", 1, 0.1, 4, "", "Stiffness of the hip yaw servos; 1 is P gain 628 on an X servo, 879 on an MX with Protocol 2.0, and 32 on other MX and on STS servos")
        self.hip_roll = p.real("hip_roll", 1, 0.1, 4, "", "Stiffness of the hip roll servos")
        self.hip_pitch = p.real("hip_pitch", 1, 0.1, 4, "", "Stiffness of the hip pitch servos")
        self.knee = p.real("knee", 1, 0.1, 4, "", "Stiffness of the knee servos")
        self.ankle_pitch = p.real("ankle_pitch", 1, 0.1, 4, "", "Stiffness of the ankle pitch servos")
        self.ankle_roll = p.real("ankle_roll", 1, 0.1, 4, "", "Stiffness of the ankle roll servos")
        self.arm = p.real("arm", 0.5, 0.1, 4, "", "Stiffness of the arm servos")
        self.other = p.real("other", 0.5, 0.1, 4, "", "Stiffness of the servos that hold still")

    def of(self, role: str) -> float:
        """Return the effort of a joint with this role."""
        return float(getattr(self, role))


class ActuatorGroup:
    """The torques that the actuator scheme feeds forward."""

    def __init__(self, p: Fields) -> None:
        self.gravity = p.real("gravity", 1, 0, 1.5, "", "Share of the gravity torque that is fed forward")
        self.strut = p.real("strut", 0, 0, 1, "", "Direction taken for the ground force: 0 is vertical, and 1 is from the sole to the centre of mass")
        self.friction = p.real("friction", 1, 0, 1.5, "", "Share of the servo's viscous and dry friction that is fed forward")
        self.inertia = p.real("inertia", 0, 0, 1.5, "", "Share of the accelerating torque that is fed forward")
        self.lead = p.real("lead", 0, 0, 2, "cycles", "How much of the two cycles' lag of the target velocity is made up")
        self.voltage_compensation = p.flag("voltage_compensation", True, "Feed forward more as the battery drains")
# fmt: on
