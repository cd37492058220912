"""Retakes docs/images/dashboard.png or report.png, or times the drawing of plans.

From tests/, after a build: /usr/bin/python3 -m browser.measure picture|report|drawing
"""

import sys
import tempfile
from pathlib import Path

from selenium.webdriver.common.keys import Keys
from shapely.geometry import box

from benchmark.bench import print_table
from browser.chromium import start_chromium
from browser.dashboard import DESKTOP, Dashboard
from harness.daemon import BINARY
from harness.floors import hall
from harness.tracks import drive
from referee.service import Service

PICTURE = Path(__file__).parents[2] / "docs/images/dashboard.png"
ROOMS = ["Office", "Kitchen", "Meetings", "Corridor and gym", "Store", "Canteen", "Lockers"]

# Gives the time from the page's request until a frame has been shown.
TIME_OPENING = """
    const [done] = arguments;
    requestAnimationFrame(() => requestAnimationFrame(() => done(performance.now())));
"""

# Moves the view once, and gives the longest of the next 30 frames, in which it comes to rest.
TIME_PAINTING = """
    const [done] = arguments;
    const surface = document.querySelector(".surface");
    surface.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowUp"}));
    const times = [performance.now()];
    const step = () => {
        if (times.push(performance.now()) <= 30) requestAnimationFrame(step);
        else done(Math.max(...times.slice(1).map((time, index) => time - times[index])));
    };
    requestAnimationFrame(step);
"""

# Does one thing on each of 120 frames, and gives the 95th percentile of their times.
TIME_FRAMES = """
    const [action, done] = arguments;
    const surface = document.querySelector(".surface");
    const times = [];
    let before = performance.now();
    const step = () => {
        times.push(performance.now() - before);
        before = performance.now();
        const forth = times.length % 20 < 10;
        if (action === "play" && times.length === 1) document.getElementById("play-button").click();
        if (action === "pan") surface.dispatchEvent(
            new KeyboardEvent("keydown", {key: forth ? "ArrowLeft" : "ArrowRight"}));
        if (action === "zoom") surface.dispatchEvent(
            new WheelEvent("wheel", {deltaY: forth ? -20 : 20, clientX: 800, clientY: 400}));
        if (times.length < 120) requestAnimationFrame(step);
        else done(times.sort((a, b) => a - b)[114]);
    };
    requestAnimationFrame(step);
"""


def picture(dashboard):
    dashboard.resize(DESKTOP, pixel_ratio=1.5)
    dashboard.open()
    dashboard.press("Try the example")
    dashboard.press("Find the rooms")
    dashboard.find(".place", "Room 2")
    site = dashboard.saved()
    for zone, name in zip(site["zones"], ROOMS, strict=True):
        zone["name"] = name
    stairs = {"type": "Feature", "properties": {"name": "Stairs"},
              "geometry": box(5.6, 0, 8, 1.6).__geo_interface__}
    site["request"] |= {"dock": {"x": 0.6, "y": 11.7, "yaw": 0}, "keep_out": stairs,
                        "fleet": [{}, {}], "deadline": 1200, "metadata": {"shift_start": "22:00"},
                        "speed_limits": [{"area": box(1, 1, 4.5, 3.5).__geo_interface__,
                                          "max_speed": 0.5}]}
    site["request"]["robot"] |= {"tank_area": 120, "refill_time": 90}
    dashboard.service.call("PUT", f"/v1/sites/{site['id']}", json=site)
    dashboard.reload()
    dashboard.plan()
    dashboard.find("#time-slider").send_keys(Keys.PAGE_DOWN * 3)
    dashboard.driver.execute_script("document.activeElement.blur()")
    dashboard.picture("body").save(PICTURE, optimize=True)


def report(dashboard):
    """Of a robot that sways a little, and whose tool fails for a while."""
    service, floor = dashboard.service, PICTURE.parents[2] / "examples/floors/building.wkt"
    map_id = service.call("POST", "/v1/maps?crs=local", data=floor.read_bytes()).json()["id"]
    rooms = service.call("GET", f"/v1/maps/{map_id}/rooms").json()["zones"]
    site = service.call("POST", "/v1/sites", json={
        "name": "Head office", "map_id": map_id,
        "zones": [room | {"name": name} for room, name in zip(rooms, ROOMS, strict=True)],
        "request": {"robot": {"tool_width": 0.8}, "start": {"x": 1, "y": 11.7}}}).json()
    job, plan = service.plan({"site_id": site["id"], "zones": ROOMS, "label": "Night shift"})
    poses = drive(plan["routes"][0]["waypoints"], noise=0.01, sway=0.02)
    for pose in poses[len(poses) * 6 // 10:len(poses) * 7 // 10]:
        pose["tool"] = False
    service.call("POST", f"/v1/jobs/{job['id']}/track", json={"poses": poses})
    dashboard.resize((960, 1600))
    dashboard.driver.get(f"{service.url}/v1/jobs/{job['id']}/report?format=html")
    dashboard.picture("html").save(PICTURE.with_name("report.png"), optimize=True)


def drawing_times(dashboard, side):
    """The heading of a column, and its milliseconds by row."""
    service, run = dashboard.service, dashboard.driver.execute_async_script
    floor = service.call("POST", "/v1/maps?crs=local", data=hall(side)).json()
    job, plan = service.plan({"map_id": floor["id"], "robot": {"tool_width": 0.8},
                              "method": "oarp", "effort": "fast"})
    dashboard.driver.get("about:blank")
    dashboard.open(f"jobs/{job['id']}")
    dashboard.find("#figures", "Coverage")
    times = {"Open the plan": run(TIME_OPENING), "Paint it again after a move": run(TIME_PAINTING)}
    for action in ("pan", "zoom", "play"):
        times[f"A frame of {action}, 95th percentile"] = run(TIME_FRAMES, action)
    return f"{len(plan['routes'][0]['waypoints']):,} waypoints", times


def drawing(dashboard):
    dashboard.open()  # or the first column would include the browser's start
    headings, columns = zip(*(drawing_times(dashboard, side) for side in (20, 345)))
    print_table(["Wait", *headings],
                [[name, *(f"{times[name]:.0f} ms" for times in columns)] for name in columns[0]])


if __name__ == "__main__":
    task = {"picture": picture, "report": report, "drawing": drawing}[sys.argv[1]]
    with Service(BINARY) as service, start_chromium() as driver, \
            tempfile.TemporaryDirectory() as downloads:
        task(Dashboard(driver, service, Path(downloads)))
