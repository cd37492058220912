"""Tracks, the report on them, and resuming from them or on another map."""

import html.parser
import math
import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from shapely import wkt
from shapely.geometry import LineString, MultiLineString, box, mapping, shape
from shapely.ops import unary_union

from harness.daemon import body_of, read_reply, refusal, request_head, until
from harness.databases import query
from harness.floors import TWO_ROOMS, hall, quick
from harness.tracks import batches_of, drive, halfway

FIELD = "POLYGON((0 0, 40 0, 40 30, 0 30, 0 0))"
WEST = {"name": "West", "area": mapping(box(0, 0, 6, 4))}
EAST = {"name": "East", "area": mapping(box(6, 0, 12, 4))}


def planned(daemon, floor=TWO_ROOMS, **fields):
    """A job of its own, its plan, and its request."""
    request = {"map_id": daemon.upload(floor, crs="local")["id"], "robot": {"tool_width": 0.5},
               "start": {"x": 1, "y": 1}, "effort": "fast"} | fields
    return *daemon.plan(request), request


def post(daemon, job, poses, **fields):
    return daemon.post(f"/v1/jobs/{job['id']}/track", json={"poses": poses} | fields)


def report(daemon, job):
    return body_of(daemon.get(f"/v1/jobs/{job['id']}/report"))


def resume(daemon, job, request, **fields):
    return daemon.plan(request | {"start": None, "resume": {"job_id": job["id"]}} | fields)


def line(y, first=1, last=5, t=0, **fields):
    """East at 1 m/s."""
    return [{"x": first + step / 10, "y": y, "t": t + step / 10} | fields
            for step in range(10 * (last - first) + 1)]


def passes(plan):
    return MultiLineString([[(a["x"], a["y"]), (b["x"], b["y"])] for route in plan["routes"]
                            for a, b in zip(route["waypoints"], route["waypoints"][1:])
                            if b["action"] == "cover"])


def warnings(plan):
    return {warning["code"]: warning["detail"] for warning in plan["warnings"]}


@pytest.mark.only("sqlite")
def test_a_job_from_before_the_solid_tool_is_measured_on_its_own_floor(daemon):
    """A solid tool so wide would fit nowhere."""
    robot = {"tool_width": 32, "clearance": 0, "tool_overhang": 16}
    job, plan, _ = planned(daemon, FIELD, robot=robot)
    query(daemon.db, "UPDATE jobs SET request = json_remove(request, "
                     "'$.robot.tool_overhang')")
    assert "tool_overhang" not in daemon.job(job)["request"]["robot"]
    assert report(daemon, job)["reachable_area"] == plan["summary"]["reachable_area"]


def test_batches_survive_a_kill_and_repeats_and_disorder_do_no_harm(daemon, start):
    tidy, plan, request = planned(daemon)
    messy = daemon.run(request)
    poses = drive(plan["routes"][0]["waypoints"], noise=0.01)
    assert body_of(post(daemon, tidy, poses)) == {"route": 0, "received": len(poses),
                                                  "stored": len(poses)}
    batches = [batch["poses"] for batch in batches_of(poses, 25) * 2]
    random.Random(1).shuffle(batches)
    with ThreadPoolExecutor(4) as pool:
        receipts = list(pool.map(lambda batch: body_of(post(daemon, messy, batch)), batches))
    assert max(receipt["stored"] for receipt in receipts) == len(poses)
    assert post(daemon, messy, poses[500:100:-3]).ok
    daemon.kill()
    restarted = start()
    assert report(restarted, messy) == report(restarted, tidy)
    assert report(restarted, messy)["poses"] == len(poses)


def test_tracks_keep_their_job_from_expiring_and_go_with_it(start):
    daemon = start("--retention", 0)
    (driven, _, request), poses = planned(daemon), line(1)
    idle = daemon.run(request)
    assert post(daemon, driven, poses).ok
    daemon.stop()
    query(daemon.db, "UPDATE jobs SET finished_at = 1")
    daemon = start()
    until(lambda: not daemon.get(f"/v1/jobs/{idle['id']}").ok)
    assert report(daemon, driven)["poses"] == len(poses)
    assert daemon.delete(f"/v1/jobs/{driven['id']}").ok
    assert query(daemon.db, "SELECT count(*) FROM pose_batches") == ["0"]
    assert refusal(post(daemon, driven, poses)) == (404, "not_found")


