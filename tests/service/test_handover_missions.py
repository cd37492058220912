"""Missions, driven by a model of a rover with the parameters that we give, and their fences."""

import csv
import io
import json
import math

import numpy as np
import pyproj
import pytest
from shapely.geometry import LineString, Point, Polygon, box, mapping

from handover.judging import gaps, least_clearance, planned
from handover.rover import GIVEN, ROUNDING, Rover, read_list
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
                 "reverse_speed": 0.5}}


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

    def driven(self, parts, parameters):
        radius = self.job["request"]["robot"].get("turning_radius")
        steered = {"TURN_RADIUS": radius, "WP_PIVOT_ANGLE": 0} if radius else {}
        rover = Rover(2 + 10j, 3.14, parameters | steered)
        for part in parts:
            rover.run(read_list(part.text, TO_METRES))
            assert not rover.tool_on
        return rover.trail

    def tool_error(self, trail):
        """The furthest that the tool ran from a pass, or that a pass is from where it ran."""
        points = planned(self.waypoints, 0.05)
        passes, worked = points[points[:, 2] == 1], trail[trail[:, 3] == 1]
        return max(gaps(passes, worked).max(), gaps(worked, passes).max(initial=0))

    def fence(self, **parameters):
        """Where it lets the vehicle be, and its corners."""
        polygons = self.export("qgc_plan", **parameters).json()["geoFence"]["polygons"]
        assert [each["inclusion"] for each in polygons] == [True] + [False] * len(polygons[1:])
        inside, *holes = [Polygon([TO_METRES(lon, lat) for lat, lon in polygon["polygon"]])
                          for polygon in polygons]
        for hole in holes:
            assert hole.is_valid
            inside -= hole
        assert inside.is_valid and inside.buffer(-0.09).contains(
            LineString(planned(self.waypoints, 0.2)[:, :2]))
        return inside, sum(len(polygon["polygon"]) for polygon in polygons)


@pytest.fixture(scope="module")
def mower(service):
    return Planned(service, MOWER, tool_off=mapping(BED))


@pytest.mark.parametrize("kind, tool", [("spins", "relay:2"), ("rolls", "sprayer"),
                                        ("reverses", "camera:1.5")])
def test_the_rover_stays_in_the_field_and_works_where_planned(service, kind, tool):
    robot = MACHINES[kind]
    field = Planned(service, robot, tool_off=mapping(BED))
    parts = field.parts(tool=tool, max_items=40)
    assert len(parts) > 2
    assert all(int(part.headers["Oarp-Items"]) == part.text.count("\n") - 1 <= 40 for part in parts)
    trail = field.driven(parts, GIVEN)
    assert least_clearance(FIELD, trail) >= robot["clearance"] - 0.04
    assert field.tool_error(trail) <= GIVEN["WP_RADIUS"] + 0.07  # the trail's step, and rounding
    backwards = [-robot["reverse_speed"]] if "reverse_speed" in robot else []
    # A part's first waypoint, where the rover already stands, has the speed of the leg after it.
    under_way = np.hypot(*np.diff(trail[:, :2], axis=0).T) > ROUNDING
    assert set(trail[1:, 4][under_way]) == {robot["max_speed"], *backwards}
    assert math.dist(trail[-1, :2], (2, 10)) < 0.02


@pytest.fixture(scope="module")
def fleet(service):
    return Planned(service, MOWER, box(0, 0, 24, 14), fleet=[{}] * 4,
                   speed_limits=[{"area": mapping(box(8, 0, 12, 14)), "max_speed": 0.3}])


@pytest.mark.parametrize("cut", [{}, {"max_items": 14}])
def test_a_mission_waits_as_its_plan_does_and_keeps_its_limits(fleet, cut):
    waited = 0
    for number, route in enumerate(fleet.plan["routes"]):
        rover, points = Rover(2 + 10j, 3.14, GIVEN), route["waypoints"]
        for part in fleet.parts(route=number, tool="sprayer", **cut):
            rover.run(read_list(part.text, TO_METRES))
        waits = [(complex(a["x"], a["y"]), b["clock"] - b["t"] - a["clock"] + a["t"])
                 for a, b in zip(points, points[1:])]
        # The waypoint's own hold is the first second.
        assert rover.delays == [
            (pytest.approx(at, abs=0.02), pytest.approx(wait - 1, abs=0.002), False)
            for at, wait in waits if wait >= 1.1]
        waited += len(rover.delays)
        inside = abs(rover.trail[:, 0] - 10) < 2 - GIVEN["WP_RADIUS"] - ROUNDING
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
    assert set(mower.driven([mower.export()], GIVEN)[:, 4]) == {MOWER["max_speed"]}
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
    assert inside.contains(Point(-15, 10)) and not inside.contains(Point(29, 18))


@pytest.mark.parametrize("clearance", [0, 1])
def test_a_ragged_floor_gets_a_fence_of_few_corners(service, clearance):
    angles = np.linspace(0, math.tau, 300, endpoint=False)
    radii = 28 + 3 * np.sin(5 * angles) + 0.1 * np.sin(61 * angles)
    floor = Polygon(np.c_[22 + radii * np.cos(angles), 10 + radii * np.sin(angles)])
    pond = Point(25, 12).buffer(5)
    for tree in [pond, *(Point(10 + 5 * i, -4).buffer(0.6) for i in range(6))]:
        floor -= tree
    inside, corners = Planned(service, {"tool_width": 4, "clearance": clearance}, floor).fence()
    assert corners <= 70
    assert floor.buffer(1.5).contains(inside)


def test_the_command_says_when_a_board_is_too_small(tmp_path):
    (tmp_path / "field.wkt").write_text(FIELD.wkt)
    arguments = ("plan", tmp_path / "field.wkt", "--crs", "local", "--datum", "5,52", "--effort",
                 "fast", "--tool-width", 4, "--format", "qgc_plan", "--commands", "--spacing", 0.5)
    assert "--max-items 655" in command(*arguments).stderr
    cut = command(*arguments, "--max-items", 655)
    assert "parts are 0 to" in cut.stderr and "warning" not in cut.stderr
    assert len(json.loads(cut.stdout)["mission"]["items"]) < 655
