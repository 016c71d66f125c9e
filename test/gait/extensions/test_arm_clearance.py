import math

import mujoco
import numpy as np
import pytest
from formulas import floats, near, softly, turned, unit
from handmade import DEFAULTS, actions_with, configured, state_with
from stick_figure import ARM_WIDTH, FIGURE, LEG, LEG_DEPTH, LEG_WIDTH, altered, figure, joint

from tiltphase_gait.gait.extensions.arm_clearance import ArmClearance
from tiltphase_gait.gait.extensions.extended_gait import ExtendedGait
from tiltphase_gait.gait.generator import KeypointGenerator
from tiltphase_gait.sim.twin import Twin

HIP, SHOULDER = np.array([0.01, 0.06, -0.1]), np.array([0.01, 0.1, 0.1])
ROOM = LEG_WIDTH + ARM_WIDTH + 0.1 * LEG
INWARD = unit((0.1, -1.0, -0.2))


class Side:
    """One side of the stick figure. Its methods take and give what the left one would."""

    def __init__(self, index, body=FIGURE, clearance=0.1):
        generator = KeypointGenerator(body, DEFAULTS)
        self.side, self.flip = (
            (generator.left, generator.right)[index],
            np.array([1, 1 - 2 * index, 1]),
        )
        self.clearance = configured(
            ArmClearance(body, index, self.side), {"arms.clearance": clearance}
        )

    def arm(self, ankle, toe_out=0.0, wanted=INWARD):
        self.side.ankle, self.side.foot_yaw = (
            floats(ankle * self.flip),
            toe_out * float(self.flip[1]),
        )
        self.side.arm_direction = floats(wanted * self.flip)
        self.clearance.apply()
        return self.side.arm_direction * self.flip


def straight(roll, share=1.0):
    return HIP + turned(roll) @ (0, 0, -share * LEG)


def passing(point, room=ROOM):
    """Return the sine of the cone about the shoulder that passes a point by `room`."""
    return (point[1] + room - SHOULDER[1]) / math.dist(point, SHOULDER)


@pytest.mark.parametrize("index", [0, 1])
@pytest.mark.parametrize(("roll", "share"), [(0.0, 0.0), (0.7, 0.75)], ids=["hip", "shank"])
def test_the_arm_passes_the_part_of_a_straight_leg_that_is_most_in_its_way(index, roll, share):
    x, y, z = Side(index).arm(straight(roll))
    assert y == near(passing(straight(roll, share)), 1e-7)
    assert (x / z, math.hypot(x, y, z)) == near((INWARD[0] / INWARD[2], 1))


@pytest.mark.parametrize("index", [0, 1])
def test_a_bent_knee_of_a_leg_that_toes_out_needs_more_room(index):
    # With the ankle 0.24 m below the hip, the knee stands out by 0.16 m.
    knee = HIP + np.array([0.16, 0.16 * math.sin(0.6), -0.12])
    expected = passing(knee, ROOM + LEG_DEPTH * math.sin(0.6))
    assert Side(index).arm(straight(0.0, 0.6), 0.6)[1] == near(expected, 1e-7)
    toed_in = passing(HIP, ROOM + LEG_DEPTH * math.sin(0.6))
    assert Side(index).arm(straight(0.0, 0.6), -0.6)[1] == near(toed_in, 1e-7)


def test_a_leg_beyond_the_hands_reach_matters_less_and_less():
    upper_arm = joint("", 0, (0.01, 0.1, 0.1), (1.0, 0.0, 0.0), 0.15, (ARM_WIDTH, ARM_WIDTH))
    body = altered(figure(arm_joints=2), l_shoulder_roll={"hull": upper_arm.hull})
    beyond = math.dist(HIP, SHOULDER) - math.hypot(0.15, ARM_WIDTH, ARM_WIDTH) - LEG_DEPTH
    expected = passing(HIP, ROOM + 0.1 * LEG - 2 * beyond)
    assert Side(0, body, clearance=0.2).arm(straight(0.7))[1] == near(expected, 1e-7)


