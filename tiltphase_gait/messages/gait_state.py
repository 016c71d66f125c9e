"""What the gait tells the controller in each cycle, as on `gait/state`."""

import math
from typing import Any, Final, final

from tiltphase_gait.maths.inputs import vec3
from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.messages.codec import Codec, describing, packing, plausible, unpacking
from tiltphase_gait.params import Settings

_HUGE: Final = 9e18  # about the largest 64-bit integer


@final
class GaitState:
    """The gait's side of one cycle, which the controller reads.

    Our `Walker` fills it in. With another gait, set `phase` (rad), `dt` (s) and `command` in each
    cycle.
    """

    def __init__(self, settings: Settings) -> None:
        self.phase = 0.0  # μ; the right foot supports while it is positive
        self.target_command: Vec3 = (0.0, 0.0, 0.0)  # `command`, without its check
        self.mode = 0  # the supervisor's `Mode`
        self.stepping = False  # the controller rests, reset, while this is false
        self.walk_count = 0  # changes at each start, which resets the controller
        self.dt = settings.gait.nominal_dt  # s, the measured period Δt
        self.imu_age_ns = 0  # this cycle's stamp minus that of the IMU sample to use
        self.pace_frequency = 0.0  # steps/s, added to the nominal step rate at this speed
        self.halt_share = 0.0  # of the halt pose in the targets, while stepping begins
        self.steady_time = 0.0  # s on a clock that is never set; 0 leaves time to the stamps
        self.source = 0  # the publisher id of this run of the gait
        self.imu_source = 0  # the publisher id of the attitude that the gait takes
        self.configure(settings)

    @property
    def command(self) -> Any:
        """(forward, left, turn) as shares of the robot's limits, before ramping."""
        return self.target_command

    @command.setter
    def command(self, value: Any) -> None:
        _set_command(self, value)

    def configure(self, settings: Settings) -> None:
        """Take the constants that the gait and the controller share."""
        self.nominal_dt = settings.gait.nominal_dt
        self.frequency = settings.gait.frequency
        self.frequency_max = settings.gait.frequency_max
        self.double_support = settings.gait.double_support_phase
        self.nominal_pitch = settings.gait.nominal_pitch
        self.hip_height = settings.stance.hip_height
        self.ramp_forward = settings.command.ramp_forward
        self.ramp_backward = settings.command.ramp_backward
        self.ramp_sideways = settings.command.ramp_sideways
        self.ramp_turn = settings.command.ramp_turn
        self.braking_factor = settings.command.braking_factor

    def step_progress(self) -> float:
        """Return the phase since the last touchdown, from 0 to π rad."""
        return self.phase if self.phase > 0.0 else self.phase + math.pi

    def _visit(self, x: Codec) -> Codec:
        """Pass each field through the codec, with its name on the topic and its bounds."""
        self.phase = x.field("phase", self.phase, -100.0, 100.0)
        self.target_command = (
            x.field("vx", self.target_command[0], -100.0, 100.0),
            x.field("vy", self.target_command[1], -100.0, 100.0),
            x.field("vz", self.target_command[2], -100.0, 100.0),
        )
        self.mode = int(x.field("mode", float(self.mode), -_HUGE, _HUGE))
        self.stepping = x.field("stepping", float(self.stepping), -_HUGE, _HUGE) != 0.0
        self.walk_count = int(x.field("walk_count", float(self.walk_count), -_HUGE, _HUGE))
        self.dt = x.field("dt", self.dt, 1e-6, 10.0)
        self.imu_age_ns = int(x.field("imu_age_ns", float(self.imu_age_ns), -_HUGE, _HUGE))
        self.pace_frequency = x.field("pace_frequency", self.pace_frequency, -100.0, 100.0)
        # Constants that the gait owns travel under their parameter names.
        self.nominal_dt = x.field("gait.nominal_dt", self.nominal_dt, 1e-6, 10.0)
        self.frequency = x.field("gait.frequency", self.frequency, 0.0, 100.0)
        self.frequency_max = x.field("gait.frequency_max", self.frequency_max, 1e-6, 100.0)
        self.double_support = x.field("gait.double_support_phase", self.double_support, 0.0, 4.0)
        self.nominal_pitch = x.field("gait.nominal_pitch", self.nominal_pitch, -4.0, 4.0)
        self.ramp_forward = x.field("command.ramp_forward", self.ramp_forward, 0.0, 100.0)
        self.ramp_backward = x.field("command.ramp_backward", self.ramp_backward, 0.0, 100.0)
        self.ramp_sideways = x.field("command.ramp_sideways", self.ramp_sideways, 0.0, 100.0)
        self.ramp_turn = x.field("command.ramp_turn", self.ramp_turn, 0.0, 100.0)
        self.braking_factor = x.field("command.braking_factor", self.braking_factor, 0.0, 100.0)
        self.steady_time = x.field("steady_time", self.steady_time, 0.0, _HUGE)
        self.source = int(x.field("source", float(self.source), 0.0, _HUGE))
        self.imu_source = int(x.field("imu_source", float(self.imu_source), 0.0, _HUGE))
        self.hip_height = x.field("stance.hip_height", self.hip_height, 0.5, 1.0)
        self.halt_share = x.field("halt_share", self.halt_share, 0.0, 1.0)
        return x

    def values(self) -> list[float]:
        """Return the fields in the order of `STATE_NAMES`."""
        return self._visit(packing()).values

    def load(self, values: list[float]) -> bool:
        """Take over `values()`. Implausible ones are refused, and nothing changes."""
        if not plausible(STATE_FIELDS, values):
            return False
        self._visit(unpacking(values))
        return True


def _set_command(state: GaitState, value: Any) -> None:
    state.target_command = vec3("command", value)


# mypyc 1.9 loses what a compiled setter raises, so Python's own property takes its place.
_COMMAND: Final = vars(GaitState)["command"]
type.__setattr__(GaitState, "command", property(_COMMAND.__get__, _set_command))

STATE_FIELDS: Final = GaitState(Settings())._visit(describing()).fields
STATE_NAMES: Final = [field.name for field in STATE_FIELDS]
