"""Paths between lawns, a map's own rooms, and a mower's station."""

import math

import pytest
from shapely import geometry
from shapely.geometry import LineString, Point, shape

from harness.daemon import body_of
from harness.map_checks import floor_of, refused, warnings_of
from harness.map_outdoors import valetudo
from harness.map_samples import box, collection, encoded, feature, mower_area, polygon

FRONT, BACK = box(0, 0, 8, 6), box(16, 8, 22, 14)
WAY = [(7, 3), (12, 3), (12, 11), (17, 11)]
MOWER = {"tool_width": 0.4, "tool_offset": 0.2, "turning": "rolling", "clearance": 0.05,
         "footprint": [[0.55, 0.26], [-0.15, 0.26], [-0.15, -0.26], [0.55, -0.26]]}
ROBOTS = {"round": {"tool_width": 0.4}, "wide": {"tool_width": 0.8}, "spins": MOWER,
          "reverses": MOWER | {"reverse_speed": 0.3},
          "steers": MOWER | {"turning_radius": 0.8, "reverse_speed": 0.3, "reverses": "at_docks"}}


def line(points, **properties):
    return feature({"type": "LineString", "coordinates": points}, **properties)


def garden(service, *more, front=(FRONT,), **options):
    return service.upload(collection(feature(polygon(*front)), feature(polygon(BACK)), *more),
                          crs="local", **options)


def planned(service, floor, robot="round", **fields):
    return service.plan({"map_id": floor["id"], "robot": ROBOTS[robot], "effort": "fast",
                         "pattern": "stripes", **fields})


def reached(service, floor, robot="round", **fields):
    _, plan = planned(service, floor, robot, start={"x": 2, "y": 2}, **fields)
    return plan["summary"]["reachable_area"]


def waypoints(plan):
    return [at for route in plan["routes"] for at in route["waypoints"]]


@pytest.mark.parametrize("robot, stray", [("round", 0.1), ("wide", 0.2), ("spins", 0.6),
                                          ("steers", 0.6)])
def test_a_machine_follows_a_path_with_its_tool_off(service, robot, stray):
    floor = garden(service, line(WAY, name="Path 1"))
    assert (floor["free_area"], floor["warnings"]) == (84, [])
    _, plan = planned(service, floor, robot, start={"x": 2, "y": 2})
    assert plan["summary"]["covered_area"] > 0.85 * 84
    between = [at for at in waypoints(plan) if 8.5 < at["x"] < 15.5]
    assert {at["action"] for at in between} == {"transit"}
    assert max(LineString(WAY).distance(Point(at["x"], at["y"])) for at in between) < stray


@pytest.mark.parametrize("robot", ["round", "steers"])
@pytest.mark.parametrize("lines", [
    [WAY[:2], WAY[1:]], [[(8, 3), (14, 3)], [(12, 3), *WAY[2:]]],
    [[(7 + x / 10, 3 + 4 * (1 - math.cos(x * math.pi / 100)) + 0.02 * (x % 2))
      for x in range(101)]]], ids=["end to end", "branch", "recorded"])
def test_paths_join_each_other(service, robot, lines):
    floor = garden(service, *(line(points, type="navigation") for points in lines))
    assert reached(service, floor, robot) > 78


@pytest.mark.parametrize("properties, is_path", [
    ({"type_name": "channel"}, True), ({"name": "Garden path to the back"}, True),
    ({"highway": "path"}, True), ({"layer": "Paths"}, True), ({"name": "Untitled Path"}, False),
    ({"name": "Drainage channel"}, False), ({"name": "Path edge"}, False)])
def test_which_lines_are_paths(service, properties, is_path):
    floor = garden(service, line(WAY, **properties))
    assert floor_of(service, floor).covers(LineString(WAY)) == is_path
    assert warnings_of(floor) == ([] if is_path else ["line_ignored"])


def test_a_path_in_a_table(service):
    rings = {"Front": FRONT[:-1], "Path": WAY, "Back": BACK[:-1]}
    rows = "".join(f"{name},{x},{y}\n" for name, ring in rings.items() for x, y in ring)
    floor = service.upload(f"name,x,y\n{rows}".encode())
    strip = floor_of(service, floor) - geometry.Polygon(FRONT) - geometry.Polygon(BACK)
    assert floor["free_area"] == 84 and LineString(WAY).buffer(0.15).covers(strip)
    assert reached(service, floor) > 82


def test_a_corridor_opens_nothing_that_blocks(service):
    way, beside = line(WAY, type="path"), box(12.15, 6, 13, 7)
    assert reached(service, garden(service, way, feature(polygon(beside), type="obstacle"))) < 49
    assert reached(service, garden(service, way), keep_out=polygon(beside)) < 49
    assert reached(service, garden(service, way, front=(FRONT, box(7.9, 1, 7.95, 5)))) < 49
    assert reached(service, garden(service, way, line([(11, 6), (13, 6)], type="fence"))) < 49


