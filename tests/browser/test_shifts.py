"""Planning a shift: its fields, speed limits, the timeline, and what cannot be met."""

import pytest
from selenium.webdriver.common.keys import Keys
from shapely.geometry import box, shape

from browser.floors import NEAR, ROOM, add_job, add_room, open_site, plan_of, zone
from harness.tracks import drive

DOCK = {"x": 1, "y": 1}

# For each row of the timeline, the spells of an activity as [from, to].
SPELLS = """
    return [...document.querySelectorAll(`.bar .${arguments[0]}`)].map((path) =>
        [...path.getAttribute("d").matchAll(/M(\\S+) 0H([^V]+)/g)].map(([, a, b]) => [+a, +b]));
"""

# Has the page read each plan as one that was stored before plans had a clock.
WITHOUT_CLOCKS = """
    const parse = (text) => JSON.parse(text, (name, value) =>
        ["clock", "after", "finish", "robots"].includes(name) ? undefined : value);
    Response.prototype.json = async function () { return parse(await this.text()); };
"""


def in_words(seconds):
    return "{} min {} s".format(*divmod(round(seconds), 60))


def seconds_of(dashboard, activity):
    return [sum(to - since for since, to in row)
            for row in dashboard.driver.execute_script(SPELLS, activity)]


def seek(dashboard, share):
    dashboard.driver.execute_script(
        "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('input'))",
        dashboard.find("#time-slider"), round(1000 * share))


def test_a_night_is_given_by_the_clock_and_each_robot_has_its_own_values(dashboard):
    open_site(dashboard, [zone("West", 0, 0, 8, 10), zone("East", 8, 0, 16, 10)], dock=DOCK)
    dashboard.panel("Robot")
    dashboard.fill("robot.battery_time", "30")
    dashboard.press("Charging and tank")
    dashboard.fill("robot.charge_time", "1 h")
    dashboard.fill("robot.tank_area", "500")
    dashboard.fill("robot.refill_time", "2")
    dashboard.panel("Shift")
    dashboard.fill("deadline", "7")
    dashboard.field("shift_start").send_keys("1000P")
    assert dashboard.value("shift_end") == "05:00"
    dashboard.field("shift_end").send_keys("0600A")
    assert dashboard.value("deadline") == "8 h"
    dashboard.fill("robot-count", "2")
    dashboard.fill("separation", "0,2")
    dashboard.choose("member-choice", "Robot 2")
    dashboard.fill("member.tank_left", "400")
    dashboard.panel("Places")
    dashboard.press("East")
    dashboard.choose("zone.robot", "Robot 2")
    dashboard.fill("zone.priority", "3")
    dashboard.panel("Shift")
    dashboard.fill("member.name", "Bertha")
    for count in ("1", "2"):  # a slip that loses nothing
        dashboard.fill("robot-count", count)

    request = dashboard.plan()["request"]
    assert (request["deadline"], request["separation"]) == (8 * 3600, 0.2)
    assert [(robot["charge_time"], robot["refill_time"], robot["tank_left"])
            for robot in request["fleet"]] == [(3600, 120, 500), (3600, 120, 400)]
    assert (request["zones"][1]["robot"], request["zones"][1]["priority"]) == ("Bertha", 3)
    dashboard.reload()
    dashboard.find("#timeline-rows li:last-child", "Bertha")
    dashboard.find("#figures", "at 10:0")
    dashboard.find("#timeline-note", "6:00")
    assert not dashboard.all("#stale:not([hidden])")


def test_a_half_typed_deadline_is_not_taken_for_none(dashboard):
    open_site(dashboard)
    dashboard.panel("Shift")
    dashboard.field("shift_end").send_keys("06")
    dashboard.press("Plan route")
    dashboard.find("label:has([name=shift_end][aria-invalid]) + .error", "Finish this time")


