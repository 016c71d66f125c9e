"""Which registers the writer sets, in what order and how often, with no robot round it."""

import numpy as np
import pytest
from rack import AX, MX, STS, Rack, X

from tiltphase_gait.drivers.bus.writer import ServoWriter
from tiltphase_gait.messages.servo_io import Alarm, Dropout, Readings, ServoCommand


class Written(Rack):
    """A writer alone, whose first servo is powered and whose second is not."""

    def __init__(self, model, *registers, **overrides):
        super().__init__(model, model)
        for register in registers:
            self.servos[0].put(*register)
        self.views, self.readings, self.command = self.found(), Readings(2), ServoCommand(2)
        self.settings, self.readings.missed = self.robot.settings.updated(overrides), [0, 0]
        self.writer = ServoWriter(self.link, self.views, self.readings, self.settings)
        self.command.powered, self.command.strength = [True, False], 1.0
        self.command.stiffnesses = [self.robot.servos[0].stiffness(64)] * 2

    def write(self, **fields):
        for name, value in fields.items():
            setattr(self.command, name, value)
        self.writer.write(self.command)
        return self.traffic()

    def engaged(self):
        self.write()
        return self

    def verify(self, index=0):
        found = self.views[index]
        found.store(found.table.status, *self.link.read(found.id, found.table.status))
        self.writer.verify(index)
        self.traffic()
        return self.readings.dropouts[index]


def to_first(*writes):
    return [(address, size, {1: value}) for address, size, value in writes]


NO_WATCHDOGS, OFF, GOAL = (98, 1, {1: 0, 2: 0}), (64, 1, {1: 0, 2: 0}), (116, 4, {1: 2048})
RESTORING = to_first((98, 1, 0), (100, 2, 885), (64, 1, 0))
MX_PLAIN = [(26, 1, 0), (27, 1, 0), (32, 2, 0), (48, 2, 0), (73, 1, 0)]
SET_UP = {
    X: [
        (84, 2, 64),
        (116, 4, 2048),
        (80, 2, 0),
        (82, 2, 0),
        (88, 2, 0),
        (90, 2, 0),
        (108, 4, 0),
        (112, 4, 0),
        (100, 2, 885),
        (64, 1, 1),
        (98, 1, 25),
    ],
    MX: [(28, 1, 64), (30, 2, 2048), *MX_PLAIN, (34, 2, 1023), (24, 1, 1)],
    "MX-64": [(28, 1, 64), (30, 2, 2048), *MX_PLAIN, (70, 1, 0), (34, 2, 1023), (24, 1, 1)],
    AX: [
        (28, 2, 0x4040),
        (30, 2, 512),
        (26, 1, 1),
        (27, 1, 1),
        (32, 2, 0),
        (48, 2, 32),
        (34, 2, 1023),
        (24, 1, 1),
    ],
    STS: [
        (55, 1, 1),
        (21, 2, 64),
        (42, 2, 2048),
        (22, 1, 0),
        (23, 1, 0),
        (85, 1, 0),
        (41, 1, 0),
        (46, 2, 0),
        (48, 2, 1000),
        (40, 1, 1),
    ],
}


@pytest.mark.parametrize("model", SET_UP)
def test_each_engagement_writes_gain_goal_settings_limit_and_only_then_torque(model):
    rack, watchdogs = Written(model), [NO_WATCHDOGS] * (model == X)
    assert rack.traffic() == watchdogs
    for engagement in (0, 1):
        assert rack.write(engagement=engagement) == watchdogs + to_first(*SET_UP[model])


@pytest.mark.parametrize(("seconds", "units"), [(0.0, 0), (0.03, 2), (2.5, 125)])
def test_the_watchdog_is_rounded_up_to_its_unit(seconds, units):
    assert Written(X, **{"bus.watchdog": seconds}).write()[-1] == (98, 1, {1: units})


def test_gains_and_limits_are_sent_only_when_they_change():
    rack = Written(X).engaged()
    assert rack.write() == [GOAL]
    changed = rack.write(stiffnesses=[17.5, 1.0], strength=0.4, goals=[np.pi / 2, 1.0])
    assert changed == to_first((84, 2, 800), (100, 2, 354), (116, 4, 3072))
    assert rack.write(goals=[0.0, 0.0]) == [GOAL]


def test_torque_off_is_sent_ten_times_and_a_lowered_limit_is_put_back_twice():
    rack = Written(X).engaged()
    assert [rack.write(strength=0.0) for _ in range(11)] == [[OFF]] * 10 + [[]]
    assert rack.write(strength=1.0) == []  # only a new engagement switches it on
    rack.write(engagement=1, strength=0.5)
    wanted = [[OFF] + RESTORING * (count in (3, 6)) for count in range(10)]
    assert [rack.write(strength=0.0) for _ in range(11)] == [*wanted, []]


@pytest.mark.parametrize(("limit", "restored"), [(0, False), (1, True), (884, True), (885, False)])
def test_a_limit_that_an_earlier_run_left_lowered_is_put_back_but_not_a_shutdown(limit, restored):
    rack = Written(X, (100, limit, 2))
    assert any(RESTORING[1] in rack.write(strength=0.0) for _ in range(10)) == restored


