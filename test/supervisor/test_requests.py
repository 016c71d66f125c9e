"""Each request in each state, against docs/safety.md, motions.md and ros-interface.md."""

# The table of answers has one state in each line.
# ruff: noqa: E501

import math

import pytest
from desk import KNEE, LYING, PAN, UPRIGHT, IdealDesk, bare_op3

from tiltphase_gait.messages.servo_io import Dropout
from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.keyframes import Keyframe, Motion
from tiltphase_gait.motion.posture import Posture
from tiltphase_gait.supervisor.faults import FaultKind
from tiltphase_gait.supervisor.modes import Event, Mode

REQUESTS = {
    "stand": lambda requests: requests.stand(),
    "relax": lambda requests: requests.relax(),
    "torque_off": lambda requests: requests.torque_off(),
    "halt": lambda requests: requests.halt(),
    "get_up": lambda requests: requests.get_up(),
    "play": lambda requests: requests.play("wake"),
    "walk": lambda requests: requests.walk(),
    "go_to": lambda requests: requests.go_to((1.0, 0.0, 0.0)),
    "head": lambda requests: requests.follow(["head_pan"], [1.0], [[0.5]]),
    "leg": lambda requests: requests.follow(["head_pan", "l_knee"], [1.0], [[0.5, 1.0]]),
}
# The state that each request leads to. "=" is the same one, "no" a refusal, and "." is left open.
# fmt: off
ANSWERS = {
    #                     stand    relax             torque_off halt     get_up play
    # walk go_to head leg
    "untouched":         "rising   relaxing          limp       =        rising playing          no   no    no   no",
    "limp":              "rising   =                 =          =        rising playing          no   no    no   no",
    "holding":           "rising   relaxing          limp       =        rising playing          no   no    =    =",
    "rising":            "=        relaxing          limp       .        =      no               =    =     =    no",
    "standing":          "=        relaxing          limp       =        =      playing          =    =     =    posing",
    "posing":            "rising   relaxing          limp       =        rising no               no   no    =    =",
    "walking":           "=        stopping_to_relax limp       =        =      stopping_to_play =    =     =    no",
    "stopping":          "=        stopping_to_relax limp       =        =      stopping_to_play =    =     =    no",
    "stopping_to_relax": "stopping =                 limp       =        .      no               no   no    =    no",
    "stopping_to_play":  "no       stopping_to_relax limp       stopping no     no               no   no    =    no",
    "playing":           "no       relaxing          limp       rising   no     no               no   no    =    no",
    "relaxing":          "rising   =                 limp       =        no     no               no   no    no   no",
    "fallen":            "rising   =                 =          =        rising playing          no   no    no   no",
    "resting_to_get_up": "rising   fallen            fallen     fallen   rising playing          no   no    no   no",
    "disconnected":      "no       no                no         =        no     no               no   no    no   no",
}
# fmt: on
# How to get into each state, from another and by a request or an event.
WAYS = {
    "limp": ("untouched", "torque_off"),
    "rising": ("untouched", "stand"),
    "standing": ("rising", Event.DONE),
    "posing": ("standing", "leg"),
    "walking": ("standing", Event.GO),
    "stopping": ("walking", Event.REST),
    "stopping_to_relax": ("walking", "relax"),
    "stopping_to_play": ("walking", "play"),
    "playing": ("standing", "play"),
    "holding": ("playing", Event.HOLD),
    "relaxing": ("standing", "relax"),
    "fallen": ("standing", Event.FALL),
    "resting_to_get_up": ("standing", Event.RETRY),
    "disconnected": ("standing", Event.PORT_LOST),
}


def desk_in(state):
    """An upright robot in a state. It takes no cycles to get there, which keeps this file quick."""
    if state == "untouched":
        desk = IdealDesk(holding=True, settle=0.02)
        desk.supervisor.observation.still_time = 1.0
        return desk
    before, way = WAYS[state]
    desk = desk_in(before)
    desk.supervisor.fire(way) if isinstance(way, Event) else REQUESTS[way](desk.requests)
    assert desk.state == state
    return desk


def all_that_could_change(desk):
    supervisor, command = desk.supervisor, desk.command
    return (
        (desk.state, supervisor.next_motion, supervisor.behaviour),
        (command.active, command.engagement, command.strength),
        (supervisor.walk_command.wants_steps(), supervisor.output.follower.any_taken),
    )


def refusal_of(desk, request):
    before = all_that_could_change(desk)
    refusal = REQUESTS[request](desk.requests)
    assert refusal is not None and all_that_could_change(desk) == before, request
    return refusal


