"""What the factory, the owner or other software has left in the servos."""

import math
from itertools import pairwise

import pytest
from driving import FAMILIES, Bench, Loop, robot_of
from rack import Rack, X, found_with

from tiltphase_gait.drivers.bus.config_check import (
    FAIL,
    WARN,
    ConfigCheck,
    Finding,
    leftover_settings,
    wrong_models,
)

families = pytest.mark.parametrize("family", FAMILIES)
# Address and size of the position limits, and of the owner's torque limit with its full value.
POSITION_LIMITS = {"x": (52, 48, 4), "mx": (6, 8, 2), "ax": (6, 8, 2), "sts": (9, 11, 2)}
MAX_OUTPUT = {"x": (36, 885), "mx": (14, 1023), "ax": (14, 1023), "sts": (16, 1000)}


def limit_positions(servo, family, low, high):
    first, second, size = POSITION_LIMITS[family]
    servo.put(first, low * servo.TICKS // 4096, size)
    servo.put(second, high * servo.TICKS // 4096, size)


@families
def test_tight_position_limits_are_refused_by_servo_and_register(family):
    bench = Bench(family)
    limit_positions(bench.knee, family, 1900, 2200)
    problem = Loop(bench).readings.problem
    assert bench.knee.servo.joint in problem
    assert f"Limit ({POSITION_LIMITS[family][1]})" in problem


@families
def test_wide_position_limits_are_respected(family):
    bench = Bench(family)
    head = bench.servos[-2]
    limit_positions(head, family, 1800, 2300)
    loop = Loop(bench)
    assert loop.readings.problem == ""
    assert any(f"{head.servo.joint} reaches only" in note for note in loop.bus.notes)
    bench.twin.angles[-2] = 0.8
    loop.run(20)
    assert "move it there by hand" in loop.readings.problem
    bench.twin.angles[-2] = 0.0
    loop.run(20)
    assert loop.readings.problem == ""
    loop.engage()
    loop.command.goals[-2] = 1.0
    loop.cycle()
    assert head.goal == pytest.approx(0.32 if family == "ax" else 0.385, abs=0.01)


def test_an_offset_that_takes_a_joint_beyond_its_servos_turn_is_refused():
    bench = Bench("ax", {"joints.l_knee.offset": 2.0, "joints.r_knee.offset": 2.0})
    assert "remount its horn" in Loop(bench).readings.problem


@families
@pytest.mark.parametrize("value", [0, 40, 600])
def test_the_owners_torque_limit_is_respected_or_refused(family, value):
    bench, (address, full) = Bench(family), MAX_OUTPUT[family]
    bench.knee.put(address, value, 2)
    bench.knee.boot()
    loop = Loop(bench)
    named = f"({address}) is {value} of {full} in {bench.knee.servo.joint}"
    assert (named in loop.readings.problem) == (value < 600)
    assert any(named in note for note in loop.bus.notes)
    loop.engage()
    loop.fade(3)
    loop.run(12)
    assert max(w.value for w in bench.writes(bench.knee, bench.knee.LIMIT)) == value
    assert not bench.writes(bench.knee, address)


@pytest.mark.parametrize(
    ("family", "address", "size", "right"),
    [
        *[("x", address, 2, 0) for address in (80, 82, 88, 90)],
        ("x", 112, 4, 0),
        *[("mx", address, 1, 0) for address in (26, 27, 32, 48, 70, 73)],
        ("ax", 26, 1, 1),
        ("ax", 48, 2, 32),
        *[("sts", address, 1, 0) for address in (22, 23, 41, 46)],
    ],
)
def test_gains_and_modes_left_by_other_software_are_reported_and_set(family, address, size, right):
    bench = Bench(family)
    bench.knee.put(address, 1 if address == 70 else 77, size)
    loop, joint = Loop(bench), bench.knee.servo.joint
    assert any(f"({address}) is" in note and f"in {joint};" in note for note in loop.bus.notes)
    loop.engage()
    assert bench.knee.get(address, size) == right
    assert all(bench.torques())


def test_an_xl430s_factory_d_gain_is_cleared():
    bench = Bench("x", {"joints.head_pan.servo": "XL430-W250"})
    loop = Loop(bench)
    assert any("D Gain (80) is 4000, not 0, in head_pan" in note for note in loop.bus.notes)
    loop.engage()
    assert bench.bus.servo("head_pan").get(80, 2) == 0


@pytest.mark.parametrize(
    ("family", "address", "size", "wrong"),
    [("x", 11, 1, 1), ("mx", 8, 2, 0), ("ax", 8, 2, 0), ("sts", 33, 1, 1), ("sts", 11, 2, 0)],
)
def test_the_mode_is_mended_for_good_only_where_wrong_and_with_pauses(family, address, size, wrong):
    bench = Bench(family)
    right = bench.knee.get(address, size)
    bench.knee.put(address, wrong, size)
    loop = Loop(bench)
    assert loop.readings.problem == ""
    assert any(f"({address}) to {right} in id {bench.knee.id}" in n for n in loop.bus.notes)
    assert [w.device for w in bench.bus.writes if w.address == address] == [bench.knee.id]
    times = [w.time for w in bench.bus.writes if w.device == bench.knee.id and w.address < 64]
    assert all(later - earlier > 0.04 for earlier, later in pairwise(times))
    bench.knee.boot()
    assert bench.knee.get(address, size) == right
    assert bench.knee.return_delay == 0


@pytest.mark.parametrize(("family", "address"), [("x", 68), ("mx", 16)])
def test_a_servo_that_answers_only_pings_is_made_to_talk(family, address):
    bench = Bench(family)
    bench.knee.put(address, 0)
    assert Loop(bench).readings.problem == ""


def test_a_change_that_torque_locks_is_reported():
    bench = Bench("x")
    bench.bus.board.put(24, 1)
    bench.bus.servo("head_pan").put(64, 1)
    assert "Return Delay Time (9) of head_pan must change" in Loop(bench).readings.problem
    assert bench.bus.servo("head_pan").torque_on


def test_a_reversed_servo_and_a_homing_offset_are_undone():
    bench = Bench("x")
    bench.bus.servo("l_knee").put(10, 1)
    bench.bus.servo("r_knee").put(20, -300, 4)
    loop = Loop(bench)
    loop.engage()
    assert loop.readings.positions == pytest.approx(bench.twin.angles, abs=2e-3)
    assert [servo.goal for servo in bench.servos] == pytest.approx(bench.twin.angles, abs=2e-3)


@pytest.mark.parametrize(
    ("family", "address", "value"), [("x", 12, 19), ("x", 10, 2), ("mx", 10, 2)]
)
def test_a_servo_that_would_obey_another_is_refused(family, address, value):
    bench = Bench(family)
    bench.knee.put(address, value)
    problem = Loop(bench).readings.problem
    assert f"{bench.knee.servo.joint} would not follow" in problem
    assert f"({address})" in problem


def test_an_mx_12w_counts_its_speed_in_coarser_units():
    bench = Bench("mx", {"joints.neck_yaw.servo": "MX-12W"})
    neck, loop = bench.bus.servo("neck_yaw"), Loop(bench)
    bench.twin.velocities[bench.place(neck)] = 28.78  # the manual's example of 274.8 rpm
    loop.run(2)
    assert neck.get(38, 2) & 0x3FF == 300
    assert loop.readings.velocities[bench.place(neck)] == pytest.approx(28.78, abs=0.05)


def test_a_feetech_servos_acceleration_limit_is_cleared_or_reported():
    bench = Bench("sts")
    write = bench.knee.write
    bench.knee.write = lambda address, data: 0 if address == 85 else write(address, data)
    loop = Loop(bench)
    assert [servo for servo in bench.servos if servo.stored[85]] == [bench.knee]
    assert any("(85) is 50, not 0, in l_knee;" in note for note in loop.bus.notes)
    assert loop.readings.problem == ""


def test_a_feetech_servos_gains_never_wear_its_eeprom():
    bench = Bench("sts")
    loop = Loop(bench)
    bench.knee.put(55, 0)  # unlocked, as other software leaves a limp one
    bench.knee.wear = 0
    loop.engage()
    loop.command.stiffnesses[bench.place(bench.knee)] *= 2
    loop.cycle()
    assert (bench.knee.get(21), bench.knee.stored[21], bench.knee.wear) == (64, 32, 0)


@pytest.mark.parametrize("phase", [0, 4, 8])
def test_a_feetech_servo_moves_and_reads_right_in_any_speed_mode(phase):
    bench = Bench("sts")
    bench.knee.put(18, phase)
    loop, k = Loop(bench), bench.place(bench.knee)
    loop.engage()
    loop.command.goals[k] += 0.2
    bench.twin.velocities[k] = -2.0
    loop.run(3)
    assert bench.knee.goal == pytest.approx(loop.command.goals[k], abs=2e-3)
    assert loop.readings.velocities[k] == pytest.approx(-2.0, abs=0.05)


def test_a_robot_that_needs_calibration_is_refused_until_its_legs_have_offsets():
    robot = robot_of("mx", {"bus.needs_calibration": True})
    bench = Bench(robot)
    assert Loop(bench).readings.problem == ""  # the virtual robot's horns are true
    real = {"bus.needs_calibration": True, f"joints.{bench.elbow.servo.joint}.offset": 0.1}
    assert "tiltphase calibrate joints" in Loop(bench, real).readings.problem
    loop = Loop(bench, real | {f"joints.{bench.knee.servo.joint}.offset": 0.1})
    assert loop.readings.problem == ""
    assert any("no offset is set for" in note for note in loop.bus.notes)


def as_joint(joint, *registers):
    found = found_with(X, *registers)
    found.joint = joint
    return found


def test_a_finding_reads_as_its_text_and_any_remedy():
    assert (str(Finding(WARN, "it is odd", "mend it")), str(Finding(WARN, "it is odd"))) == (
        "it is odd; mend it",
        "it is odd",
    )


@pytest.mark.parametrize(
    ("joint", "travel"),
    [
        ("l_hip_pitch", 0.5),
        ("l_knee", 0.6),
        ("r_ank_pitch", 0.4),
        ("l_hip_roll", 0.25),
        ("l_el", 0.0),
    ],
)
def test_position_limits_must_leave_room_for_the_walk_round_the_halt_pose(op3, joint, travel):
    check, names = ConfigCheck(op3), [each.name for each in op3.body.joints]
    halt = op3.halt_pose()[names.index(joint)]
    limits = op3.body.joints[names.index(joint)]
    needed = max(halt - travel, limits.lower), min(halt + travel, limits.upper)
    for address, end, inwards in ((52, needed[0], 1), (48, needed[1], -1)):
        for short in (0.048, 0.052):
            tick = round(2048 + (end + inwards * short) * 4096 / math.tau)
            findings = list(check.limits([as_joint(joint, (address, tick, 4))]))
            assert any(finding.level == FAIL for finding in findings) == (short > 0.05)
        assert findings[0].text.endswith(f"; it needs {needed[0]:.2f} to {needed[1]:.2f}")
        assert findings[0].remedy == "widen them, up to 0 and 4095"


def test_narrowed_limits_are_named_only_if_they_cut_the_joints_range(op3):
    check = ConfigCheck(op3)
    assert not list(check.limits([as_joint("head_pan", (52, 1, 4))]))
    (finding,) = check.limits([as_joint("head_pan", (52, 1536, 4), (48, 3072, 4))])
    assert finding[:2] == (
        WARN,
        "head_pan reaches only -0.79 to 1.57 rad, since Min Position Limit (52) and "
        "Max Position Limit (48) are 1536 and 3072",
    )
    assert not list(check.limits([as_joint("head_pan", (52, 3000, 4), (11, 1))]))  # in another mode


def test_a_servos_own_end_may_cut_the_range_as_long_as_the_walk_fits(op3):
    found = as_joint("head_pan")
    for offset, levels in ((3.0, []), (3.3, [FAIL])):
        found.offset = offset
        assert [finding.level for finding in ConfigCheck(op3).limits([found])] == levels


@pytest.mark.parametrize(
    ("joint", "limit", "level"),
    [
        ("l_knee", 841, None),
        ("l_knee", 840, WARN),
        ("l_knee", 310, WARN),
        ("l_knee", 309, FAIL),
        ("l_el", 89, WARN),
        ("l_el", 88, FAIL),
    ],
)
def test_legs_need_a_third_of_their_torque_and_others_a_tenth(op3, joint, limit, level):
    findings = list(ConfigCheck(op3).limits([as_joint(joint, (36, limit, 2))]))
    remedy = "raise it" if level == FAIL else "that is respected, and weakens the walk"
    assert findings == [(level, f"PWM Limit (36) is {limit} of 885 in {joint}", remedy)] * bool(
        level
    )


@pytest.mark.parametrize(
    ("odd", "count", "names"), [(2, 3, "joint1, joint2"), (2, 2, "all servos")]
)
def test_leftover_settings_are_named_once_for_all_who_have_them(odd, count, names):
    rack = Rack(*[X] * count)
    for servo in rack.servos[:odd]:
        servo.put(82, 7, 2)
    (finding,) = leftover_settings(rack.found())
    assert finding[:2] == (WARN, f"Position I Gain (82) is 7, not 0, in {names}")


def test_reversed_offset_and_other_models_are_named():
    rack = Rack(X, X, X)
    rack.servos[0].put(10, 1), rack.servos[1].put(0, 1030, 2), rack.servos[2].put(20, 5, 4)
    servos = rack.found()
    assert [finding[:2] for finding in (*leftover_settings(servos), *wrong_models(servos))] == [
        (WARN, "reversed or offset in EEPROM: joint1, joint3"),
        (WARN, "joint2 is a XM430-W210, not a XM430-W350"),
    ]


def test_calibration_names_just_the_joints_without_an_offset(op3):
    offsets = {f"joints.{joint.name}.offset": 0.1 for joint in op3.body.joints}
    settings, check = (
        op3.settings.updated(offsets | {"bus.needs_calibration": True}),
        ConfigCheck(op3),
    )
    assert not list(check.calibration(settings))
    (finding,) = check.calibration(settings.updated({"joints.l_knee.offset": 0}))
    assert finding[:2] == (WARN, "no offset is set for l_knee")
