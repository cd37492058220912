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

    def run_time(self, length: float) -> float:
        if length >= self.max_speed**2 / self.acceleration:
            return length / self.max_speed + self.max_speed / self.acceleration
        return 2 * math.sqrt(length / self.acceleration)

    def drive(self, waypoints: list[dict]) -> tuple[float, int]:
        """Seconds and turns. The turn from the start's own yaw takes time, but is not counted."""
        runs: list[float] = []
        facing, turned = waypoints[0]["yaw"], 0.0
        for leg in legs_of(waypoints):
            change = angle_between(heading(leg), facing)
            if runs and change < STRAIGHT:
                runs[-1] += math.dist(*leg)
            else:
                runs.append(math.dist(*leg))
                facing, turned = heading(leg), turned + change
        seconds = math.degrees(turned) / self.turn_rate_deg + sum(map(self.run_time, runs))
        return seconds, max(len(runs) - 1, 0)
