"""The dashboard speaks as people do, and not as the API does."""

import re

from shapely.geometry import box

from browser.floors import ROOM, add_job, add_room, open_site, zone


def test_coverage_is_a_percentage_and_a_battery_is_minutes(dashboard):
    dashboard.refusals = {422}
    open_site(dashboard)
    dashboard.panel("Route")
    dashboard.fill("coverage", "99%")
    dashboard.panel("Robot")
    dashboard.fill("robot.battery_time", "1 h 30")
    request = dashboard.plan()["request"]
    assert (request["coverage"], request["robot"]["battery_time"]) == (0.99, 5400)
    assert dashboard.value("robot.battery_time") == "90"

    dashboard.panel("Route")
    dashboard.fill("coverage", "120")
    dashboard.find("#save-status", "Not saved")
    dashboard.find("#field-error", "up to 100")
    dashboard.fill("coverage", "97,5")
    assert dashboard.saved()["request"]["coverage"] == 0.975


def test_robots_count_from_one_and_the_legend_hides_no_floor(dashboard):
    dashboard.open(f"jobs/{add_job(dashboard, add_room(dashboard), fleet=[{}, {}, {}])['id']}")
    legend = dashboard.find(".legend", "Robot 1\nRobot 2\nRobot 3")
    floor = dashboard.find(".surface")
    assert legend.rect["y"] >= floor.rect["y"] + floor.rect["height"]
    dashboard.choose_format("CSV")
    assert dashboard.texts("[name=route] option")[1] == "Robot 1, trip 1"


def test_warnings_name_no_field_of_the_api(dashboard):
    floor = box(*ROOM) | box(20, 0, 24, 4)
    uploaded = dashboard.service.call("POST", "/v1/maps", json=floor.__geo_interface__).json()
    job = add_job(dashboard, uploaded["id"], method="oarp", edge_passes=1,
                  keep_out=box(24, 18, 25, 19).__geo_interface__, start={"x": 0.3, "y": 5})
    dashboard.open(f"jobs/{job['id']}")
    dashboard.find("#plan-warnings", " m² of free floor")
    dashboard.panel("Map")
    dashboard.find("#map-warnings", "Coordinate system")
    said = dashboard.texts(".notices .notice, #plan-warnings .notice")
    assert len(said) >= 5
    assert [text for text in said if re.search(r'\w_\w|\w=\w|"\w+"', text)] == []


def test_a_warning_leaves_a_name_as_it_is(dashboard):
    open_site(dashboard, [zone("route 66 keep_out", 20, 0, 24, 4)])
    dashboard.find("#site-warnings", "Zone “route 66 keep_out” has no floor")


def test_a_failed_job_is_told_in_the_words_of_the_form(dashboard):
    room = add_room(dashboard)

    def open_failed(**fields):
        request = {"map_id": room, "robot": {"tool_width": 1}, "effort": "fast", **fields}
        job = dashboard.service.call("POST", "/v1/jobs", json=request).json()
        dashboard.open(f"jobs/{job['id']}")

    open_failed(fleet=[{}, {"start": {"x": -5, "y": 1}}])
    dashboard.find("#request-error", "Robot 2’s start at x -5, y 1 is 5 m off the free floor.")
    open_failed(robot={"tool_width": 1, "footprint": [[1, 0.4], [-1, 0.4], [-1, -0.4], [1, -0.4]],
                       "turning_radius": 30})
    dashboard.find('label:has([name="robot.turning_radius"][aria-invalid]) + .error',
                   "Check its body and turning radius, or give it a reversing speed.")
