"""A robot's world for Gazebo (gz-sim), and the settings that join it to the nodes.

The world needs only Gazebo's own systems. Each link is a segment, with its frame on the joint's
axis and along the trunk's axes at the zero pose.
"""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np
import yaml
from transforms3d.euler import mat2euler
from transforms3d.quaternions import quat2mat

from tiltphase_gait.attitude.complementary import imu_to_trunk
from tiltphase_gait.drivers.topics import command_order, command_topics
from tiltphase_gait.errors import RobotError
from tiltphase_gait.files import parameter_files
from tiltphase_gait.kinematics.leg import Leg
from tiltphase_gait.maths.rotations import about_y
from tiltphase_gait.messages.servo_io import Actuator, ServoCommand
from tiltphase_gait.params import Value
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.segments import Segment, corners
from tiltphase_gait.robot.urdf import Array, Shape
from tiltphase_gait.robot.urdf_writer import words
from tiltphase_gait.supervisor.actuator_scheme import ActuatorScheme

WORLD, BRIDGE, PARAMETERS = "world.sdf", "bridge.yaml", "topics.yaml"

# Gazebo's position controller takes one number for each joint.
_TOPIC_SETTINGS: dict[str, Value] = {
    "topics.command_type": "float64",
    "topics.commands": "joint_commands/{joint}",
    "topics.joint_states": "joint_states",
    "topics.imu": "imu/data_raw",
}
_WORLD_NAME = "tiltphase"
_CLOCK = f"/world/{_WORLD_NAME}/clock"
_TIMESTEP = 0.001  # s, Gazebo's usual one
_FRICTION = 0.8  # as on the twin's hard floor
_SETTLING_CYCLES = 100  # in which the actuator scheme fades its feedforward in
_ROTOR_STEPS = 5.0  # see `_rotor_inertias`
_FLOOR_SIZE = 100.0  # m
# Standard deviations of a sample in rad/s and m/s², about those of a common MEMS IMU at 100 Hz.
_NOISE = {"angular_velocity": 0.002, "linear_acceleration": 0.03}
_SYSTEMS = {
    "physics": "Physics",
    "user-commands": "UserCommands",
    "scene-broadcaster": "SceneBroadcaster",
    "imu": "Imu",
}


def _add(parent: Element, path: str, value: object = None, **attributes: str) -> Element:
    """Add nested elements such as `geometry/box/size`. The last gets the text and attributes."""
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.attrib.update(attributes)
    if value is not None:
        parent.text = value if isinstance(value, str) else words(np.ravel(np.array(value)))
    return parent


def _add_all(parent: Element, /, **values: object) -> None:
    for tag, value in values.items():
        _add(parent, tag, value)


def _add_system(parent: Element, file: str, kind: str, **settings: object) -> Element:
    names = {"filename": f"gz-sim-{file}-system", "name": f"gz::sim::systems::{kind}"}
    plugin = _add(parent, "plugin", **names)
    _add_all(plugin, **settings)
    return plugin


def _add_pose(parent: Element, position: Array, rotation: Array | None = None) -> None:
    _add(parent, "pose", [*position, *mat2euler(np.eye(3) if rotation is None else rotation)])


def _add_friction(collision: Element) -> None:
    _add_all(_add(collision, "surface/friction/ode"), mu=_FRICTION, mu2=_FRICTION)


def _add_shape(link: Element, tag: str, number: int, shape: Shape, origin: Array) -> None:
    element = _add(link, tag, name=f"{tag}{number}")
    _add_pose(element, shape.to_link[:3, 3] - origin, shape.to_link[:3, :3])
    by_radius = dict(zip(("radius", "length"), shape.size, strict=False))
    sizes = {"size": shape.size} if shape.kind == "box" else by_radius
    _add_all(_add(element, f"geometry/{shape.kind}"), **sizes)
    if tag == "visual":
        _add_all(_add(element, "material"), ambient=shape.colour, diffuse=shape.colour)
    else:
        _add_friction(element)


def _add_link(model: Element, name: str, segment: Segment, rotor: float) -> Element:
    if segment.mass <= 0 or np.linalg.eigvalsh(segment.inertia)[0] <= 0:
        raise RobotError(f"link '{segment.links[0]}' has no usable inertia; add its <inertial>")
    link = _add(model, "link", name=name)
    _add_pose(link, segment.anchor)
    inertial = _add(link, "inertial")
    _add_pose(inertial, segment.centre - segment.anchor)
    _add(inertial, "mass", segment.mass)
    inertia = _possible(segment.inertia + rotor * np.eye(3))
    moments = {f"i{'xyz'[a]}{'xyz'[b]}": inertia[a, b] for a in range(3) for b in range(a, 3)}
    _add_all(_add(inertial, "inertia"), **moments)
    # Meshes are left out, as in the twin: their files need not be at hand.
    collisions = [shape for shape in segment.collisions if shape.kind != "mesh"]
    visuals = [shape for shape in segment.visuals if shape.kind != "mesh"] or collisions
    for tag, shapes in (("collision", collisions), ("visual", visuals)):
        for number, shape in enumerate(shapes):
            _add_shape(link, tag, number, shape, segment.anchor)
    return link


