# For an op3 whose joints follow gz_ros2_control's position law, and so do not yield.
# Not for a real robot, nor for the world of `tiltphase gazebo`. See docs/simulators.md.
# `make gazebo-search` writes this file.
/**:
  ros__parameters:
    actuator.friction: 0.0
    actuator.gravity: 0.0
    actuator.inertia: 0.0
    attitude.acceleration_time_constant: 0.6215
    attitude.gain: 1.92
    expected.amplitude_lateral: 0.04195
    expected.lag_lateral: 1.008
    gait.double_support_phase: 0.5165
    gait.frequency: 6.418
    ground.give: 0.0
    ground.stub_lift: 0.0
    lean.speed_gain: 0.0
    odometry.by_load: false
    odometry.handover: 0.0005051
    odometry.overlap: 0.01549
    pace.narrowing: 0.1444
    pd.arm.d_gain_sagittal: 0.0266
    pd.arm.p_gain_sagittal: 2.47
    pd.foot.d_gain_lateral: 0.06625
    pd.foot.d_gain_sagittal: 0.05703
    pd.foot.p_gain_lateral: 0.1928
    pd.foot.p_gain_sagittal: 0.08274
    safety.sense_contact: false
    speed.limit_lateral: 0.09
    speed.limit_sagittal: 0.17
    stance.hip_forward: -0.01202
    stance.uneven_legs: false
    stance.width: 0.1897
    standing.damping: 0.03
    step.velocity_lookahead_lateral: 0.0
    step.velocity_lookahead_sagittal: 0.0
    stride.lift: 0.07601
    stride.squareness: 1.548
    stride.sway: 0.01073
    swing_plane.gain: 0.4061
