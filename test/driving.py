"""The gait loop and the real SDK on a virtual bus, without ROS, for injecting faults."""

import contextlib
import time

from tiltphase_gait.attitude.complementary import AttitudeFilter
from tiltphase_gait.control.controller import TiltPhaseController
from tiltphase_gait.hardware.bus import ServoBus
from tiltphase_gait.hardware.loop import GaitLoop
from tiltphase_gait.hardware.safety import Mode


class Driver:
    def __init__(self, virtual, overrides=None):
        self.virtual = virtual
        robot = virtual.robot.tuned({"safety.stand_speed": 2.0, **(overrides or {})})
        self.bus = ServoBus(robot)
        self.bus.open()
        self.readings = self.bus.readings
        self.attitude = AttitudeFilter(robot.settings)
        self.controller = TiltPhaseController(robot.settings)
        self.loop = GaitLoop(
            robot.body, [s.model for s in robot.servos], robot.settings, self.readings
        )
        self.velocity = (0.0, 0.0, 0.0)
        self.imu_alive = self.controller_alive = True
        self.beat = time.monotonic()

    def cycle(self):
        now, attitude = time.monotonic(), self.attitude
        if (sample := self.bus.read_imu()) and self.imu_alive:
            attitude.update(0.01, *sample)
            self.loop.health.observe(
                attitude.trunk_to_world, attitude.rate_in_trunk, attitude.acceleration_in_trunk
            )
        self.loop.set_velocity(now, self.velocity)
        actions = self.controller.follow(now, self.loop.begin(now), attitude.tilt())
        self.bus.write(self.loop.finish(actions if self.controller_alive else None))
        self.bus.read_servos()
        self.beat = max(self.beat + 0.01, now - 0.03)
        time.sleep(max(self.beat - time.monotonic(), 0))

    def run(self, cycles):
        for _ in range(cycles):
            self.cycle()

    def until(self, condition, cycles=1500):
        """Return how many cycles it took."""
        for count in range(cycles):
            if condition():
                return count
            self.cycle()
        state = f"{self.loop.mode.name}: {self.loop.hardware_fault} {self.loop.feedback_fault}"
        raise AssertionError(f"the condition never came true; {state}")

    def reach(self, mode):
        return self.until(lambda: self.loop.mode == mode)

    def refusal(self):
        self.run(40)
        return self.loop.stand()

    def stand(self):
        self.until(lambda: not self.loop.stand())
        self.reach(Mode.STANDING)

    def walk(self):
        self.stand()
        self.velocity = (0.1, 0.0, 0.0)
        self.reach(Mode.WALKING)
        self.run(60)


def torques(virtual):
    """Return which servos drive, once the virtual bus has had time to hear the last packet."""
    time.sleep(0.05)
    return [servo.output()[1] > 0 for servo in virtual.bus.servos]


@contextlib.contextmanager
def driving(virtual, overrides=None):
    driver = Driver(virtual, overrides)
    try:
        yield driver
    finally:
        driver.bus.close()
