"""Judges a plan's clock: robots that never meet, charges, tanks, speed limits and the deadline."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from shapely.geometry import MultiPoint, box, shape
from shapely.geometry.base import BaseGeometry

from referee.floors import index_of
from referee.job import Job, Robot, plan_legs, supplies_after_stay, trips_of
from referee.machine import Machine, placed
from referee.motion import TOLERANCE, Position, legs_of, position

SECONDS = 0.05  # absorbs the rounding of printed times

Step = tuple[int, int]  # a route, and a waypoint of it
Known = dict[int, list[dict[int, int]]]


@dataclass(frozen=True)
class Use:
    """Floor that a robot may fill from leaving one of its waypoints until reaching a later one."""

    robot: int
    leaves: int  # -1: from before the plan begins
    reaches: float  # inf: for good
    body: BaseGeometry


def _journeys(plan: dict) -> dict[int, list[Step]]:
    """Each robot's waypoints through all its trips."""
    journeys: dict[int, list[Step]] = {}
    for number, route in enumerate(plan["routes"]):
        steps = ((number, index) for index in range(len(route["waypoints"])))
        journeys.setdefault(route["robot"], []).extend(steps)
    return journeys


def _standing(machine: Machine, at: Position, yaw: float | None) -> BaseGeometry:
    return MultiPoint(placed(machine.corners, np.array([[*at, yaw or 0]]))[0]).convex_hull


def least_gap(job: Job) -> float:
    return max(2 * job.machine.clearance + job.request.get("separation", 0) - 2 * TOLERANCE, 0)


def _shared_places(job: Job, plan: dict) -> list[Position]:
    """Starts, docks and ends that lie too near another robot's."""
    firsts = ((route["robot"], route["waypoints"][0]) for route in plan["routes"])
    places = [(robot, position(first), first["yaw"]) for robot, first in firsts]
    for number, robot in enumerate(job.robots):
        named = (robot.dock, robot.dock_yaw), (robot.end, robot.end_yaw)
        places += [(number, at, yaw) for at, yaw in named if isinstance(at, tuple)]
    bodies = [(robot, at, _standing(job.machine, at, yaw)) for robot, at, yaw in places]
    return [at for robot, at, body in bodies
            if any(other != robot and body.distance(beside) <= least_gap(job)
                   for other, _, beside in bodies)]


def _uses(job: Job, plan: dict) -> Iterator[Use]:
    shared = _shared_places(job, plan)
    for robot, journey in _journeys(plan).items():
        for step, (route, index) in enumerate(journey):
            waypoints = plan["routes"][route]["waypoints"]
            here = waypoints[index]
            is_shared = any(math.dist(position(here), at) <= TOLERANCE for at in shared)
            if not (is_shared and index in (0, len(waypoints) - 1)):
                yield Use(robot, step - 1, step + 1 if step + 1 < len(journey) else math.inf,
                          _standing(job.machine, position(here), here["yaw"]))
            for leg in legs_of(waypoints[index:index + 2]):
                spin = math.remainder(leg.yaw - here["yaw"], math.tau)
                yield Use(robot, step, step + 1, job.machine.body_marks(leg, spin, math.inf))


def _known_on_leaving(plan: dict) -> Known:
    """For each robot and step, how far the others have come before it leaves. Empty: a deadlock."""
    journeys = _journeys(plan)
    step_of = {place: (robot, step) for robot, journey in journeys.items()
               for step, place in enumerate(journey)}
    known: Known = {robot: [] for robot in journeys}
    while True:
        before = sum(map(len, known.values()))
        for robot, journey in journeys.items():
            for route, index in journey[len(known[robot]):]:
                after = plan["routes"][route]["waypoints"][index].get("after", [])
                awaited = [step_of[item["route"], item["waypoint"]] for item in after]
                if any(len(known[other]) < step for other, step in awaited):
                    break
                sources = [*known[robot][-1:], *({other: step} for other, step in awaited),
                           *(known[other][step - 1] for other, step in awaited if step)]
                known[robot].append({other: max(source.get(other, 0) for source in sources)
                                     for other in set().union(*sources)})
        if all(len(known[robot]) == len(journey) for robot, journey in journeys.items()):
            return known
        if sum(map(len, known.values())) == before:
            return {}


def _needless_waits(plan: dict, known: Known) -> Iterator[str]:
    journeys = _journeys(plan)
    step_of = {place: (robot, step) for robot, journey in journeys.items()
               for step, place in enumerate(journey)}
    for (route, index), (robot, step) in step_of.items():
        after = plan["routes"][route]["waypoints"][index].get("after", [])
        awaited = [step_of[item["route"], item["waypoint"]] for item in after]
        implied = [known[other][at - 1] for other, at in [(robot, step), *awaited] if at]
        if any(source.get(other, 0) >= at for other, at in awaited for source in implied):
            yield f"has an `after` on route {route} that follows from the others"
            return


