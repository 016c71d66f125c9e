"""The poses in which a falling robot protects itself. `motion/brace.py` blends them."""

from tiltphase_gait.params.declaration import Fields

# The defaults, for the lower limbs, the upper ones and the head, are from searches in the OP3's
# twin. The lower arms were then moved by hand, so that the robot does not come to lie on them.
# Forward, the robot arches and twists, so that it lands on a shoulder and not on its face.
_FRONT = ((-0.95, -0.3, 0.9, -1.2, 0.6, 1.3), (1.26, -0.1, 0.9, -0.5, -0.6, 0.0), -1.4)
_BACK = ((0.0, 1.19, 0.8, -0.2, 0.0, 0.0), (0.0, 1.19, 0.8, -0.2, 0.0, 0.0), 1.2)
_SIDE = ((1.1, 0.0, -0.49, -0.59, -0.5, 0.98), (0.91, 0.71, -0.44, 0.17, 0.2, -1.01), 0.36)


# fmt: off
class BraceLimbs:
    """The arm and the leg of one side. The leg's angles are from the halt pose."""

    def __init__(self, p: Fields, usual: tuple[float, ...], whose: str) -> None:
        self.arm_forward = p.real("arm_forward", usual[0], -1.35, 1.35, "rad", f"How far the arm points forward, from straight down: {whose}")
        self.arm_outward = p.real("arm_outward", usual[1], -1.35, 1.35, "rad", f"How far it points outward: {whose}")
        self.hip = p.real("hip", usual[2], -1.7, 1.7, "rad", f"How far the hip extends, from the halt pose: {whose}")
        self.knee = p.real("knee", usual[3], -1.7, 1.7, "rad", f"How far the knee bends: {whose}")
        self.spread = p.real("spread", usual[4], -1.7, 1.7, "rad", f"How far the leg spreads: {whose}")
        self.toe_out = p.real("toe_out", usual[5], -1.7, 1.7, "rad", f"How far its toes turn out: {whose}")
# fmt: on


class BracePose:
    """The pose for one direction of falling.

    `lower` is for the limbs on the side that will be lower, and `upper` for the others.
    """

    def __init__(
        self, p: Fields, defaults: tuple[tuple[float, ...], tuple[float, ...], float], way: str
    ) -> None:
        self.lower = BraceLimbs(p.within("lower"), defaults[0], f"the lower side, falling {way}")
        self.upper = BraceLimbs(p.within("upper"), defaults[1], f"the upper side, falling {way}")
        meaning = f"How far the head nods forward, falling {way}"
        self.nod = p.real("nod", defaults[2], -1.7, 1.7, "rad", meaning)


class BraceGroup:
    """With `safety.brace`. `tiltphase motion find-brace` searches for a robot's own."""

    def __init__(self, p: Fields) -> None:
        self.front = BracePose(p.within("front"), _FRONT, "forward")
        self.back = BracePose(p.within("back"), _BACK, "backward")
        self.side = BracePose(p.within("side"), _SIDE, "sideways")
