"""Measures a plan: coverage and drive time."""

from __future__ import annotations

import math
import operator
from dataclasses import dataclass
from functools import reduce

from shapely.geometry import shape
from shapely.ops import unary_union

from referee.floors import Region
from referee.job import Job, plan_legs


@dataclass(frozen=True)
class Score:
    reachable_area: float
    coverage: float  # share of the reachable floor that was swept
    open_coverage: float  # the same, away from the walls, where a missed stripe shows
    overlapped: float  # the same again, by a tool that is narrower by the overlap
    attainable: float  # the coverage that a tool_off zone certainly leaves possible
    trips: list[float]  # seconds of each route
    duration: float
    longest: float  # seconds of the busiest robot
    length: float
    turns: int


def _to_sweep(job: Job) -> Region:
    """Floor that some robot's tool can get to, inside `area` and outside `tool_off`."""
    floor, half_width = job.drivable, job.machine.half_width
    # A robot that is given no place joins those that are.
    starts = dict.fromkeys(robot.places[0] for robot in job.robots if robot.places)
    regions = (floor.reachable(job.machine.reached_width, half_width, start)
               for start in starts or [None])
    region = reduce(operator.or_, regions)
    if job.ground is not job.floor:
        region = region & job.floor.free
    if (area := job.zone("area")) is not None:
        region = region & floor.region(area)
    if zones := job.request.get("zones"):
        region = region & floor.region(unary_union([shape(zone["area"]) for zone in zones]))
    return _clear_of_tool_off(job, region, 0)


def _clear_of_tool_off(job: Job, region: Region, distance: float) -> Region:
    if not (tool_off := job.zone("tool_off")):
        return region
    return job.drivable.subtract(region, job.drivable.region(tool_off.buffer(distance)))


def _swept(job: Job, plan: dict, narrower_by: float = 0) -> Region:
    now = job.machine.tool_marks(plan_legs(plan, only_cover=True), narrower_by=narrower_by)
    before = [mark for machine, legs in job.done for mark in machine.tool_marks(legs)]
    return job.drivable.swept(now + before)


def score(job: Job, plan: dict) -> Score:
    routes = plan["routes"]
    if not all(math.isfinite(p["x"] + p["y"]) for route in routes for p in route["waypoints"]):
        raise ValueError("a waypoint is not a finite number")

    drives = [job.robots[r["robot"]].motion.drive(r["waypoints"]) for r in routes]
    busy = [0.0] * len(job.robots)
    for route, (seconds, _) in zip(routes, drives):
        busy[route["robot"]] += seconds

    floor = job.drivable

    def share(part: Region, whole: Region) -> float:
        return floor.area(whole & part) / floor.area(whole) if floor.area(whole) else 1.0

    reachable, swept = _to_sweep(job), _swept(job, plan)
    open_floor = reachable & floor.inside_walls(job.machine.half_width + job.tool_width / 2)
    open_floor = _clear_of_tool_off(job, open_floor, job.tool_width)
    overlap = job.request.get("overlap", 0)
    # A tool that sweeps a point lies within its own diagonal of it.
    certain = _clear_of_tool_off(job, reachable, job.tool_width * math.sqrt(2))
    return Score(
        reachable_area=floor.area(reachable),
        coverage=share(swept, reachable),
        open_coverage=share(swept, open_floor),
        overlapped=share(_swept(job, plan, overlap) if overlap else swept, open_floor),
        attainable=share(certain, reachable) if job.zone("tool_off") else 1.0,
        trips=[seconds for seconds, _ in drives],
        duration=sum(busy),
        longest=max(busy),
        length=sum(leg.length for leg in plan_legs(plan)),
        turns=sum(turns for _, turns in drives),
    )
