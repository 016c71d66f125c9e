import json
from dataclasses import replace

import pytest
from seeds import SEED

from tiltphase_gait.evaluation import margin
from tiltphase_gait.evaluation.gait_metrics import GaitMetrics
from tiltphase_gait.evaluation.margin import (
    Margin,
    MarginSummary,
    first_fall,
    full_command_falls,
    margin_push,
    summarise,
    worst_trait,
)
from tiltphase_gait.sim.variation import Variation

STEADY = GaitMetrics((0.2, 0.0, 0.0), 0.25, "knee", 4.0, 0.03, 0.9, 0.0, 0.0, 0.0, 0.0)
SOUND = Margin(STEADY, STEADY, replace(STEADY, velocity=(0.4, 0, 0)), [], [True, True], 0.2)
FALLEN = Margin(None, None, None, ["forward"], [True, False], 0.2)


@pytest.mark.parametrize(
    ("velocity", "true"),
    [
        ((0.224, 0, -0.029), True),
        ((0.176, 0, 0.029), True),
        ((0.226, 0, 0), False),
        ((0.174, 0, 0), False),
        ((0.2, 0, -0.031), False),
    ],
)
def test_a_walk_is_true_within_an_eighth_of_its_speed_and_a_little_turning(velocity, true):
    assert replace(SOUND, fair=replace(STEADY, velocity=velocity)).true == true


def test_a_fall_hurts_more_than_a_push_and_that_more_than_some_heat_or_slowness():
    traits = {
        "falls": replace(SOUND, falls=["turn"]),
        "topples": replace(SOUND, pushes=[True, False]),
        "hot": replace(SOUND, in_place=replace(STEADY, load=0.33)),
        "slow": replace(SOUND, fastest=replace(STEADY, velocity=(0.35, 0, 0))),
        "harmless": SOUND,
    }
    for name in list(traits):
        assert worst_trait({"nominal": SOUND, **dict(reversed(traits.items()))}) == name
        del traits[name]


def test_a_robot_that_falls_counts_against_every_figure():
    assert summarise([SOUND, SOUND, FALLEN]) == MarginSummary(3, 0.25, 4.0, 0.9, 0.4, 2, 2, 2)
    assert summarise([SOUND, FALLEN, FALLEN]) == MarginSummary(3, 1.0, 4.0, 0.9, 0.0, 1, 1, 1)


def test_the_push_suits_the_robots_size(op3, igus):
    assert (margin_push(op3), margin_push(igus)) == (1.4, 3.8)


def test_a_row_of_commands_ends_at_the_first_fall(op3):
    commands = [(0.0, 0.0, 0.0), (0.3, 0.0, 0.0), (0.0, 0.0, 0.0)]
    assert first_fall(op3, commands, SEED, Variation()) is None
    leaning = op3.tuned({"lean.speed_gain": 1.0, "lean.limit": 0.5, "safety.fall_angle": 0.3})
    assert first_fall(leaning, commands, SEED, Variation()) == 1


def test_falls_are_named_by_their_command(op3, monkeypatch):
    def falls_backward(robot, commands, seed, variation):
        return next((k for k, command in enumerate(commands) if command[0] < 0), None)

    monkeypatch.setattr(margin, "first_fall", falls_backward)
    assert full_command_falls(op3, SEED, Variation()) == [
        "backward",
        "backward from standing",
        "backward mixture from standing",
    ]


@pytest.mark.slow
def test_the_command_gives_a_row_for_each_worn_robot_and_sums_them_up(tiltphase):
    arguments = ("bench", "margin", "--robot", "op3", "--worn-only", "--trials", 1, "--seed", 3)
    figures = json.loads(tiltphase(*arguments, "--json")[1])
    row, summary = figures["worn"]["3"], figures["summary"]
    assert (figures["command"], figures["impulse"], figures["traits"]) == (0.2, 1.4, {})
    assert (summary["robots"], summary["never_fell"]) == (1, not row["falls"])
    assert summary["load"] == row["load"]
    table = tiltphase(*arguments)[1]
    assert f"worn 3{row['load']:21.3f}" in table
    assert "Of 1 worn robots" in table


def test_a_worn_robot_needs_the_twin(tiltphase):
    code, _, error = tiltphase("run", "--robot", "op3", "--port", "/dev/null", "--worn", 1)
    assert (code, "needs --sim" in error) == (1, True)
