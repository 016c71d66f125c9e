import math
from dataclasses import replace

import numpy as np
import pytest
from formulas import near
from stick_figure import FIGURE, LEG, X, Y, Z, altered, centres, joint

from tiltphase_gait.errors import RobotError
from tiltphase_gait.kinematics.mirror import Mirror


def mirror_with(*parts):
    """The further joints, each an anchor and an axis, have the indices from 18 on."""
    extra = [joint(f"extra_{k}", -1, *part) for k, part in enumerate(parts)]
    return Mirror(replace(FIGURE, joints=(*FIGURE.joints, *extra)), [0.0] * (18 + len(parts)))


def test_the_image_of_a_pose_is_its_reflection_whichever_way_the_axes_point():
    body = altered(FIGURE, r_knee={"axis": (0.0, -1.0, 0.0)}, l_hip_roll={"axis": (-1.0, 0.0, 0.0)})
    pose = np.random.default_rng(0).uniform(-1, 1, 18).tolist()
    image = Mirror(body, [0.0] * 18).angles(dict(enumerate(pose)))
    swapped = [*range(6, 12), *range(6), 15, 16, 17, 12, 13, 14]
    reflected = centres(body, pose)[swapped] * (1, -1, 1)
    assert centres(body, [image[k] for k in range(18)]) == near(reflected)


def test_partners_turn_alike_from_the_symmetric_pose_and_not_from_their_zeros():
    pose = [0.0] * 18
    pose[5], pose[11] = 0.3, 0.1  # ankle rolls, whose zeros differ
    assert Mirror(FIGURE, pose).angles({5: 0.5}) == near({11: -0.1})


def test_a_joint_in_the_middle_is_its_own_image_about_its_zero():
    middle = [joint(f"neck_{k}", -1, (0.0, 0.0, 0.2), axis) for k, axis in enumerate((X, Y, Z))]
    mirror = Mirror(replace(FIGURE, joints=(*FIGURE.joints, *middle)), [0.0] * 18 + [0.4] * 3)
    assert mirror.angles({18: 0.1, 19: 0.2, 20: 0.3}) == near({18: -0.1, 19: 0.2, 20: -0.3})


def test_joints_on_one_axis_pair_with_the_one_that_is_as_far_out():
    mirror = mirror_with(*(((0.0, y, 0.3), Y) for y in (0.05, 0.1, -0.1, -0.05)))
    assert [mirror.partners[k] for k in range(18, 22)] == [21, 20, 19, 18]


def test_an_anchor_may_lie_anywhere_along_its_axis():
    assert mirror_with(((0.0, 0.1, 0.3), X), ((0.5, -0.1, 0.3), X)).partners[18] == 19


@pytest.mark.parametrize(("legs", "paired"), [(0.09, True), (0.11, False)])
def test_an_image_lies_within_a_tenth_of_a_leg(legs, paired):
    mirror = mirror_with(((0.0, 0.1, 0.3), Z), ((legs * LEG, -0.1, 0.3), Z))
    assert (18 in mirror.partners) == (19 in mirror.partners) == paired


@pytest.mark.parametrize(("cosine", "paired"), [(0.91, True), (-0.91, True), (0.89, False)])
def test_an_image_has_nearly_the_same_axis(cosine, paired):
    leaning = (math.sqrt(1 - cosine**2), 0.0, cosine)
    mirror = mirror_with(((0.0, 0.1, 0.3), Z), ((0.0, -0.1, 0.3), leaning))
    assert (mirror.partners.get(18) == 19) == paired


@pytest.mark.parametrize("axis", [Z, (0.0, 0.6, 0.8)])
def test_a_joint_without_an_image_is_named_only_when_a_motion_uses_it(axis):
    mirror = mirror_with(((0.0, 0.1, 0.3), axis))
    assert mirror.angles({3: 0.5}) == {9: 0.5}
    with pytest.raises(RobotError, match="'extra_0' has no mirror image"):
        mirror.angles({3: 0.5, 18: 0.1})


def test_arms_of_unlike_length_pair_by_where_their_joints_are():
    body = replace(FIGURE, joints=FIGURE.joints[:17], arms=((12, 13, 14), (15, 16)))
    partners = Mirror(body, [0.0] * 17).partners
    assert [partners[k] for k in (12, 13, 15, 16)] == [15, 16, 12, 13]


def test_limbs_pair_in_order_even_where_the_model_is_not_symmetric():
    body = altered(FIGURE, r_knee={"anchor": (0.2, -0.06, -0.3)}, r_elbow={"anchor": (0.2, 0, 0)})
    assert Mirror(body, [0.0] * 18).angles({9: 0.5, 14: 0.2}) == {3: 0.5, 17: 0.2}