def test_a_sites_job_with_a_track_is_kept_until_it_is_deleted(start):
    daemon = start("--retention", 0)
    plain, plan, request = planned(daemon)
    site = body_of(daemon.post("/v1/sites", json={"name": "Ward", "map_id": plain["map_id"]}))
    proof, idle = (daemon.run(request | {"site_id": site["id"]}) for _ in range(2))
    for job, poses in ((plain, line(1)), (proof, line(1)), (idle, [])):
        assert post(daemon, job, poses).ok
    figures = report(daemon, proof)
    assert daemon.delete(f"/v1/sites/{site['id']}").ok
    unused = daemon.upload()
    daemon.stop()
    daemon = start("--retention", "0.1s")
    until(lambda: not daemon.get(f"/v1/maps/{unused['id']}").ok)
    assert daemon.items("/v1/jobs") == [proof]
    assert report(daemon, proof) == figures
    assert daemon.get(f"/v1/jobs/{proof['id']}/plan").json() == plan
    assert daemon.delete(f"/v1/jobs/{proof['id']}").ok
    until(lambda: not daemon.items("/v1/maps"))


def test_poses_must_name_their_route_if_the_plan_has_several(service):
    job = planned(service, fleet=[{}, {}])[0]
    answer = post(service, job, line(1))
    assert (refusal(answer), answer.json()["field"]) == ((422, "bad_field"), "route")
    assert "has 2 routes" in answer.json()["detail"]


def test_a_job_holds_only_so_many_poses(daemon):
    job = planned(daemon)[0]
    assert post(daemon, job, line(1)).ok
    query(daemon.db, "UPDATE tracks SET pose_count = 3999990")
    assert refusal(post(daemon, job, line(2, t=10))) == (422, "too_large")
    assert body_of(post(daemon, job, line(1)))["stored"] == 3999990
    assert report(daemon, job)["poses"] == 41


@pytest.mark.only("sqlite")
def test_a_job_with_no_plan_takes_no_poses(start):
    daemon = start("--workers", 0)
    job = daemon.submit(quick(daemon.upload()))
    assert refusal(post(daemon, job, line(1))) == (409, "not_ready")
    daemon.cancel(job)
    assert refusal(daemon.get(f"/v1/jobs/{job['id']}/report")) == (409, "no_plan")


POSE = {"x": 1, "y": 1, "t": 0}


@pytest.mark.parametrize("batch, field", [
    ({}, "poses"), ({"poses": POSE}, "poses"), ({"poses": [POSE] * 60001}, "poses"),
    ({"poses": [POSE], "route": 1}, "route"), ({"poses": [POSE], "robot": 0}, "robot"),
    ({"poses": [POSE, [1, 1]]}, "poses[1]"), ({"poses": [{"x": 1, "y": 1}]}, "poses[0].t"),
    ({"poses": [{"x": 1, "t": 1}]}, "poses[0].y"),
    ({"poses": [POSE | {"t": 1798000000000}]}, "poses[0].t"),
    ({"poses": [POSE | {"yaw": 90}]}, "poses[0].yaw"),
    ({"poses": [POSE | {"tool": "off"}]}, "poses[0].tool"),
    ({"poses": [POSE | {"tools": False}]}, "poses[0].tools"),
    ({"poses": [{"lon": 8, "lat": 47, "t": 0}]}, "poses[0]")], ids=lambda value: str(value)[:40])
def test_a_bad_batch_names_its_field_and_adds_nothing(service, batch, field):
    job = planned(service)[0]
    answer = service.post(f"/v1/jobs/{job['id']}/track", json=batch)
    assert (refusal(answer), answer.json()["field"]) == ((422, "bad_field"), field)
    assert report(service, job)["poses"] == 0


@pytest.mark.parametrize("poses, area, jumps", [
    (line(2), 4.5 * 0.5, 0),
    (line(2, tool=False), 0, 0),
    (line(2, last=2) + line(2, 2, 4, 1, tool=False)[1:] + line(2, 4, 5, 3)[1:], 3 * 0.5, 0),
    ([POSE, POSE | {"x": 5, "t": 5}], 4.5 * 0.5, 0),
    ([POSE, POSE | {"x": 5, "t": 5.1}], 0, 1),
    ([POSE, POSE | {"x": 5, "t": 2}], 4.5 * 0.5, 0),
    ([POSE, POSE | {"x": 5, "t": 1.9}], 0, 1),
    (line(1) + line(3, t=4.1), 2 * 4.5 * 0.5, 1),
    ([POSE | {"t": t} for t in range(100)], 0, 0),
    (line(-1e9), 0, 0),
    ([], 0, 0)], ids=range(11))
