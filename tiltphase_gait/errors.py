"""Errors that are the user's to fix."""


class TiltphaseError(Exception):
    """A failure whose message names the cause and the remedy, so it needs no traceback."""


class ParameterError(TiltphaseError):
    """An unknown parameter, a bad value or an unreadable parameter file."""


class RobotError(TiltphaseError):
    """A robot description that cannot be read or cannot be driven."""
