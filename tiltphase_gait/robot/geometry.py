"""Works out from a URDF the leg and arm geometry that the gait needs.

A leg's `parts` are its segments from the trunk down: 0 to 2 are the hip's, 3 the knee's, and the
rest the ankle's. Points are in metres in the frame of the URDF's root, at the zero pose.
"""

import math
from dataclasses import replace

import numpy as np
from transforms3d.quaternions import mat2quat

from tiltphase_gait.errors import RobotError
from tiltphase_gait.kinematics.body import Body, Joint, LegGeometry
from tiltphase_gait.maths.rotations import Vec3, wrap
from tiltphase_gait.params import Settings
from tiltphase_gait.robot.segments import Segment, chain_to, corners, point_inertia
from tiltphase_gait.robot.urdf import Array, Urdf

# A knee whose rest angle is set this far behind straight, in radians, bends like a bird's.
_BIRD_KNEE = 0.3
# Loose bounds on what is still a leg. The hip's unit axes span a volume of 1 if at right angles.
_LEAST_HIP_VOLUME = 0.2
_PARALLEL_TO_KNEE, _PARALLEL_ANKLES = 0.8, 0.87  # cosines between two axes: 37° and 30°


def _vec3(array: Array) -> Vec3:
    return float(array[0]), float(array[1]), float(array[2])


def _hull(segment: Segment) -> tuple[Vec3, ...]:
    return tuple(map(_vec3, corners(segment.collisions)))


def nearest_on_axis(segment: Segment, others: list[Segment]) -> Array:
    """Return the point of a joint's axis that lies closest to the other joints' axes."""
    # Least squares along the axis. `across` projects onto the plane normal to the other axis.
    slope = offset = 0.0
    for other in others:
        across = point_inertia(other.axis)
        slope += float(segment.axis @ across @ segment.axis)
        offset += float(segment.axis @ across @ (other.anchor - segment.anchor))
    return segment.anchor + segment.axis * (offset / slope if slope > 1e-6 else 0.0)


def hip_and_ankle(parts: list[Segment]) -> tuple[Array, Array]:
    """Return the two ends of a leg, on the axes that carry the thigh and that the shank carries."""
    hip, joint = nearest_on_axis(parts[2], parts[:2]), parts[4]
    if len(parts) > 5:
        return hip, nearest_on_axis(joint, parts[5:])
    return hip, joint.anchor + joint.axis * (joint.axis @ (hip - joint.anchor))


def _check_hip(parts: list[Segment]) -> None:
    """Name the axis that a hip of two joints lacks. The knee is the second joint that pitches."""
    alike = [
        [k for k, p in enumerate(parts) if abs(p.axis @ q.axis) > _PARALLEL_ANKLES] for q in parts
    ]
    pitching = max(alike, key=len, default=[])
    if len(pitching) < 3 or pitching[1] > 2:
        return
    hip, knee, ankle = parts[: pitching[1]], parts[pitching[1]], parts[pitching[2]]
    down = point_inertia(knee.axis) @ (ankle.anchor - parts[pitching[0]].anchor)
    others = [part.axis for part in hip if part is not parts[pitching[0]]]
    # An axis within 45° of the leg's length turns it, and any other swings it sideways.
    has = {"yaw" if 2.0 * (axis @ down) ** 2 > down @ down else "roll" for axis in others}
    lacking = " and no hip ".join(name for name in ("yaw", "roll") if name not in has)
    raise RobotError(
        f"the leg has no hip {lacking}: above the knee '{knee.name}' it has only "
        f"{' and '.join(part.name for part in hip)}, and only the ankle roll may be missing"
    )


def check_leg(parts: list[Segment]) -> None:
    """Refuse all but three hip joints, a knee, an ankle pitch and perhaps an ankle roll."""
    names = [part.name for part in parts]
    if len(parts) < 6:
        _check_hip(parts)
    if len(parts) not in (5, 6):
        hint = "; a parallel linkage cannot be driven" if len(parts) > 6 else ""
        raise RobotError(
            "a leg needs six joints, or five with no ankle roll, but this one has "
            f"{len(parts)}: {', '.join(names) or 'none'}{hint}"
        )
    if abs(np.linalg.det([part.axis for part in parts[:3]])) < _LEAST_HIP_VOLUME:
        raise RobotError(
            f"the hip joints {', '.join(names[:3])} cannot turn the leg about three different "
            f"axes; this leg has {len(parts)} joints, and only the ankle roll may be missing"
        )
    if len(parts) == 5 and abs(parts[4].axis @ parts[3].axis) < _PARALLEL_TO_KNEE:
        raise RobotError(f"the only ankle joint, '{names[4]}', must turn as the knee does")
    if len(parts) == 6 and abs(parts[4].axis @ parts[5].axis) > _PARALLEL_ANKLES:
        raise RobotError(f"the ankle joints '{names[4]}' and '{names[5]}' need crossing axes")


