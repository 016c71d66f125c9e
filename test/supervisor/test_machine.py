"""Throws everything at the supervisor, in any order, and holds it to its promises."""

import math
from functools import cache

import pytest
from desk import Desk
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule

from tiltphase_gait.messages.servo_io import Alarm, Dropout
from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.supervisor.modes import GAIT_MODES, Mode, State
from tiltphase_gait.supervisor.output import RELAX_TIME
from tiltphase_gait.supervisor.stop_deadline import STOP_TIME

op3 = cache(lambda: load_robot("op3"))
STOP = STOP_TIME + 0.5
BRACING, GETTING_UP, STALLING = 1.02, 12.0, 1.5  # s that each may last
LONGEST_TASK = 40.0  # s, which cover three attempts to get up
UNSUCCESSFUL = ("cancelled", "failed", "refused")
PILOTED = ("goal", "kick", "calibrate")  # these wait for faults to pass, and may take minutes
MOVING = (Mode.RISING, Mode.WALKING, Mode.PLAYING)
durations = st.sampled_from([0.0, 0.01, 0.2, 0.7, 2.0, 7.0])
joints = st.integers(0, 19)
angles = st.floats(-4, 4) | st.just(math.nan)


class Machine(RuleBasedStateMachine):
    """Keeps its own account of what was asked, and checks each cycle against that."""

    @initialize(
        holding=st.booleans(),
        auto=st.booleans(),
        standing=st.sampled_from([0, 1, 1, 2, 2]),
        braces=st.booleans(),
    )
    def switch_on(self, holding, auto, standing, braces):
        overrides = {"reflex.enabled": False, "motion.auto_get_up": auto, "safety.brace": braces}
        self.braces = braces
        self.desk = Desk(op3(), overrides, holding)
        self.auto, self.now, self.stall = auto, 0.0, 0.0
        self.torque_allowed = holding
        self.limp_by = self.rest_by = self.walk_by = self.stand_by = math.inf
        self.steps_asked = False
        self.ending = self.blind = False
        self.goals = self.stuck = self.goal = None
        self.outcomes, self.running, self.task_time = {}, None, 0.0
        self.may_get_up = auto
        self.fallen_time = self.lying_time = self.stalled_time = 0.0  # s with torque
        if standing:
            self.request("stand", 1.2)
        if standing == 2:
            self.request("walk", 0.7)

    def cycle(self):
        desk, supervisor = self.desk, self.desk.supervisor
        before = desk.mode
        if desk.imu_alive and desk.readings.connected:
            desk.loop.sense(*desk._sample())
        else:
            self.blind = self.blind or desk.tilt != desk._tilt
        self.now += 0.01
        clock = self.now + self.stall
        if desk.velocity is not None:
            supervisor.walk_command.set_velocity(clock, desk.velocity)
            self.steps_asked = self.steps_asked or any(desk.velocity)
        state = supervisor.begin(clock)
        self.check_tasks()
        actions = desk.loop.controller.follow(clock, state, desk.loop.attitude.tilt())
        desk.driver.write(supervisor.finish(actions if desk.controller_alive else None))
        desk.driver.read_servos()
        if self.stuck is not None:
            desk.readings.positions[self.stuck[0]] = self.stuck[1]
        self.check_tasks()
        self.task_time = self.task_time + 0.01 if self.running else 0.0
        assert self.task_time < LONGEST_TASK or self.running.task in PILOTED, "a task ends"
        self.check(before)

    def check_tasks(self):
        """Follow the changes of status, as a subscriber would."""
        supervisor, outcomes = self.desk.supervisor, self.outcomes
        for status, message in supervisor.tasks.changes:
            assert status.number not in outcomes, "a task has one outcome, and then is over"
            own = self.running is not None and status.number == self.running.number
            assert own or status.number == len(outcomes) + bool(self.running) + 1, "none is skipped"
            assert bool(status.reason) == bool(message) == (status.outcome in UNSUCCESSFUL)
            if status.outcome == "running":
                assert own or self.running is None, "one task runs at a time"
                self.running, self.task_time = status, self.task_time * own
            else:
                outcomes[status.number] = status
                self.running = None if own else self.running
                self.check_outcome(status)
        supervisor.tasks.changes.clear()
        assert self.running in (None, supervisor.tasks.status)
        steering = supervisor.walk_command.pilot is not None
        assert not steering or self.running.task in PILOTED, "no goal outlives its task"

    def check_outcome(self, status):
        desk, supervisor = self.desk, self.desk.supervisor
        kind, _, name = status.task.partition("/")
        if status.reason == "fell":
            assert desk.mode == Mode.FALLEN
        if status.reason == "held_back":
            assert supervisor.estimator.held_back or supervisor.walk_command.barred()
        if status.outcome != "succeeded":
            return
        ending = next((m.ending for m in op3().motions if m.name == name), Ending.STANDING)
        if kind == "relax" or ending == Ending.LIMP:
            assert desk.command.strength == 0.0, "it is limp"
            return
        assert desk.command.strength == 1.0 and supervisor.monitor.contact is None
        if ending == Ending.HOLDING:
            assert supervisor.state == State.HOLDING
            return
        assert desk.mode in (Mode.STANDING, Mode.WALKING), "it is on its feet"
        if kind == "goal":
            x, y, yaw = supervisor.odometry.pose()
            assert desk.mode == Mode.STANDING and math.dist((x, y), self.goal[:2]) < 0.07
            assert abs(math.remainder(yaw - self.goal[2], math.tau)) < 0.1

    def check_falls(self, torque):
        desk, playing = self.desk, self.desk.mode == Mode.PLAYING
        # Until the robot has first stood, the accelerometer's word is awaited.
        proven = desk.supervisor.monitor.imu.proven
        limit = op3().settings.safety.fall_angle + 0.1 if proven else 1.3
        lies = math.hypot(*desk._tilt) > limit and not self.blind
        self.lying_time = self.lying_time + 0.01 if lies and torque and playing else 0.0
        self.fallen_time = self.fallen_time + 0.01 if desk.mode == Mode.FALLEN and torque else 0.0
        assert not (lies and torque) or desk.mode in (Mode.FALLEN, Mode.PLAYING), "a fall is seen"
        assert self.fallen_time <= BRACING * self.braces, "a fallen robot is limp, or soon so"
        name = desk.supervisor.behaviour.name if desk.supervisor.behaviour else ""
        getting_up = self.may_get_up and name.startswith(("get_up_", "getting up"))
        assert self.lying_time <= GETTING_UP * getting_up, "only a get-up lies, and it ends"

    def check_stuck_joint(self):
        stalls, command = False, self.desk.command
        if self.stuck is not None and command.strength == 1.0:
            k, angle = self.stuck
            torque = command.stiffnesses[k] * abs(command.goals[k] - angle)
            stalls = torque > op3().actuators[k].max_torque
        self.stalled_time = self.stalled_time + 0.01 if stalls else 0.0
        assert self.stalled_time < STALLING, "no joint stalls for long"

    def check(self, before):
        desk, command, mode = self.desk, self.desk.command, self.desk.mode
        if not desk.readings.connected:
            assert mode == Mode.DISCONNECTED
            self.limp_by = self.walk_by = self.stand_by = math.inf
            return
        torque = any(desk.driver.strengths)
        self.check_falls(torque)
        self.check_stuck_joint()
        assert not (torque and self.now > self.limp_by), "an accepted relax ends"
        assert not (mode in MOVING and self.now > self.rest_by), "an accepted stop ends"
        assert self.torque_allowed or not torque, "nothing is switched on unasked"
        assert self.steps_asked or mode != Mode.WALKING or before == mode, "nothing steps unasked"
        if desk.supervisor.monitor.errors() or mode == Mode.FALLEN:
            self.walk_by = self.stand_by = math.inf
        if mode == Mode.WALKING:
            self.walk_by = math.inf
        if mode in (Mode.STANDING, Mode.WALKING):
            self.stand_by = math.inf
        assert self.now < min(self.walk_by, self.stand_by), "an accepted walk or stand happens"
        if not torque and not self.auto and mode != Mode.PLAYING:
            self.torque_allowed = False
        if command.active and torque:
            start = self.goals or command.goals
            for joint, goal, last in zip(op3().body.joints, command.goals, start, strict=True):
                assert joint.lower <= goal <= joint.upper, "goals are finite and in range"
                assert abs(goal - last) <= 0.1 + 1e-9, "goals never jump"
        self.goals = (command.goals if torque and self.stuck else desk.readings.positions)[:]

    def run(self, seconds):
        for _ in range(round(100 * seconds)):
            self.cycle()

    def forget_promises(self):
        self.limp_by = self.rest_by = self.walk_by = self.stand_by = math.inf

    def ask(self, request, *arguments):
        supervisor = self.desk.supervisor
        before = (supervisor.state, supervisor.command.engagement, supervisor.command.strength)
        count = supervisor.tasks.count
        kicking = supervisor.tasks.status[1:3] == ("kick", "running")
        refusal = request(*arguments)
        is_task = request.__name__ in ("stand", "get_up", "relax", "play", "go_to", "calibrate")
        is_task |= request.__name__ == "kick" and (refusal is not None or not kicking)
        assert supervisor.tasks.count == count + is_task, "each request for a task is counted"
        self.check_tasks()
        if is_task:
            outcome = self.outcomes.get(count + 1, self.running).outcome
            assert (outcome == "refused") == (refusal is not None)
        if refusal is not None:
            assert "; " in str(refusal) or ":" in str(refusal) or self.ending, "it says what to do"
            after = (supervisor.state, supervisor.command.engagement, supervisor.command.strength)
            assert after == before, "a refusal changes nothing"
        return refusal is None

    @rule(
        name=st.sampled_from(["stand", "stand", "walk", "halt", "relax", "torque_off", "get_up"]),
        seconds=durations,
    )
    def request(self, name, seconds):
        if self.ask(getattr(self.desk.requests, name)):
            if name in ("stand", "get_up"):
                self.limp_by = self.rest_by = math.inf
                self.torque_allowed, self.may_get_up = True, self.auto or name == "get_up"
                self.stand_by = self.now + 10.0 if name == "stand" else math.inf
            elif name == "walk":
                self.forget_promises()
                self.steps_asked, self.walk_by = True, self.now + 10.0
            elif name == "halt":
                self.steps_asked, self.walk_by = False, math.inf
                if self.desk.velocity is None:
                    self.rest_by = min(self.rest_by, self.now + 10.0)
            else:
                limit = self.now + (STOP + RELAX_TIME if name == "relax" else 0.0)
                self.limp_by = min(self.limp_by, limit)
                self.walk_by = self.stand_by = math.inf
        self.run(seconds)

    @rule(index=st.integers(0, 20), seconds=durations)
    def play(self, index, seconds):
        names = [*self.desk.supervisor.library.names, "no_such_motion"]
        if self.ask(self.desk.requests.play, names[index % len(names)]):
            assert self.desk.requests.expected_mode() == Mode.PLAYING
            self.forget_promises()
            self.torque_allowed = True
            self.may_get_up = self.auto or names[index % len(names)].startswith("get_up_")
        self.run(seconds)

    @rule(velocity=st.none() | st.tuples(*[st.floats(width=32)] * 3), seconds=durations)
    def command(self, velocity, seconds):
        self.desk.velocity = velocity
        self.rest_by = self.rest_by if self.ending else math.inf
        self.run(seconds)

    @precondition(lambda self: self.desk.mode in GAIT_MODES)
    @rule(ahead=st.sampled_from([0.0, 0.05, 1.0]), seconds=durations)
    def go_ahead(self, ahead, seconds):
        x, y, yaw = self.desk.supervisor.odometry.pose()
        self.go_to((x + ahead, y, yaw), seconds)

    @rule(goal=st.tuples(angles, angles, angles), seconds=durations)
    def go_to(self, goal, seconds):
        if self.ask(self.desk.requests.go_to, goal):
            self.goal = goal
            self.steps_asked, self.rest_by, self.walk_by = True, math.inf, math.inf
        self.run(seconds)

    @rule(seconds=durations)
    def calibrate(self, seconds):
        if self.ask(self.desk.requests.calibrate):
            self.forget_promises()
            self.steps_asked = True
        self.run(seconds)

    @rule(ahead=st.floats(0.1, 0.4), direction=angles, seconds=durations)
    def kick(self, ahead, direction, seconds):
        x, y, yaw = self.desk.supervisor.odometry.pose()
        ball = (x + ahead * math.cos(yaw), y + ahead * math.sin(yaw), yaw + 0.1 * direction)
        if self.ask(self.desk.requests.kick, ball):
            self.steps_asked, self.rest_by, self.walk_by = True, math.inf, math.inf
        self.run(seconds)

    @rule(joint=joints, angle=st.none() | angles, seconds=durations)
    def move_a_joint(self, joint, angle, seconds):
        requests = self.desk.requests
        if angle is None:
            requests.release_joints()
        elif self.ask(requests.follow, [self.desk.names[joint]], [0.0], [[angle]]):
            self.walk_by = math.inf
        self.run(seconds)

    @rule(
        tilt=st.tuples(st.floats(-0.6, 0.6), st.sampled_from([0, 0, 1.5, -1.5])), seconds=durations
    )
    def tilt(self, tilt, seconds):
        self.desk.tilt = tilt
        if self.auto and not self.ending:
            self.rest_by = math.inf
        self.run(seconds)

    @rule(
        joint=joints,
        fault=st.sampled_from(
            [
                ("missed", 99),
                ("alarms", [Alarm.HEAT]),
                ("temperatures", 90.0),
                ("temperatures", 65.0),
                ("dropouts", Dropout.POWER),
            ]
        ),
        seconds=durations,
    )
    def spoil_a_servo(self, joint, fault, seconds):
        values = getattr(self.desk.readings, fault[0])
        sound, values[joint] = values[joint], fault[1]
        self.run(seconds)
        values[joint] = sound

    @rule(joint=st.none() | joints, seconds=durations)
    def block_a_joint(self, joint, seconds):
        self.stuck = None if joint is None else (joint, self.desk.readings.positions[joint])
        self.stalled_time = 0.0
        self.run(seconds)

    @rule(part=st.sampled_from(["imu_alive", "controller_alive", "connected"]), seconds=durations)
    def lose(self, part, seconds):
        owner = self.desk.readings if part == "connected" else self.desk
        setattr(owner, part, False)
        self.run(seconds)
        setattr(owner, part, True)

    @rule(step=st.sampled_from([-3600.0, -0.6, 0.3, 3600.0]))
    def step_the_clock(self, step):
        self.stall += step
        self.run(0.05)

    @rule(really=st.sampled_from([False, False, True]))
    def shut_down(self, really):
        if really:
            self.desk.requests.shut_down()
            self.ending, self.walk_by = True, math.inf
            self.rest_by = min(self.rest_by, self.now + 10.0)

    def teardown(self):
        if hasattr(self, "desk"):
            self.run(min(max(self.limp_by - self.now + 0.1, 0.0), 7.0) if self.limp_by < 1e9 else 0)
            if self.running and self.running.task in PILOTED:
                self.request("halt", 0.0)
            while self.running:
                self.cycle()
            assert len(self.outcomes) == self.desk.supervisor.tasks.count