def test_a_speed_limit_is_drawn_saved_undone_merged_and_obeyed(dashboard):
    dashboard.refusals = {412, 422}
    open_site(dashboard, dock=DOCK)
    dashboard.tool("Speed limit")
    dashboard.drag(ROOM, (4, 2), (8, 8))
    dashboard.fill("limit.max_speed", "slow")
    dashboard.find('label:has([name="limit.max_speed"][aria-invalid]) + .error', "above 0")
    dashboard.fill("limit.max_speed", "0.4")
    dashboard.find(".place.speed_limits", "0.4 m/s")
    assert dashboard.pixels_of("speed_limits") > 500
    dashboard.find(".surface").send_keys(Keys.DELETE)
    assert "speed_limits" not in dashboard.saved()["request"]
    dashboard.find("#undo-button").click()
    site = dashboard.saved()

    drawn, = site["request"]["speed_limits"]
    site["request"]["speed_limits"] = [
        drawn | {"max_speed": 0.6}, {"area": box(10, 2, 12, 8).__geo_interface__, "max_speed": 0.2}]
    dashboard.service.call("PUT", f"/v1/sites/{site['id']}", json=site)
    dashboard.press("Speed limit\n0.4")
    dashboard.fill("limit.max_speed", "0.3")
    dashboard.find("#their-changes", "speed limits")
    dashboard.press("Keep both")
    dashboard.find(".place.speed_limits", "0.2 m/s")

    job = dashboard.plan()
    mine, theirs = job["request"]["speed_limits"]
    assert (mine["max_speed"], theirs["max_speed"]) == (0.3, 0.2)
    assert shape(drawn["area"]["geometry"]).bounds == pytest.approx((4, 2, 8, 8), abs=NEAR)
    waypoints = plan_of(dashboard, job)["routes"][0]["waypoints"]
    assert {point.get("max_speed") for point in waypoints} == {None, 0.3, 0.2}
    dashboard.reload()
    dashboard.find("#figures", "Coverage")
    assert not dashboard.all("#stale:not([hidden])")


def test_a_limit_that_is_drawn_for_a_replan_adds_to_the_sites_for_that_job(dashboard):
    dashboard.refusals = {422}
    lasting = {"area": box(10, 2, 12, 8).__geo_interface__, "max_speed": 0.2}
    open_site(dashboard, dock=DOCK, speed_limits=[lasting])
    dashboard.plan()
    seek(dashboard, 0.2)
    dashboard.press("Replan from here")
    dashboard.tool("Speed limit")
    dashboard.drag(ROOM, (4, 2), (8, 8))
    dashboard.fill("limit.max_speed", "0")
    dashboard.press("Replan what is left")
    dashboard.find('label:has([name="limit.max_speed"][aria-invalid]) + .error')
    dashboard.fill("limit.max_speed", "0.4")
    request = dashboard.plan("Replan what is left")["request"]
    assert sorted(limit["max_speed"] for limit in request["speed_limits"]) == [0.2, 0.4]
    kept, = dashboard.saved()["request"]["speed_limits"]
    assert kept["max_speed"] == 0.2


def test_the_real_finish_stands_beside_the_planned(dashboard):
    job = add_job(dashboard, add_room(dashboard), start=DOCK)
    poses = drive(plan_of(dashboard, job)["routes"][0]["waypoints"])
    slow = [pose | {"t": 2 * pose["t"]} for pose in poses]
    dashboard.service.call("POST", f"/v1/jobs/{job['id']}/track", json={"route": 0, "poses": slow})
    report = dashboard.service.call("GET", f"/v1/jobs/{job['id']}/report").json()
    dashboard.open(f"jobs/{job['id']}")
    dashboard.find("#driven-facts", f"Done in {in_words(report['finish'])}, "
                                    f"against {in_words(job['summary']['finish'])} planned")


def test_the_timeline_and_the_lists_keep_the_plans_clock(dashboard):
    robot = {"tool_width": 1, "tank_area": 30, "refill_time": 60}
    job = add_job(dashboard, add_room(dashboard), robot=robot, start=DOCK, fleet=[{}, {}, {}])
    robots = plan_of(dashboard, job)["robots"]
    dashboard.open(f"jobs/{job['id']}")
    finish = in_words(job["summary"]["finish"])
    dashboard.find("#figures", f"Done in\n{finish}")
    dashboard.find("#timeline-rows .last .finish", finish.removesuffix(" 0 s"))
    assert any(robot["waiting"] > 1 and robot["charging"] > 1 for robot in robots)
    for activity in ("waiting", "charging"):
        assert seconds_of(dashboard, activity) == pytest.approx(
            [robot[activity] for robot in robots], abs=0.1)
    dashboard.find(".bar").click()
    assert int(dashboard.value("time-slider")) == pytest.approx(500, abs=5)
    dashboard.open("jobs")
    dashboard.find("td", finish)


