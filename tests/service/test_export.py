"""Each export, read back by software that is not ours where there is some."""

import csv
import io
import json
import math
import subprocess
from xml.etree import ElementTree

import genpy.message
import pyproj
import pytest
import shapely.wkt
import yaml
from nav_msgs.msg import Path as RosPath
from PIL import Image
from shapely.geometry import box, shape

from harness.daemon import refusal
from harness.exports import Exported

NAME = "<script>&\"'\t"
YARD = box(0, 0, 14, 9).difference(box(5, 3, 8, 5))
SHED = box(15, 0, 18, 3)
SVG = "{http://www.w3.org/2000/svg}"


class Planned(Exported):
    def __init__(self, service, map_options, **fields):
        self.service = service
        self.map = service.upload(YARD.union(SHED).wkt, crs="local", name=NAME, **map_options)
        self.job, self.plan = service.plan({"map_id": self.map["id"], "robot": {"tool_width": 1},
                                            "effort": "fast", **fields})

    def export(self, name, **parameters):
        return super().export(name, **parameters).decode()

    def values(self, route, *names):
        return [tuple(point[name] for name in names)
                for point in self.plan["routes"][route]["waypoints"]]


@pytest.fixture(scope="module")
def local(service):
    return Planned(service, {}, start={"x": 1, "y": 1})


@pytest.fixture(scope="module")
def fleet(service):
    """Two robots, on a map with a place on Earth."""
    return Planned(service, {"datum": "-70.6,-33.4"}, keep_out=box(10, 1, 11, 2).__geo_interface__,
                   fleet=[{"start": {"x": 1, "y": 1}},
                          {"name": NAME, "start": {"x": 13, "y": 8}, "max_speed": 1.5}])


def read_by_gdal(text, folder):
    (folder / "in.geojson").write_text(text)
    listing = subprocess.run(["ogrinfo", "-al", "-q", folder / "in.geojson"], check=True,
                             capture_output=True, text=True).stdout
    return [shapely.wkt.loads(line) for line in map(str.strip, listing.splitlines())
            if line.startswith(("LINESTRING", "MULTIPOLYGON"))]


def rendered(svg):
    png = subprocess.run(["rsvg-convert"], input=svg.encode(), check=True, capture_output=True)
    return Image.open(io.BytesIO(png.stdout)).convert("RGB")


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_geojson_in_degrees(fleet, tmp_path):
    text = fleet.export("geojson")
    assert [list(line.coords) for line in read_by_gdal(text, tmp_path)] == \
        [fleet.values(route, "lon", "lat") for route in (0, 1)]
    properties = json.loads(text)["features"][1]["properties"]
    assert properties["name"] == NAME
    assert list(zip(properties["t"], properties["action"])) == fleet.values(1, "t", "action")


def test_geojson_in_metres_says_so(local, tmp_path):
    text = local.export("geojson")
    assert list(read_by_gdal(text, tmp_path)[0].coords) == local.values(0, "x", "y")
    assert json.loads(text)["units"] == "metres"


def test_csv(local, fleet):
    assert local.export("csv").startswith("route,waypoint,x,y,yaw,t,action,clock,after,max_speed\n")
    numbers = ["x", "y", "yaw", "t", "lon", "lat"]
    rows = rows_of(fleet.export("csv"))
    assert [tuple(float(row[name]) for name in numbers) for row in rows] == \
        fleet.values(0, *numbers) + fleet.values(1, *numbers)
    assert rows_of(fleet.export("csv", route=1)) == [row for row in rows if row["route"] == "1"]


