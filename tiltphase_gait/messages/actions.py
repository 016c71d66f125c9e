"""What the gait and the controller tell each other, as on `gait/state` and `gait/actions`."""

from typing import Final, final

from tiltphase_gait.maths.rotations import Vec2
from tiltphase_gait.messages.codec import Exchange, describing, packing, plausible, unpacking


@final
class Actions:
    """The activations of the corrective actions. Tilts are (lateral, sagittal) in radians."""

    def __init__(self) -> None:
        self.arm: Vec2 = (0.0, 0.0)  # P_a
        self.support_foot: Vec2 = (0.0, 0.0)  # P_s
        self.continuous_foot: Vec2 = (0.0, 0.0)  # P_c
        self.hip_shift: Vec2 = (0.0, 0.0)  # s, (forward, left) in legs
        self.hip_height_max = 1.0  # H, in tip legs
        self.lean: Vec2 = (0.0, 0.0)  # P_l
        self.swing_out: Vec2 = (0.0, 0.0)  # P_o
        self.swing_plane: Vec2 = (0.0, 0.0)  # P_S
        self.frequency = 0.0  # f, in steps per second
        self.step: Vec2 = (0.0, 0.0)  # tilt of the swing leg at its foothold
        self.step_offset_vx = 0.0  # η
        self.revision = 0  # counts the controller's parameter changes

    def _exchange(self, x: Exchange) -> None:
        self.arm = x.pair("arm", self.arm, 2.0)
        self.support_foot = x.pair("support_foot", self.support_foot, 2.0)
        self.continuous_foot = x.pair("continuous_foot", self.continuous_foot, 2.0)
        self.hip_shift = x.pair("hip_shift", self.hip_shift, 2.0)
        self.hip_height_max = x.field("hip_height_max", self.hip_height_max, 0.25, 2.0)
        self.lean = x.pair("lean", self.lean, 2.0)
        self.swing_out = x.pair("swing_out", self.swing_out, 2.0)
        self.swing_plane = x.pair("swing_plane", self.swing_plane, 2.0)
        self.frequency = x.field("frequency", self.frequency, 0.0, 20.0)
        self.step = x.pair("step", self.step, 2.0)
        self.step_offset_vx = x.field("step_offset_vx", self.step_offset_vx, -2.0, 2.0)
        self.revision = int(x.field("revision", float(self.revision), 0.0, 1e15))

    def values(self) -> list[float]:
        """Return the fields in the order of `ACTION_NAMES`."""
        return _exchanged(self, packing()).values

    def load(self, values: list[float]) -> bool:
        """Take over `values()`. Implausible ones are refused, and nothing changes."""
        if not plausible(ACTION_FIELDS, values):
            return False
        self._exchange(unpacking(values))
        return True


def _exchanged(message: Actions, exchange: Exchange) -> Exchange:
    message._exchange(exchange)
    return exchange


ACTION_FIELDS: Final = _exchanged(Actions(), describing()).fields
ACTION_NAMES: Final = [field.name for field in ACTION_FIELDS]
