"""The paper's seven experiments. Each runs one disturbance with an action off and on.

The disturbances' sizes and durations were chosen in the twin, so that each action is at work.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from tiltphase_gait.evaluation.push import wait_for_phase
from tiltphase_gait.maths.rotations import GRAVITY, ZERO, wrap
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.urdf import Array
from tiltphase_gait.sim.lockstep import FEEDBACK, Lockstep
from tiltphase_gait.sim.variation import Variation

# The tilt in rad with which a fallen robot's trace goes on, so that falling never scores well.
_FALLEN_TILT = 0.65
_REPEATS = 8

# Gives a robot that walks in place, the same one each time.
Start = Callable[[], Lockstep]


@dataclass
class Trace:
    """Ground truth and the controller's outputs, from the moment of the disturbance."""

    time: Array  # s
    deviation: Array  # rad, lateral and sagittal: true tilt minus expected tilt
    signals: dict[str, Array]  # the actions, and what else the measures need
    fell: bool
    limit: float = math.nan  # N·s, the hardest push withstood, where that was sought


@dataclass(frozen=True)
class Experiment:
    """One row of `tiltphase bench actions`: a disturbance, an action, and a measure."""

    title: str
    switches: tuple[str, ...]  # the parameters that turn the action on
    scenario: Callable[[Start], Trace]
    metric: str  # what `measure` returns, in words
    measure: Callable[[Trace], float]
    axis: int  # of the deviation to plot: 0 lateral, 1 sagittal
    activation: tuple[str, ...]  # the signals to plot
    helpers: tuple[str, ...] = ()  # actions that stay on in both runs

    def run(
        self,
        robot: Robot,
        on: bool,
        seed: int = 0,
        variation: Variation | None = None,
        repeats: int = _REPEATS,
    ) -> list[Trace]:
        """One run depends on luck, so the disturbance begins at phases all round the gait."""
        switches = dict.fromkeys(self.helpers, True) | dict.fromkeys(self.switches, on)
        robot = robot.tuned(FEEDBACK["off"] | switches)

        def start(index: int) -> Lockstep:
            walk = Lockstep(robot, repeats * seed + index, variation)
            walk.march(2.0)
            wait_for_phase(walk, 0.5 + math.tau * index / repeats)
            return walk

        return [self.scenario(partial(start, index)) for index in range(repeats)]

    def score(self, traces: list[Trace]) -> float:
        """Return the measure's mean over the runs."""
        return float(np.mean([self.measure(trace) for trace in traces]))


def _record(
    walk: Lockstep, seconds: float, act: Callable[[float], object] = lambda t: None
) -> Trace:
    """Walk on for a while, calling `act` with the time before each cycle."""
    deviations, rows = [], []
    times = np.arange(round(seconds / walk.dt), dtype=float) * walk.dt
    for t in times.tolist():
        if not walk.fallen:
            act(t)
            walk.cycle()
        controller, state = walk.controller, walk.walker.state
        actions, middle = controller.actions, 0.5 * (math.pi + state.double_support)
        deviation = np.subtract(walk.twin.tilt, controller.deviation.expected)
        deviations.append(np.full(2, _FALLEN_TILT) if walk.fallen else deviation)
        # The legs are at the phase of the goals that act now.
        phase = wrap(state.phase - math.pi * actions.frequency * walk.twin.variation.delay)
        # From mid-swing until just before the foot is due to land.
        late_swing = middle < phase % math.pi < 0.97 * math.pi
        rows.append(
            {
                "arm tilt": actions.arm[1],
                "support foot tilt": actions.support_foot[1],
                "continuous foot tilt": actions.continuous_foot[1],
                "hip shift": actions.hip_shift[0],
                "lean": actions.lean[1],
                "swing out": actions.swing_out[0],
                "swing ground plane": actions.swing_plane[1],
                "gait frequency": actions.frequency,
                "maximum hip height": actions.hip_height_max,
                "braking": float(state.command[0] < walk.walker.command[0]),
                "early strike": float(walk.fallen or walk.twin.feet_down[phase <= 0])
                if late_swing or walk.fallen
                else math.nan,
            }
        )
    signals = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    return Trace(times, np.array(deviations), signals, walk.fallen)


def _tipping(walk: Lockstep, heading: float) -> tuple[float, float]:
    """Return the steady force in N and the impulse in N·s that would tip it, were it a statue."""
    robot, data = walk.robot, walk.twin.data
    half_width = walk.walker.generator.footprints.width + 0.5 * robot.body.sole_width
    # The soles' outline is taken as an ellipse.
    edge = 1 / math.hypot(
        math.cos(heading) / (0.5 * robot.body.sole_length), math.sin(heading) / half_width
    )
    # The heights of the whole robot's centre of mass, and of the trunk's, where it is pushed.
    height, lever = float(data.subtree_com[1, 2]), float(data.xipos[1, 2])
    moment = robot.mass * edge / lever
    return moment * GRAVITY, moment * math.sqrt(GRAVITY * height)