@pytest.mark.parametrize("state", ANSWERS)
def test_what_each_request_leads_to(state):
    refusing = desk_in(state)
    for request, answer in zip(REQUESTS, ANSWERS[state].split(), strict=True):
        if answer == "no":
            refusal_of(refusing, request)
        elif answer != ".":
            desk = desk_in(state)
            assert REQUESTS[request](desk.requests) is None, request
            assert desk.state == (state if answer == "=" else answer), request


@pytest.mark.parametrize(
    ("state", "asked", "wording"),
    [
        ("limp", "walk", "the robot is waiting; call gait/stand first"),
        ("relaxing", "head", "the robot is relaxing; call gait/stand first"),
        ("stopping_to_relax", "play", "the robot is stopping to relax; call gait/stand first"),
        ("rising", "play", "the robot is rising; wait for that to end"),
        ("playing", "stand", "the robot is playing; wait for that to end"),
        ("stopping_to_play", "walk", "the robot is about to play a motion; wait for that to end"),
        ("posing", "go_to", "joint_trajectory holds a leg joint; send one with no points"),
        ("rising", "leg", "l_knee is a leg joint, and the robot is rising; call gait/halt"),
        ("disconnected", "stand", "the servo port is not connected; check its cable"),
    ],
)
def test_a_refusal_says_what_the_robot_is_doing_and_what_to_do(state, asked, wording):
    assert str(refusal_of(desk_in(state), asked)).startswith(wording)


@pytest.mark.parametrize("state", ["limp", "standing"])
def test_a_lost_port_refuses_all_even_before_the_next_cycle(state):
    desk = desk_in(state)
    desk.driver.close()
    for request in REQUESTS.keys() - {"halt"}:
        assert refusal_of(desk, request).kind == FaultKind.DISCONNECTED
    desk.readings.problem = "no servo answers; check the baud rate"
    assert str(refusal_of(desk, "stand")) == desk.readings.problem


@pytest.mark.parametrize("state", ["holding", "standing"])
def test_after_a_shutdown_only_what_stops_the_robot_is_accepted(state):
    desk, stopping = desk_in(state), ("halt", "relax", "torque_off")
    desk.requests.shut_down()
    for request in REQUESTS.keys() - stopping:
        assert refusal_of(desk, request).kind == FaultKind.SHUTTING_DOWN
    assert [REQUESTS[request](desk.requests) for request in stopping] == [None] * 3
    assert desk.state == "limp"


@pytest.mark.parametrize("state", ["standing", "walking"])
def test_a_hot_servo_refuses_all_that_would_move_the_robot(state):
    desk = desk_in(state)
    desk.readings.temperatures[KNEE] = 99.0
    desk.supervisor.begin(1.0)
    for request in ("stand", "get_up", "play", "walk", "go_to", "head", "leg"):
        assert refusal_of(desk, request).kind == FaultKind.HOT


def test_lost_feedback_refuses_steps_and_motions_but_leaves_the_head_free():
    desk = desk_in("standing")
    desk.controller_alive = False
    desk.run(0.2)
    for request in ("play", "walk", "go_to"):
        assert refusal_of(desk, request).kind == FaultKind.NO_ACTIONS
    assert REQUESTS["head"](desk.requests) is None


@pytest.mark.parametrize(
    ("state", "idle", "commanded"),
    [
        ("limp", Mode.WAITING, Mode.WAITING),
        ("rising", Mode.RISING, Mode.WALKING),
        ("standing", Mode.STANDING, Mode.WALKING),
        ("posing", Mode.STANDING, Mode.STANDING),
        ("walking", Mode.STANDING, Mode.WALKING),
        ("stopping", Mode.STANDING, Mode.WALKING),
        ("stopping_to_relax", Mode.RELAXING, Mode.RELAXING),
        ("stopping_to_play", Mode.PLAYING, Mode.PLAYING),
    ],
)
def test_the_expected_mode_is_where_the_robot_is_heading(state, idle, commanded):
    desk = desk_in(state)
    assert desk.requests.expected_mode() == idle
    desk.supervisor.walk_command.set_velocity(0.0, (0.1, 0.0, 0.0))
    assert desk.requests.expected_mode() == commanded
    desk.requests.shut_down()
    assert desk.requests.expected_mode() == idle


# Standing and relaxing


def test_a_command_from_before_the_stand_starts_no_walk():
    desk = desk_in("limp")
    desk.supervisor.walk_command.set_velocity(desk.time, (0.1, 0.0, 0.0))
    assert desk.requests.stand() is None
    assert desk.requests.expected_mode() == Mode.RISING


def test_standing_after_a_dropout_sets_the_servos_up_anew_and_keeps_the_command():
    desk = desk_in("standing")
    desk.readings.dropouts[KNEE], desk.velocity = Dropout.POWER, (0.1, 0.0, 0.0)
    desk.cycle()
    assert desk.faults == {FaultKind.SETBACK}
    engagement = desk.command.engagement
    assert desk.requests.stand() is None
    assert (desk.state, desk.faults, desk.command.engagement) == ("rising", set(), engagement + 1)
    assert desk.requests.expected_mode() == Mode.WALKING


