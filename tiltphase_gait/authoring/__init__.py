"""Bringing motions to a robot: importing them, trying them in the twin, and searching."""
