import http.client
import json
import math
import select
import socket
from contextlib import ExitStack, closing

import pytest

from harness.daemon import add_key, read_reply, refusal, request_head, until
from harness.databases import query
from harness.floors import HALL, ROOM, endless, quick
from harness.map_samples import zipped
from trials.crashes import file_size_limit

on_sqlite = pytest.mark.only("sqlite")
HEALTH = request_head("GET", "/healthz")
# Or AddressSanitizer keeps what has been freed.
MEASURABLE = {"ASAN_OPTIONS": "quarantine_size_mb=0"}


def upload_head(size):
    return request_head("POST", "/v1/maps", f"Content-Length: {size}")


def waiting_for(job):
    return request_head("GET", f"/v1/jobs/{job['id']}", "Prefer: wait=100")


@on_sqlite
def test_body_size(start):
    daemon = start("--max-body", "2K", "--max-request", "1K")
    assert daemon.post("/v1/maps", data=ROOM.ljust(2048)).ok
    with daemon.connect(upload_head(2049)) as connection:
        status, problem = read_reply(connection)
    assert (status, problem["code"]) == (413, "too_large") and "--max-body" in problem["detail"]
    assert refusal(daemon.post("/v1/maps", data=iter([b" " * 999] * 99))) == (413, "too_large")
    assert "--max-request" in daemon.post("/v1/jobs", data=b" " * 1025).json()["detail"]


@on_sqlite
@pytest.mark.parametrize("chunked", [False, True])
def test_a_client_that_reads_only_after_sending_learns_why_it_was_refused(start, chunked):
    daemon = start("--max-body", "1M")

    def send():
        """As urllib does."""
        body = iter([bytes(1 << 20)] * 60) if chunked else bytes(60 << 20)
        with closing(http.client.HTTPConnection("127.0.0.1", daemon.port)) as connection:
            connection.request("POST", "/v1/maps", body)
            answer = connection.getresponse()
            until(lambda: answer.headers["X-Request-Id"] in daemon.log_text())
            return answer.status, json.load(answer)["code"]

    assert send() == (413, "too_large")
    add_key(daemon.db, "a")
    assert send() == (401, "unauthorized")


@on_sqlite
def test_a_refused_body_is_not_read_for_ever(start):
    with start("--client-timeout", 1).connect(upload_head(1 << 50)) as connection:
        with pytest.raises(ConnectionError):
            until(lambda: connection.sendall(bytes(1 << 16)))


@on_sqlite
def test_a_route_that_takes_no_body_keeps_none(start):
    daemon = start("--max-body-memory", "1M")
    daemon.use_key(add_key(daemon.db, "a"))
    with daemon.connect(request_head("GET", "/healthz", "Content-Length: 1000000")) as stranger:
        stranger.sendall(bytes(999_999))
        for _ in range(20):
            assert daemon.post("/v1/maps", data=ROOM.ljust(200_000)).ok
        stranger.sendall(b"x")
        assert read_reply(stranger)[0] == 200


def submit_large_jobs(daemon, count):
    """Each has about 1 MB. Those after the first are copies, to spare the time of checking them."""
    ring = [[3 + math.cos(at * math.tau / 25000), 2 + math.sin(at * math.tau / 25000)]
            for at in range(25000)]
    keep_out = {"type": "Polygon", "coordinates": [[*ring, ring[0]]]}
    job = daemon.submit(quick(daemon.upload(), keep_out=keep_out))
    query(daemon.db, f"""
        WITH RECURSIVE copies (n) AS (SELECT 2 UNION SELECT n + 1 FROM copies WHERE n < {count})
        INSERT INTO jobs (id, map_id, cache_key, state, priority, created_at, request)
        SELECT substr(id, 1, 28) || (1000 + n), map_id, cache_key, state, 0, created_at, request
        FROM jobs, copies""")
    return job


def test_a_page_of_large_jobs_ends_early(start):
    daemon = start("--workers", 0, checked=False)
    submit_large_jobs(daemon, 12)
    seen, cursor = set(), {}
    while cursor is not None:
        page = daemon.get("/v1/jobs", params={"limit": 200, **cursor}).json()
        assert len(page["items"]) < 5
        seen |= {job["id"] for job in page["items"]}
        cursor = page["next"] and {"cursor": page["next"]}
    assert len(seen) == 12


