"""`tiltphase calibrate wiring` through the real SDK on the virtual bus, in simulated time."""

import itertools

import pytest
from driving import ROBOTS, Bench, Loop, robot_of
from owner import Owner, wiring

from tiltphase_gait.files import parameter_files
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim.live.unconfigured import twin_hardware


class Workshop:
    """An unconfigured robot of a family, and the command. `truth` is how else it is built."""

    def __init__(self, tiltphase, monkeypatch, folder, family, truth=None):
        self._tiltphase, self._monkeypatch = tiltphase, monkeypatch
        self.name, values = ROBOTS[family]
        self.params, self.out = folder / "robot.yaml", folder / "my_robot.yaml"
        self.unfinished = folder / "my_robot.yaml.unfinished"
        parameter_files.write(self.params, values)
        if truth is None:
            self.bench = Bench(twin_hardware(self.name, [self.params], None, 1, True)[0])
        else:
            self.bench = Bench(robot_of(family, truth))
        for servo in self.bench.servos:
            if servo.return_delay:
                servo.put(servo.RETURN_DELAY, 0)

    def run(self, *more, **slips):
        self.owner = Owner(self.bench.handle, **slips)
        self._monkeypatch.setattr("tiltphase_gait.cli.calibrate_wiring._say", self.owner)
        robot = ("--robot", self.name, "--params", self.params, "--port", "p")
        with self.bench.plugged():
            return self._tiltphase("calibrate", "wiring", *robot, "--out", self.out, *more)

    def is_right(self):
        return wiring(load_robot(self.name, [self.params, self.out])) == wiring(self.bench.robot)


@pytest.fixture
def workshop(tiltphase, monkeypatch, tmp_path):
    # Fewer readings of the same moves, to save time.
    monkeypatch.setattr("tiltphase_gait.bringup.limp_servos._PAUSE", 0.15)
    monkeypatch.setattr("tiltphase_gait.bringup.wiring._RETURN_TIME", 3.0)
    monkeypatch.setattr("tiltphase_gait.bringup.wiring._PATIENCE", 5.0)
    return lambda *build: Workshop(tiltphase, monkeypatch, tmp_path, *build)


@pytest.mark.parametrize("family", ROBOTS)
def test_it_finds_every_id_and_direction_and_writes_to_no_servo(family, workshop):
    shop = workshop(family)
    shop.out.write_text("arms.roll: 0.3  # mine\n")
    code, out, _ = shop.run()
    assert (code, shop.owner.refusals) == (0, [])
    assert shop.is_right()
    assert "20 of the 20 joints has changed" in out
    assert shop.out.read_text().startswith("arms.roll: 0.3  # mine\n")
    assert not shop.unfinished.exists()
    assert all(write.device == 200 for write in shop.bench.bus.writes)


def test_it_finds_ids_that_the_robots_file_has_never_heard_of(workshop):
    servos = robot_of("sts").servos
    shop = workshop("sts", {f"joints.{s.joint}.id": 210 + s.id for s in servos})
    assert shop.run()[0] == 0
    assert shop.is_right()


SWAPPED = {"joints.l_knee.id": 13, "joints.r_knee.id": 14, "joints.l_knee.direction": -1}
KNEES = ("--joints", "l_knee,r_knee")


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ("l_knee 30 r_knee -25", "moved together"),
        ("l_knee 30 l_ank_pitch 15", "l_ank_pitch moved together"),
        (("l_knee 30", "l_knee -30 r_knee -30"), "moved together"),
        ("l_hip_pitch -30", "that was l_hip_pitch"),
        ("l_knee -30", "beyond its limits"),
        ("r_knee 30", "beyond its limits"),
        (("r_knee -30", ""), "did not come back"),
        (("l_knee 20", "l_knee -45"), "both ways"),
    ],
)
def test_a_slip_is_named_and_the_joint_is_asked_for_again(slip, words, workshop):
    shop = workshop("x", SWAPPED)
    assert shop.run(*KNEES, l_knee=[slip])[0] == 0
    (refusal,) = shop.owner.refusals
    assert words in refusal
    assert shop.owner.asked == ["l_knee", "l_knee", "r_knee"]
    assert shop.is_right()


def test_neighbours_may_sag(workshop):
    shop = workshop("x", SWAPPED)
    assert shop.run(*KNEES, l_knee=["l_knee 22 l_hip_pitch 7 l_ank_pitch -7 r_knee 3"])[0] == 0
    assert (shop.owner.refusals, shop.is_right()) == ([], True)


def test_a_joint_with_another_model_of_servo_is_told_apart(workshop):
    shop = workshop("mx", {"joints.left_hip_yaw.id": 19, "joints.neck_yaw.id": 8})
    assert shop.run("--joints", "left_hip_yaw,neck_yaw", left_hip_yaw=["neck_yaw 30"])[0] == 0
    assert "id 8 is a MX-64 and left_hip_yaw has a MX-106" in shop.owner.refusals[0]
    assert shop.is_right()


