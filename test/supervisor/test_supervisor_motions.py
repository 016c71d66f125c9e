"""How the supervisor starts, plays and ends a motion."""

import pytest
from desk import (
    DT,
    KNEE,
    LYING,
    PAN,
    TILT,
    UPRIGHT,
    IdealDesk,
    about,
)
from desk_states import HALT, getting_up, has_torque, playing, standing, stepping, time_in_state

from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.keyframes import Keyframe, Motion, Support
from tiltphase_gait.motion.posture import Posture
from tiltphase_gait.supervisor.modes import Mode


@pytest.mark.parametrize(
    ("name", "seconds", "then"),
    [("nod", 1.0, "rising"), ("bow", 0.6, "holding"), ("slump", 0.6, "relaxing")],
)
def test_a_motion_ends_as_its_file_says(name, seconds, then):
    desk = playing(name)
    assert 0.3 + time_in_state(desk) == about(seconds)
    assert (desk.state, desk.supervisor.behaviour) == (then, None)
    if then == "rising":
        assert time_in_state(desk) == pytest.approx(0.02)
    else:
        assert desk.watch("head_tilt", 0.6) == pytest.approx([0.4] * 60)
        assert has_torque(desk)


def test_a_walking_robot_stops_before_it_plays_or_relaxes():
    for request, then in ((lambda r: r.play("nod"), "playing"), (lambda r: r.relax(), "relaxing")):
        desk = stepping()
        request(desk.requests)
        assert time_in_state(desk) > 0.2
        assert (desk.state, desk.supervisor.output.angles) == (then, pytest.approx(HALT))
        assert (max(desk.watch("head_tilt", 0.3)) > 0.1) == (then == "playing")


@pytest.mark.parametrize("asked", ["bow", "relax"])
def test_a_wish_to_walk_does_not_outlast_sitting_down_or_a_relax(asked):
    desk = stepping()
    if asked == "relax":
        desk.requests.relax()
    else:
        desk.requests.play(asked)
        desk.reach(Mode.WAITING)
    assert not desk.supervisor.walk_command.wants_steps()


def test_a_motion_starts_from_the_targets_and_not_from_joints_that_sag():
    desk = standing()
    engagement, desk.readings.positions[KNEE] = desk.command.engagement, HALT[KNEE] + 0.2
    desk.requests.play("bow")
    assert desk.watch("l_knee", 0.6) == pytest.approx([HALT[KNEE]] * 60)
    assert desk.command.engagement == engagement


def test_a_limp_robot_starts_a_motion_from_its_measured_pose():
    desk = IdealDesk()
    desk.readings.positions[TILT], desk.readings.positions[PAN] = -0.4, 0.1
    desk.requests.play("wake")
    assert desk.watch("head_tilt", 0.25)[0] == pytest.approx(-0.4, abs=1e-3)
    # A joint that the motion does not use blends into the halt pose, over half a second.
    assert desk.target("head_pan") == pytest.approx(0.05, abs=1e-3)
    assert desk.watch("head_tilt", 0.05)[-1] == pytest.approx(0.0, abs=1e-3)


def test_a_motion_takes_its_own_joints_back_and_leaves_the_others():
    desk = standing()
    desk.requests.follow(["head_pan", "head_tilt"], [0.0], [[0.3, -0.3]])
    desk.run(0.3)
    desk.requests.play("bow")
    path = desk.watch("head_tilt", 0.6)
    assert (path[0], path[-1], desk.target("head_pan")) == pytest.approx((-0.3, 0.4, 0.3), abs=1e-3)


@pytest.mark.parametrize("cause", ["halt", "fault"])
@pytest.mark.parametrize(
    ("name", "then"), [("nod", "rising"), ("bow", "holding"), ("dive", "holding")]
)
def test_a_motion_that_is_cut_short_stands_only_if_it_was_bound_to(name, then, cause):
    desk = playing(name)
    angle = desk.target("head_tilt")
    if cause == "halt":
        desk.requests.halt()
    else:
        desk.readings.temperatures[KNEE] = 99.0
    assert desk.watch("head_tilt", DT) == pytest.approx([angle], abs=1e-3)
    assert desk.state == then
    assert desk.watch("head_tilt", 0.5)[-1] == pytest.approx(angle if then == "holding" else 0.0)


