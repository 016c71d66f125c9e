"""Each way in which a task can end, against "Tasks" in docs/ros-interface.md."""

import pytest
from desk import KNEE, LYING, TILT, UPRIGHT, IdealDesk
from desk_states import AUTO, getting_up, playing, standing, stepping

from tiltphase_gait.messages.status import Reason
from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.keyframes import Keyframe, Motion
from tiltphase_gait.motion.posture import Posture
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.terrain import wall
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.supervisor.faults import Fault, FaultKind
from tiltphase_gait.supervisor.modes import Mode
from tiltphase_gait.supervisor.tasks import reason_of

FAR = (1.0, 0.0, 0.0)


def told(desk):
    """Return the changes since the last call, each without its number."""
    changes = desk.supervisor.tasks.changes
    words = [" ".join(status[1:]).strip() for status, _ in changes]
    changes.clear()
    return words


def ended(desk, seconds=15.0):
    tasks = desk.supervisor.tasks
    desk.until(lambda: not tasks.running, seconds)
    return " ".join(tasks.status[1:]).strip()


def under_way(task):
    desk = standing()
    assert (desk.requests.go_to(FAR) if task == "goal" else desk.requests.play("nod")) is None
    desk.run(0.5)
    assert told(desk)[-1] == f"{task} running"
    return desk


def test_tasks_are_numbered_from_one_and_a_stand_succeeds_when_the_robot_stands():
    desk = IdealDesk()
    assert desk.supervisor.tasks.status[:2] == (0, "")
    desk.requests.stand()
    assert desk.supervisor.tasks.status == (1, "stand", "running", "")
    assert (ended(desk), desk.state) == ("stand succeeded", "standing")
    desk.requests.stand()
    assert desk.supervisor.tasks.status == (2, "stand", "succeeded", "")


@pytest.mark.parametrize(
    ("name", "state"), [("nod", "standing"), ("bow", "holding"), ("slump", "limp")]
)
def test_a_motion_succeeds_once_the_robot_is_as_it_leaves_it(name, state):
    desk = playing(name)
    assert (ended(desk), desk.state) == (f"motion/{name} succeeded", state)


def test_a_motion_is_under_way_while_the_robot_stops_for_it():
    desk = stepping()
    told(desk)
    desk.requests.play("nod")
    ended(desk)
    assert told(desk) == ["motion/nod running", "motion/nod succeeded"]


INTERRUPTIONS = {
    "halt": lambda desk: desk.requests.halt(),
    "torque_off": lambda desk: desk.requests.torque_off(),
    "shutdown": lambda desk: desk.requests.shut_down(),
    "replaced": lambda desk: desk.requests.relax(),
    "walk": lambda desk: desk.requests.walk(),
    "cmd_vel": lambda desk: setattr(desk, "velocity", (0.1, 0.0, 0.0)),
    "odometry": lambda desk: desk.requests.reset_odometry(),
    "fell": lambda desk: setattr(desk, "tilt", LYING["back"]),
    "hardware": lambda desk: desk.readings.temperatures.__setitem__(KNEE, 90.0),
    "disconnected": lambda desk: desk.driver.close(),
    "feedback": lambda desk: setattr(desk, "imu_alive", False),
}


@pytest.mark.parametrize(
    ("task", "outcome", "reasons"),
    [
        ("goal", "cancelled", "halt torque_off shutdown replaced walk cmd_vel odometry"),
        ("goal", "failed", "fell hardware disconnected"),
        ("motion/nod", "cancelled", "halt torque_off shutdown replaced"),
        ("motion/nod", "failed", "fell hardware disconnected feedback"),
    ],
)
def test_what_ends_a_task_is_its_reason(task, outcome, reasons):
    for reason in reasons.split():
        desk = under_way(task)
        INTERRUPTIONS[reason](desk)
        desk.run(0.45)
        assert [each for each in told(desk) if each.startswith(task)] == [
            f"{task} {outcome} {reason}"
        ]


def test_a_goal_does_not_resume_after_a_motion():
    desk = under_way("goal")
    desk.requests.play("nod")
    ended(desk)
    desk.run(1.0)
    assert told(desk) == ["goal cancelled replaced", "motion/nod running", "motion/nod succeeded"]
    assert desk.state == "standing"


def test_a_leg_that_is_taken_cancels_a_goal_and_the_head_does_not():
    desk = standing()
    desk.requests.go_to(FAR)
    desk.requests.follow(["head_pan"], [1.0], [[0.5]])
    assert desk.supervisor.tasks.running
    desk.requests.follow(["l_knee"], [1.0], [[1.0]])
    assert ended(desk) == "goal cancelled joint_trajectory"


def test_a_refusal_has_a_number_and_leaves_the_running_task_in_view():
    desk = under_way("motion/nod")
    refusal = desk.requests.go_to(FAR)
    (refused, message), (running, _) = desk.supervisor.tasks.changes
    assert (refused, message) == ((3, "goal", "refused", "busy"), str(refusal))
    assert running == desk.supervisor.tasks.status == (2, "motion/nod", "running", "")
    assert ended(desk) == "motion/nod succeeded"


