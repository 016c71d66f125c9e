# Nav2 Jazzy for the OP3, as nav2_bringup's `params_file`. What is not set keeps Nav2's default.
# docs/ros-interface.md says what to change for another robot. Nav2 has not been run with this file.
#
# Every node takes base_footprint, since base_link leans and sways.

amcl:
  ros__parameters:
    base_frame_id: base_footprint
    robot_model_type: nav2_amcl::OmniMotionModel  # the robot also moves sideways
    update_min_d: 0.1

bt_navigator:
  ros__parameters:
    robot_base_frame: base_footprint
    odom_topic: odom
    error_code_names: [compute_path_error_code, follow_path_error_code]

controller_server:
  ros__parameters:
    controller_frequency: 10.0  # twice the step rate, and far within command.timeout
    failure_tolerance: 0.5
    progress_checker_plugins: [progress_checker]
    goal_checker_plugins: [goal_checker]
    controller_plugins: [FollowPath]
    progress_checker:
      plugin: nav2_controller::PoseProgressChecker  # a slow turn on the spot is progress too
      required_movement_radius: 0.15
      required_movement_angle: 0.4
      movement_time_allowance: 10.0
    goal_checker:
      plugin: nav2_controller::SimpleGoalChecker
      stateful: true  # turning on the spot shifts the robot, which must not start it again
      xy_goal_tolerance: 0.1
      yaw_goal_tolerance: 0.25
    FollowPath:
      # It takes little of a small computer, and does not expect a command to act at once.
      plugin: nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController
      desired_linear_vel: 0.2
      lookahead_dist: 0.4  # long beside the sway, so that it does not steer at each step
      min_approach_linear_velocity: 0.04
      approach_velocity_scaling_dist: 0.5
      regulated_linear_scaling_min_radius: 0.5
      regulated_linear_scaling_min_speed: 0.08
      use_rotate_to_heading: true
      rotate_to_heading_angular_vel: 0.5
      # A turn may exceed odom's rate by only one period of this, and that rate lags by a stride.
      # So it is wide open. The gait limits acceleration itself.
      max_angular_accel: 10.0
      max_allowed_time_to_collision_up_to_carrot: 1.5
      cost_scaling_dist: 0.3
      inflation_cost_scaling_factor: 5.0  # as the inflation layers'
      transform_tolerance: 0.3

local_costmap:
  local_costmap:
    ros__parameters:
      global_frame: odom
      robot_base_frame: base_footprint
      rolling_window: true
      width: 3
      height: 3
      resolution: 0.025
      robot_radius: 0.2  # with the arms' swing
      update_frequency: 5.0
      plugins: [obstacle_layer, inflation_layer]
      obstacle_layer:
        plugin: nav2_costmap_2d::ObstacleLayer
        observation_sources: scan
        scan:
          topic: /scan
          data_type: LaserScan
          marking: true
          clearing: true
          min_obstacle_height: 0.05  # a scanner that sways sees the floor
          max_obstacle_height: 2.0
      inflation_layer:
        plugin: nav2_costmap_2d::InflationLayer
        inflation_radius: 0.45
        cost_scaling_factor: 5.0

global_costmap:
  global_costmap:
    ros__parameters:
      global_frame: map
      robot_base_frame: base_footprint
      resolution: 0.05
      robot_radius: 0.2
      update_frequency: 1.0
      track_unknown_space: true
      plugins: [static_layer, obstacle_layer, inflation_layer]
      static_layer:
        plugin: nav2_costmap_2d::StaticLayer
        map_subscribe_transient_local: true
      obstacle_layer:
        plugin: nav2_costmap_2d::ObstacleLayer
        observation_sources: scan
        scan:
          topic: /scan
          data_type: LaserScan
          marking: true
          clearing: true
          min_obstacle_height: 0.05
          max_obstacle_height: 2.0
      inflation_layer:
        plugin: nav2_costmap_2d::InflationLayer
        inflation_radius: 0.45
        cost_scaling_factor: 5.0

planner_server:
  ros__parameters:
    planner_plugins: [GridBased]
    GridBased:
      plugin: nav2_navfn_planner::NavfnPlanner
      tolerance: 0.2

smoother_server:
  ros__parameters:
    robot_base_frame: base_footprint

behavior_server:
  ros__parameters:
    robot_base_frame: base_footprint
    transform_tolerance: 0.3
    max_rotational_vel: 0.5
    min_rotational_vel: 0.2
    rotational_acc_lim: 0.5  # so a spin slows early, since stopping takes steps

velocity_smoother:
  ros__parameters:
    feedback: OPEN_LOOP  # odom's velocity lags
    scale_velocities: true  # which keeps the path's curve while the speed changes
    # Forward, sideways and turning. Nav2's default would forbid side steps.
    max_velocity: [0.25, 0.1, 0.7]
    min_velocity: [-0.15, -0.1, -0.7]
    max_accel: [2.5, 2.5, 5.0]
    max_decel: [-2.5, -2.5, -5.0]
    velocity_timeout: 0.5  # as command.timeout

collision_monitor:
  ros__parameters:
    base_frame_id: base_footprint
    transform_tolerance: 0.3
    polygons: [approach]
    approach:
      type: polygon
      action_type: approach
      footprint_topic: local_costmap/published_footprint
      time_before_collision: 2.0  # stopping takes steps
    observation_sources: [scan]
    scan:
      type: scan
      topic: scan

# nav2_bringup starts this server, which does not come up without a kind of dock.
docking_server:
  ros__parameters:
    base_frame: base_footprint
    dock_plugins: [unused]
    unused:
      plugin: opennav_docking::SimpleChargingDock

route_server:
  ros__parameters:
    base_frame: base_footprint
