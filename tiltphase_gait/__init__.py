"""Bipedal walking with corrective actions in the tilt phase space."""

from tiltphase_gait import _native

__version__ = "0.1.0"

# Empty when the per-cycle path runs compiled.
_INTERPRETED_BECAUSE = _native.choose()
