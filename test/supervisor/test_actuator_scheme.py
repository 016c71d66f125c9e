import math

import mujoco
import numpy as np
import pytest
from desk import DT, KNEE, PAN, TILT, bare_halt_pose, bare_op3

from tiltphase_gait.kinematics.gravity import GravityModel
from tiltphase_gait.messages.servo_io import Actuator, ServoCommand
from tiltphase_gait.params import Settings
from tiltphase_gait.sim.twin import Twin
from tiltphase_gait.supervisor.actuator_scheme import ActuatorScheme

BARE = {"actuator.gravity": 0, "actuator.friction": 0, "actuator.inertia": 0}


def driven(robot, overrides, targets, voltage=0.0):
    scheme = ActuatorScheme(robot.body, robot.actuators, robot.settings.updated(overrides))
    command, goals = ServoCommand(len(robot.servos)), []
    scheme.restart(list(targets[0]))
    for target in targets:
        scheme.update(list(target), 1.0, voltage, command)
        goals.append(command.goals[:])
    return np.array(goals), [
        s.gain(k) for s, k in zip(robot.servos, command.stiffnesses, strict=True)
    ]


@pytest.mark.parametrize("support", [1.0, 0.3])
def test_gravity_torques_match_mujocos_statics(robot, support):
    twin, gravity = Twin(robot), GravityModel(robot.body)
    angles = np.random.default_rng(1).uniform(-0.5, 0.5, len(robot.servos))
    twin.angles[:] = angles
    mujoco.mj_forward(twin.model, twin.data)
    expected, weight = twin.data.qfrc_bias.copy(), np.array([0, 0, 9.81 * robot.mass])
    for leg, share in zip(robot.body.legs, (support, 1 - support), strict=True):
        centre, foot = twin.data.subtree_com[1], leg.joints[-1] + 2
        mujoco.mj_applyFT(
            twin.model, twin.data, -share * weight, np.zeros(3), centre, foot, expected
        )
    gravity.update(angles.tolist(), support, (0.0, 0.0, 1.0), 0.0)
    assert gravity.torques == pytest.approx(expected[6:], abs=1e-6)


def test_a_behaviours_own_vertical_fades_into_the_feedforward_and_out_again(op3):
    scheme = ActuatorScheme(op3.body, op3.actuators, op3.settings)
    command, halt = ServoCommand(len(op3.servos)), op3.halt_pose()
    scheme.restart(halt)

    def goals_after(cycles, up):
        scheme.up = up
        for _ in range(cycles):
            scheme.update(list(halt), 0.5, 0.0, command)
        return np.array(command.goals)

    leaning, upright = (-0.6, 0.0, 0.8), goals_after(200, None)
    halfway, fully = (np.abs(goals_after(25, leaning) - upright).max() for _ in range(2))
    assert fully > 0.01
    assert 0.2 * fully < halfway < 0.8 * fully
    assert goals_after(60, None) == pytest.approx(upright)


def test_effort_sets_the_p_gain_of_each_protocol(op3, igus):
    for robot, gain in ((op3, 942), (igus, 48)):
        gains = driven(robot, {"effort.knee": 1.5}, [robot.halt_pose()])[1]
        assert gains[robot.body.legs[0].joints[3]] == gain


@pytest.mark.parametrize("voltage", [12.0, 10.0])
def test_friction_is_fed_forward_and_grows_as_the_battery_drains(op3, voltage):
    targets = np.tile(op3.halt_pose(), (100, 1))
    targets[:, -2] = 0.01 * np.arange(100)
    goals, gains = driven(op3, {**BARE, "actuator.friction": 1}, targets.tolist(), voltage)
    torque = (goals[-1, -2] - targets[-1, -2]) * 17.5 * gains[-2] / 800
    assert torque == pytest.approx((0.844 + 0.08) * 11.1 / voltage, rel=1e-3)


def test_goals_are_finite_within_limits_and_limited_in_rate(robot):
    wild = np.random.default_rng(0).choice(
        [math.nan, math.inf, -1e9, 5, -5, 0], (60, len(robot.servos))
    )
    goals, _ = driven(robot, {}, [robot.halt_pose(), *np.repeat(wild, 40, 0).tolist()])
    assert (goals >= [joint.lower - 1e-9 for joint in robot.body.joints]).all()
    assert (goals <= [joint.upper + 1e-9 for joint in robot.body.joints]).all()
    assert (
        np.abs(np.diff(goals, axis=0)).max()
        <= 0.01 * robot.settings["safety.max_goal_speed"] + 1e-9
    )


# Round figures for the tests below. An effort of 1 is 10 N·m/rad, which is set in steps of 0.1.
MODEL = Actuator(
    volts=12.0,
    max_torque=3.0,
    damping=0.5,
    armature=0.04,
    friction=0.2,
    stiffness_per_effort=10.0,
    stiffnesses=tuple(k / 10 for k in range(20, 301)),
)
HALT = bare_halt_pose()


