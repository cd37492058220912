"""Deaths, freezes and full disks. Each trial asserts what must hold, and returns its figures."""

from __future__ import annotations

import gzip
import itertools
import json
import random
import resource
import shutil
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Callable, ContextManager, Iterator

import requests

from harness.daemon import Daemon, body_of, refusal, until
from harness.databases import PostgreSQL, query
from harness.floors import brief, hall, quick

FLAGS = ("--workers", 1, "--max-attempts", 1000, "--lease", 1)
CLIENTS = 3
ROOM_LEFT = 600_000  # bytes, on a disk that is nearly full
NOISE = b"P4 1024 1024\n" + random.Random(1).randbytes(1 << 17)  # a map that takes more than a job


def submit_somewhere(daemons: list[Daemon], request: dict, name: str) -> str:
    """The job's id. Retries as a client behind a load balancer would."""
    def attempt() -> str | None:
        with requests.Session() as http:
            http.trust_env = False
            try:
                answer = http.post(random.choice(daemons).url + "/v1/jobs", json=request, timeout=1,
                                   headers={"Idempotency-Key": name})
                return None if answer.status_code == 503 else body_of(answer)["id"]
            except (requests.RequestException, ValueError):
                return None
    return until(attempt)


@contextmanager
def load(daemons: list[Daemon], request: dict, pause: float) -> Iterator[list[str]]:
    """Keeps submitting jobs, some of them equal. Gives the growing list of those accepted."""
    accepted: list[str] = []
    numbers, stopping = itertools.count(), threading.Event()

    def client() -> None:
        while not stopping.wait(pause):
            number = next(numbers)
            seeded = request | {"seed": number * 4 // 5}
            accepted.append(submit_somewhere(daemons, seeded, str(number)))

    with ThreadPoolExecutor(CLIENTS) as pool:
        clients = [pool.submit(client) for _ in range(CLIENTS)]
        try:
            yield accepted
        finally:
            stopping.set()
    for each in clients:
        each.result()


def check_all_planned(daemon: Daemon, accepted: list[str]) -> None:
    unended = "SELECT id FROM jobs WHERE finished_at IS NULL"
    left = len(query(daemon.db, unended))
    while left:  # patience starts again with each job that ends
        until(lambda: len(query(daemon.db, unended)) < left, interval=0.2)
        left = len(query(daemon.db, unended))
    jobs = daemon.items("/v1/jobs", limit=1000)
    assert sorted(job["id"] for job in jobs) == sorted(accepted)
    for job in jobs:
        assert job["state"] == "succeeded", job
        packed = daemon.http.get(f"{daemon.url}/v1/jobs/{job['id']}/plan", stream=True).raw.read()
        assert json.loads(gzip.decompress(packed))["summary"] == job["summary"]
    # Each plan was stored by exactly one run.
    assert query(daemon.db, "SELECT plan_id FROM jobs WHERE cached = 0 ORDER BY 1") == query(
        daemon.db, "SELECT id FROM plans ORDER BY 1")
    assert "://" in daemon.db or query(daemon.db, "PRAGMA integrity_check") == ["ok"]


def interruptions(db: str) -> int:
    return int(query(db, "SELECT sum(deaths) FROM jobs")[0])


def kills(db: str, count: int) -> dict:
    chance = random.Random(1)
    daemons = [Daemon(db, *FLAGS, checked=False)]
    try:
        with load(daemons, quick(daemons[0].upload(hall(16))), pause=0.05) as accepted:
            for _ in range(count):
                time.sleep(chance.uniform(0, 0.3))
                daemons[0].kill()
                daemons[0] = Daemon(db, *FLAGS, checked=False)
        check_all_planned(daemons[0], accepted)
    finally:
        daemons[0].stop()
    return {"kills": count, "jobs": len(accepted), "runs interrupted": interruptions(db)}


def cluster(server: PostgreSQL, jobs: int) -> dict:
    """Three daemons, killed and frozen by turns, and one restart of PostgreSQL half-way."""
    db, chance = server.new_database(), random.Random(1)
    with ExitStack() as started:
        def start() -> Daemon:
            return started.enter_context(Daemon(db, *FLAGS, checked=False))

        daemons = [start() for _ in range(3)]
        rounds, restarted = 0, False
        with load(daemons, brief(daemons[0].upload(hall(32))), pause=0.4) as accepted:
            while len(accepted) < jobs or not restarted:
                frozen, killed = chance.sample(range(3), 2)
                time.sleep(chance.uniform(0.2, 0.6))
                daemons[frozen].process.send_signal(signal.SIGSTOP)
                daemons[killed].kill()
                daemons[killed] = start()
                time.sleep(2)  # longer than a lease
                daemons[frozen].process.send_signal(signal.SIGCONT)
                rounds += 1
                if len(accepted) >= jobs / 2 and not restarted:
                    server.stop()
                    server.start()
                    restarted = True
        until(lambda: daemons[0].get("/readyz").ok)
        check_all_planned(daemons[0], accepted)
    return {"jobs": len(accepted), "kills": rounds, "freezes": rounds,
            "runs interrupted": interruptions(db)}


@contextmanager
def file_size_limit(daemon: Daemon, room: int = ROOM_LEFT) -> Iterator[None]:
    """Acts as a nearly full disk, and needs no rights."""
    limit = Path(daemon.db + "-wal").stat().st_size + room
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (limit, resource.RLIM_INFINITY))
    yield
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)


@contextmanager
def ballast(daemon: Daemon) -> Iterator[None]:
    """Nearly fills the database's file system, which must be a small one of its own."""
    file = Path(daemon.db).with_name("ballast")
    room = shutil.disk_usage(file.parent).free
    assert room < 64 << 20
    file.write_bytes(bytes(room - ROOM_LEFT))
    yield
    file.unlink()


def full_disk(db: str, cycles: int, fill: Callable[[Daemon], ContextManager]) -> dict:
    accepted: list[str] = []
    seeds = itertools.count()
    for _ in range(cycles):
        with Daemon(db, "--workers", 1, "--max-attempts", 1, "--log-level", "error") as daemon:
            floor = daemon.upload(hall(24), name=next(seeds))
            with fill(daemon):
                while (answer := daemon.post("/v1/jobs", json=quick(floor, seed=next(seeds)))).ok:
                    accepted.append(answer.json()["id"])
                    assert len(accepted) < 1000 * cycles, "the disk never filled"
                assert refusal(answer) == (503, "storage_unavailable")
                assert refusal(daemon.get("/readyz")) == (503, "storage_unavailable")
                assert refusal(daemon.post("/v1/maps", data=NOISE, params={"resolution": 1})) == (
                    503, "storage_unavailable")
                assert daemon.get(f"/v1/jobs/{accepted[-1]}").ok
            assert daemon.get("/readyz").ok
            accepted.append(daemon.submit(quick(floor, seed=next(seeds)))["id"])
            check_all_planned(daemon, accepted)
    return {"times full": cycles, "jobs": len(accepted)}