TestSupervisor = Machine.TestCase
TestSupervisor.settings = settings(
    max_examples=60, stateful_step_count=20, suppress_health_check=list(HealthCheck)
)


def playing(name):
    return lambda machine: machine.play(machine.desk.supervisor.library.names.index(name), 0.5)


TASKS = {
    "goal": lambda machine: machine.go_ahead(0.05, 0.5),
    "calibrate": lambda machine: machine.calibrate(0.5),
    "motion/kick_left": playing("kick_left"),
    "relax": lambda machine: machine.request("relax", 0.5),
}
# What comes in between, and how each of those tasks then ends: with its reason, or in success.
INTERRUPTIONS = {
    "+ . + +": lambda machine: None,
    "halt halt halt +": lambda machine: machine.request("halt", 0.2),
    "+ . + replaced": lambda machine: machine.request("stand", 0.2),
    "replaced replaced + +": lambda machine: machine.go_ahead(0.0, 0.2),
    "cmd_vel cmd_vel + +": lambda machine: machine.command((0.1, 0.0, 0.0), 0.2),
    "fell fell fell +": lambda machine: machine.tilt((0.0, 1.5), 0.7),
    "+ . feedback +": lambda machine: machine.lose("controller_alive", 0.7),
    "disconnected " * 4: lambda machine: machine.lose("connected", 0.2),
    "hardware hardware hardware +": lambda machine: machine.spoil_a_servo(3, ("missed", 99), 0.2),
    "shutdown shutdown shutdown +": lambda machine: machine.shut_down(True),
}


