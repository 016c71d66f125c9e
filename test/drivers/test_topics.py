"""The driver for joints behind topics, under the supervisor, with no ROS and no clock."""

import math
from dataclasses import replace

import pytest

from tiltphase_gait.drivers.topics import JointSample, TopicDriver, command_order, command_topics
from tiltphase_gait.errors import ParameterError
from tiltphase_gait.nodes.launch.description import Description
from tiltphase_gait.supervisor.control_loop import ControlLoop
from tiltphase_gait.supervisor.modes import Mode
from tiltphase_gait.supervisor.supervisor import Supervisor


class Joints:
    """Ideal joints, which report in reverse order. `spoil` makes messages of each true one."""

    def __init__(self, robot):
        self.names = [servo.joint for servo in robot.servos]
        self.angles, self.sent, self._stamp = robot.halt_pose(), [], 0
        self.spoil = lambda sample: [sample]
        self.driver = TopicDriver(robot, self._receive, lambda goals: self.sent.append(goals[:]))
        self.driver.open()
        settings = robot.settings.updated({"safety.sense_contact": False})
        self.supervisor = Supervisor(
            robot.body, robot.actuators, (), settings, self.driver.readings, False
        )
        self.loop = ControlLoop(self.supervisor, settings)

    def _receive(self):
        self._stamp += 1
        return self.spoil(JointSample(self._stamp, self.names[::-1], self.angles[::-1]))

    def run(self, cycles):
        for _ in range(cycles):
            self.loop.sense((0.0, 0.0, 0.0), (0.0, 0.0, 9.81))
            self.driver.write(self.loop.cycle())
            self.angles = self.sent[-1] if self.sent else self.angles
            self.driver.read_servos()

    def walk(self):
        self.run(5)
        assert not self.sent
        assert self.loop.requests.stand() is None
        assert self.loop.requests.walk() is None
        self.run(200)
        assert self.supervisor.mode == Mode.WALKING


def halves(sample):
    return [
        JointSample(1, [], []),
        *(JointSample(sample[0], sample[1][k::2], sample[2][k::2]) for k in (0, 1)),
    ]


@pytest.mark.parametrize(
    "spoil",
    [
        halves,
        lambda s: [s._replace(stamp_ns=0)],
        lambda s: [s, s._replace(stamp_ns=0, positions=[9.0] * len(s.names))],
        lambda s: [JointSample(s[0], ["wheel", *s[1]], [1.0, *s[2]], [math.nan] * 21, [0.0] * 3)],
    ],
    ids=["two publishers", "no stamps", "an older message", "a stranger and no speeds"],
)
def test_joints_are_read_by_name(op3, spoil):
    joints = Joints(op3)
    joints.spoil = spoil
    joints.walk()
    assert joints.driver.readings.positions == joints.angles
    assert joints.driver.readings.velocities == [0.0] * 20


def test_speeds_and_efforts_are_read_by_name_too(op3):
    joints = Joints(op3)
    joints.spoil = lambda s: [s._replace(velocities=range(20), efforts=range(30, 50))]
    joints.run(1)
    assert joints.driver.readings.velocities == list(range(19, -1, -1))
    assert joints.driver.readings.torques == list(range(49, 29, -1))


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda s: [], "no new joint states on joint_states"),
        (lambda s: [s._replace(stamp_ns=7)], "no new joint states"),
        (lambda s: [s._replace(positions=[])], "no new joint states"),
        (lambda s: [s._replace(positions=[math.nan, *s.positions[1:]])], "head_tilt has no new"),
        (lambda s: [s._replace(names=["Neck", *s.names[1:]])], "which has 'Neck'"),
    ],
    ids=["silence", "one stamp", "no positions", "not a number", "another name"],
)
def test_a_stale_joint_stops_the_walk_until_the_next_stand(op3, spoil, words):
    joints = Joints(op3)
    joints.walk()
    joints.spoil = spoil
    joints.run(45)
    assert joints.supervisor.monitor.errors() == []
    joints.run(300)
    assert joints.supervisor.mode == Mode.STANDING
    assert words in str(joints.loop.requests.stand())
    joints.spoil = lambda sample: [sample]
    joints.run(5)
    assert words in str(joints.loop.requests.walk())
    assert joints.loop.requests.stand() is None


def test_it_does_not_stand_on_joints_that_were_never_heard(op3):
    joints = Joints(op3)
    joints.spoil = lambda sample: []
    joints.run(5)
    assert "no new joint states" in str(joints.loop.requests.stand())
    assert not joints.sent


def test_without_torque_the_last_goals_are_where_the_joints_are(op3):
    joints = Joints(op3)
    joints.walk()
    joints.angles = stuck = [0.1] * 20
    joints.driver.read_servos()
    joints.loop.requests.torque_off()
    joints.sent.clear()
    joints.run(20)
    assert joints.sent == [stuck]


def test_an_array_follows_the_servo_ids_unless_told(op3):
    assert [op3.servos[k].id for k in command_order(op3)] == list(range(1, 21))


def test_a_joints_topic_has_only_what_ros_allows(op3):
    servos = [replace(s, joint=name) for s, name in zip(op3.servos, ["l-hip", "2"], strict=False)]
    robot = replace(op3.tuned({"topics.command_type": "float64"}), servos=servos)
    assert command_topics(robot) == ["joint_commands/l_hip", "joint_commands/joint_2"]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"joint_order": "l_knee knee"}, "names 'knee'"),
        ({"joint_order": "l_knee, l_knee"}, "repeats l_knee"),
        ({"joint_order": "l_knee"}, "lacks l_hip_yaw"),
        ({"command_type": "float64", "commands": "goal"}, "needs {joint}"),
        ({"command_type": "array", "commands": "joint_commands"}, "always carries a JointState"),
        ({"imu": "my imu"}, "topics.imu gives 'my imu'"),
        ({"joint_states": ""}, "no ROS topic name"),
    ],
)
def test_wrong_settings_are_refused_before_any_node_starts(settings, words):
    overrides = {f"topics.{name}": value for name, value in {"enabled": True, **settings}.items()}
    with pytest.raises(ParameterError, match=words):
        Description("op3", overrides=overrides).load()


def test_the_command_refuses_what_cannot_work(tiltphase, tmp_path):
    (tmp_path / "p.yaml").write_text("topics.enabled: true")
    run = ("run", "--robot", "op3")
    assert "no /clock" in tiltphase(*run, "--sim", "--use-sim-time")[2]
    port = ("--port", tmp_path / "port")
    assert "use --topics" in tiltphase(*run, *port, "--params", tmp_path / "p.yaml")[2]
