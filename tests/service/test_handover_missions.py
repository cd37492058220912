"""Missions, driven by a model of a rover with the parameters that we give, and their fences."""

import csv
import io
import json
import math

import numpy as np
import pyproj
import pytest
from shapely.geometry import LineString, Point, Polygon, box, mapping

from handover.judging import gaps, least_clearance, planned, strays
from handover.rover import (SET_RELAY, WAYPOINT, Item, Rover, Stalled, lock_of, read_list,
                            read_parameters)
from harness.daemon import command

TO_METRES = pyproj.Transformer.from_crs(
    "EPSG:4326", "+proj=tmerc +lon_0=5 +lat_0=52 +ellps=WGS84", always_xy=True).transform
FIELD = Polygon([(0, 0), (60, 0), (66, 30), (30, 42), (0, 34)]) - box(26, 16, 32, 21)
BED = box(45, 8, 52, 14)
MOWER = {"tool_width": 2, "clearance": 0.4, "max_speed": 0.8}
MACHINES = {
    "spins": MOWER,
    "rolls": MOWER | {"turning": "rolling"},
    "reverses": {"tool_width": 4, "clearance": 1, "max_speed": 1.5, "turning_radius": 3,
                 "reverse_speed": 0.5},
    "steers": {"tool_width": 4, "clearance": 1, "max_speed": 1.5, "turning_radius": 2}}
CHORDS = {"arc_tolerance": 0.008}
UNTUNED = {"WP_JERK": 0, "PSC_POS_P": 0.2, "PSC_VEL_P": 1}  # ArduPilot's defaults


class Planned:
    def __init__(self, service, robot, floor=FIELD, **fields):
        self.service = service
        # It faces the edge, so a robot that must steer has to back out.
        self.job, self.plan = service.plan({
            "map_id": service.upload(floor.wkt, crs="local", datum="5,52")["id"], "robot": robot,
            "effort": "fast", "start": {"x": 2, "y": 10, "yaw": 3.14}} | fields)
        self.waypoints = self.plan["routes"][0]["waypoints"]

    def export(self, name="qgc_wpl", **parameters):
        response = self.service.get(f"/v1/jobs/{self.job['id']}/plan",
                                    params={"format": name, **parameters})
        assert response.ok, response.text
        return response

    def parts(self, name="qgc_wpl", **parameters):
        count = int(self.export(name, **parameters).headers["Oarp-Parts"])
        return [self.export(name, **parameters, part=part) for part in range(count)]

    def parameters(self, **options):
        return read_parameters(self.export("ardupilot_params", **options).text)

    def rover(self, route=0, **changes):
        """On the route's start, with the exported parameters."""
        start = self.plan["routes"][route]["waypoints"][0]
        return Rover(complex(start["x"], start["y"]), start["yaw"],
                     self.parameters(route=route) | changes,
                     lock_of(self.job["request"]["robot"]))

    def driven(self, parts, **changes):
        rover = self.rover(**changes)
        for part in parts:
            rover.run(read_list(part.text, TO_METRES))
            assert not rover.tool_on
        return rover

    def error(self, rover):
        return strays(rover.trail[::3], planned(self.waypoints, 0.02), 150).max()

    def lateness(self, rover):
        return rover.time / self.plan["summary"]["duration"]

    def tool_error(self, trail):
        """The furthest that the tool ran from a pass, or that a pass is from where it ran."""
        points = planned(self.waypoints, 0.05)
        passes, worked = points[points[:, 2] == 1], trail[trail[:, 3] == 1]
        return max(gaps(passes, worked).max(), gaps(worked, passes).max(initial=0))

    def fence(self, **parameters):
        """Where it lets the vehicle be, and the bytes that ArduPilot needs for it."""
        polygons = self.export("qgc_plan", **parameters).json()["geoFence"]["polygons"]
        assert [each["inclusion"] for each in polygons] == [True] + [False] * len(polygons[1:])
        inside, *holes = [Polygon([TO_METRES(lon, lat) for lat, lon in polygon["polygon"]])
                          for polygon in polygons]
        for hole in holes:
            assert hole.is_valid
            inside -= hole
        assert inside.is_valid and inside.buffer(-0.09).contains(
            LineString(planned(self.waypoints, 0.2)[:, :2]))
        return inside, 4 + sum(2 + 8 * len(polygon["polygon"]) for polygon in polygons)