def test_only_steady_driving_with_the_tool_on_sweeps(service, poses, area, jumps):
    job = planned(service)[0]
    assert post(service, job, poses).ok
    figures = report(service, job)
    assert (figures["covered_area"], figures["jumps"]) == (pytest.approx(area, abs=0.02), jumps)
    missed = figures["reachable_area"] - area
    assert shape(figures["missed"]).area == pytest.approx(missed, rel=0.01)
    tracks = body_of(service.get(f"/v1/jobs/{job['id']}/track"))["tracks"]
    assert sum("jump" in pose for track in tracks for pose in track["poses"]) == jumps


@pytest.mark.parametrize("seed", range(6))
def test_a_wild_track_gets_a_report_a_page_and_a_plan(service, seed):
    chance = random.Random(seed)
    robot = {"tool_width": 0.5, "tool_length": (0.3, 0.5)[seed % 2], "tool_offset": seed % 3 / 10}
    job, plan, request = planned(service, robot=robot, zones=[WEST, EAST] if seed > 2 else None)
    pose, poses = dict(POSE), []
    for _ in range(60):
        stride, pause = chance.choice([0, 1e-7, 0.05, 0.5]), chance.choice([0, 1e-6, 0.3, 4, 1e7])
        pose |= {"x": chance.choice([1, 3, 8, -9e8]), "y": 2, "tool": chance.random() < 0.8}
        for _ in range(chance.choice([1, 2, 40])):
            pose = pose | {name: pose[name] + chance.gauss(0, stride) for name in "xy"} | {
                "t": pose["t"] + pause, "yaw": chance.uniform(-3, 3)}
            poses.append(pose)
    assert post(service, job, poses).ok
    figures = report(service, job)
    unswept = figures["reachable_area"] - figures["covered_area"]
    assert shape(figures["missed"]).area == pytest.approx(unswept, abs=0.5)
    assert "nan" not in service.get(f"/v1/jobs/{job['id']}/report?format=html").text
    rest = resume(service, job, request, start=request["start"])[1]
    assert rest["summary"]["coverage"] > plan["summary"]["coverage"] - 0.04


def test_tracks_that_are_too_long_to_measure_are_refused(service):
    job = planned(service, robot={"tool_width": 0.001, "max_speed": 1000}, start=None,
                  floor=box(0, 0, 0.02, 0.02).wkt)[0]
    assert post(service, job, [POSE, POSE | {"x": 9000, "t": 5}]).ok
    assert refusal(service.get(f"/v1/jobs/{job['id']}/report")) == (422, "too_large")


@pytest.mark.parametrize("sway", [0, 0.02])
def test_a_noisy_half_is_reported_truly_and_the_rest_is_not_much_more(service, sway):
    job, plan, request = planned(service, hall(20), robot={"tool_width": 0.8})
    route = plan["routes"][0]
    half = route["waypoints"][:halfway(route) + 1]
    for batch in reversed(batches_of(drive(half, 0.03, sway), 500) * 2):
        assert service.post(f"/v1/jobs/{job['id']}/track", json=batch).ok
    legs = passes({"routes": [{"waypoints": half}]}).geoms
    swept = unary_union([leg.buffer(0.4, cap_style=3) for leg in legs]) & wkt.loads(hall(20))
    figures = report(service, job)
    assert figures["coverage"] == pytest.approx(swept.area / figures["reachable_area"], abs=0.02)
    rest = resume(service, job, request)[1]["summary"]
    assert half[-1]["t"] + rest["duration"] < 1.15 * route["duration"]
    assert rest["coverage"] > plan["summary"]["coverage"] - 0.02


def test_yaw_tells_where_an_offset_tool_is_in_reverse(service):
    robot = {"tool_width": 0.5, "tool_length": 0, "tool_offset": 0.4}
    for yaw, (first, last) in ((0, (1.4, 5.4)), (math.pi, (0.6, 4.6))):
        job = planned(service, robot=robot)[0]
        assert post(service, job, line(2, yaw=yaw)).ok
        swept = LineString([(0.3, 2), (5.7, 2)]) - shape(report(service, job)["missed"])
        assert swept.bounds[::2] == pytest.approx((first, last), abs=0.04)


