"""IMUs that the IMU node reads itself: on a serial port of their own, or on an I²C bus."""
