# For an op3 whose joints follow gz_ros2_control's position law, and so do not yield.
# Not for a real robot, nor for the world of `tiltphase gazebo`. See docs/simulators.md.
# `make gazebo-search` writes this file.
/**:
  ros__parameters:
    actuator.friction: 0.0
    actuator.gravity: 0.0
    actuator.inertia: 0.0
    expected.amplitude_lateral: 0.03848
    expected.lag_lateral: 1.165
    gait.double_support_phase: 0.2128
    gait.frequency: 5.939
    ground.give: 0.0
    ground.stub_lift: 0.0
    lean.speed_gain: -0.02312
    odometry.by_load: false
    odometry.handover: 0.0
    odometry.overlap: 0.01086
    pace.narrowing: 0.1536
    pd.arm.p_gain_sagittal: 1.945
    pd.foot.d_gain_lateral: 0.04901
    pd.foot.d_gain_sagittal: 0.04684
    pd.foot.p_gain_lateral: 0.4129
    pd.foot.p_gain_sagittal: 0.0
    safety.sense_contact: false
    speed.limit_lateral: 0.08982
    speed.limit_sagittal: 0.1758
    stance.hip_forward: -0.01277
    stance.uneven_legs: false
    stance.width: 0.2866
    standing.damping: 0.03656
    stride.lift: 0.06139
    stride.squareness: 1.269
    stride.sway: 0.01589
