from types import SimpleNamespace as Record

import pytest
from senses import COUNT, KNEE, RIGHT_KNEE, SERVO, SHOULDER, link_loads
from stand_ins import interpreted, stand_in
from stick_figure import FIGURE

from tiltphase_gait.estimation.estimator import Estimator
from tiltphase_gait.gait.walker import Walker
from tiltphase_gait.supervisor.fault_monitor import FaultMonitor
from tiltphase_gait.supervisor.faults import Fault, FaultKind
from tiltphase_gait.supervisor.modes import Event, State
from tiltphase_gait.supervisor.output import Output
from tiltphase_gait.supervisor.walk_command import WalkCommand

Reactions = interpreted("supervisor/reactions").Reactions
HIP_YAW, HALT = 0, [9.0] * COUNT
UPRIGHT = Record(stays_upright=True)
ON_THE_FLOOR = Record(stays_upright=False, approaching_start=lambda: False, untangle=lambda: False)


class Scene:
    def __init__(self):
        self.estimator = Estimator(FIGURE, [SERVO] * COUNT, link_loads())
        self.walker = stand_in(Walker, command=(0.5, 0.0, 0.0), halt_pose=HALT)
        self.command = stand_in(WalkCommand, pilot="a goal")
        self.monitor = stand_in(FaultMonitor, contact=None, blocked=[], imu=Record())
        self.monitor.blind.return_value = False
        self.output = stand_in(Output, angles=[0.0] * COUNT, scheme=Record(yielding={}))
        parts = self.estimator, self.walker, self.command, self.monitor, self.output
        self.reactions = Reactions(FIGURE, *parts)

    def block(self, *places):
        blockage = self.estimator.blockage
        blockage.blocked = list(places)
        for place in places:
            blockage.stalls[place].blocked, blockage.stalls[place].joint.angle = True, 0.3
        return self

    def update(self, state=State.STANDING, behaviour=None, roll=0.0):
        self.monitor.imu.observation = Record(up=(0.0, roll, 0.8))
        return self.reactions.update(state, behaviour)

    def pose(self, state, angles):
        for angle in angles:
            self.output.angles[:] = [angle] * COUNT
            self.update(state)
        return self

    @property
    def blocked(self):
        return self.estimator.blockage.blocked


def test_nothing_follows_from_nothing():
    scene = Scene()
    scene.monitor.contact = other = Fault(FaultKind.HELD_BACK)
    scene.monitor.blind.return_value = True
    assert scene.update(State.WALKING) is None
    assert scene.walker.mock_calls == scene.command.mock_calls == scene.output.mock_calls == []
    assert (scene.monitor.contact, scene.command.pilot) == (other, "a goal")


def test_a_robot_that_is_held_back_brakes_and_keeps_from_that_way():
    scene = Scene()
    scene.estimator.held_back = True
    assert scene.update(State.WALKING) is None
    scene.command.bar_way.assert_called_once_with((0.5, 0.0, 0.0))
    scene.walker.brake.assert_called_once()


def test_a_lifted_robot_keeps_still_and_drops_its_goal_until_it_is_set_down():
    scene = Scene()
    scene.estimator.support.lifted = True
    assert scene.update(State.WALKING) is None
    assert (scene.monitor.contact.kind, scene.command.pilot) == (FaultKind.LIFTED, None)
    scene.walker.stop_stepping.assert_called_once()
    scene.monitor.blind.return_value = True
    assert scene.update() == Event.FALL
    scene.estimator.support.lifted = False
    assert (scene.update(), scene.monitor.contact) == (None, None)


@pytest.mark.parametrize("behaviour", [None, UPRIGHT])
def test_a_blocked_arm_yields_until_it_is_free(behaviour):
    scene = Scene().block(SHOULDER)
    assert (scene.update(State.PLAYING, behaviour), scene.monitor.contact) == (None, None)
    assert scene.output.scheme.yielding == {SHOULDER: 0.3}
    assert list(map(str, scene.monitor.blocked)) == [
        "l_shoulder_pitch is blocked, and yields; free it"
    ]
    scene.estimator.blockage.reset()
    scene.update()
    assert (scene.output.scheme.yielding, scene.monitor.blocked) == ({}, [])


