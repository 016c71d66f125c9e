"""Programs written against a release keep working: its public names may only grow."""

import json
import re
from pathlib import Path

import pytest
from live import expect, rig_for

import tiltphase_gait
from tiltphase_gait.messages.actions import ACTION_NAMES
from tiltphase_gait.messages.gait_state import STATE_NAMES
from tiltphase_gait.params import declaration_of
from tiltphase_gait.supervisor.modes import Mode

HERE = Path(__file__).parent
NAMES = json.loads((HERE / "data" / "0.1.0" / "names.json").read_text(encoding="utf-8"))
TRACES = HERE.parent / "data" / "traces"


@pytest.mark.parametrize("name", NAMES["python"])
def test_python_names(name):
    assert name in tiltphase_gait.__all__
    thing = getattr(tiltphase_gait, name)
    if name in ("AttitudeFilter", "GaitState", "TiltPhaseController"):
        thing = thing(settings=tiltphase_gait.robot_settings(robot=None, params=()))
    elif name in ("Actions", "Settings"):
        thing = thing()
    assert [member for member in NAMES["python"][name] if not hasattr(thing, member)] == []


def test_python_arguments():
    settings = tiltphase_gait.Settings(overrides={}).updated(overrides={"gait.frequency": 3})
    attitude, state = tiltphase_gait.AttitudeFilter(settings), tiltphase_gait.GaitState(settings)
    controller = tiltphase_gait.TiltPhaseController(settings)
    for part in (attitude, state, controller):
        part.configure(settings=settings)
    assert attitude.update(dt=0.01, gyro=(0.0, 0.0, 0.0), acceleration=(0.0, 0.0, 9.8))
    actions = controller.update(t=0.0, state=state, body_tilt=attitude.tilt())
    assert actions.frequency == pytest.approx(3, abs=0.1)


@pytest.mark.parametrize("command", NAMES["flags"])
def test_flags(tiltphase, command):
    _, out, _ = tiltphase(*command.split(), "--help")
    assert set(re.findall(r"--[a-z-]+", out)) >= set(NAMES["flags"][command])


def test_executables():
    scripts = re.findall(r'"(\w+) = \{NAME\}', (HERE.parents[1] / "setup.py").read_text())
    assert set(scripts) >= set(NAMES["executables"])


@pytest.mark.parametrize("name", NAMES["launch arguments"])
def test_launch_arguments(name):
    text = (HERE.parents[1] / "launch" / f"{name}.launch.py").read_text()
    assert set(re.findall(r'"(\w+)"', text)) >= set(NAMES["launch arguments"][name])


def test_parameters_keep_their_node_default_and_every_value_that_they_took():
    for name, (node, default, low, high, choices, read_only) in NAMES["parameters"].items():
        now = declaration_of(name)
        assert (now.node, now.default, type(now.default)) == (node, default, type(default)), name
        assert read_only or not now.read_only, name
        for value in choices or (() if isinstance(default, bool | str) else (low, high)):
            now.checked(value)


def test_modes_and_named_values():
    assert {mode.name.lower(): mode.value for mode in Mode}.items() >= NAMES["modes"].items()
    assert set(STATE_NAMES) >= set(NAMES["gait/state"])
    assert set(ACTION_NAMES) >= set(NAMES["gait/actions"])


@pytest.mark.parametrize(
    ("kind", "log"),
    [
        ("attitude", TRACES / "attitude.csv.gz"),
        ("trace", TRACES / "02_diagonal_push.csv.gz"),
        ("bag", HERE / "data" / "0.1.0" / "bag"),
    ],
)
def test_csv_columns_keep_their_places(tiltphase, kind, log):
    header = tiltphase("replay", log)[1].partition("\n")[0].split(",")
    assert header[: len(NAMES["columns"][kind])] == NAMES["columns"][kind]


@pytest.mark.slow
@pytest.mark.parametrize("command", ["push --impulses 0.5 --trials 1", "timing --stages-only"])
def test_json_keys(tiltphase, command):
    out = tiltphase("bench", *command.split(), "--robot", "op3", "--json")[1]
    assert set(json.loads(out)) >= set(NAMES["json keys"]["bench " + command.split()[0]])


def test_json_keys_of_the_long_benchmarks(tiltphase, tmp_path):
    from tiltphase_gait.evaluation.experiments import EXPERIMENTS
    from tiltphase_gait.evaluation.speed import COURSES

    assert set(COURSES) >= set(NAMES["json keys"]["bench speed"])
    assert set(EXPERIMENTS) >= set(NAMES["json keys"]["bench actions"])
    rows = "".join(f"{k / 100},0,0,0,0,0,9.81,1,0,0,0\n" for k in range(50))
    (tmp_path / "still.csv").write_text("t,gx,gy,gz,ax,ay,az,qw,qx,qy,qz\n" + rows)
    errors = json.loads(tiltphase("bench", "attitude", tmp_path, "--json")[1])
    assert set(errors["still"]) >= set(NAMES["json keys"]["bench attitude"])


@pytest.mark.live
def test_topics_services_and_diagnostics():
    with rig_for(namespace="robot1") as rig:
        operator = rig.operator
        operator.stand()

        def offered(listing):
            return {name.removeprefix("/robot1/"): kinds for name, kinds in listing}

        def missing():
            topics = offered(operator.node.get_topic_names_and_types())
            services = offered(operator.node.get_service_names_and_types())
            keys = {name: {v.key for v in s.values} for name, s in operator.statuses.items()}
            return [
                *(name for name, kind in NAMES["topics"].items() if topics.get(name) != [kind]),
                *(n for n in NAMES["services"] if services.get(n) != ["std_srvs/srv/Trigger"]),
                *(n for n, was in NAMES["diagnostics"].items() if set(was) - keys.get(n, set())),
            ]

        expect(operator, lambda: not missing())
