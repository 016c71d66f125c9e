from types import SimpleNamespace as Record
from unittest import mock

import pytest
from stand_ins import interpreted, stand_in

from tiltphase_gait.estimation.estimator import Activity, Estimator
from tiltphase_gait.gait.extensions.push_reflex import PushReflex
from tiltphase_gait.gait.walker import Walker
from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.faults import Fault, FaultKind
from tiltphase_gait.supervisor.feedback_fader import FeedbackFader
from tiltphase_gait.supervisor.modes import Event, State
from tiltphase_gait.supervisor.output import BLEND_TIME, Output

gait_runner = interpreted("supervisor/gait_runner")
DT, YAW, TILT, RATE = 0.01, 0.7, (0.1, 0.2), (0.3, 0.4, 0.5)
STOPS = (State.STOPPING, State.STOPPING_TO_RELAX, State.STOPPING_TO_PLAY)
SETTINGS = Settings({"command.braking_factor": 1.5, "command.ramp_turn": 0.1})


class Scene:
    """The runner with a real deadline for its stops. All else is a stand-in."""

    def __init__(self, stepping=False):
        self.gait = Record(stepping=stepping, dt=DT, phase=1.0, frequency=3.0, pace_frequency=0.5)
        parts = {"balance": mock.Mock(), "gait": mock.Mock(), "targets": [0.1], "left_support": 0.4}
        self.walker = stand_in(Walker, state=self.gait, command=(0.0, -1.0, -1.0), **parts)
        parts = {
            "odometry": mock.Mock(level_height=0.0),
            "uneven_legs": mock.Mock(height=0.02, pitch=0.1),
        }
        parts |= {"support": mock.Mock(lifted=False), "tracking": Record(moves=True)}
        self.estimator = stand_in(Estimator, **parts)
        self.observation = Record(tilt=TILT, rate=RATE, acceleration="m/s²")
        self.imu = mock.Mock(observation=self.observation, yaw=YAW, late=False)
        self.monitor = Record(imu=self.imu, feedback=None, contact=None)
        self.output = stand_in(
            Output, blend=mock.Mock(duration=1.0), follower=Record(), command="command"
        )
        self.reflex = stand_in(PushReflex, tipping_right="side")
        self.fader = stand_in(FeedbackFader, faded=Record(deviation=(0.05, 0.06)), retuned=False)
        for no in (
            self.estimator.feels_light,
            self.estimator.support.hangs,
            self.imu.doubtful,
            self.reflex.pushed,
            self.reflex.toppling,
        ):
            no.return_value = False
        self.output.blend.remaining.return_value = 0.0
        self.output.blend.progress.return_value = 0.5
        self.output.follower.legs_taken = True
        made = {"PushReflex": lambda: self.reflex, "FeedbackFader": lambda: self.fader}
        with mock.patch.multiple(gait_runner, **made):
            self.runner = gait_runner.GaitRunner(
                self.walker, self.estimator, self.monitor, self.output
            )
        self.runner.configure(SETTINGS)

    def overdue(self, state=State.STOPPING):
        """Run a cycle, and tell whether timing feedback is overruled in it."""
        self.runner.run(DT, state)
        return not self.fader.update.call_args.args[3]

    def spoil(self, how):
        self.monitor.feedback = Fault(FaultKind.NO_IMU) if how == "no feedback" else None
        self.imu.doubtful.return_value = how == "doubtful IMU"
        self.estimator.support.lifted = how == "lifted"
        return self


@pytest.mark.parametrize("state", State)
def test_a_new_state_forgets_what_has_ended(state):
    scene = Scene()
    scene.runner.run(3.0, State.STOPPING)
    scene.runner.enter(state)
    walking = state in (State.WALKING, *STOPS)
    on_its_feet = walking or state in (
        State.RISING,
        State.STANDING,
        State.POSING,
        State.CALIBRATING,
    )
    assert scene.reflex.disarm.called
    assert (scene.walker.reset.called, scene.walker.balance.reset.called) == (
        not walking,
        not on_its_feet,
    )
    assert scene.overdue() == (state in STOPS)


