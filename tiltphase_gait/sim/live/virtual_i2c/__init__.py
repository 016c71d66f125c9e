"""IMU chips on a virtual I²C bus. They are written from their data sheets, not the drivers."""
