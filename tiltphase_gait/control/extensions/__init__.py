"""Corrective actions that the paper does not have. Each is off by default."""
