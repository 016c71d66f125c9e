"""From IMU samples to the trunk's orientation: the filter, its calibration and its checks."""