@pytest.mark.parametrize("fields", [
    {}, {"method": "oarp"}, {"robot": {"tool_width": 0.5, "battery_time": 200}},
    {"fleet": [{}, {"max_speed": 3}]},
    {"robot": {"tool_width": 0.5, "tool_shape": "round", "turning": "rolling"}},
    {"floor": FIELD, "start": None,
     "robot": {"tool_width": 3, "tool_length": 0, "tool_offset": -1, "turning_radius": 3,
               "reverse_speed": 1}}], ids=range(6))
def test_a_faithful_track_reports_the_plans_figures_and_leaves_nothing(service, fields):
    job, plan, request = planned(service, **fields)
    for index, route in enumerate(plan["routes"]):
        assert post(service, job, drive(route["waypoints"], with_yaw=True), route=index).ok
    figures, summary = report(service, job), plan["summary"]
    assert figures["planned_coverage"] == summary["coverage"]
    assert figures["reachable_area"] == summary["reachable_area"]
    assert figures["coverage"] == pytest.approx(summary["coverage"], abs=0.005)
    assert figures["duration"] == pytest.approx(summary["duration"], abs=0.01)
    assert figures["length"] == pytest.approx(summary["length"], rel=0.02)
    assert resume(service, job, request)[0]["summary"]["duration"] < 0.15 * summary["duration"]


def test_poses_may_be_in_degrees(service):
    floor = service.upload("POLYGON((13.4 52.5, 13.4002 52.5, 13.4002 52.5001, 13.4 52.5001))")
    job, plan = service.plan(quick(floor))
    poses = [{"lon": point["lon"], "lat": point["lat"], "t": 1798000000 + 5 * index,
              "tool": point["action"] == "cover"}
             for index, point in enumerate(plan["routes"][0]["waypoints"])]
    job = service.run(quick(floor, robot={"tool_width": 1, "max_speed": 2}))
    assert post(service, job, poses).ok
    figures = report(service, job)
    assert figures["coverage"] == pytest.approx(plan["summary"]["coverage"], abs=0.002)


def test_what_a_track_skipped_is_planned_again_from_its_last_pose(service):
    job, plan, request = planned(service)
    skipped = box(2, 0, 4, 4)
    poses = [pose | {"tool": pose["tool"] and not 2 < pose["x"] < 4}
             for pose in drive(plan["routes"][0]["waypoints"], noise=0.01)[:-20]]
    assert post(service, job, poses).ok
    assert shape(report(service, job)["missed"]).intersection(skipped).area > 5
    second, rest = resume(service, job, request)
    first = rest["routes"][0]["waypoints"][0]
    assert (first["x"], first["y"]) == (poses[-1]["x"], poses[-1]["y"])
    assert passes(rest).buffer(0.3, cap_style=3).contains(skipped.buffer(-0.4))
    assert rest["summary"]["duration"] < 0.5 * plan["summary"]["duration"]
    assert rest["summary"]["coverage"] > plan["summary"]["coverage"] - 0.02

    assert service.delete(f"/v1/jobs/{job['id']}").ok
    assert post(service, second, drive(rest["routes"][0]["waypoints"])).ok
    reported = report(service, second)["coverage"]
    assert reported == pytest.approx(rest["summary"]["coverage"], abs=0.003)


def test_resuming_needs_progress_or_a_track(service):
    job, _, request = planned(service)
    assert post(service, job, []).ok
    answer = service.post("/v1/jobs", json=request | {"resume": {"job_id": job["id"]}})
    assert (refusal(answer), answer.json()["field"]) == ((422, "bad_field"), "resume.progress")


def test_each_robot_goes_on_from_its_own_track(service):
    fleet = [{"name": "a"}, {"name": "b", "start": {"x": 11, "y": 3}}]
    job, plan, request = planned(service, fleet=fleet)
    poses = drive(plan["routes"][1]["waypoints"], with_yaw=True)[:300]
    assert post(service, job, poses, route=1).ok
    rest = resume(service, job, request, fleet=[{"name": "b"}, {"name": "a"}])[0]
    starts = [robot["start"] for robot in rest["request"]["fleet"]]
    assert starts[0] == pytest.approx({name: poses[-1][name] for name in ("x", "y", "yaw")})
    assert (starts[1]["x"], starts[1]["y"]) == (1, 1)


