"""Forward kinematics by MuJoCo's own URDF reader, which shares no code with ours."""

import mujoco
import numpy as np


class Reference:
    def __init__(self, urdf_text):
        keep = '<mujoco><compiler fusestatic="false" balanceinertia="true"/></mujoco></robot>'
        self.model = mujoco.MjModel.from_xml_string(urdf_text.replace("</robot>", keep))
        self.data = mujoco.MjData(self.model)

    def pose(self, body, angles):
        for joint, angle in zip(body.joints, angles, strict=True):
            self.data.joint(joint.name).qpos = angle
        mujoco.mj_kinematics(self.model, self.data)

    def frame(self, link):
        matrix, placed = np.eye(4), self.data.body(link)
        matrix[:3, :3], matrix[:3, 3] = placed.xmat.reshape(3, 3), placed.xpos
        return matrix


def degrees_between(a, b):
    return np.degrees(np.arccos(np.clip((np.trace(a.T @ b) - 1) / 2, -1, 1)))