@on_sqlite
def test_streams_count_towards_the_memory_budget(start):
    daemon = start("--workers", 0, "--max-body-memory", "3M", checked=False)
    route = f"/v1/jobs/{submit_large_jobs(daemon, 2)['id']}/events"
    with ExitStack() as stack:
        def status_of_one_that_stops_reading():
            connection = stack.enter_context(socket.socket())
            # Small segments keep the kernel from taking the whole event off the daemon's hands.
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG, 536)
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
            connection.connect(("127.0.0.1", daemon.port))
            connection.sendall(request_head("GET", route))
            return int(connection.recv(12).split()[1])

        statuses = [status_of_one_that_stops_reading() for _ in range(8)]
        assert statuses[0] == 200 and statuses[-1] == 429
    until(lambda: daemon.get(route, stream=True).ok)


@on_sqlite
def test_bodies_share_a_memory_budget(start):
    daemon = start("--max-body-memory", "100K")
    large = ROOM.ljust(60000)
    points = f"/v1/jobs/{daemon.run(quick(daemon.upload()))['id']}/plan?format=csv&spacing=0.005"
    plain = {"Accept-Encoding": "identity"}
    assert len(daemon.get(points, headers=plain).content) > 100 * 1024  # alone, it may be larger

    def crowded_out():
        """False if these requests overtook the unfinished one."""
        with daemon.connect(upload_head(70000) + large.encode()):
            assert daemon.post("/v1/maps", data=ROOM).ok
            answers = [daemon.get(points, headers=plain), daemon.post("/v1/maps", data=large)]
        return all("--max-body-memory" in answer.text for answer in answers)

    until(crowded_out)
    until(lambda: daemon.post("/v1/maps", data=large).ok)


@on_sqlite
def test_what_a_zip_unpacks_to_counts_as_its_body(start):
    daemon = start("--max-body-memory", "100K")

    def upload(size):
        return daemon.post("/v1/maps", data=zipped({"a.wkt": ROOM.ljust(size).encode()}))

    answer = upload(110_000)
    assert refusal(answer) == (422, "too_large") and "--max-body-memory" in answer.json()["detail"]
    assert upload(60_000).ok and upload(60_000).ok

    def crowded_out():
        """False if the zip overtook the unfinished request."""
        with daemon.connect(upload_head(70_000) + bytes(60_000)):
            return upload(60_000).status_code == 429

    until(crowded_out)
    until(lambda: upload(90_000).ok)


@on_sqlite
def test_connections_past_the_limit_are_told_so(start):
    daemon = start("--max-connections", 4)
    with ExitStack() as stack:
        def one_more():
            return read_reply(stack.enter_context(daemon.connect(HEALTH)))

        assert [one_more()[0] for _ in range(4)] == [200] * 4
        assert "--max-connections" in until(lambda: one_more()[1].get("detail"))
        # Once the others have idled, a newcomer takes the place of one.
        until(lambda: one_more()[0] == 200, interval=0.2)


@on_sqlite
def test_waiting_clients(start):
    daemon = start("--workers", 0, "--max-waiting", 1)
    request, wait = quick(daemon.upload()), {"Prefer": "wait=100"}
    job = daemon.submit(request)
    route = f"/v1/jobs/{job['id']}"
    with daemon.connect(waiting_for(job)):
        until(lambda: daemon.metric("waiting_clients") == 1)
        assert refusal(daemon.get(route, headers=wait)) == (429, "rate_limited")
        assert refusal(daemon.get(f"{route}/events")) == (429, "rate_limited")
        assert daemon.post("/v1/jobs", json=request, headers=wait).status_code == 202
    until(lambda: daemon.metric("waiting_clients") == 0, interval=0.2)


@on_sqlite
@pytest.mark.parametrize("opening", [HEALTH[:-2] + b"X: ", upload_head(9000)], ids=["head", "body"])
def test_a_slow_sender_is_cut_off_though_it_never_pauses(start, opening):
    daemon = start("--client-timeout", 3)
    daemon.http.headers["Connection"] = "close"
    with daemon.connect(opening) as connection:
        for _ in range(2000):
            if select.select([connection], [], [], 0.05)[0]:
                break
            connection.send(b"x")
        answer = http.client.HTTPResponse(connection)
        answer.begin()
        assert (answer.status, json.load(answer)["code"]) == (408, "too_slow")
    [entry] = until(lambda: daemon.logged("request"))
    assert (entry["status"], entry["request_id"]) == (408, answer.headers["X-Request-Id"])
    assert 'status="408"} 1\n' in daemon.get("/metrics").text