def test_spacing_adds_points_on_the_legs(fleet):
    waypoints = fleet.plan["routes"][1]["waypoints"]
    rows = [{name: value if name in ("action", "after", "max_speed") else float(value)
             for name, value in row.items()}
            for row in rows_of(fleet.export("csv", route=1, spacing=0.25))]
    earth = pyproj.Geod(ellps="WGS84")
    for before, row in zip(rows, rows[1:]):
        step = math.hypot(row["x"] - before["x"], row["y"] - before["y"])
        assert step <= 0.2502
        assert earth.inv(before["lon"], before["lat"], row["lon"], row["lat"])[2] == \
            pytest.approx(step, abs=5e-4)
        assert row["t"] - before["t"] >= step / 1.5 - 0.002
        ahead = waypoints[int(before["waypoint"]) + 1]
        assert (row["action"], row["yaw"]) == (ahead["action"], ahead["yaw"])
        arrived = (row["x"], row["y"]) == (ahead["x"], ahead["y"])
        assert row["waypoint"] == before["waypoint"] + arrived
    assert rows[-1]["waypoint"] == len(waypoints) - 1


def test_ros_path_as_ros_reads_it(fleet):
    fields = yaml.safe_load(fleet.export("ros_path", ros=1, route=1, frame_id=NAME))
    sent, wire = RosPath(), io.BytesIO()
    genpy.message.fill_message_args(sent, [fields])
    sent.serialize(wire)
    path = RosPath().deserialize(wire.getvalue())
    assert {pose.header.frame_id for pose in path.poses} == {path.header.frame_id} == {NAME}
    poses = [stamped.pose for stamped in path.poses]
    assert [(pose.position.x, pose.position.y) for pose in poses] == fleet.values(1, "x", "y")
    assert [2 * math.atan2(pose.orientation.z, pose.orientation.w) for pose in poses] == \
        pytest.approx([yaw for yaw, in fleet.values(1, "yaw")], abs=1e-7)


def test_ros_2_path_has_floats_in_json_and_in_yaml(local):
    text = local.export("ros_path")
    path = json.loads(text)
    assert path == yaml.safe_load(text)
    assert path["header"] == {"stamp": {"sec": 0, "nanosec": 0}, "frame_id": "map"}
    assert {type(value) for stamped in path["poses"] for part in stamped["pose"].values()
            for value in part.values()} == {float}


def test_vda5050_order(fleet):
    order = json.loads(fleet.export("vda5050", route=1))
    nodes, edges = order["nodes"], order["edges"]
    assert (order["manufacturer"], order["serialNumber"]) == ("oarp", "_script_____")
    assert order["timestamp"] == fleet.job["finished_at"]
    assert [tuple(node["nodePosition"][name] for name in ("x", "y", "theta")) for node in nodes] \
        == fleet.values(1, "x", "y", "yaw")
    assert {node["nodePosition"]["mapId"] for node in nodes} == {fleet.map["name"]}
    assert [bool(edge["actions"]) for edge in edges] == \
        [action == "cover" for action, in fleet.values(1, "action")[1:]]
    assert {edge["maxSpeed"] for edge in edges} == {1.5}


def test_vda5050_rules_that_its_schema_misses(fleet):
    order = json.loads(fleet.export("vda5050", route=0, spacing=2, manufacturer="m",
                                    map_name="hall"))
    nodes, edges = order["nodes"], order["edges"]
    assert (order["manufacturer"], order["serialNumber"]) == ("m", "0")
    assert nodes[0]["nodePosition"]["mapId"] == "hall"
    assert [node["sequenceId"] for node in nodes] == list(range(0, 2 * len(nodes), 2))
    assert [edge["sequenceId"] for edge in edges] == list(range(1, 2 * len(nodes) - 1, 2))
    names = [node["nodeId"] for node in nodes]
    assert [(edge["startNodeId"], edge["endNodeId"]) for edge in edges] == \
        list(zip(names, names[1:]))
    names += [edge["edgeId"] for edge in edges]
    names += [action["actionId"] for edge in edges for action in edge["actions"]]
    assert len(set(names)) == len(names)
    assert all(item["released"] for item in nodes + edges)


