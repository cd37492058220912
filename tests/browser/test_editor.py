"""Places are drawn, changed and undone, by mouse, touch and keyboard, and their site keeps them."""

import math

import pytest
from selenium.webdriver import ActionChains
from selenium.webdriver.common.keys import Keys
from shapely.geometry import box, shape

from browser.dashboard import PHONE
from browser.floors import NEAR, ROOM, add_room, open_site, shapes_of, zone

NAME = "<img src=x> =1+1"


def near(*values, tolerance=NEAR):
    return pytest.approx(values, abs=tolerance)


def names(dashboard, list_id):
    return dashboard.texts(f"#{list_id} button span:first-child")


def test_places_are_drawn_named_moved_and_reshaped_and_are_there_next_time(dashboard):
    map_id = add_room(dashboard)
    dashboard.open(f"maps/{map_id}")
    dashboard.tool("Zone")
    dashboard.drag(ROOM, (1, 1), (5, 4))
    dashboard.fill("name", NAME)
    dashboard.drag(ROOM, (2, 2), (3, 3))  # the whole
    dashboard.drag(ROOM, (6, 5), (6, 7))  # a corner
    dashboard.drag(ROOM, (4, 2), (4, 1))  # the middle of an edge
    dashboard.tool("Keep-out")
    dashboard.drag(ROOM, (10, 1), (12, 3))
    dashboard.fill("name", "Stairs")
    dashboard.tool("Line")
    for corner in [(9, 9), (9, 6), (12, 6), (12, 6)]:
        dashboard.click_floor(ROOM, *corner)
    dashboard.drag(ROOM, (12, 6), (14, 6))
    dashboard.fill("name", "Rope")
    dashboard.find("#earlier-button").click()
    dashboard.tool("Dock")
    dashboard.click_floor(ROOM, 8, 2)
    dashboard.drag(ROOM, (8, 2), (8, 3))
    dashboard.drag(ROOM, (8.7, 3), (8, 5))  # its handle
    dashboard.fill("name", "Charger")

    site = dashboard.saved()
    outline = shape(site["zones"][0]["area"])
    assert (site["zones"][0]["name"], len(outline.exterior.coords)) == (NAME, 6)
    assert outline.bounds == near(2, 1, 6, 7)
    rope, stairs = shapes_of(site["request"]["keep_out"])
    assert (rope.geom_type, rope.bounds) == ("LineString", near(9, 6, 14, 9))
    assert stairs.bounds == near(10, 1, 12, 3)
    dock = site["request"]["dock"]
    assert (dock["x"], dock["y"], dock["yaw"]) == near(8, 3, math.pi / 2)

    dashboard.open("maps")
    dashboard.reload()
    dashboard.find("td a").click()
    dashboard.find(".place", NAME)
    assert names(dashboard, "shape-list") == ["Rope", "Stairs"]
    assert names(dashboard, "dock-list") == ["Charger"]
    assert not dashboard.all("main img[src=x]")


def test_zones_are_ordered_repeated_and_undone(dashboard):
    zones = [zone("Canteen", 0, 0, 8, 10), zone("Corridor", 8, 0, 16, 10)]
    open_site(dashboard, zones)
    dashboard.click_floor(ROOM, 12, 5)
    dashboard.find("#earlier-button").click()
    dashboard.press("Sweep it again")
    dashboard.press("Its own pattern")
    dashboard.fill("zone.max_speed", "0,5")
    dashboard.fill("name", "Canteen")  # which is taken
    site = dashboard.saved()
    assert [(one["name"], one.get("max_speed")) for one in site["zones"]] == \
        [("Corridor", None), ("Canteen 2", 0.5), ("Canteen", None)]
    assert site["request"]["zone_order"] == "given"

    for _ in range(4):
        dashboard.find("#undo-button").click()
    assert not dashboard.find("#undo-button").is_enabled()
    assert [one["name"] for one in dashboard.saved()["zones"]] == ["Canteen", "Corridor"]
    dashboard.find("#redo-button").click()
    assert names(dashboard, "zone-list") == ["Corridor", "Canteen"]


