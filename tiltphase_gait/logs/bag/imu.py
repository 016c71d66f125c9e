"""The raw IMU samples of a bag, taken as the live node takes them."""

import contextlib
import itertools
import math
from collections.abc import Callable

from tiltphase_gait.attitude.stream import ImuStream
from tiltphase_gait.logs.bag.reader import Bag
from tiltphase_gait.logs.imu_feed import (
    DEFAULT_PERIOD,
    PREVIEW,
    ImuFeed,
    is_plausible,
    usual_period,
)
from tiltphase_gait.nodes.transport.cdr import ImuFormat, ImuSample
from tiltphase_gait.nodes.transport.publisher_lock import PublisherLock
from tiltphase_gait.params import Settings
from tiltphase_gait.progress import warn


class BagImu:
    """Feeds one topic's samples to an `ImuFeed`, for both kinds of replay of a bag.

    It keeps to one publisher, and mends stamps that are zero or do not run. `on_doubt` and
    `degrees_remedy` are as for `ImuFeed`.
    """

    def __init__(
        self,
        bag: Bag,
        topic: str,
        settings: Settings,
        on_doubt: Callable[[str], object],
        degrees_remedy: str = "",
    ) -> None:
        with contextlib.closing(bag.messages([topic], {topic: ImuFormat()})) as messages:
            head = [(received, s) for _, received, s in itertools.islice(messages, PREVIEW)]
        head = [(received, s) for received, s in head if s.source == head[0][1].source]
        stamped = usual_period([sample.stamp_ns * 1e-9 or math.nan for _, sample in head])
        arriving = usual_period([received * 1e-9 for received, _ in head])
        # Such as stamps that never change, or that count milliseconds as seconds.
        self._unstamped = is_plausible(arriving) and not is_plausible(stamped)
        usual = next(filter(is_plausible, (stamped, arriving)), None) or DEFAULT_PERIOD
        self._name = f"{bag.path}, {topic}"
        self.feed = ImuFeed(self._name, ImuStream(settings, usual), on_doubt, degrees_remedy)
        self._publisher_lock = PublisherLock()
        # How far the stamps are ahead of the times of receipt.
        self._lead_ns = next((s.stamp_ns - received for received, s in head if s.stamp_ns), 0)
        self._replaced = self._ignored = 0
        self.stamp_ns = 0  # of the latest sample, or what stands in

    def update(self, sample: ImuSample, received_ns: int) -> bool:
        """Take a sample, and tell whether it is of the publisher that is followed."""
        if not self._publisher_lock.admit(received_ns * 1e-9, sample.source):
            self._ignored += 1
            return False
        if self._unstamped:
            self.stamp_ns = received_ns
        elif sample.stamp_ns:
            self.stamp_ns, self._lead_ns = sample.stamp_ns, sample.stamp_ns - received_ns
        else:
            self.stamp_ns = received_ns + self._lead_ns
        self._replaced += self.stamp_ns != sample.stamp_ns
        self.feed.update(self.stamp_ns, sample.gyro, sample.acceleration, received_ns)
        return True

    def finish(self, required: bool = True) -> None:
        """Warn of all that was doubted. If `required`, refuse a topic with no usable sample."""
        self.feed.finish(required)
        if self._replaced:
            warn(
                f"{self._name}: {self._replaced} stamps are zero or do not run, so the times of "
                "receipt stand in"
            )
        if self._ignored:
            warn(f"{self._name}: {self._ignored} samples of a second source are ignored")
