"""The job request: its defaults, its refusals, and what counts as the same request."""

import json

import pytest
from shapely.geometry import box, mapping

from harness.daemon import refusal

HALL = box(0, 0, 12, 8).wkt
SQUARE = {"type": "Polygon", "coordinates": [[[4, 4], [6, 4], [6, 6], [4, 6], [4, 4]]]}


@pytest.fixture(scope="module")
def base(service):
    return {"map_id": service.upload(HALL, crs="local")["id"], "robot": {"tool_width": 1},
            "effort": "fast"}


def robot(**fields):
    return {"robot": {"tool_width": 1, **fields}}


def test_every_default_is_filled_in(service, base):
    job = service.submit({"map_id": base["map_id"], "robot": {"tool_width": 3}})
    none = ("start dock fleet sweep_angle_deg area keep_out tool_off resume webhook label").split()
    assert job["request"] == {
        "zones": None, "zone_order": "quickest", "metadata": None,
        "separation": 0, "deadline": None, "speed_limits": None,
        "map_id": base["map_id"], "end": "dock", "coverage": "auto", "method": "refined",
        "solver": "matching", "effort": "normal", "seed": 0, "overlap": 0, "edge_passes": 0,
        "priority": 0, **dict.fromkeys(none), "pattern": "tidy", "guide_line": None,
        "edge_order": None, "edge_direction": "any", "outside": "blocked",
        "stripe_directions": "alternate", "stripe_shift": 0,
        "robot": {"tool_width": 3, "clearance": 1.5, "max_speed": 1, "acceleration": 0.5,
                  "turn_rate_deg": 30, "battery_time": None, "battery_left": None,
                  "turning": "spot", "turning_radius": 0, "reverse_speed": 0, "footprint": None,
                  "tool_shape": "rectangle", "tool_length": 3, "tool_offset": 0,
                  "tool_side_offset": 0, "reverses": "anywhere",
                  "tool_overhang": 0, "battery_reserve": 0.15, "charge_time": 0, "tank_area": None,
                  "tank_left": None, "refill_time": 0}}


def test_a_footprint_keeps_off_the_walls_and_half_of_any_tool_may_overhang(service, base):
    body = [[0.3, 0.2], [-0.2, 0.2], [-0.2, -0.2], [0.3, -0.2]]
    fields = robot(footprint=body, tool_width=4 / 3, tool_overhang=2 / 3)
    assert service.plan(base | fields)[0]["request"]["robot"]["clearance"] == 0.05


def test_a_fleet_takes_what_its_robots_leave_out(service, base):
    request = base | robot(max_speed=2, battery_time=900) | {
        "start": {"x": 1, "y": 1, "yaw": 2}, "end": "anywhere", "keep_out": SQUARE,
        "fleet": [{}, {"name": "b", "start": {"x": 9, "y": 7}, "end": "dock", "max_speed": 0.5,
                       "battery_time": 600}]}
    filled = service.submit(request)["request"]
    usual = {"charge_time": 0, "tank_area": None, "tank_left": None, "refill_time": 0}
    assert filled["fleet"] == [
        {"name": None, "start": {"x": 1, "y": 1, "yaw": 2}, "dock": {"x": 1, "y": 1},
         "end": "anywhere", "max_speed": 2, "battery_time": 900, "battery_left": 900, **usual},
        {"name": "b", "start": {"x": 9, "y": 7}, "dock": {"x": 9, "y": 7},
         "end": "dock", "max_speed": 0.5, "battery_time": 600, "battery_left": 600, **usual}]
    assert service.submit(filled)["request"] == filled


def test_a_charge_that_is_handed_down_fits_the_battery(service, base):
    fleet = [{}, {"battery_time": 60}]
    request = base | robot(battery_time=100, battery_left=90) | {"fleet": fleet}
    assert [own["battery_left"] for own in service.submit(request)["request"]["fleet"]] == [90, 60]


