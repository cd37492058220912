"""The rules that a sound plan keeps. Each yields a few words for each breach."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from shapely.geometry import Point, shape
from shapely.ops import unary_union
from shapely.prepared import prep

from referee.clock import clock_faults
from referee.floors import parts_of
from referee.job import Job, Robot, plan_legs, trips_of
from referee.motion import (STRAIGHT, TOLERANCE, Leg, Position, angle_between, legs_of, position,
                            spins_of)
from referee.score import Score

AUTO_COVERAGE = 0.95
FULL_COVERAGE = 0.999  # what a request for all of the floor has to reach
OPEN_COVERAGE = 0.995
OVERLAPPED = 0.98  # of the open floor; passes that fan out cannot share their whole length
COVERAGE_SLACK = 0.001  # two honest ways to count pixels differ by about this much
CLAIM_SLACK = 0.01  # of the reachable floor
TIME_SLACK = 0.01  # seconds; absorbs the rounding of printed times and headings
YAW_SLACK = 0.005
NOTHING_NEW = 1e-8  # square metres


@dataclass(frozen=True)
class Demands:
    """What a plan must sweep, besides the coverage that its request names."""

    open_floor: float = OPEN_COVERAGE
    may_fall_short: bool = False  # by any amount, if it warns so: a long or steered machine may


def warning_codes(document: dict) -> list[str]:
    return [warning["code"] for warning in document["warnings"]]


def _apart(a: Position, b: Position) -> bool:
    return math.dist(a, b) > TOLERANCE


def _near(place: Position) -> str:
    return f"near ({place[0]:.2f}, {place[1]:.2f})"


def _intrusions(job: Job, leg: Leg, spin: float, clearance: float) -> Iterator[str]:
    """Of the body, on a leg and in the spin onto it. It may touch what it is to clear."""
    body, least = job.machine.body_marks(leg, spin, clearance), max(clearance - TOLERANCE, 0)
    may_cross = body.area == 0 and least == 0  # a bare point may run along a wall
    if not job.ground.holds(leg.line if may_cross else Point(leg.start)):
        yield f"leaves the floor {_near(leg.start)}"
    elif not may_cross and (gap := job.ground.walls.gap(body, clearance + TOLERANCE)) <= least:
        yield f"{clearance - gap:.3f} m too close {_near(leg.start)}"
    if keep_out := job.zone("keep_out"):
        if body.distance(keep_out.buffer(-TOLERANCE) if may_cross else keep_out) <= least:
            yield f"enters the keep-out or its clearance {_near(leg.start)}"


def _tool_hits(job: Job, leg: Leg, spin: float) -> Iterator[str]:
    """The tool is solid whether it is on or off, and on a docking leg too."""
    keep_out = job.zone("keep_out")
    for bar in job.machine.bar_marks(leg, spin):
        if job.ground.walls.gap(bar, TOLERANCE) == 0 or (keep_out and keep_out.intersects(bar)):
            yield f"hits with its tool {_near(leg.start)}"


def _is_by_station(job: Job, leg: Leg, spin: float) -> bool:
    """Whether the body comes within its clearance of one, or the tool touches one."""
    if job.stations.is_empty:
        return False
    machine = job.machine
    gap = machine.body_marks(leg, spin, machine.clearance).distance(job.stations)
    touches = any(map(job.stations.intersects, machine.bar_marks(leg, spin)))
    return touches or gap <= max(machine.clearance - TOLERANCE, 0)


def _docking_legs(job: Job, route: dict, legs: list[Leg]) -> list[Leg]:
    """A short straight first or last leg, at a place that the request names for the robot, and
    where it lacks its clearance."""
    robot, machine = job.robots[route["robot"]], job.machine
    named = robot.places
    if not (robot.start or robot.dock):  # it uses another's dock
        named += [dock for other in job.robots if (dock := other.dock or other.start)]
    longest = 2 * (machine.clearance + machine.reach) + 4 * TOLERANCE
    longest += max((station.length / 2 for station in parts_of(job.stations)), default=0)

    def is_tight(place: Position, yaw: float) -> bool:
        standing, clearance = Leg(place, place, yaw, 0, 0), machine.clearance + 3 * TOLERANCE
        return any(_intrusions(job, standing, 0, clearance)) or _is_by_station(job, standing, 0)

    ends = [(legs[0], legs[0].start), (legs[-1], legs[-1].end)] if legs else []
    return [
        leg
        for leg, end in ends
        if not leg.turn and leg.length <= longest and is_tight(end, leg.yaw)
        and not all(_apart(end, place) for place in named)
    ]


def _route_safety(job: Job, route: dict, warnings: list[str]) -> Iterator[str]:
    """On a docking leg the bare body need only stay on free floor, but the plan must say so."""
    legs, clearance = legs_of(route["waypoints"]), job.machine.clearance
    docking = _docking_legs(job, route, legs)
    for leg, spin in zip(legs, spins_of(legs, route["waypoints"][0]["yaw"])):
        yield from (f"{fault} {_near(leg.start)}" for fault in job.machine.impossible(leg, spin))
        docks = any(leg is each for each in docking)
        yield from _intrusions(job, leg, spin, 0 if docks else clearance)
        yield from _tool_hits(job, leg, spin)
        if not docks and _is_by_station(job, leg, spin):
            yield f"hits a station {_near(leg.start)}"
        if docks and "near_wall" not in warnings and any(_intrusions(job, leg, spin, clearance)):
            yield "docks inside its clearance and does not warn near_wall"


def _reversing(job: Job, route: dict) -> Iterator[str]:
    """Of a machine that may back up only on its way from a trip's start, or to its end."""
    legs, machine = legs_of(route["waypoints"]), job.machine
    near = 4 * (machine.turning_radius + machine.reach + machine.clearance + machine.tool_reach)
    for leg in legs:
        if leg.reverse and min(math.dist(leg.start, legs[0].start),
                               math.dist(leg.end, legs[-1].end)) > near:
            yield f"reverses away from its docks {_near(leg.start)}"