def test_a_robot_that_is_replanned_while_it_charges_has_that_moments_supplies(dashboard):
    robot = {"tool_width": 1, "battery_time": 200, "charge_time": 1000, "tank_area": 500,
             "refill_time": 1}
    job = add_job(dashboard, add_room(dashboard), robot=robot, start=DOCK, deadline=5000)
    first, second = [route["waypoints"] for route in plan_of(dashboard, job)["routes"][:2]]
    finish = job["summary"]["finish"]
    share = round((first[-1]["clock"] + second[0]["clock"]) / 2 / finish, 3)
    dashboard.open(f"jobs/{job['id']}")
    seek(dashboard, share)
    dashboard.press("Replan from here")
    request = dashboard.plan("Replan what is left")["request"]
    assert request["resume"]["progress"] == [{"route": 0, "waypoint": len(first) - 1}]
    assert (request["start"]["x"], request["start"]["y"]) == pytest.approx((1, 1))
    charged = (share * finish - first[-1]["clock"]) * 200 / 1000
    assert request["robot"]["battery_left"] == pytest.approx(200 - first[-1]["t"] + charged, abs=.1)
    assert request["robot"]["tank_left"] == 500
    assert request["deadline"] == pytest.approx(5000 - share * finish, abs=1)


def test_what_a_deadline_leaves_is_planned_as_the_next_shift(dashboard):
    open_site(dashboard, dock=DOCK, deadline=200, fleet=[{}],
              robot={"tool_width": 1, "battery_time": 900})
    first = dashboard.plan()
    dashboard.find("#plan-warnings", "Time runs out with")
    dashboard.press("Plan the next shift")
    request = dashboard.plan("Replan what is left")["request"]
    assert (request["resume"]["job_id"], request["deadline"]) == (first["id"], 200)
    assert request["fleet"][0]["battery_left"] == 900
    dashboard.reload()
    dashboard.find("#figures", "Coverage")
    assert not dashboard.all("#stale:not([hidden])")


def test_a_plan_with_no_clock_plays_its_trips_in_a_row(dashboard):
    job = add_job(dashboard, add_room(dashboard), robot={"tool_width": 1, "battery_time": 200})
    dashboard.open()
    dashboard.driver.execute_script(WITHOUT_CLOCKS)
    dashboard.open(f"jobs/{job['id']}")
    minutes, seconds = divmod(round(job["summary"]["longest"]), 60)
    dashboard.find("#figures", f"{minutes} min {seconds} s")
    dashboard.find("#clock", f"/ {minutes}:{seconds:02}")
    dashboard.find("#timeline-rows", " trips")
    assert seconds_of(dashboard, "waiting") + seconds_of(dashboard, "charging") == [0, 0]


def test_a_shift_that_cannot_be_met_says_why_at_its_field_or_place(dashboard):
    def open_failed(map_id, **fields):
        request = {"map_id": map_id, "robot": {"tool_width": 1}, "effort": "fast", **fields}
        job = dashboard.service.call("POST", "/v1/jobs", json=request).json()
        dashboard.open(f"jobs/{job['id']}")

    room = add_room(dashboard)
    open_failed(room, start=DOCK, end={"x": 15, "y": 9}, deadline=5)
    dashboard.find("label:has([name=deadline][aria-invalid]) + .error", "too short for the robot")
    open_failed(room, fleet=[{}, {"name": "Bertha", "tank_area": 1}])
    dashboard.find('label:has([name="member.tank_area"][aria-invalid]) + .error',
                   "“Bertha”’s tank is too small")
    assert dashboard.value("member.name") == "Bertha"

    passage = dashboard.service.call("POST", "/v1/maps?crs=local", data=box(0, 0, 20, 1.2).wkt)
    west, east = {"x": 2, "y": 0.6}, {"x": 18, "y": 0.6}
    open_failed(passage.json()["id"], fleet=[{"start": west, "end": east},
                                             {"start": {"x": 10, "y": 0.6}}])
    dashboard.find("#request-error", "Robot 1 has no way past robot 2")
    assert dashboard.pixels_of("bad") > 100
