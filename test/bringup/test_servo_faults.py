"""Wrong supplies, firmware, cables and settings, as `doctor` and the gait meet them."""

import math

import pytest
from driving import FAMILIES, Bench, Gait, Loop

from tiltphase_gait.bringup.doctor import examine
from tiltphase_gait.supervisor.modes import Mode


def doctor(bench):
    """Return the findings' text by level."""
    with bench.plugged():
        findings = list(examine(bench.robot, "port"))
    assert all(write.device == 200 for write in bench.bus.writes)
    return {
        level: "\n".join(str(finding) for finding in findings if finding.level == level)
        for level in ("ok", "warn", "FAIL")
    }


def supply(bench, volts):
    for servo in bench.servos:
        servo.volts = volts


@pytest.mark.parametrize(
    ("family", "overrides", "volts", "limit"),
    [
        ("sts", {}, 12.0, "STS3215 is made for at most 7.4 V"),
        ("sts", {}, 9.9, "STS3215 is made for at most 7.4 V"),
        ("sts", {"bus.volts": 12.0}, 12.0, "Maximum Input Voltage (14) is 8.0 V"),
        ("x", {}, 22.2, "XM430-W350 is made for at most 14.8 V"),
        ("ax", {}, 16.8, "is made for at most"),
    ],
)
def test_a_supply_far_too_high_fails_with_both_voltages(family, overrides, volts, limit):
    bench = Bench(family, overrides)
    supply(bench, volts)
    for servo in bench.servos if family == "sts" else ():
        servo.put(14, 80)  # the 7.4 V winding, whatever the parameters say
    found = doctor(bench)
    assert "full battery" not in found["warn"]
    assert "the voltage is" not in found["ok"]
    gait = Gait(bench)
    for text in (found["FAIL"], gait.refusal()):
        assert f"the supply is {volts:.1f} V at all servos" in text
        assert limit in text
        assert "STS3215-12V" not in text
    assert not any(bench.torques())


def test_one_servo_of_the_wrong_winding_is_named_and_the_right_supply_ends_the_refusal():
    bench = Bench("sts", {"bus.volts": 12.0})
    bench.knee.put(14, 80)
    gait = Gait(bench)
    assert "12.0 V at l_knee, but" in gait.refusal()
    bench.knee.volts = 7.4
    gait.stand()


def test_the_12_v_winding_under_the_others_name_is_told_its_own():
    bench = Bench("sts")
    supply(bench, 12.0)
    for servo in bench.servos:
        servo.put(14, 140)
    assert "set bus.servo: STS3215-12V" in doctor(bench)["FAIL"]


def test_a_full_battery_is_no_overvoltage_and_a_surge_does_not_stop_a_standing_robot():
    bench = Bench("sts")
    supply(bench, 8.4)
    assert doctor(bench)["FAIL"] == ""
    gait = Gait(bench)
    gait.stand()
    supply(bench, 9.5)
    gait.run(60)
    assert gait.readings.problem == ""


def test_overvoltage_is_refused_in_servos_that_already_have_torque():
    bench = Bench("sts")
    Loop(bench).engage()
    supply(bench, 12.0)
    assert "the supply is 12.0 V" in Gait(bench).refusal()


def follows(loop):
    """Tell whether every joint is read afresh within a few cycles."""
    loop.bench.twin.angles[:] += 0.05
    loop.run(8)
    fresh = loop.readings.positions == pytest.approx(loop.bench.twin.angles, abs=0.003)
    return fresh and not any(loop.readings.missed)


@pytest.mark.parametrize("places", [[0], [7], [19], [0, 1, 12]])
def test_servos_that_skip_sync_reads_are_named_with_their_firmware_and_read_singly(places):
    bench = Bench("sts")
    for k in places:
        bench.servos[k].sync_read = False
        bench.servos[k].put(1, 9)
    joints, found = [bench.servos[k].servo.joint for k in places], doctor(bench)
    assert found["FAIL"] == ""
    assert f"the firmware is 3.9 in {', '.join(joints)}; 3.10 in the others" in found["ok"]
    assert f"from {', '.join(f'{joint} (firmware 3.9)' for joint in joints)};" in found["warn"]
    gait = Gait(bench)
    assert any(f"{joints[0]} (firmware 3.9)" in note for note in gait.bus.notes)
    assert follows(gait)
    gait.stand()
    assert gait.bus.failures == 0


