"""Files of other robots and servos go to the right joints and angles, or say what is in doubt."""

import contextlib
import json
import math
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from motion_pages import page

from tiltphase_gait.authoring import motion_names
from tiltphase_gait.authoring.importing import import_motions
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files import motion_files
from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.posture import Posture
from tiltphase_gait.robot.loading import load_robot

MOTIONS = Path(__file__).parents[1] / "data" / "motions"
# `port` wrote this folder, with the ids that it assumes.
PORTED = Path(__file__).parents[1] / "release" / "data" / "0.2.0" / "ported"
COARSE_TICK = math.radians(300 / 1024)


@pytest.fixture
def imported(tiltphase, tmp_path):
    """Return a function that imports, and gives the one motion or None, and all that was said."""

    def run(file, *arguments, robot="op3"):
        out = tmp_path / "out"
        code, *said = tiltphase(
            "motion",
            "import",
            MOTIONS / file,
            *arguments,
            "--robot",
            robot,
            "--out",
            out,
            "--force",
        )
        motions = motion_files.read_folders([out] * (not code), load_robot(str(robot)).body)
        return next(iter(motions), None), "".join(said)

    return run


def last_pose(robot, motion):
    return {robot.body.joints[k].name: angle for k, angle in motion.keyframes[-1].angles.items()}


def action_file(folder, *positions):
    (path := folder / "pages.bin").write_bytes(
        bytes(512) + page(b"pose", [(step, 0, 100) for step in positions])
    )
    return path


@pytest.mark.parametrize("file", ["ticks_1024.bin", "roboplus.mtn"])
def test_the_middle_of_a_servo_of_1024_ticks_is_zero(imported, op3, file):
    motion, said = imported(file)
    assert list(last_pose(op3, motion).values()) == [0.0] * 20
    assert "1024 ticks over 300°: 1 r_sho_pitch, 2 l_sho_pitch" in said


def test_a_few_low_positions_need_the_ticks(imported, op3, tmp_path):
    file = action_file(tmp_path, {19: 768})
    assert "say which with --ticks" in imported(file)[1]
    for ticks, degrees in ((1024, 75), (4096, -112.5)):
        pose = last_pose(op3, imported(file, "--ticks", ticks)[0])
        assert pose == {"head_pan": pytest.approx(math.radians(degrees), abs=1e-3)}
    assert "beyond its servo's range" in imported("named_f_up.bin", "--ticks", 1024)[1]


def test_each_servo_of_a_mixed_robot_has_its_own_resolution(imported, op3, tmp_path):
    file = action_file(tmp_path, dict.fromkeys(range(1, 7), 612) | {14: 2560})
    pose = last_pose(op3, imported(file)[0])
    assert (pose["l_el"], pose["l_knee"]) == pytest.approx(
        (100 * COARSE_TICK, math.pi / 4), abs=1e-3
    )


def test_ids_that_port_assumed_are_not_trusted(imported):
    robot = load_robot(str(PORTED))
    motion, said = imported("only_servo_1.bin", robot=PORTED)
    assert motion is None
    assert "as `port` assumes them, and would give 1 to l_hip_yaw" in said
    for words, joint in (
        ("--ids robotis", "r_sho_pitch"),
        ("--ids own", "l_hip_yaw"),
        ("--joint 1=l_el", "l_el"),
    ):
        motion, said = imported("only_servo_1.bin", *words.split(), robot=PORTED)
        assert list(last_pose(robot, motion)) == [joint]
        assert f"360°: 1 {joint}\n" in said


def test_ids_that_differ_from_robotiss_get_a_warning(imported, tmp_path):
    (tmp_path / "ids.yaml").write_text("joints.head_pan.id: 1\njoints.r_sho_pitch.id: 19")
    said = imported("only_servo_1.bin", "--params", tmp_path / "ids.yaml")[1]
    assert "servo 1 is head_pan on this robot, but r_sho_pitch on ROBOTIS's" in said
    assert "on ROBOTIS's" not in imported("only_servo_1.bin")[1]


def test_a_get_up_is_known_by_its_pages_name(imported):
    motion, _ = imported("named_f_up.bin")
    assert (motion.starts_from, motion.ending) == ((Posture.FRONT,), Ending.STANDING)


@pytest.mark.parametrize(
    ("posture", "names"),
    [
        (Posture.FRONT, "f up|F getup|StandUpFront|get-up prone|getup_face_down|front_to_stand"),
        (Posture.BACK, "b up|B getup|stand_up_back2|RiseSupine|GetUpFaceUp|bgetup"),
        (Posture.LEFT, "turning_front_left|get_up_left"),
        (None, "stand up|kick_front|step_back|Push up|F attack|look_up_left|warm up"),
    ],
)
def test_names_tell_the_side(posture, names):
    assert {
        name: motion_names.starting_posture(name) for name in names.split("|")
    } == dict.fromkeys(names.split("|"), posture)


def test_a_get_up_of_no_side_asks_for_it(imported):
    assert "Give --starts-from" in imported("deep_bow.json", "--name", "get_up")[1]


@pytest.fixture
def verdict(tiltphase, tmp_path):
    def run(motion):
        file, picture = tmp_path / "out" / f"{motion.name}.yaml", tmp_path / "strip.png"
        code, out, _ = tiltphase(
            "motion", "check", file, "--robot", "op3", "--out", picture, "--json"
        )
        return code, json.loads(out)["failure"]

    return run


