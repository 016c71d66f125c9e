from dataclasses import FrozenInstanceError, replace

import pytest
from desk import KNEE, PAN, bare_halt_pose, bare_op3

from tiltphase_gait.kinematics.mirror import Mirror
from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.keyframes import Keyframe, Motion, Support
from tiltphase_gait.motion.posture import Posture

BODY = bare_op3().body
MIRROR = Mirror(BODY, bare_halt_pose())


@pytest.mark.parametrize(
    ("support", "image"),
    [
        (Support.LEFT, Support.RIGHT),
        (Support.RIGHT, Support.LEFT),
        (Support.BOTH, Support.BOTH),
        (Support.NONE, Support.NONE),
        (None, None),
    ],
)
def test_a_mirrored_keyframe_swaps_joints_and_feet_and_keeps_the_rest(support, image):
    frame = Keyframe(0.4, 0.1, {KNEE: 1.0, PAN: 0.3}, True, support, True, 0.2)
    mirrored = frame.mirrored(MIRROR)
    assert mirrored.angles == pytest.approx({BODY.legs[1].joints[3]: -1.0, PAN: -0.3})
    assert mirrored == replace(frame, angles=mirrored.angles, support=image)


def test_a_mirrored_motion_starts_from_the_other_side():
    frame = Keyframe(0.4, 0.0, {}, support=Support.LEFT)
    motion = Motion("a", (Posture.LEFT, Posture.BACK, Posture.RIGHT), Ending.LIMP, (frame,), 2.0)
    assert motion.mirrored(MIRROR, "b") == Motion(
        "b",
        (Posture.RIGHT, Posture.BACK, Posture.LEFT),
        Ending.LIMP,
        (replace(frame, support=Support.RIGHT),),
        2.0,
    )


@pytest.mark.parametrize(
    ("starts", "upright"),
    [("standing", True), ("standing upright", True), ("upright front", False), ("left", False)],
)
def test_a_motion_starts_upright_only_if_it_never_starts_lying(starts, upright):
    postures = tuple(Posture(name) for name in starts.split())
    assert Motion("m", postures, Ending.LIMP, ()).starts_upright() == upright


def test_a_motion_cannot_be_changed_since_every_player_shares_it():
    motion = bare_op3().motions[0]
    with pytest.raises(FrozenInstanceError):
        motion.effort = 1.0
    with pytest.raises(FrozenInstanceError):
        motion.keyframes[0].pause = 1.0


def test_the_defaults_are_those_of_the_file_format():
    motion, frame = Motion("m", (), Ending.LIMP, ()), Keyframe(1.0, 0.0, {})
    assert (motion.effort, motion.approach_speed) == (0.0, 3.0)
    assert not (motion.balance or motion.leaves_feet or frame.halt or frame.planted)
