"""The routine by which a robot calibrates itself. docs/calibration.md has the method."""