def test_an_earlier_mistake_is_mended_when_the_owner_insists(workshop):
    shop = workshop("x", SWAPPED)
    assert shop.run(*KNEES, l_knee=["r_knee -30"])[0] == 0
    assert shop.owner.asked == ["l_knee", "r_knee", "r_knee", "l_knee", "r_knee"]
    assert shop.is_right()


@pytest.mark.parametrize("family", ["x", "mx", "sts"])
def test_a_horn_far_askew_needs_consent_and_may_cross_the_end_of_the_count(family, workshop):
    knee = robot_of(family).servos[3].joint
    shop = workshop(family, {f"joints.{knee}.offset": 1.6})
    start = float(shop.bench.twin.angles[3])
    shop.bench.twin.servos.zero_errors[3] = start + 1.6 - 2.95  # so it reads 2.95 rad
    assert (
        shop.run("--joints", knee, "--max-offset", 0.1, **{knee: [f"{knee} 30", SystemExit(3)]})[0]
        == 3
    )
    assert "--max-offset" in shop.owner.refusals[0]
    assert shop.run("--max-offset", 2)[0] == 0
    assert (shop.owner.asked, shop.is_right()) == ([knee], True)


def test_settings_in_eeprom_and_a_gear_do_not_mislead_it(workshop):
    shop = workshop("x", SWAPPED | {"joints.r_knee.gear": 2.0, "joints.r_knee.offset": 1.0})
    parameter_files.add(shop.params, {"joints.r_knee.gear": 2.0, "joints.r_knee.offset": 1.0})
    shop.bench.knee.put(shop.bench.knee.DRIVE_MODE, 1)
    shop.bench.knee.put(shop.bench.knee.HOMING_OFFSET, 900, 4)
    code, out, _ = shop.run(*KNEES)
    assert (code, shop.owner.refusals, shop.is_right()) == (0, [], True)
    assert "calibrate joints --joints r_knee`" in out


def test_a_wrong_reading_now_and_then_is_no_move(workshop):
    shop = workshop("ax", SWAPPED)
    sense, errors = shop.bench.elbow.sense, itertools.cycle([1.5] + [0.0] * 4)
    shop.bench.elbow.sense = lambda angle, *rest: sense(angle + next(errors), *rest)
    assert shop.run(*KNEES)[0] == 0
    assert (shop.owner.refusals, shop.is_right()) == ([], True)


def test_a_noisy_bus_only_slows_it(workshop):
    shop = workshop("ax", SWAPPED)
    shop.bench.bus.corruption = 0.05
    assert shop.run(*KNEES)[0] == 0
    assert shop.is_right()


def test_it_can_be_left_and_resumed_and_half_a_wiring_is_never_in_the_file(workshop):
    shop = workshop("x")
    shop.out.write_text("arms.roll: 0.3")
    code, out, _ = shop.run(l_knee=[KeyboardInterrupt()])
    assert (code, shop.out.read_text()) == (130, "arms.roll: 0.3")
    assert "The same command goes on" in out
    assert not shop.bench.bus.powered()
    assert shop.run("--joints", "l_hip_roll")[0] == 0
    assert shop.owner.asked[:3] == ["l_hip_roll", "l_knee", "l_ank_pitch"]
    assert (len(shop.owner.asked), shop.is_right()) == (18, True)


def test_it_says_why_it_cannot_go_on_and_writes_nothing(workshop, monkeypatch):
    shop = workshop("ax", {})

    def complaint(*more, **slips):
        code, _, err = shop.run(*more, **slips)
        assert (code, shop.out.exists()) == (1, False)
        return err

    assert "no joint 'knee'; it has l_hip_yaw" in complaint("--joints", "knee")
    assert "no servo turned for l_hip_yaw" in complaint(l_hip_yaw=["l_hip_yaw 5"])
    shop.bench.knee.silent = True
    assert "19 servos answer for 20 joints" in complaint()
    shop.bench.knee.silent = False
    shop.bench.handle = lambda command: setattr(shop.bench.knee, "silent", True)
    monkeypatch.setattr("tiltphase_gait.bringup.wiring._PATIENCE", 60.0)
    assert "id 14 no longer answers" in complaint()
    shop.bench.knee.silent = False
    Loop(shop.bench).engage()
    assert "torque is on" in complaint()


@pytest.mark.live
@pytest.mark.parametrize("family", ["mx", "ax", "sts"])
def test_it_works_in_real_time_on_a_pseudo_terminal(
    family, plugged, tiltphase, tmp_path, monkeypatch
):
    (name, values), mine = ROBOTS[family], tmp_path / "my_robot.yaml"
    parameter_files.write(mine, values)
    knee = robot_of(family).servos[3]
    truth = {f"joints.{knee.joint}.id": 33, f"joints.{knee.joint}.direction": -knee.direction}
    twin = plugged(robot_of(family, truth))
    monkeypatch.setattr("tiltphase_gait.cli.calibrate_wiring._say", Owner(twin.handle))
    robot = ("--robot", name, "--port", twin.terminal.path, "--out", mine)
    assert tiltphase("calibrate", "wiring", *robot, "--joints", knee.joint)[0] == 0
    assert wiring(load_robot(name, [mine])) == wiring(twin.robot)