def test_a_sound_robot_that_is_told_to_stand_again_keeps_its_head_where_it_is_sent():
    for state in ("standing", "stopping_to_relax"):
        desk = desk_in(state)
        REQUESTS["head"](desk.requests)
        engagement = desk.command.engagement
        assert desk.requests.stand() is None
        desk.cycle()
        assert (desk.supervisor.output.follower.held[PAN], desk.command.engagement) == (
            True,
            engagement,
        )


def test_standing_takes_a_leg_back_without_a_jump():
    desk = IdealDesk().stand()
    halt = desk.target("l_knee")
    desk.requests.follow(["l_knee"], [0.0], [[halt + 0.2]])
    desk.run(0.4)
    assert desk.requests.stand() is None
    path = desk.watch("l_knee", 1.05)
    assert (path[0], path[-1]) == pytest.approx((halt + 0.2, halt), abs=1e-3)
    assert desk.state == "standing"


def test_a_joint_far_from_the_halt_pose_forbids_standing_but_not_getting_up():
    desk = IdealDesk({"safety.max_stand_travel": 1.0})
    desk.readings.positions[PAN] = 1.2
    assert refusal_of(desk, "stand").joint == "head_pan"
    assert desk.lay(LYING["front"]).requests.get_up() is None


@pytest.mark.parametrize("holding", [0, 1, 20])
def test_relaxing_never_switches_on_a_servo_that_was_found_limp(holding):
    desk = IdealDesk(settle=0)
    desk.driver.strengths[:holding] = [1.0] * holding
    desk.cycle()
    assert desk.requests.relax() is None
    assert (desk.state, desk.command.active) == ("relaxing" if holding else "limp", True)
    desk.cycle()
    assert desk.driver.strengths == pytest.approx([0.995] * holding + [0.0] * (20 - holding))


@pytest.mark.parametrize("state", ["limp", "fallen"])
def test_torque_off_is_sent_again_to_a_robot_that_should_be_limp(state):
    desk = desk_in(state)
    engagement = desk.command.engagement
    desk.requests.torque_off()
    assert desk.command.engagement != engagement


# Walking


def test_walk_and_a_goal_replace_each_other_and_halt_ends_either():
    desk = desk_in("standing")
    command = desk.supervisor.walk_command
    for request in ("walk", "go_to", "walk", "halt", "go_to", "halt"):
        REQUESTS[request](desk.requests)
        assert command.step_in_place == (request == "walk")
        assert (command.pilot is not None) == (request == "go_to")


@pytest.mark.parametrize(
    ("offset", "accepted"),
    [
        ((599.0, -800.0, 1e8), True),
        ((601.0, -800.0, 0.0), False),
        ((math.nan, 0.0, 0.0), False),
        ((0.0, math.inf, 0.0), False),
        ((0.0, 0.0, math.nan), False),
        ((0.0, 0.0, -1.1e9), False),
    ],
)
def test_a_goal_must_be_finite_and_within_a_kilometre_of_the_robot(offset, accepted):
    desk = desk_in("standing")
    desk.supervisor.odometry.position = (2000.0, -3000.0, 0.2)
    refusal = desk.requests.go_to((2000.0 + offset[0], -3000.0 + offset[1], offset[2]))
    assert (refusal and refusal.kind) == (None if accepted else FaultKind.BAD_GOAL)
    assert desk.supervisor.walk_command.wants_steps() == accepted


# Motions


def test_an_unknown_motion_is_refused_with_those_that_there_are():
    names = ", ".join(motion.name for motion in bare_op3().motions)
    assert str(desk_in("standing").requests.play("fly")) == (
        f"the robot has no motion 'fly'; it has {names}"
    )
    desk = desk_in("standing")
    desk.supervisor.library.names = []
    assert str(desk.requests.play("fly")).endswith("it has none")


