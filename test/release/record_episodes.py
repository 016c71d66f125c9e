"""Records what a release's `Biped` is given in the twin, and what it answers.

    python test/release/record_episodes.py CHECKOUT FOLDER

CHECKOUT holds the release, 0.2.0 or later. FOLDER gets copies of its robots in robots/, and one
file for each robot and episode that episodes/ lacks. test_recorded_inputs.py replays them.
"""

import contextlib
import itertools
import json
import math
import shutil
import sys
import tempfile
from collections import deque
from pathlib import Path

import numpy as np

# Readings are stored as whole numbers of these: rad/s, m/s² and rad.
GYRO_UNIT, ACCELERATION_UNIT, POSITION_UNIT = 0.002, 0.05, 0.0015
# Goals and poses are stored as sums over so many cycles, so that each cycle counts in a small file.
BLOCK = 10
FORWARD, LEFT, BACK, RIGHT = 0.0, math.pi / 2, math.pi, -math.pi / 2
HALF = math.sqrt(0.5)
LYING = {  # The trunk's orientation, as w, x, y, z.
    "front": (HALF, 0.0, HALF, 0.0),
    "back": (HALF, 0.0, -HALF, 0.0),
    "left": (HALF, -HALF, 0.0, 0.0),
    "right": (HALF, HALF, 0.0, 0.0),
}


class Recording:
    """A `Biped` in the twin, with a note of all that goes in and comes out."""

    def __init__(self, folder, parameters, lying=None, gyro_bias=0.0):
        from tiltphase_gait import Biped, TiltphaseError
        from tiltphase_gait.gait.walker import halt_pose
        from tiltphase_gait.robot.loading import load_robot
        from tiltphase_gait.sim.twin import Twin

        with tempfile.TemporaryDirectory() as scratch:
            file = Path(scratch, "parameters.yaml")
            file.write_text(json.dumps(parameters))
            self.biped, self.robot = Biped(folder, [file]), load_robot(folder, [file])
        self.parameters, self.refusal, self.gyro_bias = parameters, TiltphaseError, gyro_bias
        self.twin, settings = Twin(self.robot), self.robot.settings
        self.servos = getattr(self.twin, "servos", self.twin)  # in 0.2.0 the twin had their methods
        halt = halt_pose(self.robot.body, settings)
        self.twin.reset(halt, settings.gait.nominal_pitch, 1)
        if lying:
            self.lay_down(LYING[lying], halt)
        self.dt, self.held = settings.gait.nominal_dt, not lying
        self.units = np.repeat([GYRO_UNIT, ACCELERATION_UNIT, POSITION_UNIT], [3, 3, len(halt)])
        self.in_flight = deque()
        self.requests, self.readings, self.commands, self.poses, self.modes = [], [], [], [], []

    def lay_down(self, orientation, halt):
        """Drop the limp robot in random poses, until one keeps it near that orientation."""
        twin, random = self.twin, np.random.default_rng(1)
        limits = np.clip([(joint.lower, joint.upper) for joint in self.robot.body.joints], -2, 2)
        for _ in range(100):
            twin.reset(0.5 * (halt + random.uniform(*limits.T)), 0.0, 1, orientation)
            wanted = twin.tilt
            twin.advance(round(1.5 / twin.timestep))
            if math.dist(twin.tilt, wanted) < 0.5:
                return twin.come_to_rest()
        raise RuntimeError("it never stays as it was laid")

    def ask(self, name, *arguments):
        granted = False
        with contextlib.suppress(self.refusal):
            getattr(self.biped, name)(*arguments)
            granted = True
        self.requests.append([len(self.readings), name, arguments, granted])
        return granted

    def insist(self, name):
        """Ask until it is granted, as a robot that still rocks is refused."""
        for _ in range(20):
            if self.ask(name):
                return
            self.run(0.5)
        getattr(self.biped, name)()  # Raises the reason.

    def cycle(self):
        twin, (gyro, acceleration) = self.twin, self.twin.imu()
        exact = np.r_[np.add(gyro, self.gyro_bias), acceleration, self.servos.encoders()]
        self.readings.append(np.rint(exact / self.units).astype(np.int16))
        values = (self.readings[-1] * self.units).tolist()
        command = self.biped.step(values[:3], values[3:6], values[6:])
        self.commands.append(command)
        self.poses.append(self.biped.pose)
        self.modes.append(self.biped.mode)
        # Goals act two cycles later, as in the benchmarks. Its owner holds the robot until then.
        self.in_flight.append(command)
        if len(self.in_flight) > 2:
            acting = self.in_flight.popleft()
            self.servos.set_gains(acting.p_gains, [acting.strength] * len(acting.goals))
            self.servos.set_goals(acting.goals)
            self.held &= acting.strength == 0
        if not self.held:
            twin.advance(round(self.dt / twin.timestep))

    def run(self, seconds, velocity=None):
        """`velocity` is sent at 5 Hz, in leg lengths a second and rad/s."""
        leg = self.robot.settings.robot.leg_length
        for cycle in range(round(seconds / self.dt)):
            if velocity and cycle % 20 == 0:
                self.ask("set_velocity", velocity[0] * leg, velocity[1] * leg, velocity[2])
            self.cycle()

    def until(self, mode, seconds=25.0):
        for _ in range(round(seconds / self.dt)):
            self.cycle()
            if self.biped.mode == mode:
                return
        raise RuntimeError(f"it is {self.biped.mode}, and never became {mode}")

    def stand(self, rest=0.3):
        self.run(rest)
        self.ask("stand")
        self.until("standing")

    def push(self, speed, heading):
        """`speed` is the impulse for each kilogram, in m/s."""
        self.twin.push(speed * self.robot.mass, heading)

    def save(self, path):
        while len(self.readings) % BLOCK:
            self.cycle()
        goals, gains, strengths = zip(*self.commands, strict=True)
        outputs = np.c_[goals, self.poses]
        np.savez_compressed(
            path,
            parameters=json.dumps(self.parameters),
            requests=json.dumps(self.requests),
            units=self.units,
            reading_changes=np.diff(self.readings, axis=0, prepend=0).T.astype(np.int16, order="C"),
            goal_and_pose_sums=outputs.reshape(-1, BLOCK, outputs.shape[1]).sum(axis=1),
            p_gains=np.array(gains, np.int16),
            strengths=strengths,
            modes=self.modes,
        )


