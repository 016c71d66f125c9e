"""IMU chips on a virtual I²C bus. They share no constant with the drivers."""