def test_no_limit_goes_to_a_servo_with_an_alarm():
    rack = Written(X).engaged()
    rack.write(strength=0.5)
    rack.readings.alarms[0] = [Alarm.OVERLOAD]
    assert rack.write(strength=0.4) == [GOAL]
    assert [rack.write(strength=0.0) for _ in range(10)] == [[OFF]] * 10
    rack.verify()
    assert rack.write() == []


@pytest.mark.parametrize(("cycles", "restores"), [(0, False), (5, True), (6, False), (10, False)])
def test_leaving_stops_the_watchdogs_and_puts_back_a_limit_that_is_still_due(cycles, restores):
    rack = Written(X).engaged()
    rack.write(strength=0.5)
    for _ in range(cycles):
        rack.write(strength=0.0)
    rack.writer.release()
    assert rack.traffic() == [NO_WATCHDOGS] + [OFF, *RESTORING] * restores


def test_an_engagement_cancels_the_repeats_of_torque_off():
    rack = Written(X)
    rack.write(strength=0.0)
    rack.write(strength=1.0, engagement=1)
    rack.writer.release()
    assert rack.traffic() == [NO_WATCHDOGS]


@pytest.mark.parametrize(
    ("register", "again"), [((64, 0), False), ((64, 1), True), ((100, 400, 2), True)]
)
def test_a_servo_that_missed_torque_off_or_its_limit_is_told_again(register, again):
    rack = Written(X).engaged()
    rack.write(strength=0.5)
    for count in range(10):
        rack.write(strength=0.0)
        if count == 1:
            rack.verify()
    rack.servos[0].put(*register)
    rack.verify()
    assert [OFF in rack.write() for _ in range(11)] == [again] * 10 + [False]


@pytest.mark.parametrize(
    ("register", "dropout", "writes"),
    [
        ((65, 1), None, [GOAL]),
        ((64, 0), Dropout.POWER, []),
        ((100, 0, 2), Dropout.POWER, []),
        ((98, 255), Dropout.WATCHDOG, []),
        ((84, 800, 2), Dropout.GAIN, [(84, 2, {1: 64}), GOAL]),
    ],
)
def test_a_status_that_differs_from_what_was_sent_is_a_dropout(register, dropout, writes):
    rack = Written(X).engaged()
    rack.servos[0].put(*register)
    assert (rack.verify(), rack.verify(1), rack.write()) == (dropout, None, writes)
    assert GOAL in rack.write(engagement=1)


def test_a_limit_that_was_faded_to_nothing_is_no_dropout():
    rack = Written(X).engaged()
    assert (100, 2, {1: 0}) in rack.write(strength=1e-4)
    assert rack.verify() is None


@pytest.mark.parametrize(
    ("model", "missed", "dropped"), [(MX, 50, False), (MX, 51, True), (X, 51, False)]
)
def test_a_silent_servo_gets_no_goal_that_could_switch_it_on(model, missed, dropped):
    rack = Written(model).engaged()
    rack.readings.missed[:] = missed, 99
    assert (rack.write() == []) == dropped


@pytest.mark.parametrize("sign", [1, -1])
def test_a_servo_that_is_back_catches_up_slowly_and_then_follows_freely(sign):
    rack = Written(MX).engaged()

    def goal_after(**fields):
        rack.write(**fields)
        return sign * rack.servos[0].goal

    rack.readings.missed[0] = 51
    rack.write(goals=[sign * 0.1, 0.0])
    rack.readings.missed[0] = 0
    assert goal_after() == 0
    rack.verify()
    assert [goal_after() for _ in range(7)] == pytest.approx(
        [0.015 * k for k in range(1, 7)] + [0.1], abs=8e-4
    )
    rack.verify()
    assert goal_after(goals=[sign * 1.0, 0.0]) == pytest.approx(1.0, abs=8e-4)


@pytest.mark.parametrize("sign", [1, -1])
def test_an_offset_moves_at_a_fifth_of_a_radian_a_second_under_torque(sign):
    rack, positions = Written(X).engaged(), []
    rack.writer.configure(rack.settings.updated({"joints.joint1.offset": sign * 0.005}))
    for _ in range(4):
        rack.write()
        positions.append(-sign * rack.readings.positions[0])
    assert positions == pytest.approx([0.002, 0.004, 0.005, 0.005])


def test_a_writer_that_has_had_no_command_leaves_torque_alone():
    rack = Written(X, (64, 1))
    rack.verify()
    rack.writer.release()
    assert rack.traffic() == [NO_WATCHDOGS]


def test_a_servo_that_was_silent_for_its_set_up_never_joins_that_engagement():
    rack = Written(MX, (24, 1))
    rack.readings.missed[0] = 51
    assert rack.write() == []
    rack.readings.missed[0] = 0
    assert (rack.verify(), rack.write()) == (Dropout.GAIN, [])
