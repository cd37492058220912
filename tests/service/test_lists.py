"""What a backend keeps with its jobs and maps, and finds them by."""

import json
import time

import pytest

from harness.daemon import body_of, refusal
from harness.floors import quick


def test_metadata_comes_back_and_changes_no_plan(start, receiver):
    daemon = start("--allow-webhook", receiver.place)
    floor, metadata = daemon.upload(), {"order": 17, "tags": ["night", "病房"], "paid": None}
    assert daemon.run(quick(floor))["metadata"] is None
    job = daemon.run(quick(floor, metadata=metadata, webhook=receiver.url))
    assert (job["cached"], job["metadata"]) == (True, metadata)
    assert json.loads(receiver.wait_for(1)[0].body)["data"]["metadata"] == metadata
    for bad in ([1], {"note": "x" * 4096}):
        refusal = daemon.post("/v1/jobs", json=quick(floor, metadata=bad)).json()
        assert refusal["field"] == "metadata"


def test_jobs_are_found_by_label_and_time(daemon):
    floor, jobs = daemon.upload(), []
    for label in ("it's 100%", None, "it's 100%", "other"):
        jobs.append(daemon.run(quick(floor, label=label)))
        time.sleep(0.002)  # times are in milliseconds

    def found(**filters):
        return [jobs.index(job) for job in daemon.items("/v1/jobs", limit=1, **filters)]

    assert found(label="it's 100%") == [2, 0]
    first, last = jobs[0]["created_at"], jobs[3]["created_at"]
    assert found(created_after=first, created_before=last) == [2, 1]
    assert found(created_after=jobs[1]["created_at"], label="it's 100%", state="succeeded",
                 map_id=floor["id"]) == [2]
    assert found(created_after="2020-02-29") == [3, 2, 1, 0]
    assert found(created_before=jobs[0]["created_at"].replace("Z", "-01:00")) == [3, 2, 1, 0]
    assert found(created_before=jobs[3]["created_at"].replace("Z", "+01:00")) == []


def test_lists_are_searched_by_name_and_label(daemon):
    east, west = daemon.upload(name="East wing"), daemon.upload(name='West "病房" \\u0000')
    site = body_of(daemon.post("/v1/sites", json={
        "name": "St Mary's", "map_id": west["id"], "request": {"label": "Canteen"}}))
    jobs = [daemon.run(quick(east, label="100% of a_b!")), daemon.run(quick(east)),
            daemon.run(quick(west, site_id=site["id"], label="Night")), daemon.run(quick(west))]

    def found(route, among, search, **filters):
        items = daemon.items(route, limit=1, search=search, **filters)
        return [[each["id"] for each in among].index(item["id"]) for item in items]

    for search, expected in {"EAST": [1, 0], "mary's": [2], "nig": [2], '"病房"': [3, 2], "%": [0],
                             "_": [0], "b!": [0], "0%b": [], "name": [], "\\": [3, 2]}.items():
        assert found("/v1/jobs", jobs, search) == expected, search
    assert found("/v1/jobs", jobs, "st", map_id=east["id"], state="succeeded") == [1, 0]
    assert found("/v1/maps", [east, west], "st ") == [1, 0]
    assert found("/v1/maps", [east, west], "WING") == [0]
    assert found("/v1/sites", [site], "mary") == [0]
    assert found("/v1/sites", [site], "canteen") == []


@pytest.mark.parametrize("name, value", [
    ("search", ""), pytest.param("search", "x" * 1001, id="search-long"),
    ("created_after", "yesterday"), ("created_after", "2021-02-29"), ("label", ""),
    ("created_before", "2021-01-01T25:00"), ("site_id", "ward")])
def test_a_bad_filter_is_named(service, name, value):
    assert service.get("/v1/jobs", params={name: value}).json()["field"] == name


def test_a_map_is_renamed_under_its_id(daemon):
    floor = daemon.upload(name="map")
    route = f"/v1/maps/{floor['id']}"
    renamed = body_of(daemon.request("PATCH", route, json={"name": "Ward <3>"}))
    assert renamed == floor | {"name": "Ward <3>"} == daemon.upload(name="map")
    assert daemon.items("/v1/maps") == [renamed]
    job = daemon.run(quick(floor))
    assert "Ward &#60;3&#62;" in daemon.get(f"/v1/jobs/{job['id']}/plan?format=svg").text
    for bad in ({}, {"name": ""}, {"name": "a", "crs": "local"}):
        assert refusal(daemon.request("PATCH", route, json=bad)) == (422, "bad_field")
    assert daemon.request("PATCH", f"/v1/maps/{'0' * 32}", json={"name": "a"}).status_code == 404