def test_places_are_changed_by_keyboard(dashboard):
    open_site(dashboard, keep_out=box(2, 2, 6, 6).__geo_interface__, dock={"x": 9, "y": -0.01})
    dashboard.find(".place", "Dock\n9, 0")  # and not "-0"
    dashboard.tab_to("#dock-0")
    dashboard.keys(Keys.ENTER, Keys.UP * 5, "[" * 6)
    dashboard.tab_to("#keep_out-0")
    dashboard.keys(Keys.ENTER, Keys.RIGHT * 5, "]", "a", Keys.RIGHT * 5, "]]", Keys.DELETE)
    request = dashboard.saved()["request"]
    step = request["dock"]["y"] + 0.01
    assert step > 0.5 and request["dock"]["yaw"] == pytest.approx(math.pi / 2, abs=1e-5)
    corners = shapes_of(request["keep_out"])[0].exterior.coords[:-1]
    assert sum(corners, ()) == near(6 + step, 2, 6 + 2 * step, 4, 6 + step, 6, 2 + step, 2)

    dashboard.keys(Keys.ESCAPE, Keys.DELETE)
    assert names(dashboard, "shape-list") == []
    ActionChains(dashboard.driver).key_down(Keys.CONTROL).send_keys("z").key_up(Keys.CONTROL) \
        .perform()
    assert names(dashboard, "shape-list") == ["Keep-out"]


def test_places_are_changed_by_touch(dashboard):
    dashboard.resize(PHONE)
    open_site(dashboard, [zone("Canteen", 1, 1, 7, 7)])
    dashboard.touch(ROOM, (4, 4))
    dashboard.touch(ROOM, (4, 4), (5, 4), (6, 5))
    dashboard.touch(ROOM, (9.5, 8.5), (10, 8), (12, 9))  # a finger may miss a corner a little
    dashboard.tool("Line")
    dashboard.touch(ROOM, (13, 1), (14, 3), (15, 5))
    site = dashboard.saved()
    assert shape(site["zones"][0]["area"]).bounds == near(3, 2, 12, 9, tolerance=0.1)
    assert shapes_of(site["request"]["keep_out"])[0].bounds == near(13, 1, 15, 5, tolerance=0.1)


@pytest.mark.parametrize("choice, kept", [("Keep both", [10, 1]), ("Drop mine", [1])])
def test_two_editors_do_not_overwrite_each_other(dashboard, choice, kept):
    dashboard.refusals = {412}
    site = open_site(dashboard)
    site["request"]["keep_out"] = box(1, 1, 2, 2).__geo_interface__
    theirs = {"name": "Theirs", "map_id": site["map_id"], "request": site["request"]}
    dashboard.service.call("PUT", f"/v1/sites/{site['id']}", json=theirs)

    dashboard.tool("Keep-out")
    dashboard.drag(ROOM, (10, 1), (12, 3))
    dashboard.find("#their-changes", "the name and keep-outs")
    dashboard.press("Not now")
    dashboard.find("#save-status", "Not saved")
    dashboard.press("Plan route")  # no plan is made of half the changes
    dashboard.press(choice)
    site = dashboard.saved()
    assert site["name"] == dashboard.value("site-name") == "Theirs"
    keep_out = site["request"]["keep_out"]
    shapes = shapes_of(keep_out) if "features" in keep_out else [shape(keep_out)]
    assert [one.bounds[0] for one in shapes] == near(*kept)


def test_a_plan_says_when_it_is_out_of_date(dashboard):
    open_site(dashboard, [zone("Canteen", 0, 0, 8, 10), zone("Corridor", 8, 0, 16, 10)],
              dock={"x": 1, "y": 1}, keep_out=box(14, 8, 16, 10).__geo_interface__)
    dashboard.find("#sweep-1").click()
    job = dashboard.plan()
    assert [one["name"] for one in job["request"]["zones"]] == ["Canteen"]
    dashboard.reload()
    dashboard.find("#figures", "Coverage")
    assert not dashboard.all("#stale")[0].is_displayed()

    dashboard.tool("Keep-out")
    dashboard.drag(ROOM, (3, 3), (5, 5))
    dashboard.find("#stale", "Out of date")
    dashboard.find("#undo-button").click()
    assert not dashboard.all("#stale")[0].is_displayed()
    dashboard.find("#redo-button").click()
    dashboard.saved()
    dashboard.reload()
    dashboard.find("#stale", "Out of date")
    dashboard.press("Download")
    dashboard.find("#stale-download", "out of date")
    dashboard.find("#save-button", "Download the old plan")