@pytest.fixture(scope="module")
def mower(service):
    return Planned(service, MOWER, tool_off=mapping(BED))


@pytest.mark.parametrize("kind, tool, margin", [
    ("spins", "relay:2", 0.3), ("rolls", "sprayer", 0.3), ("reverses", "camera:1.5", 1)])
def test_the_rover_stays_in_the_field_and_works_where_planned(service, kind, tool, margin):
    robot = MACHINES[kind]
    field = Planned(service, robot, tool_off=mapping(BED))
    parts = field.parts(tool=tool, max_items=40)
    assert len(parts) > 2
    assert all(int(part.headers["Oarp-Items"]) == part.text.count("\n") - 1 <= 40 for part in parts)
    trail = field.driven(parts).trail
    assert least_clearance(FIELD, trail) > robot["clearance"] - margin
    assert field.tool_error(trail) <= margin
    backwards = [-robot["reverse_speed"]] if "reverse_speed" in robot else []
    # A part's first waypoint, where the rover already stands, has the speed of the leg after it.
    under_way = np.hypot(*np.diff(trail[:, :2], axis=0).T) > 0.005
    assert set(trail[1:, 4][under_way]) == {robot["max_speed"], *backwards}
    assert math.dist(trail[-1, :2], (2, 10)) < margin


@pytest.mark.parametrize("kind, margin, lateness", [
    ("spins", 0.3, 1.5), ("rolls", 0.3, 1.5), ("steers", 0.5, 1.7), ("reverses", 1, 1.7)])
def test_the_rover_keeps_to_the_route_and_near_its_time(service, kind, margin, lateness):
    field = Planned(service, MACHINES[kind], pattern="stripes", start={"x": 8, "y": 8, "yaw": 0})
    rover = field.driven([field.export()])
    assert field.error(rover) <= margin
    assert field.lateness(rover) <= lateness


@pytest.fixture(scope="module")
def car(service):
    return Planned(service, MACHINES["steers"], box(0, 0, 24, 18), pattern="stripes",
                   start={"x": 8, "y": 8, "yaw": 0})


def test_close_waypoints_make_a_rover_crawl_and_turn_too_little(car):
    ours = car.driven([car.export()])
    crawling = car.driven([car.export(**CHORDS)], **UNTUNED)
    assert car.lateness(crawling) > 2 > 1.7 > car.lateness(ours)
    assert car.error(crawling) > 1 > 0.5 > car.error(ours)


def test_a_small_waypoint_radius_leaves_a_rover_standing_with_its_tool_on(car):
    """The last leg is too short for it to steer onto, so it stops beside its waypoint."""
    mission = [Item(SET_RELAY, [0, 1], 0), Item(WAYPOINT, [0], 12 + 8j),
               Item(WAYPOINT, [1], 13 + 9j), Item(SET_RELAY, [0, 0], 0)]
    rover = car.rover(**UNTUNED)
    rover.run(mission)
    assert not rover.tool_on
    rover = car.rover(**UNTUNED, WP_RADIUS=0.1)
    with pytest.raises(Stalled):
        rover.run(mission)
    assert rover.tool_on


def test_a_steered_rover_that_stands_just_past_its_start_drives_no_circle(car):
    rover = car.rover()
    rover.at += 0.05
    rover.run(read_list(car.export().text, TO_METRES))
    assert car.error(rover) < 0.5


