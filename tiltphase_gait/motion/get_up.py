"""Getting up from however the robot lies, with further attempts if one fails."""

from typing import Final, final

from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.rotations import norm
from tiltphase_gait.motion.behaviour import Behaviour, Ending, Observation, Posture, posture_of
from tiltphase_gait.motion.keyframes import Keyframe, Motion, get_up_name
from tiltphase_gait.motion.player import KeyframePlayer
from tiltphase_gait.params import Settings

MOST_ATTEMPTS: Final = 3
# Between attempts the robot is limp until it has lain still for this long, in seconds.
_STILL_TIME: Final = 0.5
# One that does not come to rest has been picked up.
_LONGEST_REST: Final = 5.0
# A roll is over once the trunk has turned more slowly than this for this long.
_ROLLED_RATE: Final = 0.8
_ROLLED_TIME: Final = 0.1
_LONGEST_ROLL: Final = 1.0
# The cosine of the trunk's angle to the floor, above which it lies flat.
_FLAT: Final = 0.93


def _rising() -> Motion:
    """For a robot that has slumped with its trunk upright. It either stands, or lies down."""
    frames = (Keyframe(1.0, 0.0, {}, True),)
    return Motion("rising", (Posture.UPRIGHT,), Ending.STANDING, frames, 0.0, False, True, 1.0)


@final
class GetUp(Behaviour):
    """A get-up that ends holding is a roll, and the get-up for the new posture follows it."""

    def __init__(
        self,
        body: Body,
        settings: Settings,
        motions: dict[str, Motion],
        observation: Observation,
        halt: list[float],
    ) -> None:
        super().__init__("getting up", observation.positions, Ending.STANDING)
        self._body, self._settings, self._motions, self._halt = body, settings, motions, halt
        self.guarded = self.on_feet = False
        self.attempts = 0
        self._player: KeyframePlayer | None = None
        self._posture = Posture.UPRIGHT
        self._rolled = False
        self._waited = self._slow_time = 0.0
        self._attempt(observation)

    def _attempt(self, observation: Observation) -> None:
        self.attempts += 1
        self.targets[:] = observation.positions
        self._rolled = False
        self._play(posture_of(observation))

    def _play(self, posture: Posture) -> None:
        upright = posture == Posture.UPRIGHT
        motion = _rising() if upright else self._motions.get(get_up_name(posture))
        if motion is None:
            self.outcome = Ending.FAILED
            return
        self._player = KeyframePlayer(self._body, self._settings, motion, self.targets, self._halt)
        self._posture, self.effort, self.limp = posture, motion.effort, False
        self._waited = self._slow_time = 0.0

    def _let_go(self) -> None:
        self._player, self._waited = None, 0.0
        self.limp, self.on_feet = True, False
        if self.attempts >= MOST_ATTEMPTS:
            self.outcome = Ending.FAILED

    def update(self, dt: float, observation: Observation) -> None:
        player = self._player
        if player is None:
            self._waited += dt
            if min(self._waited, observation.still_time) >= _STILL_TIME:
                self._attempt(observation)
            elif self._waited > _LONGEST_REST:
                self.outcome = Ending.FAILED
        elif player.planned == Ending.HOLDING and self._rolled_over(dt, observation, player):
            self._rolled = True
            self._play(posture_of(observation))
        elif player.outcome is None:
            self._follow(dt, observation, player)
        else:
            self._waited += dt
            if self._waited > _LONGEST_ROLL:
                self._let_go()

    def sorting_limbs(self) -> bool:
        player = self._player
        return player is None or player.sorting_limbs()

    def _follow(self, dt: float, observation: Observation, player: KeyframePlayer) -> None:
        player.update(dt, observation)
        self.targets[:] = player.targets
        self.on_feet, self.left_support = player.on_feet, player.left_support
        if player.outcome == Ending.STANDING:
            self.outcome = Ending.STANDING
        elif player.outcome == Ending.FAILED:
            self._let_go()

    def _rolled_over(self, dt: float, observation: Observation, roll: KeyframePlayer) -> bool:
        """A roll that has done its work is cut short. An attempt has at most one."""
        flat = roll.outcome is not None or abs(observation.up[0]) > _FLAT
        there = (
            flat
            and posture_of(observation) != self._posture
            and norm(observation.rate) < _ROLLED_RATE
        )
        self._slow_time = self._slow_time + dt if there else 0.0
        return self._slow_time >= _ROLLED_TIME and not self._rolled
