"""The three ROS 2 nodes, `gait`, `imu_filter` and `controller`, which are shells round the core.

`main` starts them. The other modules here are parts of the gait node, or settings of a process.
"""
