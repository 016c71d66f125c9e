from dataclasses import replace

import numpy as np
import pytest

from tiltphase_gait.authoring import search
from tiltphase_gait.authoring.budget import Budget
from tiltphase_gait.authoring.get_up_problem import GetUpProblem
from tiltphase_gait.authoring.planar_model import PERIOD, PlanarModel
from tiltphase_gait.authoring.search import EFFORT, _explore, find_get_ups
from tiltphase_gait.motion.player import KeyframePlayer
from tiltphase_gait.motion.posture import Observation, Posture
from tiltphase_gait.robot.loading import load_robot


def test_the_planar_model_follows_the_players_path_within_the_limits_given(op3, monkeypatch):
    model, random = PlanarModel(op3, Posture.FRONT, EFFORT), np.random.default_rng(0)
    problem, followed = GetUpProblem(model, {"l_knee": (0.5, 1.5)}), []
    assert problem.draw_lying_poses(random, 1)
    vector, scenario, run = problem.guess(random, 3), problem.nominal_scenario(), model.run
    monkeypatch.setattr(model, "run", lambda *given: followed.append(given[1]) or run(*given))
    problem.cost(vector, scenario)
    motion, start = replace(problem.motion(vector, []), balance=False), np.array(model.halt)
    left = dict(zip(model.joints, scenario.start[model.slots].tolist(), strict=True))
    for k, angle in (left | model.mirror.angles(left)).items():
        start[k] = angle
    player = KeyframePlayer(op3.body, op3.settings, motion, start.tolist(), model.halt)
    for goal in followed[0][: int(player.duration / PERIOD)]:
        player.update(PERIOD, Observation(player.targets))
        assert np.take(player.targets, model.joints) == pytest.approx(goal, abs=1e-6)
    assert all(0.5 <= f.angles[3] == -f.angles[9] <= 1.5 for f in motion.keyframes[:-1])


@pytest.mark.slow
def test_random_guesses_climb_to_a_get_up(igus, monkeypatch):
    monkeypatch.setattr("tiltphase_gait.authoring.budget._OVERRUN", 1e9)
    problem, random = (
        GetUpProblem(PlanarModel(igus, Posture.FRONT, EFFORT), {}),
        np.random.default_rng(0),
    )
    assert problem.draw_lying_poses(random, 1)
    budget, found = Budget(20.0), None
    while found is None and budget.share < 1.0:
        found = _explore(problem, random, budget)
    run, _ = problem.attempt(found[1], problem.nominal_scenario())
    assert run.pitch[0] > 1.0
    assert run.states[-1, 1] > igus.body.leg_scale
    assert abs(run.lead[-1]) < 0.2


@pytest.mark.slow
def test_the_command_writes_only_what_passes_in_the_whole_twin(
    op3, tiltphase, tmp_path, monkeypatch
):
    shipped = {motion.name: motion for motion in op3.motions}
    idle = replace(shipped["get_up_back"], keyframes=shipped["get_up_back"].keyframes[-1:])
    found = {Posture.FRONT: shipped["get_up_front"], Posture.BACK: idle}
    monkeypatch.setattr(
        search, "_find", lambda problem, random, budget: found[problem.model.posture]
    )
    monkeypatch.setattr("tiltphase_gait.cli.motion_find_get_up._TRIALS", 2)
    sides = ("--from", "front", "--from", "back")
    code, out, err = tiltphase("motion", "find-get-up", "--robot", "op3", "--out", tmp_path, *sides)
    assert (code, [path.name for path in tmp_path.iterdir()]) == (1, ["get_up_front.yaml"])
    assert "motion.folder" in out
    assert "no get-up from: back" in err


def test_a_hopeless_search_ends_with_nothing():
    armless = load_robot("op3", overrides={"robot.left_hand": "", "robot.right_hand": ""})
    stiff = {"l_hip_pitch": (-0.5, -0.3), "l_knee": (0.8, 1.0)}
    found = find_get_ups(replace(armless, motions=()), 3.0, limits=stiff)
    assert found.motions == ()
    assert str(found) == "front none found, back none found, left none found, right none found"
