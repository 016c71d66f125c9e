"""The actuator scheme, safety, the Dynamixel bus and serial IMUs."""