def test_parameters_reach_the_reflex_and_the_brakes():
    scene = Scene()
    scene.reflex.configure.assert_called_once_with(SETTINGS)
    factors = [
        scene.runner.braking_factor(s) for s in (State.WALKING, State.STOPPING, State.STANDING)
    ]
    assert factors == pytest.approx([1.5, 4.0, 4.0])


@pytest.mark.parametrize(
    ("state", "stepping", "wanted", "event"),
    [
        (State.WALKING, True, True, None),
        (State.WALKING, True, False, Event.REST),
        (State.STOPPING, True, True, Event.GO),
        (State.STOPPING, True, False, None),
        (State.STOPPING, False, True, None),
        (State.STOPPING_TO_RELAX, True, True, None),
        (State.RISING, True, True, None),
        (State.STANDING, False, False, None),
    ],
)
def test_steps_go_on_and_end_as_they_are_wanted(state, stepping, wanted, event):
    scene = Scene(stepping)
    assert scene.runner.decide(state, 1.0, True, wanted) == event
    assert scene.walker.mock_calls == scene.fader.mock_calls == []


@pytest.mark.parametrize(
    ("time", "light", "goes"), [(0.3, False, True), (0.29, False, False), (1.0, True, False)]
)
def test_a_first_step_waits_until_the_robot_has_settled_on_the_floor(time, light, goes):
    scene = Scene()
    scene.estimator.feels_light.return_value = light
    assert scene.runner.decide(State.STANDING, time, True, True) == (Event.GO if goes else None)
    assert (scene.walker.mock_calls, scene.fader.reset.called) == (
        [mock.call.start(YAW)] * goes,
        goes,
    )


@pytest.mark.parametrize(
    ("may_move", "wanted", "event"),
    [(True, False, Event.PUSH), (True, True, Event.GO), (False, False, None)],
)
def test_a_push_starts_steps_at_once(may_move, wanted, event):
    scene = Scene()
    scene.reflex.pushed.return_value = True
    assert scene.runner.decide(State.STANDING, 0.0, may_move, wanted) == event
    scene.reflex.pushed.assert_called_once_with(DT, TILT, RATE)
    assert scene.walker.mock_calls == [mock.call.start_after_push(YAW, "side")] * may_move


@pytest.mark.parametrize("but", [None, "upright", "stepping", "overdue", "forbidden", "relaxing"])
def test_a_robot_that_tips_as_it_settles_steps_again_with_a_new_deadline(but):
    scene = Scene(stepping=but == "stepping")
    scene.reflex.toppling.return_value = but != "upright"
    scene.runner.run(2.8 if but == "overdue" else 2.0, State.STOPPING)
    state = State.STOPPING_TO_RELAX if but == "relaxing" else State.STOPPING
    assert scene.runner.decide(state, 1.0, but != "forbidden", False) is None
    assert scene.walker.start_after_push.mock_calls == [mock.call(YAW, "side")] * (not but)
    scene.runner.run(2.7, State.STOPPING)
    assert scene.overdue() == bool(but)
    scene.runner.run(0.1, State.STOPPING)
    assert scene.overdue()


def test_the_estimator_gets_the_last_command_and_the_gait_what_the_feet_meet():
    scene = Scene(stepping=True)
    walker, estimator = scene.walker, scene.estimator
    scene.runner.estimate(Activity.WALKING, "readings")
    estimator.update.assert_called_once_with(
        DT, Activity.WALKING, "readings", "command", scene.imu.trunk_to_world
    )
    estimator.watch_steps.assert_called_once_with(scene.gait, walker.gait.velocity)
    walker.gait.feel_ground.assert_called_once_with(
        estimator.early.return_value, estimator.stubbed.return_value
    )
    estimator.uneven_legs.update.assert_called_once_with(scene.gait, 0.05, estimator.odometry)
    walker.gait.match_legs.assert_called_once_with(0.02, estimator.uneven_legs.pitch)
    assert estimator.odometry.level_height == 0.02
    walker.command = (-0.1, 1.0, 1.0)
    scene.runner.estimate(Activity.WALKING, "readings")
    assert estimator.stubbed.mock_calls == [mock.call(True), mock.call(False)]


