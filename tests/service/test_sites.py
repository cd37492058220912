"""Sites, the jobs that take their defaults from them, and the checks on zones."""

import json
import math
from concurrent.futures import ThreadPoolExecutor

import pytest
from shapely import affinity, wkt
from shapely.geometry import LineString, Point, box, mapping, shape
from shapely.ops import unary_union

from harness.daemon import body_of, refusal, until
from harness.databases import query
from harness.floors import TWO_ROOMS, hall, quick

WEST = {"name": "West", "area": mapping(box(0, 0, 6, 4))}
EAST = {"name": "East", "area": mapping(box(6, 0, 12, 4)), "edge_passes": 1}
STAIRS, SPILL = box(2, 2.5, 3, 4), box(9, 0, 10, 1)
DEFAULTS = {"robot": {"tool_width": 0.5, "max_speed": 0.7}, "dock": {"x": 11, "y": 3},
            "keep_out": mapping(STAIRS), "effort": "fast"}


def ward(daemon, **fields):
    return {"name": "Ward 3", "map_id": daemon.upload(TWO_ROOMS)["id"], "zones": [WEST, EAST],
            "request": DEFAULTS} | fields


def add(daemon, **fields):
    return body_of(daemon.post("/v1/sites", json=ward(daemon, **fields)))


def put(daemon, site, tag=None, **fields):
    return daemon.request("PUT", f"/v1/sites/{site['id']}", json=site | fields,
                          headers={"If-Match": tag})


def change(daemon, site, **fields):
    """Sends these fields alone."""
    return daemon.request("PUT", f"/v1/sites/{site['id']}", json=fields)


def field_at_fault(response):
    assert refusal(response) == (422, "bad_field")
    return response.json()["field"]


def test_a_site_comes_back_as_given_after_a_kill(daemon, start):
    given = json.loads(json.dumps(ward(daemon, name="<script>病房")))
    made = daemon.post("/v1/sites", json=given)
    assert made.status_code == 201
    daemon.kill()
    restarted = start()
    got = restarted.get(made.headers["Location"])
    assert got.json() == made.json() == made.json() | given | {"revision": 1, "warnings": []}
    assert got.headers["ETag"] == made.headers["ETag"]
    bare = add(restarted, map_id=restarted.upload()["id"], zones=None, request=None)
    assert (bare["zones"], bare["request"]) == ([], {})
    assert restarted.items("/v1/sites", limit=1) == [bare, got.json()]
    assert restarted.items("/v1/sites", map_id=bare["map_id"]) == [bare]


@pytest.mark.threaded
def test_of_editors_who_read_the_same_site_one_wins(daemon):
    site = add(daemon)
    route = f"/v1/sites/{site['id']}"
    tag = daemon.get(route).headers["ETag"]
    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(lambda n: put(daemon, site, tag, name=f"Edit {n}"), range(6)))
    (won,) = [answer for answer in answers if answer.ok]
    assert {refusal(answer) for answer in answers if not answer.ok} == {(412, "changed")}
    assert daemon.get(route).json() == won.json() == won.json() | {"revision": 2}
    assert refusal(daemon.delete(route, headers={"If-Match": tag})) == (412, "changed")
    assert put(daemon, site, won.headers["ETag"]).json()["revision"] == 3
    assert put(daemon, site).json()["revision"] == 4


def test_a_site_holds_its_map_and_leaves_its_jobs(daemon):
    site = add(daemon)
    assert refusal(daemon.delete(f"/v1/maps/{site['map_id']}")) == (409, "in_use")
    job = daemon.run({"site_id": site["id"]})
    daemon.run(quick({"id": site["map_id"]}))
    assert daemon.delete(f"/v1/sites/{site['id']}").status_code == 204
    assert daemon.items("/v1/jobs", site_id=site["id"]) == [job]
    for gone in (put(daemon, site), daemon.post("/v1/jobs", json={"site_id": site["id"]})):
        assert refusal(gone) == (404, "not_found")


def test_a_site_and_its_map_never_expire(daemon, start):
    site, other = add(daemon), daemon.upload()
    daemon.run({"site_id": site["id"]})
    daemon.stop()
    hasty = start("--retention", "0.1s")
    until(lambda: not hasty.get(f"/v1/maps/{other['id']}").ok and not hasty.items("/v1/jobs"))
    assert hasty.items("/v1/sites") == [site]
    assert hasty.get(f"/v1/maps/{site['map_id']}/floor").ok


