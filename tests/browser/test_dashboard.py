"""From a map file to a downloaded route, and what goes wrong on the way."""

import csv
import json
import subprocess
from pathlib import Path

import pytest
import yaml
from selenium.webdriver.common.keys import Keys
from shapely.geometry import LineString, box

from browser.dashboard import PHONE
from browser.floors import (NEAR, ROOM, add_job, add_room, differ, open_site, plan_of, ros_map,
                            shapes_of, zone)
from harness.daemon import command

ROOT = Path(__file__).parents[2]


def test_upload_options_plan_playback_replan_download(dashboard, tmp_path):
    dashboard.open()
    dashboard.new_site("Hall", *ros_map(tmp_path))
    dashboard.panel("Map")
    dashboard.find("#map-facts", "156 m² free · 16 × 10 m")

    dashboard.panel("Robot")
    dashboard.press("Vacuum")
    dashboard.fill("robot.tool_width", "1")
    dashboard.fill("robot.battery_time", "100")
    dashboard.panel("Route")
    dashboard.choose("effort", "Fast")
    dashboard.tool("Dock")
    dashboard.click_floor(ROOM, 1, 1)
    dashboard.tool("Tool off")
    for corner in [(12, 6), (14, 6), (13, 8), (12, 6)]:
        dashboard.click_floor(ROOM, *corner)
    first = dashboard.plan()
    request = first["request"]
    assert (request["robot"]["tool_width"], request["robot"]["clearance"]) == (1, 0.17)
    assert request["effort"] == "fast"
    assert request["start"] == pytest.approx({"x": 1, "y": 1}, abs=NEAR)
    assert shapes_of(request["tool_off"])[0].area == pytest.approx(2, abs=0.1)
    dashboard.find("#figures", f"Stops\n{first['summary']['turns']}\n")

    finished = dashboard.picture()
    dashboard.find("#pace").send_keys(Keys.HOME)  # in real time, so the thumb stays at the left
    dashboard.find("#play-button").click()
    dashboard.until(lambda: 0 < int(dashboard.find("#time-slider").get_property("value")) < 1000)
    dashboard.find("#time-slider").click()  # in its middle, which also pauses
    assert differ(finished, dashboard.picture())

    dashboard.press("Replan from here")
    old = plan_of(dashboard, first)["routes"][0]["waypoints"]
    reached = max(i for i, point in enumerate(old) if point["t"] <= old[-1]["t"] / 2)
    driving = LineString([(point["x"], point["y"]) for point in old[reached - 1:reached + 3]])
    pallet = max((box(x, y, x + 1, y + 1) for x in (3, 11) for y in (2, 7)), key=driving.distance)
    dashboard.drag(ROOM, pallet.bounds[:2], pallet.bounds[2:])
    second = dashboard.plan("Replan what is left")
    request = second["request"]
    assert request["resume"]["job_id"] == first["id"]
    assert request["resume"]["progress"][0]["waypoint"] == pytest.approx(reached, abs=1)
    assert request["robot"]["battery_left"] == pytest.approx(6000 - old[-1]["t"] / 2, abs=5)
    assert request["dock"] == first["request"]["dock"]
    assert shapes_of(request["keep_out"])[0].bounds == pytest.approx(pallet.bounds, abs=NEAR)
    assert second["summary"]["duration"] < first["summary"]["duration"]
    assert "keep_out" not in dashboard.saved()["request"]  # the pallet is gone by tomorrow

    dashboard.choose_format("CSV")
    rows = list(csv.DictReader(dashboard.download(".csv").open()))
    waypoints = plan_of(dashboard, second)["routes"][0]["waypoints"]
    assert [(float(row["x"]), float(row["y"])) for row in rows] == \
        [(point["x"], point["y"]) for point in waypoints]


def test_the_example_can_be_planned_by_keyboard(dashboard):
    dashboard.open()
    dashboard.find("#example-button")
    dashboard.tab_to("#example-button")
    dashboard.keys(Keys.ENTER)
    dashboard.find("#planner-link", "Example building")
    dashboard.tab_to("[name=tool]")
    dashboard.keys(Keys.RIGHT)
    dashboard.find(".surface")
    dashboard.tab_to(".surface")
    dashboard.keys(Keys.LEFT, Keys.ENTER)
    dashboard.find(".place", "Dock\n16.")
    dashboard.tab_to("[name=panel]")
    dashboard.keys(Keys.RIGHT, Keys.RIGHT)
    dashboard.tab_to("[name=effort]")
    dashboard.keys("F")
    dashboard.tab_to("#plan-button")
    dashboard.keys(Keys.ENTER)
    dashboard.find("#figures", "Coverage")


