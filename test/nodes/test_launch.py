"""The launch files under the real launch system."""

import importlib.util
import os
import signal
import subprocess
from pathlib import Path

import pytest
from live import LONG, expect, listen
from nav_msgs.msg import Odometry

from tiltphase_gait.nodes.launch.description import REPLAY
from tiltphase_gait.sim.live.operator_node import Operator

pytestmark = [
    pytest.mark.live,
    pytest.mark.skipif(
        importlib.util.find_spec("launch_ros") is None,
        reason="launch_ros is absent: it is not on PyPI, so source ROS 2 and the colcon build",
    ),
]
NAMESPACE = f"launch{os.getpid()}"


def command(name, *arguments):
    file = [str(name)] if isinstance(name, Path) else ["tiltphase_gait", name]
    return ["ros2", "launch", *file, *arguments]


@pytest.fixture
def launched():
    operator, processes = Operator(NAMESPACE), []

    def launch(name, *arguments, namespace=(f"namespace:={NAMESPACE}",)):
        words = command(name, *namespace, *arguments)
        processes.append(subprocess.Popen(words, start_new_session=True))
        return operator

    yield launch
    operator.close()
    for process in processes:
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait(LONG) == 0


def test_sim_launch_walks_the_twin(launched, tmp_path):
    (tmp_path / "p.yaml").write_text("safety:\r\n  stand_speed: 2\r\n", encoding="utf-16")
    operator = launched(
        "sim.launch.py", "viewer:=false", f"params:={tmp_path}/p.yaml", f"record:={tmp_path}/bag"
    )
    odometry = listen(operator, Odometry, "odom")
    operator.stand(LONG)
    operator.velocity = (0.2, 0.0, 0.0)
    expect(operator, lambda: odometry and odometry[-1].pose.pose.position.x > 0.5)
    assert operator.mode == "walking"
    assert next((tmp_path / "bag").glob("*.mcap")).stat().st_size > 10_000
    assert operator.call("gait/save_parameters").message.endswith("/op3_sim_tuning.yaml")


def test_the_including_launch_file_of_the_docs_walks_a_robot(launched, op3, plugged, tmp_path):
    virtual = plugged(op3)
    page = (Path(__file__).parents[2] / "docs" / "install.md").read_text(encoding="utf-8")
    text = page.partition("```python")[2].partition("```")[0]
    text = text.replace("/dev/ttyUSB0", str(virtual.terminal.path))
    text = text.replace('"namespace": "robot1"', '"single_process": "true"')
    text = text.replace("[gait]", f"[PushRosNamespace('{NAMESPACE}'), gait]")
    file = tmp_path / "mine.launch.py"
    file.write_text("from launch_ros.actions import PushRosNamespace" + text)
    operator = launched(file, namespace=())
    operator.stand(LONG)
    operator.velocity = (0.2, 0.0, 0.0)
    expect(operator, lambda: virtual.pose()[0] > 0.5)


def test_replay_launch_keeps_to_its_namespace(launched):
    operator = launched("replay.launch.py")
    node, outputs = operator.node, ("gait/actions", "imu/data")
    expect(
        operator,
        lambda: all(node.count_publishers(f"{REPLAY}/{NAMESPACE}/{name}") for name in outputs),
    )
    assert not any(node.count_publishers(name) for name in outputs)
    assert "gait" not in node.get_node_names()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("robot.launch.py port:=/dev/absent params:={}/p.yaml", "gait ended with code 1"),
        ("replay.launch.py bag:={}/absent", "absent does not exist"),
    ],
)
def test_a_launch_that_fails_ends_and_says_so(tmp_path, arguments, cause):
    (tmp_path / "p.yaml").write_text("bus.startup_timeout: 0.1")
    words = command(*arguments.format(tmp_path).split())
    result = subprocess.run(words, capture_output=True, text=True, timeout=LONG)
    assert result.returncode == 1
    assert cause in result.stdout
