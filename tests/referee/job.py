"""What a request asks for, worked out without the service's help."""

from __future__ import annotations

import math
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from shapely.geometry import Polygon, mapping, shape
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from referee.floors import Floor, PolygonFloor
from referee.machine import Machine, placed
from referee.motion import Leg, Motion, Position, legs_of, position

DYNAMICS = {"max_speed": 1.0, "acceleration": 0.5, "turn_rate_deg": 30.0, "reverse_speed": 0}
BATTERY_RESERVE = 0.15  # the default
FAR = 10_000  # metres; no test goes further outside a map


@dataclass(frozen=True)
class Robot:
    name: str | None
    motion: Motion
    start: Position | None  # None leaves the choice to the planner
    yaw: float | None
    dock: Position | None  # None is wherever it starts
    dock_yaw: float | None
    end: Position | str
    end_yaw: float | None
    battery_time: float
    battery_left: float
    reserve: float  # seconds that a trip with work leaves
    charge_time: float
    tank_area: float
    tank_left: float
    refill_time: float

    @property
    def places(self) -> list[Position]:
        """Those of its start, dock and end that are fixed."""
        end = None if isinstance(self.end, str) else self.end
        return [place for place in (self.start, self.dock, end) if place]


def _robot(request: dict, own: dict) -> Robot:
    fields: dict = {**DYNAMICS, **request, **request["robot"], **own}
    end = fields.get("end", "dock")
    battery_time = fields.get("battery_time", math.inf)
    share = fields.get("battery_reserve", BATTERY_RESERVE)
    return Robot(
        name=own.get("name"),
        motion=Motion(*(fields[name] for name in DYNAMICS)),
        start=position(fields["start"]) if "start" in fields else None,
        yaw=fields.get("start", {}).get("yaw"),
        dock=position(fields["dock"]) if "dock" in fields else None,
        dock_yaw=fields.get("dock", {}).get("yaw"),
        end=end if isinstance(end, str) else position(end),
        end_yaw=None if isinstance(end, str) else end.get("yaw"),
        battery_time=battery_time,
        battery_left=min(fields.get("battery_left", math.inf), battery_time),
        reserve=share * battery_time if math.isfinite(battery_time) else 0,
        charge_time=fields.get("charge_time", 0),
        tank_area=fields.get("tank_area", math.inf),
        tank_left=min(fields.get("tank_left", math.inf), fields.get("tank_area", math.inf)),
        refill_time=fields.get("refill_time", 0),
    )


def _station(place: dict) -> Polygon:
    half = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)]) * (place["length"], place["width"]) / 2
    return Polygon(placed(half, np.array([(place["x"], place["y"], place["yaw"])]))[0])


def trips_of(plan: dict, robot: int) -> list[dict]:
    return [route for route in plan["routes"] if route["robot"] == robot]


def _driven(plan: dict, progress: list[dict]) -> list[dict]:
    """The routes that were begun, each cut at the waypoint last reached."""
    reached = {entry["route"]: entry["waypoint"] for entry in progress}
    routes = plan["routes"]
    driven = []
    for index, route in enumerate(routes):
        if index in reached:
            driven.append({**route, "waypoints": route["waypoints"][: reached[index] + 1]})
        elif any(later > index and routes[later]["robot"] == route["robot"] for later in reached):
            driven.append(route)
    return driven


def supplies_after_stay(robot: Robot, charge: float, water: float,
                        seconds: float) -> tuple[float, float]:
    share = seconds / robot.charge_time if robot.charge_time else 1
    return (min(robot.battery_time, charge + share * robot.battery_time),
            robot.tank_area if seconds >= robot.refill_time else water)


def _supplies_after(robot: Robot, begun: list[dict], tool_width: float) -> tuple[float, float]:
    """The charge and the water that are left at the end of the last trip that was begun."""
    charge, water, docked = robot.battery_left, robot.tank_left, 0
    for trip in begun:
        waypoints = trip["waypoints"]
        if trip["trip"]:
            stay = waypoints[0].get("clock", 0) - docked + 0.002
            charge, water = supplies_after_stay(robot, charge, water, stay)
        charge -= waypoints[-1].get("t", 0)
        water -= tool_width * sum(leg.length for leg in legs_of(waypoints, only_cover=True))
        docked = waypoints[-1].get("clock", 0)
    return charge, max(water, 0)