def test_there_are_only_so_many_sites(daemon):
    site = add(daemon)
    query(daemon.db, f"""
        WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 99999)
        INSERT INTO sites (id, map_id, revision, created_at, updated_at, document)
        SELECT 'site ' || n, '{site["map_id"]}', 1, 1, 1, '{{}}' FROM numbers""")
    assert refusal(daemon.post("/v1/sites", json=ward(daemon))) == (422, "too_large")
    assert daemon.delete(f"/v1/sites/{site['id']}").ok
    assert add(daemon)


def test_a_new_scan_keeps_the_set_up_and_says_what_fell_off(service):
    site = add(service)
    scan = {"name": site["name"], "map_id": service.upload()["id"]}
    moved = body_of(service.request("PUT", f"/v1/sites/{site['id']}", json=scan))
    assert (moved["zones"], moved["request"]) == (site["zones"], site["request"])
    zone, dock = moved["warnings"]
    assert (zone["code"], dock["code"]) == ("zone_off_floor", "dock_off_floor")
    assert "East" in zone["detail"]
    assert put(service, moved, map_id=site["map_id"]).json()["warnings"] == []


def test_a_keep_out_inside_an_obstacle_is_off_the_floor_and_a_line_across_a_door_is_not(service):
    floor = box(0, 0, 20, 10) - box(3, 3, 7, 7) - box(10, 0, 11, 4) - box(10, 5, 11, 10)
    shapes = [box(4, 4, 6, 6), box(14, 4, 16, 6), LineString([(10.5, 3), (10.5, 6)])]
    features = [{"type": "Feature", "geometry": mapping(each)} for each in shapes]
    site = body_of(service.post("/v1/sites", json={
        "name": "Hall", "map_id": service.upload(floor.wkt)["id"],
        "request": {"keep_out": {"type": "FeatureCollection", "features": features}}}))
    (warning,) = site["warnings"]
    assert (warning["code"], warning["field"]) == ("zone_off_floor", "request.keep_out")
    assert shapes[0].intersects(Point(warning["at"]["x"], warning["at"]["y"]))


def test_what_a_put_leaves_out_stays_until_it_is_sent_empty(daemon):
    site = add(daemon)
    scan = {"name": "Ward 4", "map_id": daemon.upload(TWO_ROOMS, name="Again")["id"]}
    for fields in (scan, scan, scan | {"zones": None}, {"name": "Ward 4"}, {}):
        got = body_of(change(daemon, site, **fields))
        assert got == got | scan | {"zones": site["zones"], "request": site["request"]}
    got = body_of(change(daemon, site, zones=[]))
    assert (got["zones"], got["request"]) == ([], site["request"])
    assert body_of(change(daemon, site, request={}))["request"] == {}


@pytest.mark.threaded
def test_puts_of_different_fields_at_once_all_count(daemon):
    site = add(daemon)
    for turn in range(15):
        edits = [{"name": f"Ward {turn}"}, {"request": {"seed": turn}},
                 {"zones": [site["zones"][0] | {"name": f"Zone {turn}"}]}]
        with ThreadPoolExecutor(3) as pool:
            assert all(pool.map(lambda edit: change(daemon, site, **edit).ok, edits))
        got = daemon.get(f"/v1/sites/{site['id']}").json()
        assert got == got | edits[0] | edits[1] | edits[2]


FLOORS = {"rooms": wkt.loads(TWO_ROOMS), "pillars": wkt.loads(hall(40)),
          "corridor": box(0, 0, 60, 4), "field": box(0, 0, 400, 300)}


def rescan(daemon, before, after, **fields):
    """A site on one floor, and the id of the other's map."""
    old, new = (daemon.upload(floor.wkt, crs="local")["id"] for floor in (before, after))
    return add(daemon, map_id=old, **fields), new


