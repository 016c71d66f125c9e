"""The complementary filter and its gyro calibration."""
