"""Compares where a model drove with the plan."""

from __future__ import annotations

import cmath
import math

import numpy as np
from scipy.spatial import cKDTree
from shapely.geometry import LineString, MultiPoint
from shapely.geometry.base import BaseGeometry


def planned(waypoints: list[dict], step: float) -> np.ndarray:
    """Rows of x, y and whether the tool is on, at most `step` apart along the lines and arcs."""
    rows = []
    for before, after in zip(waypoints, waypoints[1:]):
        start, end = complex(before["x"], before["y"]), complex(after["x"], after["y"])
        bend = 2 * math.asin(abs(end - start) * after.get("curvature", 0) / 2)
        turn = -bend if after.get("reverse") else bend
        shares = np.linspace(0, 1, math.ceil(1.2 * abs(end - start) / step) + 1)
        if turn:
            shares = (np.exp(1j * turn * shares) - 1) / (cmath.exp(1j * turn) - 1)
        points = start + (end - start) * shares
        tool = np.full(len(points), after["action"] == "cover")
        rows.append(np.c_[points.real, points.imag, tool])
    return np.vstack(rows)


def gaps(points: np.ndarray, others: np.ndarray) -> np.ndarray:
    """From each point to the nearest of the others."""
    if not len(others):
        return np.full(len(points), math.inf)
    return cKDTree(others[:, :2]).query(points[:, :2])[0]


def length_of(trail: np.ndarray) -> float:
    return float(np.hypot(*np.diff(trail[:, :2], axis=0).T).sum())


def share_driven(route: dict, trail: np.ndarray) -> float:
    """Of the route's length: what was driven, and no more than lies within 15 cm of the trail."""
    near = gaps(planned(route["waypoints"], 0.05), trail) < 0.15
    return min(float(near.mean()), length_of(trail) / route["length"])


def least_clearance(floor: BaseGeometry, trail: np.ndarray, footprint: list | None = None) -> float:
    """Of the body, at rows of x, y and yaw. 0 if it touched a wall."""
    if not footprint:
        line = LineString(trail[:, :2])
        return floor.boundary.distance(line) if floor.contains(line) else 0
    walls, body = floor.boundary, np.array([complex(*corner) for corner in footprint])
    placed = (complex(x, y) + body * cmath.exp(1j * yaw) for x, y, yaw in trail[::4, :3])
    return min(walls.distance(MultiPoint(np.c_[at.real, at.imag]).convex_hull) for at in placed)


def strays(trail: np.ndarray, route: np.ndarray, reach: int) -> np.ndarray:
    """From each point of a trail to the part of the route that is due, and not to a pass beside
    it. That part has `reach` points on either side of the furthest that has been passed."""
    reached, found = 0, []
    for x, y in trail[:, :2]:
        first = max(0, reached - reach)
        due = route[first:reached + reach]
        distances = np.hypot(due[:, 0] - x, due[:, 1] - y)
        reached = max(reached, first + int(distances.argmin()))
        found.append(distances.min())
    return np.array(found)
