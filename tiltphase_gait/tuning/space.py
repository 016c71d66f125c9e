"""The parameters that the search varies, and those that follow from them."""

from collections.abc import Mapping
from dataclasses import dataclass

from tiltphase_gait.evaluation.fitting import speed_limits
from tiltphase_gait.evaluation.froude import dynamic_impulse
from tiltphase_gait.evaluation.speed import COURSES
from tiltphase_gait.params import within_range
from tiltphase_gait.robot.loading import Robot

# A typical first step in each parameter, in its own unit, chosen in the twin. The search may go
# `STEPS` of them either way, within the declared range.
STEP_SIZES = {
    "gait.frequency": 0.15,
    "gait.frequency_max": 0.4,
    "gait.double_support_phase": 0.07,
    "gait.nominal_pitch": 0.03,
    "stance.hip_height": 0.008,
    "stance.width": 0.018,
    "stance.hip_forward": 0.012,
    "stance.foot_roll": 0.012,
    "stance.speed_shift": 0.015,
    "stance.acceleration_shift": 0.4,
    "stance.sideways_widening": 0.02,
    "stance.turn_widening": 0.025,
    "stance.turn_toe_out": 0.02,
    "stride.sway": 0.012,
    "stride.lift": 0.01,
    "stride.lift_gain": 0.01,
    "stride.toe_up": 0.04,
    "stride.squareness": 0.2,
    "stride.apex_speed": 0.06,
    "stride.plane_exchange": 0.12,
    "stride.plane_mid_stance": 0.12,
    "stride.press_in": 0.12,
    "placement.stance_share": 0.15,
    "placement.speed": 0.5,
    "placement.arrival": 0.07,
    "placement.patience": 2.0,
    "placement.lean": 0.08,
    "placement.lift": 0.05,
    "placement.level_foot": 0.2,
    "placement.sink": 0.02,
    "placement.caution": 0.12,
    "placement.braking": 0.1,
    "governor.rocking": 0.005,
    "governor.start": 0.03,
    "governor.climb": 0.02,
    "heading.gain": 0.2,
    "pace.frequency_gain": 0.15,
    "pace.narrowing": 0.02,
    "pace.rise": 0.01,
    "arms.swing": 0.06,
    "arms.pitch": 0.08,
    "speed.gain": 0.15,
    "speed.limit_lateral": 0.012,
    "speed.limit_sagittal": 0.012,
    "odometry.handover": 0.002,
    "odometry.overlap": 0.005,
    "odometry.scale": 0.008,
    "command.yield_forward": 0.03,
    "command.yield_backward": 0.03,
    "command.yield_sideways": 0.03,
    "command.yield_turn": 0.02,
    "command.slow_yield_forward": 0.05,
    "command.slow_yield_turn": 0.04,
    "effort.hip_yaw": 0.25,
    "effort.hip_roll": 0.25,
    "effort.hip_pitch": 0.25,
    "effort.knee": 0.25,
    "effort.ankle_pitch": 0.25,
    "effort.ankle_roll": 0.25,
    "effort.arm": 0.2,
    "actuator.gravity": 0.12,
    "actuator.strut": 0.12,
    "actuator.friction": 0.1,
    "actuator.inertia": 0.12,
    "actuator.lead": 0.25,
    "pd.mean_window": 1.0,
    "pd.rate_window": 1.5,
    "pd.arm.p_gain_lateral": 0.5,
    "pd.arm.p_gain_sagittal": 0.5,
    "pd.arm.d_gain_lateral": 0.04,
    "pd.arm.d_gain_sagittal": 0.04,
    "pd.arm.limit": 0.12,
    "pd.foot.p_gain_lateral": 0.12,
    "pd.foot.p_gain_sagittal": 0.2,
    "pd.foot.d_gain_lateral": 0.015,
    "pd.foot.d_gain_sagittal": 0.015,
    "pd.foot.limit": 0.06,
    "pd.p_deadband_lateral": 0.008,
    "pd.p_deadband_sagittal": 0.008,
    "integral.gain": 0.6,
    "integral.foot.gain": 0.025,
    "integral.foot.limit": 0.025,
    "integral.hip.gain": 0.02,
    "lean.speed_gain": 0.02,
    "lean.turn_gain": 0.02,
    "lean.accel_gain": 0.015,
    "swing_out.energy_threshold": 0.015,
    "swing_out.gain": 1.2,
    "swing_plane.mean_window": 1.0,
    "swing_plane.lookahead": 0.012,
    "swing_plane.gain": 0.12,
    "swing_plane.deadband_lateral": 0.012,
    "swing_plane.deadband_sagittal": 0.01,
    "swing_plane.limit_lateral": 0.04,
    "swing_plane.limit_sagittal": 0.05,
    "timing.lookahead": 0.012,
    "timing.weight_scale": 0.4,
    "timing.deadband": 0.008,
    "timing.faster_gain": 2.5,
    "timing.slower_gain": 4.0,
    "timing.sagittal_gain": 1.5,
    "gate.jolt_lateral": 0.1,
    "gate.jolt_sagittal": 0.1,
    "gate.contrast": 0.35,
    "gate.tilt_lateral": 0.018,
    "gate.tilt_sagittal": 0.018,
    "gate.closing_time": 0.1,
    "step.rate_window": 1.2,
    "step.lookahead_lateral": 0.025,
    "step.lookahead_sagittal": 0.025,
    "step.deadband_lateral": 0.02,
    "step.deadband_sagittal": 0.015,
    "step.deadband_growth": 0.3,
    "step.placement_gain_lateral": 0.15,
    "step.placement_gain_sagittal": 0.15,
    "step.placement_limit_lateral": 0.05,
    "step.placement_limit_sagittal": 0.05,
    "step.release_time": 0.03,
    "step.hurry_gain": 1.5,
    "step.hurry_falloff": 0.2,
    "step.velocity_lookahead_lateral": 0.02,
    "step.velocity_lookahead_sagittal": 0.025,
    "step.size_gain": 0.6,
    "step.size_deadband": 0.008,
}
STEPS = 9.0


