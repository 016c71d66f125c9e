from dataclasses import replace

import pytest
from rack import AX, MX, STS, Rack, X

from tiltphase_gait.drivers.bus.polling import Poller
from tiltphase_gait.drivers.bus.timing import measure_timing
from tiltphase_gait.messages.servo_io import Alarm, Readings


class Polled(Rack):
    def start(self, readings=None, **timing):
        servos, self.statuses = self.found(), []
        self.readings = readings or Readings(len(servos))
        timing = replace(measure_timing(self.link, servos, None, 0.01), **timing)
        self.poller = Poller(self.link, servos, self.readings, timing, self.statuses.append)
        self.port.reply_margin = 0.002
        self.traffic()
        return self

    def read(self, times=1, cycles=1):
        for _ in range(times):
            self.poller.read(cycles)
        return self.traffic()


def test_what_was_read_at_start_up_is_in_the_readings_at_once():
    rack = Polled(MX, MX, MX)
    for servo, volts in zip(rack.servos, (90, 121, 125), strict=True):
        servo.put(42, volts)
    for servo, limit in zip(rack.servos, (1, 0), strict=False):
        servo.put(24, 1), servo.put(34, limit, 2), servo.put(36, 3072, 2), servo.fail(1)
    readings = rack.start().readings
    assert readings.positions == pytest.approx([1.5708, 1.5708, 0], abs=1e-4)
    assert (readings.missed, readings.temperatures) == ([0] * 3, [35] * 3)
    assert readings.holding == [True, False, False]
    assert rack.poller.voltage == pytest.approx(12.1)


@pytest.mark.parametrize(
    ("model", "kind", "status"), [(X, "fast read", 64), (STS, "sync read", 21)]
)
def test_all_are_read_in_each_cycle_and_a_status_in_every_second(model, kind, status):
    rack, group = Polled(model, model, model).start(), (kind, 1, 2, 3)
    assert rack.read(6) == [each for k in (2, 3, 1) for each in (group, ("read", k, status), group)]
    assert rack.statuses == [1, 2, 0]


def test_a_bulk_read_carries_one_status_each_time():
    rack = Polled(MX, MX).start()
    assert rack.read(2) == [("bulk read", (1, 36), (2, 24)), ("bulk read", (1, 24), (2, 36))]
    assert rack.statuses == [1, 0]


def test_a_silent_servo_is_singled_out_and_asked_last():
    rack = Polled(X, X, X).start()
    rack.servos[1].silent = True
    assert rack.read() == [("fast read", 1, 2, 3)]
    assert rack.read(cycles=2) == [("sync read", 1, 2, 3)]
    assert rack.readings.missed == [0, 3, 3]
    assert rack.read()[0] == ("sync read", 1, 3, 2)
    assert rack.readings.missed == [0, 4, 0]


@pytest.mark.parametrize("model", [X, MX, AX])
def test_after_fifty_silent_cycles_it_is_asked_in_every_tenth_read(model):
    rack, asked = Polled(model, model, model).start(), []
    rack.servos[2].silent = True
    for call in range(1, 72):
        failures = rack.link.failures
        rack.read()
        asked += [call] * (rack.link.failures > failures)
    assert asked == [*range(1, 52), 60, 70]
    assert rack.readings.missed == [0, 0, 71]


@pytest.mark.parametrize(("cycles", "statuses"), [(4, [2, 3]), (5, [0, 2])])
def test_a_servo_that_may_have_rebooted_has_its_status_read_out_of_turn_once(cycles, statuses):
    rack = Polled(X, X, X, X).start()
    rack.read()
    rack.readings.missed[0] = cycles
    rack.read(4)
    assert rack.statuses == [1, *statuses]


def test_singles_take_turns_for_as_long_as_the_cycle_has_time():
    def ids(traffic):
        return [request[1] for request in traffic]

    # Each read takes 1.34 ms, so three fit into 4.1 ms and not into 4.
    rack = Polled(*[AX] * 4).start(base_time=0.0059)
    assert [ids(rack.read()) for _ in range(3)] == [[1, 2, 3], [4, 1, 2], [3, 4, 1]]
    assert rack.readings.missed == [0] * 4
    assert ids(rack.start(base_time=0.006).read()) == [1, 2]
    assert ids(rack.start(base_time=0.02).read(2)) == [1, 2]


def test_a_mixed_bus_reads_its_group_and_then_its_singles():
    assert Polled(AX, MX, MX).start().read() == [("bulk read", (2, 36), (3, 24)), ("read", 1, 24)]


def test_an_error_must_come_twice_and_goes_at_once():
    rack, seen = Polled(MX, MX).start(), []
    for errors in (4, 0, 4, 36, 36, 0, 1, 1, 0):
        rack.servos[0].errors = errors
        rack.read()
        seen.append((rack.readings.alarms[0], rack.readings.warnings[0]))
    none, hot, both = ([], []), ([Alarm.HEAT], []), ([Alarm.HEAT, Alarm.OVERLOAD], [])
    assert seen == [none, none, none, hot, both, none, none, ([], [Alarm.VOLTAGE]), none]


@pytest.mark.parametrize("bit", [0, 2])
def test_reopening_shows_standing_errors_at_once_and_forgets_past_ones(bit):
    rack = Polled(MX)
    rack.servos[0].errors = 1 << bit
    readings = rack.start().readings
    assert len(readings.alarms[0] + readings.warnings[0]) == 1
    rack.servos[0].errors = 0
    rack.start(readings)
    assert readings.alarms[0] + readings.warnings[0] == []


def test_an_alert_has_its_cause_read_out_of_turn():
    rack = Polled(X, X, X).start()
    rack.read()
    rack.servos[0].fail(5)
    rack.read(3)
    assert (rack.statuses, rack.readings.alarms[0]) == ([1, 0], [Alarm.OVERLOAD])
    rack.read()
    assert rack.statuses == [1, 0, 2]


def test_an_alert_whose_cause_stays_unread_for_fifty_replies_is_an_alarm_too():
    rack = Polled(X, X).start()
    rack.loses = lambda packet: packet[7] == 2
    for count, alarms in ((50, []), (50, []), (51, [Alarm.UNKNOWN])):
        rack.servos[0].fail(5)
        rack.read(count)
        assert rack.readings.alarms == [alarms, []]
        rack.servos[0].put(70, 0)
        rack.read()
        assert rack.readings.alarms == [[], []]
