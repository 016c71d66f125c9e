"""Brings a desk into a state in few cycles, for the tests of the supervisor."""

from desk import (
    DT,
    LYING,
    IdealDesk,
    bare_halt_pose,
)

from tiltphase_gait.supervisor.modes import Mode

HALT = bare_halt_pose()
AUTO = {"motion.auto_get_up": True}
# A walk that starts and stops in few cycles.
BRISK = {"stride.shortest_walk": 0, "stride.fade_in": 0.5, "stride.fade_out": 0.5}


def standing(overrides=None, **options):
    """A robot that was found in the halt pose, and skips the second of rising."""
    desk = IdealDesk(BRISK | (overrides or {}), settle=0.02, **options)
    assert desk.requests.stand() is None
    desk.supervisor.output.blend_into(HALT, DT)
    desk.reach(Mode.STANDING)
    desk.cycle()
    return desk


def stepping(overrides=None):
    desk = standing(overrides)
    assert desk.requests.walk() is None
    desk.reach(Mode.WALKING)
    desk.run(0.1)
    return desk


def playing(name, overrides=None, **options):
    desk = standing(overrides, **options)
    assert desk.requests.play(name) is None
    desk.run(0.3)
    return desk


def getting_up(overrides=None):
    desk = IdealDesk(overrides, settle=0).lay(LYING["front"])
    assert desk.requests.get_up() is None
    return desk


def time_in_state(desk):
    state = desk.state
    return desk.until(lambda: desk.state != state)


def has_torque(desk):
    return any(desk.driver.strengths)