def _order(job: Job, plan: dict) -> Iterator[str]:
    """Uses no times, so what it passes is safe however late any robot runs."""
    known = _known_on_leaving(plan)
    if not known:
        yield "has robots that wait for each other for ever"
        return
    yield from _needless_waits(plan, known)

    def follows(second: Use, first: Use) -> bool:
        passed = known[second.robot][second.leaves] if second.leaves >= 0 else {}
        return passed.get(first.robot, 0) >= first.reaches

    uses, gap = list(_uses(job, plan)), least_gap(job)
    boxes = [box(*(use.body.bounds + (gap / 2 + TOLERANCE) * np.array([-1, -1, 1, 1])))
             for use in uses]
    tree, use_of = index_of(boxes), dict(zip(map(id, boxes), uses))
    for use, bounds in zip(uses, boxes):
        for other in (use_of[id(near)] for near in tree.query(bounds)):
            if (use.robot < other.robot and not follows(use, other) and not follows(other, use)
                    and use.body.distance(other.body) <= gap):
                yield (f"lets robots {use.robot} and {other.robot} meet, "
                       f"at steps {use.leaves} and {other.leaves}")
                return


def _times(job: Job, plan: dict) -> Iterator[str]:
    routes = [route["waypoints"] for route in plan["routes"]]
    for here, there in (pair for waypoints in routes for pair in zip(waypoints, waypoints[1:])):
        after = [routes[item["route"]][item["waypoint"]] for item in here.get("after", [])]
        leaves = max(waypoint["clock"] for waypoint in (here, *after))
        if abs(there["clock"] - (there["t"] - here["t"]) - leaves) > SECONDS:
            yield f"leaves ({here['x']:.2f}, {here['y']:.2f}) at the wrong time"
            break
    finish = max(waypoints[-1]["clock"] for waypoints in routes)
    if not math.isclose(plan["summary"]["finish"], finish, abs_tol=SECONDS):
        yield f"claims to finish at {plan['summary']['finish']}"
    if finish > job.request.get("deadline", math.inf) + SECONDS:
        yield "misses its deadline"


def _shift(claimed: dict, trips: list[dict]) -> Iterator[str]:
    ends = [(trip["waypoints"][0]["clock"], trip["waypoints"][-1]["clock"]) for trip in trips]
    driving = sum(trip["duration"] for trip in trips)
    charging = sum(later[0] - earlier[1] for earlier, later in zip(ends, ends[1:]))
    finish = ends[-1][1]
    found = {"trips": len(trips), "finish": finish, "driving": driving, "charging": charging,
             "waiting": finish - driving - charging}
    yield from (f"claims {name} {claimed[name]}, not {value:.2f}" for name, value in found.items()
                if abs(claimed[name] - value) > SECONDS)


def _supplies(job: Job, robot: Robot, trips: list[dict]) -> Iterator[str]:
    charge, water, docked = robot.battery_left, robot.tank_left, None
    for waypoints in (trip["waypoints"] for trip in trips):
        if docked is not None:
            stay = waypoints[0]["clock"] - docked + SECONDS
            charge, water = supplies_after_stay(robot, charge, water, stay)
        worked = legs_of(waypoints, only_cover=True)
        charge -= waypoints[-1]["t"]
        water -= job.tool_width * sum(leg.length for leg in worked)
        # A robot that is already low may still go home.
        if charge < (robot.reserve if worked else 0) - SECONDS:
            yield f"ends a trip with {charge:.1f} s of charge"
        if water < -TOLERANCE * robot.tank_area:
            yield f"lacks water for {-water:.1f} square metres"
        docked = waypoints[-1]["clock"]


def _speeds(job: Job, plan: dict) -> Iterator[str]:
    zones = [zone for zone in job.request.get("zones", []) if "max_speed" in zone]
    for limit in [*job.request.get("speed_limits", []), *zones]:
        area = shape(limit["area"]).buffer(-TOLERANCE)
        too_fast = (leg for leg in plan_legs(plan) if leg.max_speed > limit["max_speed"])
        if (metres := sum((leg.line & area).length for leg in too_fast)) > 10 * TOLERANCE:
            yield f"drives {metres:.2f} m above a limit of {limit['max_speed']} m/s"


def clock_faults(job: Job, plan: dict) -> Iterator[str]:
    yield from _speeds(job, plan)
    yield from _times(job, plan)
    if len(job.robots) > 1:
        yield from _order(job, plan)
    for number, robot in enumerate(job.robots):
        trips = trips_of(plan, number)
        faults = [*_supplies(job, robot, trips), *_shift(plan["robots"][number], trips)]
        yield from (f"robot {number} {fault}" for fault in faults)