@on_sqlite
def test_a_waiting_client_is_not_slow(start):
    daemon = start("--workers", 0, "--client-timeout", 3)
    daemon.http.headers["Connection"] = "close"
    job = daemon.submit(quick(daemon.upload()))
    with daemon.connect(waiting_for(job)) as waiting, daemon.connect() as idle:
        assert idle.recv(1) == b""
        daemon.cancel(job)
        assert read_reply(waiting)[1]["state"] == "cancelled"


@on_sqlite
def test_request_rate(start):
    daemon = start("--max-rate", 3)
    assert [daemon.get("/v1/maps").status_code for _ in range(3)] == [200] * 3
    until(lambda: daemon.get("/v1/maps").status_code == 429, interval=0)
    assert daemon.get("/healthz").ok
    until(lambda: daemon.get("/v1/maps").ok)


def test_queue_length(start):
    daemon = start("--max-queue", 2)
    small, large = daemon.upload(), daemon.upload(HALL)
    daemon.run(quick(small))
    daemon.wait(daemon.submit(endless(large)), ("running",))
    queued = [daemon.submit(quick(small, seed=seed)) for seed in (1, 2)]
    assert daemon.metric("queue_depth") == 2
    assert refusal(daemon.post("/v1/jobs", json=quick(small, seed=3))) == (503, "queue_full")
    assert daemon.submit(quick(small))["cached"]
    daemon.cancel(queued[0])
    assert daemon.submit(quick(small, seed=3))["state"] == "queued"


@on_sqlite
@pytest.mark.parametrize("flag, value, code", [
    ("--max-cells", 5000, "too_large"),
    ("--max-job-memory", "3M", "too_large"),
    ("--max-job-time", 3, "time_limit"),
])
def test_a_job_past_a_limit_fails_alone(start, flag, value, code):
    daemon = start(flag, value)
    assert daemon.run(endless(daemon.upload(HALL)))["error"]["code"] == code
    assert daemon.run(quick(daemon.upload()))["state"] == "succeeded"


@on_sqlite
@pytest.mark.parametrize("side, memory", [(600, "4G"), (300, "200M")])
def test_glpk_is_refused_before_it_takes_its_memory(start, side, memory):
    daemon = start("--max-job-memory", memory, "--max-job-time", 60, variables=MEASURABLE)
    field = daemon.upload(f"POLYGON((0 0, {side} 0, {side} {side}, 0 {side}, 0 0))")
    before = daemon.memory("VmHWM")
    error = daemon.run(quick(field, solver="glpk"))["error"]
    assert error["code"] == "too_large" and "matching" in error["detail"]
    assert daemon.memory("VmHWM") - before < 150 << 20


def test_a_tiny_tool_on_a_large_field_is_refused_by_default(service):
    field = service.upload("POLYGON((0 0, 2000 0, 2000 2000, 0 2000, 0 0))")
    assert service.run(quick(field, robot={"tool_width": 0.05}))["error"]["code"] == "too_large"


def test_what_is_out_of_use_expires(start):
    daemon = start()
    busy = daemon.upload(HALL)
    daemon.run(quick(daemon.upload()))
    daemon.run(quick(busy))
    daemon.upload(name="never used")
    running = daemon.submit(endless(busy))
    daemon.stop()

    daemon = start("--retention", 0.2)
    until(lambda: daemon.items("/v1/maps") == [busy])
    until(lambda: [job["id"] for job in daemon.items("/v1/jobs")] == [running["id"]])
    assert query(daemon.db, "SELECT id FROM plans UNION SELECT map_id FROM floors") == [busy["id"]]


@on_sqlite
def test_a_disk_with_no_room_for_a_job_is_not_ready(start):
    daemon = start("--workers", 0, "--log-level", "error")
    request = quick(daemon.upload())
    with file_size_limit(daemon, room=20_000):
        assert refusal(daemon.post("/v1/jobs", json=request)) == (503, "storage_unavailable")
        assert refusal(daemon.get("/readyz")) == (503, "storage_unavailable")
    assert daemon.get("/readyz").ok


@on_sqlite
def test_the_file_stops_growing(start):
    sizes = []
    for batch in range(3):
        daemon = start()
        floor = daemon.upload(name=batch)
        for seed in range(20):
            daemon.run(quick(floor, seed=seed, label="x" * 1000))
        daemon.stop()
        sizes += query(daemon.db, "PRAGMA page_count")
        with start("--retention", 0.01) as daemon:
            until(lambda: not daemon.items("/v1/maps"))
    assert int(sizes[2]) <= int(sizes[0]) + 2
