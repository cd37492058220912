"""From a map's files to a site, and from a site to the report of a night's work."""

import base64
import json

import pytest
from selenium.webdriver.support.expected_conditions import alert_is_present
from shapely.geometry import box

from browser.floors import ROOM, open_site, plan_of, ros_map, zone
from harness.tracks import drive

NAME = "Ward <b>3</b>"
TWO_ROOMS = box(0, 0, 12, 6) - box(5.9, 0, 6.1, 2.4) - box(5.9, 3.6, 6.1, 6)


def feature(bounds, **properties):
    return {"type": "Feature", "properties": properties, "geometry": box(*bounds).__geo_interface__}


def collection(*features):
    return json.dumps({"type": "FeatureCollection", "features": features})


def test_from_a_new_site_through_rooms_a_plan_and_a_track_to_the_printed_report(dashboard):
    dashboard.open()
    dashboard.find("h1", "Sites")
    dashboard.drop("ward.wkt", TWO_ROOMS.wkt)
    dashboard.find("#map-form [name=name]").clear()
    dashboard.find("#map-form [name=name]").send_keys(NAME, "\n")
    dashboard.press("Find the rooms")
    dashboard.find(".place", "Room 2").click()
    dashboard.fill("name", "Canteen")
    dashboard.panel("Route")
    dashboard.choose("effort", "Fast")
    job = dashboard.plan()
    assert job["site_id"] == dashboard.saved()["id"]
    assert [one["name"] for one in job["request"]["zones"]] == ["Room 1", "Canteen"]

    assert dashboard.pixels_of("track") == 0
    waypoints = plan_of(dashboard, job)["routes"][0]["waypoints"]
    poses = drive(waypoints, noise=0.01, sway=0.02)
    dashboard.service.call("POST", f"/v1/jobs/{job['id']}/track",
                           json={"poses": poses[:len(poses) // 2]})
    report = dashboard.service.call("GET", f"/v1/jobs/{job['id']}/report").json()
    swept = float(dashboard.find("#driven-facts", "% swept").text.partition("%")[0])
    assert swept == pytest.approx(100 * report["coverage"], abs=0.1) and 30 < swept < 70
    assert dashboard.pixels_of("track") > 500
    dashboard.panel("Places")
    dashboard.find(".place", "% swept")

    dashboard.press("Report")
    frame = dashboard.find("iframe.report")
    dashboard.driver.execute_script(
        "arguments[0].contentWindow.addEventListener('beforeprint', () => {"
        "  window.printed = arguments[0].contentDocument.body.innerText })", frame)
    dashboard.press("Print")
    printed = dashboard.until(lambda: dashboard.driver.execute_script("return window.printed"))
    assert NAME in printed and "Canteen" in printed
    covered = float(printed.partition("Covered")[2].partition("%")[0])
    assert covered == pytest.approx(100 * report["coverage"], abs=0.1)  # it is rounded down
    assert base64.b64decode(dashboard.driver.print_page()).startswith(b"%PDF")

    dashboard.press("Back to the plan")
    dashboard.press("Plan the rest")
    rest = dashboard.plan("Replan what is left")
    assert rest["summary"]["duration"] < 0.8 * job["summary"]["duration"]
    dashboard.open()
    dashboard.find("td", f"{NAME}\n2 zones")


def test_a_ros_map_takes_the_name_of_its_site_and_can_be_renamed(dashboard, tmp_path):
    dashboard.open()
    dashboard.upload(*ros_map(tmp_path, "map"))
    dashboard.press("Make the site")
    dashboard.find("#map-form .error", "Give the site a name")
    dashboard.find("#map-form [name=name]").send_keys("Ward 3\n")
    dashboard.find("#planner-link", "Ward 3")
    dashboard.open("maps")
    dashboard.find('[title="Rename Ward 3"]').click()
    dashboard.driver.switch_to.alert.send_keys("Ward 3, in May")
    dashboard.driver.switch_to.alert.accept()
    dashboard.find("td a", "Ward 3, in May")


def test_a_new_scan_keeps_the_places_and_names_those_off_the_floor(dashboard):
    before = open_site(dashboard, [zone("Annexe", 13, 0, 16, 10)], dock={"x": 1, "y": 1})
    dashboard.drop("scan.wkt", box(0, 0, 12, 10).wkt)
    dashboard.press("Use this map")
    dashboard.find("#site-warnings", "Annexe")
    after = dashboard.saved()
    assert after["map_id"] != before["map_id"]
    assert (after["zones"], after["request"]) == (before["zones"], before["request"])


def test_a_scan_whose_walls_have_moved_is_taken_only_if_the_user_insists(dashboard):
    dashboard.refusals = {422}
    before = open_site(dashboard, [zone("Stage", 2, 2, 6, 6)])
    dashboard.drop("scan.wkt", box(1.3, 0, 17.3, 10).wkt)

    def question():
        dashboard.press("Use this map")
        return dashboard.until(lambda: alert_is_present()(dashboard.driver))

    question().dismiss()
    dashboard.find("#map-form .error", "walls have moved by 1.3 m")
    assert dashboard.service.call("GET", f"/v1/sites/{before['id']}").json() == before
    question().accept()
    after = dashboard.saved()
    assert after["map_id"] != before["map_id"] and after["zones"] == before["zones"]


def test_it_asks_for_the_storey_and_shows_what_was_taken_as_obstacle(dashboard):
    dashboard.refusals = {422}
    features = [feature(ROOM, level="0", name="Lobby"), feature((0, 0, 9, 9), level="1"),
                feature((12, 0, 16, 5), level="0", name="Stairs")]
    dashboard.open()
    dashboard.drop("office.geojson", collection(*features))
    dashboard.press("Make the site")
    dashboard.find("#question", "several storeys")
    dashboard.find("#question label", "0").click()
    dashboard.press("Make the site")
    dashboard.find("#map-facts", "140 m²")
    assert dashboard.pixels_of("obstacle") > 50_000
    stairs = dashboard.find('[aria-label="Take Stairs as"]')
    assert stairs.get_property("value") == "obstacle"

    stairs.send_keys("F")
    dashboard.find("#map-facts", "160 m²")
    assert dashboard.value("level-choice") == "0"
    dashboard.choose("level-choice", "1")
    dashboard.find("#map-facts", "81 m²")


def test_it_asks_which_inner_shapes_are_floor_and_one_is_overruled(dashboard):
    dashboard.refusals = {422}
    features = [feature((0, 0, 20, 10)), feature((0, 0, 9, 10), name="Büro"),
                feature((12, 2, 14, 7))]
    dashboard.open()
    dashboard.drop("office.geojson", collection(*features))
    dashboard.press("Make the site")
    dashboard.find("#question", "Tick those that are floor")
    dashboard.find("#question label", "Büro").click()
    dashboard.press("Make the site")
    dashboard.find("#map-facts", "190 m²")
    dashboard.find('[aria-label="Take shape 3 as"]').send_keys("F")
    dashboard.find("#map-facts", "200 m²")


def test_a_field_is_chosen_and_a_new_scan_keeps_what_was_said_of_the_place(dashboard):
    def farm(width):
        return collection(feature((0, 0, width, 50), name="North"),
                          feature((200, 0, 260, 50), name="Low"),
                          feature((10, 10, 20, 20), name="Teich"))

    dashboard.open()
    dashboard.drop("farm.geojson", farm(100))
    dashboard.press("Make the site")
    dashboard.find('[aria-label="Take Teich as"]').send_keys("O")
    dashboard.find("#map-facts", "7,900 m²")
    dashboard.choose("field-choice", "North")
    dashboard.find("#map-facts", "4,900 m²")
    dashboard.reload()
    dashboard.find("#field-choice")
    dashboard.drop("survey.geojson", farm(120))
    dashboard.press("Use this map")
    dashboard.find("#map-facts", "5,900 m²")


def test_specks_are_ringed_and_removed_on_request(dashboard, tmp_path):
    specks = [(x, y) for x in range(5, 160, 10) for y in (10, 20, 30, 70, 80, 90)]
    dashboard.open()
    dashboard.new_site("Hall", *ros_map(tmp_path, specks=specks))
    dashboard.find("#specks-note", "96 specks")
    assert dashboard.pixels_of("reverse") > 96 * 20
    dashboard.press("Remove the specks")
    dashboard.find("#specks-note", "Taken as floor: 96 specks")
    scan = dashboard.service.call("GET", f"/v1/maps/{dashboard.saved()['map_id']}").json()
    assert scan["free_area"] == pytest.approx(156)
