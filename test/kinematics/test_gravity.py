"""By virtual work, a joint's holding torque is the slope of the potential energy by its angle."""

import numpy as np
import pytest
from formulas import floats, near, slope_of, unit
from stick_figure import FIGURE, centres, motions, sole

from tiltphase_gait.kinematics.gravity import GravityModel

MASSES = np.array([joint.mass for joint in FIGURE.joints])
MASS = FIGURE.trunk_mass + MASSES.sum()
ANGLES = np.random.default_rng(0).uniform(-0.6, 0.6, 18)
UP = unit((-0.2, 0.1, 1.0))


def centre_of_mass(angles):
    trunk = FIGURE.trunk_mass * np.array(FIGURE.trunk_centre_of_mass)
    return (trunk + MASSES @ centres(FIGURE, angles)) / MASS


def holding_torques(forces):
    """Each foot is pushed by its force, along a line through the centre of mass."""
    feet = [leg.joints[-1] for leg in FIGURE.legs]
    placed = [motions(FIGURE, ANGLES)[foot] for foot in feet]
    points = [rotation.T @ (centre_of_mass(ANGLES) - shift) for rotation, shift in placed]

    def energy(angles):
        links = motions(FIGURE, angles)
        pushed = zip(feet, points, forces, strict=True)
        work = sum(force @ (links[k][0] @ point + links[k][1]) for k, point, force in pushed)
        return 9.81 * MASS * UP @ centre_of_mass(angles) - work

    return [slope_of(lambda x, way=way: energy(ANGLES + x * way), 0.0) for way in np.eye(18)]


@pytest.mark.parametrize(("left", "strut"), [(1.0, 0.0), (0.0, 1.0), (0.3, 0.6)])
def test_the_feet_share_the_weight_and_push_between_upright_and_along_the_leg(left, strut):
    forces = []
    for side, share in enumerate((left, 1 - left)):
        line = centre_of_mass(ANGLES) - sole(FIGURE, side, ANGLES)[0]
        forces.append(share * 9.81 * MASS * ((1 - strut) * UP + strut * line / (line @ UP)))
    model = GravityModel(FIGURE)
    model.update([0.1] * 18, 0.5, (0.0, 0.0, 1.0), 0.5)  # which must leave no trace
    model.update(ANGLES.tolist(), left, floats(UP), strut)
    assert model.centre_of_mass == near(centre_of_mass(ANGLES))
    assert model.torques == near(holding_torques(forces), 1e-6)


def test_a_sole_that_is_level_with_the_centre_of_mass_needs_finite_torques():
    line = centre_of_mass(ANGLES) - sole(FIGURE, 0, ANGLES)[0]
    model = GravityModel(FIGURE)
    model.update(ANGLES.tolist(), 1.0, floats(unit(np.cross(line, (0.0, 1.0, 0.0)))), 1.0)
    assert np.abs(model.torques).max() < 25 * 9.81 * MASS * np.linalg.norm(line)
