"""A shift's fields as they travel: through maps, sites, resumed jobs, exports and reports."""

import csv
import html
import io
import json
import math

import pytest
from shapely.geometry import LineString, box, mapping

from harness.daemon import body_of, command, refusal
from harness.map_checks import warnings_of
from harness.map_samples import FREE, WALL, pgm, yaml
from harness.tracks import drive, halfway

HALL = box(0, 0, 12, 6)
RAMP, DOOR = box(4, 0, 6, 6), box(9, 0, 10, 6)
DOCK = {"x": 1, "y": 1}
APART = [{"name": "<west>", "start": DOCK}, {"name": "east", "start": {"x": 11, "y": 5}}]


def limit(area, speed):
    return {"area": mapping(area), "max_speed": speed}


def plain(value):
    return json.loads(json.dumps(value))


@pytest.fixture(scope="module")
def base(service):
    return {"map_id": service.upload(HALL.wkt, crs="local")["id"], "robot": {"tool_width": 1},
            "effort": "fast"}


def fetch(service, job, what="plan", **parameters):
    response = service.get(f"/v1/jobs/{job['id']}/{what}", params=parameters)
    assert response.ok, response.text
    return response


def limits_in(plan, area):
    """Of the legs that run through the area."""
    return {b.get("max_speed") for route in plan["routes"]
            for a, b in zip(route["waypoints"], route["waypoints"][1:])
            if LineString([(a["x"], a["y"]), (b["x"], b["y"])]).intersects(area.buffer(-0.02))}


def resuming(job, *reached, **fields):
    progress = [{"route": route, "waypoint": waypoint} for route, waypoint in reached]
    return {"resume": {"job_id": job["id"], "progress": progress} | fields}


def add_site(service, base, **fields):
    return service.post("/v1/sites", json={"name": "Hall", "map_id": base["map_id"]} | fields)


# ---- Sites and resuming ----

def test_a_jobs_limits_add_to_its_sites(service, base):
    site = body_of(add_site(service, base, request={
        "robot": base["robot"], "effort": "fast", "speed_limits": [limit(RAMP, 0.3)]}))
    on_site = {"site_id": site["id"]}
    job, plan = service.plan(on_site | {"speed_limits": [limit(DOOR, 0.5), limit(RAMP, 0.8)]})
    assert (limits_in(plan, RAMP), limits_in(plan, DOOR)) == ({0.3}, {0.5})
    for given, count in [(job["request"]["speed_limits"], 3), ([], 1), (None, 1)]:
        again = service.submit(on_site | {"speed_limits": given})
        assert len(again["request"]["speed_limits"]) == count
    wrong = service.post("/v1/jobs", json=on_site | {"speed_limits": [limit(DOOR, -1)]})
    assert wrong.json()["field"] == "speed_limits[0].max_speed"


def test_a_sites_limits_do_not_move_to_another_floor(service, base):
    site = body_of(add_site(service, base, request={"speed_limits": [limit(RAMP, 0.3)]}))
    shifted = service.upload(box(2, 0, 14, 6).wkt, crs="local")
    moved = service.request("PUT", f"/v1/sites/{site['id']}", json={"map_id": shifted["id"]})
    assert refusal(moved) == (422, "bad_field")


def test_a_sites_zone_may_name_a_robot_that_only_its_jobs_have(service, base):
    zones = [{"name": "ramp", "area": mapping(RAMP), "robot": "east"}]
    site = body_of(add_site(service, base, zones=zones))
    assert site["zones"] == plain(zones)
    request = base | {"site_id": site["id"], "zones": ["ramp"]}
    _, plan = service.plan(request | {"fleet": APART})
    assert {route["robot"] for route in plan["routes"]
            if any(at["action"] == "cover" for at in route["waypoints"])} == {1}
    for refused in (service.post("/v1/jobs", json=request),
                    add_site(service, base, zones=[zones[0] | {"robot": 5}]),
                    add_site(service, base, zones=zones, request={"fleet": APART[:1]})):
        assert refused.json()["field"] == "zones[0].robot"


def test_limits_carry_over_once_unless_they_are_replaced(service, base):
    first, _ = service.plan(base | {"start": DOCK, "speed_limits": [limit(RAMP, 0.3)]})
    second, plan = service.plan(base | resuming(first, (0, 1)))
    assert limits_in(plan, RAMP) == {0.3}
    both = [limit(DOOR, 0.5), limit(RAMP, 0.3)]
    for given in (both[:1], both):
        third, plan = service.plan(base | resuming(second, (0, 1)) | {"speed_limits": given})
        assert third["request"]["speed_limits"] == plain(both)
        assert (limits_in(plan, RAMP), limits_in(plan, DOOR)) == ({0.3}, {0.5})
    _, plan = service.plan(base | resuming(third, (0, 1), keep_outs="replace"))
    assert limits_in(plan, RAMP) == {None}


