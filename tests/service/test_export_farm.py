"""The exports for a tractor's terminal, read back by npm's isoxml and by GDAL."""

import io
import json
import math
import subprocess
import zipfile
from itertools import groupby
from pathlib import Path

import pyproj
import pytest
from shapely.geometry import LineString, MultiLineString, Point, box, mapping, shape
from shapely.ops import transform, unary_union

from handover.judging import planned
from harness.daemon import BINARY, refusal
from harness.exports import Exported

READER = Path(__file__).parents[1] / "handover/taskdata.js"
FORMATS = ["isoxml", "shapefile", "kml", "gpx"]
NAME = "Süd <&> \"'=1 畑"
POND = box(70, 40, 80, 50)
FIELD = box(0, 0, 150, 100).difference(POND)
TRACTOR = {"tool_width": 6, "tool_length": 0, "clearance": 1.5, "turning_radius": 6, "max_speed": 3}
BOUNDARY, OBSTACLE, HEADLAND = "1", "6", "10"
AB, CURVE = "1", "3"
TO_METRES = pyproj.Transformer.from_crs("EPSG:4326", "+proj=tmerc +lon_0=5 +lat_0=52 +datum=WGS84",
                                        always_xy=True).transform


def metres(geometry):
    return transform(TO_METRES, geometry)


class Planned(Exported):
    def __init__(self, service, floor=FIELD, **fields):
        self.service = service
        self.request = {"robot": TRACTOR, "pattern": "stripes", "stripe_directions": "any",
                        "effort": "fast", **fields}
        text = floor if isinstance(floor, str) else floor.wkt
        uploaded = service.upload(text, crs="local", datum="5,52", name=NAME)
        self.job, self.plan = service.plan(self.request | {"map_id": uploaded["id"]})

    def tasks(self, **parameters):
        zipped = self.export("isoxml", **parameters)
        read = json.loads(subprocess.check_output(["node", READER], input=zipped))
        assert (read["version"], read["warnings"]) == ("4", [])
        return read["tasks"]

    def features(self, file, name, *layer, **parameters):
        file.write_bytes(self.export(name, **parameters))
        done = subprocess.run(["ogr2ogr", "-f", "GeoJSON", "-t_srs", "EPSG:4326", "/vsistdout/",
                               f"/vsizip/{file}" if file.suffix == ".zip" else file, *layer],
                              capture_output=True, check=True)
        assert done.stderr == b""
        return [(feature["properties"], metres(shape(feature["geometry"])))
                for feature in json.loads(done.stdout)["features"]]

    def legs(self):
        """Each waypoint that the tool is on up to, with the one before it."""
        return [(start, end) for route in self.plan["routes"]
                for start, end in zip(route["waypoints"], route["waypoints"][1:])
                if end["action"] == "cover"]

    def stripes(self, side_offset=0):
        lines = [(line_along([start, end]), end) for start, end in self.legs()
                 if not end.get("edge") and not end.get("curvature")]
        return [shifted(line, end["yaw"], side_offset) for line, end in lines if line.length > 25]

    def edges(self):
        return MultiLineString([line_along(leg) for leg in self.legs() if leg[1].get("edge")])


def line_along(waypoints):
    return LineString([at[:2] for at in planned(list(waypoints), 0.1)])


def shifted(line, yaw, left):
    return transform(lambda x, y: (x - left * math.sin(yaw), y + left * math.cos(yaw)), line)


def polygons_of(task, kind):
    return [metres(shape(polygon["geometry"])) for polygon in task["field"]["polygons"]
            if polygon["type"] == kind]


def lines_of(task, kind):
    return [metres(LineString(line["points"])) for line in task["field"]["lines"]
            if line["type"] == kind]


def within(first, second, gap=0.02):
    return second.buffer(gap).contains(first)


def assert_same(first, second):
    assert within(first, second) and within(second, first)


def assert_steers_along(task, stripes):
    """As a terminal lays its lines out: one on the AB line, and the others at its width."""
    (width,) = [line["width"] / 1000 for line in task["field"]["lines"] if line["type"] == AB]
    (line,) = lines_of(task, AB)
    (ax, ay), (bx, by) = line.coords
    assert len(stripes) > 3 and any(within(line, stripe) for stripe in stripes)
    for x, y in (at for stripe in stripes for at in (stripe.coords[0], stripe.coords[-1])):
        left = ((bx - ax) * (y - ay) - (by - ay) * (x - ax)) / line.length
        assert abs(math.remainder(left, width)) < 0.01
    return width


@pytest.fixture(scope="module")
def field(service):
    return Planned(service, edge_passes=3, overlap=0.2, sweep_angle_deg=20)


@pytest.fixture(scope="module")
def zoned(service):
    """Two robots, and two zones whose names differ only after 32 characters."""
    zones = [{"name": NAME * 3 + "a", "area": mapping(box(0, 0, 60, 100)), "sweep_angle_deg": 90},
             {"name": NAME * 3 + "b", "area": mapping(box(90, 0, 150, 100)), "sweep_angle_deg": 0,
              "overlap": 0.5}]
    return Planned(service, robot={"tool_width": 4}, zones=zones, zone_order="given", edge_passes=1,
                   fleet=[{"name": NAME, "start": {"x": 3, "y": 3}}, {"start": {"x": 147, "y": 3}}])


