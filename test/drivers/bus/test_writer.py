"""Torque, goals and the servos' own complaints, in each family."""

import numpy as np
import pytest
from driving import FAMILIES, Bench, Loop
from rack import AX, MX, STS, Rack, X

from tiltphase_gait.drivers.bus.writer import ServoWriter
from tiltphase_gait.supervisor.servo_io import Alarm, Dropout, Readings, ServoCommand

families = pytest.mark.parametrize("family", FAMILIES)
SHUTDOWN = {"x": 63, "mx": 18, "ax": 18, "sts": 19}


def engaged(family):
    bench = Bench(family)
    loop = Loop(bench)
    loop.engage()
    return bench, loop


@families
def test_nothing_is_switched_on_before_it_has_its_goal(family):
    bench = Bench(family)
    loop = Loop(bench)
    loop.run(5)
    assert not any(bench.torques())
    bench.knee.waking = {30, 32, 34}
    goals = []

    def watch(packet):
        goals.extend([bench.knee.goal] * bench.knee.torque_on)

    bench.loses = watch
    loop.engage()
    assert goals == pytest.approx(
        [bench.twin.angles[bench.place(bench.knee)]] * len(goals), abs=0.01
    )
    assert len(goals) > 0


@families
def test_a_servo_that_is_not_powered_stays_limp_while_the_others_fade(family):
    bench, _ = engaged(family)
    bench.elbow.put(bench.elbow.TORQUE, 0)
    bench.elbow.waking = {30, 32, 34}
    loop = Loop(bench)
    holding = loop.readings.holding[:]
    assert holding == [servo is not bench.elbow for servo in bench.servos]
    loop.engage(holding)
    for step in range(45, 0, -1):
        loop.command.strength = step / 45
        loop.cycle()
        assert bench.torques() == holding
        assert bench.knee.output()[1] == pytest.approx(step / 45, abs=0.01)
    assert not any(loop.readings.dropouts)


@families
@pytest.mark.parametrize("cycles", [1, 12])
def test_after_a_fade_the_torque_limit_is_back_and_the_torque_off(family, cycles):
    bench, loop = engaged(family)
    bench.knee.waking = {30, 32, 34}
    full = [servo.get(servo.LIMIT, 2) for servo in bench.servos]
    loop.fade()
    loop.run(cycles)
    loop.bus.close()
    assert not any(bench.torques())
    assert [servo.get(servo.LIMIT, 2) for servo in bench.servos] == full


def test_the_torque_limit_is_back_even_if_the_watchdog_expired_during_the_fade():
    bench, loop = engaged("x")
    loop.fade(3)
    bench.wait(0.6)
    loop.run(12)
    assert bench.knee.get(100, 2) == 885


@families
def test_torque_off_reaches_a_servo_that_was_deaf_for_it(family):
    bench, loop = engaged(family)
    full = bench.knee.get(bench.knee.LIMIT, 2)
    loop.fade(3)
    bench.knee.silent = True
    loop.run(15)
    assert sum(bench.torques()) == 1
    bench.knee.silent = False
    assert loop.until(lambda: not any(bench.torques())) < 10
    loop.run(10)
    assert bench.knee.get(bench.knee.LIMIT, 2) == full


@families
def test_each_new_engagement_without_strength_says_torque_off_again(family):
    bench, loop = engaged(family)
    loop.cut()
    loop.run(12)
    for servo in bench.servos:
        servo.put(servo.TORQUE, 1)
        servo.mute = True
    loop.cut()
    loop.cycle()
    assert not any(bench.torques())


def test_the_watchdog_is_armed_and_a_restart_clears_it_without_dropping_torque():
    bench, loop = engaged("x")
    loop.run(60)
    assert [servo.get(98) for servo in bench.servos] == [25] * 20
    bench.wait(0.6)
    assert [servo.get(98) for servo in bench.servos] == [255] * 20
    assert loop.until(lambda: Dropout.WATCHDOG in loop.readings.dropouts) < 5
    bench.bus.writes.clear()
    loop = Loop(bench)
    assert bench.knee.get(98) == 0
    loop.engage()
    loop.bus.close()
    assert all(w.address >= 64 and (w.address, w.value) != (64, 0) for w in bench.bus.writes)
    assert all(bench.torques())
    assert bench.knee.get(98) == 0