class Job:
    """A request on a floor. `resumed` is the job that its `resume` names, and that job's plan."""

    def __init__(self, floor: Floor, request: dict, resumed: tuple[Job, dict] | None = None):
        self.floor = floor
        self.request = request
        self.machine = Machine(request["robot"])
        self.tool_width = self.machine.tool_width
        self.robots = [_robot(request, own) for own in request.get("fleet", [{}])]
        self.done: list[tuple[Machine, list[Leg]]] = []  # what earlier plans swept with
        self.driven: list[tuple[Job, dict]] = []  # those plans, as far as they were driven
        if resumed:
            self._resume(*resumed)

    def _resume(self, earlier: Job, plan: dict) -> None:
        driven = {**plan, "routes": _driven(plan, self.request["resume"]["progress"])}
        self.driven = [*earlier.driven, (earlier, driven)]
        self.done = [*earlier.done, (earlier.machine, plan_legs(driven, only_cover=True))]
        if self.request["resume"].get("keep_outs") != "replace":
            self._carry_over(earlier, "keep_out", "tool_off")
        names = [robot.name for robot in earlier.robots]
        for index, robot in enumerate(self.robots):
            former = names.index(robot.name) if robot.name and robot.name in names else index
            if not (trips := trips_of(plan, former)):
                continue
            first, was = trips[0]["waypoints"][0], earlier.robots[former]
            if not robot.dock:
                robot = replace(robot, dock=was.dock or position(first), dock_yaw=was.dock_yaw)
            if not robot.start:
                begun = trips_of(driven, former)
                last = begun[-1]["waypoints"][-1] if begun else first
                robot = replace(robot, start=position(last), yaw=last["yaw"])
            own = {**self.request["robot"], **self.request.get("fleet", [{}])[index]}
            charge, water = _supplies_after(was, trips_of(driven, former), earlier.tool_width)
            if "battery_left" not in own:
                robot = replace(robot, battery_left=min(charge, robot.battery_time))
            if "tank_left" not in own:
                robot = replace(robot, tank_left=min(water, robot.tank_area))
            self.robots[index] = robot

    def _carry_over(self, earlier: Job, *names: str) -> None:
        for name in names:
            if shapes := [zone for job in (earlier, self) if (zone := job.zone(name))]:
                self.request = {**self.request, name: mapping(unary_union(shapes))}

    def zone(self, name: str) -> BaseGeometry | None:
        return shape(self.request[name]) if name in self.request else None

    def within(self, index: int) -> Job:
        """One of the zones as a job of its own. Jobs that it resumes must have the same zones."""
        own, zone = copy(self), self.request["zones"][index]
        area = shape(zone["area"]) & (self.zone("area") or shape(zone["area"]))
        own.request = {**self.request, **zone, "area": mapping(area)}
        del own.request["zones"]
        own.done = [
            (job.machine, plan_legs(job.swept_for(index, plan), only_cover=True))
            for job, plan in self.driven
        ]
        return own

    def swept_for(self, index: int, plan: dict) -> dict:
        """The plan, with the tool off on all legs but those of one zone."""
        if "zones" not in self.request:
            return plan
        own = [n for n, zone in enumerate(plan.get("zones", [])) if zone["index"] == index]

        def masked(route: dict) -> list[dict]:
            points = route["waypoints"]
            return [p if p.get("zone") in own else {**p, "action": "transit"} for p in points]

        return {**plan, "routes": [{**r, "waypoints": masked(r)} for r in plan["routes"]]}

    @cached_property
    def ground(self) -> Floor:
        """Where the map lets the robot be."""
        if self.request.get("outside") == "drive" and isinstance(self.floor, PolygonFloor):
            return self.floor.opened(FAR)
        return self.floor

    @cached_property
    def stations(self) -> BaseGeometry:
        """Those of the starts, docks and ends that have a size."""
        places = [fields.get(name) for fields in (self.request, *self.request.get("fleet", []))
                  for name in ("start", "dock", "end")]
        sized = [place for place in places if isinstance(place, dict) and "length" in place]
        return unary_union([*map(_station, sized), *(job.stations for job, _ in self.driven)])

    @cached_property
    def drivable(self) -> Floor:
        closed = self.stations | (self.zone("keep_out") or Polygon())
        return self.ground.without(closed) if closed else self.ground


def plan_legs(plan: dict, only_cover: bool = False) -> list[Leg]:
    return [leg for route in plan["routes"] for leg in legs_of(route["waypoints"], only_cover)]
