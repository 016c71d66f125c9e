"""What the twin walks on: floors, and the slopes, steps and tiles that lie on them."""

import math
from dataclasses import dataclass

import numpy as np

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.maths.rotations import IDENTITY, Quat, Vec3, about, about_y

APPROACH = 0.3  # m from the robot's start to an obstacle
# Of a ramp or a platform, in metres: too wide to walk round, and too thick to sink through.
_HALF_WIDTH = 1.5
_HALF_THICKNESS = 0.05


@dataclass(frozen=True)
class Floor:
    """A surface of the twin. A pile is a soft layer over the hard one, which only feet meet."""

    time_constant: float  # s, of MuJoCo's contact
    friction: float
    pile: float = 0.0  # m


# docs/benchmarks.md describes these.
FLOORS = {"hard": Floor(0.005, 0.8), "carpet": Floor(0.02, 0.8), "turf": Floor(0.005, 0.5, 0.01)}


def floor_named(name: str) -> Floor:
    """Look a floor up, or say which there are."""
    if name not in FLOORS:
        raise TiltphaseError(f"unknown floor '{name}'; choose one of {', '.join(FLOORS)}")
    return FLOORS[name]


@dataclass(frozen=True)
class Block:
    """A fixed box of a `Terrain`, in the world frame, in metres."""

    centre: Vec3
    half_size: Vec3
    to_world: Quat = IDENTITY


@dataclass(frozen=True)
class Terrain:
    """The obstacles of a `Variation`. The robot starts at the origin, at height 0, facing x."""

    blocks: tuple[Block, ...] = ()
    floor_height: float = 0.0  # m; below zero, the robot starts on a block
    end: float = 0.0  # m along x, beyond which the ground is level again


def _platform(start: float, end: float, top: float) -> Block:
    centre = (0.5 * (start + end), 0.0, top - _HALF_THICKNESS)
    return Block(centre, (0.5 * (end - start), _HALF_WIDTH, _HALF_THICKNESS))


def slope(angle: float, length: float = 0.6) -> Terrain:
    """Return a ramp, `length` metres long, between two levels. A positive `angle` rad leads up."""
    run, rise = length * math.cos(angle), length * math.sin(angle)
    end = APPROACH + run
    centre = (
        APPROACH + 0.5 * run + _HALF_THICKNESS * math.sin(angle),
        0.0,
        0.5 * rise - _HALF_THICKNESS * math.cos(angle),
    )
    ramp = Block(centre, (0.5 * length, _HALF_WIDTH, _HALF_THICKNESS), about_y(-angle))
    level = _platform(end, end + 3.0, rise) if angle > 0 else _platform(-1.0, APPROACH, 0.0)
    return Terrain((ramp, level), min(rise, 0.0), end)


def incline(angle: float, heading: float) -> Terrain:
    """Return a floor that rises by `angle` rad towards a heading, with the robot in its middle."""
    to_world = about((math.sin(heading), -math.cos(heading), 0.0), angle)
    # It lies a little low, lest a sole begin inside it.
    centre = (0.0, 0.0, -_HALF_THICKNESS - 0.5 * APPROACH * angle)
    half_size = (_HALF_WIDTH, _HALF_WIDTH, _HALF_THICKNESS)
    return Terrain((Block(centre, half_size, to_world),), -_HALF_WIDTH, _HALF_WIDTH)


def step(height: float, length: float = 0.5) -> Terrain:
    """Return a step up onto a platform, and down from it again. Sizes are in metres."""
    return Terrain((_platform(APPROACH, APPROACH + length, height),), 0.0, APPROACH + length)


def wall(height: float = 2.0) -> Terrain:
    """Return a wall or a kerb of some metres' height, across the robot's way."""
    half_size = (0.5, _HALF_WIDTH, 0.5 * height)
    return Terrain((Block((APPROACH + 0.5, 0.0, 0.5 * height), half_size),), 0.0, APPROACH)


def tiles(height: float, seed: int, length: float = 1.0, side: float = 0.1) -> Terrain:
    """Return square tiles, scattered over a quarter of the floor. Sizes are in metres.

    Each cell of a grid, `length` long and seven cells wide, gets one tile, shifted and turned.
    """
    random, cell, blocks = np.random.default_rng(seed), 2.0 * side, []
    for x in np.arange(APPROACH + side, APPROACH + length, cell).tolist():
        for y in (np.arange(-3, 4) * cell + random.uniform(-side, side)).tolist():
            dx, dy = random.uniform(-0.3 * side, 0.3 * side, 2).tolist()
            turn = about((0.0, 0.0, 1.0), random.uniform(0.0, 0.5 * math.pi))
            centre = (x + dx, y + dy, height - _HALF_THICKNESS)
            blocks.append(Block(centre, (0.5 * side, 0.5 * side, _HALF_THICKNESS), turn))
    return Terrain(tuple(blocks), 0.0, APPROACH + length)
