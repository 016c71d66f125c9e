"""Fits the twin to a recording of the calibration routine, for `tiltphase calibrate twin`."""
