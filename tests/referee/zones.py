"""The further rules of a plan with zones. Each yields a few words for each breach."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from referee.job import Job, plan_legs, trips_of
from referee.motion import TOLERANCE
from referee.rules import Demands, claim_slack, coverage_faults, warning_codes
from referee.score import score

SKIPPED = 1.5  # tools squared; no more than this of a zone that is left out may be reachable


def visits(plan: dict, robot: int = 0) -> list[int]:
    """The zones that a robot sweeps, as places in the request, once for each visit."""
    marks = (w["zone"] for trip in trips_of(plan, robot) for w in trip["waypoints"] if "zone" in w)
    return [plan["zones"][zone]["index"] for zone, _ in groupby(marks)]


def _order(job: Job, plan: dict) -> Iterator[str]:
    waypoints = [waypoint for route in plan["routes"] for waypoint in route["waypoints"]]
    if any(("zone" in waypoint) != (waypoint["action"] == "cover") for waypoint in waypoints):
        yield "has a leg that sweeps no zone, or a zone on a leg that does not sweep"
    for robot in range(len(job.robots)):
        own = visits(plan, robot)
        if len(set(own)) < len(own):
            yield f"robot {robot} comes back to a zone: {own}"
        if job.request.get("zone_order") == "given" and own != sorted(own):
            yield f"robot {robot} takes the zones in the order {own}"
    listed = [zone["index"] for zone in plan["zones"]]
    if len(job.robots) == 1 and not job.done:
        if visits(plan) != [index for index in listed if index in visits(plan)]:
            yield "does not list its zones in the order driven"


def _zone(job: Job, plan: dict, index: int, demands: Demands) -> Iterator[str]:
    own_job, own_plan = job.within(index), job.swept_for(index, plan)
    measured = score(own_job, own_plan)
    claim = next((zone for zone in plan["zones"] if zone["index"] == index), None)
    if not claim:
        if measured.reachable_area > SKIPPED * job.tool_width**2:
            yield "is left out"
        if "zone_off_floor" not in warning_codes(plan):
            yield "is left out with no warning"
        return
    if measured.reachable_area < TOLERANCE:
        return
    # coverage_short may be about another zone.
    faults = coverage_faults(own_job, own_plan, measured, demands)
    yield from (fault for fault in faults if "warns" not in fault)
    if abs(claim["coverage"] - measured.coverage) > claim_slack(own_job, claim, measured):
        yield f"claims coverage {claim['coverage']:.4f}, not {measured.coverage:.4f}"
    if plan_legs(own_plan, only_cover=True) and not 0 < claim["duration"]:
        yield "claims to take no time"


def zone_faults(job: Job, plan: dict, demands: Demands) -> Iterator[str]:
    if "zones" not in job.request:
        return
    plan = {"zones": [], **plan}
    yield from _order(job, plan)
    for index, zone in enumerate(job.request["zones"]):
        yield from (f"zone {zone['name']} {fault}" for fault in _zone(job, plan, index, demands))
