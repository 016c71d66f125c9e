"""The one opening by which our extensions change the paper's trajectory."""

from typing import final

from tiltphase_gait.maths.rotations import Vec2


@final
class Offsets:
    """`ExtendedGait` sets these and the generator adds them. All zero is the paper's gait."""

    def __init__(self) -> None:
        self.width = 0.0  # m, of each foot from the midline
        self.hip_height = 0.0  # m
        self.hip_forward = 0.0  # m
        self.lift = 0.0  # m, of the swing foot
        self.lean: Vec2 = (0.0, 0.0)  # rad, (right, forward)
        self.sole_tilt: Vec2 = (0.0, 0.0)  # rad, added to the continuous foot tilt
        self.toe_up = 0.0  # rad, of the swing foot at its apex
        self.landing_tilt = 0.0  # share of the swing ground plane's tilt that a landing sole takes
        self.left_height = 0.0  # m by which the left sole is raised, and the right one lowered
        self.left_pitch = 0.0  # rad by which its toes are lowered, and the right one's raised
        self.left_foot: Vec2 = (0.0, 0.0)  # m, (forward, left) from its planned path
        self.right_foot: Vec2 = (0.0, 0.0)
