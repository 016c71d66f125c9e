import json
import math

import pytest
from motion_pages import page

from tiltphase_gait.authoring.importing import import_motions
from tiltphase_gait.files import motion_files
from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.posture import Posture
from tiltphase_gait.robot.loading import load_robot


@pytest.fixture
def action_file(tmp_path):
    pages = [
        bytes(512),
        page(b"f_get_up\n", [({14: 2560, 19: 1024, 25: 9999}, 80, 50), ({19: 2048}, 0, 125)]),
        page(b"nod: #1", [({20: 2304}, 30, 40)], repeat=2, rate=48, following=3),
        page(b"nod2", [({20: 1792}, 0, 50)], following=2),
        page(b"paced", [({19: 2048}, 0, 20), ({19: 2648}, 0, 20)], schedule=0),
        page(b"broken", [({19: 2048}, 0, 20)])[:-1] + b"\1",
        page(b"sit", [({14: 3660, 13: 436}, 0, 100)]),
    ]
    path = tmp_path / "motion_4095.bin"
    path.write_bytes(b"".join(pages))
    return path


@pytest.fixture
def imported(tiltphase, op3, tmp_path):
    """Return a function that imports, and gives the exit code, the errors and the motions."""

    def run(*arguments):
        out = tmp_path / "out"
        code, _, err = tiltphase("motion", "import", *arguments, "--robot", "op3", "--out", out)
        motions = motion_files.read_folders([out] * out.exists(), op3.body)
        return code, err, {motion.name: motion for motion in motions}

    return run


def steps(robot, motion):
    names = [joint.name for joint in robot.body.joints]
    return [
        (frame.duration, frame.pause, {names[k]: angle for k, angle in frame.angles.items()})
        for frame in motion.keyframes
    ]


def test_an_action_file_gives_a_motion_for_each_chain_of_pages(imported, action_file, op3):
    code, err, motions = imported(action_file)
    assert (code, list(motions)) == (0, ["page_1", "page_2", "page_4", "page_6"])
    assert "page 5 is corrupt" in err
    assert "page 2 loops" in err
    assert steps(op3, motions["page_1"]) == [
        (0.4, 0.64, {"l_knee": 0.785, "head_pan": -1.571}),
        (1.0, 0.0, {"head_pan": 0.0}),
    ]
    up, down = (0.48, 0.16, {"head_tilt": 0.393}), (0.4, 0.0, {"head_tilt": -0.393})
    assert steps(op3, motions["page_2"]) == [up, up, down]
    assert motions["page_4"].keyframes[-1].duration == 3.2
    assert [(m.starts_from[0], m.ending) for m in (motions["page_1"], motions["page_6"])] == [
        (Posture.FRONT, Ending.STANDING),
        (Posture.STANDING, Ending.HOLDING),
    ]


def test_a_servo_that_is_mounted_in_reverse_gives_the_opposite_angle(action_file):
    robot = load_robot("op3", overrides={"joints.l_knee.direction": -1})
    (motion,) = import_motions(action_file, robot, {1: "bend"}, {})
    # Ticks of 2560 and 1024 lie an eighth of a turn above the middle, and a quarter below it.
    expected = {"l_knee": -math.pi / 4, "head_pan": -math.pi / 2}
    assert steps(robot, motion)[0][2] == pytest.approx(expected)


def test_pages_are_chosen_and_named_and_nothing_is_overwritten(imported, action_file):
    _, _, first = imported(action_file, "--page", "1=get_up_front", "--page", "6=sit")
    assert list(first) == ["get_up_front", "sit"]
    code, err, motions = imported(action_file, "--page", "4,2=sit")
    assert (code, motions) == (1, first)
    assert "--force" in err
    _, _, motions = imported(action_file, "--page", "2=sit", "--force", "--ends", "limp")
    assert motions["sit"].ending == Ending.LIMP


@pytest.mark.parametrize(
    ("pages", "words"),
    [("9", "page 9 is empty"), ("5", "corrupt"), ("1=a-b", "cannot name"), ("1=a,2=a", "its own")],
)
def test_a_bad_page_writes_nothing(imported, action_file, pages, words):
    code, err, motions = imported(action_file, "--page", f"6,{pages}")
    assert (code, motions) == (1, {})
    assert words in err


ANIMATION = json.dumps(
    {
        "description": "Zurück",
        "keyframes": [
            {"duration": 0.5, "pause": 0.25, "goals": {"LKnee": 45, "HeadPan": -90.0, "r_el": 30}},
            {"duration": 0, "goals": {"LHipPitch": 20}, "torque": {"LKnee": False}},
        ],
    },
    ensure_ascii=False,
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_animation_is_matched_to_the_robots_joints(imported, op3, tmp_path, encoding):
    path = tmp_path / "stand-up back.json"
    path.write_text(ANIMATION, encoding=encoding)
    code, err, motions = imported(path, "--joint", "LHipPitch=-l_hip_pitch")
    motion = motions["stand_up_back"]
    assert (code, motion.description, motion.starts_from) == (0, "Zurück", (Posture.BACK,))
    assert steps(op3, motion) == [
        (0.5, 0.25, {"l_knee": 0.785, "head_pan": -1.571, "r_el": round(math.pi / 6, 3)}),
        (0.01, 0.0, {"l_hip_pitch": -0.349}),
    ]
    assert "2 joints were matched" in err
    assert "keep their torque" in err


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (ANIMATION.replace("LKnee", "LWrist"), "--joint LWrist=NAME"),
        (ANIMATION.replace("r_el", "l_knee"), "two goals for l_knee"),
        (ANIMATION.replace("r_el", "LKnee"), "stands twice"),
        (ANIMATION.replace("45", "NaN"), "keyframe 1: LKnee must be a number"),
        (ANIMATION.replace("0.5", "-1"), "keyframe 1: duration"),
        (ANIMATION.replace("goals", "gaols"), "no 'goals'"),
        (ANIMATION[:-9], "not valid JSON"),
        ("[" * 100_000, "not valid JSON"),
        ("[]", "no list of 'keyframes'"),
        ("", "neither JSON nor an action file"),
        ("x" * 1024, "is it an action file?"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_bad_file_is_refused_with_its_cause(imported, tmp_path, text, words):
    path = tmp_path / "animation"
    path.write_text(text, encoding="utf-8")
    code, err, motions = imported(path)
    assert (code, motions) == (1, {})
    assert words in err