def test_qgc_plan(fleet):
    plan = json.loads(fleet.export("qgc_plan", route=0, altitude=30))
    mission = plan["mission"]
    expected = fleet.values(0, "lat", "lon")
    assert (plan["fileType"], plan["version"], mission["version"]) == ("Plan", 1, 2)
    assert mission["plannedHomePosition"] == [*expected[0], 0]
    items = mission["items"]
    assert [item["doJumpId"] for item in items] == list(range(1, len(items) + 1))
    assert items[0] == {"type": "SimpleItem", "doJumpId": 1, "command": 22, "frame": 3,
                        "autoContinue": True, "params": [0, 0, 0, None, *expected[0], 30]}
    assert [item["params"][3:] for item in items if item["command"] == 16] == \
        [[None, *place, 30] for place in expected]


def test_qgc_wpl(fleet):
    header, *lines = fleet.export("qgc_wpl", route=1, altitude=2.5,
                                  arc_tolerance=0.008).splitlines()
    home, *items = [[float(cell) for cell in line.split("\t")] for line in lines]
    expected = fleet.values(1, "lat", "lon")
    assert header == "QGC WPL 110"
    assert home == [0, 1, 0, 16, 0, 0, 0, 0, *expected[0], 0, 1]
    assert [item[:2] for item in items] == [[index + 1, 0] for index in range(len(items))]
    assert [[item[2], *item[8:]] for item in items if item[3] == 16] == \
        [[3, *place, 2.5, 1] for place in expected]


@pytest.mark.parametrize("name", ["ros_path", "vda5050", "qgc_plan", "qgc_wpl", "mission_index"])
def test_a_format_that_holds_one_route_must_be_told_which(fleet, name):
    answer = fleet.ask(name)
    assert (refusal(answer), answer.json()["field"]) == ((422, "bad_field"), "route")
    assert "has 2 routes" in answer.json()["detail"]


@pytest.mark.parametrize("robot, may_spin", [({}, True), ({"clearance": 0.2}, False),
                                             ({"tool_offset": 0.3}, False)])
def test_an_order_lets_a_robot_spin_at_the_start_only_if_its_tool_fits(service, robot, may_spin):
    planned = Planned(service, {}, robot={"tool_width": 1} | robot, start={"x": 2, "y": 2})
    first = json.loads(planned.export("vda5050"))["nodes"][0]["nodePosition"]
    assert ("allowedDeviationTheta" in first) == may_spin


def test_svg(fleet):
    svg = fleet.export("svg")
    root = ElementTree.fromstring(svg)
    words = {text.text.strip() for text in root.iter(f"{SVG}text")}
    assert {NAME.strip(), "robot 1", "transit", "keep-out", "unreachable", "dock"} <= words
    assert not list(root.iter(f"{SVG}script"))
    picture = rendered(svg)
    above_legend = picture.crop((0, 0, picture.width, picture.height - 80))
    counts = {colour: count for count, colour in above_legend.getcolors(1 << 24)}
    assert counts[0x00, 0x72, 0xb2] > 1000 and counts[0xd5, 0x5e, 0x00] > 1000


