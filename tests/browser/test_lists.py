"""Finding and deleting things among many, and reading a job's figures wherever they are shown."""

import re

import requests
from shapely.geometry import box

from browser.dashboard import PHONE
from browser.floors import add_job, add_room, plan_of, zone

SPILLING = """
    const [scope, selector] = arguments;
    return [...(scope?.contentDocument ?? document).querySelectorAll(selector)]
        .filter((found) => found.scrollWidth > found.clientWidth + 1 ||
            found.scrollHeight > found.clientHeight + 4)
        .map((found) => found.innerText);
"""


def post(dashboard, path, **fields):
    return dashboard.service.call("POST", path, json=fields).json()


def wait_for_rows(dashboard, count):
    dashboard.until(lambda: len(dashboard.all("#page tbody tr")) == count, f"{count} rows")


def delete_row(dashboard, text):
    row = dashboard.find("#page tr", text)
    row.find_element("css selector", "[title^=Delete]").click()
    dashboard.driver.switch_to.alert.accept()


def open_report(dashboard, job):
    dashboard.open(f"jobs/{job['id']}/report")
    return dashboard.find("iframe.report")


def test_sites_and_jobs_are_searched_and_back_keeps_the_rows(dashboard):
    room = add_room(dashboard)
    request = {"robot": {"tool_width": 1}, "effort": "fast"}
    sites = [post(dashboard, "/v1/sites", name=f"Ward {number:02}", map_id=room, request=request)
             for number in range(60)]
    add_job(dashboard, room)  # the rest come from the cache
    for number in range(299):
        post(dashboard, "/v1/jobs", site_id=sites[number % 60]["id"], label=f"Night {number}")
    dashboard.open()
    dashboard.fill("search", "ward 0")
    wait_for_rows(dashboard, 10)

    dashboard.press("Jobs")
    for rows in (50, 75):
        dashboard.press("Show more")
        wait_for_rows(dashboard, rows)
    link = dashboard.find("td a", "Night 230")
    link.click()
    dashboard.find("#figures", "Coverage")
    dashboard.driver.back()
    wait_for_rows(dashboard, 75)
    assert 0 < dashboard.find("td a", "Night 230").rect["y"] < 900

    dashboard.fill("search", "ward 07")
    wait_for_rows(dashboard, 5)
    assert all(re.search(r"Ward 07.*\d{4}, \d+:\d\d", row, re.S)
               for row in dashboard.texts("#page tbody tr"))
    dashboard.find("td a", "Ward 07").click()
    dashboard.find("#save-status", "Saved")
    dashboard.driver.back()
    wait_for_rows(dashboard, 5)
    assert dashboard.value("search") == "ward 07"

    made = dashboard.service.call("GET", "/v1/jobs?label=Night%207").json()["items"][0]
    pick_day = """
        const [input, time, days] = arguments, day = new Date(time);
        day.setDate(day.getDate() + days);
        input.value = day.toLocaleDateString("sv");
        input.dispatchEvent(new Event("input", {bubbles: true}));"""
    dashboard.driver.execute_script(pick_day, dashboard.field("day"), made["created_at"], -1)
    dashboard.find(".empty", "Nothing matches")
    dashboard.driver.execute_script(pick_day, dashboard.field("day"), made["created_at"], 0)
    dashboard.find("td a", "Night 7")


def test_maps_of_one_name_are_told_apart_and_a_job_outlives_its_site(dashboard):
    dashboard.refusals = {404}
    maps = [dashboard.service.call("POST", "/v1/maps", data=box(0, 0, *size).wkt,
                                   params={"crs": "local", "name": "map"}).json()["id"]
            for size in ((4, 6), (6, 4))]
    site = post(dashboard, "/v1/sites", name="Hall", map_id=maps[0])
    add_job(dashboard, maps[0], site_id=site["id"])
    dashboard.service.call("DELETE", f"/v1/sites/{site['id']}")
    dashboard.open("maps")
    for map_id in maps:
        dashboard.find("#page td", map_id[:8])
    dashboard.open("jobs")
    dashboard.find("#page td", f"A deleted site\nmap · {maps[0][:8]}")


def test_a_map_in_use_says_why_in_its_row_and_goes_with_its_jobs(dashboard):
    dashboard.refusals = {409}
    old, kept = add_room(dashboard, name="Old"), add_room(dashboard, name="Kept")
    post(dashboard, "/v1/sites", name="Hall", map_id=kept)
    *_, other = [add_job(dashboard, map_id) for map_id in (old, old, kept)]
    dashboard.open("maps")
    delete_row(dashboard, "Kept")
    assert "Delete the map" not in dashboard.find("td .error", "The site Hall uses this map").text
    delete_row(dashboard, "Old")
    dashboard.find("td .error", "This map has 2 jobs")
    dashboard.press("Delete the map and its 2 jobs")
    wait_for_rows(dashboard, 1)
    for route, left in (("/v1/maps", kept), ("/v1/jobs", other["id"])):
        items = dashboard.service.call("GET", route).json()["items"]
        assert [item["id"] for item in items] == [left]


