"""What a resumed job takes over from the earlier one, so that a caller need not send it again."""

import pytest
from shapely.geometry import GeometryCollection, LineString, MultiPolygon, box, mapping, shape
from shapely.ops import unary_union

from harness.daemon import body_of, refusal
from harness.tracks import drive

HALL = box(0, 0, 12, 6)
STAIRS, CARPET, PALLET = box(8, 2.5, 10, 4), box(3, 3, 5, 6), box(9, 3, 11, 4.5)
BODY = [[0.5, 0.25], [-0.2, 0.25], [-0.2, -0.25], [0.5, -0.25]]


@pytest.fixture(scope="module")
def base(service):
    return {"map_id": service.upload(HALL.wkt, crs="local")["id"], "robot": {"tool_width": 0.5},
            "effort": "fast"}


@pytest.fixture(scope="module")
def first(base):
    return base | {"start": {"x": 1, "y": 1}}


def robot(**fields):
    return {"robot": {"tool_width": 0.5, **fields}}


def after(job, *reached, **fields):
    """Each of `reached` is a route and its waypoint."""
    progress = [{"route": route, "waypoint": waypoint} for route, waypoint in reached]
    return {"resume": {"job_id": job["id"], "progress": progress} | fields}


def legs(plan, *actions):
    return unary_union([LineString([(a["x"], a["y"]), (b["x"], b["y"])]) for route in plan["routes"]
                        for a, b in zip(route["waypoints"], route["waypoints"][1:])
                        if b["action"] in actions])


def shapes_of(collection):
    return [shape(feature["geometry"]) for feature in collection["features"]]


def codes(plan):
    return [warning["code"] for warning in plan["warnings"]]


def test_keep_outs_carry_over_through_a_chain_and_the_requests_add(service, base, first):
    wall = LineString([(6, 0), (6, 2)])
    job = service.run(first | {"keep_out": mapping(STAIRS), "tool_off": mapping(CARPET)})
    for added in (None, PALLET, wall, None):
        earlier = job
        job, plan = service.plan(base | after(job) | {"keep_out": added and mapping(added)})
        assert service.delete(f"/v1/jobs/{earlier['id']}").ok
    assert legs(plan, "cover", "transit").distance(unary_union([STAIRS, PALLET, wall])) > 0.249
    assert legs(plan, "cover").distance(CARPET) > 0.249
    assert "keep_out_dropped" not in codes(plan)


def test_a_keep_out_that_is_sent_again_is_kept_once(service, base, first):
    other = box(6, 1, 7, 2)
    job = service.run(first | {"keep_out": mapping(MultiPolygon([STAIRS, other]))})
    for again in (STAIRS, GeometryCollection([other, PALLET]), MultiPolygon([other, STAIRS])):
        job = service.run(base | after(job) | {"keep_out": mapping(again)})
    assert shapes_of(job["request"]["keep_out"]) == [other, STAIRS, PALLET]
    assert service.submit(job["request"])["request"] == job["request"]


def test_replace_uses_only_the_requests_keep_outs(service, base, first):
    job = service.run(first | {"keep_out": mapping(STAIRS), "tool_off": mapping(CARPET)})
    assert "keep_out_dropped" not in codes(service.plan(
        base | after(job, keep_outs="replace") | {"keep_out": mapping(STAIRS.buffer(0.1))})[1])
    other = box(6, 1, 7, 2)
    _, plan = service.plan(base | after(job, keep_outs="replace") | {"keep_out": mapping(other)})
    swept = legs(plan, "cover")
    assert swept.intersects(STAIRS) and swept.intersects(CARPET) and swept.distance(other) > 0.249
    assert "keep_out_dropped" in codes(plan)
    answer = service.post("/v1/jobs", json=base | after(job, keep_outs="drop"))
    assert answer.json()["field"] == "resume.keep_outs"


