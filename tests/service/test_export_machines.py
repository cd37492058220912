"""Exports of plans with arcs, reversing and zones."""

import csv
import io
import json
import math
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from shapely.geometry import LineString, Point, box, mapping, shape

from handover.judging import planned
from harness.tracks import drive
from test_export import SVG, rendered

YARD = box(0, 0, 20, 14).difference(box(8, 6, 11, 8))
STEERED = {"tool_width": 2, "tool_length": 0, "tool_offset": -0.6, "clearance": 0.5,
           "turning_radius": 1.5, "reverse_speed": 0.4}
ZONES = [{"name": "<script>&", "area": mapping(box(0, 0, 8, 14)), "max_speed": 0.3},
         {"name": "=1+1", "area": mapping(box(11, 0, 20, 14))}]


def exporter(service, robot, **fields):
    """The plan, and a function that exports it. A robot that must steer has to back out."""
    job, plan = service.plan({"map_id": service.upload(YARD.wkt, crs="local", datum="5,52")["id"],
                              "robot": robot, "start": {"x": 1, "y": 7, "yaw": 3.14},
                              "effort": "fast", **fields})

    def export(name, **parameters):
        response = service.get(f"/v1/jobs/{job['id']}/plan", params={"format": name, **parameters})
        assert response.ok, response.text
        return response.content.decode()
    return plan, export


@pytest.fixture(scope="module")
def steered(service):
    return exporter(service, STEERED)


@pytest.fixture(scope="module")
def zoned(service):
    return exporter(service, {"tool_width": 2}, zones=ZONES, zone_order="given")


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize("parameters", [{}, {"spacing": 0.7}])
def test_every_list_of_points_follows_the_arcs(steered, parameters):
    plan, export = steered
    rows = rows_of(export("csv", **parameters))
    points = [(float(row["x"]), float(row["y"])) for row in rows]
    line = LineString(points)
    exact = planned(plan["routes"][0]["waypoints"], 0.1)
    assert max(line.distance(Point(at[:2])) for at in exact) < 0.01
    path = json.loads(export("ros_path", **parameters))
    poses = [pose["pose"]["position"] for pose in path["poses"]]
    nodes = [node["nodePosition"] for node in json.loads(export("vda5050", **parameters))["nodes"]]
    assert [(at["x"], at["y"]) for at in poses] == [(at["x"], at["y"]) for at in nodes] == points
    (feature,) = json.loads(export("geojson", **parameters))["features"]
    assert feature["geometry"]["coordinates"] == \
        [[float(row["lon"]), float(row["lat"])] for row in rows]
    assert feature["properties"]["reverse"] == [row["reverse"] == "true" for row in rows]
    assert any(feature["properties"]["reverse"])


def test_added_points_keep_to_the_robots_speeds(steered):
    rows = rows_of(steered[1]("csv", spacing=0.2))
    for before, row in zip(rows, rows[1:]):
        step = math.dist(*([float(each["x"]), float(each["y"])] for each in (before, row)))
        top = min(0.4 if row["reverse"] == "true" else 1,
                  math.radians(30) / (abs(float(row["curvature"])) or 1e-9))
        assert float(row["t"]) - float(before["t"]) >= step / top - 0.005