def test_a_blocked_leg_holds_the_halt_pose_round_it():
    scene = Scene().block(KNEE, RIGHT_KNEE, SHOULDER)
    scene.estimator.blockage.stalls[RIGHT_KNEE].joint.angle = 0.5
    assert scene.update(State.WALKING) == Event.BLOCK
    assert str(scene.monitor.contact).startswith("l_knee is blocked, so the robot holds its pose")
    scene.output.hold_around.assert_called_once_with(HALT, KNEE, 0.3)
    assert (scene.output.scheme.yielding, scene.blocked) == ({SHOULDER: 0.3}, [SHOULDER])


@pytest.mark.parametrize("state", [State.HOLDING, State.RISING, State.POSING, State.PLAYING])
def test_in_a_motion_it_goes_back_to_where_the_leg_stuck(state):
    scene = Scene().pose(state, [-0.3, 0.1, 0.28, 0.4, 0.6]).block(KNEE)
    assert scene.update(state, UPRIGHT) == Event.BLOCK
    scene.output.hold_around.assert_called_once_with([0.28] * COUNT, KNEE, 0.3)


@pytest.mark.parametrize(("cycles", "angle"), [(98, 0.3), (99, 0.6)])
def test_it_remembers_a_hundred_cycles(cycles, angle):
    scene = Scene().pose(State.PLAYING, [0.3] + [0.6] * cycles).block(KNEE)
    scene.update(State.PLAYING)
    assert scene.output.hold_around.call_args.args[0] == [angle] * COUNT


def test_an_earlier_motion_is_forgotten():
    scene = Scene().pose(State.PLAYING, [0.3]).block(KNEE)
    scene.update(State.STANDING)
    scene.output.hold_around.assert_called_once_with(HALT, KNEE, 0.3)


def test_a_state_that_cannot_hold_lets_the_leg_go_on():
    scene = Scene().block(KNEE, SHOULDER)
    assert scene.update(State.STOPPING_TO_RELAX) is None
    assert (scene.blocked, scene.monitor.contact, scene.output.mock_calls) == ([SHOULDER], None, [])


def test_on_the_floor_a_blocked_joint_ends_the_motion_unless_it_is_a_hip_yaw():
    scene = Scene().block(HIP_YAW)
    assert scene.update(State.PLAYING, ON_THE_FLOOR) is None
    assert scene.output.scheme.yielding == {HIP_YAW: 0.3}
    assert (
        scene.block(HIP_YAW, KNEE, SHOULDER).update(State.PLAYING, ON_THE_FLOOR, 0.49) == Event.FALL
    )
    assert str(scene.monitor.contact) == "l_knee is blocked, so the robot is limp; give it room"


@pytest.mark.parametrize(
    ("places", "event"),
    [((SHOULDER,), None), ((KNEE,), Event.FALL), ((KNEE, SHOULDER), Event.FALL)],
)
def test_a_get_up_may_untangle_an_arm_but_not_a_knee(places, event):
    scene, willing = (
        Scene().block(*places),
        Record(**vars(ON_THE_FLOOR) | {"untangle": lambda: True}),
    )
    assert scene.update(State.PLAYING, willing) == event
    told = [str(call.args[0]) for call in scene.monitor.warn_briefly.call_args_list]
    assert ["tries once more" in text for text in told] == ([] if event else [True])


@pytest.mark.parametrize("roll", [0.51, -0.51])
def test_limbs_that_it_lies_on_yield_and_get_a_new_chance_once_it_has_rolled_off(roll):
    scene = Scene().block(KNEE, SHOULDER)
    for _ in range(2):
        assert scene.update(State.PLAYING, ON_THE_FLOOR, roll) is None
        assert scene.output.scheme.yielding == {KNEE: 0.3, SHOULDER: 0.3}
    assert (scene.update(State.PLAYING, ON_THE_FLOOR), scene.blocked) == (None, [])


def test_tangled_limbs_yield_on_the_way_to_a_first_keyframe_and_then_get_a_new_chance():
    scene, sorting = (
        Scene().block(KNEE),
        Record(stays_upright=False, approaching_start=lambda: True),
    )
    assert scene.update(State.PLAYING, sorting) is None
    assert scene.output.scheme.yielding == {KNEE: 0.3}
    assert (scene.update(State.PLAYING, ON_THE_FLOOR), scene.blocked) == (None, [])
