"""Prints the push tables of docs/benchmarks.md, and draws their plot."""

from matplotlib.figure import Figure

from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim.lockstep import ACTION_SWITCHES, FEEDBACK
from tiltphase_gait.sim.parallel import parallel_map
from tiltphase_gait.sim.protocols import push_trial

IMPULSES = {"igus_op": (1.2, 1.5, 1.8, 2.0, 2.2, 2.4, 2.6, 2.8), "op3": (1.0, 1.4, 1.8, 2.2)}
BEYOND = {"igus_op": (3.4, 4.0), "op3": (2.6,)}
PEERS = {
    "igus_op": ("the paper (ideal servos and sensing)", (20, 20, 17, 16, 14, 9, 7, 4)),
    "op3": ("ROBOTIS-like walk", (11, 4, 0, 0)),
}
# Near each robot's limit, where taking something out shows.
ABLATION = {"igus_op": 3.4, "op3": 2.2}


def withstood(robot, impulse, trials=20):
    return sum(parallel_map(lambda trial: push_trial(robot, impulse, 0, trial), range(trials)))


figure = Figure(figsize=(10, 3.8), layout="constrained")
for axes, (name, impulses) in zip(
    figure.subplots(1, 2, sharey=True), IMPULSES.items(), strict=True
):
    robot, every = load_robot(name), impulses + BEYOND[name]
    print(name, every)
    for feedback, colour in zip(FEEDBACK, ("#d55e00", "#009e73", "#0072b2"), strict=True):
        counts = [withstood(robot.tuned(FEEDBACK[feedback]), impulse) for impulse in every]
        print(" ", feedback, counts, flush=True)
        axes.plot(every, counts, "o-", color=colour, label=f"--feedback {feedback}")
    axes.plot(impulses, PEERS[name][1], "s--", color="grey", label=PEERS[name][0])
    axes.set(
        title=f"{name}, in simulation",
        xlabel="impulse (N·s)",
        ylabel="withstood of 20",
        yticks=range(0, 21, 5),
    )
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small")
figure.savefig("docs/images/pushes.png", dpi=90)

robots = {name: load_robot(name) for name in ABLATION}
print("withstood of 60 at", ABLATION)
for part, switch in {"nothing": None, **ACTION_SWITCHES, "step placement": "step.enabled"}.items():
    without = {switch: False} if switch else {}
    counts = [
        withstood(robots[name].tuned(without), impulse, 60) for name, impulse in ABLATION.items()
    ]
    print(f"  without {part}: {counts}", flush=True)
