"""The `tiltphase` command."""
