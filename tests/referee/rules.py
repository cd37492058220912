"""The rules that a sound plan keeps. Each yields a few words for each breach."""

from __future__ import annotations

import math
from collections.abc import Iterator

from shapely.geometry import LineString, MultiLineString, shape
from shapely.ops import unary_union

from referee.floors import TOLERANCE, strip
from referee.job import Job, Robot, plan_legs, trips_of
from referee.motion import Leg, Position, angle_between, heading, legs_of, position
from referee.score import Score

AUTO_COVERAGE = 0.95
FULL_COVERAGE = 0.999  # what a request for all of the floor has to reach
OPEN_COVERAGE = 0.995
OVERLAPPED = 0.98  # of the open floor; passes that fan out cannot share their whole length
COVERAGE_SLACK = 0.001  # two honest ways to count pixels differ by about this much
CLAIM_SLACK = 0.01  # of the reachable floor
TIME_SLACK = 0.01  # seconds; absorbs the rounding of printed times and headings
YAW_SLACK = 0.01
NOTHING_NEW = 1e-8  # square metres


def warning_codes(document: dict) -> list[str]:
    return [warning["code"] for warning in document["warnings"]]


def _apart(a: Position, b: Position) -> bool:
    return math.dist(a, b) > TOLERANCE


def _near(place: Position) -> str:
    return f"near ({place[0]:.2f}, {place[1]:.2f})"


def _intrusions(job: Job, legs: list[Leg], clearance: float) -> Iterator[str]:
    if not legs:
        return
    depth, place = job.floor.intrusion(legs, clearance)
    if depth > TOLERANCE:
        yield f"{depth:.3f} m too close {_near(place)}"
    if keep_out := job.zone("keep_out"):
        path = MultiLineString(legs)
        too_near = path.distance(keep_out) < clearance - TOLERANCE
        if too_near or path.intersects(keep_out.buffer(-TOLERANCE)):
            yield "enters the keep-out or its clearance"


def _docking_legs(job: Job, route: dict) -> list[Leg]:
    """A short first or last leg at a place that the request names for the robot."""
    robot = job.robots[route["robot"]]
    named = robot.places
    if not (robot.start or robot.dock):  # it uses another's dock
        named += [dock for other in job.robots if (dock := other.dock or other.start)]
    legs = legs_of(route["waypoints"])
    ends = [(legs[0], legs[0][0]), (legs[-1], legs[-1][1])] if legs else []
    return [
        leg
        for leg, end in ends
        if math.dist(*leg) <= 2 * job.clearance and not all(_apart(end, place) for place in named)
    ]


def _safety(job: Job, plan: dict) -> Iterator[str]:
    """A docking leg need only stay on free floor, but then the plan must say so."""
    docking = [leg for route in plan["routes"] for leg in _docking_legs(job, route)]
    others = [leg for leg in plan_legs(plan) if leg not in docking]
    yield from _intrusions(job, others, job.clearance)
    yield from _intrusions(job, docking, 0)
    if "near_wall" not in warning_codes(plan) and any(_intrusions(job, docking, job.clearance)):
        yield "docks inside its clearance and does not warn near_wall"
    if tool_off := job.zone("tool_off"):
        for leg in plan_legs(plan, only_cover=True):
            if strip(leg, job.tool_width / 2 - TOLERANCE).intersects(tool_off):
                yield f"sweeps the tool_off zone {_near(leg[0])}"
                break


def coverage_faults(job: Job, plan: dict, measured: Score) -> Iterator[str]:
    """The paper's method makes no promise. coverage_short excuses only what may be impossible."""
    if job.request.get("method") == "oarp":
        return
    asked = job.request.get("coverage", "auto")
    asked = AUTO_COVERAGE if asked == "auto" else asked
    needed = min(asked, FULL_COVERAGE)
    if "coverage_short" in warning_codes(plan):
        needed = min(needed, measured.attainable)
        if measured.coverage > asked + CLAIM_SLACK and measured.open_coverage >= OPEN_COVERAGE:
            yield f"warns coverage_short but covers {measured.coverage:.4f}"
    if measured.coverage < needed - COVERAGE_SLACK:
        yield f"covers {measured.coverage:.4f}"
    if measured.open_coverage < OPEN_COVERAGE:
        yield f"covers {measured.open_coverage:.4f} of the open floor"
    elif measured.overlapped < OVERLAPPED:
        yield f"keeps its overlap on {measured.overlapped:.4f} of the open floor"


