import pytest
from desk import LYING, UPRIGHT, bare_halt_pose, bare_op3, observed

from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.get_up import GetUp
from tiltphase_gait.motion.keyframes import Keyframe, Motion
from tiltphase_gait.motion.library import MotionLibrary
from tiltphase_gait.motion.player import KeyframePlayer
from tiltphase_gait.motion.posture import Posture
from tiltphase_gait.params import Settings

FRAMES = (Keyframe(1.0, 0.0, {}),)
MOTIONS = (
    Motion("get_up_front", (Posture.FRONT,), Ending.STANDING, FRAMES),
    Motion("get_up_left", (Posture.LEFT, Posture.FRONT), Ending.HOLDING, FRAMES),
    Motion("stretch", (Posture.LEFT,), Ending.HOLDING, FRAMES),
    Motion("get_up_upright", (Posture.UPRIGHT,), Ending.HOLDING, FRAMES),
)


@pytest.fixture
def library():
    return MotionLibrary(bare_op3().body, MOTIONS, Settings())


def test_it_gets_up_from_the_sides_that_it_has_a_motion_for(library):
    assert {each for each in Posture if library.can_get_up(each)} == {Posture.FRONT, Posture.LEFT}


@pytest.mark.parametrize(
    ("name", "tilt", "kind"),
    [
        ("get_up_left", LYING["left"], GetUp),
        ("get_up_left", LYING["front"], KeyframePlayer),
        ("get_up_front", LYING["front"], KeyframePlayer),
        ("stretch", LYING["left"], KeyframePlayer),
        ("get_up_upright", UPRIGHT, KeyframePlayer),
    ],
)
def test_only_a_roll_from_its_own_side_goes_on_to_get_up(library, name, tilt, kind):
    assert type(library.play(name, observed(tilt), bare_halt_pose(), bare_halt_pose())) is kind
