import pytest
from senses import DT, KNEE, STIFFNESS, WEIGHT, crouch, tracking
from stick_figure import FIGURE

from tiltphase_gait.kinematics.gravity import GravityModel
from tiltphase_gait.motion.calibration.ankles import YieldingAnkles

UP = (0.0, 0.0, 1.0)
LEFT_PITCH, LEFT_ROLL, RIGHT_PITCH = KNEE + 1, KNEE + 2, KNEE + 7
RATE = 1.0 / (STIFFNESS * (DT + 0.12))  # for each N·m


def straining(excess):
    """Return ankles whose joints give so many N·m, by place, beyond what gravity asks."""
    joints, gravity = tracking(), GravityModel(FIGURE)
    ankles = YieldingAnkles(FIGURE, joints)
    gravity.update(crouch(), 0.3, UP, 0.0, 1.0)
    assert ankles.centre_of_mass(crouch(), 0.3, UP) == gravity.centre_of_mass
    for k, joint in enumerate(joints.joints):
        joint.torque = gravity.torques[k] + excess.get(k, 0.0)
    return ankles


def given(ankles):
    ankles.update(DT)
    return {k: give / (DT * RATE) for k, give in enumerate(ankles.give) if abs(give) > 1e-12}


def test_an_ankle_gives_way_in_roll_and_a_knee_does_not():
    assert given(straining({LEFT_ROLL: 0.5, KNEE: 1.0})) == pytest.approx({LEFT_ROLL: -0.5})


def test_in_pitch_they_give_way_to_each_other_and_together_show_the_pressure():
    ankles = straining({LEFT_PITCH: 0.7, RIGHT_PITCH: 0.1})
    assert given(ankles) == pytest.approx({LEFT_PITCH: -0.3, RIGHT_PITCH: 0.3})
    assert ankles.pressure_ahead == pytest.approx(0.8 / WEIGHT)


@pytest.mark.parametrize(("rate", "flat"), [(0.0099, True), (0.0101, False), (-0.0101, False)])
def test_the_soles_lie_flat_once_the_ankles_hardly_give(rate, flat):
    ankles = straining({LEFT_ROLL: rate / RATE * 0.6 / DT})
    assert ankles.flat()
    ankles.update(DT)
    assert ankles.flat() == flat


def test_they_give_only_so_far():
    ankles = straining({LEFT_ROLL: -3.0})
    for _ in range(30):
        ankles.update(DT)
    assert ankles.give[LEFT_ROLL] == 0.35
