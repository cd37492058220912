"""Drives exported missions in ArduPilot's simulator, with the exported fence and parameters."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyproj
from shapely.geometry import MultiPoint, Point, shape
from shapely.geometry.base import BaseGeometry
from shapely.ops import transform

from handover.judging import gaps, least_clearance, planned, strays
from handover.rover import lock_of, read_parameters
from harness.daemon import Daemon
from trials import sitl

LAWN = Path(__file__).parents[2] / "examples/floors/walk.gpx"
INCLUSION, EXCLUSION = 5001, 5002
STALL = 60  # seconds in which a vehicle has to move by a tenth of a metre
BOARD_ITEMS = 655
TREES = 24
DATUM = (5, 52)  # where every floor is put


class Vehicle(NamedTuple):
    model: str
    robot: dict
    most_time: float  # of the planned
    most_error: float  # metres from the route


MOWER = {"tool_width": 1.2, "clearance": 0.5, "max_speed": 0.8}
TURF_MOWER = {  # of docs/lawn.md
    "footprint": [[0.55, 0.26], [-0.15, 0.26], [-0.15, -0.26], [0.55, -0.26]], "clearance": 0.2,
    "tool_width": 0.4, "tool_shape": "round", "tool_offset": 0.2, "tool_side_offset": -0.06,
    "max_speed": 0.5, "turn_rate_deg": 60, "turning_radius": 0.3}
CAR = {"tool_width": 2, "clearance": 1, "max_speed": 1.5, "turning_radius": 2}
TRACTOR = {"tool_width": 6, "tool_length": 0, "tool_overhang": 1.5, "clearance": 1.5,
           "max_speed": 3, "turning_radius": 6, "turn_rate_deg": 15}
DRONE = {"tool_width": 4, "tool_overhang": 2, "clearance": 1, "max_speed": 3, "acceleration": 1,
         "turn_rate_deg": 90}
VEHICLES = {
    "spins": Vehicle("rover-skid", MOWER, 1.5, 0.3),
    "rolls": Vehicle("rover-skid", MOWER | {"turning": "rolling"}, 1.5, 0.3),
    "turf": Vehicle("rover-skid", TURF_MOWER, 1.5, 0.2),
    "steers": Vehicle("rover", CAR, 1.7, 0.5),
    "reverses": Vehicle("rover", CAR | {"reverse_speed": 0.5}, 1.7, 1),
    "tractor": Vehicle("rover", TRACTOR, 1.7, 1),
    "copter": Vehicle("quad", DRONE, 2, 0.5)}


def metres_from(lon: float, lat: float) -> pyproj.Proj:
    return pyproj.Proj(proj="tmerc", lon_0=lon, lat_0=lat, ellps="WGS84")


def floor_of(daemon: Daemon, files: list[Path]) -> BaseGeometry:
    """In metres."""
    uploaded = daemon.upload({path.name: path.read_bytes() for path in files})
    outline = daemon.get(f"/v1/maps/{uploaded['id']}/floor").json()
    floor = shape(outline["features"][0]["geometry"])
    if outline["frame"]["geometry"] != "lonlat":
        return floor
    return transform(metres_from(**outline["frame"]["datum"]), floor)


def with_trees(floor: BaseGeometry) -> BaseGeometry:
    """Square ones, whose fence takes the most bytes for its corners, spread out over the floor."""
    side = math.sqrt(floor.area) / 40
    room, (left, bottom, right, top) = floor.buffer(-2 * side), floor.bounds
    places = np.random.default_rng(0).uniform((left, bottom), (right, top), (2000, 2))
    places = places[[room.contains(Point(at)) for at in places]]
    trees = places[:1]
    while len(trees) < TREES:
        trees = np.vstack([trees, places[gaps(places, trees).argmax()]])
    return floor - MultiPoint(trees).buffer(side / 2, cap_style=3)


class Exports:
    """What the service gives for a vehicle on a floor."""

    def __init__(self, daemon: Daemon, floor: BaseGeometry, vehicle: Vehicle) -> None:
        flies = vehicle.model == "quad"
        self.floor = with_trees(floor) if flies else floor
        uploaded = daemon.upload(self.floor.wkt, crs="local", datum="{},{}".format(*DATUM))
        job, plan = daemon.plan({"map_id": uploaded["id"], "robot": vehicle.robot,
                                 "effort": "fast", "pattern": "stripes"})
        self.route, self.footprint = plan["routes"][0], vehicle.robot.get("footprint")

        def export(name: str, **more: int) -> Any:
            return daemon.get(f"/v1/jobs/{job['id']}/plan", params={
                "format": name, "tool": "relay:0", "altitude": 10 * flies, **more})

        self.parameters = read_parameters(export("ardupilot_params").text)
        count = int(export("qgc_plan", max_items=BOARD_ITEMS).headers["Oarp-Parts"])
        self.parts = [export("qgc_plan", max_items=BOARD_ITEMS, part=part).json()
                      for part in range(count)]


def build_of(vehicle: Vehicle, ekf: bool) -> dict[str, float]:
    """What makes the simulator this machine. None of it concerns the mission."""
    settings: dict[str, float] = {"RELAY1_FUNCTION": 1, "RELAY1_PIN": 1}
    if vehicle.model != "quad" and not ekf:
        settings |= {"AHRS_EKF_TYPE": 10, "EK3_ENABLE": 0, "SIM_RATE_HZ": 200}
    if vehicle.model == "rover":
        # Its servo is stopped where the machine is at full lock, and its steering is tuned to
        # that. The simulator's own lock is 35 degrees, for a radius of 0.9 m.
        lock = math.radians(35)
        travel = math.asin(0.9 * math.sin(lock) / lock_of(vehicle.robot)) / lock
        settings |= {"SERVO1_MIN": round(1500 - 500 * travel),
                     "SERVO1_MAX": round(1500 + 500 * travel), "ATC_STR_RAT_FF": 0.75 / travel}
    return settings


def upload(station: sitl.Station, part: dict) -> None:
    station.upload(sitl.FENCE, [
        (INCLUSION if each["inclusion"] else EXCLUSION, 0, [len(each["polygon"]), 0, 0, 0, *at, 0])
        for each in part["geoFence"]["polygons"] for at in each["polygon"]])
    home = (16, 0, [0, 0, 0, 0, *part["mission"]["plannedHomePosition"]])
    station.upload(sitl.MISSION, [home, *((item["command"], item["frame"], item["params"])
                                          for item in part["mission"]["items"])])


def run_part(station: sitl.Station, flies: bool, trail: list[tuple]) -> str:
    """Adds rows of longitude, latitude, yaw, the tool, time and height. Returns how it ended."""
    station.insist(sitl.SET_MODE, 1, 4)  # Rover's HOLD, and Copter's GUIDED
    station.insist(sitl.ARM, 1)
    station.texts.clear()
    station.insist(sitl.START_MISSION)
    station.send(sitl.PARAM_SET, sitl.DRIVING_SPEEDUP, 1, 1, b"SIM_SPEEDUP", 9)
    offset = (trail[-1][4] if trail else 0) - station.time
    moved, place = station.time, (0.0, 0.0)
    while station.time < moved + STALL:
        message, values = station.read()
        if message is sitl.SIMSTATE:
            trail.append((values[10] / 1e7, values[9] / 1e7, math.pi / 2 - values[2],
                          station.tool_on, station.time + offset, station.height))
            if math.dist(place, values[9:]) > 10:
                moved, place = station.time, (values[9], values[10])
        elif message is sitl.STATUSTEXT:
            text = station.texts[-1]
            if "breach" in text.lower() or "recovery" in text:
                return text
            if text == ("Disarming motors" if flies else "Mission Complete"):
                station.set("SIM_SPEEDUP", sitl.TALKING_SPEEDUP)
                return "finished"
    return f"stalled after {station.texts[-2:]}"


def drive(source: Path, vehicle: Vehicle, exports: Exports, ekf: bool) -> tuple[dict, np.ndarray]:
    flies = vehicle.model == "quad"
    files = ["copter"] if flies else dict.fromkeys(["rover", vehicle.model])
    first = exports.route["waypoints"][0]
    trail: list[tuple] = []
    with sitl.simulator(
            source / "build/sitl/bin" / ("arducopter" if flies else "ardurover"), vehicle.model,
            [source / f"Tools/autotest/default_params/{name}.parm" for name in files],
            build_of(vehicle, ekf),
            (first["lat"], first["lon"], (90 - math.degrees(first["yaw"])) % 360)) as station:
        unknown = [name for name, value in exports.parameters.items()
                   if not station.set(name, value)]
        for part in exports.parts:
            upload(station, part)
            if (end := run_part(station, flies, trail)) != "finished":
                break
    rows = np.array(trail)
    rows[:, 0], rows[:, 1] = metres_from(*DATUM)(rows[:, 0], rows[:, 1])
    return {"end": end, "unknown parameters": unknown}, rows


def figures_of(exports: Exports, trail: np.ndarray) -> dict:
    route = planned(exports.route["waypoints"], 0.02)
    errors = strays(trail, route, 150)
    aloft = trail[trail[:, 5] >= trail[:, 5].max() - 1]  # the plan has no climb and no descent
    return {"items": sum(len(part["mission"]["items"]) for part in exports.parts),
            "fence polygons": len(exports.parts[0]["geoFence"]["polygons"]),
            "off the route, 95%": round(float(np.percentile(errors, 95)), 2),
            "off the route": round(float(errors.max()), 2),
            "least clearance": round(
                least_clearance(exports.floor, trail, exports.footprint), 2),
            "route missed by": round(float(gaps(route, trail).max()), 2),
            "tool off its passes": round(float(
                gaps(trail[trail[:, 3] == 1], route[route[:, 2] == 1]).max(initial=0)), 2),
            "planned seconds": round(exports.route["duration"]),
            "time, of planned": round(float(np.ptp(aloft[:, 4])) / exports.route["duration"], 2)}


def trial(db: str, source: Path, files: list[Path], names: list[str] | None, ekf: bool) -> dict:
    results = {}
    misfit = "turf" if files else "tractor"  # too small for a field, and too large for the lawn
    for name in names or [each for each in VEHICLES if each != misfit]:
        vehicle = VEHICLES[name]
        with Daemon(db) as daemon:
            exports = Exports(daemon, floor_of(daemon, files or [LAWN]), vehicle)
        outcome, trail = drive(source.resolve(), vehicle, exports, ekf)
        results[name] = found = outcome | figures_of(exports, trail)
        assert (found["end"] == "finished" and found["off the route"] <= vehicle.most_error
                and found["least clearance"] > 0
                and found["time, of planned"] <= vehicle.most_time), results
    return results
