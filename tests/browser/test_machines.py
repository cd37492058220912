"""Machines that steer, roll and reverse, and the patterns that they drive."""

import math

import pytest
from shapely.geometry import box

from browser.floors import NEAR, ROOM, add_job, open_site, plan_of

FIELD = (0, 0, 120, 80)

# Where the dashboard has a robot at each moment.
TRACE = """
    const [plan, request, times, done] = arguments;
    import("./viewer/timeline.js").then(({ timelinesOf, poseAt }) => {
        const [timeline] = timelinesOf(plan, request);
        done(times.map((time) => poseAt(timeline, time)));
    });
"""

SEEK = """
    const [slider, share] = arguments;
    slider.value = share * slider.max;
    slider.dispatchEvent(new Event("input"));
"""


def box_of(dashboard, selector):
    return dashboard.driver.execute_script(
        "return document.querySelector(arguments[0]).getBBox()", f"#body-picture {selector}")


def test_the_body_is_drawn_to_scale_while_it_is_typed(dashboard):
    open_site(dashboard)
    dashboard.panel("Robot")
    dashboard.press("Body and tool")
    dashboard.fill("body-length", "2")
    dashboard.fill("body-width", "0.5")
    dashboard.find("#body-rear").send_keys("0.4")
    body, tool, centre = (box_of(dashboard, part) for part in (".body", ".tool", ".centre"))
    metre = body["width"] / 2
    assert (body["height"], tool["height"], centre["x"] + centre["width"] / 2 - body["x"]) == \
        pytest.approx((0.5 * metre, metre, 0.4 * metre), abs=0.01)
    assert dashboard.value("robot.footprint") == "[[1.6,0.25],[-0.4,0.25],[-0.4,-0.25],[1.6,-0.25]]"
    dashboard.fill("robot.footprint", "[[1, 0], [-0.5, 0.4], [-0.5, -0.4]]")
    dashboard.find("#body-size", "1.5 × 0.8 m")
    assert len(dashboard.saved()["request"]["robot"]["footprint"]) == 3


def test_playback_follows_arcs_in_either_gear(dashboard):
    waypoints = [{"x": 0, "y": 0, "yaw": 0, "t": 0, "action": "start"},
                 {"x": 2, "y": 2, "yaw": math.pi / 2, "t": 4, "action": "cover", "curvature": 0.5},
                 {"x": 4, "y": 0, "yaw": math.pi, "t": 8, "action": "transit", "curvature": -0.5,
                  "reverse": True},
                 {"x": 4, "y": 3, "yaw": math.pi / 2, "t": 14, "action": "cover"}]
    plan = {"routes": [{"robot": 0, "trip": 0, "waypoints": waypoints}]}
    dashboard.open()
    poses = dashboard.driver.execute_async_script(
        TRACE, plan, {"robot": {"turn_rate_deg": 30}}, [2, 6, 9.5, 12.5])
    bulge = 2 - math.sqrt(2)
    assert [pose["action"] for pose in poses] == ["cover", "reverse", "spin", "cover"]
    assert [pose[name] for pose in poses for name in ("x", "y", "yaw")] == pytest.approx(
        [2 - bulge, bulge, math.pi / 4, 2 + bulge, bulge, 3 * math.pi / 4,
         4, 0, 3 * math.pi / 4, 4, 1.5, math.pi / 2], abs=0.003)


def test_a_long_scrubber_reverses_and_is_drawn_to_scale(dashboard):
    open_site(dashboard, dock={"x": 1.3, "y": 5})
    dashboard.click_floor(ROOM, 1.3, 5)
    dashboard.fill("dock.yaw", "180")
    dashboard.panel("Robot")
    dashboard.press("Long scrubber")
    job = dashboard.plan()
    waypoints = plan_of(dashboard, job)["routes"][0]["waypoints"]
    assert abs(waypoints[0]["yaw"]) == pytest.approx(math.pi, abs=1e-4)
    assert any("curvature" in point for point in waypoints)
    dashboard.find(".legend", "Reversing")
    legs = dashboard.pixels_of("reverse")
    assert legs > 20

    _, backing = max((b["t"] - a["t"], (a["t"] + b["t"]) / 2)
                     for a, b in zip(waypoints, waypoints[1:]) if b.get("reverse"))
    dashboard.driver.execute_script(SEEK, dashboard.field("time-slider"),
                                    backing / waypoints[-1]["t"])
    metre = dashboard.pixel_of(ROOM, 1, 0)["x"] - dashboard.pixel_of(ROOM, 0, 0)["x"]
    assert 0.6 < (dashboard.pixels_of("reverse") - legs) / (1.4 * 0.76 * metre**2) <= 1