def test_a_pose_that_is_held_during_a_blend_stays_as_it_is():
    desk = IdealDesk(
        motions=[
            Motion(
                "m",
                (Posture.UPRIGHT,),
                Ending.STANDING,
                (Keyframe(1.0, 0.0, {}),),
                leaves_feet=True,
            )
        ]
    )
    desk.requests.play("m")
    desk.supervisor.output.blend.angles[PAN] = 0.2
    desk.supervisor.output.blend_into(HALT, 0.5)
    angle = desk.watch("head_pan", 0.2)[-1]
    desk.requests.halt()
    assert desk.watch("head_pan", 0.3) == pytest.approx([angle] * 30)


def test_a_lifted_foot_is_put_down_before_the_motion_ends():
    frames = (
        Keyframe(0.1, 0.0, {}, support=Support.RIGHT),
        Keyframe(0.4, 0.0, {KNEE: 1.2}),
        Keyframe(0.2, 0.0, {}, planted=True),
    )
    desk = playing("step", motions=[Motion("step", (Posture.STANDING,), Ending.STANDING, frames)])
    desk.requests.halt()
    assert (desk.state, time_in_state(desk)) == ("playing", about(0.4))


def test_a_fault_while_stopping_cancels_the_motion():
    desk = stepping()
    desk.requests.play("nod")
    desk.readings.temperatures[KNEE] = 99.0
    desk.cycle()
    assert desk.state == "stopping"


def test_a_motions_stiffness_lasts_only_while_it_plays():
    desk = getting_up({"effort.knee": 1.5})
    desk.run(0.9)
    stiff, desk.tilt = desk.command.stiffnesses[KNEE], UPRIGHT
    desk.reach(Mode.STANDING)
    desk.run(1.0)
    assert desk.command.stiffnesses[KNEE] == pytest.approx(stiff / 2.0, rel=0.01)


def test_the_weight_of_standing_is_fed_forward_only_once_the_robot_is_on_its_feet():
    desk = getting_up({"actuator.friction": 0, "actuator.gravity": 1})
    desk.run(0.9)
    assert desk.command.goals == pytest.approx(desk.supervisor.output.angles)
    desk.tilt = UPRIGHT
    desk.reach(Mode.STANDING)
    desk.run(0.6)
    assert abs(desk.command.goals[KNEE] - desk.target("l_knee")) > 0.01


def test_a_motion_that_lies_down_on_the_way_loses_that_feedforward():
    frames = (Keyframe(0.2, 0.0, {}), Keyframe(2.0, 0.0, {}, support=Support.NONE))
    motion = Motion("m", (Posture.STANDING,), Ending.HOLDING, frames, leaves_feet=True)
    desk = playing("m", {"actuator.friction": 0}, motions=[motion])
    assert desk.command.goals != pytest.approx(HALT, abs=1e-3)
    desk.run(0.5)
    assert desk.command.goals == pytest.approx(HALT)


def test_a_motions_support_decides_which_leg_carries_the_weight():
    frames = (Keyframe(0.1, 2.0, {}, support=Support.LEFT),)
    desk = playing("m", motions=[Motion("m", (Posture.STANDING,), Ending.HOLDING, frames)])
    assert desk.supervisor.output.left_support == 1.0
    desk.requests.halt()
    desk.cycle()
    assert desk.supervisor.output.left_support == 1.0


def test_between_attempts_the_robot_is_limp_and_then_starts_from_where_its_joints_lie():
    desk = getting_up()
    assert desk.until(lambda: desk.command.strength == 0.0) == about(1.0)
    engagement, desk.readings.positions[PAN] = desk.command.engagement, 0.9
    desk.run(0.4)
    assert (desk.state, has_torque(desk), desk.command.engagement) == ("playing", False, engagement)
    desk.until(lambda: has_torque(desk), 0.2)
    assert desk.command.goals[PAN] == pytest.approx(0.9, abs=1e-3)


def test_halt_between_attempts_leaves_the_robot_limp():
    desk = getting_up()
    desk.until(lambda: desk.command.strength == 0.0)
    desk.requests.halt()
    assert (desk.state, desk.command.strength, desk.faults) == ("fallen", 0.0, set())


def test_a_motion_that_fails_goes_limp_and_is_named():
    desk = IdealDesk(settle=0).lay(LYING["front"])
    desk.requests.play("get_up_front")
    assert time_in_state(desk) == about(1.0)
    assert (desk.state, has_torque(desk)) == ("fallen", False)
    assert str(desk.supervisor.monitor.errors()[0]).startswith("get_up_front failed, so the robot")
