"""What the controller answers the gait in each cycle, as on `gait/actions`."""

from typing import Final, final

from tiltphase_gait.maths.rotations import Vec2
from tiltphase_gait.messages.codec import Codec, describing, packing, plausible, unpacking


@final
class Actions:
    """The activations of the corrective actions, which the controller sets and the gait applies.

    Tilts are (lateral, sagittal) in radians. The symbols are the paper's.
    """

    def __init__(self) -> None:
        self.arm: Vec2 = (0.0, 0.0)  # P_a
        self.support_foot: Vec2 = (0.0, 0.0)  # P_s
        self.continuous_foot: Vec2 = (0.0, 0.0)  # P_c
        self.hip_shift: Vec2 = (0.0, 0.0)  # s = (forward, left), in legs
        self.hip_height_max = 1.0  # H_max, in tip legs
        self.lean: Vec2 = (0.0, 0.0)  # P_l
        self.swing_out: Vec2 = (0.0, 0.0)  # P_o
        self.swing_plane: Vec2 = (0.0, 0.0)  # P_S
        self.frequency = 0.0  # f_g / π, in steps per second
        self.step: Vec2 = (0.0, 0.0)  # ours: tilt of the swing leg at its foothold
        self.step_offset_vx = 0.0  # step size feedback: an addition to the forward command
        self.revision = 0  # counts the controller's parameter changes
        self.deviation: Vec2 = (0.0, 0.0)  # P̄_d, from which the gait learns about the robot

    def _visit(self, x: Codec) -> Codec:
        """Pass each field through the codec, with its name on the topic and its bounds."""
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
        self.deviation = x.pair("deviation", self.deviation, 4.0)
        return x

    def values(self) -> list[float]:
        """Return the fields in the order of `ACTION_NAMES`."""
        return self._visit(packing()).values

    def load(self, values: list[float]) -> bool:
        """Take over `values()`. Implausible ones are refused, and nothing changes."""
        if not plausible(ACTION_FIELDS, values):
            return False
        self._visit(unpacking(values))
        return True


ACTION_FIELDS: Final = Actions()._visit(describing()).fields
ACTION_NAMES: Final = [field.name for field in ACTION_FIELDS]
