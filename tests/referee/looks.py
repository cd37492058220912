"""How orderly a plan looks, in figures. They are stand-ins for a person's eye."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree
from shapely.geometry import MultiLineString
from shapely.ops import unary_union

from referee.floors import parts_of
from referee.job import Job, plan_legs
from referee.motion import TOLERANCE, Leg, legs_of, spins_of

PARALLEL = math.sin(math.radians(1))
HAIRPIN = math.radians(120)


@dataclass(frozen=True)
class Looks:
    stray: float  # share of the route's length that runs beside no parallel leg, and along no wall
    hairpins: float  # spins of over 120 degrees in one place, for each 100 tool widths driven
    crossings: float  # of the route with itself, for each 100 tool widths driven
    wander: float  # share of its length that is away from walls, and neither a pass nor one turn


def _samples(legs: list[Leg], step: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Evenly spread points, with each one's direction and the length that it stands for."""
    paths = [leg.poses()[:, :2] for leg in legs]
    starts = np.vstack([path[:-1] for path in paths])
    spans = np.vstack([np.diff(path, axis=0) for path in paths])
    lengths = np.hypot(*spans.T)
    counts = np.ceil(lengths / step).astype(int)
    owner = np.repeat(np.arange(len(counts)), counts)
    along = np.concatenate([(np.arange(count) + 0.5) / count for count in counts])
    points = starts[owner] + along[:, None] * spans[owner]
    return points, spans[owner] / lengths[owner, None], lengths[owner] / counts[owner]


def _cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def _is_pass(job: Job, leg: Leg) -> bool:
    """A leg of up to two tools, or an arc, is a link between passes."""
    return not leg.turn and leg.length > 2 * job.tool_width


def _alone(points: np.ndarray, directions: np.ndarray, tool: float) -> np.ndarray:
    """Which points have no parallel leg beside them."""
    a, b = cKDTree(points).query_pairs(1.6 * tool, output_type="ndarray").T
    beside = np.abs(_cross(directions[a], directions[b])) < PARALLEL
    beside &= np.abs(_cross(directions[a], points[b] - points[a])) > tool / 8
    alone = np.ones(len(points), bool)
    alone[a[beside]] = alone[b[beside]] = False
    return alone


def _in_the_open(job: Job, points: np.ndarray) -> np.ndarray:
    return job.floor.wall_gaps(points) > job.machine.half_width + 0.51 * job.tool_width


def _stray_length(job: Job, legs: list[Leg]) -> float:
    passes = [leg for leg in legs if _is_pass(job, leg)]
    if not passes:
        return 0.0
    points, directions, weights = _samples(passes, job.tool_width / 2)
    alone = _alone(points, directions, job.tool_width)
    return float(weights[alone][_in_the_open(job, points[alone])].sum())


def _wander_length(job: Job, legs: list[Leg]) -> float:
    """Like the stray length, but links count too, once they go on for longer than a turn needs."""
    if not legs:
        return 0.0
    tool = job.tool_width
    parts = [_samples([leg], tool / 4) for leg in legs]
    points, directions, weights = (np.concatenate(column) for column in zip(*parts))
    on_pass = np.repeat([_is_pass(job, leg) for leg in legs], [len(part[0]) for part in parts])
    loose = np.ones(len(points), bool)
    loose[on_pass] = _alone(points[on_pass], directions[on_pass], tool)
    loose[loose] = _in_the_open(job, points[loose])
    driven = np.r_[0, np.cumsum(weights)][np.flatnonzero(np.diff(np.r_[0, loose, 0]))]
    runs = driven[1::2] - driven[::2]
    return float(runs[runs > 2 * tool + math.pi * max(job.machine.turning_radius, tool / 2)].sum())


def _hairpins(legs: list[Leg], tool_width: float) -> int:
    """Spins less than a quarter of the tool apart are one."""
    count, turned = 0, 0.0
    for leg, spin in zip(legs, spins_of(legs, None)):
        turned += spin
        if leg.length >= tool_width / 4:
            count, turned = count + (abs(turned) > HAIRPIN), 0.0
    return count


def _crossings(legs: list[Leg]) -> int:
    pieces = parts_of(unary_union(MultiLineString([leg.poses()[:, :2].round(4) for leg in legs])))
    ends = [piece.coords[end] for piece in pieces for end in (0, -1)]
    return int((np.unique(np.round(ends, 6), axis=0, return_counts=True)[1] >= 4).sum())


def looks(job: Job, plan: dict) -> Looks:
    legs = plan_legs(plan)
    length = sum(leg.length for leg in legs)
    hairpins = sum(_hairpins(legs_of(r["waypoints"]), job.tool_width) for r in plan["routes"])
    hundreds = length / job.tool_width / 100
    stray = _stray_length(job, legs) / length
    wander = sum(_wander_length(job, legs_of(r["waypoints"])) for r in plan["routes"]) / length
    return Looks(stray, hairpins / hundreds, _crossings(legs) / hundreds, wander)


def edge_passes(job: Job, plan: dict) -> int:
    """Of `stripes`."""
    asked = job.request.get("edge_passes")
    return 0 if asked == "none" else asked or plan["summary"]["edge_passes"]


def alternating(job: Job, plan: dict) -> float:
    """Of `stripes`: the share of neighbouring stripes that are driven opposite ways."""
    tool, legs = job.tool_width, plan_legs(plan, only_cover=True)
    long = [leg for leg in legs if not (leg.turn or leg.edge) and leg.length > 4 * tool]
    turn = cmath.exp(-1j * max(long, key=lambda leg: leg.length).yaw)
    middle = complex(*job.machine.tool_middle)
    ends = [[(complex(*end) + middle * cmath.exp(1j * leg.yaw)) * turn
             for end in (leg.start, leg.end)] for leg in long]
    stripes = [(a.imag, *sorted((a.real, b.real)), b.real > a.real) for a, b in ends
               if abs((b - a).imag) < PARALLEL * abs(b - a)]
    pairs = [a[3] != b[3] for a in stripes for b in stripes
             if 0.5 * tool < b[0] - a[0] < 1.1 * tool
             and min(a[2], b[2]) - max(a[1], b[1]) > 2 * tool]
    return sum(pairs) / len(pairs)


def askew(job: Job, plan: dict) -> tuple[float, float]:
    """Of `stripes`: the share of the route on the inner floor that is off its main angle, and that
    angle in degrees, from 0 to 180."""
    band = job.machine.half_width + job.tool_width * edge_passes(job, plan) + TOLERANCE
    points, directions, weights = _samples(plan_legs(plan), job.tool_width)
    inner = job.floor.wall_gaps(points) > band
    if not inner.any():
        return 0.0, math.nan
    directions, weights = directions[inner], weights[inner]
    degrees = np.degrees(np.arctan2(directions[:, 1], directions[:, 0])) % 180
    bins = np.rint(degrees * 4).astype(int) % 720
    main = np.flatnonzero(bins == np.bincount(bins, weights).argmax())[0]
    off = np.abs(_cross(directions, directions[main])) >= PARALLEL
    return float(weights[off].sum() / weights.sum()), float(degrees[main])
