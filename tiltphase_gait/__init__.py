"""Bipedal walking with corrective actions in the tilt phase space."""
