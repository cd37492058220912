"""HTTP itself: methods, framing, caching, and what every answer carries."""

import gzip
import http.client
import json
import shutil
import subprocess
from pathlib import Path

import jsonschema
import pytest

from harness.contract import REFERENCE, REFERENCE_PATH, check_named
from harness.daemon import read_reply, refusal, request_head, until
from harness.floors import ROOM, quick

OPENAPI_SCHEMA = Path("/usr/share/openapi-specification/schemas/v3.0/schema.json")
AWKWARD = "<script>\"'; DROP TABLE jobs; --\\ %s%n {$1} é😀"


@pytest.fixture(scope="module")
def job(service):
    return service.run(quick(service.upload(name="for the http tests")))


def test_the_reference_is_valid_and_served(service):
    jsonschema.Draft4Validator(json.loads(OPENAPI_SCHEMA.read_text())).validate(REFERENCE)
    assert service.get("/openapi.yaml").content == REFERENCE_PATH.read_bytes()
    assert service.get("/openapi.json").json() == REFERENCE


def test_the_contract_refuses_what_is_not_documented(job):
    for wrong in ({"surprise": 1}, {"state": "done"}, {"created_at": None}):
        with pytest.raises(jsonschema.ValidationError):
            check_named(job | wrong, "Job")


@pytest.mark.parametrize("path", REFERENCE["paths"])
def test_allow_lists_the_methods_of_the_reference(service, path):
    other = "PATCH" if "put" in REFERENCE["paths"][path] else "PUT"
    answer = service.request(other, path.replace("{id}", "0" * 32))
    assert refusal(answer) == (405, "method_not_allowed")
    methods = {name.upper() for name in REFERENCE["paths"][path]} - {"PARAMETERS"}
    methods |= {"HEAD"} if "GET" in methods else set()
    assert set(answer.headers["Allow"].split(", ")) == methods


@pytest.mark.parametrize("path", ["/v2/maps", "/v1/jobs/", "/v1/jobs/x", "/v1/maps/x/y",
                                  "/migrations/sqlite/001_schema.sql", "/examples/"])
def test_unknown_paths(service, path):
    assert refusal(service.get(path)) == (404, "not_found")


def test_head_is_get_with_no_body(service, job):
    for route in ("/healthz", "/readyz", "/", f"/v1/jobs/{job['id']}/plan"):
        head, whole = service.request("HEAD", route), service.get(route)
        assert (head.status_code, head.content) == (200, b"")
        assert head.headers["Content-Length"] == whole.headers["Content-Length"]


@pytest.mark.parametrize("method, header", [("HEAD", "Accept: */*"), ("GET", "If-None-Match: *")])
def test_nothing_follows_the_headers_of_a_reply_with_no_body(service, job, method, header):
    """Stray bytes would be read as the start of the connection's next reply."""
    bodiless = 0
    for path in (path for path, methods in REFERENCE["paths"].items() if "get" in methods):
        route = path.replace("{id}", job["map_id" if "maps" in path else "id"])
        with service.connect(f"{method} {route} HTTP/1.1\r\nHost: localhost\r\n{header}\r\n"
                             "Connection: close\r\n\r\n".encode()) as connection:
            head, _, rest = connection.makefile("rb").read().partition(b"\r\n\r\n")
        if head.startswith(b"HTTP/1.1 200" if method == "HEAD" else b"HTTP/1.1 304"):
            bodiless += 1
            assert rest == b"", path
    assert bodiless >= 5


def test_the_request_after_a_head_of_the_event_stream_is_answered(service, job):
    head = service.request("HEAD", f"/v1/jobs/{job['id']}/events")
    assert (head.status_code, head.headers["Content-Type"]) == (200, "text/event-stream")
    assert "Transfer-Encoding" not in head.headers
    assert service.get("/healthz").ok


def test_an_etag_saves_sending_it_again(service, job):
    tags = set()
    plan = f"/v1/jobs/{job['id']}/plan"
    for route in ("/", f"/v1/maps/{job['map_id']}", plan, f"{plan}?format=csv"):
        tag = service.get(route).headers["ETag"]
        assert tag not in tags
        assert service.get(route, headers={"If-None-Match": f'"x", W/{tag}'}).status_code == 304
        assert service.get(route, headers={"If-None-Match": '"other"'}).status_code == 200
        tags.add(tag)


@pytest.mark.parametrize("query", ["", "?format=svg"])
def test_a_plan_is_gzipped_only_for_those_who_accept_it(service, job, query):
    def fetch(accepted):
        answer = service.http.get(f"{service.url}/v1/jobs/{job['id']}/plan{query}", stream=True,
                                  headers={"Accept-Encoding": accepted})
        assert answer.headers["Vary"] == "Accept-Encoding"
        return answer.headers.get("Content-Encoding"), answer.raw.read()

    coding, packed = fetch("br, gzip;q=0.5")
    assert coding == "gzip"
    assert fetch("identity") == fetch("gzip; q=0") == (None, gzip.decompress(packed))


