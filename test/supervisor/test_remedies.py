"""A refusal's remedy works when it is followed."""

import math
import re

import pytest
from desk import LYING, IdealDesk
from desk_states import standing

from tiltphase_gait import Biped, TiltphaseError
from tiltphase_gait.attitude.complementary import imu_to_trunk
from tiltphase_gait.maths.rotations import conjugate, rotate


@pytest.mark.parametrize("found_lying", [False, True])
@pytest.mark.parametrize(
    "ask",
    [
        lambda requests: requests.walk(),
        lambda requests: requests.go_to((1.0, 0.0, 0.0)),
        lambda requests: requests.follow(["head_pan"], [1.0], [[0.5]]),
    ],
    ids=["walk", "go_to", "follow"],
)
def test_a_lying_robot_is_sent_to_the_service_that_it_accepts(ask, found_lying):
    desk = (IdealDesk() if found_lying else standing()).lay(LYING["front"])
    service = re.search(r"call gait/(\w+)", str(ask(desk.requests)))[1]
    assert getattr(desk.requests, service)() is None


@pytest.mark.parametrize(
    "mounting", [(0, 0, 0), (3.1416, 0, 0), (-3.1416, 0, 1.5708), (1.5708, 0, 0), (0.3, 1.5708, 1)]
)
def test_the_advice_for_an_imu_that_seems_upside_down_rights_it(op3, mounting):
    values = dict(
        zip(("imu.mount_roll", "imu.mount_pitch", "imu.mount_yaw"), mounting, strict=True)
    )
    gravity = rotate(conjugate(imu_to_trunk(op3.tuned(values).settings)), (0.0, 0.0, -9.81))

    def stand():
        biped = Biped(op3.tuned(values))
        for _ in range(100):
            biped.step((0.0, 0.0, 0.0), gravity, op3.halt_pose())
        biped.stand()

    with pytest.raises(TiltphaseError, match="upside down") as refusal:
        stand()
    values |= {k: float(v) for k, v in re.findall(r"(imu\.\w+) to (\S+)", str(refusal.value))}
    stand()
    up = rotate(imu_to_trunk(op3.tuned(values).settings), gravity)
    assert math.hypot(*up[:2]) < 0.01
