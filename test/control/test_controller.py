"""How the actions are joined, reset and retuned. Each has its own tests beside these."""

import math

import pytest
from formulas import near
from handmade import DEFAULTS, group, state_with

from tiltphase_gait.control.controller import TiltPhaseController
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.messages.actions import ACTION_NAMES, Actions

UPRIGHT = group("expected", amplitude=(0, 0), offset=(0, 0))
ALL_ON = DEFAULTS.updated(
    group("step", enabled=True, tripendulum=True, hurry_gain=1.0, deadband_growth=1.0)
    | group("hip_height", instability_onset=0.0, follow_stance=True, nominal=0.9)
    | {"swing_plane.lookahead": 0.03, "timing.lookahead": 0.02, "timing.slower_gain": 3.0}
    | {"gait.frequency_max": 12.0, "tilt_fit.window": 5}
)


def walked(controller, cycles=20, start=0.0, **fields):
    """Return the actions of each cycle of a fall, forward and to the right."""
    state = state_with(**{"stepping": True, "command": (1, 0, 0.5), "frequency_max": 9} | fields)
    rows = []
    for k in range(cycles):
        state.phase = 0.1 + 0.1 * k
        rows += controller.follow(
            start + 0.01 * k, state, (0.1 + 0.01 * k, 0.1 + 0.012 * k)
        ).values()
    return rows


def idle(settings):
    rows = walked(TiltPhaseController(settings))
    last = dict(zip(ACTION_NAMES, rows[-len(ACTION_NAMES) :], strict=True))
    return {name for name, value in last.items() if value == 0}


def test_a_fall_calls_on_every_action_of_the_paper_and_by_default_on_none_of_ours():
    assert idle(ALL_ON) == {"lean_x", "revision"}
    assert idle(DEFAULTS) == {"lean_x", "revision", "step_x", "step_y", "step_offset_vx"}


@pytest.mark.parametrize(
    ("start", "fields", "resets"),
    [
        (0.2, {}, False),
        (0.19, {}, False),
        (0.68, {}, False),
        (0.7, {}, True),
        (0.18, {}, True),
        (0.2, {"walk_count": 1}, True),
    ],
    ids=["next cycle", "same time", "short gap", "long gap", "time set back", "new walk"],
)
def test_what_makes_the_controller_begin_afresh(start, fields, resets):
    controller = TiltPhaseController(ALL_ON)
    walked(controller)  # until 0.19 s
    fresh = walked(TiltPhaseController(ALL_ON))
    assert (walked(controller, start=start, **fields) == near(fresh)) == resets


def test_it_rests_while_the_gait_does_and_then_begins_afresh():
    controller = TiltPhaseController(ALL_ON)
    controller.configure(ALL_ON, 4)
    first = walked(controller)
    resting, expected = state_with(frequency=2.7, hip_height=0.8), Actions()
    expected.frequency, expected.hip_height_max, expected.revision = 2.7, 0.8, 4
    assert controller.follow(0.2, resting, (0.3, 0.3)).values() == near(expected.values())
    assert controller.raw_frequency == 2.7
    assert walked(controller, start=0.21) == near(first)


def test_the_gaits_steady_time_takes_the_place_of_the_stamps():
    controller, state = TiltPhaseController(DEFAULTS.updated(UPRIGHT)), state_with(stepping=True)
    for k, stamp in enumerate((500.0, 3.0, 9e8)):
        state.steady_time = 7.0 + 0.01 * k
        controller.follow(stamp, state, (0.02 * k, 0.0))
    assert controller.pd.rate_fit.slope == near((2.0, 0.0))


def test_new_parameters_reach_every_action():
    other = ALL_ON.updated(
        {"expected.offset_lateral": 0.03, "pd.arm.limit": 0.3, "integral.gain": 9.0}
        | {"hip_height.rate_limit": 0.001, "lean.speed_gain": 0.3, "swing_out.gain": 1.0}
        | {"swing_plane.gain": 0.4, "step.hurry_gain": 3.0, "step.rate_limit": 0.5}
        | {"timing.slower_gain": 1.0, "timing.lookahead": 0.1, "hip_height.follow_stance": False}
    )
    controller = TiltPhaseController(other)
    controller.configure(ALL_ON)
    assert walked(controller) == walked(TiltPhaseController(ALL_ON))


