"""What the measured joint angles tell about the robot."""
