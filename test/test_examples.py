"""The scripts of examples/, as their readers run them."""

import contextlib
import math
import re
import subprocess
import sys
from pathlib import Path

import pytest
from live import expect, rig_for
from sensor_msgs.msg import Joy

from tiltphase_gait.sim.variation import Ball, Variation

ROOT = Path(__file__).parents[1]


def command(name, *arguments):
    return [sys.executable, ROOT / "examples" / f"{name}.py", *arguments]


def printed(name, *arguments):
    out = subprocess.check_output(command(name, *arguments), text=True)
    return out, [float(number) for number in re.findall(r"-?\d+\.\d+", out)]


@contextlib.contextmanager
def running(rig, name, *arguments):
    namespace = f"__ns:=/{rig.description.namespace}"
    with subprocess.Popen(command(name, "--ros-args", "-r", namespace, *arguments)) as process:
        try:
            yield process
        finally:
            process.kill()


def test_own_mujoco_model():
    out, (truly, odometry) = printed("own_mujoco_model", "op3", ROOT / "urdf" / "op3.urdf")
    assert out.startswith("walking")
    assert 1.3 < truly < 2.0
    assert odometry == pytest.approx(truly, rel=0.1)


def test_own_gait():
    tilt, arms = printed("own_gait")[1]
    assert tilt == pytest.approx(0.25, abs=0.02)
    # Nothing here is random. The figure follows from the OP3's `pd.` and `expected.` parameters,
    # and is well short of the limit of 0.5, which would hide a wrong gain.
    assert arms == pytest.approx(0.26, abs=0.015)


@pytest.mark.live
def test_the_nodes():
    with rig_for() as rig:
        operator, twin = rig.operator, rig.robot.twin
        pad = operator.node.create_publisher(Joy, "joy", 10)

        def press(button, mode):
            def tap():
                for down in (1, 0):
                    pad.publish(Joy(buttons=[down * (k == button) for k in range(4)]))
                    operator.wait(0.1)
                return operator.mode == mode

            expect(operator, tap)

        with running(rig, "joystick"):
            press(0, "standing")
            with (
                running(rig, "walk_a_square", "-p", "side:=0.25") as square,
                running(rig, "look_around", "-p", "seconds:=4.0") as look,
            ):
                pan = [joint.name for joint in rig.robot.robot.body.joints].index("head_pan")
                expect(operator, lambda: twin.angles[pan] < -0.6)
                expect(operator, lambda: math.dist(rig.robot.pose()[:2], (0.25, 0.25)) < 0.1)
                expect(operator, lambda: square.poll() == look.poll() == 0)
            expect(operator, lambda: operator.mode == "standing")
            assert rig.robot.pose() == pytest.approx((0, 0, math.tau), abs=0.15)
            press(2, "playing")
            assert not twin.touched_floor
            press(1, "waiting")
            expect(operator, lambda: not any(s.output()[1] for s in rig.robot.bus.servos))


@pytest.mark.live
def test_football():
    with rig_for(variation=Variation(ball=Ball())) as rig, running(rig, "football") as game:
        expect(rig.operator, lambda: game.poll() is not None)
        x, y, _ = rig.robot.twin.ball_state[0]
        assert (game.returncode, x > 2.5, abs(y) < 0.5 * x / 2.5) == (0, True, True)