def test_a_report_and_a_resumed_job_have_the_corridor_too(service):
    floor = garden(service, line(WAY, type="path"))
    job, plan = planned(service, floor, start={"x": 2, "y": 2})
    report = body_of(service.get(f"/v1/jobs/{job['id']}/report"))
    assert report["reachable_area"] == pytest.approx(plan["summary"]["reachable_area"], abs=0.01)
    on_path = next(n for n, at in enumerate(waypoints(plan)) if 9 < at["x"] < 15)
    _, rest = planned(service, floor, resume={"job_id": job["id"],
                                              "progress": [{"route": 0, "waypoint": on_path}]})
    assert any(at["action"] == "cover" and at["x"] > 16 for at in waypoints(rest))


def test_paths_have_a_limit(service):
    way = line([(8 + n / 1000, 3) for n in range(20001)], type="path")
    assert "20000" in refused(service, collection(feature(polygon(FRONT)), way), "too_large")


def mowers_map(*areas, dock=(4, 3), heading=0.0):
    station = {"position": dict(zip("xy", dock)), "heading": heading}
    return encoded({"areas": areas or [mower_area(FRONT, type="mow")],
                    "docking_stations": [station]})


def rooms(service, floor):
    zones = body_of(service.get(f"/v1/maps/{floor['id']}/rooms"))["zones"]
    return [(zone["name"], round(shape(zone["area"]).area, 2)) for zone in zones]


def test_a_maps_own_areas_are_its_rooms(service):
    lawns = mowers_map(mower_area(FRONT, type="mow", name='Vorgarten "Süd"'),
                       mower_area(box(8, 0, 10, 6), type="mow"),
                       mower_area(box(10, 0, 12, 1), type="nav", name="Gate"))
    assert rooms(service, service.upload(lawns)) == [('Vorgarten "Süd"', 48), ("Room 2", 12)]
    wing = collection(feature(polygon(box(0, 0, 10, 6)), indoor="corridor", name="Wing"),
                      feature(polygon(box(0, 0, 4, 4)), indoor="room", name="Kitchen"),
                      feature(polygon(box(4, 0, 7, 4)), indoor="room"))
    assert rooms(service, service.upload(wing, crs="local")) == \
        [("Wing", 32), ("Kitchen", 16), ("Room 3", 12)]
    flat = valetudo().replace(b'"floor"', b'"segment", "metaData": {"name": "Hall"}')
    assert rooms(service, service.upload(flat)) == [("Hall", 6), ("Room 2", 6)]


def test_a_no_mop_area_is_only_driven(service):
    floor = service.upload(valetudo(("no_mop_area", [0, 0, 200, 0, 200, 200, 0, 200])))
    assert (floor["free_area"], floor["warnings"]) == (pytest.approx(9.7475), [])
    _, plan = planned(service, floor)
    legs = [LineString([(at["x"], at["y"]) for at in pair])
            for pair in zip(waypoints(plan), waypoints(plan)[1:]) if pair[1]["action"] == "cover"]
    assert min(leg.distance(geometry.box(0, 3, 2, 5)) for leg in legs) > 0.199


def test_only_a_mowers_dock_has_a_station(service):
    station = {"x": 4, "y": 3, "yaw": 0, "length": 1.2, "width": 0.7}
    assert service.upload(mowers_map())["dock"] == station
    for kind, keys in ("operation", list(station)), ("room", ["x", "y", "yaw"]):
        floor = service.upload(collection(feature(polygon(FRONT), type=kind),
                                          line([(4, 3), (5, 3)], type="docking_station")))
        assert floor["dock"] == {key: station[key] for key in keys}


def test_the_station_blocks_a_job_that_starts_elsewhere(service):
    _, plan = planned(service, service.upload(mowers_map()), start={"x": 1, "y": 1})
    route = LineString([(at["x"], at["y"]) for at in waypoints(plan)])
    assert route.distance(geometry.box(3.4, 2.65, 4.6, 3.35)) > 0.199


@pytest.mark.parametrize("robot", ROBOTS)
@pytest.mark.parametrize("dock, heading", [((4, 3), 0.5), ((7.3, 3), 0), ((8, 3), 0),
                                           ((8, 3), math.pi), ((4, 0.4), 0)],
                         ids=["middle", "near", "nose beyond", "tail beyond", "alongside"])
def test_a_robot_leaves_its_station_and_comes_back(service, robot, dock, heading):
    floor = service.upload(mowers_map(dock=dock, heading=heading))
    if (robot, dock, heading) == ("spins", (8, 3), 0):  # it would swing over unknown ground
        job = service.run({"map_id": floor["id"], "robot": ROBOTS[robot]})
        assert "reverse_speed" in job["error"]["detail"]
        return
    _, plan = planned(service, floor, robot)
    assert plan["summary"]["coverage"] > 0.9
    for end in waypoints(plan)[0], waypoints(plan)[-1]:
        assert math.dist((end["x"], end["y"]), dock) < 0.31
