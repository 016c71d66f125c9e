import pytest

from tiltphase_gait.messages.actions import ACTION_NAMES
from tiltphase_gait.messages.gait_state import STATE_NAMES
from tiltphase_gait.messages.schema import by_name

WANTED = ["phase", "vx", "dt", "hip_height_max"]


def test_values_are_found_by_name_among_those_of_a_later_release():
    assert by_name(WANTED, [1.0, 2.0, 3.0, 4.0], WANTED) == [1.0, 2.0, 3.0, 4.0]
    later = ["dt", "new", "hip_height_max", "vx", "phase"]
    assert by_name(later, [3.0, 9.0, 4.0, 2.0, 1.0], WANTED) == [1.0, 2.0, 3.0, 4.0]


def test_a_missing_value_takes_its_default_in_either_message():
    assert by_name(WANTED[:3], [1.0, 2.0, 3.0], WANTED) == [1.0, 2.0, 3.0, 1.0]
    assert by_name(["phase", "vx"], [1.0, 2.0], WANTED[:3]) == [1.0, 2.0, 0.01]


def test_the_first_releases_state_has_no_publishers_and_leaves_time_to_the_stamps():
    added = {"steady_time": 0.0, "source": 0.0, "imu_source": 0.0, "stance.hip_height": 0.95}
    old = {name: float(k) for k, name in enumerate(STATE_NAMES) if name not in added}
    values = by_name(list(old), list(old.values()), STATE_NAMES)
    assert dict(zip(STATE_NAMES, values, strict=True)) == old | added


@pytest.mark.parametrize(
    ("names", "count", "wanted"),
    [
        (WANTED[:2], 2, WANTED),
        (WANTED[::-1], 3, WANTED),
        (WANTED[::-1], 5, WANTED),
        (WANTED[:3], 3, [*WANTED, "knee"]),
        (ACTION_NAMES, len(ACTION_NAMES), STATE_NAMES),
    ],
    ids=["half missing", "a value short", "a name short", "no default", "the other topic's"],
)
def test_some_other_message_gives_no_values(names, count, wanted):
    assert by_name(names, [1.0] * count, wanted) == []