@pytest.mark.parametrize("stepping", [True, False])
@pytest.mark.parametrize("doubt", [True, False])
def test_a_walk_that_may_be_in_the_air_brakes(stepping, doubt):
    scene = Scene(stepping)
    scene.estimator.keeps_feeling_light.return_value = doubt
    scene.runner.estimate(Activity.WALKING, "readings")
    assert scene.walker.brake.called == (stepping and doubt)


@pytest.mark.parametrize("activity", Activity)
@pytest.mark.parametrize("but", [None, "lifted", "made-up readings"])
def test_legs_and_stance_are_felt_only_on_the_feet(activity, but):
    scene = Scene().spoil(but)
    scene.estimator.tracking.moves = but != "made-up readings"
    scene.runner.estimate(activity, "readings")
    stands = activity in (Activity.RISING, Activity.STANDING) and but != "lifted"
    progress = scene.output.blend.progress() if activity == Activity.RISING else 1.0
    stance = mock.call(scene.estimator.odometry.stance(), progress)
    assert (scene.walker.gait.match_legs.called, scene.estimator.watch_steps.called) == (
        stands,
        False,
    )
    assert scene.walker.balance.feel_stance.mock_calls == [stance] * (stands and not but)


@pytest.mark.parametrize(
    "but", [None, "no feedback", "in the air", "light", "after a motion", "standing"]
)
def test_the_floor_is_felt_in_a_slow_rise_that_bears_on_it(but):
    scene = Scene().spoil(but)
    scene.estimator.support.bears.return_value = but != "light"
    scene.estimator.support.hangs.return_value = but == "in the air"
    scene.output.blend.duration = 0.1 if but == "after a motion" else 1.0
    scene.runner.estimate(Activity.STANDING if but == "standing" else Activity.RISING, "readings")
    felt = mock.call(3.0 * DT, scene.estimator.odometry.soles(), scene.output.blend.progress())
    assert scene.walker.balance.feel_floor.mock_calls == [felt] * (not but)
    stands = but not in ("no feedback", "in the air")
    assert scene.walker.balance.feel_stance.called == stands
    twist = mock.call(0.1 if but == "standing" else 0.05)
    assert scene.walker.balance.feel_twist.mock_calls == [twist] * stands


@pytest.mark.parametrize("state", [State.STOPPING, State.RISING])
def test_a_calibrations_poses_keep_the_trim(state):
    scene = Scene()
    scene.runner.enter(State.CALIBRATING)
    scene.runner.enter(state)
    scene.runner.estimate(Activity.RISING, "readings")
    assert not (scene.walker.balance.reset.called or scene.walker.balance.feel_floor.called)


@pytest.mark.parametrize("state", [State.WALKING, State.STOPPING, State.STANDING])
@pytest.mark.parametrize("trusted", [True, False])
def test_a_cycle_passes_faded_actions_to_the_walker_and_its_targets_to_the_servos(state, trusted):
    scene = Scene(stepping=True).spoil(None if trusted else "no feedback")
    scene.runner.run(DT, state)
    scene.fader.update.assert_called_once_with(DT, trusted, 3.5, True)
    actions, moved = scene.fader.update.return_value, scene.estimator.odometry.moved
    scene.walker.update.assert_called_once_with(actions, state == State.WALKING, YAW, moved)
    assert scene.output.mock_calls == [mock.call.drive(DT, [0.1], 0.4)]
    scene.reflex.feel.assert_called_once_with(DT, TILT, "m/s²")


@pytest.mark.parametrize(("late", "blind"), [(False, False), (True, False), (False, True)])
def test_actions_from_an_old_or_frozen_sample_are_not_taken(late, blind):
    scene = Scene(stepping=True)
    scene.imu.late, scene.monitor.blind, scene.fader.actions = late, lambda: blind, "old"
    scene.runner.take("new")
    held = late or blind
    assert (scene.fader.actions, scene.fader.hold.called) == ("old" if held else "new", held)
    assert scene.monitor.actions_age == 0.0
    scene.runner.run(DT, State.WALKING)
    scene.fader.update.assert_called_once_with(DT, not late, 3.5, True)


