"""MuJoCo's viewer on a virtual robot."""

import contextlib
import copy
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from functools import partial

from tiltphase_gait.nodes.background import in_background
from tiltphase_gait.sim.live.virtual_robot import VirtualRobot

_CLOSING_TIME = 5.0  # s for which a window that hangs may hold up the exit
_PROBE = "import glfw, sys; glfw.init(); glfw.window_hint(glfw.VISIBLE, 0); sys.exit(not glfw.create_window(9, 9, '', None, None))"  # noqa: E501


def has_display() -> bool:
    """Tell whether a window can open.

    A display without OpenGL ends the process that tries it, so another process tries first.
    """
    if not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        return False
    try:
        probe = subprocess.run([sys.executable, "-c", _PROBE], capture_output=True, timeout=10)
    except subprocess.TimeoutExpired:
        return False
    return probe.returncode == 0


def _show(robot: VirtualRobot, done: threading.Event) -> None:
    import mujoco.viewer

    # The viewer gets copies, so that drawing never holds the bus up.
    model = copy.copy(robot.twin.model)
    data = mujoco.MjData(model)
    others = set(threading.enumerate())
    viewer = mujoco.viewer.launch_passive(model, data, show_left_ui=False, show_right_ui=False)
    with viewer:
        drawing = set(threading.enumerate()) - others
        viewer.cam.type, viewer.cam.trackbodyid = mujoco.mjtCamera.mjCAMERA_TRACKING, 1
        viewer.cam.distance = 5.0 * robot.robot.body.tip_scale
        viewer.cam.azimuth, viewer.cam.elevation = 140.0, -15.0
        while viewer.is_running() and not done.is_set():
            with robot.lock:
                data.qpos[:], data.qvel[:] = robot.twin.data.qpos, robot.twin.data.qvel
            mujoco.mj_forward(model, data)
            viewer.sync()
            # The user pushes with the mouse.
            with robot.lock:
                robot.twin.data.xfrc_applied[:] = data.xfrc_applied
            time.sleep(1 / 30)
    robot.twin.data.xfrc_applied[:] = 0.0
    # Python must not exit while the window is still closing.
    for thread in drawing:
        thread.join(3.0)


@contextlib.contextmanager
def viewing(robot: VirtualRobot, wanted: bool) -> Iterator[None]:
    """Show the robot while entered, if there is a display."""
    if not (wanted and has_display()):
        yield
        return
    print("To push the robot, double-click it, then Ctrl and right-drag.", file=sys.stderr)
    with in_background(partial(_show, robot), _CLOSING_TIME):
        yield
