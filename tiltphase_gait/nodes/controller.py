"""The `tilt_phase_controller` node. Messages and their stamps drive its results, never a clock."""

import time
from collections import deque

from tiltphase_gait.control.controller import TiltPhaseController
from tiltphase_gait.messages.actions import ACTION_NAMES
from tiltphase_gait.messages.gait_state import STATE_NAMES, GaitState
from tiltphase_gait.messages.pairing import TiltHistory
from tiltphase_gait.nodes.parameters.tunable import TunableNode
from tiltphase_gait.nodes.transport import messages
from tiltphase_gait.nodes.transport.cdr import ImuSample
from tiltphase_gait.nodes.transport.publisher_lock import PublisherLock
from tiltphase_gait.params import CONTROLLER

_IMU_AGE, _IMU_SOURCE = STATE_NAMES.index("imu_age_ns"), STATE_NAMES.index("imu_source")
# So many tilts and states wait for their partner: at 100 Hz, about half a second of each.
_KEPT_TILTS, _KEPT_STATES = 64, 50


class ControllerNode(TunableNode):
    """Answers each `gait/state` with `gait/actions`, by the paper's controller.

    A state names the `imu/data` sample that it goes with, and the two may arrive in either order.
    `main` runs this node.
    """

    def __init__(self) -> None:
        super().__init__(CONTROLLER)
        self._controller = TiltPhaseController(self.settings)
        self._state = GaitState(self.settings)
        self._tilts = TiltHistory(_KEPT_TILTS)
        self._gait_lock = PublisherLock()
        # States whose IMU sample is still on its way.
        self._waiting: deque[tuple[int, list[float]]] = deque(maxlen=_KEPT_STATES)
        self._actions = messages.NamedValuesPublisher(self, "gait/actions", ACTION_NAMES)
        messages.subscribe_imu(self, "imu/data", self._on_imu)
        messages.subscribe_named_values(self, "gait/state", STATE_NAMES, self._on_state)

    def retune(self) -> None:
        """Pass the changed settings on to the controller."""
        self._controller.configure(self.settings, self.revision)

    def _on_imu(self, sample: ImuSample) -> None:
        self._tilts.add(sample.stamp_ns, sample.orientation, sample.acceleration, sample.source)
        self._answer_states()

    def _on_state(self, stamp_ns: int, values: list[float]) -> None:
        if not self._state.load(values):
            self.get_logger().warning("ignoring a malformed gait/state", throttle_duration_sec=5.0)
            return
        if self._gait_lock.admit(time.monotonic(), self._state.source):
            self._waiting.append((stamp_ns, values))
            self._answer_states()

    def _answer_states(self) -> None:
        """Answer each state whose sample has come. Older ones will never get theirs."""
        for stamp, values in list(self._waiting):
            sample = self._tilts.at(stamp, int(values[_IMU_AGE]), int(values[_IMU_SOURCE]))
            if sample is not None:
                self._state.load(values)
                actions = self._controller.follow(stamp * 1e-9, self._state, *sample)
                self._actions.publish(stamp, actions.values())
                # Drop this state, and all before it.
                while self._waiting.popleft()[1] is not values:
                    pass
