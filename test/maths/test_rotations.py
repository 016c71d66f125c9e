import math

import numpy as np
import pytest
from hypothesis import given
from strategies import close, reals, rotations, vectors
from transforms3d import euler, quaternions

from tiltphase_gait.maths import rotations as r


@given(rotations, rotations, vectors)
def test_rotations_compose_and_invert(a, b, v):
    assert close(r.rotate(r.multiply(a, b), v), r.rotate(a, r.rotate(b, v)))
    assert close(r.rotate(r.conjugate(a), r.rotate(a, v)), v)
    assert close(r.rotate(a, v), quaternions.rotate_vector(v, a))


@given(vectors)
def test_roll_pitch_yaw_is_the_urdf_convention(rpy):
    assert close(quaternions.quat2mat(r.from_roll_pitch_yaw(*rpy)), euler.euler2mat(*rpy))


@given(reals(-100, 100))
def test_wrap(angle):
    assert -math.pi < r.wrap(angle) <= math.pi
    assert close(math.remainder(r.wrap(angle) - angle, math.tau), 0)
    assert r.wrap(-math.pi) == math.pi


def test_wrap_leaves_an_angle_in_range_exactly_as_it_is():
    assert [r.wrap(angle) for angle in (0.1, -1e-20, math.pi)] == [0.1, -1e-20, math.pi]


def test_vector_algebra_agrees_with_numpy():
    a, b, k = (1.5, -2.0, 0.25), (-0.7, 3.0, 4.5), 0.3
    u, v = np.array(a), np.array(b)
    assert close(r.add(a, b), u + v)
    assert close(r.sub(a, b), u - v)
    assert close(r.scale(a, k), k * u)
    assert close(r.add_scaled(a, b, k), u + k * v)
    assert close(r.lerp(a, b, k), (1 - k) * u + k * v)
    assert close(r.dot(a, b), u @ v)
    assert close(r.cross(a, b), np.cross(u, v))
    assert close(r.norm(a), np.linalg.norm(u))
    assert r.norm2((3.0, -4.0)) == 5.0
    assert r.add(a, r.ZERO) == a


def test_quaternion_algebra_agrees_with_transforms3d():
    a, b, axis = (0.5, -1.5, 2.0, 0.7), (-0.3, 0.9, 1.1, -2.3), (2 / 7, -3 / 7, 6 / 7)
    assert close(r.multiply(a, b), quaternions.qmult(a, b))
    assert r.multiply(a, r.IDENTITY) == a
    assert close(r.about(axis, 0.8), quaternions.axangle2quat(axis, 0.8))


@pytest.mark.parametrize("size", [2e-12, 0.5, 7.0, 9e149])
def test_a_quaternion_of_any_size_is_normalised(size):
    unit = (0.2, -0.4, 0.4, 0.8)
    assert close(r.normalised(tuple(size * part for part in unit)), unit)


@pytest.mark.parametrize("part", [0.0, 9e-13, 1.1e150, math.inf, math.nan])
def test_a_quaternion_without_a_direction_becomes_the_identity(part):
    assert r.normalised((0.0, part, 0.0, 0.0)) == (1, 0, 0, 0)


def test_a_plane_vector_scales_and_a_point_rises():
    assert r.scale2((2.0, -3.0), 1.5) == (3, -4.5)
    assert r.raised((1.0, 2.0, 3.0), 0.5) == (1, 2, 3.5)


def test_the_z_axis_is_the_rotated_vertical():
    q = r.normalised((0.3, -0.5, 0.7, 0.4))
    assert r.z_axis(q) == pytest.approx(r.rotate(q, (0.0, 0.0, 1.0)))


@pytest.mark.parametrize(
    ("squared_norm", "sound"),
    [(0.49, False), (0.51, True), (1.99, True), (2.01, False), (math.nan, False)],
)
def test_a_quaternion_from_outside_must_be_roughly_of_unit_norm(squared_norm, sound):
    q = tuple(math.sqrt(squared_norm) * part for part in (0.2, -0.4, 0.4, 0.8))
    assert r.is_rotation(q) == sound


@pytest.mark.parametrize("pitch", [0.0, 0.4, -1.2, 0.5 * math.pi, -0.5 * math.pi])
@pytest.mark.parametrize(("roll", "yaw"), [(0.0, 0.0), (0.3, -2.0), (3.1, 3.0), (-2.5, 1.0)])
def test_roll_pitch_and_yaw_give_their_rotation_back_even_in_gimbal_lock(roll, pitch, yaw):
    q = r.from_roll_pitch_yaw(roll, pitch, yaw)
    angles = r.to_roll_pitch_yaw(q)
    assert abs(r.multiply(r.from_roll_pitch_yaw(*angles), r.conjugate(q))[0]) == pytest.approx(1.0)
    if abs(pitch) < 1.5:
        assert angles == pytest.approx((roll, pitch, yaw), abs=1e-12)
