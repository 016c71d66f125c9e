"""Checks and calibrations of a real robot, behind `tiltphase doctor` and `tiltphase calibrate`."""
