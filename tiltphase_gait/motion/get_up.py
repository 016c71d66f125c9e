"""Getting up from however the robot lies, with further attempts if one fails."""

from dataclasses import replace
from typing import Final, final

from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.rotations import norm
from tiltphase_gait.motion.behaviour import Behaviour, Ending
from tiltphase_gait.motion.keyframes import Keyframe, Motion, get_up_name
from tiltphase_gait.motion.limb_pose import Limbs, limb_pose
from tiltphase_gait.motion.player import KeyframePlayer
from tiltphase_gait.motion.posture import STILL_TIME, Observation, Posture, posture_of
from tiltphase_gait.params import Settings

MAX_ATTEMPTS: Final = 3
# Between attempts the robot is limp. If it may not go on after these seconds, it was picked up.
_LONGEST_REST: Final = 5.0
# Chosen in the twin. A roll is over once the trunk lies flat, to this cosine, and has turned more
# slowly than these rad/s for these seconds. It has failed if that has not come 1 s after its end.
_FLAT: Final = 0.93
_ROLLED_RATE: Final = 0.8
_ROLLED_TIME: Final = 0.1
_LONGEST_ROLL: Final = 1.0
# Feet that overlap, and an arm that is wedged against a thigh, come free in this pose and time.
_SPREAD: Final = Limbs(0.0, 0.5, 0.0, 0.0, 0.4, 0.0)
_SPREADING_TIME: Final = 0.6


def _straightening() -> Motion:
    """For a robot that has slumped with its trunk upright. It either stands, or lies down."""
    frames = (Keyframe(1.0, 0.0, {}, halt=True),)
    starts = (Posture.UPRIGHT,)
    return Motion("rising", starts, Ending.STANDING, frames, leaves_feet=True, approach_speed=1.0)


@final
class GetUp(Behaviour):
    """Plays the get-up for the robot's posture, for `gait/get_up` and `motion.auto_get_up`.

    From its side, that is a *roll* onto its front or back, whose get-up then follows. A roll is a
    get-up motion that ends holding. `halt` is the halt pose, in rad.
    """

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
        self.stays_upright = self.on_feet = False
        self.attempts = 0
        self._player: KeyframePlayer | None = None  # None between attempts
        self._posture = Posture.UPRIGHT  # from which that player started
        self._has_rolled = False  # in this attempt
        self._tangled = False  # in some attempt, so the later ones begin by spreading the limbs
        self._waited = self._slow_time = 0.0
        self._begin_attempt(observation)

    def update(self, dt: float, observation: Observation) -> None:
        """Advance by one cycle of `dt` seconds."""
        player = self._player
        if player is None:
            self._rest(dt, observation)
        elif player.planned_ending == Ending.HOLDING and self._rolled_over(dt, observation, player):
            self._has_rolled = True
            self._play(posture_of(observation))
        elif player.ending is None:
            self._follow(dt, observation, player)
        else:
            # The motion has ended, and the robot has yet to tip over.
            self._waited += dt
            if self._waited > _LONGEST_ROLL:
                self._fail_attempt()

    def land_early(self) -> bool:
        """A robot that is nearly up finishes this attempt, and makes no other."""
        if self._player is None or not self._player.land_early():
            return False
        self.attempts = MAX_ATTEMPTS
        return True

    def untangle(self) -> bool:
        """A limb that never got to the first keyframe is hooked into another, so spread them."""
        player, last = self._player, self.attempts >= MAX_ATTEMPTS
        if player is None or last or self._tangled or not player.at_start():
            return False
        self._tangled = True
        self._fail_attempt()
        return True

    def approaching_start(self) -> bool:
        """Tell whether the robot is limp, or on its way to a motion's first keyframe."""
        player = self._player
        return player is None or player.approaching_start()

    def _begin_attempt(self, observation: Observation) -> None:
        self.attempts += 1
        self.targets[:] = observation.positions
        self._has_rolled = False
        self._play(posture_of(observation))

    def _play(self, posture: Posture) -> None:
        upright = posture == Posture.UPRIGHT
        motion = _straightening() if upright else self._motions.get(get_up_name(posture))
        if motion is None:
            self.ending = Ending.FAILED
            return
        if self._tangled and not upright:
            spread = limb_pose(self._body, self._halt, _SPREAD, _SPREAD)
            first = Keyframe(_SPREADING_TIME, 0.0, dict(enumerate(spread)))
            motion = replace(motion, keyframes=(first, *motion.keyframes))
        self._player = KeyframePlayer(self._body, self._settings, motion, self.targets, self._halt)
        self._posture, self.min_effort, self.limp = posture, motion.effort, False
        self._waited = self._slow_time = 0.0

    def _follow(self, dt: float, observation: Observation, player: KeyframePlayer) -> None:
        player.update(dt, observation)
        self.targets[:] = player.targets
        self.on_feet, self.left_support = player.on_feet, player.left_support
        if player.ending == Ending.STANDING:
            self.ending = Ending.STANDING
        elif player.ending == Ending.FAILED:
            self._fail_attempt()

    def _rolled_over(self, dt: float, observation: Observation, roll: KeyframePlayer) -> bool:
        """A roll that has done its work is cut short. An attempt has at most one."""
        flat = roll.ending is not None or abs(observation.up[0]) > _FLAT
        turned = flat and posture_of(observation) != self._posture
        slow = turned and norm(observation.rate) < _ROLLED_RATE
        self._slow_time = self._slow_time + dt if slow else 0.0
        return self._slow_time >= _ROLLED_TIME and not self._has_rolled

    def _fail_attempt(self) -> None:
        self._player, self._waited = None, 0.0
        self.limp, self.on_feet = True, False
        if self.attempts >= MAX_ATTEMPTS:
            self.ending = Ending.FAILED

    def _rest(self, dt: float, observation: Observation) -> None:
        self._waited += dt
        if min(self._waited, observation.still_time) >= STILL_TIME and self.may_engage:
            self._begin_attempt(observation)
        elif self._waited > _LONGEST_REST:
            self.ending = Ending.FAILED
