import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import angles, close, reals, rotations, tilts
from transforms3d import quaternions

from tiltphase_gait.maths import rotations as r
from tiltphase_gait.maths import tilt_phase as tp


@given(tilts, angles, st.sampled_from([1.0, -1.0, 0.01, -70.0]))
def test_tilt_survives_any_heading_norm_and_sign(tilt, yaw, factor):
    q = r.multiply(r.about_z(yaw), tp.quat_from_tilt(tilt))
    assert close(tp.tilt_from_quat(tuple(factor * part for part in q)), tilt)
    assert tp.fused_yaw(q) == pytest.approx(yaw)


@given(tilts, reals(-1, 1))
def test_tilts_along_one_axis_add(tilt, share):
    parts = [tp.quat_from_tilt((k * tilt[0], k * tilt[1])) for k in (share, 1 - share)]
    assert close(r.multiply(*parts), tp.quat_from_tilt(tilt))


def test_positive_tilts_are_to_the_right_and_forward():
    assert r.rotate(tp.quat_from_tilt((0.1, 0.0)), (0.0, 0.0, 1.0))[1] < 0
    assert r.rotate(tp.quat_from_tilt((0.0, 0.1)), (0.0, 0.0, 1.0))[0] > 0
    assert close(tp.tilt_from_quat((0.0, 1.0, 0.0, 0.0)), (math.pi, 0.0))


@given(tilts)
def test_a_tilt_phase_is_a_horizontal_rotation_vector(tilt):
    angle = math.hypot(*tilt)
    assert close(
        tp.quat_from_tilt(tilt), quaternions.axangle2quat((*tilt, 0) if angle else (1, 0, 0), angle)
    )


@given(rotations)
def test_fused_angles_say_how_far_the_bodys_axes_are_from_level(q):
    forward, left, _ = quaternions.quat2mat(q).T
    assert close(math.sin(tp.fused_pitch(q)), -forward[2])
    assert close(math.sin(tp.fused_roll(q)), left[2])


@pytest.mark.parametrize("sign", [1, -1])
def test_rounding_at_a_quarter_turn_is_no_error(sign):
    half = math.sqrt(0.5) + 1e-12
    assert tp.fused_pitch((half, 0.0, sign * half, 0.0)) == sign * math.pi / 2
    assert tp.fused_roll((half, sign * half, 0.0, 0.0)) == sign * math.pi / 2


@given(tilts, angles)
def test_the_vertical_in_the_bodys_frame_gives_its_tilt(tilt, yaw):
    q = r.multiply(r.about_z(yaw), tp.quat_from_tilt(tilt))
    assert close(tp.tilt_from_up(r.rotate(r.conjugate(q), (0.0, 0.0, 9.81))), tilt)


def test_upright_and_upside_down_have_a_tilt_too():
    assert tp.tilt_from_up((0.0, 0.0, 0.5)) == tp.tilt_from_up((0.0, 0.0, 0.0)) == (0, 0)
    assert tp.tilt_from_up((0.0, 0.0, -0.5)) == (math.pi, 0)
    assert close(tp.tilt_from_quat((0.0, 3.0, -4.0, 0.0)), (0.6 * math.pi, -0.8 * math.pi))


@given(tilts, angles)
def test_a_yaw_after_the_tilt_leaves_the_body_leaning_the_same_way(tilt, yaw):
    q, up = tp.tilt_then_yaw(tilt, yaw), (0.0, 0.0, 1.0)
    assert close(r.rotate(q, up), r.rotate(tp.quat_from_tilt(tilt), up))
    assert tp.fused_yaw(q) == pytest.approx(yaw, abs=1e-9)
