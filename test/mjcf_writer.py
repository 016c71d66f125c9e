"""Writes a URDF's robot as MJCF, in any of the styles that owners use, without our own readers."""

import math
from xml.etree.ElementTree import Element, SubElement, fromstring, tostring

import numpy as np
from humanoids import pose, words
from transforms3d.axangles import axangle2mat, mat2axangle
from transforms3d.euler import euler2mat, mat2euler
from transforms3d.quaternions import mat2quat, quat2mat


def numbers(element, name):
    return np.array(element.get(name).split(), float)


def origin_of(element):
    origin = element.find("origin")
    return pose(euler2mat(*numbers(origin, "rpy")), numbers(origin, "xyz"))


class Scene:
    """Takes a `Humanoid`. The seed chooses units, rotations, classes, includes and free play."""

    def __init__(self, humanoid, seed):
        self.urdf, self.random = humanoid.root, np.random.default_rng(seed)
        self.degrees, self.loose, self.actuated, self.included = self.random.random(4) < 0.5
        self.unit = 180 / math.pi if self.degrees else 1.0
        self.root = Element("mujoco", model="onshape")
        if not self.degrees:
            SubElement(self.root, "compiler", angle="radian")
        self.root.append(
            fromstring('<default><default class="a"><geom type="box"/></default></default>')
        )
        self.world, self.actuators = (SubElement(self.root, t) for t in ("worldbody", "actuator"))
        # The scene sets it down anywhere, a little askew.
        askew = quat2mat([1.0, *self.random.uniform(-0.15, 0.15, 3)])
        place = pose(askew, self.random.normal(size=3))
        trunk = self.body(self.world, humanoid.trunk, place, np.eye(4))
        trunk.set("childclass", "a")
        SubElement(trunk, "freejoint")

    def placed(self, matrix):
        turn, (axis, angle) = matrix[:3, :3], mat2axangle(matrix[:3, :3])
        forms = [
            ("quat", mat2quat(turn)),
            ("euler", self.unit * np.array(mat2euler(turn, "rxyz"))),
            ("axisangle", [*axis, self.unit * angle]),
            ("xyaxes", turn.T[:2].ravel()),
        ]
        form, values = forms[self.random.integers(len(forms))]
        return {"pos": words(matrix[:3, 3]), form: words(values)}

    def body(self, parent, name, to_parent, link_to_body):
        link = self.urdf.find(f"link[@name='{name}']")
        body = SubElement(parent, "body", self.placed(to_parent), name=name)
        mass, box = link.find("inertial/mass").get("value"), link.find("collision")
        half = words(numbers(box.find("geometry/box"), "size") / 2)
        # The compiler works out the inertia, which in the URDF is the solid box's too.
        SubElement(body, "geom", self.placed(link_to_body @ origin_of(box)), size=half, mass=mass)
        for joint in self.urdf.findall("joint"):
            if joint.find("parent").get("link") == name:
                self.child(body, joint, link_to_body @ origin_of(joint))
        return body

    def child(self, parent, joint, to_parent):
        name, link = joint.get("name"), joint.find("child").get("link")
        if joint.get("type") == "fixed":
            self.body(parent, link, to_parent, np.eye(4))
            return
        # A body may be drawn at any angle, with its origin off the joint.
        axis, ref = numbers(joint.find("axis"), "xyz"), self.random.uniform(-0.5, 0.5)
        anchor = pose(position=self.random.uniform(-0.05, 0.05, 3))
        drawn = to_parent @ pose(axangle2mat(axis, ref)) @ np.linalg.inv(anchor)
        body = self.body(parent, link, drawn, anchor)
        travel = self.unit * np.array(
            [float(joint.find("limit").get(k)) for k in ("lower", "upper")]
        )
        hinge = {"axis": words(axis), "pos": words(anchor[:3, 3])}
        SubElement(body, "joint", hinge, name=name, ref=str(self.unit * ref), range=words(travel))
        if self.loose:
            SubElement(body, "joint", hinge, range=words([-0.01 * self.unit, 0.01 * self.unit]))
        if self.actuated:
            SubElement(self.actuators, "position", joint=name, kp="20")

    def write(self, folder):
        around = """<worldbody><geom type="plane" size="0 0 1"/>
            <body name="ball"><freejoint/><geom size="0.07"/></body></worldbody>"""
        if self.included:
            (folder / "parts").mkdir()
            (folder / "parts/robot.xml").write_bytes(tostring(self.root))
            text = f'<mujoco>{around}<include file="parts/robot.xml"/></mujoco>'
        else:
            text = tostring(self.root, "unicode").replace("</mujoco>", around + "</mujoco>")
        (folder / "scene.xml").write_text(text)
        return folder / "scene.xml"