@pytest.mark.parametrize("change, field, words", [
    ({"robot": None}, "robot.tool_width", "required"),
    ({"robot": {}}, "robot.tool_width", "required"),
    ({"robot": 3}, "robot", "an object, not 3"),
    ({"map_id": None}, "map_id", "required"),
    ({"map_id": 7}, "map_id", "not 7"),
    (robot(tool_width=0), "robot.tool_width", "from 0.001 to 10000"),
    (robot(tool_width="1 m"), "robot.tool_width", 'not the text "1 m"'),
    (robot(tool_overhang=0.51), "robot.tool_overhang", "50% of tool_width"),
    (robot(battery_reserve=15), "robot.battery_reserve", "from 0 to 0.9"),
    (robot(clearance=-1), "robot.clearance", "not -1"),
    (robot(max_speed=True), "robot.max_speed", "not true"),
    (robot(battery_left=5), "robot.battery_left", "needs battery_time"),
    (robot(battery_time=5, battery_left=6), "robot.battery_left", "more than the 5 of"),
    (robot(toolWidth=1), "robot.toolWidth", "nearest is robot.tool_width"),
    (robot(turn_rate=1), "robot.turn_rate", "nearest is robot.turn_rate_deg"),
    ({"keepout": SQUARE}, "keepout", "nearest is keep_out"),
    ({"angle": 3}, "angle", "nearest is sweep_angle_deg"),
    ({"clearance": 1}, "clearance", "nearest is robot.clearance"),
    ({"é" * 500: 1}, "é" * 47, "not a known field"),
    ({"coverage": 95}, "coverage", "at most 1, not 95"),
    ({"coverage": 0}, "coverage", "above 0"),
    ({"effort": "best"}, "effort", '"fast", "normal" or "thorough"'),
    ({"seed": 1.5}, "seed", "whole number"),
    ({"edge_passes": -1}, "edge_passes", "from 0 to 100"),
    ({"edge_passes": "no"}, "edge_passes", 'from 0 to 100, or "none"'),
    ({"dock": {"x": 1, "y": 1, "length": 1, "width": 1}}, "dock.yaw", "required"),
    ({"start": {"x": 1, "y": 1, "yaw": 0, "length": 1}}, "start.width", "required"),
    ({"overlap": 1}, "overlap", "to 0.9"),
    ({"start": [1, 2]}, "start", "not a list"),
    ({"start": {"x": 1}}, "start.y", "required"),
    ({"start": {"x": 1, "y": 1, "yaw": 90}}, "start.yaw", "radians"),
    ({"start": {"x": 1, "y": 1, "theta": 1}}, "start.theta", "nearest is start.yaw"),
    ({"start": {"lon": 1, "lat": 2}}, "start", "datum"),
    ({"end": "home"}, "end", 'a point, or "dock" or "anywhere"'),
    ({"fleet": []}, "fleet", "from 1 to 64"),
    ({"fleet": [{}, None]}, "fleet[1]", "not null"),
    ({"fleet": [{}, {"dock": {"x": 1, "z": 1}}]}, "fleet[1].dock.z", "not a known field"),
    ({"fleet": [{"name": "a"}, {"name": "a"}]}, "fleet[1].name", "fleet[0]"),
    ({"fleet": [{}, {"tool_width": 2}]}, "fleet[1].tool_width", "nearest is robot.tool_width"),
    ({"area": "all"}, "area", "GeoJSON"),
    ({"keep_out": {"type": "Point", "coordinates": [1, 1]}}, "keep_out", ""),
    ({"resume": {"progress": []}}, "resume.job_id", "required"),
    ({"label": "x" * 1001}, "label", "limit is 1000"),
    ({"webhook": "ftp://127.0.0.1/"}, "webhook", "http or https"),
], ids=lambda value: value[:24] if isinstance(value, str) else "")
def test_a_refusal_names_field_and_cause(service, base, change, field, words):
    response = service.post("/v1/jobs", json=base | change)
    assert refusal(response) == (422, "bad_field")
    assert response.json()["field"] == field
    assert words in response.json()["detail"]


@pytest.mark.parametrize("body, code", [(b"", "bad_json"), (b'{"a":1,"a":2}', "bad_json"),
                                        (b"[]", "bad_request")])