def test_the_dashboard_has_a_strict_policy(service):
    policy = service.get("/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy
    assert service.get("/examples/building.wkt").text.startswith("POLYGON")


@pytest.mark.parametrize("head", [
    b"POST /v1/maps HTTP/1.1\r\nContent-Length: 1\r\nContent-Length: 2",
    b"POST /v1/maps HTTP/1.1\r\nContent-Length: 1\r\nTransfer-Encoding: chunked",
    b"POST /v1/maps HTTP/1.1\r\nTransfer-Encoding: gzip",
    b"GET /v1%2fmaps HTTP/1.1",
    b"GET /healthz%00x HTTP/1.1",
    b"GET /v1/maps?limit=1%00 HTTP/1.1",
])
def test_a_request_with_two_readings_is_refused(service, head):
    with service.connect(head + b"\r\nHost: localhost\r\n\r\n") as connection:
        answer = http.client.HTTPResponse(connection)
        answer.begin()
        assert answer.status in (400, 501)
        if "X-Request-Id" in answer.headers:  # libmicrohttpd 1.0 refuses some with its own page
            assert (answer.status, json.load(answer)["code"]) == (400, "bad_request")


def test_a_target_may_be_a_whole_url(service, job):
    for target, status in ((f"{service.url}/v1/jobs/{job['id']}", 200),
                           ("HTTP://localhost/v1/jobs?limit=0", 422),
                           ("http://rebound.example/v1/maps", 403)):  # its host beats the header
        with service.connect(request_head("GET", target)) as connection:
            assert read_reply(connection)[0] == status, target


@pytest.mark.only("sqlite")
@pytest.mark.parametrize("lines", [("Prefer: respond-async", "prefer: wait=100"),
                                   ('Prefer: x="a, wait=0", wait=100', "Prefer: wait=0")], ids=str)
def test_preferences_are_read_from_every_line_and_the_first_counts(start, lines):
    daemon = start("--workers", 0)
    job = daemon.submit(quick(daemon.upload()))
    with daemon.connect(request_head("GET", f"/v1/jobs/{job['id']}", *lines)) as connection:
        until(lambda: daemon.metric("waiting_clients") == 1)
        daemon.cancel(job)
        assert read_reply(connection)[1]["state"] == "cancelled"


def test_a_chunked_body(service):
    pieces = (ROOM[at:at + 5].encode() for at in range(0, len(ROOM), 5))
    assert service.post("/v1/maps", data=pieces).json()["free_area"] == 24


def test_a_request_id_joins_the_answer_to_the_log(service):
    made = service.get("/healthz", headers={"X-Request-Id": 'a"b'}).headers["X-Request-Id"]
    kept = service.get("/nothing", headers={"X-Request-Id": "proxy-7"}).headers["X-Request-Id"]
    statuses = {entry["request_id"]: entry["status"] for entry in service.logged("request")}
    assert (len(made), statuses[made], kept, statuses[kept]) == (32, 200, "proxy-7", 404)


def test_text_stays_text(daemon):
    floor = daemon.upload(name=AWKWARD)
    job = daemon.run(quick(floor, label=AWKWARD + "\r\nX-Evil: 1\n\ndata: x"))
    assert daemon.items("/v1/maps")[0]["name"] == AWKWARD
    assert job["request"]["label"].startswith(AWKWARD)
    assert list(daemon.events(job)) == daemon.items("/v1/jobs") == [job]
    drawing = daemon.get(f"/v1/jobs/{job['id']}/plan?format=svg")
    assert "<script>" not in drawing.text + str(drawing.headers)
    with daemon.connect(b'G"T /"\\\xff\x1b HTTP/1.1\r\nHost: localhost\r\n\r\n') as connection:
        assert read_reply(connection)[0] == 404
    assert daemon.logged("request")[-1]["path"] == '/"\\ÿ\x1b'


def test_metrics_count_what_happened(daemon):
    floor = daemon.upload()
    daemon.run(quick(floor))
    daemon.run(quick(floor))
    daemon.get("/nothing")
    for sample, value in {
        'http_requests_total{method="POST",route="/v1/maps",status="201"}': 1,
        'http_requests_total{method="other",route="other",status="404"}': 1,
        'stage_duration_seconds_count{stage="partition"}': 1,
        "queue_wait_seconds_count": 1, "cache_hits_total": 1, "cache_misses_total": 1,
        "workers": 1, "storage_up": 1,
    }.items():
        assert daemon.metric(sample) == value, sample


@pytest.mark.skipif(not shutil.which("promtool"), reason="needs Debian's prometheus package")
def test_metrics_satisfy_promtool(service, job):
    subprocess.run(["promtool", "check", "metrics"], input=service.get("/metrics").content,
                   check=True)
