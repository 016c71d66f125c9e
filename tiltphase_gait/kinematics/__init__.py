"""A robot's joints and masses, and their forward and inverse kinematics."""