@pytest.mark.parametrize("by_track", [False, True])
@pytest.mark.parametrize("again", [WEST, WEST | {"sweep_angle_deg": 45}], ids=["same", "crossed"])
def test_a_zone_that_is_listed_twice_must_be_driven_twice(service, again, by_track):
    job, plan, request = planned(service, zones=[WEST, again, EAST], zone_order="given")
    waypoints = plan["routes"][0]["waypoints"]
    reached = max(index for index, point in enumerate(waypoints) if point.get("zone") == 0)
    fields = {"resume": {"job_id": job["id"], "progress": [{"route": 0, "waypoint": reached}]}}
    if by_track:
        assert post(service, job, drive(waypoints[:reached + 1], noise=0.01)).ok
        first, second, east = report(service, job)["zones"]
        assert first["coverage"] == pytest.approx(first["planned_coverage"], abs=0.02)
        assert first["duration"] == pytest.approx(first["planned_duration"], rel=0.3)
        assert max(second["coverage"], east["coverage"]) < 0.1
    rest = resume(service, job, request, **{} if by_track else fields)[1]
    times = {zone["index"]: zone["duration"] for zone in rest["zones"]}
    assert times[0] == 0
    assert times[1] == pytest.approx(plan["zones"][1]["duration"], rel=0.25)
    rest = resume(service, job, request, zones=[EAST, again], **{} if by_track else fields)[1]
    times = {zone["index"]: zone["duration"] for zone in rest["zones"]}
    assert (times[1] == 0) == (again == WEST)


@pytest.mark.threaded
def test_small_work_does_not_wait_behind_large_reports(start):
    daemon = start(checked=False)  # checking so many poses against the schema is slow
    large, small = (planned(daemon, seed=seed)[0] for seed in (1, 2))
    assert post(daemon, small, line(1)).ok
    for batch in batches_of([{"x": 1 + step % 40 / 10, "y": 1, "t": step}
                             for step in range(600_000)], 60_000):
        assert post(daemon, large, batch["poses"]).ok
    address = f"/v1/jobs/{large['id']}/report"
    waiting = [daemon.connect(request_head("GET", address)) for _ in range(12)]
    assert report(daemon, small)["poses"] == len(line(1))
    assert daemon.get(f"/v1/jobs/{small['id']}/track").ok
    daemon.upload(FIELD, crs="local")
    for connection in waiting:
        with connection:
            assert read_reply(connection)[1]["poses"] == 600_000
    answered = [entry["path"] for entry in daemon.logged("request")]
    assert answered[-4:] == [address] * 4


