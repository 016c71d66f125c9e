from dataclasses import replace

import numpy as np
import pytest

from tiltphase_gait.authoring import search
from tiltphase_gait.authoring.budget import Budget
from tiltphase_gait.authoring.planar_model import PERIOD, Profile
from tiltphase_gait.authoring.rising import EFFORT, Rising
from tiltphase_gait.authoring.search import _explore, find_get_ups
from tiltphase_gait.motion.behaviour import Observation, Posture
from tiltphase_gait.motion.player import KeyframePlayer
from tiltphase_gait.robot.loading import load_robot


def test_the_profile_follows_the_players_path_within_the_limits_given(op3, monkeypatch):
    profile, random = Profile(op3, Posture.FRONT, EFFORT), np.random.default_rng(0)
    rising, followed = Rising(profile, {"l_knee": (0.5, 1.5)}), []
    assert rising.scatter(random, 1)
    vector, trial, run = rising.guess(random, 3), rising.plain_trial(), profile.run
    monkeypatch.setattr(
        profile, "run", lambda start, goals: run(start, followed.append(goals) or goals)
    )
    rising.cost(vector, trial)
    motion, start = replace(rising.motion(vector, []), balance=False), np.array(profile.halt)
    left = dict(zip(profile.joints, trial.start[profile.slots].tolist(), strict=True))
    for k, angle in (left | profile.mirror.angles(left)).items():
        start[k] = angle
    player = KeyframePlayer(op3.body, op3.settings, motion, start.tolist(), profile.halt)
    for goal in followed[0][: int(player.duration / PERIOD)]:
        player.update(PERIOD, Observation(player.targets))
        assert np.take(player.targets, profile.joints) == pytest.approx(goal, abs=1e-6)
    assert all(0.5 <= f.angles[3] == -f.angles[9] <= 1.5 for f in motion.keyframes[:-1])


@pytest.mark.slow
def test_random_guesses_climb_to_a_get_up(igus, monkeypatch):
    monkeypatch.setattr("tiltphase_gait.authoring.budget._OVERRUN", 1e9)
    rising, random = Rising(Profile(igus, Posture.FRONT, EFFORT), {}), np.random.default_rng(0)
    assert rising.scatter(random, 1)
    budget, found = Budget(20.0), None
    while found is None and budget.share < 1.0:
        found = _explore(rising, random, budget)
    run, _ = rising._run(found[1], rising.plain_trial())
    assert run.pitch[0] > 1.0
    assert run.centre[-1, 2] > igus.body.leg_scale


@pytest.mark.slow
def test_the_command_writes_only_what_passes_in_the_whole_twin(
    op3, tiltphase, tmp_path, monkeypatch
):
    shipped = {motion.name: motion for motion in op3.motions}
    idle = replace(shipped["get_up_back"], keyframes=shipped["get_up_back"].keyframes[-1:])
    found = {Posture.FRONT: shipped["get_up_front"], Posture.BACK: idle}
    monkeypatch.setattr(search, "_find", lambda rising, random, budget: found[rising.posture])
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
