"""The keypoint gait that the paper's controller acts through. Start reading at `walker.py`.

The gait phase μ lies in (−π, π] and advances by π in a step. The left foot swings while it is
positive. Each step opens with a double support, in which both feet are down for D rad of phase.

A *command* is (forward, left, turn) as shares of the robot's longest steps, and has no unit.
Lengths in parameters are in *legs*: the distance from hip to ankle with the knee straight.
"""