@pytest.mark.parametrize("of_track", [False, True], ids=["plan", "report"])
def test_the_picture_shows_what_is_swept_off_the_floor(service, of_track):
    """A camera 8 m wide passes over the shed, a keep-out, and the land beyond a narrow strip."""
    strip, pond = box(0, 0, 40, 4).difference(box(10, 3, 12, 3.8)), box(25, 3, 28, 4)
    job, plan = service.plan({
        "map_id": service.upload(strip.wkt, crs="local")["id"], "keep_out": mapping(pond),
        "robot": {"tool_width": 8, "tool_overhang": 4, "clearance": 0.3}, "effort": "fast"})
    if of_track:
        poses = drive(plan["routes"][0]["waypoints"])
        assert service.post(f"/v1/jobs/{job['id']}/track", json={"poses": poses}).ok
        page = service.get(f"/v1/jobs/{job['id']}/report?format=html").text
        svg = re.search(r"<svg xmlns.*?</svg>", page, re.DOTALL)[0]
    else:
        svg = service.get(f"/v1/jobs/{job['id']}/plan?format=svg").text
    root = ElementTree.fromstring(svg)
    floor = next(path for path in root.iter(f"{SVG}path") if path.get("id") == "floor")
    corners = np.array(re.findall(r"([\d.]+),([\d.]+)", floor.get("d")), float)
    left, bottom = corners[:, 0].min(), corners[:, 1].max() - int(root.get("viewBox").split()[1])
    metre = np.ptp(corners[:, 0]) / 40
    picture = np.array(rendered(svg), float)
    for x, y in [(11, 3.4), (26.5, 3.5), (20, -1)]:
        column, row = round(left + x * metre), round(bottom - y * metre)
        red, _, blue = picture[row - 4:row + 4, column - 4:column + 4].mean(axis=(0, 1))
        assert blue > red + 25, (x, y)


def test_the_picture_shows_reversing_and_the_band_of_the_real_tool(steered):
    plan, export = steered
    root = ElementTree.fromstring(export("svg"))
    assert {"in reverse", "swept"} <= {text.text for text in root.iter(f"{SVG}text")}
    band = next(path for path in root.iter(f"{SVG}path") if path.get("id") == "band-0")
    floor = next(path for path in root.iter(f"{SVG}path") if path.get("id") == "floor")
    picture = np.array(rendered(
        f'<svg xmlns="{SVG[1:-1]}" width="1200" height="1200"><clipPath id="on">'
        f'<path clip-rule="evenodd" d="{floor.get("d")}"/></clipPath>'
        f'<path fill="#f00" fill-rule="evenodd" d="{floor.get("d")}"/>'
        f'<path fill="#00f" clip-path="url(#on)" d="{band.get("d")}"/></svg>')).sum(axis=(0, 1))
    swept = picture[2] / (picture[0] + picture[2]) * YARD.area
    assert swept == pytest.approx(plan["summary"]["covered_area"], rel=0.015)


def test_a_zones_name_stays_text(zoned):
    _, export = zoned
    names = [zone["name"] for zone in ZONES]
    root = ElementTree.fromstring(export("svg"))
    assert set(names) <= {text.text for text in root.iter(f"{SVG}text")}
    assert not list(root.iter(f"{SVG}script"))
    assert json.loads(export("geojson"))["features"][0]["properties"]["zone_names"] == names
    assert {row["zone"] for row in rows_of(export("csv"))} == {"", "0", "1"}
    for name in ("csv", "ros_path", "ros_paths", "vda5050", "qgc_plan", "qgc_wpl", "mission_index"):
        assert not any(word in export(name) for word in ("script", "=1"))


def test_commanded_speeds_follow_a_zone(zoned):
    plan, export = zoned
    waypoints = plan["routes"][0]["waypoints"]
    slow = shape(ZONES[0]["area"])
    middles = [Point((a["x"] + b["x"]) / 2, (a["y"] + b["y"]) / 2)
               for a, b in zip(waypoints, waypoints[1:])]
    wanted = [0.3 if slow.contains(middle) else 1 for middle in middles]
    assert set(wanted) == {0.3, 1}
    assert [edge["maxSpeed"] for edge in json.loads(export("vda5050"))["edges"]] == wanted
    paths = json.loads(export("ros_paths"))["paths"]
    assert [path["max_speed"] for path in paths] == [wanted[path["waypoint"]] for path in paths]
    speed, commanded = None, []
    for item in json.loads(export("qgc_plan"))["mission"]["items"]:
        if item["command"] == 178:
            speed = item["params"][1]
        else:
            commanded.append(speed)
    assert commanded[1:] == wanted
