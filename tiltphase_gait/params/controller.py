"""Parameters of the tilt phase controller. The defaults are the authors' controller."""

from tiltphase_gait.params.declaration import Parameter, flag, real, whole


def _pair(
    stem: str, defaults: tuple[float, float], low: float, high: float, unit: str, meaning: str
) -> tuple[Parameter, Parameter]:
    return (
        real(f"{stem}_lateral", defaults[0], low, high, unit, f"{meaning}, sideways"),
        real(f"{stem}_sagittal", defaults[1], low, high, unit, f"{meaning}, fore and aft"),
    )


# fmt: off
PARAMETERS = (
    *_pair("expected.amplitude", (0.0485, 0), 0, 0.2, "rad", "Amplitude of the tilt in undisturbed walking"),
    *_pair("expected.lag", (-0.5, 0), -3.1416, 3.1416, "rad", "Lag of that tilt behind the gait phase"),
    *_pair("expected.offset", (0, 0.01), -0.4, 0.4, "rad", "Mean of that tilt, nominal pitch included"),

    whole("pd.mean_window", 10, 1, 20, "samples", "Mean filter on the deviation tilt"),
    whole("pd.rate_window", 30, 2, 50, "samples", "Line fit that gives the deviation's rate"),
    *_pair("pd.p_deadband", (0.02, 0.035), 0, 0.2, "rad", "Deviation that the P feedback ignores"),
    *_pair("pd.d_deadband", (0.08, 0.08), 0, 1, "rad/s", "Deviation rate that the D feedback ignores"),
    flag("pd.arm.enabled", True, "Arm tilt: swing the arms against a deviation"),
    *_pair("pd.arm.p_gain", (1.5, 2.1), 0, 6, "", "Arm tilt per deviation"),
    *_pair("pd.arm.d_gain", (0.3, 0.42), 0, 1.5, "s", "Arm tilt per deviation rate"),
    real("pd.arm.limit", 0.8, 0, 1.55, "rad", "Largest arm tilt"),
    real("pd.arm.limit_buffer", 0.15, 0, 0.4, "rad", "Zone over which that limit sets in"),
    flag("pd.foot.enabled", True, "Support foot tilt: press against a deviation"),
    *_pair("pd.foot.p_gain", (0.7, 0.4), 0, 5, "", "Support foot tilt per deviation"),
    *_pair("pd.foot.d_gain", (0.14, 0.08), 0, 0.5, "s", "Support foot tilt per deviation rate"),
    real("pd.foot.limit", 0.2, 0, 1, "rad", "Largest support foot tilt"),
    real("pd.foot.limit_buffer", 0.05, 0, 0.2, "rad", "Zone over which that limit sets in"),

    *_pair("integral.input_limit", (0.04, 0.06), 0, 0.2, "rad", "Largest deviation that is integrated"),
    real("integral.gain", 4, 0, 16, "1/(rad s)", "Rate of integration"),
    *_pair("integral.bound", (0.8, 1), 0, 2, "", "Bound on the integral"),
    real("integral.bound_buffer", 0.1, 0, 0.4, "", "Zone over which that bound sets in"),
    whole("integral.mean_window", 83, 1, 301, "samples", "Mean filter on the integral; two steps cancel its ripple"),
    flag("integral.foot.enabled", True, "Continuous foot tilt: trim a lasting deviation"),
    real("integral.foot.gain", 0.08, 0, 0.3, "rad", "Continuous foot tilt per integral"),
    real("integral.foot.limit", 0.08, 0, 1, "rad", "Largest continuous foot tilt"),
    real("integral.foot.limit_buffer", 0.02, 0, 0.2, "rad", "Zone over which that limit sets in"),
    flag("integral.hip.enabled", True, "Hip shift: move the hips against a lasting deviation"),
    real("integral.hip.gain", 0.06, 0, 0.4, "leg", "Hip shift per integral"),
    real("integral.hip.limit_x", 0.06, 0, 0.4, "leg", "Largest hip shift, fore and aft"),
    real("integral.hip.limit_y", 0.05, 0, 0.4, "leg", "Largest hip shift, sideways"),
    real("integral.hip.limit_buffer", 0.015, 0, 0.1, "leg", "Zone over which those limits set in"),

    flag("lean.enabled", True, "Lean: tilt the trunk with speed and acceleration"),
    whole("lean.accel_window", 30, 2, 50, "samples", "Line fit that gives the commanded acceleration"),
    real("lean.speed_gain", 0.05, -0.3, 1, "rad", "Lean per forward command"),
    real("lean.turn_gain", 0.04, -0.3, 1, "rad", "Lean per turning command"),
    real("lean.accel_gain", 0.12, 0, 1, "rad s", "Lean per commanded acceleration"),
    real("lean.limit", 0.1, 0, 0.5, "rad", "Largest lean"),
    real("lean.limit_buffer", 0.02, 0, 0.2, "rad", "Zone over which that limit sets in"),

    flag("swing_out.enabled", True, "Swing out: hold the free leg out when about to tip sideways"),
    whole("tilt_fit.window", 25, 2, 50, "samples", "Line fit that gives the tilt and its rate for crossing energies"),
    real("robot.leg_length", 0.4485, 0.05, 1.5, "m", "Hip to sole with straight legs, for the pendulum constants"),
    real("swing_out.tip_angle_left", -0.3, -0.8, -0.05, "rad", "Tilt at which the robot tips over its left foot"),
    real("swing_out.tip_angle_right", 0.3, 0.05, 0.8, "rad", "Tilt at which it tips over its right foot"),
    real("swing_out.gravity", 10, 2, 30, "m/s²", "Pendulum constant squared, times the leg length"),
    real("swing_out.energy_threshold", -0.03, -0.2, 0, "rad²", "Crossing energy at which swing out begins"),
    real("swing_out.energy_deadband", 0.005, 0, 0.02, "rad²", "Smoothing of that onset"),
    real("swing_out.gain", 6, 0, 10, "1/rad", "Swing out per crossing energy"),
    whole("swing_out.hold_window", 15, 1, 50, "samples", "How long the largest demand is held"),
    real("swing_out.steer_fade_start", 0.08, 0, 0.3, "rad", "Lateral deviation at which fore and aft steering begins"),
    real("swing_out.steer_fade_end", 0.15, 0.05, 0.4, "rad", "Lateral deviation at which that steering is full"),
    real("swing_out.steer_limit", 0.5, 0, 0.7, "rad", "Largest steering angle"),
    real("swing_out.steer_buffer", 0.1, 0, 0.2, "rad", "Zone over which that limit sets in"),
    *_pair("swing_out.limit", (0.4, 0.25), 0, 1, "rad", "Largest swing out"),
    real("swing_out.limit_buffer", 0.08, 0, 0.2, "rad", "Zone over which those limits set in"),

    flag("swing_plane.enabled", True, "Swing ground plane: step onto the ground where it really is"),
    whole("swing_plane.mean_window", 10, 1, 20, "samples", "Mean filter on the plane's tilt"),
    *_pair("swing_plane.deadband", (0.04, 0.025), 0, 0.2, "rad", "Plane tilt that is ignored"),
    real("swing_plane.gain", 1, 0, 2, "", "Share of the measured tilt that the plane follows"),
    *_pair("swing_plane.limit", (0.15, 0.3), 0, 1, "rad", "Largest plane tilt"),
    real("swing_plane.limit_buffer", 0.05, 0, 0.5, "rad", "Zone over which those limits set in"),

    flag("timing.enabled", True, "Gait frequency: wait while tilted out over the support foot"),
    real("timing.weight_scale", 1.4, 0, 5, "", "How sharply the feedback changes sign between steps"),
    real("timing.deadband", 0.02, 0, 0.2, "rad", "Lateral deviation that timing ignores"),
    real("timing.faster_gain", 5, 0, 40, "steps/(s rad)", "Speeding up per inward deviation"),
    real("timing.slower_gain", 10.3, 0, 60, "steps/(s rad)", "Slowing down per outward deviation"),

    flag("hip_height.enabled", True, "Maximum hip height: crouch under sustained rocking"),
    real("hip_height.nominal", 0.95, 0.5, 1, "tip leg", "Height limit of a steady robot"),
    real("hip_height.lowest", 0.85, 0.3, 1, "tip leg", "Height limit at full instability"),
    real("hip_height.rate_limit", 0.05, 0, 0.2, "tip leg/s", "Fastest change of the limit"),
    flag("hip_height.use_lateral", True, "Count sideways rocking"),
    flag("hip_height.use_sagittal", True, "Count fore and aft rocking"),
    real("hip_height.settling_time", 6, 1, 15, "s", "Low-pass on the rocking speed"),
    real("hip_height.instability_rate_limit", 0.05, 0.01, 0.5, "rad/s²", "Fastest change of the instability"),
    real("hip_height.instability_onset", 0.2, 0, 1, "rad/s", "Instability at which the hips begin to sink"),
    real("hip_height.instability_full", 0.4, 0.1, 2, "rad/s", "Instability at which they are lowest"),

    flag("step.enabled", False, "Step placement: put the swing foot where the robot is falling"),
    whole("step.rate_window", 4, 2, 20, "samples", "Line fit that gives the deviation's rate"),
    *_pair("step.lookahead", (0.12, 0.12), 0, 0.4, "s", "How far ahead the deviation is predicted"),
    *_pair("step.deadband", (0.08, 0.06), 0.005, 0.3, "rad", "Predicted deviation below which no step is placed"),
    real("step.deadband_growth", 0, 0, 4, "", "How much wider that deadband is at full command, when the trunk shakes more"),
    *_pair("step.placement_gain", (0.8, 0.8), 0, 3, "", "Leg tilt per predicted deviation"),
    *_pair("step.placement_limit", (0.3, 0.4), 0, 0.8, "rad", "Largest leg tilt"),
    real("step.release_time", 0.1, 0.01, 0.6, "s", "Time constant with which a demand dies away"),
    real("step.hurry_gain", 0, -10, 20, "steps/(s rad)", "Extra step rate per fore and aft placement"),

    flag("step.tripendulum", False, "The authors' later step size feedback, fore and aft only"),
    real("step.tip_angle_back", -0.4, -0.7, 0, "rad", "Tripendulum: tilt at which the robot tips backward"),
    real("step.tip_angle_front", 0.4, 0, 0.7, "rad", "Tripendulum: tilt at which it tips forward"),
    real("step.gravity_outer", 10, 2, 30, "m/s²", "Tripendulum: outer pendulum constant times the leg length"),
    real("step.gravity_middle", 10, 2, 30, "m/s²", "Tripendulum: middle pendulum constant times the leg length"),
    real("step.energy_threshold_back", -0.04, -0.1, 0, "rad²", "Tripendulum: energy at which backward steps begin"),
    real("step.energy_threshold_front", -0.05, -0.1, 0, "rad²", "Tripendulum: energy at which forward steps begin"),
    real("step.energy_deadband_back", 0.005, 0, 0.02, "rad²", "Tripendulum: smoothing of the backward onset"),
    real("step.energy_deadband_front", 0.008, 0, 0.02, "rad²", "Tripendulum: smoothing of the forward onset"),
    real("step.gain", 15, 0, 30, "1/rad²", "Tripendulum: forward command per energy"),
    whole("step.hold_window", 10, 1, 40, "samples", "Tripendulum: how long the largest demand is held"),
    real("step.limit", 1, 0, 1.5, "", "Tripendulum: largest extra command"),
    real("step.limit_buffer", 0.1, 0, 0.2, "", "Tripendulum: zone over which that limit sets in"),
    real("step.rate_limit", 2, 0.5, 5, "1/s", "Tripendulum: fastest change of the extra command"),
)
# fmt: on
