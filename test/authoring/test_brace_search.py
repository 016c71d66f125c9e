import pytest
from seeds import SEED

from tiltphase_gait.authoring import brace_search
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.files import parameter_files
from tiltphase_gait.params import DECLARED

POSES = [name for name in DECLARED if name.startswith("brace.")]


@pytest.fixture
def forward_only(monkeypatch):
    monkeypatch.setattr(brace_search, "_HEADINGS", {"front": (-0.1, 0.3)})
    monkeypatch.setattr(brace_search, "_CHECKS", 4)
    monkeypatch.setattr(brace_search, "_FALLS", 2)


@pytest.mark.slow
def test_the_search_mends_a_pose_that_falls_on_its_face(tiltphase, tmp_path, forward_only):
    rigid = {name: 0.0 for name in POSES if ".front." in name} | {"brace.front.nod": 0.5}
    out = tmp_path / "own.yaml"
    parameter_files.write(out, rigid | {"stride.lift": 0.08})
    command = ["motion", "find-brace", "--robot", "op3", "--params", out, "--out", out]
    code, text, err = tiltphase(*command, "--generations", 8, "--seed", SEED)
    assert code == 0, err
    found = parameter_files.read(out)
    assert (found["safety.brace"], found["stride.lift"]) == (True, 0.08)
    assert found["brace.front.nod"] < 0.5
    assert "in 4 falls, bracing" in text


def test_poses_that_do_harm_are_not_switched_on(op3, forward_only):
    arms_back = {f"brace.front.{side}.arm_forward": -0.8 for side in ("lower", "upper")}
    head_first = dict.fromkeys(POSES, 0.0) | arms_back | {"brace.front.nod": 1.5}
    found = brace_search.find_brace(op3.tuned(head_first), 0, SEED)
    assert found.parameters == {"safety.brace": False}
    assert brace_search.find_brace(op3, 0, SEED).parameters == {"safety.brace": True}


@pytest.mark.parametrize(
    ("way", "forward", "outward"), [("front", -1, -0.3), ("side", -1, 0.3), ("back", 0.6, -0.3)]
)
def test_no_pose_crosses_the_legs_or_traps_an_arm(way, forward, outward):
    names = [name for name in POSES if f".{way}." in name]
    pose = brace_search._pose(names, [forward if "forward" in name else -1.0 for name in names])
    for limbs in ("lower", "upper"):
        assert pose[f"brace.{way}.{limbs}.arm_outward"] == outward
        assert pose[f"brace.{way}.{limbs}.spread"] == -0.15


def test_isolated_work_changes_nothing_for_the_next():
    seen = []

    def work(item):
        seen.append(item)
        return list(seen)

    assert list(parallel_map(work, range(3), workers=1, isolated=True)) == [[0], [1], [2]]
    assert seen == []
