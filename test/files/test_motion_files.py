import shutil
from dataclasses import replace

import pytest

from tiltphase_gait.errors import RobotError
from tiltphase_gait.files import motion_files
from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.keyframes import Support
from tiltphase_gait.motion.posture import Posture
from tiltphase_gait.robot.loading import load_robot, robot_files

WAVE = """\
format: 1
description: Grüß dich
starts_from: [standing, left]
ends: holding
mirror: wave_right
keyframes:
  - {duration: 0.5, pause: 2e-1, support: left, joints: {l_sho_roll: -1, head_pan: 0.4}}
  - duration: 1
    pose: halt
"""
SHIPPED = {"sit", "kick_left", "kick_right"}
SHIPPED |= {f"get_up_{side}" for side in ("front", "back", "left", "right")}


def named(robot, frame):
    return {robot.body.joints[k].name: angle for k, angle in frame.angles.items()}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_gives_a_motion_and_its_mirror_image(op3, tmp_path, encoding):
    path = tmp_path / "wave.yaml"
    path.write_bytes(WAVE.replace("\n", "\r\n").encode(encoding))
    wave, image = motion_files.read(path, op3.body)
    assert (wave.name, wave.description, wave.ending) == ("wave", "Grüß dich", Ending.HOLDING)
    assert [(f.duration, f.pause, f.halt) for f in wave.keyframes] == [
        (0.5, 0.2, False),
        (1, 0, True),
    ]
    assert named(op3, wave.keyframes[0]) == {"l_sho_roll": -1, "head_pan": 0.4}
    assert named(op3, image.keyframes[0]) == pytest.approx({"r_sho_roll": 1, "head_pan": -0.4})
    assert (image.name, image.starts_from) == ("wave_right", (Posture.STANDING, Posture.RIGHT))
    assert image.keyframes[0].support == Support.RIGHT


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("format: 1", "format: 2", "update tiltphase_gait"),
        ("format: 1", "", "not a motion file"),
        ("ends: holding", "", "'ends' is missing"),
        ("ends: holding", "ends: failed", "line 4: 'ends' must be one of standing, holding, limp"),
        ("ends: holding", "end: holding", "line 4: unknown key 'end'"),
        ("[standing, left]", "[]", "a list of 1 to"),
        ("wave_right", "true", "a name for the mirrored motion"),
        ("wave_right", "wave-right", "cannot name a motion"),
        ("wave_right", "get_up_front", "must start from 'front'"),
        ("head_pan", "neck", "line 7: the robot has no joint 'neck'"),
        ("head_pan", "l_sho_roll", "duplicate key"),
        ("0.4", "0,4", "decimal point"),
        ("0.4", "45", "radians"),
        ("0.4", ".nan", "'head_pan' must be a number"),
        ("0.4", "", "'head_pan' must be a number"),
        ("duration: 1", "duration: 0", "line 8: 'duration' must be a number"),
        ("duration: 1", "pause: 1", "line 8: 'duration' is missing"),
        ("pose: halt", "planted: true", "'planted' needs 'support: left'"),
        ("pose: halt", "joints: [1, 2]", "pairs of name and angle"),
        ("pose: halt", "pose: [halt", "not valid YAML"),
        ("pose: halt\n", "pose: halt\n---\n" + WAVE, "a second motion"),
    ],
)
def test_a_flaw_is_named_with_its_file(op3, tmp_path, old, new, words):
    path = tmp_path / "wave.yaml"
    path.write_text(WAVE.replace(old, new), encoding="utf-8")
    with pytest.raises(RobotError) as error:
        motion_files.read(path, op3.body)
    assert words in str(error.value)
    assert str(path) in str(error.value)


@pytest.mark.parametrize(
    "name", ["", "2step", "a b", "a__b", "a_", "a/b", "größe", "a\n", "a" * 61]
)
def test_a_name_must_suit_a_service(name):
    with pytest.raises(RobotError, match="cannot name a motion"):
        motion_files.checked_name(name)


def test_the_shipped_motions_survive_writing(robot):
    assert {motion.name for motion in robot.motions} == SHIPPED
    for motion in robot.motions:
        odd = replace(motion, description='no: "yes" # \\ 😀 {')
        again = motion_files.parse(odd.name, motion_files.dump(odd, robot.body), robot.body)[0]
        assert replace(again, keyframes=()) == replace(odd, keyframes=())
        for frame, first in zip(again.keyframes, odd.keyframes, strict=True):
            assert frame.angles == pytest.approx(first.angles)
            assert replace(frame, angles={}) == replace(first, angles={})


def test_a_robot_folder_keeps_its_motions_and_another_folder_wins(op3, tmp_path):
    own, extra = tmp_path / "robot", tmp_path / "extra"
    own.mkdir()
    for path in robot_files("op3"):
        shutil.copy(path, own)
    assert load_robot(own).motions == ()
    wave = motion_files.parse("wave", WAVE, op3.body)[0]
    assert motion_files.write(own, wave, op3.body, "wave_right") == own / "motions" / "wave.yaml"
    motion_files.write(extra, replace(wave, name="wave_right"), op3.body)
    motion_files.write(extra, replace(wave, name="wave_right", description="newer"), op3.body)
    assert "Grüß" in (extra / "wave_right.yaml.bak").read_text(encoding="utf-8")
    (extra / "._wave.yaml").write_bytes(b"\0\5\x16\7")
    motions = load_robot(own, overrides={"motion.folder": str(extra)}).motions
    assert {m.name: m.description for m in motions} == {"wave": "Grüß dich", "wave_right": "newer"}
    with pytest.raises(RobotError, match="no folder"):
        load_robot(own, overrides={"motion.folder": str(tmp_path / "absent")})