@pytest.mark.parametrize("name, parameters, field, words", [
    ("dxf", {}, "format", '"qgc_plan", "qgc_wpl"'),
    ("qgc_plan", {}, "format", "datum=LON,LAT"),
    ("qgc_wpl", {}, "format", "datum=LON,LAT"),
    ("csv", {"route": 1}, "route", "has 1"),
    ("csv", {"route": "-1"}, "route", "from 0"),
    ("csv", {"spacing": 0}, "spacing", "at least 0.001"),
    ("csv", {"spacing": "nan"}, "spacing", '"nan"'),
    ("csv", {"spaceing": 1}, "spaceing", "nearest is spacing"),
    ("csv", {"altitude": 3}, "altitude", "qgc_plan"),
    ("json", {"route": 0}, "route", "no meaning for format json"),
    ("ros_path", {"ros": 3}, "ros", "1 or 2"),
    ("svg", {"arc_tolerance": 1}, "arc_tolerance", "no meaning for format svg"),
    ("ros_paths", {"part": 0}, "part", "vda5050"),
    ("vda5050", {"version": "1.1"}, "version", '"2.0.0" or "3.0.0"'),
    ("vda5050", {"xy_spelling": "xy"}, "xy_spelling", '"standard" or "siemens"'),
    ("vda5050", {"xy_spelling": "siemens"}, "xy_spelling", "version=2.0.0"),
    ("vda5050", {"max_nodes": 1}, "max_nodes", "from 2"),
    ("vda5050", {"max_nodes": 9999, "part": 1}, "part", "has 1"),
    ("vda5050", {"trajectory": "yes"}, "trajectory", '"true"'),
    ("vda5050", {"trajectory": "true", "arc_tolerance": 1}, "arc_tolerance", "exact"),
    ("vda5050", {"action_type": ""}, "action_type", "from 1"),
    ("qgc_wpl", {"fence": "none"}, "fence", "qgc_plan"),
    ("qgc_plan", {"fence": "hull"}, "fence", '"floor" or "none"'),
    ("qgc_plan", {"tool": "relay:16"}, "tool", "0 to 15"),
    ("qgc_plan", {"tool": "camera:0"}, "tool", "camera:METRES"),
    ("qgc_plan", {"commands": "false"}, "commands", "every mission has its commands"),
    ("qgc_plan", {"max_items": 8}, "max_items", "from 9"),
])
def test_refusals(local, name, parameters, field, words):
    response = local.ask(name, **parameters)
    assert refusal(response) == (422, "bad_field")
    assert response.json()["field"] == field and words in response.json()["detail"]


def test_spacing_has_a_limit(service):
    field = service.upload(box(0, 0, 900, 20).wkt, crs="local")
    job, _ = service.plan({"map_id": field["id"], "robot": {"tool_width": 10}, "effort": "fast"})
    response = service.get(f"/v1/jobs/{job['id']}/plan?format=csv&spacing=0.001")
    assert refusal(response) == (422, "too_large")


def floor_of(service, uploaded, name):
    return service.get(f"/v1/maps/{uploaded['id']}/floor", params={"format": name})


def test_the_floor_in_each_format(service, local, tmp_path):
    floor = YARD.union(SHED)
    assert read_by_gdal(floor_of(service, local.map, "geojson").text, tmp_path)[0].equals(floor)
    assert rendered(floor_of(service, local.map, "svg").content.decode()).width == 1200
    image = Image.open(io.BytesIO(floor_of(service, local.map, "png").content))
    assert image.size == (2048, 1024)
    assert image.histogram()[254] * (18 / 2048) ** 2 == pytest.approx(floor.area, rel=0.002)
    assert refusal(floor_of(service, local.map, "jpeg")) == (422, "bad_field")


def test_a_raster_floor_comes_back_pixel_for_pixel(service):
    pixels = bytes(254 * ((x * x + 3 * y) % 7 != 1) for y in range(30) for x in range(40))
    uploaded = service.upload(b"P5 40 30 255\n" + pixels, resolution=0.05, origin="-3.3,7.1,0")
    assert Image.open(io.BytesIO(floor_of(service, uploaded, "png").content)).tobytes() == pixels
    outline = shape(floor_of(service, uploaded, "geojson").json()["features"][0]["geometry"])
    assert outline.area == pytest.approx(uploaded["free_area"])


def test_a_floor_with_a_drive_only_part_can_be_uploaded_again(service):
    areas = {"operation": box(0, 0, 30, 20), "navigation": box(30, 5, 40, 10)}
    features = [{"type": "Feature", "properties": {"type": kind},
                 "geometry": area.__geo_interface__} for kind, area in areas.items()]
    first = service.upload(json.dumps({"type": "FeatureCollection", "features": features}),
                           crs="local")
    second = service.upload(floor_of(service, first, "geojson").content, crs="local")
    assert (second["free_area"], second["bounds"]) == (600, [0, 0, 40, 20])
