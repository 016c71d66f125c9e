import math

import pytest
from formulas import near

from tiltphase_gait.messages.pairing import TiltHistory

UP = (0.0, 0.0, 9.8)
YEARS = 1_700_000_000 * 10**9


def rolled(angle):
    return math.cos(angle / 2), math.sin(angle / 2), 0.0, 0.0


def sample(tilt):
    return near(tilt), UP


def history_of(*stamps, length=3):
    """Each sample has rolled by a hundredth of its stamp."""
    history = TiltHistory(length)
    for stamp in stamps:
        history.add(stamp, rolled(stamp / 100), UP)
    return history


def test_a_state_names_its_sample_by_age_to_the_nanosecond():
    history = history_of(10, 20, 30)
    assert history.at(35, 15) == sample((0.2, 0.0))
    assert history.at(25, -5) == sample((0.3, 0.0))
    assert history.at(35, 14) is history.at(35, 16) is history_of().at(10, 0) is None


@pytest.mark.parametrize(
    ("stamps", "kept"),
    [
        ((10, 20, 30), [10, 20, 30]),
        ((10, 20, 30, 40), [20, 30, 40]),
        ((40, 30, 20, 10), [10, 20, 30]),
        ((10, 20, 30, 10, 40), [10, 30, 40]),
    ],
)
def test_those_that_came_last_are_kept_even_if_the_clock_was_set_back(stamps, kept):
    history = history_of(*stamps)
    assert [stamp for stamp in (10, 20, 30, 40) if history.at(stamp, 0)] == kept


@pytest.mark.parametrize("nonsense", [(0.0, 0.0, 0.0, 0.0), (math.nan, 0.0, 0.0, 1.0)])
def test_a_quaternion_of_nonsense_is_not_kept(nonsense):
    history = history_of(10)
    history.add(10, nonsense, UP)
    history.add(20, nonsense, UP)
    assert (history.at(10, 0), history.at(20, 0)) == (sample((0.1, 0.0)), None)


def test_a_publisher_never_stands_in_for_another_that_has_been_heard():
    history = history_of(10)
    history.add(10, rolled(0.5), UP, 1)
    history.add(20, rolled(0.6), UP, 1)
    assert (history.at(10, 0), history.at(10, 0, 0)) == (sample((0.1, 0.0)),) * 2
    assert (history.at(10, 0, 1), history.at(20, 0, 0)) == (sample((0.5, 0.0)), None)


def test_the_publisher_heard_last_stands_in_for_a_recorded_one():
    history = TiltHistory(3)
    for source in (1, 2, 3, 2):
        history.add(10, rolled(source / 10), UP, source)
    assert history.at(10, 0, 99) == sample((0.2, 0.0))


def test_the_ninth_publisher_displaces_the_one_that_has_been_silent_longest():
    history = TiltHistory(3)
    for source in (1, 2, 3, 4, 5, 6, 7, 8, 1, 9):
        history.add(source, rolled(0.1), UP, source)
    assert [source for source in range(1, 10) if not history.at(source, 0, source)] == [2]


@pytest.mark.parametrize(("error", "found"), [(0, 1), (1000, 1), (-1000, 1), (1001, 0), (-1001, 0)])
@pytest.mark.parametrize("age", [YEARS, -YEARS])
def test_an_age_of_years_may_be_a_microsecond_out(age, error, found):
    history = TiltHistory(3)
    history.add(5_000_000, rolled(0.1), UP)
    history.add(7_000_000, rolled(0.2), UP)
    assert history.at(7_000_000 + age, age + error) == (sample((0.2, 0.0)) if found else None)


@pytest.mark.parametrize(("age", "found"), [(2**53 - 1, False), (2**53 + 1, True)])
def test_only_an_age_that_a_float_rounds_is_forgiven(age, found):
    assert (history_of(10).at(11 + age, age) is not None) == found