class Head:
    """A scheme of such servos in the halt pose, of which only the head's pan moves."""

    def __init__(self, overrides=None, start=0.0, warm_up=0.6):
        self.settings = Settings(BARE | {"effort.other": 1, "effort.knee": 1} | (overrides or {}))
        self.scheme = ActuatorScheme(bare_op3().body, [MODEL] * 20, self.settings)
        self.command, self.targets, self.voltage = ServoCommand(20), HALT[:], 0.0
        self.targets[PAN] = start
        self.scheme.restart(self.targets[:])
        self.move(lambda t: start, warm_up)

    def move(self, path, seconds, left_support=0.5):
        """Follow a function of time, and return the torque that the last goal gives on it."""
        for count in range(1, round(seconds / DT) + 1):
            self.targets[PAN] = path(count * DT)
            self.scheme.update(self.targets, left_support, self.voltage, self.command)
        return self.torque(PAN)

    def hold(self, seconds):
        return self.move(lambda t: self.targets[PAN], seconds)

    def torque(self, joint):
        return (self.command.goals[joint] - self.targets[joint]) * self.command.stiffnesses[joint]

    def configure(self, overrides):
        self.scheme.configure(self.settings.updated(overrides))


def statics(left_support=0.5, pitch=0.0, strut=0.0):
    model = GravityModel(bare_op3().body)
    model.update(HALT, left_support, (-math.sin(pitch), 0.0, math.cos(pitch)), strut)
    return np.array(model.torques)


@pytest.mark.parametrize(
    ("effort", "stiffness"), [(0.1, 2.0), (0.57, 5.7), (0.579, 5.7), (0.21, 2.1), (4.0, 30.0)]
)
def test_stiffness_is_the_greatest_on_offer_that_is_not_above_the_effort(effort, stiffness):
    head = Head({"effort.other": effort}, warm_up=DT)
    assert (head.command.stiffnesses[PAN], head.command.stiffnesses[KNEE]) == (stiffness, 10.0)


@pytest.mark.parametrize(("effort", "on_the_way"), [(2.0, 12.0), (0.5, 8.0)])
def test_a_new_effort_comes_by_a_fiftieth_in_each_cycle(effort, on_the_way):
    head = Head(warm_up=0.0)
    head.configure({"effort.other": effort})
    head.hold(0.1)
    assert head.command.stiffnesses[PAN] == on_the_way
    head.hold(0.5)
    assert head.command.stiffnesses[PAN] == 10.0 * effort


def test_a_motion_has_its_least_effort_from_the_first_cycle_and_softens_no_joint():
    head = Head({"effort.knee": 2.5}, warm_up=0.0)
    head.scheme.min_effort = 2.0
    head.scheme.restart(HALT)
    head.hold(DT)
    assert (head.command.stiffnesses[PAN], head.command.stiffnesses[KNEE]) == (20.0, 25.0)


def test_a_joint_of_another_program_is_stiff_and_has_all_its_friction_fed_forward():
    head = Head({"motion.joint_effort": 1.5}, warm_up=0.0)
    head.scheme.tracking[PAN] = True
    assert head.move(lambda t: t, 0.3) == pytest.approx(0.5 + 0.2)
    assert (head.command.stiffnesses[PAN], head.command.stiffnesses[TILT]) == (15.0, 10.0)


@pytest.mark.parametrize(
    ("speed", "torque"), [(1.0, 0.7), (-2.0, -1.2), (0.05, 0.025 + 0.1), (0.1, 0.05 + 0.2)]
)
def test_friction_is_viscous_and_dry_with_no_jump_at_rest(speed, torque):
    head = Head({"actuator.friction": 0.5})
    assert head.move(lambda t: speed * t, 0.1) == pytest.approx(0.5 * torque)


def test_inertia_is_that_of_the_links_and_the_armature():
    inertia = bare_op3().body.joints[PAN].inertia + 0.04
    torque = Head({"actuator.inertia": 0.8}, start=0.3).move(lambda t: 0.3 + 5.0 * t * t, 0.1)
    assert torque == pytest.approx(0.8 * inertia * 10.0)


@pytest.mark.parametrize("lead", [0.0, 0.5, 2.0])
def test_the_speed_is_two_cycles_old_less_the_lead(lead):
    torque = Head({"actuator.friction": 1, "actuator.lead": lead}).move(lambda t: 5.0 * t * t, 0.1)
    assert torque == pytest.approx(0.5 * 10.0 * (0.1 - (2.0 - lead) * DT) + 0.2)


@pytest.mark.parametrize("sign", [1.0, -1.0])
def test_no_more_torque_is_asked_for_than_the_servo_has(sign):
    head = Head({"actuator.friction": 1, "safety.max_goal_speed": 20}, start=-sign)
    assert head.move(lambda t: sign * (8.0 * t - 1.0), 0.15) == pytest.approx(3.0 * sign)


