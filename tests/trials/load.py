"""Crowds, speed and endurance. Times are returned and never asserted."""

from __future__ import annotations

import re
import resource
import statistics
import subprocess
import time
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path

from harness.daemon import ENDED, Daemon, read_reply, request_head, until
from harness.databases import query
from harness.floors import HALL, endless, quick


def milliseconds(seconds: float) -> float:
    return round(seconds * 1000, 1)


def seconds_of(timestamp: str) -> float:
    return datetime.fromisoformat(timestamp).timestamp()


def crowd(db: str, waiting: int, slow: int) -> dict:
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    with Daemon(db, "--workers", 0) as daemon, ExitStack() as stack:
        job = daemon.submit(quick(daemon.upload()))
        head = request_head("GET", f"/v1/jobs/{job['id']}", "Prefer: wait=200")
        waiters = [stack.enter_context(daemon.connect(head)) for _ in range(waiting)]
        openings = [request_head("POST", "/v1/maps", "Content-Length: 9999"), b"GET /"]
        senders = [stack.enter_context(daemon.connect(openings[i % 2])) for i in range(slow)]
        until(lambda: daemon.metric("waiting_clients") == waiting)

        times: list[float] = []
        for _ in range(slow * 5):
            senders[len(times) % slow].send(b"x")
            answer = daemon.get(f"/v1/jobs/{job['id']}")
            assert answer.json()["state"] == "queued"
            times.append(answer.elapsed.total_seconds())
        daemon.cancel(job)
        assert all(read_reply(each)[1]["state"] == "cancelled" for each in waiters)
    return {"waiting": waiting, "slow": slow, "worst ms": milliseconds(max(times)),
            "median ms": milliseconds(statistics.median(times)), "polls": len(times)}


def wrk(url: str, seconds: int) -> tuple[int, float]:
    """Requests a second, and the 99th percentile in milliseconds."""
    report = subprocess.run(["wrk", "-t1", "-c16", f"-d{seconds}", "--latency", url], check=True,
                            capture_output=True, text=True).stdout
    assert "Non-2xx" not in report and "Socket errors" not in report, report
    [rate] = re.findall(r"Requests/sec:\s+(\d+)", report)
    [(latency, unit)] = re.findall(r"99%\s+([\d.]+)(\w+)", report)
    return int(rate), round(float(latency) * {"us": 0.001, "ms": 1, "s": 1000}[unit], 2)


def polls(db: str, seconds: int) -> dict:
    """The two idle rates take turns of a second, as a machine's speed drifts."""
    with Daemon(db) as daemon:
        url = f"{daemon.url}/v1/jobs/{daemon.run(quick(daemon.upload()))['id']}"
        turns = [(wrk(f"{daemon.url}/healthz", 1)[0], wrk(url, 1)[0]) for _ in range(seconds)]
        workers, floor = int(daemon.metric("workers")), daemon.upload(HALL)
        for seed in range(workers * 3):
            daemon.submit(endless(floor, seed=seed))
        until(lambda: daemon.metric("busy_workers") == workers)
        busy_rate, busy_p99 = wrk(url, seconds)
        assert daemon.metric("queue_depth") > 0
    health_rate, idle_rate = map(statistics.median, zip(*turns))
    ratios = sorted(round(idle / health, 2) for health, idle in turns)
    return {"healthz a second": health_rate, "polls a second": idle_rate,
            "ratio": statistics.median(ratios), "least and most": (ratios[0], ratios[-1]),
            "busy polls a second": busy_rate, "busy p99 ms": busy_p99}


def cancels(db: str, files: dict, request: dict, moments: int) -> dict:
    """Cancels at moments spread over a whole run. Gives the longest wait, by stage, from sending
    the cancellation until the worker has started the next job."""
    waits: dict[str, float] = {}
    with Daemon(db, "--workers", 1) as daemon:
        request, small = request | {"map_id": daemon.upload(files)["id"]}, daemon.upload()
        whole = daemon.run(request)["timing"]["total"]
        for moment in range(moments):
            job = daemon.submit(request | {"seed": moment + 1})
            following = daemon.submit(quick(small, seed=moment))
            time.sleep(whole * (moment / moments) ** 2)  # the early stages are the short ones
            stage, sent = daemon.job(job)["progress"]["stage"], time.time()
            cancelled = daemon.cancel(job)["state"] == "cancelled"
            wait = seconds_of(daemon.wait(following)["started_at"]) - sent
            if cancelled:
                waits[stage] = max(waits.get(stage, 0), milliseconds(wait))
    assert waits
    return {"whole run s": round(whole, 1), "worst ms": max(waits.values()), "by stage": waits}


def footprint(daemon: Daemon) -> tuple[int, int]:
    """Resident kilobytes, and descriptors."""
    process = Path(f"/proc/{daemon.process.pid}")
    [resident] = re.findall(r"VmRSS:\s+(\d+)", (process / "status").read_text())
    return int(resident), len(list((process / "fd").iterdir()))


def endurance(db: str, jobs: int) -> dict:
    samples = []
    with Daemon(db, checked=False) as daemon:
        floor = daemon.upload()
        for seed in range(1, jobs + 1):
            daemon.plan(quick(floor, seed=seed, method="oarp" if seed % 5 else "refined"))
            if seed % (jobs // 5) == 0:
                samples.append(footprint(daemon))
    return {"jobs": jobs, "resident kB by fifths": [sample[0] for sample in samples],
            "descriptors by fifths": [sample[1] for sample in samples]}


def drain(db: str, daemons: int, workers: int, floor: str, fields: dict, jobs: int) -> float:
    """Jobs a second, on a queue that was filled beforehand."""
    with Daemon(db, "--workers", 0, checked=False) as front, ExitStack() as stack:
        uploaded = front.upload(floor)
        for seed in range(jobs):
            last = front.submit(quick(uploaded, seed=seed, **fields))
        for _ in range(daemons):
            stack.enter_context(Daemon(db, "--workers", workers))
        assert front.wait(last)["state"] in ENDED
        until(lambda: not query(db, "SELECT 1 FROM jobs WHERE finished_at IS NULL"), interval=0.1)
    [span] = query(db, "SELECT max(finished_at) - min(started_at) FROM jobs")
    assert query(db, "SELECT count(*) FROM plans") == [str(jobs)]
    return round(jobs / int(span) * 1000, 2)