def test_a_task_has_the_fields_boundary_obstacles_and_headland(field):
    assert zipfile.ZipFile(io.BytesIO(field.export("isoxml"))).namelist() == \
        ["TASKDATA/TASKDATA.XML"]
    (task,) = field.tasks()
    assert (task["name"], task["field"]["name"], task["farm"], task["customer"]) == \
        (NAME, NAME, NAME, "oarp")
    assert task["field"]["area"] == FIELD.area
    assert_same(*polygons_of(task, BOUNDARY), FIELD)
    assert_same(*polygons_of(task, OBSTACLE), POND)
    (inner,) = polygons_of(task, HEADLAND)
    assert inner.bounds == pytest.approx(box(0, 0, 150, 100).buffer(-3 * 5.8).bounds, abs=0.3)


def test_a_task_has_its_lines_where_the_plan_has_them(field):
    (task,) = field.tasks()
    assert assert_steers_along(task, field.stripes()) == 5.8
    laps = lines_of(task, CURVE)
    assert_same(MultiLineString(laps), field.edges())
    assert len([lap for lap in laps if lap.length > 300]) == 3


def test_the_lines_of_a_tool_to_one_side_are_the_tools(service, tmp_path):
    mower = Planned(service, box(0, 0, 60, 40), sweep_angle_deg=0, edge_passes=1,
                    robot={"tool_width": 3, "tool_length": 0, "tool_side_offset": -1,
                           "tool_overhang": 1.5, "clearance": 1})
    (task,) = mower.tasks()
    assert_steers_along(task, mower.stripes(-1))
    passes = unary_union([line for _, line in mower.features(tmp_path / "a.zip", "shapefile")])
    assert all(within(stripe, passes) for stripe in mower.stripes(-1))


def test_each_zone_is_a_field_with_a_name_and_lines_of_its_own(zoned):
    tasks = zoned.tasks(customer=NAME, farm="é" * 40)
    assert [task["name"] for task in tasks] == [(NAME * 3)[:32].strip(), (NAME * 3)[:30] + " 2"]
    assert {(task["customer"], task["farm"]) for task in tasks} == {(NAME, "é" * 32)}
    for task, zone, width in zip(tasks, zoned.request["zones"], (4, 3.5)):
        area = shape(zone["area"])
        assert_same(*polygons_of(task, BOUNDARY), area)
        assert assert_steers_along(task, list(filter(area.intersects, zoned.stripes()))) == width
        assert len(lines_of(task, CURVE)) > 0


def test_separate_fields_leave_out_what_is_not_worked(service):
    mast, well, far = box(20, 20, 24, 24), box(40, 40, 46, 46), box(100, 0, 160, 70)
    both = Planned(service, box(0, 0, 70, 70).union(far), outside="drive", keep_out=mapping(mast),
                   tool_off=mapping(well), edge_passes="none", robot={"tool_width": 4})
    tasks = sorted(both.tasks(), key=lambda task: polygons_of(task, BOUNDARY)[0].bounds)
    assert_same(*polygons_of(tasks[0], BOUNDARY), box(0, 0, 70, 70) - mast - well)
    assert_same(*polygons_of(tasks[0], OBSTACLE), mast)
    assert_same(*polygons_of(tasks[1], BOUNDARY), far)
    assert_steers_along(tasks[1], list(filter(far.intersects, both.stripes())))
    assert polygons_of(tasks[1], HEADLAND) == lines_of(tasks[1], CURVE) == []


def test_touching_areas_with_their_own_angles_have_an_ab_line_each(service):
    areas = [{"properties": {"type": "mow", "angle": angle},
              "outline": [{"x": x, "y": y} for x, y in area.exterior.coords]}
             for area, angle in [(box(0, 0, 50, 40), 0), (box(50, 0, 90, 40), 1)]]
    lawns = Planned(service, json.dumps({"areas": areas}), robot={"tool_width": 2})
    (task,) = lawns.tasks()
    first, second = [math.atan((b[1] - a[1]) / (b[0] - a[0]))
                     for a, b in (line.coords for line in lines_of(task, AB))]
    assert abs(first - second) == pytest.approx(1, abs=0.01)


def test_laps_that_follow_one_another_are_a_curve_each(service):
    (task,) = Planned(service, box(0, 0, 60, 40), robot={"tool_width": 2}, edge_passes=3).tasks()
    assert sorted(lap.length for lap in lines_of(task, CURVE)) == \
        pytest.approx([160, 176, 192], abs=3)


def test_a_task_is_read_back_as_the_same_map(service, field):
    assert service.upload(field.export("isoxml"))["free_area"] == pytest.approx(FIELD.area, abs=1)