def test_a_tractor_drives_stripes_along_a_guide_line(dashboard):
    field = dashboard.service.call("POST", "/v1/maps?crs=local", data=box(*FIELD).wkt).json()
    open_site(dashboard, map_id=field["id"])
    dashboard.panel("Robot")
    dashboard.press("Tractor")
    dashboard.panel("Route")
    dashboard.press("Guide line")
    dashboard.drag(FIELD, (20, 30), (100, 50))
    dashboard.choose("edge_order", "First")
    dashboard.choose("edge_direction", "Clockwise")
    dashboard.choose("outside", "May drive there")
    request = dashboard.plan()["request"]
    assert [request[name] for name in ("pattern", "edge_order", "edge_direction", "outside")] == \
        ["stripes", "first", "clockwise", "drive"]
    assert request["robot"]["turning_radius"] == 6
    assert [point[axis] for point in request["guide_line"] for axis in "xy"] == \
        pytest.approx([20, 30, 100, 50], abs=4 * NEAR)
    dashboard.reload()
    dashboard.find("#figures", "Coverage")
    assert not dashboard.all("#stale")[0].is_displayed()


def test_a_mower_drives_stripes_at_the_angle_that_is_dragged(dashboard):
    open_site(dashboard)
    dashboard.panel("Robot")
    dashboard.press("Mower")
    dashboard.panel("Route")
    dashboard.press("Drag the angle")
    dashboard.drag(ROOM, (10, 8), (9, 5), (7, 2.8))
    assert dashboard.value("sweep_angle_deg") == "60"
    job = dashboard.plan()
    assert job["request"]["robot"]["turning"] == "rolling"
    waypoints = plan_of(dashboard, job)["routes"][0]["waypoints"]
    assert sum(round(math.degrees(point["yaw"])) % 180 == 60 for point in waypoints) > 20


def test_the_form_has_the_overhang_the_reserve_and_a_footprints_clearance(dashboard):
    open_site(dashboard)
    dashboard.panel("Robot")
    dashboard.fill("robot.battery_reserve", "20")
    dashboard.press("Drone")
    assert dashboard.value("robot.tool_overhang") == "5"
    dashboard.press("Long scrubber")
    assert dashboard.field("robot.clearance").get_property("placeholder") == "0.05"
    dashboard.fill("robot.tool_overhang", "0.02")
    robot = dashboard.plan()["request"]["robot"]
    assert (robot["tool_overhang"], robot["battery_reserve"], robot["clearance"]) == (.02, .2, .05)


def test_what_is_swept_off_the_floor_shows(dashboard):
    """A camera 8 m wide passes over a shed, and over the land beside a narrow strip."""
    strip = box(0, 0, 40, 4).difference(box(10, 2.8, 13, 3.8))
    floor = dashboard.service.call("POST", "/v1/maps?crs=local", data=strip.wkt).json()
    robot = {"tool_width": 8, "tool_overhang": 4, "clearance": 0.3}
    dashboard.open(f"jobs/{add_job(dashboard, floor['id'], robot=robot)['id']}")
    dashboard.find("#figures", "Coverage")
    bare = [dashboard.pixels_of(colour) for colour in ("obstacle", "outside")]
    dashboard.driver.execute_script(SEEK, dashboard.field("time-slider"), 0)
    before = [dashboard.pixels_of(colour) for colour in ("obstacle", "outside")]
    assert bare[0] < 0.2 * before[0] and before[1] - bare[1] > 20 * before[0]