def test_a_body_must_be_one_object(service, body, code):
    assert refusal(service.post("/v1/jobs", data=body)) == (400, code)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_any_common_encoding_will_do(service, base, encoding):
    body = json.dumps(base | {"label": "Küche"}, ensure_ascii=False, indent="\t")
    response = service.post("/v1/jobs", data=body.replace("\n", "\r\n").encode(encoding))
    assert response.json()["request"]["label"] == "Küche"


def test_quoted_numbers_and_letter_case_are_forgiven(service, base):
    clean = robot(battery_time=900, battery_left=500) | {
        "coverage": 0.9, "seed": 3, "effort": "fast", "end": "anywhere", "fleet": [{}]}
    loose = robot(tool_width="1", battery_time="9e2", battery_left=" 500") | {
        "coverage": "0.9", "seed": "3", "effort": " FAST", "end": "Anywhere", "fleet": [{}]}
    assert service.submit(base | loose)["request"] == service.submit(base | clean)["request"]


def test_only_what_decides_the_plan_is_in_the_cache_key(service, base):
    request = base | {"seed": 2 ** 63 - 1, "keep_out": SQUARE}
    service.plan(request)
    respelt = json.loads(json.dumps(SQUARE, sort_keys=True), parse_int=float)
    same = request | robot(tool_width=1.0, clearance=0.5) | {
        "keep_out": respelt, "label": "again", "priority": 5, "area": None}
    assert service.run(same)["cached"]
    assert not service.run(request | {"seed": 2 ** 63 - 2})["cached"]


def test_a_point_may_be_in_degrees(service, base):
    placed = base | {"map_id": service.upload(HALL, crs="local", datum="11.5,48.1")["id"]}
    _, plan = service.plan(placed | {"start": {"x": 3, "y": 2}})
    first = plan["routes"][0]["waypoints"][0]
    degrees = {"lon": first["lon"], "lat": first["lat"]}
    assert degrees == pytest.approx({"lon": 11.5 + 3 / 74_481, "lat": 48.1 + 2 / 111_192}, abs=1e-8)
    for start in (degrees, degrees | {"x": 3, "y": 2}):
        filled = service.submit(placed | {"start": start})["request"]
        assert filled["start"] == pytest.approx(degrees | {"x": 3, "y": 2}, abs=2e-4)
        assert service.submit(filled)["request"] == filled
    at_odds = service.post("/v1/jobs", json=placed | {"start": degrees | {"x": 4, "y": 2}})
    assert "1.00 m from its lon and lat" in at_odds.json()["detail"]


def test_a_dock_in_the_map_is_the_default_start(service, base):
    outline = [{"x": x, "y": y} for x, y in box(0, 0, 12, 8).exterior.coords]
    garden = {"areas": [{"properties": {"type": "mow"}, "outline": outline}],
              "docking_stations": [{"position": {"x": 2, "y": 3}, "heading": 1}]}
    job, plan = service.plan(base | {"map_id": service.upload(json.dumps(garden))["id"]})
    station = {"length": 1.2, "width": 0.7}
    assert job["request"]["start"] == pytest.approx({"x": 2, "y": 3, "yaw": 1, **station})
    first = plan["routes"][0]["waypoints"][0]
    assert (first["x"], first["y"]) == (2, 3)


@pytest.mark.parametrize("fields, ignored", [
    ({"method": "oarp"}, []),
    ({"method": "oarp", "coverage": 0.9, "edge_passes": 1}, ["coverage", "edge_passes"]),
    ({"coverage": 0.9}, []),
    ({"end": {"x": 2, "y": 2, "yaw": 1}}, []),
    ({"end": {"x": 0.5, "y": 2, "yaw": 0}}, ["end.yaw"]),
    ({"method": "oarp", "pattern": "stripes"}, ["pattern"]),
    ({"guide_line": [{"x": 0, "y": 0}, {"x": 1, "y": 1}]}, ["guide_line"]),
    ({"edge_order": "first", "edge_direction": "clockwise"}, ["edge_order", "edge_direction"]),
])
def test_no_option_is_ignored_in_silence(service, base, fields, ignored):
    _, plan = service.plan(base | fields)
    assert [warning["field"] for warning in plan["warnings"]
            if warning["code"] == "option_ignored"] == ignored