def test_the_parameters_are_those_of_the_machine(mower, car):
    assert mower.parameters().items() >= {
        "WP_SPEED": 0.8, "WP_ACCEL": 0.5, "WP_RADIUS": 0.3, "WP_PIVOT_ANGLE": 6,
        "WP_JERK": 1.25, "WP_PIVOT_RATE": 30, "FENCE_ENABLE": 1, "FENCE_ACTION": 2}.items()
    assert car.parameters().items() >= {
        "WP_SPEED": 1.5, "TURN_RADIUS": 2, "WP_RADIUS": 2, "WP_PIVOT_ANGLE": 0}.items()
    assert not [name for name in mower.parameters(fence="none") if name[:5] in ("FENCE", "SPRAY")]


def test_a_slow_drone_sprays_and_brakes_at_its_fence(mower):
    given = mower.parameters(altitude=5, tool="sprayer")
    assert given.items() >= {"WPNAV_SPEED": 80, "WPNAV_RADIUS": 30, "WP_RADIUS_M": 0.3,
                             "SPRAY_ENABLE": 1, "FENCE_ACTION": 4}.items()
    assert 0 < given["SPRAY_SPEED_MIN"] < 80 and "WP_PIVOT_ANGLE" not in given


@pytest.fixture(scope="module")
def fleet(service):
    return Planned(service, MOWER, box(0, 0, 24, 14), fleet=[{}] * 4,
                   speed_limits=[{"area": mapping(box(8, 0, 12, 14)), "max_speed": 0.3}])


@pytest.mark.parametrize("cut", [{}, {"max_items": 14}])
def test_a_mission_waits_as_its_plan_does_and_keeps_its_limits(fleet, cut):
    waited = 0
    for number, route in enumerate(fleet.plan["routes"]):
        rover, points = fleet.rover(number), route["waypoints"]
        for part in fleet.parts(route=number, tool="sprayer", **cut):
            rover.run(read_list(part.text, TO_METRES))
        waits = [(complex(a["x"], a["y"]), b["clock"] - b["t"] - a["clock"] + a["t"])
                 for a, b in zip(points, points[1:])]
        # The waypoint's own hold is the first second.
        assert rover.delays == [
            (pytest.approx(at, abs=0.3), pytest.approx(wait - 1, abs=0.002), False)
            for at, wait in waits if wait >= 1.1]
        waited += len(rover.delays)
        inside = abs(rover.trail[:, 0] - 10) < 2 - fleet.parameters(route=number)["WP_RADIUS"]
        assert set(rover.trail[inside, 4]) <= {0.3}
    assert waited >= 3


def test_a_drone_waits_for_its_turn_on_the_ground(fleet):
    firsts = [fleet.export("qgc_plan", route=route, altitude=20).json()["mission"]["items"][:2]
              for route in range(4)]
    commands = [[item["command"] for item in items] for items in firsts]
    assert commands.count([93, 22]) == 3
    waiting = commands.index([93, 22])
    assert firsts[waiting][0]["params"][1:4] == [-1, -1, -1]


def test_a_mission_has_its_commands_unasked(mower):
    assert set(mower.driven([mower.export()]).trail[:, 4]) == {MOWER["max_speed"]}
    for name in ("qgc_plan", "qgc_wpl", "mission_index"):
        assert mower.export(name).text == mower.export(name, commands="true").text


def test_a_hold_at_each_stop_and_the_speed_now_and_then(mower):
    items = mower.export("qgc_plan").json()["mission"]["items"]
    holds = [item for item in items if item["command"] == 16 and item["params"][0] == 1]
    assert len(holds) == mower.plan["routes"][0]["turns"] + 2
    speeds = [item for item in items if item["command"] == 178]
    assert {(item["frame"], item["params"][1]) for item in speeds} == {(2, 0.8)}
    assert len(speeds) > mower.plan["summary"]["duration"] / 180


