"""Runs a behaviour for the supervisor: a motion, a get-up or the brace."""

from typing import final

from tiltphase_gait.motion.behaviour import Behaviour
from tiltphase_gait.motion.posture import Observation, Posture, posture_of
from tiltphase_gait.supervisor.auto_get_up import AutoGetUp
from tiltphase_gait.supervisor.output import BLEND_TIME, Output
from tiltphase_gait.supervisor.preflight import Preflight


@final
class MotionRunner:
    """Has the joints while the supervisor is in the state PLAYING or BRACING."""

    def __init__(
        self, observation: Observation, preflight: Preflight, output: Output, auto: AutoGetUp
    ) -> None:
        self._observation, self._preflight = observation, preflight
        self._output, self._auto_get_up = output, auto
        self._unasked = False

    def start(self, behaviour: Behaviour, unasked: bool) -> None:
        """Blend into a behaviour. An `unasked` one is a get-up that no request has started."""
        output, self._unasked = self._output, unasked
        output.adapt_to(behaviour)
        if not output.at_full_strength():
            output.engage()
        output.reclaim(behaviour.used_joints)
        output.blend_into(behaviour.targets, BLEND_TIME)

    def run(self, dt: float, behaviour: Behaviour, halt: list[float]) -> None:
        """Drive the servos for a cycle of `dt` s. `halt` is the pose to rise into, in rad."""
        output, strength = self._output, self._output.command.strength
        behaviour.may_engage = behaviour.limp and self._may_try_again(halt)
        behaviour.update(dt, self._observation)
        output.adapt_to(behaviour)
        if not behaviour.limp:
            if strength == 0.0:
                output.engage()
                output.blend_into(behaviour.targets, BLEND_TIME)
            output.drive(dt, behaviour.targets, behaviour.left_support)
        elif strength > 0.0:
            output.cut_torque()

    def obstructed(self, behaviour: Behaviour) -> bool:
        """Tell whether a joint that it moves is blocked. On the floor, limbs may be lain on."""
        yielding = self._output.scheme.yielding
        return behaviour.stays_upright and any(behaviour.used_joints[k] for k in yielding)

    def _may_try_again(self, halt: list[float]) -> bool:
        """A further attempt to get up passes the checks of a first one."""
        upright = posture_of(self._observation) == Posture.UPRIGHT
        if self._unasked and (upright or not self._auto_get_up.enabled):
            return False
        return not (self._preflight.to_play() or (upright and self._preflight.to_rise(halt)))
