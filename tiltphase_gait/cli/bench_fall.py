"""`tiltphase bench fall`: what the head and the gears go through when the robot is toppled."""

import argparse
from typing import Any

from tiltphase_gait.cli import benchmark, options
from tiltphase_gait.evaluation.fall import HARDER, HEADINGS, Fall, even_push, fall_trials

# For each figure of a fall, the heading and the format of its peak.
_PEAKS = {
    "head_force": ("head, N", ".0f"),
    "trunk_acceleration": ("trunk, g", ".0f"),
    "gear_speed": ("gear, rad/s", ".1f"),
    "powered_time": ("limp in, s", ".2f"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    benchmark.add_arguments(parser)
    meaning = f"of the push in N·s (default: {HARDER} times what it withstands half the time)"
    parser.add_argument("--impulse", type=options.positive_float, metavar="I", help=meaning)


def _figures(trials: list[Fall]) -> dict[str, Any]:
    return {
        "falls": sum(trial.fell for trial in trials),
        "head_touches": sum(trial.head_force > 0.0 for trial in trials),
        **{name: round(max(getattr(trial, name) for trial in trials), 2) for name in _PEAKS},
        "got_up": sum(trial.got_up for trial in trials),
    }


def _row(name: str, figures: dict[str, Any]) -> str:
    peaks = "".join(f"{figures[key]:13{form}}" for key, (_, form) in _PEAKS.items())
    return f"{name:12}{figures['falls']:6}{figures['head_touches']:11}{peaks}{figures['got_up']:8}"


def run(args: argparse.Namespace) -> None:
    robot, twin = benchmark.subject(args)
    limp = robot.tuned({"safety.brace": False})
    impulse = args.impulse or round(HARDER * even_push(limp, args.seed, twin), 2)
    braces = robot.settings.safety.brace
    as_tuned = _figures(fall_trials(robot, impulse, args.seed, twin))
    going_limp = _figures(fall_trials(limp, impulse, args.seed, twin)) if braces else as_tuned
    titles = "".join(f"{title:>13}" for title, _ in _PEAKS.values())
    table = [
        benchmark.heading(robot.name, args),
        f"Pushed with {impulse:g} N·s from {HEADINGS} headings. Figures are the worst of all.",
        f"{'':12}{'falls':>6}{'head hits':>11}{titles}{'got up':>8}",
        *([_row("bracing", as_tuned)] if braces else []),
        _row("going limp", going_limp),
        *([] if braces else ["With safety.brace set, the robot protects itself."]),
    ]
    options.show(args, {"impulse": impulse, **as_tuned, "limp": going_limp}, table)
