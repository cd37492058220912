"""Lawns and fields: their stripes, a tool to one side, a dock's station, and a terminal's files."""

import math
import zipfile

import pytest

from browser.floors import ROOM, add_job, add_room, open_site, plan_of, zone
from browser.test_machines import box_of

DATUM = "8.54,47.37"


def colour_at(dashboard, picture, x, y):
    at, corner = dashboard.pixel_of(ROOM, x, y), dashboard.find("#planner .surface").rect
    return picture.getpixel((at["x"] - corner["x"], at["y"] - corner["y"]))


def is_fresh(dashboard):
    return not dashboard.all("#stale")[0].is_displayed()


def test_a_mower_alternates_and_never_spins_and_a_tractor_takes_any_direction(dashboard):
    open_site(dashboard, sweep_angle_deg=0)
    dashboard.panel("Robot")
    dashboard.press("Tractor")
    dashboard.until(lambda: dashboard.saved()["request"].get("stripe_directions") == "any")
    dashboard.press("Mower")
    job = dashboard.plan()
    request = job["request"]
    assert (request["stripe_directions"], request["robot"]["reverses"]) == ("alternate", "at_docks")
    assert request["robot"]["turning_radius"] > 0
    dashboard.find(".legend", "The other way")
    picture, waypoints = dashboard.picture(), plan_of(dashboard, job)["routes"][0]["waypoints"]
    shades = {(math.cos(end["yaw"]) > 0, colour_at(dashboard, picture, 8, end["y"] + 0.12))
              for start, end in zip(waypoints, waypoints[1:])
              if end["action"] == "cover" and abs(end["x"] - start["x"]) > 10 and 2 < end["y"] < 8}
    (_, dark), (_, light) = sorted(shades)
    assert sum(light) - sum(dark) > 30


def test_the_form_has_the_fields_of_a_garden(dashboard):
    open_site(dashboard, [zone("Lawn", *ROOM)], pattern="stripes")
    dashboard.panel("Robot")
    dashboard.press("Body and tool")
    dashboard.fill("robot.tool_side_offset", "-0,2")
    tool, centre = box_of(dashboard, ".tool"), box_of(dashboard, ".centre")
    assert tool["y"] + 0.3 * tool["height"] == pytest.approx(centre["y"] + centre["height"] / 2)
    dashboard.press("Turning and reversing")
    dashboard.choose("robot.reverses", "Only at docks")
    dashboard.panel("Route")
    dashboard.choose("stripe_directions", "Either way")
    dashboard.fill("stripe_shift", "0.1")
    dashboard.fill("edge_passes", "none")
    dashboard.panel("Places")
    dashboard.press("Lawn")
    dashboard.press("Its own pattern")
    dashboard.choose("zone.stripe_directions", "Alternately")
    dashboard.fill("zone.stripe_shift", "-0.3")
    request = dashboard.plan()["request"]
    assert (request["robot"]["tool_side_offset"], request["robot"]["reverses"]) == (-.2, "at_docks")
    assert [(holder["stripe_directions"], holder["stripe_shift"], holder.get("edge_passes"))
            for holder in (request, *request["zones"])] == \
        [("any", 0.1, "none"), ("alternate", -0.3, None)]
    dashboard.reload()
    dashboard.find("#figures", "Coverage")
    assert is_fresh(dashboard)


def test_a_dock_gets_a_station(dashboard):
    dashboard.refusals.add(422)
    open_site(dashboard, dock={"x": 8, "y": 5})
    dashboard.click_floor(ROOM, 8, 5)
    dashboard.fill("dock.length", "3")
    dashboard.find("#field-error", "Give the station’s width")
    assert dashboard.field("dock.width").get_attribute("aria-invalid")
    dashboard.fill("dock.width", "2")
    assert dashboard.saved()["request"]["dock"] == \
        {"x": 8, "y": 5, "yaw": 0, "length": 3, "width": 2}
    assert not dashboard.all("#field-error")
    metre = dashboard.pixel_of(ROOM, 1, 0)["x"] - dashboard.pixel_of(ROOM, 0, 0)["x"]
    assert 4 < dashboard.pixels_of("obstacle") / metre**2 < 6
    assert dashboard.plan()["request"]["start"]["length"] == 3 and is_fresh(dashboard)
    dashboard.find("#dock-0").click()
    dashboard.fill("dock.width", "1")
    dashboard.find("#stale")


def test_the_dock_of_a_mowers_map_leaves_its_plan_fresh(dashboard):
    corners = [{"x": x, "y": y} for x, y in [(0, 0), (16, 0), (16, 10), (0, 10)]]
    lawn = dashboard.service.call("POST", "/v1/maps", json={
        "areas": [{"properties": {"type": "mow"}, "outline": corners}],
        "docking_stations": [{"position": {"x": 8, "y": 5}, "heading": 1}]}).json()
    open_site(dashboard, map_id=lawn["id"])
    assert dashboard.plan()["request"]["start"] == lawn["dock"]
    dashboard.reload()
    dashboard.find("#figures", "Coverage")
    assert is_fresh(dashboard)


def test_a_terminals_files_are_downloaded(dashboard):
    job = add_job(dashboard, add_room(dashboard, datum=DATUM), pattern="stripes")
    dashboard.open(f"jobs/{job['id']}")
    dashboard.choose_format("ISOXML")
    dashboard.fill("farm", "Hof Süd")
    task = zipfile.ZipFile(dashboard.download(".taskdata.zip")).read("TASKDATA/TASKDATA.XML")
    assert 'B="Hof Süd"' in task.decode()
    dashboard.choose_format("Shapefile")
    assert "passes.prj" in zipfile.ZipFile(dashboard.download(".passes.zip")).namelist()
    for name in ("kml", "gpx"):
        dashboard.choose_format(name.upper())
        assert f"<{name} " in dashboard.download(f".{name}").read_text()


def test_a_plan_with_no_stripes_is_told_why_it_has_no_task(dashboard):
    dashboard.refusals.add(422)
    dashboard.open(f"jobs/{add_job(dashboard, add_room(dashboard, datum=DATUM))['id']}")
    dashboard.choose_format("ISOXML")
    dashboard.find("#save-button").click()
    dashboard.find("#download-form .error", "Choose “Stripes” for the route")
