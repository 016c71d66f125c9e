"""Programs written against a release keep working: its public names may only grow."""

import inspect
import json
import re
from pathlib import Path

import pytest
from live import expect, rig_for

import tiltphase_gait
from tiltphase_gait.messages.actions import ACTION_NAMES
from tiltphase_gait.messages.gait_state import STATE_NAMES
from tiltphase_gait.params import declaration_of
from tiltphase_gait.supervisor.faults import FaultKind
from tiltphase_gait.supervisor.modes import Mode, State

ROOT = Path(__file__).parents[2]
TRACES = ROOT / "test" / "data" / "traces"
ALL_NAMES = [
    json.loads(path.read_text(encoding="utf-8"))
    for path in Path(__file__).parent.glob("data/*/names.json")
]


def test_python_names(names):
    for name, members in names["python"].items():
        assert name in tiltphase_gait.__all__
        thing = getattr(tiltphase_gait, name)
        if name in ("AttitudeFilter", "GaitState", "TiltPhaseController"):
            thing = thing(settings=tiltphase_gait.robot_settings(robot=None, params=()))
        elif name in ("Actions", "Settings"):
            thing = thing()
        assert [member for member in members if not hasattr(thing, member)] == []
    for method, arguments in names.get("arguments of Biped", {}).items():
        signature = inspect.signature(getattr(tiltphase_gait.Biped, method))
        assert list(signature.bind("self", *arguments).arguments) == ["self", *arguments]
        signature.bind("self", **dict.fromkeys(arguments))


def test_python_arguments():
    settings = tiltphase_gait.Settings(overrides={}).updated(overrides={"gait.frequency": 3})
    attitude, state = tiltphase_gait.AttitudeFilter(settings), tiltphase_gait.GaitState(settings)
    controller = tiltphase_gait.TiltPhaseController(settings)
    for part in (attitude, state, controller):
        part.configure(settings=settings)
    assert attitude.update(dt=0.01, gyro=(0.0, 0.0, 0.0), acceleration=(0.0, 0.0, 9.8))
    actions = controller.update(t=0.0, state=state, body_tilt=attitude.tilt())
    assert actions.frequency == pytest.approx(3, abs=0.1)


@pytest.mark.parametrize("command", sorted({c for names in ALL_NAMES for c in names["flags"]}))
def test_flags(tiltphase, command):
    code, out, _ = tiltphase(*command.split(), "--help")
    assert code == 0
    for names in ALL_NAMES:
        assert set(re.findall(r"--[a-z-]+", out)) >= set(names["flags"].get(command, ()))


def test_executables(names):
    scripts = re.findall(r'"(\w+) = \{NAME\}', (ROOT / "setup.py").read_text())
    assert set(scripts) >= set(names["executables"])


def test_launch_arguments(names):
    for name, arguments in names["launch arguments"].items():
        text = (ROOT / "launch" / f"{name}.launch.py").read_text()
        assert set(re.findall(r'"(\w+)"', text)) >= set(arguments), name


def test_parameters_keep_their_node_default_and_every_value_that_they_took(names):
    for name, (node, default, low, high, choices, read_only) in names["parameters"].items():
        now = declaration_of(name)
        assert (now.node, now.default, type(now.default)) == (node, default, type(default)), name
        assert read_only or not now.read_only, name
        for value in choices or (() if isinstance(default, bool | str) else (low, high)):
            now.checked(value)


def test_modes_and_named_values(names):
    assert {mode.name.lower(): mode.value for mode in Mode}.items() >= names["modes"].items()
    assert set(STATE_NAMES) >= set(names["gait/state"])
    assert set(ACTION_NAMES) >= set(names["gait/actions"])
    # These are values on /diagnostics.
    assert {state.name.lower() for state in State} >= set(names.get("states", ()))
    assert {kind.name.lower() for kind in FaultKind} >= set(names.get("faults", ()))


@pytest.mark.parametrize("kind", ["attitude", "trace", "bag"])
def test_csv_columns_keep_their_places(tiltphase, release, names, kind):
    logs = {"attitude": TRACES / "attitude.csv.gz", "trace": TRACES / "02_diagonal_push.csv.gz"}
    header = tiltphase("replay", logs.get(kind, release / "bag"))[1].partition("\n")[0].split(",")
    assert header[: len(names["columns"][kind])] == names["columns"][kind]


def keys_of(mapping, prefix=""):
    """Yield the keys of nested mappings, joined by dots."""
    for key, value in mapping.items():
        yield prefix + key
        if isinstance(value, dict):
            yield from keys_of(value, f"{prefix}{key}.")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "arguments"),
    [
        ("bench push", "--impulses 0.5 --trials 1"),
        ("bench timing", "--stages-only"),
        ("bench load", ""),
        ("bench terrain", "--trials 1"),
        ("bench get-up", "--trials 1"),
        ("motion check", "sit"),
    ],
)
def test_json_keys(tiltphase, monkeypatch, tmp_path, command, arguments):
    monkeypatch.chdir(tmp_path)
    out = tiltphase(*command.split(), *arguments.split(), "--robot", "op3", "--json")[1]
    released = {key for names in ALL_NAMES for key in names["json keys"].get(command, ())}
    assert released
    assert set(keys_of(json.loads(out))) >= released


def test_json_keys_of_the_long_benchmarks(tiltphase, tmp_path, names):
    from tiltphase_gait.evaluation.experiments import EXPERIMENTS
    from tiltphase_gait.evaluation.speed import COURSES

    assert set(COURSES) >= set(names["json keys"]["bench speed"])
    assert set(EXPERIMENTS) >= set(names["json keys"]["bench actions"])
    rows = "".join(f"{k / 100},0,0,0,0,0,9.81,1,0,0,0\n" for k in range(50))
    (tmp_path / "still.csv").write_text("t,gx,gy,gz,ax,ay,az,qw,qx,qy,qz\n" + rows)
    errors = json.loads(tiltphase("bench", "attitude", tmp_path, "--json")[1])
    assert set(errors["still"]) >= set(names["json keys"]["bench attitude"])


@pytest.mark.live
def test_topics_services_and_diagnostics():
    with rig_for(namespace="robot1") as rig:
        operator, node = rig.operator, rig.operator.node
        operator.stand()

        def types_of(topic):
            """The operator's own publishers and subscriptions do not count."""
            topic = topic if topic.startswith("/") else f"/robot1/{topic}"
            ends = node.get_publishers_info_by_topic(topic)
            ends += node.get_subscriptions_info_by_topic(topic)
            return {end.topic_type for end in ends if end.node_name != node.get_name()}

        def missing(names):
            services = dict(node.get_service_names_and_types())
            triggers = {name for name in services if services[name] == ["std_srvs/srv/Trigger"]}
            keys = {name: {v.key for v in s.values} for name, s in operator.statuses.items()}
            statuses = names["diagnostics"].items()
            return [
                *(name for name, kind in names["topics"].items() if types_of(name) != {kind}),
                *(name for name in names["services"] if f"/robot1/{name}" not in triggers),
                *(name for name, was in statuses if name not in keys or set(was) - keys[name]),
            ]

        expect(operator, lambda: not any(map(missing, ALL_NAMES)))