def test_each_robot_has_its_finish_and_its_trips(dashboard):
    job = add_job(dashboard, add_room(dashboard), fleet=[{}, {}, {}],
                  robot={"tool_width": 1, "battery_time": 100})
    routes = plan_of(dashboard, job)["routes"]
    assert len(routes) > 3
    dashboard.open(f"jobs/{job['id']}")
    for robot in range(3):
        trips = [route for route in routes if route["robot"] == robot]
        row = dashboard.find("#timeline-rows li", f"Robot {robot + 1}")
        finish = row.find_element("css selector", ".finish").text
        seconds = sum(int(amount) * {"h": 3600, "min": 60, "s": 1}[unit]
                      for amount, unit in re.findall(r"(\d+) (\w+)", finish))
        assert abs(seconds - trips[-1]["waypoints"][-1]["clock"]) <= 0.5
        assert f"{len(trips)} trip" in row.text


def test_the_screen_and_the_report_give_the_same_share(dashboard):
    job = add_job(dashboard, add_room(dashboard), fleet=[{}, {}])
    route = f"/v1/jobs/{job['id']}"
    for step in range(1, 30):  # until rounding down and to the nearest differ
        post(dashboard, f"{route}/track", route=0, poses=[
            {"x": 1 + 0.37 * at, "y": 1, "t": at, "tool": True} for at in (step - 1, step)])
        share = dashboard.service.call("GET", f"{route}/report").json()["coverage"]
        if 0.6 < 1000 * share % 1 < 0.9:
            break
    assert 0.6 < 1000 * share % 1 < 0.9
    dashboard.open(f"jobs/{job['id']}")
    on_screen = re.findall(r"([\d.]+)%", dashboard.find("#driven-facts", "% swept").text)
    text = dashboard.driver.execute_script(
        "return arguments[0].contentDocument.body.innerText", open_report(dashboard, job))
    assert [*map(float, on_screen)] == [*map(float, re.findall(r"([\d.]+)%", text)[:2])]
    assert "Time, all robots added" in text
    assert re.findall(r"Robot \d", text)[-2:] == ["Robot 1", "Robot 2"]


def test_the_comparison_and_the_report_are_all_in_view(dashboard):
    room = add_room(dashboard)
    fleet = [{"name": f"Scrubber of floor {number}"} for number in range(4)]
    zones = [zone("Canteen and kitchen", 0, 0, 8, 10), zone("Hall", 8, 0, 16, 10)]
    jobs = [add_job(dashboard, room, fleet=fleet), add_job(dashboard, room, zones=zones,
                                                           robot={"tool_width": 0.3})]
    dashboard.resize((1280, 800))
    dashboard.open(f"compare/{jobs[0]['id']}/{jobs[1]['id']}")
    dashboard.find(".legend", "floor 3")
    assert dashboard.driver.execute_script(SPILLING, None, ".card, .card .legend") == []
    dashboard.resize(PHONE)
    for job in jobs:
        post(dashboard, f"/v1/jobs/{job['id']}/track", route=0, poses=[
            {"x": 1 + at / 100, "y": 1, "t": at, "tool": True} for at in range(755)])
        frame = open_report(dashboard, job)
        assert dashboard.driver.execute_script(SPILLING, frame, "body, dl div, dd") == []


def test_a_refused_map_names_no_command_and_a_corrected_error_goes(dashboard):
    dashboard.refusals = {400, 415, 422}
    dashboard.open()
    dashboard.find("h1", "Sites")
    dashboard.drop("tool_width.pgm", "P5 100 100 255 abc")
    dashboard.press("How to read it")
    dashboard.fill("resolution", "0.1")
    dashboard.press("Make the site")
    said = dashboard.find("#map-form .error", "cut short").text
    assert "tool_width.pgm" in said and said.endswith("Send it whole.")
    dashboard.fill("resolution", "-1")
    dashboard.press("Make the site")
    dashboard.find("#map-form [aria-invalid]")
    dashboard.fill("resolution", "0.1")
    assert not dashboard.all("#map-form [aria-invalid]")
    assert not any(dashboard.texts("#map-form .error"))


def test_an_error_names_fields_and_options_as_the_form_does(dashboard):
    def said_of(**fields):
        request = {"map_id": add_room(dashboard), "robot": {"tool_width": 1}, **fields}
        return dashboard.driver.execute_async_script("""
            const [problem, done] = arguments;
            import("./common/wording.js").then(({plainWords}) => done(plainWords(problem)));
        """, requests.post(f"{dashboard.service.url}/v1/jobs", json=request).json())

    dashboard.open()
    assert said_of(robot={"tool_width": 1, "battery_left": 60}).startswith(
        "The remaining charge needs the battery,")
    assert "“Place on Earth: LON,LAT”." in said_of(dock={"lon": 1, "lat": 2})
    assert '"tool_width"' in said_of(robot={"tool_width": "tool_width"})
