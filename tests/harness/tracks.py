"""The poses that a robot would report as it drives a route."""

from __future__ import annotations

import math
import random
from typing import Iterator

SWAY_PERIODS = (11, 27)  # seconds


def _along(start: dict, end: dict, share: float) -> tuple[float, float, float]:
    """x, y and yaw on the leg between two waypoints."""
    gear = -1 if end.get("reverse") else 1
    chord = math.dist((start["x"], start["y"]), (end["x"], end["y"]))
    half = math.asin(max(-1, min(1, gear * chord * end.get("curvature", 0) / 2)))
    way = math.atan2(end["y"] - start["y"], end["x"] - start["x"]) - half * (1 - share)
    part = chord * (math.sin(half * share) / math.sin(half) if half else share)
    yaw = math.remainder(way + half * share + (math.pi if gear < 0 else 0), math.tau)
    return start["x"] + part * math.cos(way), start["y"] + part * math.sin(way), yaw


def _exact(waypoints: list[dict], rate: float) -> Iterator[dict]:
    """Each leg is driven at an even speed, in the time that the plan gives it."""
    yield {name: waypoints[0][name] for name in ("x", "y", "yaw", "t")} | {"tool": False}
    for start, end in zip(waypoints, waypoints[1:]):
        steps = math.ceil((end["t"] - start["t"]) * rate)
        for step in range(1, steps + 1):
            x, y, yaw = _along(start, end, step / steps)
            yield {"x": x, "y": y, "yaw": yaw, "tool": end["action"] == "cover",
                   "t": start["t"] + (end["t"] - start["t"]) * step / steps}


def drive(waypoints: list[dict], noise: float = 0, sway: float = 0, rate: float = 10,
          with_yaw: bool = False, seed: int = 0) -> list[dict]:
    """`noise` is the error of each reading. `sway` is how far the robot really strays, over some
    seconds. Both are standard deviations in metres."""
    chance = random.Random(seed)
    waves = {axis: [(math.tau / period, chance.uniform(0, math.tau)) for period in SWAY_PERIODS]
             for axis in "xy"}
    poses = list(_exact(waypoints, rate))
    for pose in poses:
        for axis, own in waves.items():
            strayed = sway * sum(math.sin(pace * pose["t"] + phase) for pace, phase in own)
            pose[axis] = round(pose[axis] + strayed + chance.gauss(0, noise), 4)
        if not with_yaw:
            del pose["yaw"]
    return poses


def batches_of(poses: list[dict], size: int, route: int = 0) -> list[dict]:
    return [{"route": route, "poses": poses[first:first + size]}
            for first in range(0, len(poses), size)]


def halfway(route: dict) -> int:
    """The last waypoint of the first half of a route's time."""
    return sum(point["t"] <= route["duration"] / 2 for point in route["waypoints"]) - 1
