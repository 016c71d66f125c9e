"""Keeping to one publisher, without a clock."""

from tiltphase_gait.control.controller import TiltPhaseController
from tiltphase_gait.maths.rotations import ZERO
from tiltphase_gait.maths.tilt_phase import quat_from_tilt
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.messages.pairing import TiltHistory
from tiltphase_gait.nodes.transport.cdr import ImuFormat
from tiltphase_gait.nodes.transport.publisher_lock import (
    PublisherLock,
    is_ours,
    new_publisher_id,
    publisher_id_of,
)

OURS, RESTARTED, STRANGER = 7, 8, publisher_id_of(0.0, b"base_link")


def admitted(lock, start, end, sources, idle=False):
    ticks = range(100 * start, 100 * end)
    return {source for k in ticks for source in sources if lock.admit(k / 100, source, idle)}


def test_the_publisher_id_survives_the_wire():
    publisher_id, still = new_publisher_id(), (0.0, 0.0, 0.0)
    for orientation in (None, (1.0, 0.0, 0.0, 0.0)):
        assert (
            ImuFormat()
            .unpack(ImuFormat("a", publisher_id).pack(1, orientation, still, still))
            .source
            == publisher_id
        )
    assert not is_ours(ImuFormat().unpack(ImuFormat("a").pack(1, None, still, still)).source)


def test_a_second_source_is_ignored_and_reported_even_when_the_first_dies():
    for rival in (STRANGER, RESTARTED):
        lock = PublisherLock(2.0)
        assert (admitted(lock, 0, 1, [OURS]), lock.contested(1.0)) == ({OURS}, False)
        assert (admitted(lock, 1, 3, [rival, rival, OURS]), lock.contested(3.0)) == ({OURS}, True)
        assert admitted(lock, 3, 20, [rival]) == set()


def test_a_restarted_publisher_is_taken_up_again():
    lock = PublisherLock(2.0)
    admitted(lock, 0, 1, [OURS])
    assert admitted(lock, 2, 3, [RESTARTED]) == {RESTARTED}


def test_another_filter_serves_only_while_ours_is_absent():
    lock = PublisherLock(2.0)
    assert admitted(lock, 0, 2, [STRANGER], idle=True) == set()
    assert admitted(lock, 2, 3, [STRANGER], idle=True) == {STRANGER}
    assert admitted(lock, 3, 4, [OURS, STRANGER], idle=True) == {OURS}


def test_the_controller_pairs_a_state_with_the_gaits_source_only():
    history = TiltHistory(10)
    history.add(1, quat_from_tilt((0.0, 0.0)), ZERO, OURS)
    history.add(2, quat_from_tilt((0.5, 0.0)), ZERO, STRANGER)
    assert history.at(2, 0, OURS) is None
    history.add(2, quat_from_tilt((0.0, 0.0)), ZERO, OURS)
    history.add(2, quat_from_tilt((0.5, 0.0)), ZERO, STRANGER)
    assert history.at(2, 0, OURS) == ((0.0, 0.0), ZERO)


def test_the_controller_does_not_notice_a_clock_that_is_set(op3):
    results = []
    for jump in (0.0, -3600.0, -0.2, 50.0):
        controller, state = TiltPhaseController(op3.settings), GaitState(op3.settings)
        state.stepping = True
        for k in range(100):
            state.steady_time = 1.0 + 0.01 * k
            actions = controller.follow(1e9 + 0.01 * k + jump * (k > 95), state, (0.002 * k, 0.1))
        results.append(actions.values())
    assert results[1:] == results[:1] * 3
