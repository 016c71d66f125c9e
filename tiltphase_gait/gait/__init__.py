"""The keypoint gait: footprints, kinematics, starting, stopping and odometry."""
