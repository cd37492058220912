"""Batteries and replanning, each against one robot's plan for the same site."""

from __future__ import annotations

import math
from statistics import geometric_mean

import numpy as np
from shapely.geometry import Point, mapping

from benchmark.bench import Bench, at_most, print_table
from referee.motion import Position, legs_of, position
from referee.service import Refused, Service
from referee.suite import Result, Site, plan_site

KEEP_OUT_SIDE = 2.0
BARS = {
    "Battery of a quarter: all trips, of one robot's time": 1.12,
    "Resume at half-way: drive time, of what was left": 1.02,
    "Resume with a keep-out: planning time, of the first plan's": 0.2,
}


def _keep_outs_ahead(first: Result, resume: dict) -> list[dict]:
    """Squares on the route ahead, those in the roomiest places first."""
    ahead = first.plan["routes"][0]["waypoints"][resume["progress"][0]["waypoint"]:]
    ends = position(ahead[0]), position(ahead[-1])

    def room_at(place: Position) -> float:
        to_wall = first.job.floor.wall_gaps(np.array([place]))[0]
        return min(to_wall, *(math.dist(place, end) - KEEP_OUT_SIDE for end in ends))

    middles = [leg.line.centroid.coords[0] for leg in legs_of(ahead, only_cover=True)]
    middles.sort(key=room_at, reverse=True)
    return [mapping(Point(at).buffer(KEEP_OUT_SIDE / 2, cap_style=3)) for at in middles]


def _ratios(bench: Bench, service: Service, site: Site) -> list[float]:
    """One for each bar."""

    def plan(label: str, fields: dict, resumed: Result | None = None) -> Result:
        result = plan_site(service, site, fields, resumed)
        bench.unjudged.append((f"{site.name}, {label}", result))
        return result

    one = plan("one robot", {})
    duration, resume = one.score.duration, one.resume_at(0.5)
    dock = dict(zip("xy", position(one.plan["routes"][0]["waypoints"][0])))
    robot = {**site.request["robot"], "battery_time": duration / 4}
    trips = plan("battery", {"start": dock, "robot": robot})
    resumed = plan("resume", {"resume": resume}, one)
    for keep_out in _keep_outs_ahead(one, resume):
        try:
            diverted = plan("keep-out", {"resume": resume, "keep_out": keep_out}, one)
            break
        except Refused as refusal:
            if refusal.code != "end_blocked":  # this one seals the dock off
                raise
    else:
        raise Refused({"code": site.name, "detail": "every keep-out seals the dock off"})
    return [
        trips.score.duration / duration,
        resumed.score.duration / one.time_left(resume),
        diverted.timing["total"] / one.timing["total"],
    ]


def fleet(bench: Bench) -> None:
    """Batteries and replanning on `sites`, from where one robot's own plan starts"""
    with Service(bench.binary, "--workers", "1") as service:
        ratios = {site.name: _ratios(bench, service, site) for site in bench.suites["sites"]}
    columns = zip(*ratios.values())
    rows = [
        [case, *at_most(geometric_mean(column), bar)]
        for (case, bar), column in zip(BARS.items(), columns)
    ]
    print_table(["Case", "Geometric mean", "Bar"], rows)
    rows = [[f"`{name}`", *(f"{ratio:.3f}" for ratio in row)] for name, row in ratios.items()]
    print_table(["Site", *(case.split(":")[0] for case in BARS)], rows)
