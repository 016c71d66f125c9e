"""Robots as users store them: a URDF and parameter files."""
