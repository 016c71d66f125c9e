"""Moves the maximum hip height with `stance.hip_height`, so that an owner tunes one height."""

from typing import Final, final

from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.params import Settings

_LOWEST: Final = 0.3  # tip legs; within what `gait/actions` may carry


@final
class StanceFollowing:
    """The controller passes the paper's H_max through this."""

    def __init__(self, settings: Settings) -> None:
        self._enabled = settings.hip_height.follow_stance
        self._nominal = settings.hip_height.nominal

    def shifted(self, height: float, state: GaitState) -> float:
        """Return `height`, raised by as much as the stance is above nominal. In tip legs."""
        shift = state.hip_height - self._nominal if self._enabled else 0.0
        return max(height + shift, _LOWEST)