@pytest.mark.parametrize(
    ("posture", "allowed"),
    [
        ("standing", {"nod", "wake"}),
        ("walking", {"nod", "wake"}),
        ("sitting", {"wake"}),
        ("front", {"get_up_front", "wriggle"}),
        ("back", {"wriggle"}),
        ("left", set()),
    ],
)
def test_a_motion_starts_only_from_its_postures(posture, allowed):
    frames = (Keyframe(0.5, 0.0, {}),)
    wriggle = Motion("wriggle", (Posture.FRONT, Posture.BACK), Ending.HOLDING, frames)
    starts = {
        "nod": "standing",
        "wake": "upright",
        "get_up_front": "front",
        "wriggle": "front, back",
    }
    for name, postures in starts.items():
        desk = IdealDesk(motions=[wriggle], settle=0)
        desk.tilt = LYING.get(posture, UPRIGHT)
        desk.run(0.55)
        if posture in ("standing", "walking"):
            desk.requests.stand()
            desk.supervisor.fire(Event.DONE)
        if posture == "walking":
            desk.supervisor.fire(Event.GO)
        refusal = desk.requests.play(name)
        if name in allowed:
            assert (refusal, desk.requests.expected_mode()) == (None, Mode.PLAYING)
            assert (desk.supervisor.behaviour is None) == (posture == "walking")
        else:
            assert (
                str(refusal)
                == f"motion '{name}' cannot start from here; it starts from: {postures}"
            )


def getting_up(desk, by_name):
    refusal = desk.requests.play("get_up_front") if by_name else desk.requests.get_up()
    assert desk.command.active == (desk.state == "playing") == (refusal is None)
    return refusal and refusal.kind


@pytest.mark.parametrize("by_name", [False, True])
def test_a_robot_must_have_lain_still_for_half_a_second(by_name):
    desk = IdealDesk(settle=0)
    desk.tilt = LYING["front"]
    desk.run(0.48)
    assert getting_up(desk, by_name) == FaultKind.MOVING
    desk.run(0.03)
    assert getting_up(desk, by_name) is None


def test_an_upright_robot_that_is_being_carried_does_not_get_up():
    desk = IdealDesk()
    desk.rate = (0.3, 0.0, 0.0)
    desk.run(0.1)
    assert refusal_of(desk, "get_up").kind == FaultKind.MOVING


@pytest.mark.parametrize("by_name", [False, True])
@pytest.mark.parametrize(
    ("pitch", "celsius", "imu_alive", "kind"),
    [
        (2.6, 30.0, True, FaultKind.HANGING),
        (1.57, 99.0, True, FaultKind.HOT),
        (1.57, 30.0, False, FaultKind.NO_IMU),
    ],
)
def test_what_else_keeps_a_robot_down(by_name, pitch, celsius, imu_alive, kind):
    desk = IdealDesk(settle=0)
    desk.tilt, desk.readings.temperatures[KNEE] = (0.0, pitch), celsius
    desk.run(0.1)
    desk.imu_alive = imu_alive
    desk.run(0.5)
    assert getting_up(desk, by_name) == kind


def test_a_missing_get_up_is_named_with_the_way_to_make_one():
    refusal = refusal_of(IdealDesk(settle=0).lay(LYING["back"]), "get_up")
    assert "no get-up from its back; `tiltphase motion find-get-up`" in str(refusal)


# Joints


def test_an_unknown_joint_is_refused_with_those_that_there_are_and_cut_short():
    desk = desk_in("standing")
    refusal = desk.requests.follow(["head_pan", "x" * 5000], [1.0], [[0.1, 0.1]])
    assert str(refusal) == f"the robot has no joint '{'x' * 60}'; it has {', '.join(desk.names)}"
    assert not desk.supervisor.output.follower.any_taken


def test_a_motion_keeps_its_own_joints():
    refusal = desk_in("playing").requests.follow(["head_pan", "head_tilt"], [1.0], [[0.1, 0.1]])
    assert str(refusal) == "head_tilt is in use by motion 'wake'; wait for that to end"


def test_each_joint_takes_its_own_column_from_where_it_is_after_the_delay():
    desk = IdealDesk().stand()
    elbow = desk.target("l_el")
    desk.requests.follow(["l_el", "head_pan"], [0.2, 0.4], [[-0.5, 0.1], [-0.7, 0.3]], 0.2)
    desk.run(0.19)
    assert (desk.target("l_el"), desk.target("head_pan")) == (elbow, 0.0)
    desk.run(0.6)
    assert (desk.target("l_el"), desk.target("head_pan")) == pytest.approx((-0.7, 0.3))


def test_taking_a_leg_forgets_the_wish_to_walk_and_taking_the_head_does_not():
    for request, kept in (("head", True), ("leg", False)):
        desk = desk_in("standing")
        desk.requests.walk()
        REQUESTS[request](desk.requests)
        assert desk.supervisor.walk_command.wants_steps() == kept


def test_halt_stops_a_leg_and_lets_the_head_go_on():
    desk = desk_in("posing")
    desk.run(0.3)
    knee = desk.target("l_knee")
    desk.requests.halt()
    desk.run(0.9)
    assert (desk.target("l_knee"), desk.target("head_pan")) == pytest.approx((knee, 0.5))
    assert desk.requests.release_joints() is None
    assert 0.6 <= desk.until(lambda: desk.state == "standing") < 0.7
