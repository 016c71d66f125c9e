"""The poses in which a falling robot protects itself. `motion/brace.py` blends them."""

from tiltphase_gait.params.declaration import Fields

# A search in the OP3's twin found the defaults: for the lower limbs, the upper ones and the head.
# Forward, the robot arches and twists, so that it lands on a shoulder and not on its face.
_FRONT = ((-0.95, -0.3, 0.9, -1.2, 0.6, 1.3), (1.26, -0.1, 0.9, -0.5, -0.6, 0.0), -1.4)
_BACK = ((0.0, 1.19, 0.8, -0.2, 0.0, 0.0), (0.0, 1.19, 0.8, -0.2, 0.0, 0.0), 1.2)
_SIDE = ((1.1, 0.0, -0.49, -0.59, -0.5, 0.98), (0.91, 0.71, -0.44, 0.17, 0.2, -1.01), 0.36)
_LIMBS = (
    ("arm_forward", 1.35, "How far the arm points forward, from straight down"),
    ("arm_outward", 1.35, "How far it points outward"),
    ("hip", 1.7, "How far the hip extends, from the halt pose"),
    ("knee", 1.7, "How far the knee bends"),
    ("spread", 1.7, "How far the leg spreads"),
    ("toe_out", 1.7, "How far its toes turn out"),
)


def _limbs(p: Fields, defaults: tuple[float, ...], whose: str) -> list[float]:
    return [
        p.real(name, default, -most, most, "rad", f"{meaning}: {whose}")
        for (name, most, meaning), default in zip(_LIMBS, defaults, strict=True)
    ]


class BracePose:
    """The pose for one direction of falling.

    `lower` is for the limbs on the side that will be lower, and `upper` for the others. Each has
    the rad of the arm forward and outward, the hip, the knee, the spread and the toes.
    """

    def __init__(
        self, p: Fields, defaults: tuple[tuple[float, ...], tuple[float, ...], float], way: str
    ) -> None:
        self.lower = _limbs(p.within("lower"), defaults[0], f"the lower side, falling {way}")
        self.upper = _limbs(p.within("upper"), defaults[1], f"the upper side, falling {way}")
        meaning = f"How far the head nods forward, falling {way}"
        self.nod = p.real("nod", defaults[2], -1.7, 1.7, "rad", meaning)


class BraceGroup:
    """With `safety.brace`. `tiltphase motion find-brace` searches for a robot's own."""

    def __init__(self, p: Fields) -> None:
        self.front = BracePose(p.within("front"), _FRONT, "forward")
        self.back = BracePose(p.within("back"), _BACK, "backward")
        self.side = BracePose(p.within("side"), _SIDE, "sideways")