@pytest.mark.parametrize("stepping", [True, False])
def test_a_retuned_controller_is_blended_in_while_it_steps(stepping):
    scene = Scene(stepping)
    scene.fader.retuned = True
    scene.runner.run(DT, State.WALKING)
    assert scene.walker.resample.mock_calls == [mock.call(scene.fader.faded)] * stepping
    assert scene.output.blend_into.mock_calls == [mock.call([0.1], BLEND_TIME)] * stepping


@pytest.mark.parametrize(
    ("state", "remaining", "but", "weight", "steadied"),
    [
        (State.STANDING, 0.2, None, 1.0, []),
        (State.POSING, 0.0, None, 0.0, []),
        (State.RISING, 0.31, None, 0.0, [1.0]),
        (State.RISING, 0.075, None, 0.75, [0.25]),
        (State.RISING, 0.0, "no feedback", 0.0, []),
        (State.RISING, 0.0, "doubtful IMU", 0.0, []),
        (State.STANDING, 0.0, "lifted", 0.0, []),
    ],
)
def test_the_standing_balance_takes_over_as_the_robot_nears_its_pose(
    state, remaining, but, weight, steadied
):
    scene = Scene().spoil(but)
    scene.output.blend.remaining.return_value = remaining
    scene.runner.run(DT, state)
    scene.walker.balance.update.assert_called_once_with(
        scene.gait, TILT, RATE, pytest.approx(weight)
    )
    assert scene.output.steady.mock_calls == [mock.call(scene.observation, w) for w in steadied]
    assert scene.runner.has_far_to_rise() == (remaining > 0.3)


@pytest.mark.parametrize(
    ("state", "seconds", "phases", "stops"),
    [
        (State.STOPPING, 2.9, (0.1, -0.1), True),
        (State.STOPPING_TO_PLAY, 2.9, (-0.1, 0.1), True),
        (State.STOPPING, 2.9, (0.1, 0.2), False),
        (State.STOPPING, 2.9, (-0.2, -0.1), False),
        (State.STOPPING, 2.7, (0.1, -0.1), False),
        (State.WALKING, 9.0, (0.1, -0.1), False),
    ],
)
def test_an_overdue_stop_ends_at_the_next_touchdown(state, seconds, phases, stops):
    scene = Scene(stepping=True)
    scene.gait.phase = phases[0]
    scene.walker.update.side_effect = lambda *_: setattr(scene.gait, "phase", phases[1])
    scene.runner.run(seconds, state)
    foot = scene.fader.update.return_value.continuous_foot
    assert scene.walker.stop_stepping.mock_calls == [mock.call(foot)] * stops


@pytest.mark.parametrize("finished", [State.RISING, State.POSING, State.STOPPING])
def test_each_state_has_its_own_end_and_standing_has_none(finished):
    scene = Scene()
    scene.output.blend.done.return_value = finished == State.RISING
    scene.output.follower.legs_taken = finished != State.POSING
    scene.walker.at_rest.return_value = finished == State.STOPPING
    states = (State.RISING, State.POSING, State.STOPPING, State.STANDING)
    assert [state for state in states if scene.runner.run(DT, state)] == [finished]


@pytest.mark.parametrize("kind", [None, FaultKind.BLOCKED, FaultKind.HELD_BACK])
@pytest.mark.parametrize("but", [None, "doubtful IMU"])
def test_a_held_pose_is_balanced_only_if_a_leg_got_stuck_in_it(kind, but):
    scene = Scene().spoil(but)
    scene.monitor.contact = kind and Fault(kind)
    scene.runner.hold(DT)
    steady = [mock.call.steady(scene.observation, 1.0)] * (kind == FaultKind.BLOCKED and not but)
    assert scene.output.mock_calls == [*steady, mock.call.keep(DT)]