def test_the_forearm_counts_and_not_the_shoulders_housing():
    wide = joint("", 0, (0.01, 0.1, 0.1), (1.0, 0.0, 0.0), 0.1, (0.05, 0.05)).hull
    body = altered(FIGURE, l_shoulder_pitch={"hull": wide}, l_shoulder_roll={"hull": wide})
    assert Side(0, body).arm(straight(0.0))[1] == near(passing(HIP), 1e-7)


@pytest.mark.parametrize(("index", "part"), [(0, "l_hip_pitch"), (0, "l_knee"), (1, "r_knee")])
def test_the_wider_of_thigh_and_shank_counts(index, part):
    outer_corner = (0.01, (0.11, -0.11)[index], -0.3)
    body = altered(FIGURE, **{part: {"hull": (outer_corner,)}})
    assert Side(index, body).arm(straight(0.0))[1] == near(passing(HIP, ROOM + 0.025), 1e-7)


def test_the_hips_housing_and_the_foot_are_not_part_of_the_legs_width():
    wide = {"hull": ((0.1, 0.2, -0.1),)}
    body = altered(FIGURE, l_hip_yaw=wide, l_hip_roll=wide, l_ankle_pitch=wide, l_ankle_roll=wide)
    assert Side(0, body).arm(straight(0.0))[1] == near(passing(HIP), 1e-7)


def test_a_leg_without_shapes_is_a_line():
    body = altered(FIGURE, l_hip_pitch={"hull": ()}, l_knee={"hull": ()})
    assert Side(0, body).arm(straight(0.0), -0.3)[1] == near(passing(HIP, ROOM - LEG_WIDTH), 1e-7)


@pytest.mark.parametrize("spare", [0.3, 0.041, 0.03, 0.0])
def test_an_arm_is_eased_outward_only_within_the_buffer(spare):
    sine = passing(HIP) + spare
    outward = Side(0).arm(straight(0.0), wanted=np.array([0.0, sine, -math.sqrt(1 - sine**2)]))[1]
    assert outward == near(passing(HIP) - softly(-spare, 0.0, 0.04), 1e-7)


def test_the_arm_comes_back_slowly_after_a_side_step():
    side = Side(0)
    raised = side.arm(straight(0.7))[1]
    assert [side.arm(straight(0.0))[1] for _ in range(2)] == near([raised - 0.004, raised - 0.008])


def test_the_arm_is_never_asked_to_rise_to_the_horizontal():
    assert Side(0, clearance=0.3).arm(straight(2.0))[1] == near(0.95)


def test_with_no_clearance_the_arm_is_left_alone():
    assert Side(0, clearance=0.0).arm(straight(0.7)) == near(INWARD)


def arm_strikes(robot, clearance):
    """Count the poses, under wild feedback, in which a forearm's hull overlaps a leg's."""
    twin, random, strikes = Twin(robot), np.random.default_rng(3), 0
    twin.data.qpos[2] = 5.0
    forearms = [arm[-1] + 2 for arm in robot.body.arms]
    settings = robot.settings.updated({"arms.clearance": clearance})
    for _ in range(300):
        gait, actions = ExtendedGait(robot.body, settings, state_with()), actions_with()
        actions.arm, actions.swing_out = map(tuple, random.uniform(-0.7, 0.7, (2, 2)).tolist())
        actions.hip_height_max = random.uniform(0.75, 1.0)
        command = tuple(random.uniform(-1.0, 1.0, 3).tolist())
        gait.sample(random.uniform(-math.pi, math.pi), command, actions)
        twin.angles[:] = gait.generator.angles
        mujoco.mj_forward(twin.model, twin.data)
        strikes += np.isin(twin.model.geom_bodyid[twin.data.contact.geom], forearms).any()
    return strikes


def test_the_arms_miss_the_legs_whatever_the_feedback_asks(robot):
    """This must hold for each robot's own tuning, whatever that is."""
    assert arm_strikes(robot, 0.0) > 3
    assert arm_strikes(robot, robot.settings.arms.clearance) == 0
