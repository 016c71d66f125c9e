"""The joint torques that hold the robot up, weighted by how much each foot supports."""

from typing import Final, final

from tiltphase_gait.kinematics.body import Body, LinkPose, make_links
from tiltphase_gait.maths.rotations import (
    GRAVITY,
    ZERO,
    Vec3,
    add,
    add_scaled,
    cross,
    dot,
    scale,
    sub,
)

# Keeps the ground force finite when the centre of mass is no higher than a sole. In metres.
_MIN_HEIGHT: Final = 0.02


@final
class LinkLoad:
    """A link of the `GravityModel`, with all the mass that hangs from its joint."""

    def __init__(self, link: LinkPose, mass: float, centre: Vec3) -> None:
        self.link = link
        self.parent: LinkLoad | None = None  # None is the trunk
        self.mass = mass
        self.centre = centre  # of mass, at the zero pose
        self.carried_mass = mass
        self.moment: Vec3 = ZERO  # Σ mass · position, over all that is carried
        self.torque = 0.0  # N·m


@final
class GravityModel:
    """Static inverse dynamics, which the actuator scheme feeds forward and `port` checks."""

    def __init__(self, body: Body) -> None:
        links = make_links(body)
        self.loads = [
            LinkLoad(link, joint.mass, joint.centre_of_mass)
            for link, joint in zip(links, body.joints, strict=True)
        ]
        self._inward = self.loads[::-1]
        for load in self._inward:
            if load.link.parent >= 0:
                load.parent = parent = self.loads[load.link.parent]
                parent.carried_mass += load.carried_mass
        self._mass = body.mass
        self._trunk_moment = scale(body.trunk_centre_of_mass, body.trunk_mass)
        self._left = [self.loads[k] for k in body.legs[0].joints]
        self._right = [self.loads[k] for k in body.legs[1].joints]
        self._left_sole, self._right_sole = body.legs[0].sole, body.legs[1].sole
        self.centre_of_mass: Vec3 = ZERO  # m, in the trunk frame

    @property
    def torques(self) -> list[float]:
        """The torque that each joint must give, in N·m."""
        return [load.torque for load in self.loads]

    def update(
        self, angles: list[float], left_support: float, up: Vec3, strut: float, planted: float = 0.0
    ) -> None:
        """Set `torques` and `centre_of_mass` for joint angles in rad.

        `left_support` is the left foot's share of the weight. `up` is the nominal vertical in the
        trunk frame; no IMU is consulted. With `strut` at 0 the ground pushes vertically, as the
        authors have it. At 1 it pushes along the line from the sole to the centre of mass, as it
        does in quick steps. With `planted` at 1 it pushes vertically under each sole instead, so
        that feet which stand side by side are not pressed apart.
        """
        for k, load in enumerate(self.loads):
            link, parent = load.link, load.parent
            link.angle = angles[k]
            link.follow(None if parent is None else parent.link)
            load.moment = scale(link.carry(load.centre), load.mass)
        # From the hands and feet inward, as if the trunk were held and the limbs hung from it.
        total = self._trunk_moment
        for load in self._inward:
            link, parent = load.link, load.parent
            lever = add_scaled(load.moment, link.origin, -load.carried_mass)
            load.torque = GRAVITY * dot(link.axis, cross(lever, up))
            if parent is None:
                total = add(total, load.moment)
            else:
                parent.moment = add(parent.moment, load.moment)
        self.centre_of_mass = scale(total, 1.0 / self._mass)
        centre = self.centre_of_mass
        left = self._left[-1].link.carry(self._left_sole)
        right = self._right[-1].link.carry(self._right_sole)
        at_left = at_right = centre
        if planted > 0.0:
            at_left = add_scaled(centre, sub(left, right), planted * (1.0 - left_support))
            at_right = add_scaled(centre, sub(right, left), planted * left_support)
            strut *= 1.0 - planted
        self._add_ground_force(self._left, left, at_left, left_support, up, strut)
        self._add_ground_force(self._right, right, at_right, 1.0 - left_support, up, strut)

    def _add_ground_force(
        self, leg: list[LinkLoad], sole: Vec3, through: Vec3, support: float, up: Vec3, strut: float
    ) -> None:
        """Add the torques by which one leg carries its share of the weight, `through` a point."""
        if support <= 0.0:
            return
        line = sub(self.centre_of_mass, sole)
        slant = add_scaled(line, up, -dot(line, up))
        direction = add_scaled(up, slant, strut / max(dot(line, up), _MIN_HEIGHT))
        force = scale(direction, support * self._mass * GRAVITY)
        for load in leg:
            link = load.link
            load.torque -= dot(link.axis, cross(sub(through, link.origin), force))