@families
@pytest.mark.parametrize("lost", [25, 40, 70])
def test_a_servo_whose_replies_are_lost_keeps_its_goals_until_it_counts_as_silent(family, lost):
    bench, loop = engaged(family)
    k, worst = bench.place(bench.knee), 0
    bench.bus.writes.clear()
    for cycle in range(lost + 40):
        bench.knee.mute = cycle < lost
        loop.command.goals[k] += 0.004
        loop.cycle()
        worst = max(worst, loop.readings.missed[k])
        assert worst > 50 or bench.knee.goal == pytest.approx(loop.command.goals[k], abs=4e-3)
    assert (worst > 50) == (lost == 70)
    goals = [bench.knee.angle(w.value) for w in bench.writes(bench.knee, bench.knee.GOAL)]
    assert np.abs(np.diff(goals)).max() < 0.021
    assert goals[-1] == pytest.approx(loop.command.goals[k], abs=4e-3)


@families
def test_servos_that_lost_power_stay_limp_until_the_next_engagement(family):
    bench, loop = engaged(family)
    bench.bus.supply = False
    loop.run(90)
    bench.bus.supply = True
    loop.until(lambda: all(loop.readings.dropouts), 300)
    assert not any(bench.torques())
    loop.engage()
    assert all(bench.torques())


@families
def test_a_servo_that_reboots_unseen_is_noticed(family):
    bench, loop = engaged(family)
    k = bench.place(bench.knee)
    loop.command.stiffnesses[k] *= 1 if family == "sts" else 2
    loop.cycle()
    bench.knee.boot()
    assert loop.until(lambda: loop.readings.dropouts[k]) <= 42


@families
@pytest.mark.parametrize("masked", [False, True])
def test_a_high_voltage_is_a_warning_unless_it_shuts_the_servo_down(family, masked):
    bench = Bench(family)
    for servo in bench.servos:
        servo.volts = 8.4 if family == "sts" else 16.8
        servo.put(SHUTDOWN[family], servo.get(SHUTDOWN[family]) | masked)
    loop = Loop(bench)
    loop.engage()
    loop.run(8)
    said, unsaid = [[Alarm.VOLTAGE]] * 20, [[]] * 20
    assert loop.readings.alarms == (said if masked else unsaid)
    assert loop.readings.warnings == (unsaid if masked else said)
    assert bench.torques() == [not masked] * 20


def test_a_battery_that_is_changed_while_running_raises_no_alarm():
    bench, loop = engaged("x")
    for servo in bench.servos:
        servo.volts = 16.8
    for _ in range(60):
        loop.cycle()
        assert not any(loop.readings.alarms)
    assert all(loop.readings.warnings)


@pytest.mark.parametrize("family", [*FAMILIES, "bonn x"])
@pytest.mark.parametrize(("bit", "cause"), [(2, Alarm.HEAT), (5, Alarm.OVERLOAD)])
def test_a_shutdown_is_named_at_once_and_never_undone(family, bit, cause):
    bench, loop = engaged(family)
    k = bench.place(bench.knee)
    bench.knee.fail(bit)
    left = bench.knee.output()[1]
    assert loop.until(lambda: loop.readings.alarms[k]) <= 12
    assert loop.readings.alarms[k] == [cause]
    loop.command.strength = 0.9
    loop.cycle()
    assert bench.knee.output()[1] == left <= 0.2


@families
def test_a_hot_reading_must_repeat(family):
    bench, loop = engaged(family)
    knee, k, read = bench.knee, bench.place(bench.knee), bench.knee.read
    hot = []

    def once_hot(address, size):
        if size > 10 and not hot:
            hot.append(knee.put({"x": 146, "sts": 63}.get(family, 43), 150))
        return read(address, size)

    knee.read = once_hot
    for _ in range(45):
        loop.cycle()
        assert loop.readings.temperatures[k] == 35
    assert hot
    knee.temperature = 72
    assert loop.until(lambda: loop.readings.temperatures[k] == 72) <= 82


@families
def test_a_change_of_offset_glides_under_torque_and_moves_nothing_without(family):
    bench, loop = engaged(family)
    knee, name = bench.knee, f"joints.{bench.knee.servo.joint}.offset"
    before = knee.goal
    loop.bus.configure(loop.robot.settings.updated({name: 0.06}))
    loop.run(35)
    goals = [knee.angle(w.value) for w in bench.writes(knee, knee.GOAL)]
    assert np.abs(np.diff(goals)).max() < 0.002 + knee.servo.resolution
    assert knee.goal == pytest.approx(before + 0.06, abs=4e-3)

    loop = Loop(bench)
    loop.bus.configure(loop.robot.settings.updated({name: -0.2}))
    loop.engage()
    assert knee.goal == pytest.approx(bench.twin.angles[bench.place(knee)], abs=4e-3)
    assert loop.readings.positions[bench.place(knee)] == pytest.approx(before + 0.2, abs=6e-3)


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
