"""Replanning keeps what made the earlier job safe, and drops what the user removes."""

import pytest
from shapely.geometry import box, mapping

from browser.floors import ROOM, add_job, add_room, open_site, plan_of, shapes_of
from harness.tracks import drive

STAIRS, CARPET = box(11, 6, 14, 9), box(5, 6, 8, 9)


def driven_a_little(dashboard, job):
    poses = drive(plan_of(dashboard, job)["routes"][0]["waypoints"][:3])
    dashboard.service.call("POST", f"/v1/jobs/{job['id']}/track",
                           json={"route": 0, "poses": poses})
    dashboard.open(f"jobs/{job['id']}")
    dashboard.press("Plan the rest")
    return poses


def test_the_rest_of_a_sites_job_keeps_what_only_that_job_had(dashboard):
    site = open_site(dashboard, dock={"x": 1, "y": 1})
    job, _ = dashboard.service.plan({
        "site_id": site["id"], "keep_out": mapping(STAIRS), "tool_off": mapping(CARPET),
        "area": mapping(box(0, 0, 15, 10)), "robot": {"battery_time": 900, "clearance": 0.6}})
    poses = driven_a_little(dashboard, job)
    request = dashboard.plan("Replan what is left")["request"]
    assert (shapes_of(request["keep_out"]), shapes_of(request["tool_off"])) == ([STAIRS], [CARPET])
    assert request["area"] == job["request"]["area"]
    assert request["robot"] == job["request"]["robot"] | {
        "battery_left": pytest.approx(900 - poses[-1]["t"] + poses[0]["t"], abs=0.01)}
    assert "keep_out" not in dashboard.saved()["request"]


def test_a_fleet_goes_on_from_its_tracks_without_what_the_user_removes(dashboard):
    robot = {"tool_width": 1, "clearance": 0.6, "battery_time": 900, "battery_left": 800}
    job = add_job(dashboard, add_room(dashboard), robot=robot, keep_out=mapping(STAIRS),
                  start={"x": 1, "y": 1}, fleet=[{}, {}])
    poses = driven_a_little(dashboard, job)
    dashboard.tool("Select")
    dashboard.click_floor(ROOM, 12.5, 7.5)
    dashboard.find("#remove-button").click()
    dashboard.panel("Robot")
    dashboard.fill("robot.clearance", "")
    request = dashboard.plan("Replan what is left")["request"]
    assert (request["keep_out"], request["robot"]["clearance"]) == (None, 0.5)
    first, second = request["fleet"]
    assert first["start"]["x"] == pytest.approx(poses[-1]["x"])
    assert [first["battery_left"], second["battery_left"]] == pytest.approx(
        [800 - poses[-1]["t"] + poses[0]["t"], 800], abs=0.01)