def walk_straight(robot):
    robot.ask("stand")  # Refused: there is no IMU sample yet.
    robot.stand(rest=4.0)
    robot.run(2.5, (1.0, 0.0, 0.0))
    robot.run(3.0, (-0.6, 0.0, 0.0))
    robot.until("standing")  # The command times out.


def walk_sideways_and_turn(robot):
    robot.stand()
    for velocity in ((0, 0.4, 0), (0, -0.4, 0), (0, 0, 1.2), (0, 0, -1.2), (3.0, 1.0, 2.0)):
        robot.run(1.6, velocity)
    robot.ask("relax")
    robot.until("waiting")


def pushes_while_walking(robot):
    robot.stand()
    robot.ask("walk")
    robot.run(1.2)
    for heading, speed in ((FORWARD, 0.45), (LEFT, 0.4), (BACK, 0.4), (RIGHT - 0.6, 0.4)):
        robot.push(speed, heading)
        robot.run(1.5, (0.3, 0.0, 0.0))
    robot.ask("halt")
    robot.until("standing")


def pushes_while_standing(robot):
    robot.stand()
    for heading, speed in ((FORWARD, 0.1), (BACK, 0.35), (LEFT, 0.45)):
        robot.run(1.0)
        robot.push(speed, heading)
        robot.run(1.0)
        robot.until("standing")


def goal(robot):
    robot.stand()
    leg = robot.robot.settings.robot.leg_length
    robot.ask("go_to", 3.0 * leg, 1.5 * leg, -0.6)
    robot.until("walking")
    robot.until("standing")
    robot.ask("go_to", 2.0 * leg, 2.0 * leg, 2.9)
    robot.run(2.0)
    robot.ask("halt")
    robot.until("standing")


def joints(robot):
    names = robot.biped.joint_names
    head, arm, knee = (
        next(name for name in names if any(word in name for word in words))
        for words in (("head",), ("sho_pitch", "shoulder_pitch"), ("knee",))
    )
    robot.stand()
    bent = round(robot.servos.encoders()[names.index(knee)] * 1.15, 2)
    robot.ask("set_joints", {knee: bent, head: 0.3})
    robot.run(0.6)
    robot.ask("walk")  # Refused: a leg is taken.
    robot.ask("release_joints")
    robot.run(1.0)
    robot.run(1.0, (0.4, 0.0, 0.0))
    robot.ask("set_joints", {knee: bent})  # Refused: it walks.
    robot.ask("set_joints", {head: -6.0, arm: 0.8})  # The head's is beyond its limit.
    robot.run(1.0, (0.4, 0.0, 0.0))
    robot.ask("release_joints")
    robot.run(1.0, (0.4, 0.0, 0.0))
    robot.ask("torque_off")
    robot.run(0.2)


def kicks(robot):
    robot.stand()
    robot.ask("play", "kick_right")
    robot.until("standing")
    robot.run(1.2, (0.3, 0.0, 0.0))
    robot.ask("play", "kick_left")
    robot.until("playing")
    robot.until("standing")


def halted_kick(robot):
    robot.stand()
    robot.ask("play", "kick_left")
    robot.run(0.9)
    robot.ask("walk")  # Refused: it plays.
    robot.ask("halt")
    robot.until("standing")
    robot.run(0.3)


def sit(robot):
    robot.stand()
    robot.ask("play", "get_up_back")  # Refused: it does not lie on its back.
    robot.ask("play", "sit")
    robot.run(3.0)
    robot.stand()
    robot.ask("play", "sit")
    robot.run(3.0)
    robot.ask("relax")
    robot.until("waiting")


def fall_and_automatic_get_up(robot):
    robot.stand()
    robot.run(1.0, (0.3, 0.0, 0.0))
    robot.push(2.0, FORWARD)
    robot.until("fallen")
    robot.until("standing")
    robot.run(0.3)


