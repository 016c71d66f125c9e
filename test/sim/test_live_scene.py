"""The live twin's surroundings, and what it says of itself."""

from types import SimpleNamespace

from tiltphase_gait.maths.rotations import about_y
from tiltphase_gait.sim.live.server import narrate
from tiltphase_gait.sim.live.virtual_robot import VirtualRobot
from tiltphase_gait.sim.variation import Ball, Variation, in_scene


def test_a_worn_robot_stays_worn_on_another_floor_and_with_a_ball():
    worn = Variation(payload=0.3, floor="carpet", friction=0.6)
    assert in_scene(worn, None, False) == worn
    assert in_scene(worn, "turf", True) == Variation(payload=0.3, floor="turf", ball=Ball())


def test_the_floor_and_the_ball_need_the_twin_and_the_floor_a_known_name(tiltphase, tmp_path):
    run = "run", "--robot", "op3"
    assert "need --sim" in tiltphase(*run, "--port", tmp_path / "absent", "--ball")[2]
    assert "hard, carpet, turf" in tiltphase(*run, "--sim", "--headless", "--floor", "ice")[2]


def test_a_twin_that_has_got_up_is_upright_again(op3, tmp_path, capsys):
    robot, pitches = VirtualRobot(op3, tmp_path), [0.0, 1.5]

    def wait(seconds):
        if not pitches:
            return True
        robot.twin.data.qpos[3:7], robot.twin.touched_floor = about_y(pitches.pop()), True
        return False

    narrate(robot, SimpleNamespace(wait=wait))
    robot.__exit__()
    assert [line.split()[1] for line in capsys.readouterr().out.splitlines()] == [
        "fallen",
        "upright",
    ]
