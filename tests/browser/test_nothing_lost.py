"""What one person types, draws or cancels is kept as it was meant."""

import json

import pytest
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.expected_conditions import alert_is_present
from shapely.geometry import box

from browser.dashboard import PHONE
from browser.floors import ROOM, add_job, add_room, open_site, plan_of, ros_map, zone
from harness.daemon import add_key, command

# Holds each upload back until release() is called, as a slow link does.
SLOW_LINK = """
    const send = fetch;
    window.fetch = async (path, options) => {
        if (options.body instanceof FormData) await new Promise((go) => (window.release = go));
        return send(path, options);
    };
"""


def stored(dashboard, site):
    return dashboard.service.call("GET", f"/v1/sites/{site['id']}").json()


def error_at(dashboard, name):
    return dashboard.find(f'label:has([name="{name}"][aria-invalid]) + .error')


def test_a_cancelled_scan_changes_no_site(dashboard):
    first = open_site(dashboard)
    dashboard.driver.execute_script(SLOW_LINK)
    dashboard.drop("scan.wkt", box(0, 0, 20, 10).wkt)
    dashboard.press("Use this map")
    dashboard.press("Cancel")
    second = open_site(dashboard, [zone("Stage", 2, 2, 6, 6)])
    dashboard.find(".place", "Stage")
    dashboard.driver.execute_script("release()")
    dashboard.plan()
    assert [stored(dashboard, site) for site in (first, second)] == [first, second]


def test_a_scan_that_is_refused_leaves_the_site_working(dashboard):
    dashboard.refusals = {422}
    site = open_site(dashboard, keep_out=box(10, 6, 12, 8).__geo_interface__)
    dashboard.drop("scan.geojson", json.dumps(box(8, 47, 8.001, 47.001).__geo_interface__))
    dashboard.press("Use this map")
    dashboard.until(lambda: alert_is_present()(dashboard.driver)).accept()
    dashboard.find("#map-form .error", ".")
    dashboard.press("Cancel")
    dashboard.tool("Zone")
    dashboard.drag(ROOM, (1, 1), (5, 4))
    after = dashboard.saved()
    assert (after["map_id"], len(after["zones"])) == (site["map_id"], 1)


def test_places_drawn_while_the_key_is_revoked_are_saved_with_the_next(start, tmp_path):
    database = str(tmp_path / "keyed.db")
    old, new = add_key(database, "old"), add_key(database, "new")
    dashboard = start("--db", database)
    dashboard.refusals = {401}
    dashboard.service.http.headers["Authorization"] = f"Bearer {new}"
    dashboard.open(f"maps/{add_room(dashboard)}")
    dashboard.find("#key-input").send_keys(old, Keys.ENTER)
    dashboard.tool("Zone")
    command("key", "revoke", "old", "--db", database)
    dashboard.drag(ROOM, (1, 1), (5, 4))
    dashboard.find("#key-input")
    dashboard.press("Cancel")
    dashboard.find("#key-button").click()
    dashboard.find("#key-input").send_keys(new, Keys.ENTER)
    assert len(dashboard.saved()["zones"]) == 1


def test_a_key_that_may_only_read_is_told_at_once(start, tmp_path):
    database = str(tmp_path / "keyed.db")
    writer, reader = add_key(database, "writer"), add_key(database, "reader", "--read-only")
    dashboard = start("--db", database)
    dashboard.refusals = {401}
    dashboard.service.http.headers["Authorization"] = f"Bearer {writer}"
    site = dashboard.service.call(
        "POST", "/v1/sites", json={"name": "Hall", "map_id": add_room(dashboard)}).json()
    dashboard.open(f"sites/{site['id']}")
    dashboard.find("#key-input").send_keys(reader, Keys.ENTER)
    dashboard.find("#save-status", "may only read")


def test_a_wrong_body_size_stops_the_plan_and_keeps_the_body(dashboard):
    body = [[0.5, 0.35], [-0.5, 0.35], [-0.5, -0.35], [0.5, -0.35]]
    open_site(dashboard, robot={"tool_width": 1, "footprint": body})
    dashboard.panel("Robot")
    dashboard.press("Body and tool")
    for text in ("-0.7", "70cm", "0"):
        dashboard.fill("body-width", text)
        error_at(dashboard, "body-width")
        dashboard.press("Plan route")
        dashboard.find("#body-width:focus")
        assert dashboard.saved()["request"]["robot"]["footprint"] == body
    assert dashboard.service.call("GET", "/v1/jobs").json()["items"] == []
    dashboard.fill("body-width", "0,8")
    assert not dashboard.all("[aria-invalid]")
    assert dashboard.saved()["request"]["robot"]["footprint"][0] == [0.5, 0.4]


def test_a_wrong_value_does_not_stop_other_work_being_saved(dashboard):
    dashboard.refusals = {422}
    site = open_site(dashboard)
    dashboard.panel("Robot")
    dashboard.fill("robot.tool_width", "70cm")
    dashboard.tool("Zone")
    dashboard.drag(ROOM, (1, 1), (5, 4))
    dashboard.until(lambda: stored(dashboard, site)["zones"])
    assert stored(dashboard, site)["request"] == site["request"]
    dashboard.press("Plan route")
    error_at(dashboard, "robot.tool_width")


def test_docks_that_no_robot_uses_are_kept(dashboard):
    open_site(dashboard)
    for x in (2, 14):
        dashboard.tool("Dock")
        dashboard.click_floor(ROOM, x, 2)
    assert len(dashboard.all("#dock-list li")) == 2
    for count, docks in (("2", [2, 14]), ("1", [2]), ("3", [2, 14, 2])):
        dashboard.saved()
        dashboard.reload()
        dashboard.panel("Shift")
        dashboard.fill("robot-count", count)
        fleet = dashboard.saved()["request"]["fleet"]
        assert [round(robot["dock"]["x"]) for robot in fleet] == docks