class Page(html.parser.HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(text)

    def handle_starttag(self, tag, _):
        self.tags.append(tag)

    def handle_data(self, text):
        self.texts.append(text)


def test_the_page_has_the_figures_and_names_stay_text(service):
    name = "<script>alert(1)</script>&amp;=1+1"
    site = body_of(service.post("/v1/sites", json={
        "name": f"site {name}", "map_id": service.upload(TWO_ROOMS, name=name)["id"],
        "zones": [WEST | {"name": f"zone {name}"}, EAST]}))
    job, plan = service.plan({"site_id": site["id"], "robot": {"tool_width": 0.5}, "effort": "fast",
                              "zones": [f"zone {name}", "East"], "label": f"label {name}"})
    address = f"/v1/jobs/{job['id']}/report?format=html"
    assert "No position" in service.get(address).text
    route = plan["routes"][0]
    assert post(service, job, drive(route["waypoints"][:halfway(route)])).ok
    answer, figures = service.get(address), report(service, job)
    page = Page(answer.text)
    assert "script" not in page.tags and "svg" in page.tags
    assert "default-src 'none'" in answer.headers["Content-Security-Policy"]
    for kind in ("site", "zone", "label"):
        assert any(text.startswith(f"{kind} {name}") for text in page.texts)
    for row in (figures, *figures["zones"]):
        assert f"{math.floor(row['coverage'] * 1000) / 10}%" in page.texts
    assert service.delete(f"/v1/sites/{site['id']}").ok
    assert name in Page(service.get(address).text).texts
    for wrong in ("format=pdf", "route=0"):
        assert refusal(service.get(f"/v1/jobs/{job['id']}/report?{wrong}")) == (422, "bad_field")


def test_every_zone_has_a_row_that_says_why_it_was_not_swept(daemon):
    """A door is too narrow, and a shed has none."""
    rooms = {"Cupboard": box(12.2, 0, 15.2, 4), "Shed": box(20, 0, 25, 4), "Moon": box(0, 9, 4, 12)}
    floor = wkt.loads(TWO_ROOMS) | box(12, 1, 12.2, 1.2) | rooms["Cupboard"] | rooms["Shed"]
    others = [{"name": name, "area": mapping(area)} for name, area in rooms.items()]
    job, plan, _ = planned(daemon, floor.wkt, zones=[*others, WEST, EAST], zone_order="given")
    waypoints = plan["routes"][0]["waypoints"]
    reached = max(index for index, point in enumerate(waypoints) if point.get("zone") == 0)
    assert post(daemon, job, drive(waypoints[:reached + 1])).ok
    figures = report(daemon, job)
    assert [(row["name"], row.get("reason")) for row in figures["zones"]] == [
        ("West", None), ("East", "not_driven"), ("Cupboard", "unreachable"),
        ("Shed", "unreachable"), ("Moon", "no_floor")]
    assert [row["unreachable_area"] for row in figures["zones"]] == \
        pytest.approx([0, 0, 12, 20, 0], abs=0.3)
    assert figures["unreachable_area"] == pytest.approx(32, abs=0.6)
    texts = Page(daemon.get(f"/v1/jobs/{job['id']}/report?format=html").text).texts
    assert texts[texts.index("Out of reach") + 1] == f"{figures['unreachable_area']:.1f} m²"
    shed = texts[texts.index("Shed", texts.index("Zone")):]
    assert (shed[1], shed[5]) == ("Not covered: the machine cannot get to it", "20.0 m²")
    assert sum(text.startswith("Not covered") for text in texts) == 4


def resumed_at_end(service, job, plan, request, floor, **fields):
    progress = [{"route": 0, "waypoint": len(plan["routes"][0]["waypoints"]) - 1}]
    return resume(service, job, request, map_id=service.upload(floor, crs="local")["id"],
                  resume={"job_id": job["id"], "progress": progress}, **fields)[1]


def test_nothing_is_done_on_the_map_of_another_building(service):
    other = "POLYGON((-2 -1, 9 -1, 9 7, 3 7, 3 5, -2 5, -2 -1))"
    rest = resumed_at_end(service, *planned(service), other)
    assert "another place" in warnings(rest)["map_changed"]
    swept = passes(rest).buffer(0.25, cap_style=3, join_style=2).area
    assert rest["summary"]["covered_area"] == pytest.approx(swept, rel=0.03)


def test_nothing_is_done_on_a_scan_that_has_slid_along_its_corridor(service):
    job, plan, request = planned(service, box(0, 0, 40, 3).wkt, start={"x": 3, "y": 1})
    rest = resumed_at_end(service, job, plan, request, box(1.3, 0, 41.3, 3).wkt)
    assert rest["summary"]["duration"] > 0.9 * plan["summary"]["duration"]


def test_on_a_new_scan_only_the_same_floor_is_done(service):
    """The tool is wider than the robot, so it passed over where the cupboard stood."""
    outline, cupboard = box(0, 0, 12, 6), box(3, 2.8, 9, 3.2)
    robot = {"tool_width": 1.5, "clearance": 0.1}
    earlier = planned(service, (outline - cupboard).wkt, robot=robot)
    rest = resumed_at_end(service, *earlier, (outline | box(12, 0, 15, 6)).wkt)
    assert "20.4 square metres" in warnings(rest)["map_changed"]
    swept = passes(rest).buffer(0.75, cap_style=3)
    assert (cupboard & swept).area > 0.8 * cupboard.area
    assert (box(12.5, 0, 15, 6) & swept).area > 14
    assert (outline & swept).area < 0.6 * outline.area


def test_the_same_floor_by_another_name_is_no_change(service):
    job, plan, request = planned(service)
    renamed = service.upload(TWO_ROOMS.replace("0 0, 5.9 0", "0 0, 3 0, 5.9 0"), name="Again")
    assert renamed["id"] != job["map_id"]
    assert post(service, job, line(1)).ok
    assert "map_changed" not in warnings(resume(service, job, request, map_id=renamed["id"])[1])
