"""The real nodes in the real Gazebo, through the stand-in bridge. See docs/simulators.md.

`goal` walks to a pose in the world of `tiltphase gazebo`, with a reset of the world before each
further run. `law` holds speeds with config/gazebo.yaml on gz_ros2_control's position law.
"""

import argparse
import contextlib
import math
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree.ElementTree import SubElement, fromstring, tostring

import yaml
from bridge import HERE, gazebo_environment
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.maths.tilt_phase import fused_yaw
from tiltphase_gait.nodes.launch.description import Description
from tiltphase_gait.nodes.launch.processes import NodeProcesses
from tiltphase_gait.nodes.middleware import isolate_ros
from tiltphase_gait.nodes.transport.cdr import stamp_of
from tiltphase_gait.robot.loading import load_robot, share_folder
from tiltphase_gait.sim import gazebo
from tiltphase_gait.sim.live.operator_node import Operator

# x and y in m, and yaw in rad. The robot must end within the distance below.
GOALS = ((1.0, 0.3, 0.0), (0.8, -0.6, -0.8), (1.2, 0.0, 0.5), (0.3, 0.7, 1.5), (-0.6, 0.2, 0.0))
NEAR = 0.1
# The law's rates in 1/s, and whether the speeds must be within so many m/s at each.
RATES, TOLERANCE = {10: False, 25: True, 50: True}, 0.03
COMMANDS = ((0.2, 0.0, 0.0), (0.0, 0.1, 0.0))
# Simulated seconds. The robot has landed and is still after the first.
LANDED, RUN_UP, MEASURED, LONGEST_WALK = 2.5, 3.0, 5.0, 40.0
PATIENCE, STANDING_PATIENCE = 600.0, 60.0  # real seconds
TRUTH = {
    "ros_topic_name": "truth",
    "gz_topic_name": "/truth",
    "ros_type_name": "nav_msgs/msg/Odometry",
    "gz_type_name": "gz.msgs.Odometry",
    "direction": "GZ_TO_ROS",
}


def add_plugin(model, file, kind, **settings):
    names = {"filename": f"gz-sim-{file}-system", "name": f"gz::sim::systems::{kind}"}
    plugin = SubElement(model, "plugin", names)
    for tag, value in settings.items():
        SubElement(plugin, tag).text = str(value)


def use_position_law(model, robot, rate):
    """Make the model what gz_ros2_control would find: the URDF's inertias and limits, undamped."""
    controllers = [plugin for plugin in model.findall("plugin") if plugin.findall("p_gain")]
    tags = {"joints": "joint_name", "topics": "topic", "goals": "initial_position"}
    lists = {key: " ".join(c.findtext(tag) for c in controllers) for key, tag in tags.items()}
    for controller in controllers:
        model.remove(controller)
    law = {"module_name": "position_law", "rate": rate, **lists}
    add_plugin(model, "python-system-loader", "PythonSystemLoader", **law)
    for link, segment in zip(model.findall("link"), robot.segments, strict=True):
        for axis, moment in zip("xyz", segment.inertia.diagonal(), strict=True):
            link.find(f"inertial/inertia/i{axis}{axis}").text = str(moment)
    for joint, segment in zip(model.findall("joint"), robot.segments[1:], strict=True):
        joint.find("axis/dynamics/damping").text = "0"
        for limit in ("effort", "velocity"):
            SubElement(joint.find("axis/limit"), limit).text = str(getattr(segment.joint, limit))


def write_files(folder, robot, speed, rate):
    """Write what `tiltphase gazebo` does, with the true pose on a topic that no node reads."""
    texts = gazebo.files(robot)
    root = fromstring(texts[gazebo.WORLD])
    root.find("world/physics/real_time_factor").text = str(speed)
    model = root.find("world/model/link/sensor/../..")
    truth = {"odom_topic": "/truth", "dimensions": 3, "odom_publish_frequency": 20}
    add_plugin(model, "odometry-publisher", "OdometryPublisher", **truth)
    if rate:
        use_position_law(model, robot, rate)
    texts[gazebo.WORLD] = tostring(root, encoding="unicode")
    texts[gazebo.BRIDGE] += yaml.safe_dump([TRUTH])
    for name, text in texts.items():
        (folder / name).write_text(text)


@contextlib.contextmanager
def started(command, **options):
    """`gz` starts the server as a child, so the whole group is ended."""
    process = subprocess.Popen(command, start_new_session=True, **options)
    try:
        yield process
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