def test_limits_have_a_limit(service, base):
    ragged = {"type": "Polygon", "coordinates": [[[1, 1], [2, 1], [2, 2]] * 40]}
    many = [{"area": ragged, "max_speed": 0.3}] * 900
    answer = service.post("/v1/jobs", json=base | {"speed_limits": many}).json()
    assert (answer["code"], answer["field"]) == ("too_large", "speed_limits")
    first, _ = service.plan(base | {"speed_limits": [limit(RAMP, 0.3)]})
    full = [limit(DOOR, 1 + index) for index in range(1000)]
    answer = service.post("/v1/jobs", json=base | resuming(first) | {"speed_limits": full}).json()
    assert (answer["code"], answer["values"]) == ("too_large", {"limit": 1000})


def worked(waypoints):
    return sum(math.dist((a["x"], a["y"]), (b["x"], b["y"]))
               for a, b in zip(waypoints, waypoints[1:]) if b["action"] == "cover")


def post_track(service, job, route, poses):
    body_of(service.post(f"/v1/jobs/{job['id']}/track", json={"route": route, "poses": poses}))


def standing(pose, seconds):
    return [pose | {"t": pose["t"] + step, "tool": False} for step in range(1, seconds + 1)]


@pytest.mark.parametrize("by_tracks", [False, True])
def test_a_resumed_fleet_starts_where_it_stands_with_what_it_has_left(service, base, by_tracks):
    robot = {"tool_width": 1, "battery_time": 900, "battery_left": 800, "charge_time": 600,
             "tank_area": 100, "tank_left": 90, "refill_time": 30}
    site = body_of(add_site(service, base, request={
        "robot": robot, "effort": "fast", "fleet": [APART[0], APART[1] | {"tank_left": 80}]}))
    job, plan = service.plan({"site_id": site["id"]})
    driven = [route["waypoints"][:halfway(route) + 1] for route in plan["routes"]]
    resume = resuming(job, *((route, len(each) - 1) for route, each in enumerate(driven)))
    if by_tracks:
        for route, waypoints in enumerate(driven):
            poses = drive(waypoints, with_yaw=True)
            post_track(service, job, route, poses + standing(poses[-1], 300))
        del resume["resume"]["progress"]
    rest, plan = service.plan({"site_id": site["id"]} | resume)
    for member, waypoints, water, route in zip(rest["request"]["fleet"], driven, (90, 80),
                                               plan["routes"], strict=True):
        stop, start = waypoints[-1], route["waypoints"][0]
        assert (start["x"], start["y"]) == pytest.approx((stop["x"], stop["y"]), abs=0.001)
        assert worked(waypoints) > 5
        assert member["tank_left"] == pytest.approx(water - worked(waypoints), abs=0.05)
        # Of the five minutes in which it stood, only the time of one spin uses charge.
        assert member["battery_left"] == pytest.approx(800 - stop["t"] - 12 * by_tracks, abs=1.5)


def test_a_later_trip_has_what_the_stay_at_the_dock_gave_it(service, base):
    robot = {"tool_width": 1, "tank_area": 40, "refill_time": 20, "battery_time": 1000,
             "battery_left": 500, "charge_time": 4000}
    job, plan = service.plan(base | {"robot": robot, "start": DOCK})
    first, second = (route["waypoints"] for route in plan["routes"][:2])
    left = service.submit(base | resuming(job, (1, 3)))["request"]["robot"]
    assert left["tank_left"] == pytest.approx(40 - worked(second[:4]), abs=0.01)
    charged = (second[0]["clock"] - first[-1]["clock"]) / 4
    assert charged >= 4.99
    assert left["battery_left"] == pytest.approx(500 - first[-1]["t"] + charged - second[3]["t"],
                                                 abs=0.01)


def test_the_command_takes_the_fields_of_a_shift(tmp_path):
    (tmp_path / "hall.wkt").write_text(HALL.wkt)
    (tmp_path / "limits.json").write_text(json.dumps([limit(RAMP, 0.3)]))
    done = command("plan", tmp_path / "hall.wkt", "--crs", "local", "--tool-width", 1, "--effort",
                   "fast", "--speed-limits", tmp_path / "limits.json", "--tank-area", 15,
                   "--refill-time", 10, "--deadline", 150)
    plan = json.loads(done.stdout)
    assert limits_in(plan, RAMP) == {0.3} and "out_of_time" in done.stderr
    assert plan["summary"]["finish"] <= 150 and plan["robots"][0]["charging"] >= 10
    assert "--speed-limits JSON_FILE" in command("plan", "--help").stdout