def test_a_stand_does_not_succeed_while_the_robot_rises_towards_a_goal():
    desk = IdealDesk()
    desk.requests.stand()
    desk.requests.go_to(FAR)
    told(desk)
    desk.requests.stand()
    assert told(desk) == ["stand cancelled replaced", "goal running"]


def test_a_stand_fails_if_a_servo_does_meanwhile():
    desk = IdealDesk()
    desk.requests.stand()
    INTERRUPTIONS["hardware"](desk)
    assert ended(desk) == "stand failed hardware"


def test_a_stand_fails_in_the_air():
    desk = standing()
    desk.supervisor.monitor.contact = Fault(FaultKind.LIFTED)
    desk.requests.stand()
    assert ended(desk) == "stand failed lifted"


def test_a_relax_succeeds_whatever_has_made_the_robot_limp():
    desk = standing().lay(LYING["front"])
    desk.supervisor.monitor.contact = Fault(FaultKind.BLOCKED, "l_knee")
    desk.requests.relax()
    assert ended(desk) == "relax succeeded"


@pytest.mark.parametrize(("stuck", "end"), [(TILT, "failed blocked"), (None, "succeeded")])
def test_a_motion_fails_if_a_joint_that_it_moves_is_blocked(op3, stuck, end):
    frames = (Keyframe(0.5, 1.0, {TILT: 0.8}), Keyframe(0.5, 0.0, {TILT: 0.0}))
    look = Motion("look", (Posture.STANDING,), Ending.STANDING, frames)
    walk = Lockstep(op3.with_motions([look]))
    walk.run(1.5)
    if stuck:
        walk.twin.model.jnt_range[walk.twin.model.joint(f"joint{stuck}").id] = (-0.1, 0.1)
    walk.biped.play("look")
    assert outcome_in_the_twin(walk) == f"motion/look {end}"


def test_a_get_up_succeeds_only_if_the_robot_comes_up():
    desk = getting_up()
    desk.run(0.7)
    desk.tilt = UPRIGHT
    assert (ended(desk), desk.state) == ("get_up succeeded", "standing")
    desk = getting_up()
    ended(desk)
    assert told(desk) == ["get_up running", "get_up failed gave_up"]


def test_a_get_up_that_nobody_asked_for_is_a_task_too():
    desk = standing(AUTO)
    told(desk)
    desk.lay(LYING["front"]).reach(Mode.PLAYING)
    assert told(desk) == ["get_up running"]


def test_only_a_malformed_request_is_invalid():
    """A new kind of fault must be given its reason, unless it never ends or refuses a task."""
    malformed = "NO_MOTION BAD_GOAL UNKNOWN_JOINT BAD_TRAJECTORY UNTIMELY"
    warnings = (
        "WARM WARNING SECOND_SOURCE UNREACHABLE GOAL_MISSED SPEED_LIMITED IMU_SPIKES WILL_GET_UP "
        "OUT_OF_REACH CLOCKS_DIFFER"
    )
    invalid = {kind.name for kind in FaultKind if reason_of(Fault(kind)) == Reason.INVALID}
    assert invalid == {*malformed.split(), *warnings.split()}


# In the twin


def outcome_in_the_twin(walk):
    while walk.biped.status.outcome == "running":
        walk.cycle()
        assert walk.time < 60.0
    return " ".join(walk.biped.status[1:]).strip()


def test_arriving_falling_and_getting_up_look_different(op3):
    walk = Lockstep(op3)
    assert outcome_in_the_twin(walk) == "stand succeeded"
    walk.biped.go_to(0.3, 0.1, 0.5)
    assert outcome_in_the_twin(walk) == "goal succeeded"
    assert (*walk.twin.position[:2], walk.twin.yaw) == pytest.approx((0.3, 0.1, 0.5), abs=0.06)
    walk.biped.go_to(2.0, 1.0, 0.5)
    walk.run(1.5)
    walk.twin.push(8.0, 0.0)
    assert outcome_in_the_twin(walk) == "goal failed fell"
    while walk.loop.requests.get_up():
        walk.cycle()
        assert walk.biped.status.outcome == "refused" and walk.time < 30.0
    assert outcome_in_the_twin(walk) == "get_up succeeded"
    assert walk.twin.tilt == pytest.approx((0.0, op3.settings.gait.nominal_pitch), abs=0.2)


def test_a_goal_behind_a_wall_fails(op3):
    walk = Lockstep(op3, variation=Variation(terrain=wall()))
    walk.biped.go_to(2.0, 0.0, 0.0)
    assert outcome_in_the_twin(walk) == "goal failed held_back"


@pytest.mark.slow
def test_the_shipped_motions_succeed_from_standing(robot):
    for motion in robot.motions:
        if motion.starts_upright():
            walk = Lockstep(robot)
            walk.run(2.0)
            if walk.loop.requests.play(motion.name) is None:
                assert outcome_in_the_twin(walk) == f"motion/{motion.name} succeeded"
