"""Films docs/images/walk.gif in the twin. Without a display, set MUJOCO_GL=osmesa or egl."""

import math

import mujoco
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from tiltphase_gait.evaluation.kick import lay_ball
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim import terrain
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.variation import Ball, Variation

CYCLES_A_FRAME = 6
OP3, frames = load_robot("op3", overrides={"motion.auto_get_up": True}), []
camera = mujoco.MjvCamera()
camera.azimuth, camera.elevation, camera.distance = 125.0, -12.0, 0.95


def film(run, caption, seconds, ends, velocity=(0.0, 0.0, 0.0), follow=0.3):
    """Add frames in real time. The robot must end in the mode `ends`, as the caption claims."""
    run.velocity = velocity
    with mujoco.Renderer(run.twin.model, 300, 400) as renderer:
        for _ in range(round(seconds / run.dt / CYCLES_A_FRAME)):
            for _ in range(CYCLES_A_FRAME):
                run.cycle()
            camera.lookat[:2] += follow * np.subtract(run.twin.position, camera.lookat)[:2]
            renderer.update_scene(run.twin.data, camera)
            frames.append(Image.fromarray(renderer.render()))
            text = f"OP3 in simulation: {caption}"
            ImageDraw.Draw(frames[-1]).text((8, 6), text, "black", ImageFont.load_default(14))
    assert run.biped.mode == ends, f"{caption}: it is {run.biped.mode}"


walk = Lockstep(OP3, 0, Variation(terrain=terrain.step(0.02, 0.3)))
walk.twin.data.qpos[0] = 0.13
walk.march(0.0)
camera.lookat[:] = walk.twin.position
film(walk, "over a 20 mm step, blind", 6.0, "walking", (0.15, 0.0, 0.0))
film(walk, "0.45 m/s", 2.4, "walking", (0.45, 0.0, 0.0))
film(walk, "in place", 1.2, "walking")
walk.twin.push(1.8, 0.1 * math.pi)
film(walk, "pushed with 1.8 N·s", 1.8, "walking")
assert not walk.fallen

play = Lockstep(OP3, 0, Variation(ball=Ball()))
play.run(1.5)
lay_ball(play.twin, 1, 0.02)
play.biped.play("kick_right")
camera.lookat[:2] = (0.1, 0.0)
film(play, "a kick", 3.0, "standing", follow=0.0)
play.twin.push(4.0, 0.0)
film(play, "pushed over with 4 N·s", 1.0, "fallen", follow=0.1)
film(play, "it gets up by itself", 3.6, "standing", follow=0.0)

palette = Image.fromarray(np.vstack(frames[::20])).quantize(48)
first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
milliseconds = round(1000 * CYCLES_A_FRAME * walk.dt)
first.save("docs/images/walk.gif", save_all=True, append_images=rest, duration=milliseconds, loop=0)
