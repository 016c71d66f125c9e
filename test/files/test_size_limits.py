"""JSON and YAML are read up to their limits, and refused beyond them."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files import motion_files, parameter_files
from tiltphase_gait.files.json_text import MAX_CHARACTERS, MAX_DEPTH, parse_json

TEXTS = st.text('[]{}"\\aü\n', max_size=60)
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | TEXTS,
    lambda inner: st.lists(inner) | st.dictionaries(TEXTS.map(str.strip), inner),
    max_leaves=10,
)


def depth_of(value):
    if not isinstance(value, list | dict):
        return 0
    return 1 + max(map(depth_of, value.values() if isinstance(value, dict) else value), default=0)


@given(VALUES)
def test_json_is_read_to_its_depth_whatever_brackets_its_strings_hold(value):
    for _ in range(MAX_DEPTH - depth_of(value)):
        value = [value]
    assert parse_json(json.dumps(value)) == value
    with pytest.raises(TiltphaseError, match="more than 32 levels"):
        parse_json(json.dumps([value]))


def test_json_has_a_size_and_long_numbers_do_no_harm():
    assert parse_json("9" * MAX_CHARACTERS) == float("inf")
    with pytest.raises(TiltphaseError, match="limit of 4 MB"):
        parse_json("9" * (MAX_CHARACTERS + 1))


HEAD = "format: 1\nstarts_from: standing\nends: standing\nkeyframes:\n"


def test_the_longest_motion_may_name_every_joint(op3):
    joints = ", ".join(f"{joint.name}: 0.1" for joint in op3.body.joints)
    frame = f"- {{duration: 1, pause: 1, support: both, joints: {{{joints}}}}}\n"
    (motion,) = motion_files.parse("long", HEAD + frame * motion_files.MAX_KEYFRAMES, op3.body)
    assert len(motion.keyframes) == motion_files.MAX_KEYFRAMES


def test_aliases_count_across_all_keyframes(op3):
    frame = "- &a {" + ", ".join(f"k{k}: 0" for k in range(100)) + "}\n"
    with pytest.raises(TiltphaseError, match="more than 25000 entries"):
        motion_files.parse("echo", HEAD + frame + "- *a\n" * 300, op3.body)


def test_aliases_of_long_text_count_in_full(tmp_path):
    text = f"a: &a {'x' * 100_000}\n" + "".join(f"k{k}: *a\n" for k in range(50))
    (tmp_path / "echo.yaml").write_text(text)
    with pytest.raises(TiltphaseError, match="more than 4 MB in full"):
        parameter_files.read_all([tmp_path / "echo.yaml"], None)
