"""A machine: how it can move, and the floor that its body and its tool pass over."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator

import numpy as np
from shapely.geometry import LineString, MultiLineString, MultiPoint, MultiPolygon, Point, Polygon
from shapely.geometry.base import BaseGeometry

from referee.motion import POSE_STEP, STRAIGHT, TOLERANCE, Leg, Position

LEAST_RADIUS = 0.1  # metres; rounding would swing the heading of a tighter arc
FOOTPRINT_CLEARANCE = 0.05  # metres; the default
BODY_STEP = 0.05  # metres between the poses at which a gentle curve is judged
EITHER_WAY = math.radians(179)  # a robot may take a larger spin either way round


def placed(outline: np.ndarray, poses: np.ndarray) -> list[list[Position]]:
    """The outline at each pose, in tuples, which shapely takes far faster than arrays."""
    cos, sin = np.cos(poses[:, 2:]), np.sin(poses[:, 2:])
    x, y = outline[:, 0], outline[:, 1]
    xs, ys = poses[:, :1] + cos * x - sin * y, poses[:, 1:2] + sin * x + cos * y
    return [list(zip(*pair)) for pair in zip(xs.tolist(), ys.tolist())]


def _hulls(outline: np.ndarray, poses: np.ndarray) -> list[Polygon]:
    """What a convex outline passes over from each pose to the next."""
    rings = placed(outline, poses)
    return [LineString(one + other).convex_hull for one, other in zip(rings, rings[1:])]


def _filled(outline: np.ndarray, leg: Leg) -> list[list[Position]]:
    """Rings that the outline surely fills. On an arc, its hulls would take in a little more."""
    if leg.turn:
        return placed(outline, leg.poses(BODY_STEP))
    return [list(_hulls(outline, leg.poses())[0].exterior.coords)]


def _spin_poses(leg: Leg, spin: float, step: float) -> np.ndarray:
    """Those of the spin onto a leg, at most `step` radians apart."""
    if abs(spin) < STRAIGHT:
        return np.empty((0, 3))
    swing = math.tau if abs(spin) > EITHER_WAY else spin
    yaws = leg.yaw - np.linspace(0, swing, math.ceil(abs(swing) / step) + 1)
    return np.c_[np.tile(leg.start, (len(yaws), 1)), yaws]


class Machine:
    """The `robot` of a request. Outlines are in the robot's own frame: x ahead, y to the left."""

    def __init__(self, robot: dict) -> None:
        self.tool_width: float = robot["tool_width"]
        self.tool_length: float = robot.get("tool_length", self.tool_width)
        self.tool_middle = np.array([robot.get("tool_offset", 0), robot.get("tool_side_offset", 0)])
        self.tool_is_round = robot.get("tool_shape") == "round"
        self.turning_radius: float = robot.get("turning_radius", 0)
        self.rolls = self.turning_radius > 0 or robot.get("turning") == "rolling"
        self.reverses = robot.get("reverse_speed", 0) > 0
        self.reverses_anywhere = robot.get("reverses") != "at_docks"
        self.is_round = "footprint" not in robot
        footprint = robot.get("footprint", [[0, 0]])
        corners = np.array(json.loads(footprint) if isinstance(footprint, str) else footprint)
        self.corners, self.body = corners, MultiPoint(corners).convex_hull
        self.reach = float(np.hypot(*corners.T).max())
        usual = self.tool_width / 2 if self.is_round else FOOTPRINT_CLEARANCE
        self.clearance: float = robot.get("clearance", usual)
        self.solid: float = self.tool_width / 2 - robot.get("tool_overhang", 0)  # on each side
        tips = self._bar(self.solid)
        self.tool_reach = float(np.hypot(*tips.T).max())
        sticks_out = max(self.body.distance(Point(tip)) for tip in tips) > self.clearance + 1e-9
        self.tool_is_exposed = sticks_out and self.solid > TOLERANCE
        centred = max(self.clearance + float(np.abs(corners[:, 1]).max()), self.solid)
        self.half_width = max(centred, float(np.abs(tips[:, 1]).max()) * self.tool_is_exposed)
        # What a tool sticks out on one side keeps the robot from the walls, and reaches them.
        self.reached_width = self.tool_width + 2 * (self.half_width - centred)

    def _bar(self, half: float) -> np.ndarray:
        return self.tool_middle + [(0, -half), (0, half)]

    def impossible(self, leg: Leg, spin: float) -> Iterator[str]:
        """What it cannot do of a leg, and of the spin onto it."""
        slack = leg.length * 1.001
        faults = {
            "curves": leg.turn and not self.rolls,
            "spins": self.turning_radius and abs(spin) >= STRAIGHT,
            "curves too tightly": abs(leg.turn) * self.turning_radius > slack,
            "steers by kinks": abs(spin) * self.turning_radius > leg.length + TOLERANCE,
            "has an arc too tight to print": abs(leg.turn) * LEAST_RADIUS > slack,
            "has an arc of over a quarter turn": abs(leg.turn) > math.pi / 2 + STRAIGHT,
            "reverses": leg.reverse and not self.reverses,
            "works in reverse": leg.reverse and leg.covers,
        }
        return (fault for fault, found in faults.items() if found)

    def _tool(self, margin: float, narrower_by: float) -> np.ndarray:
        across = (self.tool_width - narrower_by) / 2 + margin
        if self.tool_is_round:
            angles = np.linspace(0, math.tau, 32, endpoint=False)
            outline = across * np.c_[np.cos(angles), np.sin(angles)]
        else:
            along = max(self.tool_length / 2 + margin, TOLERANCE / 100)
            outline = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)]) * (along, across)
        return outline + self.tool_middle

    def tool_marks(
        self, legs: list[Leg], margin: float = TOLERANCE, narrower_by: float = 0
    ) -> list[Polygon]:
        """Convex polygons that together are what the tool passes over. A spin sweeps nothing."""
        tool = self._tool(margin, narrower_by)
        return [mark for leg in legs for mark in _hulls(tool, leg.poses())]

    def under_tool(self, leg: Leg) -> BaseGeometry:
        """What is surely swept. Its parts overlap."""
        return MultiPolygon([(ring, []) for ring in _filled(self._tool(-TOLERANCE, 0), leg)])

    def body_marks(self, leg: Leg, spin: float, clearance: float) -> BaseGeometry:
        """What the body fills on a leg and in the spin onto it. Its parts overlap.
        With no clearance it may touch a wall, so it is then taken a little smaller."""
        if self.is_round:
            return leg.line
        body = self.body.buffer(clearance - TOLERANCE) if clearance < TOLERANCE else self.body
        outline = np.array(body.exterior.coords)
        rings = placed(outline, _spin_poses(leg, spin, POSE_STEP)) + _filled(outline, leg)
        return MultiPolygon([(ring, []) for ring in rings])

    def bar_marks(self, leg: Leg, spin: float) -> Iterator[BaseGeometry]:
        """The same for the solid line across the tool's middle, unless the body shields that."""
        if not self.tool_is_exposed:
            return
        bar, reach = self._bar(self.solid - TOLERANCE), self.tool_reach
        turns = [_spin_poses(leg, spin, min(POSE_STEP, BODY_STEP / reach))]
        if leg.turn:
            turns.append(leg.poses(BODY_STEP / (1 + reach * abs(leg.turn) / leg.length)))
        else:
            yield _hulls(bar, leg.poses())[0]
        yield from (MultiLineString(placed(bar, poses)) for poses in turns if len(poses))