def leg_geometry(segments: list[Segment], chain: list[int], sole_to_root: Array) -> LegGeometry:
    """Measure the leg that this chain of segments forms, with its knee pointing forward."""
    parts = [segments[index] for index in chain]
    check_leg(parts)
    knee = parts[3]
    hip, ankle = hip_and_ankle(parts)
    across = point_inertia(knee.axis)
    thigh, shank = across @ (knee.anchor - hip), across @ (ankle - knee.anchor)
    upper, lower = float(np.linalg.norm(thigh)), float(np.linalg.norm(shank))
    sideways = float(knee.axis @ sole_to_root[:3, 1])
    # A knee joins two bones of like length, and its axis is within 60° of sideways.
    if min(upper, lower) < 0.3 * max(upper, lower) or upper == 0 or abs(sideways) < 0.5:
        raise RobotError(f"the fourth joint of a leg, '{knee.name}', is not a knee")
    w, x, y, z = map(float, mat2quat(sole_to_root[:3, :3]))
    return LegGeometry(
        joints=tuple(index - 1 for index in chain),
        hip=_vec3(hip),
        ankle=_vec3(ankle),
        sole=_vec3(sole_to_root[:3, 3]),
        sole_to_trunk=(w, x, y, z),
        length=math.hypot(upper + lower, knee.axis @ (ankle - hip)),
        straight_knee=wrap(math.atan2(knee.axis @ np.cross(shank, thigh), shank @ thigh)),
        knee_sign=math.copysign(1.0, sideways),
    )


def _bent_as_set(leg: LegGeometry, knee: str, settings: Settings) -> LegGeometry:
    """Return the leg with its knee bending backward, if its `rest` parameter says so."""
    bend = leg.knee_sign * (settings.joint(knee).rest - leg.straight_knee)
    backward = f"joints.{knee}.rest" in settings and bend < -_BIRD_KNEE
    return replace(leg, knee_sign=-leg.knee_sign) if backward else leg


def _joint(segments: list[Segment], index: int, settings: Settings) -> Joint:
    segment = segments[index]
    assert segment.joint is not None
    inertia = sum(
        other.inertia + other.mass * point_inertia(other.centre - segment.anchor)
        for k, other in enumerate(segments)
        if index in chain_to(segments, k)
    )
    lower, upper = segment.joint.limits or (-math.pi, math.pi)
    return Joint(
        name=segment.name,
        parent=segment.parent - 1,
        anchor=_vec3(segment.anchor),
        axis=_vec3(segment.axis),
        lower=lower,
        upper=upper,
        rest=min(max(settings.joint(segment.name).rest, lower), upper),
        mass=segment.mass,
        centre_of_mass=_vec3(segment.centre),
        inertia=float(segment.axis @ inertia @ segment.axis),
        hull=_hull(segment),
    )


def build_body(urdf: Urdf, segments: list[Segment], settings: Settings) -> Body:
    """Return the robot as the core sees it.

    The URDF's root is the trunk frame, and the `robot.` parameters name the soles and hands.
    """
    segment_of = {link: index for index, segment in enumerate(segments) for link in segment.links}
    legs, arms, extents, drops = [], [], [], []  # a drop is the ankle's height above the sole
    named = settings.robot
    for side, sole, hand in (
        ("left", named.left_sole, named.left_hand),
        ("right", named.right_sole, named.right_hand),
    ):
        if sole not in segment_of:
            raise RobotError(
                f"the URDF has no link '{sole}'; set robot.{side}_sole to the link at the centre "
                "of that sole, or make the folder with `tiltphase port`"
            )
        pose = urdf.links[sole].to_root
        leg = leg_geometry(segments, chain_to(segments, segment_of[sole]), pose)
        legs.append(_bent_as_set(leg, segments[leg.joints[3] + 1].name, settings))
        arm = chain_to(segments, segment_of.get(hand, 0))
        arms.append(tuple(index - 1 for index in arm))
        points = corners(segments[segment_of[sole]].collisions) @ pose[:3, :3]
        if not len(points):
            raise RobotError(f"the foot that carries '{sole}' has no collision box for its sole")
        extents.append(np.ptp(points, axis=0))
        drops.append(float((legs[-1].ankle - pose[:3, 3]) @ pose[:3, 2]))
    # A waist that carries both arms belongs to neither, and holds still.
    shared = set(arms[0]) & set(arms[1])
    arms = [tuple(index for index in arm if index not in shared) for arm in arms]
    if set(legs[0].joints) & set(legs[1].joints):
        raise RobotError("the two legs share a joint; the URDF's root must be the trunk")
    if segments[0].mass <= 0:
        raise RobotError(f"the trunk '{segments[0].name}' has no mass; add its <inertial>")
    leg_scale = min(leg.length for leg in legs)
    return Body(
        joints=tuple(_joint(segments, index, settings) for index in range(1, len(segments))),
        trunk_mass=segments[0].mass,
        trunk_centre_of_mass=_vec3(segments[0].centre),
        trunk_hull=_hull(segments[0]),
        legs=(legs[0], legs[1]),
        arms=(arms[0], arms[1]),
        leg_scale=leg_scale,
        tip_scale=leg_scale + min(drops),
        sole_length=float(max(extent[0] for extent in extents)),
        sole_width=float(max(extent[1] for extent in extents)),
    )
