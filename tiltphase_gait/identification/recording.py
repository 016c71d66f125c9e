"""What the servos were told during the calibration routine, and what the robot did."""

from dataclasses import dataclass, replace

import numpy as np

from tiltphase_gait.maths.rotations import conjugate, multiply, rotate
from tiltphase_gait.messages.status import RUNNING
from tiltphase_gait.motion.calibration.stance import small_rotation
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.urdf import Array
from tiltphase_gait.sim.lockstep import Lockstep


@dataclass(frozen=True)
class Recording:
    """One row for each cycle. Columns of joints follow the robot's order."""

    goals: Array  # rad
    angles: Array  # rad
    trunk_to_world: Array  # w, x, y, z
    gyro: Array  # rad/s, in the trunk frame
    modes: Array  # as on `gait/state`

    def corrected(self, robot: Robot, errors: dict[str, float]) -> "Recording":
        """Return it in true angles, given the rad of the routine's estimates by their names."""
        zeros = np.array([errors.get(joint.name, 0.0) for joint in robot.body.joints])
        mounting = small_rotation((errors["imu_x"], errors["imu_y"], errors["imu_z"]))
        back = conjugate(mounting)
        return replace(
            self,
            goals=self.goals + zeros,
            angles=self.angles + zeros,
            trunk_to_world=np.array(
                [multiply(tuple(q), back) for q in self.trunk_to_world.tolist()]
            ),
            gyro=np.array([rotate(mounting, tuple(rate)) for rate in self.gyro.tolist()]),
        )


def record_routine(walk: Lockstep) -> Recording | None:
    """Calibrate a twin that stands, and return what its bag would give. None if that fails."""
    supervisor, rows = walk.supervisor, []
    walk.biped.calibrate()
    while walk.biped.status.outcome == RUNNING:
        walk.cycle()
        joints = supervisor.command.goals[:], supervisor.readings.positions[:]
        rows.append((*joints, walk.attitude.trunk_to_world, walk.attitude.rate_in_trunk, walk.mode))
    errors = {estimate.name: estimate.value for estimate in walk.biped.calibration_estimates}
    recording = Recording(*map(np.array, zip(*rows, strict=True)))
    return recording.corrected(walk.robot, errors) if errors else None
