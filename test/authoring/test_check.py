import json

import pytest

pytestmark = pytest.mark.slow


@pytest.fixture
def checked(tiltphase, tmp_path):
    """Return a function that checks one keyframe, and gives the exit code and the report."""

    def run(joints):
        path, picture = tmp_path / "pose.yaml", tmp_path / "pose.png"
        path.write_text(
            "{format: 1, starts_from: standing, ends: holding, "
            f"keyframes: [{{duration: 0.6, pause: 0.2, joints: {{{joints}}}}}]}}"
        )
        code, out, _ = tiltphase(
            "motion", "check", path, "--robot", "op3", "--out", picture, "--json"
        )
        assert picture.read_bytes().startswith(b"\x89PNG")
        return code, json.loads(out)

    return run


def test_a_harmless_motion_passes_and_its_load_is_where_it_moves(checked):
    code, report = checked("l_sho_roll: 0")
    assert (code, report["passed"], report["on_floor"]) == (0, True, [])
    assert report["duration"] == pytest.approx(0.8, abs=0.03)
    assert report["loads"]["l_sho_roll"] > 2 * report["loads"]["r_sho_roll"]


def test_a_limit_and_an_arm_through_the_head_are_named(checked):
    code, report = checked("head_pan: 2.5, l_sho_roll: -1.45, l_el: 1.6")
    assert code == 1
    assert report["limits"] == {"head_pan": pytest.approx(0.3)}
    assert any("head_tilt_link" in pair and "l_el_link" in pair for pair in report["collisions"])


def test_a_fall_is_named(checked):
    code, report = checked("l_ank_pitch: 1.3, r_ank_pitch: -1.3")
    assert (code, report["failure"]) == (1, "it fell")


def test_the_benchmark_counts_failures_as_failures(tiltphase, tmp_path):
    (tmp_path / "motions").mkdir()
    (tmp_path / "motions" / "get_up_back.yaml").write_text(
        "{format: 1, starts_from: back, ends: standing, keyframes: [{duration: 0.1, pose: halt}]}"
    )
    (tmp_path / "mine.yaml").write_text(f"motion.folder: {tmp_path / 'motions'}")
    command = ("bench", "get-up", "--robot", "op3", "--trials", "8", "--json")
    sound = json.loads(tiltphase(*command)[1])["successes"]
    figures = json.loads(tiltphase(*command, "--params", tmp_path / "mine.yaml")[1])
    assert figures["trials"] == 8
    assert figures["successes"] < sound
    assert figures["postures"]["back"]["longest_time"] is None
    assert figures["postures"]["front"]["longest_time"] > 1.0