# ---- Speed masks ----

def layer(name, rows, resolution, **keys):
    return {f"{name}.yaml": yaml(image=f"{name}.pgm", resolution=resolution, origin=[0, 0, 0],
                                 **keys), f"{name}.pgm": pgm(rows)}


def masked(ramp, door, ground=255, **keys):
    """The hall, and a coarser mask with these greys. Its last column is beyond the floor."""
    row = [ground] * 4 + [ramp] * 2 + [ground] * 3 + [door] + [ground] * 2 + [90]
    return layer("hall", [[FREE] * 24 + [WALL] * 2] * 12, 0.5) | \
        layer("speed_mask", [row] * 6, 1, **keys)


SCALE = {"mode": "scale", "free_thresh": 0, "occupied_thresh": 1}


@pytest.mark.parametrize("files, options, speeds", [
    (masked(153, 51, **SCALE), {}, (0.3, 0.1)),
    (masked(102, 153, **SCALE | {"free_thresh": 0.2, "occupied_thresh": 0.7}), {}, (0.1, 0.3)),
    (masked(60, 20, 0, mode="raw"), {}, (0.3, 0.1)),
    (masked(153, 51, **SCALE), {"speed_scale": "absolute, 0.5, -0.005"}, (0.3, 0.1)),
    (masked(0, 255), {"speed_scale": "percent,0,0.4"}, (0.2, None))])
def test_a_speed_mask_limits_every_job(service, files, options, speeds):
    uploaded = service.upload(files, **options)
    assert warnings_of(uploaded) == ([] if options else ["assumed_speed_scale"])
    assert len(uploaded["speed_limits"]) == len([speed for speed in speeds if speed])
    job, plan = service.plan({"map_id": uploaded["id"], "robot": {"tool_width": 1},
                              "effort": "fast", "fleet": [APART[0] | {"max_speed": 0.5}, APART[1]]})
    for area, speed in zip((RAMP, DOOR, box(0, 0, 4, 6)), (*speeds, None)):
        assert list(limits_in(plan, area)) == [pytest.approx(speed)]
    assert ">speed limit<" in fetch(service, job, format="svg").text


def test_a_speed_mask_says_what_it_cannot_mean(service):
    black = service.upload(masked(0, 51, **SCALE), speed_scale="percent,100,-1")
    assert warnings_of(black) == ["speed_out_of_range"]
    assert black["speed_limits"] == [{"percent": 20}]
    assert black["options"] == {"speed_scale": "percent,100,-1"}
    assert warnings_of(service.upload(HALL.wkt, crs="local", speed_scale="percent,0,1")) == \
        ["option_ignored"]
    for wrong in ("percent", "100,-1", "knots,0,1", "percent,1", "percent,1,1e9"):
        answer = service.post("/v1/maps", data=HALL.wkt, params={"speed_scale": wrong})
        assert answer.json()["field"] == "speed_scale"
    noise = [[255, 100] * 200, [255] * 400] * 200
    files = masked(0, 0) | layer("speed_mask", noise, 0.01, **SCALE)
    assert refusal(service.post("/v1/maps", files=[("file", part) for part in files.items()])) == \
        (422, "too_large")


# ---- Exports ----

@pytest.fixture(scope="module")
def shift(service, base):
    """Three robots from one dock, which refill there, and cross a slow ramp."""
    return service.plan(base | {"start": DOCK, "fleet": [{"name": "<b>"}, {}, {}],
                                "robot": {"tool_width": 1, "tank_area": 18, "refill_time": 15},
                                "speed_limits": [limit(RAMP, 0.3)]})


