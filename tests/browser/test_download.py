"""The dialog asks for each export with the parameters that a vehicle needs."""

import json

from shapely.geometry import box

from browser.floors import add_job, add_room, open_site

TAKE_OFF, CHANGE_SPEED, SET_RELAY, CAMERA = 22, 178, 181, 206
DATUM = "8.54,47.37"


def test_the_drone_preset_gives_a_mission_that_flies(dashboard):
    field = dashboard.service.call("POST", "/v1/maps", data=box(0, 0, 80, 60).wkt,
                                   params={"crs": "local", "datum": DATUM}).json()
    open_site(dashboard, map_id=field["id"])
    dashboard.panel("Robot")
    dashboard.press("Drone")
    assert dashboard.plan()["request"]["robot"]["clearance"] > 0
    dashboard.choose_format("QGroundControl")
    dashboard.choose("tool", "As a camera")
    plan = json.loads(dashboard.download(".plan").read_text())
    items = {item["command"]: item for item in plan["mission"]["items"]}
    assert items[TAKE_OFF]["params"][6] == 30 and {CHANGE_SPEED, CAMERA} <= set(items)
    assert plan["geoFence"]["polygons"]
    dashboard.choose_format("ArduPilot parameters")
    assert "WPNAV_RADIUS,30" in dashboard.download(".param").read_text()


def test_a_long_mission_says_so_and_comes_in_parts(dashboard):
    job = add_job(dashboard, add_room(dashboard, datum=DATUM, name="lawn"))
    dashboard.open(f"jobs/{job['id']}")
    dashboard.choose_format("Waypoint list")
    dashboard.choose("tool", "By a relay")
    dashboard.fill("relay", "2")
    dashboard.fill("spacing", "0.2")
    dashboard.find("#too-long", "about 655")
    dashboard.press("Cut it into parts")
    dashboard.find("[name=part]", "2 of 2")
    for part in (1, 2):
        text = dashboard.download(f"lawn-part-{part}-of-2.waypoints").read_text()
        rows = [line.split("\t") for line in text.splitlines()[1:]]
        assert len(rows) <= 655
        assert {float(row[4]) for row in rows if int(row[3]) == SET_RELAY} == {2}
        assert TAKE_OFF not in {int(row[3]) for row in rows}


def test_of_several_routes_the_user_chooses_one(dashboard):
    job = add_job(dashboard, add_room(dashboard), fleet=[{"name": "Ada"}, {"name": "Bob"}])
    dashboard.open(f"jobs/{job['id']}")
    dashboard.choose_format("VDA 5050")
    dashboard.find("#save-button").click()
    dashboard.find("#download-form .error", "the plan has 2")
    dashboard.choose("route", "Bob, trip 1")
    assert json.loads(dashboard.download(".order.json").read_text())["serialNumber"] == "Bob"


def test_nav2_paths_and_an_order_for_an_older_vehicle(dashboard):
    dashboard.open(f"jobs/{add_job(dashboard, add_room(dashboard))['id']}")
    dashboard.choose_format("Nav2 paths")
    dashboard.fill("frame_id", "site")
    paths = json.loads(dashboard.download(".paths.json").read_text())["paths"]
    assert {one["path"]["header"]["frame_id"] for one in paths} == {"site"}

    dashboard.choose_format("VDA 5050")
    dashboard.choose("version", "2.0.0")
    dashboard.fill("action_type", "scrub")
    dashboard.fill("max_nodes", "5")
    order = json.loads(dashboard.download(".order.json").read_text())
    assert (order["version"], len(order["nodes"])) == ("2.0.0", 5)
    actions = [action for edge in order["edges"] for action in edge["actions"]]
    assert {action["actionType"] for action in actions} == {"scrub"}
