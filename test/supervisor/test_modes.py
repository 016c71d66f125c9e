"""The table of states, against docs/safety.md."""

import re
from pathlib import Path

import pytest

from tiltphase_gait.supervisor.modes import MODES, TRANSITIONS, Event, State, is_engaged

PAGE = (Path(__file__).parents[2] / "docs" / "safety.md").read_text()
ROWS = re.findall(r"^\| (\d) (\w+) \| `(\w+)` \| .* \| (.*) \|$", PAGE, re.MULTILINE)
# The page gives these below its table, since most states share them.
COMMON = (Event.PORT_LOST, Event.TORQUE_OFF, Event.FALL, Event.RETRY, Event.BLOCK, Event.BRACE)
WITHOUT_TORQUE = {State.LIMP, State.FALLEN, State.RESTING_TO_GET_UP, State.DISCONNECTED}


def test_the_docs_have_each_state_once():
    assert sorted(name.upper() for _, _, name, _ in ROWS) == sorted(state.name for state in State)


def test_no_event_is_another_under_a_second_name():
    assert len(Event) == len(Event.__members__)


@pytest.mark.parametrize(("number", "mode", "name", "following"), ROWS, ids=[r[2] for r in ROWS])
def test_a_state_has_the_mode_and_the_successors_of_its_row(number, mode, name, following):
    state = State[name.upper()]
    assert (MODES[state].value, MODES[state].name.lower()) == (int(number), mode)
    targets = {target for event, target in TRANSITIONS[state].items() if event not in COMMON}
    assert {t.name.lower() for t in targets - {state}} == set(
        re.findall(r": `(\w+)`", following)
    ) | (set(re.findall(r" or `(\w+)`", following)))


def test_every_state_with_torque_can_lose_it():
    for state in set(State) - WITHOUT_TORQUE:
        limp = State.FALLEN if state == State.BRACING else State.LIMP
        assert TRANSITIONS[state][Event.TORQUE_OFF] == limp
        assert TRANSITIONS[state][Event.FALL] == State.FALLEN
        assert Event.RELAX in TRANSITIONS[state]


def test_the_port_can_be_lost_in_any_state():
    for state in set(State) - {State.DISCONNECTED}:
        assert TRANSITIONS[state][Event.PORT_LOST] == State.DISCONNECTED


def test_only_a_robot_that_was_meant_to_stay_up_gets_up_by_itself():
    meant_to_rest = {State.UNTOUCHED, State.HOLDING, State.STOPPING_TO_RELAX, State.RELAXING}
    retrying = {state for state in State if Event.RETRY in TRANSITIONS[state]}
    assert retrying == set(State) - WITHOUT_TORQUE - meant_to_rest


def test_servos_that_are_limp_fading_bracing_or_as_found_are_not_engaged():
    free = {state for state in State if not is_engaged(state)}
    assert free == WITHOUT_TORQUE | {State.UNTOUCHED, State.RELAXING, State.BRACING}