@pytest.mark.parametrize(
    ("voltage", "compensating", "factor"),
    [
        (0.0, True, 1.0),
        (10.0, True, 1.2),
        (15.0, True, 0.8),
        (0.5, True, 1.5),
        (48.0, True, 0.6),
        (10.0, False, 1.0),
    ],
)
def test_feedforward_makes_up_for_the_voltage_within_reason(voltage, compensating, factor):
    head = Head({"actuator.friction": 0.2, "actuator.voltage_compensation": compensating}, 0.0, 0.0)
    head.voltage = voltage
    assert head.move(lambda t: t, 0.15) == pytest.approx(0.2 * 0.7 * factor)


def test_the_voltage_settles_to_a_tenth_in_fifteen_seconds_and_outlasts_a_lost_reading():
    head = Head({"actuator.friction": 1})
    for head.voltage, seconds in ((12.0, DT), (9.0, 1.5), (0.0, DT)):
        head.hold(seconds)
    assert 12.0 * 0.7 / head.move(lambda t: t, 0.1) == pytest.approx(9.0 + 3.0 * 0.1**0.1)


def test_gravity_is_fed_forward_for_the_support_the_pitch_and_the_strut():
    head = Head(
        {"actuator.gravity": 0.8, "gait.nominal_pitch": 0.2, "actuator.strut": 0.7}, 0.0, 0.0
    )
    for seconds, share in ((0.1, 0.2), (0.4, 0.8)):
        head.move(lambda t: 0.0, seconds, left_support=0.9)
        assert [head.torque(k) for k in range(20)] == pytest.approx(share * statics(0.9, 0.2, 0.7))


def test_the_feedforward_of_standing_is_off_while_the_robot_is_off_its_feet():
    head, weight = Head({"actuator.gravity": 1}), statics()[KNEE]
    assert head.torque(KNEE) == pytest.approx(weight) != pytest.approx(0.0, abs=0.05)
    head.scheme.on_feet = False
    head.hold(0.25)
    assert head.torque(KNEE) == pytest.approx(0.5 * weight)
    head.hold(0.3)
    assert head.command.goals == pytest.approx(HALT)


def test_new_parameters_of_the_model_come_gradually():
    head = Head({"actuator.gravity": 1})
    head.configure({"gait.nominal_pitch": -0.3, "actuator.strut": 1})
    head.hold(0.05)
    assert [head.torque(k) for k in range(20)] == pytest.approx(statics(0.5, -0.1, 0.1))


@pytest.mark.parametrize(("share", "in_full"), [("friction", 0.5 * 0.8 + 0.2), ("inertia", 0.4)])
def test_feedforward_starts_from_nothing_after_a_restart(share, in_full):
    head = Head({f"actuator.{share}": 1})
    head.scheme.restart(HALT)
    assert head.move(lambda t: 5.0 * t * t, 0.1) == pytest.approx(0.2 * in_full, rel=0.05)


def test_a_restart_is_no_motion():
    head = Head({"actuator.friction": 1, "actuator.inertia": 1}, start=1.2, warm_up=0.0)
    assert [head.hold(DT) for _ in range(5)] == pytest.approx([0.0] * 5)


@pytest.mark.parametrize("sign", [1.0, -1.0])
def test_a_goal_moves_at_the_greatest_speed_and_no_faster(sign):
    head = Head({"safety.max_goal_speed": 4}, warm_up=0.0)
    head.move(lambda t: sign, 0.1)
    assert head.command.goals[PAN] == pytest.approx(0.4 * sign)


@pytest.mark.parametrize("absurd", [math.nan, math.inf, -1001.0])
def test_an_absurd_target_leaves_its_joint_where_it_was_and_the_callers_list_alone(absurd):
    head = Head({"actuator.gravity": 1}, start=0.3)
    goals = head.command.goals[:]
    head.move(lambda t: absurd, 0.05)
    assert head.command.goals == pytest.approx(goals)
    assert head.targets[PAN] == pytest.approx(absurd, nan_ok=True)


def test_a_support_that_is_no_number_gives_no_feedforward():
    head = Head({"actuator.gravity": 1})
    head.move(lambda t: 0.0, 0.05, left_support=math.nan)
    assert head.torque(KNEE) == pytest.approx(0.0)


@pytest.mark.parametrize(("limit", "outward"), [("lower", -1.0), ("upper", 1.0)])
def test_a_joint_found_outside_its_limits_goes_no_further_until_they_are_enforced(limit, outward):
    edge = getattr(bare_op3().body.joints[PAN], limit)
    head = Head(start=edge + 0.3 * outward, warm_up=0.0)
    head.move(lambda t: 5.0 * outward, 0.1)
    assert head.command.goals[PAN] == pytest.approx(edge + 0.3 * outward)
    head.scheme.enforce_limits()
    head.hold(0.1)
    assert head.command.goals[PAN] == pytest.approx(edge)
