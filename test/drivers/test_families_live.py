"""The real nodes on the buses that the shipped robots do not have, each with its own IMU."""

import time

import pytest
from driving import ROBOTS
from live import expect, rig_for, said, walk_some_way


@pytest.mark.live
@pytest.mark.parametrize("family", ["ax", "sts"])
def test_it_walks_under_the_real_nodes(family):
    with rig_for(*ROBOTS[family]) as rig:
        assert rig.description.overrides["imu.source"] == "witmotion"
        assert {servo.servo.model.family for servo in rig.robot.bus.servos} == {family}
        rig.operator.stand()
        walk_some_way(rig, 0.15)


@pytest.mark.live
def test_it_walks_on_feetech_servos_with_a_bno055_that_flips_bits_and_then_resets():
    name, overrides = ROBOTS["sts"]

    def on_a_pi(robot):
        robot.i2c.bus.bit_flips = 0.05

    with rig_for(name, overrides | {"imu.source": "bno055"}, on_a_pi) as rig:
        operator, bus = rig.operator, rig.robot.i2c.bus
        operator.stand()
        walk_some_way(rig, 0.3)
        assert bus.flipped > 10
        expect(operator, lambda: said(operator, "top bits arrive flipped"))
        with rig.robot.lock:
            bus.devices[0].boot(time.monotonic())
        expect(operator, lambda: operator.mode == "standing")
        operator.velocity = (0.0, 0.0, 0.0)
        expect(operator, lambda: said(operator, "lost its settings"))
        operator.stand()
        walk_some_way(rig, 0.1)
