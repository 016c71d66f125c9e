"""Runs all of the paper's experiments, and plots them."""

from pathlib import Path

from matplotlib.figure import Figure

from tiltphase_gait.evaluation.experiments import EXPERIMENTS, Trace
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.variation import Variation

# By experiment, the runs with its action off and those with it on.
Traces = dict[str, list[list[Trace]]]


def run_experiments(robot: Robot, seed: int, variation: Variation) -> Traces:
    """Run each experiment with its action off and on, on all cores."""

    def off_and_on(name: str) -> list[list[Trace]]:
        return [EXPERIMENTS[name].run(robot, on, seed, variation) for on in (False, True)]

    pairs = parallel_map(off_and_on, list(EXPERIMENTS), "experiments")
    return dict(zip(EXPERIMENTS, pairs, strict=True))


def plot_experiments(traces: Traces, title: str, path: Path) -> None:
    """Draw the first run of each experiment, off and on."""
    figure = Figure(figsize=(11, 13), layout="constrained")
    for (name, ((off, *_), (on, *_))), (left, right) in zip(
        traces.items(), figure.subplots(len(traces), 2), strict=True
    ):
        experiment = EXPERIMENTS[name]
        for trace, label, colour in ((off, "off", "#d55e00"), (on, "on", "#0072b2")):
            label += ", fell" * trace.fell
            left.plot(
                trace.time, trace.deviation[:, experiment.axis], colour, linewidth=1, label=label
            )
        left.set(
            title=experiment.title,
            ylabel=("lateral", "sagittal")[experiment.axis] + " deviation (rad)",
        )
        for signal, colour in zip(experiment.activation, ("#0072b2", "#009e73"), strict=False):
            right.plot(on.time, on.signals[signal], colour, linewidth=1, label=signal)
        for axes in (left, right):
            axes.legend(loc="best", fontsize="small")
            axes.grid(alpha=0.3)
    figure.supxlabel("time since the disturbance began (s)")
    figure.suptitle(f"{title} in simulation", parse_math=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=80)