class Session:
    """Gazebo, the bridge and the nodes, until `stack` closes."""

    def __init__(self, stack, args, params=(), rate=0):
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="tiltphase-")))
        params = [*params, *args.params]
        write_files(folder, load_robot(args.robot, params), args.speed, rate)
        description = Description(
            args.robot,
            [*params, folder / gazebo.PARAMETERS],
            {"topics.enabled": True},
            use_sim_time=True,
        )
        world = ["gz", "sim", "-s", "-r", str(folder / gazebo.WORLD)]
        bridge = [sys.executable, str(HERE / "bridge.py"), str(folder / gazebo.BRIDGE)]
        self._others = [
            stack.enter_context(started(world, env=gazebo_environment())),
            stack.enter_context(started(bridge)),
        ]
        log = None if args.verbose else subprocess.DEVNULL
        self._nodes = NodeProcesses(description.processes(description.load()), log)
        stack.callback(self._nodes.stop)
        self.operator = operator = Operator("")
        stack.callback(operator.close)
        operator.watchdog = self._watch
        self.time, self.pose = 0.0, (0.0, 0.0, 0.0)  # as Gazebo has them
        operator.node.create_subscription(Odometry, "truth", self._on_truth, 1)
        self.goals = operator.node.create_publisher(PoseStamped, "gait/goal_pose", 1)

    def _watch(self):
        if self._nodes.ended() or any(process.poll() is not None for process in self._others):
            sys.exit("Gazebo, the bridge or a node has ended; --verbose shows the nodes' log")

    def _on_truth(self, message):
        p, q = message.pose.pose.position, message.pose.pose.orientation
        self.time, self.pose = stamp_of(message) * 1e-9, (p.x, p.y, fused_yaw((q.w, q.x, q.y, q.z)))

    def wait(self, seconds, until=lambda: False):
        """Let simulated time pass, and tell whether the condition came true before its end."""
        end = self.time + seconds
        if not self.operator.wait(PATIENCE, lambda: until() or self.time >= end):
            sys.exit("Gazebo's clock stands still")
        return until()

    def stand(self):
        self.wait(math.inf, lambda: self.time > LANDED)
        self.operator.stand(STANDING_PATIENCE)
        self.wait(0.5)

    def reset(self):
        before = self.time
        command = ["gz", "service", "-s", "/world/tiltphase/control", "--timeout", "20000"]
        command += ["--reqtype", "gz.msgs.WorldControl", "--reptype", "gz.msgs.Boolean"]
        command += ["--req", "reset: {all: true}"]
        subprocess.run(command, env=gazebo_environment(), check=True, stdout=subprocess.DEVNULL)
        if not self.wait(LONGEST_WALK, lambda: self.time < before):
            sys.exit("Gazebo has not reset its world")

    def standing(self):
        return self.operator.mode == "standing"

    def fallen(self):
        return self.operator.mode == "fallen"

    def walk_to(self, x, y, yaw):
        """Return how far from the goal the robot truly comes to rest, or None if it does not."""
        goal, operator = PoseStamped(), self.operator
        goal.pose.position.x, goal.pose.position.y = x, y
        goal.pose.orientation.w, goal.pose.orientation.z = math.cos(yaw / 2), math.sin(yaw / 2)
        self.goals.publish(goal)
        end = self.time + LONGEST_WALK
        # It may stand for a moment, and make another approach.
        while self.wait(2.0, lambda: operator.mode == "walking"):
            if not self.wait(end - self.time, lambda: operator.mode != "walking"):
                return None
        return math.dist(self.pose[:2], (x, y)) if self.standing() else None

    def hold(self, velocity):
        """Return the true mean m/s forward and left under a command, or None after a fall."""
        self.operator.velocity = velocity
        self.wait(RUN_UP, self.fallen)
        began, (x, y, yaw) = self.time, self.pose
        if self.wait(MEASURED, self.fallen):
            return None
        way = complex(self.pose[0] - x, self.pose[1] - y) / (self.time - began)
        way *= complex(math.cos(yaw), -math.sin(yaw))
        return way.real, way.imag


def goal_trials(args):
    with contextlib.ExitStack() as stack:
        session = Session(stack, args)
        for number, goal in enumerate(GOALS[: args.runs]):
            if number:
                session.reset()
            session.stand()
            miss = session.walk_to(*goal)
            ending = session.operator.mode if miss is None else f"{100 * miss:.1f} cm away"
            print(f"goal {goal}, {session.time:.1f} s: {ending}", flush=True)
            yield miss is not None and miss < NEAR


def law_trials(args):
    for rate in args.rates:
        with contextlib.ExitStack() as stack:
            session = Session(stack, args, [share_folder() / "config" / "gazebo.yaml"], rate)
            session.stand()
            for command in COMMANDS:
                speeds = session.hold(command)
                ending = "{:.3f} forward, {:.3f} left".format(*speeds) if speeds else "fell"
                print(f"rate {rate}, asked for {command[:2]} m/s: {ending}", flush=True)
                close = speeds and math.dist(speeds, command[:2]) < TOLERANCE
                yield bool(close if RATES[rate] else speeds)
            session.operator.velocity = (0.0, 0.0, 0.0)
            stops = session.wait(MEASURED, session.standing)
            print(f"rate {rate}, asked to stop: {session.operator.mode}", flush=True)
            yield stops


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("trial", choices=("goal", "law"))
    add("--robot", default="op3")
    add("--params", type=Path, action="append", default=[])
    add("--speed", type=float, default=0.25, help="Gazebo's real time factor")
    add("--runs", type=int, default=len(GOALS), choices=range(1, len(GOALS) + 1))
    add("--rates", type=int, nargs="+", default=list(RATES), choices=RATES)
    add("--verbose", action="store_true", help="show the nodes' log")
    args = parser.parse_args()
    isolate_ros()
    os.environ["GZ_PARTITION"] = f"tiltphase{os.getpid()}"
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        results = list((goal_trials if args.trial == "goal" else law_trials)(args))
    except TiltphaseError as error:
        sys.exit(str(error))
    print(f"{sum(results)} of {len(results)} passed")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