@pytest.mark.parametrize("x, y", [(1.3, 0), (-0.3, 0.4), (-70, 25)])
@pytest.mark.parametrize("name", FLOORS)
def test_a_scan_whose_walls_have_moved_is_refused_with_the_shift(service, name, x, y):
    site, scan = rescan(service, FLOORS[name], affinity.translate(FLOORS[name], x, y))
    answer = change(service, site, name=site["name"], map_id=scan)
    assert field_at_fault(answer) == "map_id"
    assert f"{math.hypot(x, y):.1f} m ({x:.1f} in x, {y:.1f} in y)" in answer.json()["detail"]
    assert service.get(f"/v1/sites/{site['id']}").json() == site


@pytest.mark.parametrize("name", FLOORS)
def test_a_scan_with_a_new_wing_and_a_small_error_is_accepted(service, name):
    wider = affinity.translate(FLOORS[name] | box(-5, 1, 1, 3), 0.06, -0.04)
    site, scan = rescan(service, FLOORS[name], wider)
    assert body_of(change(service, site, name="Ward", map_id=scan))["zones"] == site["zones"]


def test_only_places_that_stay_hold_a_site_to_its_walls(daemon):
    turned = affinity.rotate(FLOORS["rooms"], 20, (0, 0))
    site, scan = rescan(daemon, FLOORS["rooms"], turned)
    for given in ({}, {"zones": []}, {"request": {}}):
        answer = change(daemon, site, name="Ward", map_id=scan, **given)
        assert field_at_fault(answer) == "map_id" and "of its walls" in answer.json()["detail"]
    assert put(daemon, site, map_id=scan).ok
    for request, has_places in (({"robot": {"tool_width": 1}, "end": "anywhere"}, False),
                                ({"fleet": [{"dock": {"x": 1, "y": 1}}]}, True)):
        site = add(daemon, zones=[], request=request)
        assert change(daemon, site, map_id=scan).ok != has_places


def test_on_a_map_in_degrees_places_keep_to_the_earth(service):
    lawn = box(13.4, 52.5, 13.4004, 52.5002)
    first, longer, moved = (service.upload(floor.wkt, crs="EPSG:4326")["id"] for floor in (
        lawn, lawn | box(13.4, 52.5, 13.4006, 52.5001), affinity.translate(lawn, 0, 2e-5)))
    site = add(service, map_id=first, zones=[], request={
        "robot": {"tool_width": 2}, "effort": "fast", "start": {"x": 3, "y": 2}})

    def start():
        at = service.plan({"site_id": site["id"]})[1]["routes"][0]["waypoints"][0]
        return at["lon"], at["lat"]

    before = start()
    assert "2.2 in y" in change(service, site, name="Lawn", map_id=moved).json()["detail"]
    assert "another frame" in change(service, site, map_id=service.upload()["id"]).json()["detail"]
    assert change(service, site, name="Lawn", map_id=longer).ok
    assert start() == pytest.approx(before, abs=1e-8)


def test_a_robot_that_may_drive_outside_may_dock_there(service):
    request = {"dock": {"x": -5, "y": 1}}
    assert len(add(service, request=request)["warnings"]) == 1
    assert add(service, request=request | {"outside": "drive"})["warnings"] == []


def test_a_job_adds_to_its_sites_defaults(service):
    site = add(service, request=DEFAULTS | {"tool_off": mapping(box(0, 0, 1, 1))})
    job, plan = service.plan({"site_id": site["id"], "robot": {"max_speed": 0.4},
                              "keep_out": mapping(SPILL), "tool_off": mapping(box(7, 3, 8, 4))})
    request = job["request"]
    assert (request["robot"]["tool_width"], request["robot"]["max_speed"]) == (0.5, 0.4)
    assert (job["site_id"], request["zones"]) == (site["id"], None)
    assert len(request["tool_off"]["features"]) == 2
    route = LineString([(at["x"], at["y"]) for at in plan["routes"][0]["waypoints"]])
    assert route.coords[-1] == (11, 3)
    assert route.distance(STAIRS | SPILL) > 0.249
    assert service.run(request)["cached"]
    unset = service.run({"site_id": site["id"], "keep_out": None})
    assert shape(unset["request"]["keep_out"]).equals(STAIRS)


@pytest.mark.parametrize("stops", [{"start": {"x": 1, "y": 1}},
                                   {"fleet": [{"start": {"x": 1, "y": 1}}]}])