def test_csv_and_geojson_carry_the_clock_the_order_and_the_limits(service, shift):
    job, plan = shift
    rows = list(csv.DictReader(io.StringIO(fetch(service, job, format="csv", spacing=0.4).text)))
    features = fetch(service, job, format="geojson", spacing=0.4).json()["features"]
    assert any(row["after"] for row in rows)
    for number, (route, feature) in enumerate(zip(plan["routes"], features, strict=True)):
        lists, last = feature["properties"], -1
        for index, row in enumerate(row for row in rows if row["route"] == str(number)):
            is_added, last = int(row["waypoint"]) == last, int(row["waypoint"])
            ahead = route["waypoints"][last + is_added]
            after = [] if is_added else ahead.get("after", [])
            assert lists["after"][index] == after
            assert row["after"].split() == [f"r{at['route']}-w{at['waypoint']}" for at in after]
            assert lists["clock"][index] == float(row["clock"]) == \
                pytest.approx(ahead["clock"] - ahead["t"] + float(row["t"]), abs=0.002)
            assert lists["max_speed"][index] == ahead.get("max_speed")
            assert row["max_speed"] == str(ahead.get("max_speed", ""))


def test_ros_paths_begin_wherever_robots_wait_or_are_awaited(service, shift):
    job, plan = shift
    paths = fetch(service, job, format="ros_paths").json()["paths"]
    waypoints = {(number, index): at for number, route in enumerate(plan["routes"])
                 for index, at in enumerate(route["waypoints"])}
    after = {place: at["after"] for place, at in waypoints.items() if "after" in at}
    by_start = {(path["route"], path["waypoint"]): path for path in paths}
    assert after
    assert after == {at: path["after"] for at, path in by_start.items() if "after" in path}
    assert {at for at, path in by_start.items() if path.get("awaited")} == \
        {(item["route"], item["waypoint"]) for items in after.values() for item in items}
    assert all(path["clock"] == waypoints[at]["clock"] for at, path in by_start.items())
    for path in paths:
        xs = [pose["pose"]["position"]["x"] for pose in path["path"]["poses"]]
        if len(xs) > 1 and any(4.02 < x < 5.98 for x in xs):
            assert path["max_speed"] == 0.3
    assert {path["max_speed"] for path in paths} == {0.3, 1}
    assert fetch(service, job, format="ros_paths", route=1).json()["paths"] == \
        [path for path in paths if path["route"] == 1]


def test_an_orders_edges_keep_the_limits(service, shift):
    job, plan = shift
    for number, route in enumerate(plan["routes"]):
        edges = fetch(service, job, format="vda5050", route=number).json()["edges"]
        assert [edge["maxSpeed"] for edge in edges] == \
            [at.get("max_speed", 1) for at in route["waypoints"][1:]]


def test_the_picture_has_the_limits_and_the_finish(service, shift):
    job, plan = shift
    picture = fetch(service, job, format="svg").text
    assert ">speed limit<" in picture and ">0.3 m/s<" in picture
    assert f"finish after {int(plan['summary']['finish'] + 0.5) // 60} min" in picture


# ---- The report ----

def test_the_report_compares_each_robots_finish(service, shift):
    job, plan = shift
    job = service.run(job["request"] | {"label": "with tracks"})
    planned, began, paces = [robot["finish"] for robot in plan["robots"]], 1.8e9, (1, 2, 1)

    def post(number, share=1.0):
        route = plan["routes"][number]
        pace = paces[route["robot"]]
        timed = [at | {"t": began + pace * at["clock"]} for at in route["waypoints"]]
        poses = drive(timed, rate=2)
        is_last = share == 1 and route["trip"] + 1 == plan["robots"][route["robot"]]["trips"]
        post_track(service, job, number,
                   poses[:int(share * len(poses))] + standing(poses[-1], 60 * is_last))

    last = len(plan["routes"]) - 1
    for number in range(last):
        post(number)
    post(last, 0.02)
    report = fetch(service, job, "report").json()
    assert (report["finish"], report["robots"][2]["finish"]) == (None, None)
    post(last)
    report = fetch(service, job, "report").json()
    assert report["robots"] == [
        {"name": name, "planned_finish": finish, "finish": pytest.approx(pace * finish, abs=0.6)}
        for name, finish, pace in zip(("<b>", None, None), planned, paces)]
    assert report["finish"] == max(robot["finish"] for robot in report["robots"])
    assert report["planned_finish"] == plan["summary"]["finish"]
    page = fetch(service, job, "report", format="html").text
    assert page.count(" late\n") == 1 and page.count("On time") == 2
    assert '"row"><b>' in html.unescape(page) and '"row"><b>' not in page
    assert "Time, all robots added" in page


def test_trips_on_clocks_of_their_own_have_no_finish(service, base):
    job, plan = service.plan(base | {"start": DOCK, "robot": {"tool_width": 1, "tank_area": 45}})
    assert len(plan["routes"]) > 1
    for number, route in enumerate(plan["routes"]):
        post_track(service, job, number, drive(route["waypoints"], rate=2))
    assert fetch(service, job, "report").json()["finish"] is None
