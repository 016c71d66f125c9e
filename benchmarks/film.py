"""Films examples/football.py under the real nodes, as docs/images/football.gif.

Without a display, set MUJOCO_GL=osmesa or egl.
"""

import subprocess
import sys
import time
from pathlib import Path

import mujoco
import numpy as np
from live import rig_for
from PIL import Image, ImageDraw, ImageFont

from tiltphase_gait.sim.variation import Ball, Variation

EXAMPLE = Path(__file__).parents[1] / "examples" / "football.py"
FRAME_TIME, LONGEST = 0.07, 60.0  # s
BALL, POSTS = (1.2, 0.15), [(2.5, 0.5), (2.5, -0.5)]  # m, the latter as in the example
PUSH, PUSH_AT = 4.0, 0.3  # N·s, once the robot has come so many metres


def play(rig):
    """Return the twin's poses in real time, each with a caption. The example must score."""
    twin, shots, pushed = rig.robot.twin, [], None
    with rig.robot.lock:
        twin.place_ball(*BALL)
    namespace = f"__ns:=/{rig.description.namespace}"
    command = [sys.executable, EXAMPLE, "--ros-args", "-r", namespace]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as game:
        start = time.monotonic()
        for frame in range(round(LONGEST / FRAME_TIME)):
            time.sleep(max(start + frame * FRAME_TIME - time.monotonic(), 0.0))
            if game.poll() is not None:
                break
            with rig.robot.lock:
                if pushed is None and twin.position[0] > PUSH_AT:
                    twin.push(PUSH, np.pi)
                    pushed = frame
                falling = pushed is not None and (frame - pushed) * FRAME_TIME < 2.0
                caption = f"pushed over with {PUSH:g} N·s" if falling else EXAMPLE.name
                if shots or abs(twin.position[0]) > 0.02:
                    shots.append((twin.data.qpos.copy(), caption))
        game.terminate()
        assert game.stdout.read().split()[-1:] == ["Goal!"]
    return shots


def add_post(scene, place):
    size, white = np.array([0.02, 0.02, 0.25]), np.ones(4, np.float32)
    centre, upright = np.array([*place, size[2]]), np.eye(3).ravel()
    mujoco.mjv_initGeom(
        scene.geoms[scene.ngeom], mujoco.mjtGeom.mjGEOM_BOX, size, centre, upright, white
    )
    scene.ngeom += 1


def frames(model, shots):
    data, camera = mujoco.MjData(model), mujoco.MjvCamera()
    camera.azimuth, camera.elevation, camera.distance = 30.0, -16.0, 1.5
    camera.lookat[:] = (0.4, 0.0, 0.2)
    with mujoco.Renderer(model, 280, 440) as renderer:
        for pose, caption in shots:
            data.qpos[:] = pose
            mujoco.mj_forward(model, data)
            # A camera that mostly rests keeps the file small.
            ahead = np.add(pose[:2], (0.4, 0.0)) - camera.lookat[:2]
            camera.lookat[:2] += 0.1 * ahead * (np.linalg.norm(ahead) > 0.25)
            renderer.update_scene(data, camera)
            for place in POSTS:
                add_post(renderer.scene, place)
            frame, text = Image.fromarray(renderer.render()), f"OP3 in simulation: {caption}"
            ImageDraw.Draw(frame).text((8, 6), text, "black", ImageFont.load_default(14))
            yield frame


with rig_for(variation=Variation(ball=Ball())) as rig:
    model, shots = rig.robot.twin.model, play(rig)
film = list(frames(model, shots))
palette = Image.fromarray(np.vstack(film[::20])).quantize(96, Image.Quantize.FASTOCTREE)
first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in film)
options = {"save_all": True, "append_images": rest, "duration": 1000 * FRAME_TIME, "loop": 0}
first.save("docs/images/football.gif", **options)