def _safety(job: Job, plan: dict) -> Iterator[str]:
    """The first breach of each route, and of `tool_off`."""
    for route in plan["routes"]:
        yield from islice(_route_safety(job, route, warning_codes(plan)), 1)
        if not job.machine.reverses_anywhere:
            yield from islice(_reversing(job, route), 1)
    if tool_off := job.zone("tool_off"):
        for leg in plan_legs(plan, only_cover=True):
            if job.machine.under_tool(leg).distance(tool_off) == 0:
                yield f"sweeps the tool_off zone {_near(leg.start)}"
                break


def _spills(job: Job, plan: dict) -> Iterator[str]:
    """The tool works at most one of its widths beyond `area`, and beyond its zone."""
    zones = [job.request["zones"][zone["index"]]["area"] for zone in plan.get("zones", [])]
    allowed = {
        key: prep(shape(area).buffer(1.002 * job.tool_width + TOLERANCE))
        for key, area in [("area", job.request.get("area")), *enumerate(zones)] if area
    }
    for leg in plan_legs(plan, only_cover=True) if allowed else []:
        limits = [allowed[key] for key in ("area", leg.zone) if key in allowed]
        marks = job.machine.under_tool(leg).geoms
        if not all(limit.contains(mark) for limit in limits for mark in marks):
            yield f"works over a tool's width beyond its area {_near(leg.start)}"
            return


def coverage_faults(job: Job, plan: dict, measured: Score, demands: Demands) -> Iterator[str]:
    """The paper's method makes no promise. Only what may be impossible is excused: by
    coverage_short, or by default with no warning, if only floor by the walls is left."""
    is_cut_short = "deadline" in job.request and "out_of_time" in warning_codes(plan)
    if job.request.get("method") == "oarp" or is_cut_short:
        return
    asked = job.request.get("coverage", "auto")
    needed = AUTO_COVERAGE if asked == "auto" else min(asked, FULL_COVERAGE)
    warns = "coverage_short" in warning_codes(plan)
    is_sensible = asked == "auto" and measured.open_coverage >= OPEN_COVERAGE - CLAIM_SLACK
    machine = job.machine
    is_awkward = machine.reach > 0 or machine.tool_is_exposed or machine.turning_radius > 0
    if warns or (is_sensible and (is_awkward or job.request.get("pattern") == "stripes")):
        needed = min(needed, measured.attainable)
        has_enough = measured.coverage > (AUTO_COVERAGE if asked == "auto" else asked) + CLAIM_SLACK
        if warns and has_enough and measured.open_coverage >= OPEN_COVERAGE + COVERAGE_SLACK:
            yield f"warns coverage_short but covers {measured.coverage:.4f}"
        if demands.may_fall_short:
            return
    if measured.coverage < needed - COVERAGE_SLACK:
        yield f"covers {measured.coverage:.4f}"
    if measured.open_coverage < demands.open_floor:
        yield f"covers {measured.open_coverage:.4f} of the open floor"
    elif measured.overlapped < OVERLAPPED * demands.open_floor / OPEN_COVERAGE:
        yield f"keeps its overlap on {measured.overlapped:.4f} of the open floor"


