"""What two people do to one site is all kept, or they are told what clashes."""

from pathlib import Path

import pytest
from shapely.geometry import box

from browser.floors import NEAR, ROOM, open_site, zone

ZONES = [zone("A", 0, 0, 5, 10), zone("B", 5, 0, 10, 10), zone("C", 10, 0, 16, 10)]


def change(dashboard, site, **fields):
    """As someone else does."""
    dashboard.refusals = {412}
    answer = dashboard.service.call("PUT", f"/v1/sites/{site['id']}", json=site | fields)
    assert answer.status_code == 200, answer.text


def keep_both(dashboard):
    dashboard.press("Keep both")
    return dashboard.saved()


def test_random_edits_are_merged_or_named(dashboard):
    seeds = 2000
    dashboard.open()
    dashboard.find("h1", "Sites")
    dashboard.driver.execute_script(Path(__file__).with_name("merges.js").read_text())
    outcome = dashboard.driver.execute_script("return tryMerges(arguments[0])", seeds)
    assert outcome["faults"] == []
    assert 0.1 * seeds < outcome["clashing"] < 0.6 * seeds


def test_two_new_zones_of_one_name_are_both_kept(dashboard):
    change(dashboard, open_site(dashboard), zones=[zone("Zone 1", 10, 1, 12, 3)])
    dashboard.tool("Zone")
    dashboard.drag(ROOM, (1, 1), (5, 4))
    zones = keep_both(dashboard)["zones"]
    assert {one["name"]: round(one["area"]["coordinates"][0][0][0]) for one in zones} == \
        {"Zone 1": 12, "Zone 2": 1}


def test_an_order_a_name_and_a_setting_of_one_zone_are_all_kept(dashboard):
    first, second, third = ZONES
    change(dashboard, open_site(dashboard, ZONES), zones=[third, first | {"max_speed": 2}, second])
    dashboard.find("#zones-0").click()
    dashboard.fill("name", "Canteen")
    assert [(one["name"], one.get("max_speed")) for one in keep_both(dashboard)["zones"]] == \
        [("C", None), ("Canteen", 2), ("B", None)]
    assert [one["name"] for one in dashboard.plan()["request"]["zones"]] == ["C", "Canteen", "B"]


def test_a_dock_stays_where_it_was_put_when_another_gives_a_larger_scan(dashboard):
    def field(east):
        shape = box(8, 47, east, 47.0005).__geo_interface__
        return dashboard.service.call("POST", "/v1/maps", json=shape).json()["id"]

    change(dashboard, open_site(dashboard, map_id=field(8.001)), map_id=field(8.0012))
    dashboard.tool("Dock")
    dashboard.click_floor((-38, -27.8, 38, 27.8), 0, 0)
    # The middle of the map has moved east by 0.0001°, which is 7.6 m here.
    assert keep_both(dashboard)["request"]["dock"] == pytest.approx({"x": -7.6, "y": 0}, abs=0.2)


def test_a_plan_takes_the_dock_that_another_has_moved(dashboard):
    site = open_site(dashboard, ZONES, dock={"x": 1, "y": 1})
    dashboard.find("#sweep-1").click()
    change(dashboard, site, request=site["request"] | {"dock": {"x": 9, "y": 9}})
    request = dashboard.plan()["request"]
    assert request["start"] == pytest.approx({"x": 9, "y": 9}, abs=NEAR)
    assert [one["name"] for one in request["zones"]] == ["A", "C"]


def test_a_conflict_that_is_put_off_waits_until_it_is_asked_for(dashboard):
    change(dashboard, open_site(dashboard), name="Theirs")
    dashboard.panel("Route")
    dashboard.field("label").send_keys("a")
    dashboard.find("#conflict-title")
    dashboard.keys(" ")  # still typing, which chooses nothing
    dashboard.press("Not now")
    dashboard.field("label").send_keys(" b")
    # Timers fire in order, so this one follows the pause before a save.
    dashboard.driver.execute_async_script("setTimeout(arguments[0], 1200)")
    dashboard.keys(" c")
    dashboard.press("Sort it out")
    site = keep_both(dashboard)
    assert (site["name"], site["request"]["label"]) == ("Theirs", "a b c")


def test_a_site_that_another_deleted_can_be_saved_as_a_new_one(dashboard):
    dashboard.refusals = {404}
    site = open_site(dashboard, ZONES)
    dashboard.service.call("DELETE", f"/v1/sites/{site['id']}")
    dashboard.tool("Keep-out")
    dashboard.drag(ROOM, (1, 1), (2, 2))
    dashboard.press("Save as a new site")
    new = dashboard.saved()
    assert new["id"] != site["id"] and new["zones"] == site["zones"]
    assert len(new["request"]["keep_out"]["features"]) == 1
