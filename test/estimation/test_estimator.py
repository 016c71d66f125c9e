import math

import pytest
from desk import about, seconds_until
from senses import (
    COUNT,
    DT,
    HIP,
    KNEE,
    LEVEL,
    RIGHT_KNEE,
    SERVO,
    SHOULDER,
    STIFFNESS,
    crouch,
    knee_torque,
    link_loads,
)
from stick_figure import FIGURE

from tiltphase_gait.estimation.estimator import Activity, Estimator
from tiltphase_gait.estimation.footfalls import Footfall
from tiltphase_gait.estimation.support import Feet
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.messages.servo_io import Readings, ServoCommand
from tiltphase_gait.params import Settings

AHEAD = (0.2, 0.0, 0.0)


class Body:
    """A figure that keeps its crouch, so that its goals alone say what its joints bear."""

    def __init__(self, senses=True, moves=True):
        self.settings = Settings({"safety.sense_contact": senses, "odometry.creep": 0.01})
        self.estimator = Estimator(FIGURE, [SERVO] * COUNT, link_loads())
        self.estimator.configure(self.settings)
        self.estimator.tracking.moves = moves
        self.readings, self.command = Readings(COUNT), ServoCommand(COUNT)
        self.readings.positions, self.readings.missed = crouch(), [0] * COUNT
        self.command.strength, self.command.stiffnesses = 1.0, [STIFFNESS] * COUNT
        self.gait = GaitState(self.settings)
        self.bear(1.0)

    def bear(self, total):
        goals = crouch()
        for knee in (KNEE, RIGHT_KNEE):
            goals[knee] += knee_torque(total / 2) / STIFFNESS
        self.command.goals = goals
        return self

    def run(self, activity, seconds=DT):
        for _ in range(round(seconds / DT)):
            self.estimator.update(DT, activity, self.readings, self.command, LEVEL)
        return self.estimator

    def step(self):
        self.run(Activity.WALKING).watch_steps(self.gait, AHEAD)
        return self.estimator.held_back


@pytest.mark.parametrize("activity", Activity)
@pytest.mark.parametrize("senses", [True, False])
def test_only_a_robot_that_stands_or_walks_is_lifted(activity, senses):
    body = Body(senses)
    assert not body.run(Activity.POSING, 2.0).feels_light()
    body.bear(0.0).run(activity, 0.3)
    body.readings.positions[KNEE] -= 0.006  # Knees that are relieved straighten.
    estimator = body.run(activity, 2.0)
    upright = activity in (Activity.STANDING, Activity.WALKING)
    assert estimator.support.lifted == (senses and upright)
    assert estimator.feels_light() == (senses and activity != Activity.LIMP)
    assert estimator.keeps_feeling_light() == estimator.feels_light()
    assert estimator.support.feet == Feet.NONE


@pytest.mark.parametrize(
    ("activity", "least"),
    [
        (Activity.ON_THE_FLOOR, 0.9),
        (Activity.POSING, 0.25),
        (Activity.RISING, 0.25),
        (Activity.WALKING, 0.45),
    ],
)
def test_the_activity_says_what_strain_blocks_a_joint(activity, least):
    for drive, senses, blocked in (
        (least - 0.05, True, False),
        (least + 0.05, True, True),
        (1.0, False, False),
    ):
        body = Body(senses)
        body.command.goals[SHOULDER] = drive * SERVO.max_torque / STIFFNESS
        assert (SHOULDER in body.run(activity, 0.6).blockage.blocked) == blocked


@pytest.mark.parametrize("how", ["limp", "turned off", "retuned"])
def test_a_blockage_is_forgotten_without_torque_or_sensing(how):
    body = Body()
    body.command.goals[SHOULDER] = 1.0
    estimator = body.run(Activity.STANDING, 0.6)
    if how == "limp":
        body.run(Activity.LIMP)
    else:
        estimator.configure(Settings({"safety.sense_contact": how == "retuned"}))
    assert (SHOULDER in estimator.blockage.blocked) == (how == "retuned")


def test_odometry_begins_with_torque_and_moves_only_in_a_walk_on_the_floor():
    body = Body()
    odometry = body.run(Activity.LIMP).odometry
    assert not odometry.begun
    body.run(Activity.STANDING, 2.0)
    assert (odometry.begun, odometry.position[0]) == (True, 0.0)
    assert body.run(Activity.WALKING).odometry.moved[0] > 0.0
    assert body.bear(0.0).run(Activity.WALKING, 2.0).odometry.moved[0] == 0.0


def test_a_walk_that_gets_nowhere_is_held_back_for_one_cycle_and_a_stop_starts_anew():
    body = Body()
    assert not body.estimator.held_back
    body.estimator.configure(body.settings.updated({"odometry.creep": 0.0}))
    assert not any(body.step() for _ in range(300))
    body.run(Activity.STANDING)
    assert seconds_until(body.step) == about(4.4)
    assert not body.run(Activity.WALKING).held_back


@pytest.mark.parametrize("doubt", [{"senses": False}, {"moves": False}])
def test_nothing_holds_back_a_robot_that_cannot_tell(doubt):
    assert seconds_until(Body(**doubt).step, 8.0) == math.inf


def test_each_foot_is_watched_at_its_own_phase_until_the_walk_ends():
    body = Body()
    estimator, gait = body.estimator, body.gait
    body.command.goals[HIP], body.command.goals[HIP + 6] = -0.9, -0.2
    left, right = Footfall(estimator.support.left), Footfall(estimator.support.right)
    seen = set()
    for cycle in range(150):
        gait.phase = math.remainder(0.1 * cycle, math.tau)
        body.step()
        left.update(gait.phase, math.pi * gait.frequency * gait.dt)
        right.update(gait.phase + math.pi, math.pi * gait.frequency * gait.dt)
        stubs = sorted((left.stubbed, right.stubbed))
        told = estimator.early(), estimator.stubbed(True), estimator.stubbed(False)
        assert told == pytest.approx((left.early - right.early, stubs[1], -stubs[0]))
        seen |= {k for k, value in enumerate(told) if abs(value) > 0.01}
        if cycle in (60, 100):
            body.run(Activity.STANDING)
            left.reset()
            right.reset()
    assert seen == {0, 1, 2}