def _push(share: float, heading: float, start: Start) -> Trace:
    """Push once, with a share of the impulse that would tip a statue."""
    walk = start()
    walk.twin.push(share * _tipping(walk, heading)[1], heading)
    return _record(walk, 3.0)


def _crossing(start: Start) -> Trace:
    """Swing out acts only on the verge of a fall, so that verge is found by bisection."""
    heading = -0.5 * math.pi
    low, high = 0.0, 2.0 * _tipping(start(), heading)[1]
    for _ in range(8):
        walk, middle = start(), 0.5 * (low + high)
        walk.twin.push(middle, heading)
        low, high = (middle, high) if walk.run(1.6) else (low, middle)
    return replace(_push(0.8, heading, start), limit=low)


def _ankle_offset(start: Start) -> Trace:
    """Put the ankle pitch servos' zeros 0.04 rad off, which their readings do not show."""
    walk = start()
    body = walk.robot.body
    for index in (*body.legs[0].joints[4:], *body.legs[1].joints[4:]):
        # Raising the toes tips the robot forward.
        walk.twin.servos.zero_errors[index] -= 0.04 * body.joints[index].axis[1]
    return _record(walk, 10.0)


def _start_and_stop(start: Start) -> Trace:
    walk = start()
    forward = walk.walker.velocity_map.velocity((0.6, 0.0, 0.0))
    return _record(walk, 4.0, lambda t: setattr(walk, "velocity", forward if t < 2.0 else ZERO))


def _steady_force(start: Start) -> Trace:
    """Press from behind with a force that rises over a second, while it walks slowly."""
    walk = start()
    walk.velocity = walk.walker.velocity_map.velocity((0.3, 0.0, 0.0))
    force = 0.4 * _tipping(walk, 0.0)[0]
    return _record(walk, 5.0, lambda t: walk.twin.apply_force(force * min(t, 1.0), 0.0))


def _rocking(start: Start) -> Trace:
    """Shove it forward and backward in turn, at a rate that suits its size."""
    walk = start()
    impulse = 0.58 * _tipping(walk, 0.0)[1]
    every = round(4.0 * math.sqrt(walk.robot.body.tip_scale / GRAVITY) / walk.dt)

    def shove(t: float) -> None:
        count, rest = divmod(round(t / walk.dt), every)
        if not rest:
            walk.twin.push(impulse, math.pi * count)

    return _record(walk, 12.0, shove)


def _area(trace: Trace) -> float:
    """Return the deviation's integral, in rad·s."""
    return float(np.linalg.norm(trace.deviation, axis=1).mean() * trace.time[-1])


def _lagging_tilt(trace: Trace) -> float:
    """Accelerating tips the robot backward, and braking tips it forward."""
    pitch = trace.deviation[:, 1]
    return float(-pitch[trace.time < 1.0].mean() + pitch[trace.signals["braking"] > 0].mean())


EXPERIMENTS = {
    "pd": Experiment(
        "PD after a diagonal push",
        ("pd.arm.enabled", "pd.foot.enabled"),
        partial(_push, 0.55, 0.25 * math.pi),
        "deviation over 3 s (rad s)",
        _area,
        1,
        ("arm tilt", "support foot tilt"),
    ),
    "integral": Experiment(
        "Integral after a hidden ankle offset",
        ("integral.foot.enabled", "integral.hip.enabled"),
        _ankle_offset,
        "lasting deviation (rad)",
        lambda trace: float(np.linalg.norm(trace.deviation[trace.time > 8.0].mean(axis=0))),
        1,
        ("continuous foot tilt", "hip shift"),
    ),
    "lean": Experiment(
        "Lean on starting and stopping",
        ("lean.enabled",),
        _start_and_stop,
        "tilt against the acceleration (rad)",
        _lagging_tilt,
        1,
        ("lean",),
        ("pd.foot.enabled",),
    ),
    "swing_out": Experiment(
        "Swing out on a lateral crossing",
        ("swing_out.enabled",),
        _crossing,
        "hardest push returned from (N·s)",
        lambda trace: trace.limit,
        0,
        ("swing out",),
        ("timing.enabled",),
    ),
    "swing_plane": Experiment(
        "Swing ground plane under a steady force",
        ("swing_plane.enabled",),
        _steady_force,
        "share of late swing on the floor",
        lambda trace: float(np.nanmean(trace.signals["early strike"][trace.time > 1.0])),
        1,
        ("swing ground plane",),
        ("pd.foot.enabled",),
    ),
    "timing": Experiment(
        "Timing after a lateral push",
        ("timing.enabled",),
        partial(_push, 0.55, -0.5 * math.pi),
        "deviation over 3 s (rad s)",
        _area,
        0,
        ("gait frequency",),
    ),
    "hip_height": Experiment(
        "Hip height under sustained rocking",
        ("hip_height.enabled",),
        _rocking,
        "RMS rocking in the last 4 s (rad)",
        lambda trace: float(np.sqrt(np.mean(trace.deviation[trace.time > 8.0, 1] ** 2))),
        1,
        ("maximum hip height",),
        ("pd.foot.enabled",),
    ),
}
