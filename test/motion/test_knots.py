"""From keyframes to whole poses, as docs/motions.md describes the keys."""

import pytest
from desk import PAN, TILT, bare_halt_pose, bare_op3

from tiltphase_gait.kinematics.leg import Leg
from tiltphase_gait.maths.rotations import conjugate, multiply, rotate, sub
from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.keyframes import Keyframe, Motion, Support
from tiltphase_gait.motion.knots import make_knots, used_joints
from tiltphase_gait.motion.posture import Posture

BODY, HALT = bare_op3().body, bare_halt_pose()
LEGS = set(BODY.legs[0].joints + BODY.legs[1].joints)
ASKEW = [angle + 0.05 for angle in HALT]


def motion(*frames, starts=Posture.STANDING, **keys):
    return Motion("m", (starts,), Ending.HOLDING, frames, **keys)


def knots_of(*frames, start=HALT, **keys):
    return make_knots(BODY, motion(*frames, **keys), start[:], HALT)


@pytest.mark.parametrize(
    ("of_a_keyframe", "of_the_motion", "others"),
    [
        ({}, {}, set()),
        ({"halt": True}, {}, LEGS),
        ({"planted": True}, {}, LEGS),
        ({}, {"balance": True}, LEGS),
        ({}, {"leaves_feet": True}, set(range(20))),
        ({}, {"starts": Posture.BACK}, set(range(20))),
    ],
)
def test_which_joints_a_motion_uses(of_a_keyframe, of_the_motion, others):
    frames = Keyframe(1.0, 0.0, {PAN: 0.1}), Keyframe(1.0, 0.0, {TILT: 0.1}, **of_a_keyframe)
    used = used_joints(BODY, motion(*frames, **of_the_motion))
    assert {k for k in range(20) if used[k]} == {PAN, TILT} | others


def test_joints_that_are_not_named_keep_their_last_target():
    knots = knots_of(Keyframe(1.0, 0.0, {PAN: 0.4}), Keyframe(1.0, 0.0, {TILT: -0.2}), start=ASKEW)
    assert [knot.pose[PAN:] for knot in knots] == [ASKEW[PAN:], [0.4, ASKEW[TILT]], [0.4, -0.2]]
    assert all(knot.pose[:PAN] == ASKEW[:PAN] for knot in knots)


def test_angles_are_clipped_to_the_limits():
    pose = knots_of(Keyframe(1.0, 0.0, {PAN: -6.0, TILT: 6.0}))[1].pose
    assert pose[PAN:] == [BODY.joints[PAN].lower, BODY.joints[TILT].upper]


def test_the_halt_pose_is_for_the_joints_that_the_motion_uses_and_the_keyframe_does_not_name():
    frames = Keyframe(1.0, 0.0, {PAN: 0.4}), Keyframe(1.0, 0.0, {TILT: 0.3}, halt=True)
    expected = [HALT[k] if k in LEGS else ASKEW[k] for k in range(PAN)] + [HALT[PAN], 0.3]
    assert knots_of(*frames, start=ASKEW)[2].pose == expected


def test_only_the_first_keyframe_gathers_the_joints_of_a_lying_robot():
    frames = Keyframe(1.0, 0.0, {PAN: 0.4}), Keyframe(1.0, 0.0, {})
    knots = knots_of(*frames, start=ASKEW, starts=Posture.FRONT)
    assert knots[1].pose == knots[2].pose == [*HALT[:PAN], 0.4, HALT[TILT]]


@pytest.mark.parametrize(("angle", "span"), [(0.3, 0.2), (-0.5, 0.3), (1.5, 0.7)])
def test_only_the_first_keyframe_is_stretched_for_the_approach_speed(angle, span):
    frames = Keyframe(0.2, 0.0, {PAN: angle}), Keyframe(0.1, 0.0, {PAN: -1.5})
    knots = knots_of(*frames, start=[*HALT[:PAN], 0.1, 0.0], approach_speed=2.0)
    assert [knot.span for knot in knots] == pytest.approx([0.0, span, 0.1])


def test_a_pause_repeats_the_pose_and_the_trunk_is_judged_at_its_end():
    knots = knots_of(
        Keyframe(0.5, 0.25, {PAN: 0.4}, trunk_pitch=0.7), Keyframe(0.5, 0.0, {PAN: 0.9})
    )
    assert [(knot.span, knot.pose[PAN], knot.trunk_pitch) for knot in knots[1:]] == [
        (0.5, 0.4, None),
        (0.25, 0.4, 0.7),
        (0.5, 0.9, None),
    ]
    assert not any(knot.slopes[PAN] or knot.planted for knot in knots)


def test_a_joint_passes_a_keyframe_at_the_harmonic_mean_of_the_speeds_and_stops_to_reverse():
    path = [(0.5, 0.5), (0.25, 1.25), (0.5, 0.25), (0.25, 0.0)]  # at 1, 3, −2 and −1 rad/s
    knots = knots_of(*(Keyframe(seconds, 0.0, {PAN: angle}) for seconds, angle in path))
    assert [knot.slopes[PAN] for knot in knots] == pytest.approx([0.0, 1.5, 0.0, -4 / 3, 0.0])


@pytest.mark.parametrize(
    ("starts", "first"), [(Posture.UPRIGHT, Support.BOTH), (Posture.BACK, Support.NONE)]
)
def test_the_support_is_as_before_until_a_keyframe_names_another(starts, first):
    named = [None, Support.LEFT, None, Support.RIGHT, Support.BOTH]
    knots = knots_of(*(Keyframe(1.0, 0.0, {}, support=each) for each in named), starts=starts)
    assert [knot.support for knot in knots[:4]] == [first, first, Support.LEFT, Support.LEFT]
    assert [knot.left_support for knot in knots] == [0.5, 0.5, 1.0, 1.0, 0.0, 0.5]


@pytest.mark.parametrize(("support", "side"), [(Support.LEFT, 0), (Support.RIGHT, 1)])
def test_a_planted_sole_keeps_its_place_and_its_angle_to_the_supporting_one(support, side):
    carrying, free = BODY.legs[side].joints, BODY.legs[1 - side].joints
    bend = BODY.legs[side].knee_sign
    lean = {
        k: HALT[k] + change
        for k, change in zip(
            carrying, (0.1, 0.05, -0.3 * bend, 0.5 * bend, 0.3 * bend, 0.0), strict=True
        )
    }

    def between_the_soles(pose):
        (here, turn), (there, other) = (Leg(BODY, s).sole_pose(pose) for s in (side, 1 - side))
        return *rotate(conjugate(turn), sub(there, here)), *multiply(conjugate(turn), other)

    knot = knots_of(Keyframe(1.0, 0.0, lean, support=support, planted=True))[1]
    assert knot.planted and {k: knot.pose[k] for k in carrying} == lean
    assert between_the_soles(knot.pose) == pytest.approx(between_the_soles(HALT), abs=1e-3)
    named = knots_of(Keyframe(1.0, 0.0, lean | {free[0]: 0.4}, support=support, planted=True))[1]
    assert named.pose[free[0]] == 0.4
