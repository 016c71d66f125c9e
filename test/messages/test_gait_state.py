import math

import numpy as np
import pytest
from handmade import DEFAULTS, state_with

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.messages.gait_state import STATE_NAMES, GaitState
from tiltphase_gait.params import DECLARED

# Each parameter that the controller needs too, with its attribute and a value of its own.
SHARED = {
    "gait.nominal_dt": ("nominal_dt", 0.008),
    "gait.frequency": ("frequency", 3.0),
    "gait.frequency_max": ("frequency_max", 5.0),
    "gait.double_support_phase": ("double_support", 0.45),
    "gait.nominal_pitch": ("nominal_pitch", -0.1),
    "stance.hip_height": ("hip_height", 0.8),
    "command.ramp_forward": ("ramp_forward", 0.5),
    "command.ramp_backward": ("ramp_backward", 0.6),
    "command.ramp_sideways": ("ramp_sideways", 0.7),
    "command.ramp_turn": ("ramp_turn", 0.9),
    "command.braking_factor": ("braking_factor", 1.5),
}
SETTINGS = DEFAULTS.updated({name: value for name, (_, value) in SHARED.items()})
OWN = {"phase": -1.25, "mode": 3, "stepping": True, "walk_count": 12, "dt": 0.013}
OWN |= {"imu_age_ns": -2_000_000, "pace_frequency": -0.3, "steady_time": 86_400.5}
OWN |= {"source": 2**52 + 1, "imu_source": 2**51 + 1, "halt_share": 0.25}
# What a controller accepts from a gait in another process.
ACCEPTED = {
    **dict.fromkeys(("phase", "vx", "vy", "vz", "pace_frequency"), (-100.0, 100.0)),
    **dict.fromkeys(("mode", "stepping", "walk_count", "imu_age_ns"), (-9e18, 9e18)),
    **dict.fromkeys(("steady_time", "source", "imu_source"), (0.0, 9e18)),
    **dict.fromkeys(("dt", "gait.nominal_dt"), (1e-6, 10.0)),
    **dict.fromkeys((name for name in SHARED if name.startswith("command.")), (0.0, 100.0)),
    "gait.frequency": (0.0, 100.0),
    "gait.frequency_max": (1e-6, 100.0),
    "gait.double_support_phase": (0.0, 4.0),
    "gait.nominal_pitch": (-4.0, 4.0),
    "stance.hip_height": (0.5, 1.0),
    "halt_share": (0.0, 1.0),
}


def named(state):
    return dict(zip(STATE_NAMES, state.values(), strict=True))


def test_a_new_state_is_at_rest_with_the_parameters_that_it_was_given():
    given = {name: value for name, (_, value) in SHARED.items()}
    assert named(GaitState(SETTINGS)) == dict.fromkeys(ACCEPTED, 0.0) | given | {"dt": 0.008}


def test_each_field_travels_under_its_name_and_arrives_whole():
    sent, received = state_with(**OWN, command=(0.1, -0.2, 0.3)), state_with()
    sent.configure(SETTINGS)
    given = {name: value for name, (_, value) in SHARED.items()}
    assert named(sent) == OWN | given | {"vx": 0.1, "vy": -0.2, "vz": 0.3}
    assert received.load(sent.values()) is True
    for name, value in (*OWN.items(), *SHARED.values(), ("command", (0.1, -0.2, 0.3))):
        assert (getattr(received, name), type(getattr(received, name))) == (value, type(value))
    assert received.load(state_with().values()) and received.stepping is False


@pytest.mark.parametrize("name", ACCEPTED)
def test_a_value_beyond_its_bounds_refuses_the_whole_message(name):
    (low, high), others = ACCEPTED[name], named(state_with(**OWN))
    for value in (low, high):
        assert state_with().load(list((others | {name: value}).values()))
    for value in (math.nextafter(low, -math.inf), math.nextafter(high, math.inf), math.nan):
        state = state_with()
        assert state.load(list((others | {name: value}).values())) is False
        assert state.values() == state_with().values()


@pytest.mark.parametrize("end", ["low", "high"])
def test_any_parameter_that_the_gait_may_have_can_be_sent(end):
    extreme = DEFAULTS.updated({name: getattr(DECLARED[name], end) for name in SHARED})
    assert state_with().load(GaitState(extreme).values())


def test_a_command_may_be_any_three_numbers():
    assert state_with(command=np.array([1, 0, -1])).target_command == (1.0, 0.0, -1.0)


@pytest.mark.parametrize("command", [(0.1, 0.2), (0.0, math.inf, 0.0), "123", None])
def test_a_bad_command_is_named_and_the_last_one_stays(command):
    state = state_with(command=(0.1, 0.2, 0.3))
    with pytest.raises(TiltphaseError, match="command must be 3 finite numbers"):
        state.command = command
    assert state.command == (0.1, 0.2, 0.3)


@pytest.mark.parametrize(
    ("phase", "progress"),
    [
        (0.25, 0.25),
        (math.pi, math.pi),
        (0.25 - math.pi, 0.25),
        (-0.5, math.pi - 0.5),
        (0.0, math.pi),
    ],
)
def test_progress_counts_from_either_foots_touchdown(phase, progress):
    assert state_with(phase=phase).step_progress() == pytest.approx(progress)
