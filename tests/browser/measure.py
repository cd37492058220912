"""Retakes docs/images/dashboard.png, and times frames on a large plan.

From tests/, after a build: /usr/bin/python3 -m browser.measure picture|frames
"""

import sys
import tempfile
from pathlib import Path

from shapely.geometry import box

from browser.chromium import start_chromium
from browser.dashboard import DESKTOP, Dashboard
from harness.daemon import BINARY
from harness.floors import hall
from referee.service import Service

PICTURE = Path(__file__).parents[2] / "docs/images/dashboard.png"
ROOMS = ["Office", "Kitchen", "Meetings", "Corridor and gym", "Store", "Canteen", "Lockers"]

# Does one thing on each of 120 frames, and gives the median and 95th percentile of their times.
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
        else done([60, 114].map((rank) => times.sort((a, b) => a - b)[rank]));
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
    site["request"] |= {"dock": {"x": 0.6, "y": 11.7, "yaw": 0}, "keep_out": stairs}
    dashboard.service.call("PUT", f"/v1/sites/{site['id']}", json=site)
    dashboard.reload()
    dashboard.plan()
    dashboard.find("#time-slider").click()
    dashboard.picture("body").save(PICTURE, optimize=True)


def frames(dashboard):
    floor = dashboard.service.call("POST", "/v1/maps?crs=local", data=hall(345)).json()
    job, plan = dashboard.service.plan({"map_id": floor["id"], "robot": {"tool_width": 0.8},
                                        "method": "oarp", "effort": "fast"})
    print(len(plan["routes"][0]["waypoints"]), "waypoints")
    dashboard.open(f"jobs/{job['id']}")
    dashboard.find("#figures", "Coverage")
    for action in ("rest", "pan", "zoom", "play"):
        median, slow = dashboard.driver.execute_async_script(TIME_FRAMES, action)
        print(f"{action}: median {median:.0f} ms, 95th percentile {slow:.0f} ms")


if __name__ == "__main__":
    task = {"picture": picture, "frames": frames}[sys.argv[1]]
    with Service(BINARY) as service, start_chromium() as driver, \
            tempfile.TemporaryDirectory() as downloads:
        task(Dashboard(driver, service, Path(downloads)))