@dataclass(frozen=True)
class Goals:
    """What the robot should manage. The speeds, in m/s and rad/s, become its `cmd_vel` limits."""

    push: float  # N·s
    paper_push: float  # for the nine actions alone
    forward: float
    backward: float
    sideways: float
    turn: float
    load: float  # of the hottest servo while stepping in place, as a share of its stall current
    step_rate: float  # steps/s at most, when undisturbed
    obstacle: float  # m, the height of a step to cross blind


def usual_goals(robot: Robot) -> Goals:
    """Return the robot's present limits and step rate, and pushes and steps that suit its size."""
    # For an OP3: 1.7 and 1.3 N·s, a load below the 0.31 of ROBOTIS's walk, and a step of 13 mm.
    pushes = dynamic_impulse(robot, 1.1), dynamic_impulse(robot, 0.8)
    rest = 0.28, 1.05 * robot.settings.gait.frequency, 0.06 * robot.body.leg_scale
    return Goals(*(round(goal, 3) for goal in (*pushes, *speed_limits(robot), *rest)))


def step_sizes(robot: Robot) -> dict[str, float]:
    """Return what is worth varying for this robot. A speed loop needs no map of its yields."""
    settings = robot.settings
    idle: tuple[str, ...] = (
        ("command.yield_", "command.slow_yield_") if settings.speed.enabled else ("speed.",)
    )
    idle += tuple(group for group in ("gate.", "governor.") if not settings[f"{group}enabled"])
    return {name: size for name, size in STEP_SIZES.items() if not name.startswith(idle)}


def candidate(robot: Robot, changes: Mapping[str, float], goals: Goals) -> Robot:
    """Return the robot with amounts added to its parameters, and the dependent ones set."""
    start = robot.settings
    values = {name: start.real(name) + change for name, change in changes.items()}
    for name in values:
        # An ellipse with one zero semi-axis has no radius at all.
        if name.endswith(("_lateral", "_sagittal")):
            values[name] = max(values[name], 0.1 * STEP_SIZES.get(name, 0.01))
    moved = start.updated(within_range(values))
    # Timing feedback adds a little to the nominal rate.
    fastest = 0.98 * goals.step_rate
    frequency = min(moved.gait.frequency, fastest)
    sinking = start.hip_height.nominal - start.hip_height.lowest
    values |= {
        "gait.frequency": frequency,
        "gait.frequency_max": max(moved.gait.frequency_max, 1.1 * frequency),
        "pace.frequency_gain": min(moved.pace.frequency_gain, fastest - frequency),
        # One stride, so that the sway cancels.
        "integral.mean_window": 2.0 / (frequency * moved.gait.nominal_dt),
        "hip_height.nominal": moved.stance.hip_height,
        "hip_height.lowest": moved.stance.hip_height - sinking,
    }
    robot = robot.tuned(within_range(values))
    # The strides make the top speeds those of the goals.
    strides = {
        f"stride.{way}": moved.real(f"stride.{way}") * getattr(goals, way) / limit
        for way, limit in zip(COURSES, speed_limits(robot), strict=True)
    }
    return robot.tuned(within_range(strides))
