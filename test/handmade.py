"""Parameters and messages with the values that a test names, and the defaults elsewhere."""

from tiltphase_gait.control.deviation import Deviation
from tiltphase_gait.messages.actions import Actions
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.params import DECLARED, Settings

DEFAULTS = Settings()


def group(prefix, **values):
    """Return one group's values by their full names. A pair is (lateral, sagittal)."""
    named = {}
    for name, value in values.items():
        if f"{prefix}.{name}" in DECLARED:
            named[f"{prefix}.{name}"] = value
        else:
            named[f"{prefix}.{name}_lateral"], named[f"{prefix}.{name}_sagittal"] = value
    return named


def configured(part, values):
    part.configure(DEFAULTS.updated(values))
    return part


def _with(target, fields):
    for name, value in fields.items():
        setattr(target, name, value)
    return target


def actions_with(**fields):
    return _with(Actions(), fields)


def state_with(**fields):
    return _with(GaitState(DEFAULTS), fields)


def deviation_with(body_tilt=(0.0, 0.0), body_rate=(0.0, 0.0), **fields):
    deviation = _with(Deviation(), fields)
    deviation.body_fit.value, deviation.body_fit.slope = body_tilt, body_rate
    return deviation