def get_up(robot):
    robot.run(1.2)
    robot.ask("stand")  # Refused: it lies.
    robot.insist("get_up")
    robot.until("standing")
    robot.run(0.3)


def pushed_get_up(robot):
    robot.run(1.2)
    robot.insist("get_up")
    robot.until("playing")
    while math.hypot(*robot.twin.tilt) > 0.8 and robot.biped.mode == "playing":
        robot.cycle()
    robot.push(1.5, BACK)
    robot.until("standing")


def fall_in_a_kick(robot):
    robot.stand()
    robot.ask("play", "kick_right")
    robot.run(0.8)
    robot.push(1.2, RIGHT)
    robot.until("fallen")
    robot.run(1.0)


def other_tuning(robot):
    robot.stand(rest=1.5)
    robot.run(1.6, (0.4, 0.0, 0.2))
    for heading in (FORWARD, RIGHT, BACK):
        robot.push(0.15, heading)
        robot.run(0.8, (0.2, -0.1, 0.0))
    robot.ask("halt")
    robot.run(0.8)


# What the shipped files leave off, or at a value that does nothing.
SWITCHED_ON = {
    "step.tripendulum": True,
    "step.tip_angle_back": -0.15,
    "step.tip_angle_front": 0.3,
    "step.gain": 5.0,
    "pace.crouch": 0.05,
    "placement.patience": 5.0,
    "placement.lean": 0.1,
    "hip_height.use_lateral": True,
    "hip_height.instability_onset": 0.03,
    "hip_height.instability_full": 0.3,
    "expected.amplitude_sagittal": 0.01,
    "expected.lag_sagittal": 0.4,
    "expected.offset_lateral": 0.005,
    "swing_plane.lookahead": 0.03,
    "stance.toe_out": 0.05,
    "command.yield_forward": 0.9,
    "command.yield_sideways": 1.1,
    "command.yield_turn": 0.8,
    "command.slow_yield_forward": 0.1,
    "command.slow_yield_sideways": 0.15,
    "command.slow_yield_turn": -0.1,
    "command.trim_sideways_turn": 0.02,
    "imu.mount_roll": 0.01,
    "imu.mount_pitch": -0.015,
    "imu.mount_yaw": 0.03,
}
# The authors' filter and controller, without our additions.
SWITCHED_OFF = {
    **{f"{name}.enabled": False for name in ("step", "pace", "heading", "speed", "reflex")},
    "gyro_calibration.enabled": False,
    "attitude.acceleration_time_constant": 0.0,
    "attitude.gain": 2.2,
    "attitude.integral_time": 2.65,
    "hip_height.follow_stance": False,
    "placement.level_foot": 0.0,
    "swing_plane.lookahead": 0.0,
    "timing.lookahead": 0.0,
    "arms.clearance": 0.0,
    "actuator.strut": 0.0,
    "odometry.handover": 0.0,
}
SHIPPED = (
    *(walk_straight, walk_sideways_and_turn, pushes_while_walking, pushes_while_standing),
    *(goal, joints, kicks, halted_kick, fall_in_a_kick, sit),
)


def episodes(robot):
    """Yield each episode's name, its script, its parameters and how the robot starts."""
    for script in SHIPPED:
        yield script.__name__, script, {}, {}
    yield "fall_and_automatic_get_up", fall_and_automatic_get_up, {"motion.auto_get_up": True}, {}
    for side in ("front", "back", "left" if robot == "op3" else "right"):
        yield f"get_up_{side}", get_up, {}, {"lying": side}
    yield "pushed_get_up", pushed_get_up, {}, {"lying": "back"}
    yield "switched_on", other_tuning, SWITCHED_ON, {"gyro_bias": 0.12}
    yield "switched_off", other_tuning, SWITCHED_OFF, {}


def main(checkout, folder):
    sys.path.insert(0, str(checkout))
    import tiltphase_gait

    if checkout.resolve() not in Path(tiltphase_gait.__file__).resolve().parents:
        sys.exit(f"{checkout} is no checkout of tiltphase_gait")
    (folder / "episodes").mkdir(parents=True, exist_ok=True)
    for robot in ("op3", "igus_op"):
        copy = folder / "robots" / robot
        motions = checkout / "config" / "motions" / robot
        shutil.copytree(motions, copy / "motions", dirs_exist_ok=True)
        shutil.copyfile(checkout / "urdf" / f"{robot}.urdf", copy / f"{robot}.urdf")
        shutil.copyfile(checkout / "config" / f"{robot}.yaml", copy / f"{robot}.yaml")
        for name, script, parameters, start in episodes(robot):
            path = folder / "episodes" / f"{robot}-{name}.npz"
            if path.exists():
                continue
            recording = Recording(copy, parameters, **start)
            script(recording)
            recording.save(path)
            modes = ", ".join(mode for mode, _ in itertools.groupby(recording.modes))
            refused = [request for _, request, _, granted in recording.requests if not granted]
            print(f"{robot} {name}: {len(recording.modes)} cycles; {modes}; refused {refused}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
