"""The tilt phase controller and its corrective actions."""
