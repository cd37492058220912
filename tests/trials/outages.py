"""Long waits: a stalled link to PostgreSQL, a locked table, a long poll and a name look-up."""

from __future__ import annotations

import select
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

from harness.daemon import Daemon, add_key, read_reply, request_head, stand_ins, until
from harness.databases import locked_table, query
from harness.floors import HALL, endless, quick
from harness.link import Link
from harness.nginx import behind_nginx
from harness.receiver import Receiver

POLLERS = 12  # more than a daemon has HTTP threads or connections
BACKENDS = ("SELECT wait_event_type FROM pg_stat_activity "
            "WHERE datname = current_database() AND application_name = 'oarpd'")


def stalls(db: str, count: int, seconds: float, lease: float) -> dict:
    """The job must go on in its first run."""
    with Link(db) as link, Daemon(link.url, "--workers", 1, "--lease", lease) as daemon:
        job = daemon.wait(daemon.submit(endless(daemon.upload(HALL))), ("running",))
        for _ in range(count):
            with link.stalled():
                time.sleep(seconds)
            healed = query(db, "SELECT now_ms()")[0]
            until(lambda: query(db, f"SELECT 1 FROM jobs WHERE lease_until > {healed} + "
                                    f"{lease} * 1200"), interval=0.2)
        assert daemon.job(job)["started_at"] == job["started_at"]
        assert daemon.logged("job_orphaned") == []
    return {"stalls": count, "deaths": int(query(db, "SELECT deaths FROM jobs")[0])}


def poll_a_locked_table(daemon: Daemon, job: dict) -> list[int]:
    """The statuses. /healthz must be answered before any of them."""
    head = request_head("GET", f"/v1/jobs/{job['id']}",
                        f"Authorization: {daemon.http.headers['Authorization']!s}")
    with ExitStack() as stack:
        pollers = [stack.enter_context(daemon.connect(head)) for _ in range(POLLERS)]
        until(lambda: query(daemon.db, BACKENDS).count("Lock") >= 2)
        for _ in range(POLLERS):
            with daemon.connect(request_head("GET", "/healthz")) as probe:
                assert read_reply(probe)[0] == 200
        assert not select.select(pollers, [], [], 0)[0]
        statuses = [read_reply(poller)[0] for poller in pollers]
    return statuses


def locks(db: str, seconds: float) -> dict:
    with Daemon(db, "--workers", 0) as daemon, ThreadPoolExecutor(1) as pool:
        daemon.use_key(add_key(db, "poller"))
        job, most = daemon.submit(quick(daemon.upload())), 0
        with locked_table(db, "jobs"):
            end, statuses = time.monotonic() + seconds, Counter[int]()
            while not statuses or time.monotonic() < end:
                polls = pool.submit(poll_a_locked_table, daemon, job)
                while not polls.done():
                    most = max(most, len(query(db, BACKENDS)))
                    time.sleep(0.3)
                statuses.update(polls.result())
            refused_at = query(db, "SELECT now()")[0]
            until(lambda: "Lock" not in query(db, f"{BACKENDS} AND query_start < '{refused_at}'"),
                  interval=0.3)
        assert set(statuses) == {503} and most <= 9, (statuses, most)
        assert daemon.job(job) == job
    return {"polls refused": statuses[503], "most connections": most}


def long_poll(db: str, seconds: float) -> dict:
    flags = ("--workers", 0, "--no-auth")
    with Daemon(db, *flags, checked=False) as daemon, behind_nginx(daemon, "/oarp"):
        job = daemon.submit(quick(daemon.upload()))
        assert daemon.job(job, headers={"Prefer": f"wait={seconds}"}) == job
    return {"seconds waited": seconds}


def slow_name(db: str, outlast_the_call: bool) -> dict:
    """A look-up that never ends holds up no other webhook, nor the daemon's exit."""
    with tempfile.TemporaryDirectory() as folder, Receiver() as receiver:
        mark = Path(folder, "looking")
        variables = stand_ins(Path(folder), STAND_IN_MARK=str(mark))
        with Daemon(db, "--allow-webhook", f"slow.test,{receiver.place}",
                    variables=variables) as daemon:
            daemon.run(quick(daemon.upload(), webhook="http://slow.test/"))
            until(mark.exists)
            if outlast_the_call:
                until(lambda: daemon.logged("webhook"), interval=0.2)
            daemon.run(quick(daemon.upload(), webhook=receiver.url))
            return {"delivered": len(receiver.wait_for(1))}
