"""Torque, goals and the servos' own complaints, in each family."""

import numpy as np
import pytest
from driving import FAMILIES, Bench, Loop

from tiltphase_gait.messages.servo_io import Alarm, Dropout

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