def _agrees(claimed: float, measured: float) -> bool:
    return math.isclose(claimed, measured, rel_tol=0.005, abs_tol=TIME_SLACK)


def _claims(plan: dict, measured: Score) -> Iterator[str]:
    summary = plan["summary"]
    if abs(summary["coverage"] - measured.coverage) > CLAIM_SLACK:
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
        legs = [((position(a), position(b)), b["yaw"]) for a, b in zip(waypoints, waypoints[1:])]
        if any(_apart(*leg) and angle_between(heading(leg), yaw) > YAW_SLACK for leg, yaw in legs):
            yield f"has a yaw on route {index} that is not its leg's heading"


def _itinerary(robot: Robot, trips: list[dict]) -> Iterator[str]:
    """From the start, by way of the dock between trips, to the end."""
    if not trips:
        yield "has no route"
        return
    if [trip["trip"] for trip in trips] != list(range(len(trips))):
        yield "has its trips out of order"
    if len(trips) > 1 and robot.battery_left == math.inf:
        yield f"has {len(trips)} trips and no battery"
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


def _robots(job: Job, plan: dict, measured: Score) -> Iterator[str]:
    for index, robot in enumerate(job.robots):
        yield from (f"robot {index} {fault}" for fault in _itinerary(robot, trips_of(plan, index)))
    for route, seconds in zip(plan["routes"], measured.trips):
        robot = job.robots[route["robot"]]
        charge = robot.battery_time if route["trip"] else robot.battery_left
        if seconds > charge + TIME_SLACK:
            yield f"robot {route['robot']} needs {seconds:.2f} s on a charge of {charge:.2f} s"


def faults_of(job: Job, plan: dict, measured: Score) -> list[str]:
    """Every rule that the plan breaks. A plan with no fault is sound."""
    return [
        *_safety(job, plan),
        *([] if "zones" in job.request else coverage_faults(job, plan, measured)),
        *_claims(plan, measured),
        *_robots(job, plan, measured),
    ]


def idle_legs(job: Job, plan: dict) -> Iterator[str]:
    """Cover legs that sweep nothing new. Quadratic, so it is for small floors."""
    if "zones" in job.request:
        for index in range(len(job.request["zones"])):
            yield from idle_legs(job.within(index), job.swept_for(index, plan))
        return
    for robot in range(len(job.robots)):
        before = [strip(leg, width / 2) for legs, width in job.done for leg in legs]
        for leg in plan_legs({"routes": trips_of(plan, robot)}, only_cover=True):
            now = strip(leg, job.tool_width / 2)
            if now.difference(unary_union(list(filter(now.intersects, before)))).area < NOTHING_NEW:
                yield f"sweeps nothing new {_near(LineString(leg).centroid.coords[0])}"
            before.append(now)


def misdrawn(plan: dict, measured: Score) -> Iterator[str]:
    """Whether `missed` and `unreachable` are valid, and as large as the floor they stand for."""
    areas = {
        "missed": (1 - measured.coverage) * measured.reachable_area,
        "unreachable": plan["summary"]["unreachable_area"],
    }
    for name, area in areas.items():
        drawn = shape(plan[name])
        if not drawn.is_valid:
            yield f"draws {name} as invalid geometry"
        elif abs(drawn.area - area) > 2 * CLAIM_SLACK * (measured.reachable_area + area):
            yield f"draws {drawn.area:.1f} square metres as {name}, not {area:.1f}"
