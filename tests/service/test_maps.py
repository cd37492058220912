import pytest

from harness.daemon import refusal
from harness.databases import query
from harness.floors import ROOM, quick

UNKNOWN = "0" * 32
ROS_MAP = {
    "lab.yaml": "image: lab.pgm\nresolution: 0.1\norigin: [1, 2, 0]\nnegate: 0\n"
                "occupied_thresh: 0.65\nfree_thresh: 0.196\n",
    "lab.pgm": b"P5 40 30 255\n" + b"\xfe" * 1200,
}
FILE_PART = b'Content-Disposition: form-data; name="file"; filename="a.wkt"\r\n\r\n' + ROOM.encode()


def post_form(service, body, content_type="multipart/form-data; boundary=b"):
    return service.post("/v1/maps", data=body, headers={"Content-Type": content_type})


def test_the_same_upload_is_the_same_map(daemon):
    first, again = (daemon.post("/v1/maps", data=ROOM) for _ in range(2))
    assert (first.status_code, again.status_code) == (201, 200)
    assert first.json() == again.json() == daemon.get(first.headers["Location"]).json()
    assert first.json()["free_area"] == 24
    assert daemon.upload(name="other")["id"] != first.json()["id"]


def test_a_ros_map_comes_as_two_parts_and_is_planned(daemon):
    floor = daemon.upload(ROS_MAP)
    assert (floor["format"], floor["free_area"], floor["bounds"]) == ("ros", 12, [1, 2, 5, 5])
    for name in ("geojson", "svg", "png"):
        assert daemon.get(f"/v1/maps/{floor['id']}/floor", params={"format": name}).ok
    assert daemon.run(quick(floor))["state"] == "succeeded"


def test_options_may_be_form_fields(service):
    floor = service.post("/v1/maps", files={"file": ("a.pgm", ROS_MAP["lab.pgm"])},
                         data={"name": "Büro", "resolution": "0.5"}).json()
    assert (floor["name"], floor["free_area"]) == ("Büro", 300)


@pytest.mark.parametrize("body, content_type", [
    (b"preamble\r\n--b \r\n" + FILE_PART + b"\r\n--b--\r\nepilogue", "multipart/x; boundary=b"),
    (b"--a;b\r\n" + FILE_PART + b"\r\n--a;b--", 'Multipart/Form-Data; x=1; BOUNDARY="a;b"'),
    (b"--b\n" + FILE_PART.replace(b"\r", b"") + b"\n--b--\n", "multipart/form-data;boundary=b"),
])
def test_forms_as_other_clients_write_them(service, body, content_type):
    assert post_form(service, body, content_type).json()["free_area"] == 24


def test_a_line_that_only_begins_like_the_boundary_is_content(service):
    name = b'Content-Disposition: form-data; name="name"\r\n\r\nx\r\n--bb'
    answer = post_form(service, b"--b\r\n" + name + b"\r\n--b\r\n" + FILE_PART + b"\r\n--b--")
    assert answer.json()["name"].endswith("--bb")


@pytest.mark.parametrize("body, expected, cause", [
    (b"--b\r\n" + FILE_PART, (400, "bad_request"), "cut short"),
    (b"", (400, "bad_request"), "cut short"),
    (b"--b\r\n\r\nx\r\n--b--", (400, "bad_request"), "Content-Disposition"),
    (b"--b--", (422, "bad_map"), "no file"),
    ((b"--b\r\n" + FILE_PART + b"\r\n") * 33 + b"--b--", (422, "too_large"), "32 parts"),
    (b'--b\r\nContent-Disposition: form-data; name="nmae"\r\n\r\nx\r\n--b--', (422, "bad_field"),
     "nmae is not a map option. The nearest is name."),
], ids=["no end", "empty", "no name", "no parts", "many parts", "unknown field"])
def test_a_bad_form_names_its_fault(service, body, expected, cause):
    answer = post_form(service, body)
    assert refusal(answer) == expected
    assert cause in answer.json()["detail"]


def test_a_refused_map_leaves_nothing(daemon):
    assert refusal(daemon.post("/v1/maps", data="POLYGON((0 0, 1")) == (422, "bad_map")
    assert refusal(daemon.post("/v1/maps")) == (422, "bad_map")
    assert refusal(daemon.post("/v1/maps?colour=red", data=ROOM)) == (422, "bad_field")
    assert refusal(post_form(daemon, ROOM, "multipart/form-data")) == (400, "bad_request")
    assert query(daemon.db, "SELECT id FROM maps UNION SELECT map_id FROM floors") == []


def test_pages_are_newest_first_and_hold_still(daemon):
    floors = [daemon.upload(name=number) for number in range(5)][::-1]
    assert daemon.items("/v1/maps", limit=2) == floors
    cursor = daemon.get("/v1/maps?limit=2").json()["next"]
    daemon.upload(name="later")
    daemon.delete(f"/v1/maps/{floors[1]['id']}")
    assert daemon.items("/v1/maps", cursor=cursor) == floors[2:]


@pytest.mark.parametrize("route, field", [
    ("maps?limit=0", "limit"), ("maps?limit=1001", "limit"), ("maps?limit=1.5", "limit"),
    ("maps?cursor=x", "cursor"), ("maps?state=queued", "state"), ("jobs?state=done", "state"),
    ("jobs?map_id=1", "map_id"), (f"maps/{UNKNOWN}/floor?scale=2", "scale"),
])
def test_a_bad_parameter_is_named(service, route, field):
    answer = service.get(f"/v1/{route}")
    assert (*refusal(answer), answer.json()["field"]) == (422, "bad_field", field)


def test_a_word_in_a_query_may_be_in_capitals(service):
    floor = service.upload(name="capitals")
    job = service.run(quick(floor))
    assert service.items("/v1/jobs", state="Succeeded", map_id=floor["id"]) == [job]
    for route, name in [(f"maps/{floor['id']}/floor", "svg"), (f"jobs/{job['id']}/plan", "csv"),
                        (f"jobs/{job['id']}/plan", "json")]:
        lower, upper = (service.get(f"/v1/{route}?format={word}") for word in (name, name.upper()))
        assert (upper.status_code, upper.content) == (200, lower.content)


def test_a_map_goes_only_after_its_jobs(daemon):
    floor = daemon.upload()
    job = daemon.run(quick(floor))
    route = f"/v1/maps/{floor['id']}"
    assert refusal(daemon.delete(route)) == (409, "in_use")
    assert daemon.delete(f"/v1/jobs/{job['id']}").status_code == 204
    assert daemon.delete(route).status_code == 204
    for answer in (daemon.get(route), daemon.delete(route), daemon.get(f"{route}/floor")):
        assert refusal(answer) == (404, "not_found")
    assert query(daemon.db, "SELECT id FROM plans UNION SELECT map_id FROM floors") == []