@pytest.mark.slow
@pytest.mark.parametrize("arguments", [(), ("--ends", "holding")])
def test_a_get_up_that_stays_down_fails_its_check(imported, verdict, arguments):
    assert verdict(imported("stand_up_front.json", *arguments)[0]) == (1, "it did not get up")


@pytest.mark.slow
def test_a_deep_bow_is_told_to_leave_its_feet_and_then_passes(imported, verdict):
    code, failure = verdict(imported("deep_bow.json")[0])
    assert code == 1
    assert "keeps its balance" in failure
    assert "leaves_feet" in failure
    assert verdict(imported("deep_bow.json", "--leaves-feet")[0]) == (0, "")


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ((MOTIONS / "hiwonder.d6a").read_bytes(), "a Hiwonder action group"),
        (b'<?xml version="1.0"?>\n<Root><FlowRoot/>', "an R+ Motion 2.0 project"),
        (b"#WEBOTS_MOTION,V1.0,LHipYawPitch", "a Webots motion"),
        (b"version https://git-lfs.github.com/spec/v1", "Git LFS pointer"),
        (b"type=motion\npage_begin\nstep=512 0 1\n", "cut short"),
        (b"type=motion\nenable=0 1\npage_begin\nstep=512 0 1\n", "line 4: a step needs 2"),
        (b"type=motion\n" + b"page_begin\npage_end\n" * 1025, "more than 1024 pages"),
        (b"type=motion" + b"\n" * 100_001, "more than 100000 lines"),
        (bytes(512 * 1025), "more than 1024 pages"),
        (bytes((4 << 20) + 1), "limit of 4 MB"),
        (bytes(512) + page(b"long", [({19: 2048}, 0, 9)] * 7, repeat=60), "400 keyframes or more"),
        (bytes(512) + page(b"many", [({19: 2048}, 0, 9)] * 7, repeat=50) * 60, "20000 keyframes"),
        (b'{"keyframes": [' + b"0," * 400 + b"0]}", "400 keyframes or more"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_formats_flaws_and_limits_are_named(imported, tmp_path, data, words):
    (tmp_path / "file").write_bytes(data)
    motion, said = imported(tmp_path / "file")
    assert motion is None
    assert words in said


STEPS = st.lists(
    st.tuples(
        st.lists(st.integers(0, 1023), min_size=26, max_size=26),
        st.integers(0, 255),
        st.integers(40, 255),
    ),
    min_size=1,
    max_size=7,
)


def mtn(steps, repeat=1, rate=1.0):
    lines = ["type=motion", "version=1.01", "enable=0" + " 1" * 18 + " 0" * 7]
    lines += ["page_begin", "name=", "play_param=0 0 1 1.0 32", "page_end"]
    lines += ["page_begin", "name=Bow", f"play_param=0 0 {repeat} {rate} 32"]
    for positions, pause, time in steps:
        lines.append(f"step={' '.join(map(str, positions))} {pause * 0.008:.3f} {time * 0.008:.3f}")
    return "\n".join([*lines, "page_end", ""])


@settings(max_examples=40)
@given(
    steps=STEPS,
    repeat=st.integers(1, 3),
    rate=st.sampled_from([0.5, 1.0]),
    decimal=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8-sig", "utf-16", "cp1252"]),
)
def test_a_roboplus_file_gives_its_angles_and_times(
    op3, tmp_path_factory, steps, repeat, rate, decimal, encoding
):
    path = tmp_path_factory.getbasetemp() / "pages.mtn"
    path.write_text(mtn(steps, repeat, rate).replace(".", decimal), encoding, newline="\r\n")
    (motion,) = import_motions(path, op3, {}, {}, say=str)
    assert motion.name == "page_2"
    for frame, (positions, pause, time) in zip(motion.keyframes, steps * repeat, strict=True):
        assert (frame.duration, frame.pause) == pytest.approx(
            (time * 0.008 / rate, pause * 0.008 / rate)
        )
        angles = {op3.servos[k].id: angle for k, angle in frame.angles.items()}
        assert angles == pytest.approx(
            {n: (positions[n] - 512) * COARSE_TICK for n in range(1, 19)}
        )


INTACT = [file.read_bytes() for file in sorted(MOTIONS.iterdir()) if file.suffix != ".d6a"]
INTACT.append(mtn([([512] * 26, 0, 50)] * 2).encode())
WORDS = st.sampled_from([b"", b"-", b"nan", b"1e999", b"\n", b" ", b"=", b"0", b"\xff", b"[", b'"'])


@settings(max_examples=200)
@given(
    st.sampled_from(INTACT),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 3), WORDS), max_size=3),
)
def test_a_damaged_file_is_refused_or_gives_a_motion_that_loads(op3, tmp_path_factory, data, edits):
    data, folder = bytearray(data), tmp_path_factory.mktemp("damaged")
    for share, count, other in edits:
        data[int(share * len(data)) : int(share * len(data)) + count] = other
    (folder / "file").write_bytes(data)
    motions = []
    with contextlib.suppress(TiltphaseError):
        motions = import_motions(folder / "file", op3, {}, {}, say=str)
    motion_files.write_all(folder, motions, op3.body)
    assert len(motion_files.read_folders([folder], op3.body)) == len(motions)