def test_a_chain_cannot_gather_corners_without_end(service, base, first):
    round_ones = [mapping(STAIRS.centroid.buffer(radius, 17_000)) for radius in (1, 1.1)]
    job = service.run(first | {"keep_out": round_ones[0], "area": mapping(box(0, 0, 2, 2))})
    answer = service.post("/v1/jobs", json=base | after(job) | {"keep_out": round_ones[1]})
    assert refusal(answer) == (422, "too_large") and "replace" in answer.json()["detail"]


def test_a_sites_job_keeps_the_keep_outs_of_the_site_and_of_the_earlier_job(service, base):
    site = body_of(service.post("/v1/sites", json={
        "name": "Hall", "map_id": base["map_id"],
        "request": robot() | {"effort": "fast", "keep_out": mapping(STAIRS)}}))
    job = service.run({"site_id": site["id"], "keep_out": mapping(PALLET)})
    for sends_again in (False, True, True):
        again = {"keep_out": job["request"]["keep_out"]} if sends_again else {}
        job = service.run({"site_id": site["id"]} | after(job) | again)
        assert shapes_of(job["request"]["keep_out"]) == [STAIRS, PALLET]


@pytest.mark.parametrize("fleet", [None, [{"battery_left": 800}]])
def test_a_sites_charge_is_for_the_first_job_and_null_clears_its_zones(service, base, fleet):
    site = body_of(service.post("/v1/sites", json={
        "name": "Hall", "map_id": base["map_id"],
        "zones": [{"name": "West", "area": mapping(box(0, 0, 4, 6))}],
        "request": robot(battery_time=900, battery_left=800) | {"effort": "fast", "fleet": fleet}}))
    job, plan = service.plan({"site_id": site["id"], "zones": ["West"]})
    resuming = {"site_id": site["id"]} | after(job, (0, 3))
    request = service.submit(resuming)["request"]
    assert (request["fleet"] or [request["robot"]])[0]["battery_left"] == pytest.approx(
        800 - plan["routes"][0]["waypoints"][3]["t"])
    assert request["zones"] == job["request"]["zones"]
    assert service.submit(resuming | {"zones": None})["request"]["zones"] is None


@pytest.mark.parametrize("field", ["keep_out", "tool_off", "area"])
def test_places_are_not_carried_onto_walls_that_have_moved(service, base, first, field):
    job = service.run(first | {field: mapping(STAIRS)})
    moved = base | {"map_id": service.upload(box(1.3, 1.3, 13.3, 7.3).wkt, crs="local")["id"]}
    answer = service.post("/v1/jobs", json=moved | after(job))
    assert refusal(answer) == (422, "bad_field") and f"job's {field}" in answer.json()["detail"]
    afresh = after(job, keep_outs="replace") | {field: mapping(box(9.3, 3.8, 11.3, 5.3))}
    assert "map_changed" in codes(service.plan(moved | afresh)[1])


@pytest.mark.parametrize("limit", [
    {"area": mapping(box(0, 0, 4, 6))},
    {"zones": [{"name": "West", "area": mapping(box(0, 0, 4, 6)), "max_speed": 0.3}]}])
def test_the_rest_is_the_rest_of_the_same_area_or_zones(service, base, first, limit):
    job = service.run(first | limit)
    resuming = base | after(job, (0, 3))
    assert legs(service.plan(resuming)[1], "cover").bounds[2] < 6
    east = {"zones": [{"name": "East", "area": mapping(box(8, 0, 12, 6))}]}
    assert legs(service.plan(resuming | east)[1], "cover").bounds[0] > 6
    cleared = dict.fromkeys(limit)
    assert legs(service.plan(resuming | cleared)[1], "cover").bounds[2] > 11