def test_retuning_in_mid_walk_keeps_the_history_and_tells_the_gait():
    retuned, spared = TiltPhaseController(ALL_ON), TiltPhaseController(ALL_ON)
    assert walked(retuned) == walked(spared)
    retuned.configure(ALL_ON)
    assert walked(retuned, 5, 0.2) == walked(spared, 5, 0.2)
    retuned.configure(ALL_ON, 3)
    assert (retuned.actions.revision, spared.actions.revision) == (3, 0)


@pytest.mark.parametrize(
    ("pace", "raw", "limited"), [(0.25, 2.75, 2.75), (2.0, 4.5, 4.0), (-3.0, -0.5, 0.0)]
)
def test_the_step_rate_is_limited_and_never_quite_zero(pace, raw, limited):
    controller = TiltPhaseController(DEFAULTS.updated(UPRIGHT | {"step.tripendulum": True}))
    state = state_with(frequency=2.5, frequency_max=4.0, pace_frequency=pace)
    frequency = controller.update(0.0, state, (0.0, 0.0)).frequency
    assert (controller.raw_frequency, frequency) == near((raw, limited), 1e-6)
    assert frequency > 0


def test_timing_and_a_placed_step_add_to_the_step_rate():
    def rate(tilt):
        values = group(
            "step", enabled=True, hurry_gain=4, deadband=(0.1, 0.1), placement_gain=(1, 1)
        )
        values |= group("timing", deadband=0, slower_gain=10) | {"pd.mean_window": 1}
        controller = TiltPhaseController(DEFAULTS.updated(UPRIGHT | values))
        return controller.update(0.0, state_with(phase=2.0, frequency=2.5), tilt).frequency

    assert (rate((0.05, 0.0)), rate((0.0, 0.2))) == near((2.5 - 0.5, 2.5 + 0.4))


def test_the_trunk_leans_with_the_tripendulums_offset():
    values = {"step.tripendulum": True, "lean.speed_gain": 0.5}
    actions = TiltPhaseController(DEFAULTS.updated(values)).update(0.0, state_with(), (0.0, 0.4))
    assert actions.lean[1] == near(0.5 * actions.step_offset_vx)
    assert actions.step_offset_vx > 0.01


@pytest.mark.parametrize(
    ("t", "tilt", "fields", "named"),
    [
        (0.0, (0.1,), {}, "body_tilt must be 2"),
        (0.0, (2e6, 0.0), {}, "body_tilt must be finite"),
        (math.nan, (0.0, 0.0), {}, "t, state.phase"),
        (-1.7e18, (0.0, 0.0), {}, "in s and rad"),
        (0.0, (0.0, 0.0), {"phase": -math.inf}, "state.phase"),
        (0.0, (0.0, 0.0), {"dt": -0.01}, "state.dt .* not -0.01"),
        (0.0, (0.0, 0.0), {"dt": 1e-12}, "state.dt"),
        (0.0, (0.0, 0.0), {"dt": 1e7}, "number of seconds"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(t, tilt, fields, named):
    harmed, spared = TiltPhaseController(ALL_ON), TiltPhaseController(ALL_ON)
    assert walked(harmed, 3) == walked(spared, 3)
    with pytest.raises(TiltphaseError, match=named):
        harmed.update(t, state_with(**fields), tilt)
    assert walked(harmed, 3, 0.03) == walked(spared, 3, 0.03)


@pytest.mark.parametrize(("t", "dt"), [(1.7e9, 0.001), (-5.0, 2.0)])
def test_a_gait_of_ones_own_may_use_any_clock_and_an_unwrapped_phase(t, dt):
    actions = TiltPhaseController(ALL_ON).update(t, state_with(dt=dt, phase=1e4), [3.0, 0.0])
    assert Actions().load(actions.values())
