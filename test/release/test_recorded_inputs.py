"""On a release's files and the inputs that it had in the twin, `Biped` answers as it did.

record_episodes.py made the recordings. Only the public interface is used here.
"""

import json
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest

from tiltphase_gait import Biped, TiltphaseError

EPISODES = sorted((Path(__file__).parent / "data").glob("*/episodes/*.npz"))
TOLERANCE = 1e-9


def granted(biped, request, arguments):
    try:
        getattr(biped, request)(*arguments)
    except TiltphaseError:
        return False
    return True


@pytest.mark.parametrize("path", EPISODES, ids=lambda path: f"{path.parts[-3]}-{path.stem}")
def test_biped_answers_as_the_release_did(path, tmp_path):
    with np.load(path) as file:
        episode = {name: file[name] for name in file.files}
    (tmp_path / "parameters.yaml").write_text(str(episode["parameters"]))
    robot = path.parents[1] / "robots" / path.stem.partition("-")[0]
    # Without its clearance an arm jams against a leg, which the release did not notice.
    numb = path.stem.endswith("switched_off")
    (tmp_path / "contact.yaml").write_text("safety.sense_contact: false" if numb else "{}")
    biped = Biped(robot, [tmp_path / "parameters.yaml", tmp_path / "contact.yaml"])
    columns = [*biped.joint_names, "x", "y", "yaw"]
    requests = defaultdict(list)
    for cycle, *request in json.loads(str(episode["requests"])):
        requests[cycle].append(request)
    readings = (episode["reading_changes"].T.cumsum(axis=0) * episode["units"]).tolist()
    modes, gains, strengths = (episode[name].tolist() for name in ("modes", "p_gains", "strengths"))
    sums = episode["goal_and_pose_sums"]
    block, rows, compared = len(readings) // len(sums), [], len(columns)

    for cycle, values in enumerate(readings):
        for request, arguments, was_granted in requests[cycle]:
            assert granted(biped, request, arguments) == was_granted, (cycle, request)
        command = biped.step(values[:3], values[3:6], values[6:])
        assert (biped.mode, command.p_gains) == (modes[cycle], gains[cycle]), cycle
        assert abs(command.strength - strengths[cycle]) < TOLERANCE, cycle
        # A release's odometry missed every turn that was not a step, so its pose was then wrong.
        if biped.mode in ("playing", "fallen") or strengths[cycle] < strengths[max(cycle - 1, 0)]:
            compared = len(biped.joint_names)
        rows.append([*command.goals, *biped.pose])
        if len(rows) == block:
            errors, rows = np.abs(np.sum(rows, axis=0) - sums[cycle // block])[:compared], []
            assert errors.max() < TOLERANCE, f"{columns[errors.argmax()]}, by cycle {cycle}"


def test_each_mode_and_request_was_recorded_on_both_robots():
    for robot in ("op3", "igus_op"):
        modes, requests = set(), set()
        for path in EPISODES:
            if path.stem.startswith(f"{robot}-"):
                with np.load(path) as file:
                    modes.update(file["modes"].tolist())
                    made = json.loads(str(file["requests"]))
                requests.update(name for _, name, _, was_granted in made if was_granted)
        assert modes == {
            *("waiting", "rising", "standing", "walking", "relaxing", "fallen", "playing"),
        }
        assert requests >= {
            *("stand", "walk", "halt", "relax", "torque_off", "get_up", "play", "go_to"),
            *("set_velocity", "set_joints", "release_joints"),
        }