def test_errors_stand_beside_their_cause(dashboard, tmp_path):
    dashboard.refusals = {422}
    description, image = ros_map(tmp_path)
    dashboard.open()
    dashboard.drop("broken.wkt", "POLYGON((0 0, 10 0, 10")
    dashboard.press("Make the site")
    dashboard.find("#map-form .error", "broken.wkt")
    dashboard.new_site("Hall", description)
    dashboard.find("#map-form .error", "room.pgm")

    dashboard.new_site("Hall", description, image)
    dashboard.panel("Robot")
    dashboard.fill("robot.max_speed", "quick")
    dashboard.panel("Places")
    dashboard.press("Plan route")
    dashboard.find('label:has([name="robot.max_speed"][aria-invalid]) + .error', '"quick"')

    dashboard.fill("robot.max_speed", "1")
    dashboard.fill("robot.clearance", "9")
    dashboard.press("Plan route")
    dashboard.find('label:has([name="robot.clearance"][aria-invalid]) + .error')
    assert len(dashboard.all("[aria-invalid]")) == 1


def test_a_mission_without_a_datum_says_what_to_do(dashboard):
    dashboard.refusals = {422}
    dashboard.open(f"jobs/{add_job(dashboard, add_room(dashboard))['id']}")
    dashboard.press("Download")
    dashboard.press("QGroundControl")
    dashboard.find("#save-button").click()
    dashboard.find("#download-form .error", "Place on Earth")


def test_it_asks_for_a_key(start, tmp_path):
    database = tmp_path / "keyed.db"
    key = command("key", "add", "browser", "--db", database).stdout.strip()
    dashboard = start("--db", str(database))
    dashboard.refusals = {401}
    dashboard.service.http.headers["Authorization"] = f"Bearer {key}"
    dashboard.open()
    dashboard.find("#key-input").send_keys("wrong", Keys.ENTER)
    dashboard.find("#key-error", "not accepted")
    dashboard.find("#key-input").send_keys(key, Keys.ENTER)
    dashboard.find("h1", "Sites")
    open_site(dashboard)
    dashboard.plan()
    dashboard.press("Share")
    curl = dashboard.find("#curl-command").text
    assert "$OARP_KEY" in curl and key not in curl


def test_a_waiting_job_can_be_cancelled(start):
    dashboard = start("--workers", "0")
    dashboard.open(f"maps/{add_room(dashboard)}")
    dashboard.press("Plan route")
    dashboard.find("#progress", "Waiting for a worker")
    dashboard.find("#cancel-button").click()
    dashboard.find("#hint", "cancelled")
    job = dashboard.service.call("GET", f"/v1/jobs/{dashboard.address_id('jobs')}").json()
    assert job["state"] == "cancelled"


def test_names_stay_text_in_lists_and_comparison(dashboard):
    name = "<script>console.error('ran')</script><img src=x>"
    map_id = add_room(dashboard, name=name)
    add_job(dashboard, map_id)
    add_job(dashboard, map_id, label=f"two {name}", fleet=[{"name": name}, {}])
    dashboard.open("maps")
    dashboard.find("td a", name)
    dashboard.press("Its jobs")
    dashboard.find("td a", f"two {name}")
    for tick in dashboard.all("td [type=checkbox]"):
        tick.click()
    dashboard.find("#compare-two").click()
    dashboard.find(".comparison .legend", name)
    dashboard.find(".comparison .worse", "+")
    assert not dashboard.all("main script, main img[src=x]")

    before = dashboard.picture(".card:last-child .surface")
    dashboard.find(".card:first-child .surface").send_keys("+")
    assert differ(before, dashboard.picture(".card:last-child .surface"))


def test_a_job_can_be_deleted(dashboard):
    add_job(dashboard, add_room(dashboard))
    dashboard.open("jobs")
    dashboard.find("td button").click()
    dashboard.driver.switch_to.alert.accept()
    dashboard.until(lambda: not dashboard.all("tbody tr"))
    assert dashboard.service.call("GET", "/v1/jobs").json()["items"] == []


