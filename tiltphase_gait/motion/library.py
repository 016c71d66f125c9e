"""A robot's motions, by name and by purpose."""

from typing import final

from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.motion.behaviour import Behaviour, Ending
from tiltphase_gait.motion.get_up import GetUp
from tiltphase_gait.motion.keyframes import Motion, get_up_name
from tiltphase_gait.motion.player import KeyframePlayer
from tiltphase_gait.motion.posture import Observation, Posture, posture_of
from tiltphase_gait.params import Settings


@final
class MotionLibrary:
    """Makes the `Behaviour` for a request, which the supervisor then runs. Poses are in rad."""

    def __init__(self, body: Body, motions: tuple[Motion, ...], settings: Settings) -> None:
        self._body = body
        self._motions = {motion.name: motion for motion in motions}
        self.names = list(self._motions)
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        """Take new parameters, from the next motion on."""
        self._settings = settings

    def starts_from(self, name: str) -> tuple[Posture, ...]:
        """Return the postures in which a motion may be started."""
        return self._motions[name].starts_from

    def can_get_up(self, posture: Posture) -> bool:
        """Tell whether the robot lies, and has a get-up from there."""
        return posture != Posture.UPRIGHT and get_up_name(posture) in self._motions

    def play(
        self, name: str, observation: Observation, start: list[float], halt: list[float]
    ) -> Behaviour:
        """Start a motion from the pose `start`. `halt` is the halt pose."""
        motion, posture = self._motions[name], posture_of(observation)
        gets_up = self.can_get_up(posture) and name == get_up_name(posture)
        if gets_up and motion.ending == Ending.HOLDING:
            # It is a roll from the side, which alone would leave the robot lying.
            return self.get_up(observation, halt)
        return KeyframePlayer(self._body, self._settings, motion, start, halt)

    def get_up(self, observation: Observation, halt: list[float]) -> Behaviour:
        """Start getting up from the measured pose, towards the halt pose `halt`."""
        return GetUp(self._body, self._settings, self._motions, observation, halt)