@pytest.mark.parametrize("ends", INTERRUPTIONS)
def test_the_promises_hold_whatever_comes_during_a_task(ends):
    """Chance seldom leaves a task alone until it succeeds, or disturbs it just once."""
    for task, end in zip(TASKS, ends.split(), strict=True):
        machine = Machine()
        machine.switch_on(holding=False, auto=False, standing=1, braces=False)
        TASKS[task](machine)
        assert machine.running[:2] == (2, task)
        INTERRUPTIONS[ends](machine)
        if end != ".":  # A whole calibration needs a floor.
            while 2 not in machine.outcomes:
                machine.cycle()
                assert machine.now < 40.0
            assert (machine.outcomes[2].reason or "+") == end, task


@pytest.mark.parametrize("name", ["kick_left", "sit"])
@pytest.mark.parametrize("pitch", [1.5, -1.5])
def test_the_promises_hold_through_a_fall_during_a_motion(name, pitch):
    """Chance seldom draws these rules in this order."""
    machine = Machine()
    machine.switch_on(holding=False, auto=False, standing=1, braces=False)
    machine.play(machine.desk.supervisor.library.names.index(name), 0.2)
    assert machine.desk.mode == Mode.PLAYING
    machine.tilt((0.0, pitch), 0.7)
    assert machine.desk.mode == Mode.FALLEN


@pytest.mark.parametrize("joint", [1, 3, 10, 12, 18])
@pytest.mark.parametrize("motion", ["", "sit"])
def test_the_promises_hold_when_another_program_moves_a_stuck_joint(joint, motion):
    machine = Machine()
    machine.switch_on(holding=False, auto=False, standing=1, braces=True)
    if motion:
        machine.play(machine.desk.supervisor.library.names.index(motion), 4.0)
    machine.block_a_joint(joint, 0.0)
    machine.move_a_joint(joint, 0.5 if joint != 3 else 1.6, 3.0)
    assert "blocked" in str(
        machine.desk.supervisor.monitor.errors() + machine.desk.supervisor.monitor.warnings()
    )
