"""A robot's motions, by name and by purpose."""

from typing import final

from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.motion.behaviour import Behaviour, Ending, Observation, Posture, posture_of
from tiltphase_gait.motion.get_up import GetUp
from tiltphase_gait.motion.keyframes import Motion, get_up_name
from tiltphase_gait.motion.player import KeyframePlayer
from tiltphase_gait.params import Settings


@final
class MotionLibrary:
    def __init__(self, body: Body, motions: tuple[Motion, ...], settings: Settings) -> None:
        self._body = body
        self._motions = {motion.name: motion for motion in motions}
        self.names = list(self._motions)
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        """Take new parameters, from the next motion on."""
        self._settings = settings

    def starts_from(self, name: str) -> tuple[Posture, ...]:
        return self._motions[name].starts_from

    def can_get_up(self, posture: Posture) -> bool:
        return posture != Posture.UPRIGHT and get_up_name(posture) in self._motions

    def _gets_up(self, name: str, posture: Posture) -> bool:
        return self.can_get_up(posture) and name == get_up_name(posture)

    def play(
        self, name: str, observation: Observation, start: list[float], halt: list[float]
    ) -> Behaviour:
        """`start` is the measured pose of a limp robot, and the present targets of any other."""
        motion = self._motions[name]
        if motion.ending == Ending.HOLDING and self._gets_up(name, posture_of(observation)):
            # A roll alone would leave the robot lying.
            return self.get_up(observation, halt)
        return KeyframePlayer(self._body, self._settings, motion, start, halt)

    def get_up(self, observation: Observation, halt: list[float]) -> Behaviour:
        return GetUp(self._body, self._settings, self._motions, observation, halt)
