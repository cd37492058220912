"""Errors and warnings say what they are about as data: `field`, `at` and `values`."""

import json

import pytest
from shapely.geometry import box, mapping

ROOM = box(0, 0, 12, 8)
ROBOT = {"tool_width": 1}


def job_on(service, floor, **options):
    uploaded = service.upload(floor.wkt, crs="local", **options)
    return {"map_id": uploaded["id"], "robot": ROBOT, "effort": "fast"}


def warning_of(holder, code):
    [found] = [warning for warning in holder["warnings"] if warning["code"] == code]
    return found


def test_a_blocked_start_gives_a_place_that_will_do(service):
    job = job_on(service, ROOM)
    error = service.run(job | {"start": {"x": -5, "y": 1}})["error"]
    assert (error["code"], error["field"]) == ("start_blocked", "start")
    assert error["at"] == {"x": -5, "y": 1}
    values = error["values"]
    assert values["distance"] == pytest.approx(5, abs=0.01)
    _, plan = service.plan(job | {"start": {"x": values["nearest_x"], "y": values["nearest_y"]}})
    assert plan["warnings"] == []


def test_a_place_on_earth_has_its_degrees(service):
    job = job_on(service, ROOM, datum="11.5,48.1")
    inside, outside = {"x": 3, "y": 2}, {"lon": 11.4999, "lat": 48.1000123}
    error = service.run(job | {"fleet": [{"start": inside}, {"start": inside, "end": outside}]})
    error = error["error"]
    assert (error["code"], error["field"]) == ("end_blocked", "fleet[1].end")
    assert {name: error["at"][name] for name in outside} == pytest.approx(outside, abs=1e-8)
    assert "lon 11.4999000, lat 48.1000123" in error["detail"]

    by_wall = {"lon": 11.50004, "lat": 48.100001}
    warning = warning_of(service.plan(job | {"start": by_wall})[1], "near_wall")
    assert {name: warning["at"][name] for name in by_wall} == pytest.approx(by_wall, abs=1e-8)
    assert "lon 11.5000400, lat 48.1000010" in warning["detail"]
    assert (warning["field"], warning["values"]) == ("robot.clearance", {"clearance": 0.5})


def test_a_narrow_door_gives_its_place_and_width(service):
    floor = ROOM | box(12, 3.7, 12.2, 4.3) | box(12.2, 0, 18, 8)
    _, plan = service.plan(job_on(service, floor) | {"start": {"x": 2, "y": 2}})
    gap = warning_of(plan, "narrow_passage")
    assert gap["at"] == pytest.approx({"x": 12.1, "y": 4}, abs=0.15)
    assert gap["values"]["width"] == pytest.approx(0.6, abs=0.05) and gap["values"]["needed"] >= 1
    unreachable = warning_of(plan, "unreachable_floor")["values"]["area"]
    assert unreachable == pytest.approx(plan["summary"]["unreachable_area"], abs=1e-3)


def test_a_zone_off_the_floor_is_named_by_its_field(service):
    job = job_on(service, ROOM, datum="11.5,48.1")
    zones = [{"name": "in", "area": mapping(box(1, 1, 5, 5))},
             {"name": "out", "area": mapping(box(13, 1, 16, 5))}]
    _, plan = service.plan(job | {"zones": zones})
    assert warning_of(plan, "zone_off_floor")["field"] == "zones[1]"

    site = {"name": "Hall", "map_id": job["map_id"], "zones": zones,
            "request": {"dock": {"x": 14, "y": 2}}}
    site = service.post("/v1/sites", json=site).json()
    assert warning_of(site, "zone_off_floor")["field"] == "zones[1]"
    dock = warning_of(site, "dock_off_floor")
    assert dock["field"] == "request.dock"
    assert dock["at"] == pytest.approx(
        {"x": 14, "y": 2, "lon": 11.5 + 14 / 74_481, "lat": 48.1 + 2 / 111_192}, abs=1e-7)


def test_a_flaw_in_a_map_of_degrees_is_placed_in_its_frame(service):
    bow_tie = "POLYGON((11.5 48.1, 11.501 48.101, 11.501 48.1, 11.5 48.101, 11.5 48.1))"
    at = warning_of(service.upload(bow_tie, crs="EPSG:4326"), "boundary_repaired")["at"]
    assert (at["lon"], at["lat"]) == pytest.approx((11.5005, 48.1005), abs=1e-7)
    assert (at["x"], at["y"]) == pytest.approx((0, 0), abs=0.01)  # the datum is the map's middle


def test_a_doubt_about_labels_lists_them_for_the_option_that_settles_it(service):
    features = [{"type": "Feature", "properties": {"name": name}, "geometry": mapping(shape)}
                for name, shape in [("Lawn", ROOM), ("Duck pond", box(2, 2, 4, 4))]]
    lawn = json.dumps({"type": "FeatureCollection", "features": features})
    doubt = warning_of(service.upload(lawn, crs="local"), "obstacle_by_name")
    settled = service.upload(lawn, crs="local", **{doubt["field"]: ",".join(doubt["choices"])})
    assert settled["free_area"] == ROOM.area


def test_a_refusal_gives_its_limit(service):
    refusal = service.post("/v1/jobs", data="[" * 100 + "]" * 100).json()
    assert (refusal["code"], refusal["values"]) == ("too_large", {"limit": 64})
