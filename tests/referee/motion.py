"""Legs, and the time that a robot takes to drive them."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from shapely.geometry import LineString, MultiLineString

Position = tuple[float, float]

TOLERANCE = 1e-3  # metres; absorbs the rounding of printed coordinates
STRAIGHT = math.radians(0.25)  # a smaller change of heading is not a turn
POSE_STEP = math.radians(2)  # between the poses at which a curve or a spin is judged


def position(point: dict) -> Position:
    return point["x"], point["y"]


def angle_between(a: float, b: float) -> float:
    return abs(math.remainder(a - b, math.tau))


@dataclass(frozen=True)
class Leg:
    """A line or an arc. Yaws are where the robot faces, also when it reverses."""

    start: Position
    end: Position
    yaw: float  # on setting out
    turn: float  # radians, anticlockwise
    length: float
    reverse: bool = False
    covers: bool = False
    edge: bool = False
    zone: int | None = None
    max_speed: float = math.inf

    @property
    def last_yaw(self) -> float:
        return self.yaw + self.turn

    def poses(self, spacing: float = math.inf) -> np.ndarray:
        """Rows of x, y and yaw. Their chords stay within half the tolerance of an arc."""
        if self.turn == 0:
            return np.array([(*self.start, self.yaw), (*self.end, self.yaw)])
        radius = (-self.length if self.reverse else self.length) / self.turn
        step = min(POSE_STEP, math.sqrt(4 * TOLERANCE / abs(radius)), spacing / abs(radius))
        yaws = self.yaw + np.linspace(0, self.turn, math.ceil(abs(self.turn) / step) + 1)
        x = self.start[0] + radius * (np.sin(yaws) - math.sin(self.yaw))
        y = self.start[1] - radius * (np.cos(yaws) - math.cos(self.yaw))
        return np.c_[x, y, yaws]

    @property
    def line(self) -> LineString:
        return LineString(self.poses()[:, :2])


def lines_of(legs: list[Leg]) -> MultiLineString:
    return MultiLineString([leg.line for leg in legs])


def _leg(start: Position, waypoint: dict) -> Leg:
    end, reverse = position(waypoint), waypoint.get("reverse", False)
    chord, curvature = math.dist(start, end), waypoint.get("curvature", 0)
    bend = 2 * math.asin(max(-1, min(1, chord * curvature / 2)))
    turn = -bend if reverse else bend
    yaw = math.atan2(end[1] - start[1], end[0] - start[0]) + math.pi * reverse - turn / 2
    # Rounding swings a very short chord, so the printed yaw stands wherever the chord bears it out.
    if angle_between(waypoint["yaw"] - turn, yaw) * chord < TOLERANCE / 4:
        yaw = waypoint["yaw"] - turn
    return Leg(start, end, yaw, turn, bend / curvature if curvature else chord, reverse,
               waypoint["action"] == "cover", waypoint.get("edge", False), waypoint.get("zone"),
               waypoint.get("max_speed", math.inf))


def legs_of(waypoints: list[dict], only_cover: bool = False) -> list[Leg]:
    """A waypoint's fields describe the leg that ends there."""
    return [
        _leg(position(a), b)
        for a, b in zip(waypoints, waypoints[1:])
        if math.dist(position(a), position(b)) > 1e-6 and (not only_cover or b["action"] == "cover")
    ]


def spins_of(legs: list[Leg], start_yaw: float | None) -> list[float]:
    """The turn on the spot before each leg, the shorter way round."""
    facing = [start_yaw, *(leg.last_yaw for leg in legs)]
    return [
        0.0 if yaw is None else math.remainder(leg.yaw - yaw, math.tau)
        for leg, yaw in zip(legs, facing)
    ]


@dataclass(frozen=True)
class Motion:
    """A robot that is at rest at each spin and change of gear, and else as fast as it may be."""

    max_speed: float
    acceleration: float
    turn_rate_deg: float
    reverse_speed: float = 0

    def run_time(self, run: list[tuple[float, float]]) -> float:
        """From rest to rest along parts that each have a length and a top speed."""
        speeds = [0, *(min(a[1], b[1]) for a, b in zip(run, run[1:])), 0]
        gains = [2 * self.acceleration * length for length, _ in run]  # in speed squared
        for i, gain in enumerate(gains):
            speeds[i + 1] = min(speeds[i + 1], math.sqrt(speeds[i] ** 2 + gain))
        for i, gain in reversed(list(enumerate(gains))):
            speeds[i] = min(speeds[i], math.sqrt(speeds[i + 1] ** 2 + gain))
        seconds = 0.0
        for (length, top), gain, first, last in zip(run, gains, speeds, speeds[1:]):
            peak = min(top, math.sqrt((gain + first**2 + last**2) / 2))
            lost = ((peak - first) ** 2 + (peak - last) ** 2) / (2 * self.acceleration)
            seconds += (length + lost) / peak
        return seconds

    def top_speed(self, leg: Leg) -> float:
        top = leg.reverse and self.reverse_speed or self.max_speed
        radius = leg.length / abs(leg.turn) if leg.turn else math.inf
        return min(top, leg.max_speed, math.radians(self.turn_rate_deg) * radius)

    def drive(self, waypoints: list[dict]) -> tuple[float, int]:
        """Seconds, and stops on the way."""
        legs = legs_of(waypoints)
        spins = [abs(spin) for spin in spins_of(legs, waypoints[0]["yaw"])]
        runs: list[list[tuple[float, float]]] = []
        for before, leg, spin in zip([None, *legs], legs, spins):
            if not before or spin >= STRAIGHT or before.reverse != leg.reverse:
                runs.append([])
            runs[-1].append((leg.length, self.top_speed(leg)))
        spun = math.degrees(sum(spin for spin in spins if spin >= STRAIGHT))
        return spun / self.turn_rate_deg + sum(map(self.run_time, runs)), max(len(runs) - 1, 0)