def test_resume_is_checked_against_the_earlier_plan(service, base):
    job, plan = service.plan(base)
    waypoints = plan["routes"][0]["waypoints"]

    def resuming(*progress):
        steps = [{"route": route, "waypoint": waypoint} for route, waypoint in progress]
        return base | {"resume": {"job_id": job["id"], "progress": steps}}

    filled = service.submit(resuming((0, 3)))["request"]
    assert filled["start"] == {name: waypoints[3][name] for name in ("x", "y", "yaw")}
    assert filled["dock"] == {name: waypoints[0][name] for name in ("x", "y")}

    elsewhere = service.upload(HALL, crs="local", datum="3,4")["id"]
    for request, field in [(resuming((1, 0)), "resume.progress[0].route"),
                           (resuming((0, len(waypoints))), "resume.progress[0].waypoint"),
                           (resuming((0, 1), (0, 2)), "resume.progress[1].route"),
                           (resuming((0, 1)) | {"map_id": elsewhere}, "resume.job_id")]:
        assert service.post("/v1/jobs", json=request).json()["field"] == field


def test_a_resumed_robot_is_not_lost_to_a_slip_in_its_name(service, base):
    east = {"name": "east", "start": {"x": 9, "y": 7}}
    west = {"name": "west", "start": {"x": 1, "y": 1}}
    job, plan = service.plan(base | {"fleet": [east, west]})
    resuming = base | {"resume": {"job_id": job["id"], "progress": [{"route": 1, "waypoint": 2}]}}

    def start_of_last(*fleet):
        return service.submit(resuming | {"fleet": fleet})["request"]["fleet"][-1]["start"]

    assert start_of_last({"name": "west"})["x"] == plan["routes"][1]["waypoints"][2]["x"]
    assert start_of_last(west | {"name": "new"}) == west["start"]
    assert start_of_last({"name": "east"}, {"name": "west"}, {"name": "new"}) is None
    slip = service.post("/v1/jobs", json=resuming | {"fleet": [{"name": "east"}, {"name": "West"}]})
    assert slip.json()["field"] == "fleet[1].name" and '"west"' in slip.json()["detail"]


def test_a_blocked_start_is_traced_to_the_resumed_plan(service, base):
    job, plan = service.plan(base)
    at = plan["routes"][0]["waypoints"][3]
    fields = {"resume": {"job_id": job["id"], "progress": [{"route": 0, "waypoint": 3}]},
              "keep_out": mapping(box(at["x"] - 1, at["y"] - 1, at["x"] + 1, at["y"] + 1))}
    assert "where it stopped" in service.run(base | fields)["error"]["detail"]


@pytest.mark.parametrize("zone", ["keep_out", "tool_off"])
def test_a_keep_out_far_from_the_map_is_refused(service, base, zone):
    near, beside, far = box(4, 3, 6, 5), box(23, 3, 25, 5), box(25, 3, 27, 5)
    for shape, codes in [(near, []), (beside, ["zone_off_floor"])]:
        _, plan = service.plan(base | {zone: mapping(shape)})
        assert [warning["code"] for warning in plan["warnings"]] == codes
    for shape in (far, near | far):
        answer = service.post("/v1/jobs", json=base | {zone: mapping(shape)})
        assert (refusal(answer), answer.json()["field"]) == ((422, "bad_field"), zone)
        assert "13 m from the map" in answer.json()["detail"]


def test_a_keep_out_in_degrees_is_measured_in_metres(service, base):
    """The field is 68 m wide, and a ten-thousandth of a degree north is 11 m."""
    field = base | {"map_id": service.upload(box(13.4, 52.5, 13.401, 52.5002).wkt)["id"]}
    answers = [service.post("/v1/jobs", json=field | {
        "keep_out": mapping(box(13.4, south, 13.4001, south + 0.0001))})
        for south in (52.5007, 52.5009)]
    assert answers[0].ok and "78 m from the map" in answers[1].json()["detail"]