def _rotor_inertias(robot: Robot) -> list[float]:
    """Return the kg·m² that each segment gains, in place of the motor's, which SDF cannot state.

    DART, Gazebo's physics, damps a joint implicitly but leaves that out of its contacts. A link
    that is light beside damping × timestep then passes only a part of its torque to the floor.
    """
    inertias = [0.0] * len(robot.segments)
    for index in {index for leg in robot.body.legs for index in leg.joints}:
        servo = robot.actuators[index]
        inertias[index + 1] = min(_ROTOR_STEPS * _TIMESTEP * servo.damping, servo.armature)
    return inertias


def _possible(inertia: Array) -> Array:
    """Gazebo refuses a principal moment above the sum of the others, which CAD exports can have."""
    least, middle, most = np.linalg.eigvalsh(inertia)
    return np.asarray(inertia + max(1.001 * most - least - middle, 0.0) * np.eye(3))


def _add_imu(trunk: Element, robot: Robot) -> None:
    sensor = _add(trunk, "sensor", name="imu", type="imu")
    _add_pose(sensor, robot.segments[0].centre, quat2mat(imu_to_trunk(robot.settings)))
    rate = 1.0 / robot.settings.gait.nominal_dt
    _add_all(sensor, always_on="true", update_rate=rate, topic=_gz_topic(robot, "imu"))
    imu = _add(sensor, "imu")
    for quantity, deviation in _NOISE.items():
        axes = _add(imu, quantity)
        for axis in "xyz":
            _add(_add(axes, f"{axis}/noise", type="gaussian"), "stddev", deviation)


def _add_joint(model: Element, robot: Robot, links: list[str], index: int, servo: Actuator) -> None:
    joint, segment = robot.body.joints[index], robot.segments[index + 1]
    element = _add(model, "joint", name=joint.name, type="revolute")
    _add_all(element, parent=links[segment.parent], child=links[index + 1])
    axis = _add(element, "axis")
    _add(axis, "xyz", segment.axis)
    _add_all(_add(axis, "limit"), lower=joint.lower, upper=joint.upper)
    _add_all(_add(axis, "dynamics"), damping=servo.damping)


def _standing_command(robot: Robot) -> ServoCommand:
    """Return the stiffnesses that the gait reckons with, and its goals in the halt pose."""
    command, pose = ServoCommand(len(robot.servos)), robot.halt_pose()
    scheme = ActuatorScheme(robot.body, robot.actuators, robot.settings)
    scheme.restart(pose)
    for _ in range(_SETTLING_CYCLES):
        scheme.update(pose, 0.5, 0.0, command)
    return command


def _link_names(robot: Robot) -> list[str]:
    """In SDF, unlike URDF, no link may have a joint's name."""
    taken, names = {"world", *(joint.name for joint in robot.body.joints)}, []
    for segment in robot.segments:
        name = segment.links[0]
        while name in taken:
            name += "_link"
        taken.add(name)
        names.append(name)
    return names


def _model_name(robot: Robot) -> str:
    return re.sub(r"[\W_]+", "_", robot.name, flags=re.ASCII).strip("_") or "robot"


def _gz_topic(robot: Robot, name: str) -> str:
    return f"/model/{_model_name(robot)}/{name}"


def _goal_topics(robot: Robot) -> dict[int, str]:
    """Return the ROS topic of each joint's goal, by the joint's index."""
    tuned = robot.tuned(_TOPIC_SETTINGS)
    return dict(zip(command_order(tuned), command_topics(tuned), strict=True))


def _start(robot: Robot) -> tuple[Array, Array]:
    """Return the trunk's position and rotation. It clears the floor at zero, and when halted."""
    rotation = quat2mat(about_y(robot.settings.gait.nominal_pitch))
    at_zero = corners([shape for segment in robot.segments for shape in segment.collisions])
    soles = [Leg(robot.body, side).sole_pose(robot.halt_pose())[0] for side in (0, 1)]
    lowest = (np.vstack([at_zero, soles]) @ rotation[2]).min()
    return np.array([0.0, 0.0, -lowest]), rotation


