"""`tiltphase bench margin`: the walk with each trait of a real robot alone, and on worn robots."""

import argparse
from dataclasses import asdict

from tiltphase_gait.cli import benchmark, options
from tiltphase_gait.evaluation.margin import (
    Margin,
    margin_push,
    margin_trial,
    summarise,
    trait_margins,
    worn_margins,
    worst_trait,
)
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim.lockstep import FEEDBACK
from tiltphase_gait.sim.wear import read_wear

_WORN = 20
_COLUMNS = {
    "load": "load",
    "step_rate": "steps/s",
    "speed": "m/s",
    "turn": "rad/s",
    "steadiness": "trunk",
    "top_speed": "top m/s",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_robot(parser)
    options.add_seed(parser)
    options.add_fitted_twin(parser)
    benchmark.add_feedback(parser)
    benchmark.add_trials(parser, _WORN, "worn robots")
    options.add_switch(parser, "--worn-only", "leave out the traits alone")
    options.add_json(parser)


def _figures(margin: Margin) -> dict[str, object]:
    """A walk that ended in a fall has None for its figures."""
    in_place, fair, fastest = margin.in_place, margin.fair, margin.fastest
    numbers = {
        "load": in_place.load if in_place else None,
        "step_rate": in_place.step_rate if in_place else None,
        "speed": fair.velocity[0] if fair else None,
        "turn": fair.velocity[2] if fair else None,
        "steadiness": fair.steadiness if fair else None,
        "top_speed": fastest.velocity[0] if fastest else None,
    }
    # Adding zero turns -0.0 into 0.0.
    rounded = {name: None if x is None else round(x, 3) + 0.0 for name, x in numbers.items()}
    return {**rounded, "true": margin.true, "withstood": margin.pushes, "falls": margin.falls}


def _row(name: str, margin: Margin) -> str:
    figures = _figures(margin)
    cells = "".join(
        f"{'fell':>9}" if figures[c] is None else f"{figures[c]:9.3f}" for c in _COLUMNS
    )
    pushes = f"{sum(margin.pushes)} of {len(margin.pushes)}"
    return f"{name:<18}{cells}{pushes:>9}  {', '.join(margin.falls) or 'none'}"


def run(args: argparse.Namespace) -> None:
    robot = load_robot(args.robot, args.params, FEEDBACK[args.feedback])
    own = [read_wear(args.twin).variation(robot)] if args.twin else []
    fitted = [margin_trial(robot, args.seed, twin) for twin in own]
    alone = {} if args.worn_only else trait_margins(robot, args.seed)
    worn = worn_margins(robot, args.trials, args.seed)
    summary, impulse = summarise([*worn.values()]), margin_push(robot)
    fair = worn[min(worn)].fair_speed
    figures = {
        "command": fair,
        "impulse": impulse,
        "traits": {name: _figures(margin) for name, margin in alone.items()},
        "twin": _figures(fitted[0]) if fitted else None,
        "worst_trait": worst_trait(alone) if alone else None,
        "worn": {str(k): _figures(margin) for k, margin in worn.items()},
        "summary": {name: round(value, 3) for name, value in asdict(summary).items()},
    }
    command, push = f"at a command of {fair:g} m/s", f"{impulse:g} N·s"
    table = [
        f"{robot.name} in simulation, feedback {args.feedback}, seed {args.seed}",
        f"{'':18}{'in place':^18}{command:^27}{push:>18}",
        f"{'':18}{''.join(f'{title:>9}' for title in _COLUMNS.values())}{'pushes':>9}  falls",
        *(_row("your twin", margin) for margin in fitted),
        *(_row(name, margin) for name, margin in alone.items()),
        *(_row(f"worn {k}", margin) for k, margin in worn.items()),
        f"Of {summary.robots} worn robots, {summary.never_fell} never fell at full commands, "
        f"{summary.true} walked true, and {summary.withstood} withstood both pushes.",
        f"Their medians: load {summary.load:.3f}, trunk {summary.steadiness:.2f} rad/s, "
        f"top speed {summary.top_speed:.3f} m/s.",
        *([f"The trait that hurts most: {worst_trait(alone)}."] if alone else []),
        "`tiltphase run --sim --worn SEED` runs one of them live.",
    ]
    options.show(args, figures, table)
