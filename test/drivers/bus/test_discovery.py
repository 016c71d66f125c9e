import itertools

import pytest
from rack import MX, STS, Rack, X

from tiltphase_gait.drivers.bus import discovery
from tiltphase_gait.drivers.bus.table import Register
from tiltphase_gait.drivers.dynamixel.boards import BOARDS
from tiltphase_gait.drivers.port import BusError


def losing(rack, count, which=lambda packet: True):
    """Lose the first so many packets of a kind."""
    seen = itertools.count()
    rack.loses = lambda packet: which(packet) and next(seen) < count
    return rack


@pytest.mark.parametrize(
    ("address", "tries", "needed"), [(0, 2, True), (24, 5, True), (73, 5, False)]
)
def test_reads_are_retried_and_only_the_extra_ones_may_fail(address, tries, needed):
    for lost in (tries - 1, tries):
        rack = losing(Rack(MX), lost, lambda packet: packet[5] == address)
        rack.servos[0].put(73, 9)
        (found,) = rack.found()
        if needed:
            assert (found is None) == (lost == tries)
        else:
            assert found.get(Register(73, 1)) == (0 if lost == tries else 9)


@pytest.mark.parametrize(
    ("model", "reads"), [(X, [0, 0, 64]), (MX, [0, 48, 73, 0, 24]), (STS, [3, 85, 84, 0, 21])]
)
def test_inspecting_only_reads_and_reads_each_register_once(model, reads):
    rack = Rack(model)
    discovery.inspect(rack.link, rack.robot.servos[0])
    assert rack.traffic() == [("read", 1, address) for address in reads]


@pytest.mark.parametrize(("first", "kept"), [(40, 40), (41, 30)])
def test_a_warm_reading_is_taken_again(first, kept):
    rack, readings = Rack(X), iter((first, 30))
    rack.loses = lambda packet: packet[8] == 64 and rack.servos[0].put(146, next(readings))
    (found,) = rack.found()
    assert found.get(found.table.temperature) == kept


def test_a_number_that_two_models_share_is_taken_for_the_robots_own():
    for model in ("XW430-T200", "XW430-T333"):
        rack = Rack(model, protocol=2)
        rack.servos[0].put(0, 1270, 2)
        assert rack.found()[0].model.name == model


def test_each_servo_is_inspected_once_while_a_slow_one_is_awaited():
    rack = Rack(X, X)
    rack.servos[0].busy_until = 0.3
    assert [found.id for found in discovery.find_servos(rack.link, rack.robot.servos, 0.5)] == [
        1,
        2,
    ]
    traffic = rack.traffic()
    assert (traffic.count(("ping", 2)), traffic.count(("read", 2, 64))) == (1, 1)
    assert {request[0] for request in traffic} == {"ping", "read"}


def test_servos_that_stay_silent_are_named_at_the_deadline():
    rack = Rack(*[X] * 5)
    for servo in rack.servos[1:]:
        servo.silent = True
    with pytest.raises(
        BusError, match=r"Protocol 2.0 from id 2 \(joint2\), 3 .*5 \(joint5\); check power"
    ):
        discovery.find_servos(rack.link, rack.robot.servos, 0.3)
    # Two rounds of four pings, and three pings in the other protocol.
    assert rack.time == pytest.approx(11 * 0.05, abs=0.02)


@pytest.mark.parametrize(("model", "address"), [(X, 68), (MX, 16)])
def test_a_servo_that_answers_only_pings_is_set_to_answer_all_within_one_round(model, address):
    rack = Rack(model, protocol=1)
    rack.servos[0].put(address, 0)
    assert len(discovery.find_servos(rack.link, rack.robot.servos, 0.0)) == 1
    assert [request for request in rack.traffic() if request[0] == "write"] == [
        ("write", 1, address, 2)
    ]


def test_the_board_is_told_to_power_the_servos_only_if_it_does_not_yet():
    rack, board = Rack(X, board="opencr"), BOARDS["opencr"]
    for writes, pause in (([("write", 200, 24, 1)], 0.1), ([], 0.0)):
        start = rack.time
        discovery.power_up(rack.link, board, 5.0)
        assert [request for request in rack.traffic() if request[0] != "read"] == writes
        assert pause < rack.time - start < pause + 0.008


def test_a_board_that_fails_is_named_with_its_failure():
    rack, board = Rack(X, board="opencr"), BOARDS["opencr"]
    rack.loses = lambda packet: packet[7:8] == b"\x03"
    with pytest.raises(BusError, match=r"OpenCR \(id 200\) does not switch the servo power on"):
        discovery.power_up(rack.link, board, 0.2)
    with pytest.raises(BusError, match=r"number 0x7400, so it is no CM-730; correct bus\.board"):
        discovery.check_board(rack.link, BOARDS["cm730"])
    assert [discovery.check_board(losing(rack, lost).link, board) for lost in (1, 2)] == [
        True,
        False,
    ]
    rack.bus.board.protocol = 1
    with pytest.raises(BusError, match=r"does not answer on .* Protocol 1\.0 gets an answer"):
        discovery.power_up(rack.link, board, 0.2)


def test_wrong_settings_are_corrected_together_except_under_torque():
    rack = Rack(X, X, X, X)
    for servo in rack.servos[:3]:
        servo.put(9, 250)
    rack.servos[0].put(11, 1)
    rack.servos[2].put(64, 1)
    servos = rack.found()
    assert discovery.correct_eeprom(rack.link, servos) == [
        "set Operating Mode (11) to 3 in id 1",
        "set Return Delay Time (9) to 0 in id 1, 2",
    ]
    writes = [request for request in rack.traffic() if request[0] != "read"]
    assert writes == [(11, 1, {1: 3}), (9, 1, {2: 0}), (9, 1, {1: 0})]
    assert [bool(found.needed_changes()) for found in servos] == [False, False, True, False]
    first, _, last = (write.time for write in rack.bus.writes)
    assert last - first == pytest.approx(0.05 + 2 * 16e-5)


def test_a_feetech_servo_is_unlocked_for_the_change_and_locked_again():
    rack = Rack(STS)
    discovery.correct_eeprom(rack.link, rack.found())
    assert rack.traffic()[:3] == [(55, 1, {1: 0}), (85, 1, {1: 0}), (55, 1, {1: 1})]


@pytest.mark.parametrize("lost", [2, 3])
def test_a_lost_write_is_tried_three_times(lost):
    rack = losing(Rack(X), lost, lambda packet: packet[7] == 0x83)
    rack.servos[0].put(9, 250)
    assert len(discovery.correct_eeprom(rack.link, rack.found())) == (lost == 2)


def test_a_servo_that_falls_silent_meanwhile_stays_in_the_list():
    rack = Rack(X)
    rack.servos[0].put(9, 250)
    servos, rack.servos[0].silent = rack.found(), True
    assert (discovery.correct_eeprom(rack.link, servos), servos[0].id) == ([], 1)


def test_a_feetech_servo_that_answers_only_pings_is_written_nothing():
    rack = Rack(STS)
    rack.servos[0].refusing = True
    with pytest.raises(BusError, match="no answer"):
        discovery.find_servos(rack.link, rack.robot.servos, 0.0)
    assert not rack.bus.writes
