"""Legs, and the time that a robot takes to drive them."""

from __future__ import annotations

import math
from dataclasses import dataclass

Position = tuple[float, float]
Leg = tuple[Position, Position]

STRAIGHT = math.radians(0.25)  # a smaller change of heading is not a turn


def position(point: dict) -> Position:
    return point["x"], point["y"]


def legs_of(waypoints: list[dict], only_cover: bool = False) -> list[Leg]:
    """A waypoint's `action` says what the tool does on the leg that ends there."""
    return [
        (position(a), position(b))
        for a, b in zip(waypoints, waypoints[1:])
        if math.dist(position(a), position(b)) > 1e-6 and (not only_cover or b["action"] == "cover")
    ]


def heading(leg: Leg) -> float:
    (ax, ay), (bx, by) = leg
    return math.atan2(by - ay, bx - ax)


def angle_between(a: float, b: float) -> float:
    return abs(math.remainder(a - b, math.tau))


@dataclass(frozen=True)
class Motion:
    """A robot that stops at every corner and turns on the spot."""

    max_speed: float
    acceleration: float
    turn_rate_deg: float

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

    def drive(self, waypoints: list[dict], limits: dict | None = None) -> tuple[float, int]:
        """Seconds and turns. The turn from the start's own yaw takes time, but is not counted.
        `limits` has the top speeds of zones."""
        runs: list[list[tuple[float, float]]] = []
        facing, turned = waypoints[0]["yaw"], 0.0
        for before, end in zip(waypoints, waypoints[1:]):
            top = min(self.max_speed, (limits or {}).get(end.get("zone"), math.inf))
            for leg in legs_of([before, end]):
                change = angle_between(heading(leg), facing)
                if not runs or change >= STRAIGHT:
                    runs.append([])
                    facing, turned = heading(leg), turned + change
                runs[-1].append((math.dist(*leg), top))
        seconds = math.degrees(turned) / self.turn_rate_deg + sum(map(self.run_time, runs))
        return seconds, max(len(runs) - 1, 0)
