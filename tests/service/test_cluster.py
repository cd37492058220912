"""Several daemons on one PostgreSQL."""

import re
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.daemon import command, read_reply, refusal, request_head, until
from harness.databases import query, results_held
from harness.floors import HALL, ROOM, endless, quick

pytestmark = pytest.mark.only("postgresql")


def test_daemons_that_start_together_migrate_once(start):
    with ThreadPoolExecutor(4) as pool:
        daemons = list(pool.map(lambda _: start(), range(4)))
    assert sum(len(daemon.logged("migrated")) for daemon in daemons) == 1


@pytest.mark.threaded
def test_any_daemon_answers_for_any_other(start):
    front, back = start("--workers", 0), start()
    floor = back.upload(HALL)
    blocker = front.wait(front.submit(endless(floor)), ("running",))
    job = front.submit(quick(floor))
    stream = front.events(job)
    assert next(stream)["state"] == "queued"
    with results_held(front.db):
        front.cancel(blocker)
        assert next(stream)["state"] == "running"
    assert [event["state"] for event in stream if event["state"] != "running"] == ["succeeded"]
    route = f"/v1/jobs/{job['id']}/plan"
    assert front.get(route).content == back.get(route).content
    assert front.logged("job_run") == []


def test_a_poll_covers_lost_notifications(daemon):
    floor = daemon.upload(HALL)
    blocker = daemon.wait(daemon.submit(endless(floor)), ("running",))
    head = request_head("GET", f"/v1/jobs/{blocker['id']}", "Prefer: wait=300")
    job = daemon.submit(quick(floor))
    with daemon.connect(head) as waiting:
        until(lambda: daemon.metric("waiting_clients") == 1)
        query(daemon.db, "UPDATE jobs SET state = 'cancelled', lease = NULL, "
                         "finished_at = now_ms() WHERE state = 'running'")
        assert read_reply(waiting)[1]["state"] == "cancelled"
    assert daemon.wait(job)["state"] == "succeeded"


@pytest.mark.threaded
def test_equal_requests_to_two_daemons_are_planned_once(start):
    daemons = [start("--workers", 2), start("--workers", 2)]
    floor = daemons[0].upload()
    with ThreadPoolExecutor(4) as pool:
        for seed in range(10):
            jobs = pool.map(lambda daemon: daemon.run(quick(floor, seed=seed)), daemons * 2)
            assert sorted(job["cached"] for job in jobs) == [False, True, True, True]
    assert sum(daemon.metric("cache_misses_total") for daemon in daemons) == 10


def test_a_living_daemon_keeps_its_lease(start):
    owner = start("--lease", 4)
    job = owner.wait(owner.submit(endless(owner.upload(HALL))), ("running",))
    other = start()
    held_for = "SELECT 1 FROM jobs WHERE now_ms() > started_at + 6000"
    until(lambda: query(other.db, held_for), interval=0.2)
    assert other.job(job)["started_at"] == job["started_at"]


def test_a_frozen_daemon_loses_its_job_and_its_result_is_fenced_off(start):
    frozen = start("--lease", 1, "--max-job-time", 1)
    with results_held(frozen.db):
        job = frozen.wait(frozen.submit(endless(frozen.upload(HALL))), ("running",))
        frozen.process.send_signal(signal.SIGSTOP)
    other = start()
    until(lambda: other.metric("busy_workers") == 1)
    # It wakes past its time limit, with a failure to report.
    frozen.process.send_signal(signal.SIGCONT)
    assert until(lambda: frozen.logged("job_run"))[0]["outcome"] == "abandoned"
    assert frozen.job(job)["state"] == "running"


def test_one_daemon_delivers_each_webhook(start, receiver):
    daemons = [start("--allow-webhook", receiver.place) for _ in range(3)]
    floor = daemons[0].upload()
    receiver.answering.clear()
    jobs = [daemon.run(quick(floor, webhook=receiver.url)) for daemon in daemons * 4]
    receiver.wait_for(len(jobs))
    receiver.answering.set()
    until(lambda: not query(daemons[0].db, "SELECT 1 FROM deliveries"))
    assert sorted(call.headers["webhook-id"] for call in receiver.calls) == sorted(
        f"msg_{job['id']}" for job in jobs)


@pytest.mark.threaded
def test_an_outage_gives_503_and_loses_nothing(start, postgresql):
    daemon = start("--lease", 4, "--max-attempts", 1)
    floor = daemon.upload()
    with results_held(daemon.db):
        running = daemon.wait(daemon.submit(quick(floor)), ("running",))
        stream = daemon.events(daemon.submit(quick(floor, seed=1)))
        assert next(stream)["state"] == "queued"
        postgresql.stop()
        try:
            for answer in (daemon.get("/readyz"), daemon.get("/v1/jobs"),
                           daemon.post("/v1/maps", data=ROOM)):
                assert refusal(answer) == (503, "storage_unavailable")
            assert daemon.get("/healthz").ok
            until(lambda: len(daemon.logged("storage_failed")) >= 6)  # one a second, past the lease
        finally:
            postgresql.start()
    until(lambda: daemon.get("/readyz").ok)
    assert list(stream)[-1]["state"] == daemon.wait(running)["state"] == "succeeded"
    assert daemon.metric("cache_misses_total") == 2


def test_a_status_poll_is_one_statement(start, db, postgresql):
    daemon = start("--workers", 0, db=f"{db}&options=-clog_statement%3Dall")
    job = daemon.submit(quick(daemon.upload()))
    log = postgresql.folder / "log"
    before = log.stat().st_size
    daemon.job(job)
    # The keeper's statements come between, but look up no key and no job.
    statements = re.findall(r"execute \w+: (.*)", log.read_bytes()[before:].decode())
    assert len([text for text in statements if re.search("digest|WHERE id =", text)]) == 1


def test_a_password_is_never_printed(db, postgresql):
    for url in (postgresql.url("missing").replace("oarp@", "oarp:hush@"), "postgresql://a:hush@[/"):
        result = command("--listen", "127.0.0.1:0", "--db", url)
        assert result.returncode == 1 and "hush" not in result.stderr
    assert "pg_dump" in command("backup", "x", "--db", db).stderr