def _add_holder(world: Element, robot: Robot) -> None:
    """Hold the trunk for the first second, in which the joints go from zero to the halt pose.

    Gazebo starts every joint at zero, where a robot on soft servos topples, if it stands at all.
    """
    # It is not static, which would freeze the robot's joints too.
    holder, release = _add(world, "model", name="trunk-holder"), _gz_topic(robot, "release")
    _add(holder, "link", name="holder")
    _add_all(_add(holder, "joint", name="mount", type="fixed"), parent="world", child="holder")
    plugin = _add_system(holder, "detachable-joint", "DetachableJoint", detach_topic=release)
    trunk = _link_names(robot)[0]
    _add_all(plugin, parent_link="holder", child_model=_model_name(robot), child_link=trunk)
    trigger = _add_system(holder, "triggered-publisher", "TriggeredPublisher")
    clock = _add(trigger, "input", type="gz.msgs.Clock", topic=_CLOCK)
    _add(clock, "match", "1", field="sim.sec")
    _add(trigger, "output", "unused: true", type="gz.msgs.Empty", topic=release)


def _add_robot(world: Element, robot: Robot) -> None:
    model, links = _add(world, "model", name=_model_name(robot)), _link_names(robot)
    _add_pose(model, *_start(robot))
    parts = zip(links, robot.segments, _rotor_inertias(robot), strict=True)
    bodies = [_add_link(model, *part) for part in parts]
    _add_imu(bodies[0], robot)
    topics, standing = _goal_topics(robot), _standing_command(robot)
    for index, (joint, servo) in enumerate(zip(robot.body.joints, robot.actuators, strict=True)):
        _add_joint(model, robot, links, index, servo)
        # With the joint's damping, this is the servo's law. Gazebo's own D term is explicit, and
        # would not be stable on such light links.
        _add_system(
            model,
            "joint-position-controller",
            "JointPositionController",
            joint_name=joint.name,
            topic=_gz_topic(robot, topics[index]),
            initial_position=standing.goals[index],
            p_gain=standing.stiffnesses[index],
            i_gain=0,
            d_gain=0,
            cmd_max=servo.max_torque,
            cmd_min=-servo.max_torque,
        )
    states = _gz_topic(robot, "joint_states")
    _add_system(model, "joint-state-publisher", "JointStatePublisher", topic=states)


def _add_surroundings(world: Element) -> None:
    light = _add(world, "light", name="sun", type="directional")
    _add_all(light, direction=(-0.3, 0.3, -1.0), diffuse=(0.9, 0.9, 0.9, 1.0), cast_shadows="true")
    floor = _add(world, "model", name="flat-floor")  # no `_model_name` has a hyphen
    _add(floor, "static", "true")
    link, grey = _add(floor, "link", name="floor"), (0.8, 0.8, 0.8, 1.0)
    collision, visual = (_add(link, tag, name=tag) for tag in ("collision", "visual"))
    for element in (collision, visual):
        _add_all(_add(element, "geometry/plane"), normal=(0, 0, 1), size=[_FLOOR_SIZE] * 2)
    _add_friction(collision)
    _add_all(_add(visual, "material"), ambient=grey, diffuse=grey)


def world_sdf(robot: Robot) -> str:
    """Return a world in which the robot stands on a flat floor."""
    root = Element("sdf", version="1.8")
    world = _add(root, "world", name=_WORLD_NAME)
    physics = _add(world, "physics", name="steps", type="ignored")
    _add_all(physics, max_step_size=_TIMESTEP, real_time_factor=1.0)
    for file, kind in _SYSTEMS.items():
        _add_system(world, file, kind)
    _add_surroundings(world)
    _add_robot(world, robot)
    _add_holder(world, robot)
    indent(root)
    return '<?xml version="1.0"?>\n' + tostring(root, encoding="unicode") + "\n"


def bridge_yaml(robot: Robot) -> str:
    """Return the `config_file` of ros_gz_bridge. Its ROS names are relative, but for /clock."""
    imu, states = _gz_topic(robot, "imu"), _gz_topic(robot, "joint_states")
    rows = [
        ("/clock", _CLOCK, "rosgraph_msgs/msg/Clock", "gz.msgs.Clock", "GZ_TO_ROS"),
        ("imu/data_raw", imu, "sensor_msgs/msg/Imu", "gz.msgs.IMU", "GZ_TO_ROS"),
        ("joint_states", states, "sensor_msgs/msg/JointState", "gz.msgs.Model", "GZ_TO_ROS"),
    ]
    for topic in _goal_topics(robot).values():
        goal = _gz_topic(robot, topic)
        rows.append((topic, goal, "std_msgs/msg/Float64", "gz.msgs.Double", "ROS_TO_GZ"))
    keys = ("ros_topic_name", "gz_topic_name", "ros_type_name", "gz_type_name", "direction")
    return str(yaml.safe_dump([dict(zip(keys, row, strict=True)) for row in rows], sort_keys=False))


def files(robot: Robot) -> dict[str, str]:
    """Return the texts of the world, the bridge's configuration and the nodes' parameters."""
    parameters = parameter_files.dump(_TOPIC_SETTINGS, f"The topics of {BRIDGE}, for the nodes.")
    return {WORLD: world_sdf(robot), BRIDGE: bridge_yaml(robot), PARAMETERS: parameters}