@pytest.mark.parametrize("most", [9, 30])
def test_each_part_of_a_drones_mission_takes_off_and_lands(mower, most):
    for part in mower.parts(altitude=25, tool="camera:8", max_items=most):
        _, *rows = [line.split("\t") for line in part.text.splitlines()[1:]]
        assert len(rows) < most and (rows[0][3], rows[-1][3]) == ("22", "21")
        assert {(row[7], row[10]) for row in rows if row[3] in ("16", "22")} == {("NaN", "25")}
        assert [row[4] for row in rows if row[3] == "206"][-1] == "0"


def test_the_index_leads_from_an_item_to_its_waypoint(mower):
    parameters = {"tool": "sprayer", "max_items": 50, "part": 1, "spacing": 20}
    index = list(csv.DictReader(io.StringIO(mower.export("mission_index", **parameters).text)))
    items = read_list(mower.export(**parameters).text, TO_METRES)
    assert [int(row["command"]) for row in index[1:]] == [item.command for item in items]
    for row, item in zip(index[1:], items):
        leg = [(at["x"], at["y"]) for at in mower.waypoints[int(row["waypoint"]):][:2]]
        here = Point(item.place.real, item.place.imag)
        if item.command == 16:
            assert LineString(leg).distance(here) < 0.01 < here.distance(Point(leg[1]))


def test_the_fence_is_the_floor_less_its_keep_outs(service):
    field = Planned(service, MOWER, keep_out=mapping(BED))
    inside, _ = field.fence()
    assert inside.symmetric_difference(FIELD - BED).area < 0.1
    assert field.export("qgc_plan", fence="none").json()["geoFence"]["polygons"] == []


def test_the_fence_holds_a_route_that_leaves_the_field(service):
    field = Planned(service, MACHINES["reverses"], pattern="stripes", outside="drive",
                    start={"x": -15, "y": 10, "yaw": 0})
    inside, _ = field.fence()
    assert inside.contains(Point(-15, 10).buffer(1)) and not inside.contains(Point(29, 18))


@pytest.mark.parametrize("clearance", [0, 1])
def test_a_ragged_floor_gets_a_fence_of_few_corners(service, clearance):
    angles = np.linspace(0, math.tau, 300, endpoint=False)
    radii = 28 + 3 * np.sin(5 * angles) + 0.1 * np.sin(61 * angles)
    floor = Polygon(np.c_[22 + radii * np.cos(angles), 10 + radii * np.sin(angles)])
    pond = Point(25, 12).buffer(5)
    for tree in [pond, *(Point(10 + 5 * i, -4).buffer(0.6) for i in range(6))]:
        floor -= tree
    inside, size = Planned(service, {"tool_width": 4, "clearance": clearance}, floor).fence()
    assert size < 560
    assert floor.buffer(1.5).contains(inside)


def test_the_fence_of_an_orchard_fits_a_copter(service):
    floor = box(0, 0, 50, 40)
    for x, y in np.ndindex(6, 4):
        floor -= box(7 + 7 * x, 7 + 7 * y, 8 + 7 * x, 8 + 7 * y)
    inside, size = Planned(service, {"tool_width": 4, "clearance": 1}, floor).fence(altitude=10)
    assert size < 560 and len(inside.interiors) == 15


def test_the_command_says_when_a_board_is_too_small(tmp_path):
    (tmp_path / "field.wkt").write_text(FIELD.wkt)
    arguments = ("plan", tmp_path / "field.wkt", "--crs", "local", "--datum", "5,52", "--effort",
                 "fast", "--tool-width", 4, "--format", "qgc_plan", "--commands", "--spacing", 0.5)
    assert "--max-items 655" in command(*arguments).stderr
    cut = command(*arguments, "--max-items", 655)
    assert "parts are 0 to" in cut.stderr and "warning" not in cut.stderr
    assert len(json.loads(cut.stdout)["mission"]["items"]) < 655