@pytest.mark.parametrize("fields", [
    {"start": {"x": 2, "y": 2, "yaw": 1}, "end": {"x": 9, "y": 9}, "seed": 7},
    {"start": {"x": 2, "y": 2}, "dock": {"x": 5, "y": 5},
     "robot": {"tool_width": 1, "battery_time": 900, "battery_left": 500},
     "fleet": [{"name": "a", "max_speed": 2, "start": {"x": 1, "y": 9}, "dock": {"x": 1, "y": 9}},
               {"battery_time": 700, "battery_left": 700, "end": "anywhere"}, {}]},
])
def test_the_form_and_the_curl_command_repeat_a_job(dashboard, fields):
    job = add_job(dashboard, add_room(dashboard), label="it's $(mine)", **fields)
    dashboard.open(f"jobs/{job['id']}")
    dashboard.press("Share")
    assert dashboard.find("#job-link").text == dashboard.driver.current_url
    curl = dashboard.find("#curl-command").text
    answer = subprocess.run(["sh", "-c", f"{curl} --noproxy '*'"], capture_output=True)
    assert json.loads(answer.stdout)["request"] == job["request"]
    dashboard.press("Close")
    assert dashboard.plan()["request"] == job["request"]


def test_a_map_in_degrees_shows_north_and_degrees_and_takes_shapes_where_drawn(dashboard):
    field = box(18.9, 69.6, 18.94, 69.61)
    uploaded = dashboard.service.call("POST", "/v1/maps", json=field.__geo_interface__).json()
    dashboard.open(f"maps/{uploaded['id']}")
    dashboard.panel("Map")
    dashboard.find("#map-facts", "1,556.")
    bounds = (-778, -558, 778, 558)
    dashboard.find(".north", "N")
    dashboard.hover(bounds, 389, 279)
    dashboard.find(".position", "69.607")
    dashboard.find(".position", "° N  18.9")
    lon = float(dashboard.find(".position").text.split()[2].rstrip("°"))
    assert lon == pytest.approx(18.93, abs=5e-5)

    dashboard.panel("Robot")
    dashboard.fill("robot.tool_width", "50")
    dashboard.panel("Route")
    dashboard.choose("effort", "Fast")
    dashboard.tool("Keep-out")
    dashboard.drag(bounds, (0, 0), (389, 279))
    drawn = shapes_of(dashboard.plan()["request"]["keep_out"])[0]
    assert drawn.bounds == pytest.approx((18.92, 69.605, 18.93, 69.6075), abs=5e-5)


def test_layers_zoom_and_theme_change_the_picture(dashboard):
    dashboard.open(f"jobs/{add_job(dashboard, add_room(dashboard))['id']}")
    dashboard.press("Layers")
    for layer in ("ranks", "swept", "passes"):
        before = dashboard.picture().crop((0, 300, 800, 600))
        dashboard.find(f".layers [value={layer}]").click()
        assert differ(before, dashboard.picture().crop((0, 300, 800, 600))), layer

    dashboard.find(".scale-bar", "2 m")
    dashboard.find(".surface").send_keys("++")
    dashboard.find(".scale-bar", "1 m")

    dashboard.find("#theme-button").click()
    assert sum(dashboard.picture().resize((1, 1)).getpixel((0, 0))) < 3 * 128


def test_no_page_is_wider_than_a_phone(dashboard):
    job = add_job(dashboard, add_room(dashboard, name="long" * 40))
    dashboard.resize(PHONE)
    site = open_site(dashboard, [zone("long" * 40, 0, 0, 5, 5)])
    pages = {"": "td a", f"sites/{site['id']}": ".place", f"jobs/{job['id']}/report": "iframe",
             f"jobs/{job['id']}": "#figures", "jobs": ".badge", "maps": "td a",
             f"compare/{job['id']}/{job['id']}": ".comparison", "reference": ".reference"}
    for address, landmark in pages.items():
        dashboard.open(address)
        dashboard.find(landmark)
        width = dashboard.driver.execute_script("return document.documentElement.scrollWidth")
        assert width == PHONE[0], address


def test_the_reference_shows_every_route_and_object(dashboard):
    openapi = yaml.safe_load((ROOT / "openapi.yaml").read_text())
    dashboard.open("reference")
    dashboard.find("h1", "API reference")
    headings = {"".join(heading.split()) for heading in dashboard.texts(".card h2")}
    routes = {method.upper() + path for path, item in openapi["paths"].items()
              for method in item if method in ("get", "post", "put", "patch", "delete")}
    assert headings == routes | set(openapi["components"]["schemas"])
    dashboard.find("td code", "tool_width")