@pytest.mark.parametrize("family", ["sts", "x", "mx"])
@pytest.mark.parametrize("count", [1, 3])
def test_servos_that_begin_to_skip_group_reads_later_are_read_singly_too(family, count):
    bench = Bench(family)
    loop = Loop(bench)
    for servo in (bench.knee, bench.elbow, bench.servos[0])[:count]:
        servo.sync_read = servo.bulk_read = servo.fast_read = False
    for _ in range(40):
        loop.cycle()
        assert max(loop.readings.missed) < 40  # `safety.silent_time` is 50 cycles
    failures = loop.bus.failures
    assert follows(loop)
    assert loop.bus.failures == failures


def test_it_walks_with_a_servo_that_skips_sync_reads():
    bench = Bench("sts", free=True)
    bench.knee.sync_read = False
    gait = Gait(bench)
    gait.walk()
    gait.run(150)
    assert gait.supervisor.mode == Mode.WALKING
    assert not bench.twin.touched_floor


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("silence", [(0.03, 0.2), (0.01, 0.07)])
def test_the_servos_behind_a_loose_cable_are_named_and_no_others(family, silence):
    bench = Bench(family)
    loose = bench.servos[8:11]
    for servo in loose:
        servo.loose = silence
    (line,) = (line for line in doctor(bench)["FAIL"].splitlines() if "replies are lost" in line)
    assert [servo for servo in bench.servos if f" {servo.servo.joint} (" in line] == loose
    assert "cable" in line


def test_a_noisy_bus_is_not_blamed_on_one_cable():
    bench = Bench("sts")
    bench.bus.corruption = 0.05
    assert "check the supply, the adapter" in doctor(bench)["FAIL"]


@pytest.mark.parametrize(("turns", "words"), [(1, "a whole turn"), (-2, "2 whole turns")])
def test_a_counted_turn_is_named_and_its_remedy_works(turns, words):
    bench = Bench("sts")
    bench.knee.put(18, 12 + 16)
    bench.knee.turns = turns
    angle = bench.twin.angles[bench.place(bench.knee)] + turns * math.tau
    failures, gait = doctor(bench)["FAIL"], Gait(bench)
    for text in (failures, gait.refusal()):
        assert f"l_knee has counted {words}, and reads {angle:.1f}"[:-1] in text
        assert "power off and on, and clear bit 4 of Phase (18)" in text
        assert "by hand" not in text
    assert not any(bench.torques())
    bench.knee.boot()
    gait.stand()


@pytest.mark.parametrize(
    ("address", "size", "value"),
    [(7, 1, 250), (24, 1, 200), (26, 1, 16), (27, 1, 8), (28, 2, 250), (36, 1, 25), (84, 1, 20)],
)
def test_odd_feetech_settings_are_named_and_left_alone(address, size, value):
    bench = Bench("sts")
    bench.knee.put(address, value, size)
    found, named = doctor(bench), f"({address}) is {value} in l_knee, so"
    assert (named in found["warn"], found["FAIL"]) == (True, "")
    loop = Loop(bench)
    loop.engage()
    assert any(named in note for note in loop.bus.notes)
    assert (loop.readings.problem, bench.knee.get(address, size)) == ("", value)


@pytest.mark.parametrize("model", ["STS3215", "STS3215-12V", "STS3250"])
def test_the_factorys_settings_are_not_odd(model):
    assert ", so " not in doctor(Bench("sts", {"bus.servo": model}))["warn"]


def test_a_feetech_servo_with_another_resolution_is_refused():
    bench = Bench("sts")
    bench.knee.put(30, 2)
    for text in (doctor(bench)["FAIL"], Gait(bench).refusal()):
        assert "Angle Resolution (30) is 2 in l_knee, so every angle is wrong; set it to 1" in text
