"""All that moves the robot besides the gait: keyframe motions, get-ups, trajectories and goals."""