def test_a_robot_with_the_same_tool_keeps_its_body_and_steering(service, base, first):
    machine = robot(footprint=BODY, clearance=0.1, turning_radius=0.4, reverse_speed=0.2,
                    max_speed=0.6, tool_length=0, tool_overhang=0.02, battery_reserve=0.3)
    job = service.run(first | machine | {"outside": "drive"})

    def resumed(**fields):
        return service.submit(base | after(job) | robot(**fields))["request"]

    assert (resumed()["robot"], resumed()["outside"]) == (job["request"]["robot"], "drive")
    assert resumed(clearance=0.2)["robot"] == job["request"]["robot"] | {"clearance": 0.2}
    another = resumed(footprint=None, turning="spot", tool_shape="round")["robot"]
    assert (another["clearance"], another["turning_radius"], another["tool_length"]) == (.25, 0, .5)
    assert resumed(tool_width=0.8)["robot"]["footprint"] is None


def test_a_robot_has_the_charge_that_the_plan_left_it(service, base, first):
    job, plan = service.plan(first | robot(battery_time=150, battery_left=90))

    def charge(*reached, **fields):
        request = service.submit(base | after(job, *reached) | robot(**fields))["request"]
        return request["robot"]["battery_left"]

    times = [[waypoint["t"] for waypoint in route["waypoints"]] for route in plan["routes"]]
    assert charge() == charge(battery_time=150) == 90
    assert charge((0, 3)) == pytest.approx(90 - times[0][3])
    assert charge((1, 4)) == pytest.approx(150 - times[1][4])
    assert charge((1, 0)) == 150
    assert charge((1, 4), battery_left=140) == 140
    assert charge((1, 0), battery_time=100) == 100
    assert charge((1, 4), battery_time=None) is None

    second, rest = service.plan(base | after(job, (0, 3)))
    assert rest["routes"][0]["duration"] <= 90 - times[0][3]
    third = service.submit(base | after(second, (0, 1)))["request"]["robot"]
    assert third["battery_left"] == pytest.approx(
        90 - times[0][3] - rest["routes"][0]["waypoints"][1]["t"])


def test_each_of_a_fleet_keeps_its_speed_battery_and_charge(service, base, first):
    fleet = [{"name": "a", "battery_time": 900}, {"name": "mains"},
             {"name": "b", "battery_time": 600, "max_speed": 0.5}]
    job, plan = service.plan(first | {"fleet": fleet})
    names = [{"name": name} for name in ("b", "mains", "a", "new")]
    filled = service.submit(base | after(job, (2, 2)) | {"fleet": names})["request"]["fleet"]
    left = pytest.approx(600 - plan["routes"][2]["waypoints"][2]["t"])
    assert [(one["max_speed"], one["battery_time"], one["battery_left"]) for one in filled] == [
        (0.5, 600, left), (1, None, None), (1, 900, 900), (1, 900, 900)]


def test_a_robot_with_no_battery_does_not_get_anothers(service, base, first):
    job = service.run(first | {"fleet": [{"battery_time": 60}, {}]})
    _, plan = service.plan(base | after(job) | {"fleet": [{}, {}]})
    trips = [route["duration"] for route in plan["routes"] if route["robot"] == 1]
    assert len(trips) == 1 and trips[0] > 60


def test_a_robot_has_the_charge_that_its_tracks_time_leaves(service, base, first):
    job, plan = service.plan(first | robot(battery_time=900, battery_left=800))
    poses = drive(plan["routes"][0]["waypoints"][:6])
    resuming = base | {"resume": {"job_id": job["id"]}}
    assert service.post(f"/v1/jobs/{job['id']}/track", json={"poses": poses}).ok
    assert service.submit(resuming)["request"]["robot"]["battery_left"] == pytest.approx(
        800 - (poses[-1]["t"] - poses[0]["t"]), abs=0.001)

    stuck = [poses[-1] | {"t": poses[0]["t"] + 1000}]
    assert service.post(f"/v1/jobs/{job['id']}/track", json={"poses": stuck}).ok
    error = service.run(resuming)["error"]
    assert error["code"] == "battery_too_small" and "stopped with" in error["detail"]
