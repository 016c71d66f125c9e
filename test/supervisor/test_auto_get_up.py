import pytest

from tiltphase_gait.supervisor.auto_get_up import AutoGetUp


@pytest.mark.parametrize(
    ("upright_times", "giving_up"),
    [
        ([2.9] * 7, [2, 5]),
        ([3.1] * 7, []),
        ([1.0, 1.0, 3.1, 1.0, 1.0, 1.0], [5]),
    ],
)
def test_it_gives_up_at_the_third_fall_in_a_row_within_three_seconds(upright_times, giving_up):
    auto, verdicts = AutoGetUp(), []
    for seconds in upright_times:
        auto.upright_time += seconds
        verdicts.append(auto.gives_up())
        auto.upright_time = 0.0
    assert [fall for fall, verdict in enumerate(verdicts) if verdict] == giving_up