def test_a_guide_line_outlasts_another_pattern(dashboard):
    line = [{"x": 1, "y": 1}, {"x": 9, "y": 2}]
    open_site(dashboard, pattern="stripes", guide_line=line)
    dashboard.panel("Route")
    dashboard.press("Tidy")
    dashboard.press("Stripes")
    assert dashboard.saved()["request"]["guide_line"] == line


def test_stripes_take_their_edges_at_any_time(dashboard):
    open_site(dashboard, pattern="stripes")
    dashboard.panel("Route")
    dashboard.choose("edge_order", "Any time")
    assert dashboard.plan()["request"]["edge_order"] == "any"


def test_the_chosen_route_outlasts_a_change_of_format_and_names_the_file(dashboard):
    job = add_job(dashboard, add_room(dashboard), fleet=[{"name": "Ada"}, {"name": "Bob"}])
    dashboard.open(f"jobs/{job['id']}")
    dashboard.choose_format("CSV")
    dashboard.choose("route", "Bob, trip 1")
    dashboard.find("#formats label", "VDA 5050").click()
    assert dashboard.value("route") == "1"
    order = json.loads(dashboard.download("Bob-trip-1.order.json").read_text())
    assert order["serialNumber"] == "Bob"


def test_a_height_takes_a_decimal_comma(dashboard):
    dashboard.open(f"jobs/{add_job(dashboard, add_room(dashboard, datum='8.54,47.37'))['id']}")
    dashboard.choose_format("QGroundControl")
    dashboard.choose("vehicle", "Drone")
    dashboard.fill("altitude", "2,5")
    items = json.loads(dashboard.download(".plan").read_text())["mission"]["items"]
    assert 2.5 in [item["params"][6] for item in items]


def test_a_replan_starts_from_the_moment_on_show_and_its_site_opens_afresh(dashboard):
    site = open_site(dashboard, dock={"x": 1, "y": 1})
    waypoints = plan_of(dashboard, dashboard.plan())["routes"][0]["waypoints"]
    dashboard.find("#time-slider").send_keys(Keys.HOME, Keys.RIGHT)
    dashboard.press("Replan from here")
    dashboard.drag(ROOM, (0.05, 4), (0.25, 6))
    dashboard.find("#time-slider").click()  # in its middle
    reached = max(i for i, point in enumerate(waypoints) if point["t"] <= waypoints[-1]["t"] / 2)
    progress, = dashboard.plan("Replan what is left")["request"]["resume"]["progress"]
    assert progress["waypoint"] == pytest.approx(reached, abs=1)
    dashboard.open(f"sites/{site['id']}")
    dashboard.find("#plan-button", "Plan route")


def test_a_room_that_was_edited_is_not_found_again(dashboard):
    rooms = box(*ROOM) - box(7.9, 0, 8.1, 4.4) - box(7.9, 5.6, 8.1, 10)
    floor = dashboard.service.call("POST", "/v1/maps?crs=local", data=rooms.wkt).json()
    open_site(dashboard, map_id=floor["id"])
    dashboard.press("Find the rooms")
    dashboard.find(".place", "Room 2")
    dashboard.click_floor(ROOM, 3, 3)
    dashboard.drag(ROOM, (3, 3), (4, 3))
    dashboard.fill("name", "Canteen")
    before = dashboard.saved()["zones"]
    dashboard.press("Find the rooms")
    dashboard.find("#rooms-button:not([aria-busy])")
    assert dashboard.saved()["zones"] == before


def test_what_a_new_scan_leaves_off_the_floor_is_in_view(dashboard):
    open_site(dashboard, dock={"x": 15, "y": 1}, keep_out=box(14, 8, 15, 9).__geo_interface__)
    dashboard.panel("Map")
    dashboard.drop("scan.wkt", box(0, 0, 12, 10).wkt)
    dashboard.press("Use this map")
    dashboard.find("#site-warnings", "The keep-out lies outside")
    dashboard.panel("Map")
    dashboard.find("#site-warnings", "is not on the floor")


def test_a_ros_maps_files_are_chosen_in_turn_and_a_corrected_error_goes(dashboard, tmp_path):
    description, image = ros_map(tmp_path, "map")
    dashboard.open()
    dashboard.upload(description)
    dashboard.press("Make the site")
    dashboard.find("#map-form .error", "Give the site a name")
    dashboard.find("#map-form [name=name]").send_keys("Hall")
    assert not dashboard.all("[aria-invalid]")
    dashboard.upload(image)
    dashboard.press("Make the site")
    assert dashboard.saved()["name"] == "Hall"


def test_a_turning_radius_that_is_too_large_is_marked(dashboard):
    open_site(dashboard, dock={"x": 1, "y": 1})
    dashboard.panel("Robot")
    dashboard.press("Turning and reversing")
    dashboard.fill("robot.turning_radius", "20")
    dashboard.press("Plan route")
    error_at(dashboard, "robot.turning_radius")
    assert len(dashboard.all("[aria-invalid]")) == 1


def test_a_zone_too_small_for_its_name_shows_the_number_in_it(dashboard):
    dashboard.resize(PHONE)
    open_site(dashboard, [zone("Meeting room 7", 1, 1, 3, 3)])
    dashboard.driver.execute_script("""
        const {prototype} = CanvasRenderingContext2D, {fillText} = prototype;
        window.painted = [];
        prototype.fillText = function (text, ...at) {
            painted.push(text);
            fillText.call(this, text, ...at);
        };
    """)
    dashboard.touch(ROOM, (2, 2))
    dashboard.picture()
    assert set(dashboard.driver.execute_script("return painted")) == {"7"}