@pytest.mark.parametrize("fields, at_fault", [
    ({"pattern": "tidy"}, "pattern"), ({"method": "oarp"}, "method"),
    ({"zones": [{"name": "a", "area": mapping(FIELD), "pattern": "tidy"}]}, "zones[0].pattern")])
def test_a_plan_with_no_stripes_has_no_task_but_a_shapefile(service, fields, at_fault):
    plain = Planned(service, box(0, 0, 20, 12), robot={"tool_width": 4}, **fields)
    response = plain.ask("isoxml")
    assert (*refusal(response), response.json()["field"]) == (422, "bad_field", at_fault)
    assert "parallel lines" in response.json()["detail"] and plain.ask("shapefile").ok


def test_a_shapefile_has_the_passes_in_order(field, tmp_path):
    features = field.features(tmp_path / "a.zip", "shapefile")
    assert [row["order"] for row, _ in features] == list(range(1, len(features) + 1))
    assert {row["width"] for row, _ in features} == {6}
    assert_same(MultiLineString([line for _, line in features]),
                MultiLineString(list(map(line_along, field.legs()))))
    assert_same(MultiLineString([line for row, line in features if row["kind"] == "edge"]),
                field.edges())
    long = [line for row, line in features if row["kind"] == "pass" and line.length > 25]
    for line, stripe in zip(long, field.stripes(), strict=True):
        assert math.dist(line.coords[0], stripe.coords[0]) < 0.01


def test_a_shapefile_keeps_names_whole(zoned, tmp_path):
    rows = [row for row, _ in zoned.features(tmp_path / "a.zip", "shapefile")]
    assert {row["zone"] for row in rows} == {zone["name"] for zone in zoned.request["zones"]}
    assert {(row["route"], row["robot"]) for row in rows} == {(0, NAME), (1, None)}
    assert {row["route"] for row, _ in zoned.features(tmp_path / "a.zip", "shapefile", route=1)} \
        == {1}


def test_gpx_and_kml_follow_the_arcs(field, tmp_path):
    waypoints = field.plan["routes"][0]["waypoints"]
    ((_, track),) = field.features(tmp_path / "a.gpx", "gpx", "tracks")
    assert_same(track, line_along(waypoints))
    parts = field.features(tmp_path / "a.kml", "kml")
    assert_same(MultiLineString([line for _, line in parts]), track)
    assert [row["Name"] == "Tool on" for row, _ in parts] == \
        [on for on, _ in groupby(end["action"] == "cover" for end in waypoints[1:])]


def test_gpx_and_kml_name_each_route(zoned, tmp_path):
    names = [f"{NAME}, trip 1", "Robot 2, trip 1"]
    tracks = zoned.features(tmp_path / "a.gpx", "gpx", "tracks")
    assert [row["name"] for row, _ in tracks] == names
    (_, first), *_ = zoned.features(tmp_path / "a.kml", "kml", names[0])
    assert Point(first.coords[0]).distance(Point(3, 3)) < 0.01


@pytest.mark.parametrize("name", FORMATS)
def test_a_map_with_no_place_on_earth_gets_the_error_of_missions(service, name):
    job, _ = service.plan({"map_id": service.upload(box(0, 0, 9, 6).wkt, crs="local")["id"],
                           "robot": {"tool_width": 3}, "pattern": "stripes"})
    ours, missions = (service.get(f"/v1/jobs/{job['id']}/plan?format={each}").json()
                      for each in (name, "qgc_plan"))
    assert ours == missions | {"detail": missions["detail"].replace("qgc_plan", name)}


@pytest.mark.parametrize("name", FORMATS)
def test_the_command_prints_the_same_bytes(field, tmp_path, name):
    (tmp_path / "request.json").write_text(json.dumps(field.request))
    printed = subprocess.run([BINARY, "plan", "-", "--crs=local", "--datum=5,52", "--name", NAME,
                              "--request", tmp_path / "request.json", "--format", name],
                             input=FIELD.wkt.encode(), stdout=subprocess.PIPE, check=True)
    assert printed.stdout == field.export(name)


def test_a_zone_with_no_floor_has_no_task(service):
    zones = [{"name": "Pond", "area": mapping(POND.buffer(-1))},
             {"name": "West", "area": mapping(box(0, 0, 40, 100))}]
    tasks = Planned(service, robot={"tool_width": 5}, zones=zones).tasks()
    assert [task["name"] for task in tasks] == ["West"]


def test_a_plan_that_sweeps_nothing_has_no_task_and_empty_files(service, tmp_path):
    floor, robot = box(0, 0, 20, 12), {"tool_width": 4}
    first = Planned(service, floor, robot=robot)
    done = {"route": 0, "waypoint": len(first.plan["routes"][0]["waypoints"]) - 1}
    rest = Planned(service, floor, robot=robot,
                   resume={"job_id": first.job["id"], "progress": [done]})
    assert "sweeps nothing" in rest.ask("isoxml").json()["detail"]
    assert rest.features(tmp_path / "a.zip", "shapefile") == []
    assert rest.ask("kml").ok and rest.ask("gpx").ok