def test_a_resumed_robot_is_not_put_back_at_the_sites_start(service, stops):
    site = add(service, request=DEFAULTS | stops)
    job, plan = service.plan({"site_id": site["id"]})
    resume = {"job_id": job["id"], "progress": [{"route": 0, "waypoint": 5}]}
    _, rest = service.plan({"site_id": site["id"], "resume": resume})
    stopped, started = plan["routes"][0]["waypoints"][5], rest["routes"][0]["waypoints"][0]
    assert (started["x"], started["y"]) == (stopped["x"], stopped["y"]) != (1, 1)


def test_a_later_edit_changes_no_job(start):
    idle = start("--workers", 0)
    site = add(idle)
    job = idle.submit({"site_id": site["id"],
                       "zones": ["East", {"name": "West", "sweep_angle_deg": 45}, "East"]})
    assert job["request"]["zones"] == json.loads(json.dumps(
        [EAST, WEST | {"sweep_angle_deg": 45}, EAST]))
    assert put(idle, site, zones=[], request={}).ok
    assert idle.job(job) == job


def test_a_job_that_disagrees_with_its_site_is_told_how(service):
    site = add(service)
    misnamed = service.post("/v1/jobs", json={"site_id": site["id"], "zones": ["West", "Eest"]})
    assert (field_at_fault(misnamed), misnamed.json()["choices"]) == ("zones[1]", ["West", "East"])
    elsewhere = {"site_id": site["id"], "map_id": service.upload()["id"]}
    assert field_at_fault(service.post("/v1/jobs", json=elsewhere)) == "map_id"
    assert field_at_fault(service.post("/v1/jobs", json={"site_id": 3})) == "site_id"


@pytest.mark.parametrize("fields, field", [
    ({"name": " "}, "name"),
    ({"name": None}, "name"),
    ({"zone": []}, "zone"),
    ({"zones": {}}, "zones"),
    ({"zones": [WEST, WEST]}, "zones[1].name"),
    ({"request": {"resume": {}}}, "request.resume"),
    ({"request": {"dock": {"x": 1}}}, "request.dock.y"),
    ({"request": {"robot": {"tool_width": -1}}}, "request.robot.tool_width"),
])
def test_a_bad_site_names_its_field(service, fields, field):
    assert field_at_fault(service.post("/v1/sites", json=ward(service, **fields))) == field


@pytest.mark.parametrize("fields, field", [
    ({"zones": []}, "zones"),
    ({"zones": [WEST] * 1001}, "zones"),
    ({"zones": ["West"]}, "zones[0]"),
    ({"zones": [{"name": "West"}]}, "zones[0].area"),
    ({"zones": [WEST, WEST | {"area": {"type": "Polygon"}}]}, "zones[1].area"),
    ({"zones": [WEST | {"name": "x" * 201}]}, "zones[0].name"),
    ({"zones": [WEST | {"overlap": 0.95}]}, "zones[0].overlap"),
    ({"zones": [WEST | {"pattern": "spiral"}]}, "zones[0].pattern"),
    ({"zones": [WEST | {"guide_line": [[1, 1], {"x": 1, "y": 1}]}]}, "zones[0].guide_line"),
    ({"zones": [WEST | {"seed": 1}]}, "zones[0].seed"),
    ({"zone_order": "random"}, "zone_order"),
])
def test_a_bad_zone_names_its_field(service, fields, field):
    request = quick(service.upload(), **fields)
    assert field_at_fault(service.post("/v1/jobs", json=request)) == field


def test_naming_a_large_zone_many_times_is_refused(service):
    disc = mapping(box(3, 2, 3.1, 2.1).buffer(1, 1000))
    site = add(service, zones=[{"name": "Disc", "area": disc}])
    response = service.post("/v1/jobs", json={"site_id": site["id"], "zones": ["Disc"] * 1000})
    assert refusal(response) == (422, "too_large")


def test_rooms_can_be_saved_as_zones(service):
    floor = service.upload(TWO_ROOMS)
    zones = body_of(service.get(f"/v1/maps/{floor['id']}/rooms"))["zones"]
    assert [zone["name"] for zone in zones] == ["Room 1", "Room 2"]
    assert unary_union([shape(zone["area"]) for zone in zones]).area >= floor["free_area"] - 0.01
    assert add(service, zones=zones)["warnings"] == []
