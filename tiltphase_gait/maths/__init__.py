"""Rotations, the tilt phase space, ellipses and filters."""