def _agrees(claimed: float, measured: float) -> bool:
    return math.isclose(claimed, measured, rel_tol=0.005, abs_tol=TIME_SLACK)


def claim_slack(job: Job, claim: dict, measured: Score) -> float:
    """On a raster, the planner takes in every pixel that the edge of a zone crosses."""
    zones = [zone for name in ("area", "keep_out", "tool_off") if (zone := job.zone(name))]
    fringe = getattr(job.floor, "resolution", 0) * sum(zone.length for zone in zones)
    if not (fringe and measured.reachable_area):
        return CLAIM_SLACK
    fringe = min(fringe, abs(claim["reachable_area"] - measured.reachable_area))
    return CLAIM_SLACK + fringe / measured.reachable_area


def _claims(job: Job, plan: dict, measured: Score) -> Iterator[str]:
    summary = plan["summary"]
    if abs(summary["coverage"] - measured.coverage) > claim_slack(job, summary, measured):
        yield f"claims coverage {summary['coverage']:.4f}, not {measured.coverage:.4f}"
    for name in ("duration", "longest", "length"):
        if not _agrees(summary[name], getattr(measured, name)):
            yield f"claims {name} {summary[name]:.1f}, not {getattr(measured, name):.1f}"
    if abs(summary["turns"] - measured.turns) > 1 + 0.01 * measured.turns:
        yield f"claims {summary['turns']} turns, not {measured.turns}"
    for index, (route, seconds) in enumerate(zip(plan["routes"], measured.trips)):
        waypoints = route["waypoints"]
        if not _agrees(route["duration"], seconds) or not _agrees(waypoints[-1]["t"], seconds):
            yield f"mistimes route {index}"
        legs = [(leg, b) for a, b in zip(waypoints, waypoints[1:]) for leg in legs_of([a, b])]
        if any(angle_between(leg.last_yaw, end["yaw"]) > YAW_SLACK for leg, end in legs):
            yield f"has a yaw on route {index} that is not its leg's heading"


def _itinerary(robot: Robot, trips: list[dict]) -> Iterator[str]:
    """From the start, by way of the dock between trips, to the end."""
    if not trips:
        yield "has no route"
        return
    if [trip["trip"] for trip in trips] != list(range(len(trips))):
        yield "has its trips out of order"
    if len(trips) > 1 and robot.battery_left == robot.tank_left == math.inf:
        yield f"has {len(trips)} trips, and neither a battery nor a tank"
    first, last = trips[0]["waypoints"][0], trips[-1]["waypoints"][-1]
    if robot.start and _apart(robot.start, position(first)):
        yield "misses its start"
    if robot.yaw is not None and angle_between(robot.yaw, first["yaw"]) > YAW_SLACK:
        yield "starts with another yaw"
    dock = robot.dock or position(first)
    stops = [trip["waypoints"][-1] for trip in trips[:-1]]
    stops += [trip["waypoints"][0] for trip in trips[1:]]
    if any(_apart(dock, position(stop)) for stop in stops):
        yield "charges away from its dock"
    if robot.end == "dock" and _apart(dock, position(last)):
        yield "does not return to its dock"
    if isinstance(robot.end, tuple) and _apart(robot.end, position(last)):
        yield "misses its end"


