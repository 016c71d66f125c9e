"""Polls the servos for some seconds, which shows a loose cable that one reply would not."""

import random
from collections import Counter

from tiltphase_gait.drivers.bus.config_check import FAIL, OK, WARN, Finding
from tiltphase_gait.drivers.bus.link import DataLink
from tiltphase_gait.drivers.bus.servo import FoundServo

# These are chosen by judgement.
_POLLING_TIME = 3.0  # s
_STRAY_LOSSES = 1  # of one servo, which a busy computer may cause
_MOST_LOST = 0.03  # share of one servo's replies


def contact_finding(link: DataLink, servos: list[FoundServo], margin: float) -> Finding:
    """Name the servos whose replies get lost, for `doctor`. A reply may be `margin` s late."""
    port, lost, rounds = link.port, Counter[str](), 0
    usual_margin, end = port.reply_margin, port.io.now() + _POLLING_TIME
    order = random.Random(0)  # a fixed order can fall into step with a vibration
    while port.io.now() < end:
        rounds += 1
        # One by one, since in a group a silent servo would silence sound ones.
        for found in order.sample(servos, len(servos)):
            port.reply_margin = margin + found.return_delay
            lost[found.joint] += link.read(found.id, found.table.motion) is None
    port.reply_margin = usual_margin
    loose = {s.joint: lost[s.joint] for s in servos if lost[s.joint] > _STRAY_LOSSES}
    if not loose:
        reads = rounds * len(servos)
        return Finding(OK, f"{reads - lost.total()} of {reads} reads are answered")
    listed = ", ".join(f"{joint} ({count} of {rounds})" for joint, count in loose.items())
    remedy = "check the cable and the plugs that lead to the first of these in their chain"
    if 2 * len(loose) > len(servos):
        remedy = "check the supply, the adapter and its cable, and that the computer is not busy"
    level = FAIL if max(loose.values()) > _MOST_LOST * rounds else WARN
    return Finding(level, f"replies are lost from {listed}", remedy)