def _headings(robot: Robot, trips: list[dict], warnings: list[str]) -> Iterator[str]:
    """It arrives as it was asked to, or says that it cannot, and leaves as it arrived."""
    last = {"dock": robot.dock_yaw, "anywhere": None}.get(str(robot.end), robot.end_yaw)
    for trip, yaw in zip(trips, [robot.dock_yaw] * (len(trips) - 1) + [last]):
        arrives = trip["waypoints"][-1]["yaw"]
        if yaw is not None and angle_between(yaw, arrives) > YAW_SLACK:
            if "option_ignored" not in warnings:
                yield f"ends trip {trip['trip']} with another yaw"
    for trip, following in zip(trips, trips[1:]):
        arrived, leaves = trip["waypoints"][-1]["yaw"], following["waypoints"][0]["yaw"]
        if angle_between(arrived, leaves) > YAW_SLACK:
            yield f"is turned round in its dock before trip {following['trip']}"


def _robots(job: Job, plan: dict, measured: Score) -> Iterator[str]:
    for index, robot in enumerate(job.robots):
        trips = trips_of(plan, index)
        faults = [*_itinerary(robot, trips), *_headings(robot, trips, warning_codes(plan))]
        yield from (f"robot {index} {fault}" for fault in faults)
    for route, seconds in zip(plan["routes"], measured.trips):
        robot = job.robots[route["robot"]]
        charge = robot.battery_time if route["trip"] else robot.battery_left
        if seconds > charge + TIME_SLACK:
            yield f"robot {route['robot']} needs {seconds:.2f} s on a charge of {charge:.2f} s"
        elif seconds > charge - robot.reserve + TIME_SLACK and legs_of(route["waypoints"], True):
            yield f"robot {route['robot']} works into its reserve on trip {route['trip']}"


def faults_of(job: Job, plan: dict, measured: Score, demands: Demands = Demands()) -> list[str]:
    """Every rule that the plan breaks. A plan with no fault is sound."""
    return [
        *_safety(job, plan),
        *_spills(job, plan),
        *([] if "zones" in job.request else coverage_faults(job, plan, measured, demands)),
        *_claims(job, plan, measured),
        *_robots(job, plan, measured),
        *(clock_faults(job, plan) if "finish" in plan["summary"] else []),  # release 2 had none
    ]


def _idle(job: Job, legs: list[Leg], margin: float) -> Iterator[Leg]:
    before = [mark for machine, done in job.done for mark in machine.tool_marks(done, margin)]
    for leg in legs:
        now = unary_union(job.machine.tool_marks([leg], margin))
        if now.difference(unary_union(list(filter(now.intersects, before)))).area < NOTHING_NEW:
            yield leg
        before.append(now)


def _uncut(waypoints: list[dict]) -> list[dict]:
    """Without those that only cut a straight pass, for a wait or a speed limit."""
    def is_cut(here: dict, after: dict) -> bool:
        return (here["action"] == after["action"] == "cover"
                and angle_between(here["yaw"], after["yaw"]) < STRAIGHT)

    inner = zip(waypoints[1:], waypoints[2:])
    kept = [here for here, after in inner if not is_cut(here, after)]
    return [waypoints[0], *kept, *waypoints[1:][-1:]]


def idle_legs(job: Job, plan: dict) -> Iterator[str]:
    """Cover legs that sweep nothing new, and give no overlap. Quadratic, so for small floors."""
    if "zones" in job.request:
        for index in range(len(job.request["zones"])):
            yield from idle_legs(job.within(index), job.swept_for(index, plan))
        return
    margins = {0, -job.request.get("overlap", 0) / 2}
    for robot in range(len(job.robots)):
        routes = [{"waypoints": _uncut(trip["waypoints"])} for trip in trips_of(plan, robot)]
        legs = plan_legs({"routes": routes}, only_cover=True)
        for leg in set.intersection(*(set(_idle(job, legs, margin)) for margin in margins)):
            yield f"sweeps nothing new {_near(leg.line.centroid.coords[0])}"


def misdrawn(job: Job, plan: dict, measured: Score) -> Iterator[str]:
    """Whether `missed` and `unreachable` are valid, and as large as the floor they stand for."""
    areas = {
        "missed": (1 - measured.coverage) * measured.reachable_area,
        "unreachable": plan["summary"]["unreachable_area"],
    }
    slack = CLAIM_SLACK + claim_slack(job, plan["summary"], measured)
    for name, area in areas.items():
        drawn = shape(plan[name])
        if not drawn.is_valid:
            yield f"draws {name} as invalid geometry"
        elif abs(drawn.area - area) > slack * (measured.reachable_area + area):
            yield f"draws {drawn.area:.1f} square metres as {name}, not {area:.1f}"
