"""Reports and resumed plans from simulated tracks, and how long a report takes."""

from __future__ import annotations

import random
import time
from itertools import count, islice
from statistics import median

from benchmark.bench import Bench, at_most, print_table
from harness.tracks import batches_of, drive, halfway
from referee.score import score
from referee.service import Service
from referee.suite import Result, plan_site

NOISE = 0.03  # metres: of each reading
SWAY = 0.02  # metres: of the robot itself
SHIFT_POSES = 8 * 3600 * 10
BATCH = 6000


def _post(service: Service, first: Result, batches: list[dict]) -> None:
    for batch in batches:
        service.call("POST", f"/v1/jobs/{first.job_id}/track", json=batch)


def _coverage(first: Result, waypoints: list[dict]) -> float:
    route = first.plan["routes"][0] | {"waypoints": waypoints}
    return score(first.job, {"routes": [route]}).coverage


def _half_driven(service: Service, first: Result, sway: float) -> list[float]:
    """The report's error, the time of both parts over the whole plan's, and the coverage lost."""
    route = first.plan["routes"][0]
    half = route["waypoints"][:halfway(route) + 1]
    batches = batches_of(drive(half, NOISE, sway), 100) * 2
    random.Random(0).shuffle(batches)
    _post(service, first, batches)
    reported = service.call("GET", f"/v1/jobs/{first.job_id}/report").json()["coverage"]
    really = [pose | {"action": "cover" if pose["tool"] else "transit"}
              for pose in drive(half, 0, sway, with_yaw=True)] if sway else half
    request = first.job.request | {"map_id": service.upload(first.site.file)}
    rest = service.plan(request | {"resume": {"job_id": first.job_id}})[1]["summary"]
    return [reported - _coverage(first, really),
            (half[-1]["t"] + rest["duration"]) / route["duration"],
            first.plan["summary"]["coverage"] - rest["coverage"]]


def tracks(bench: Bench) -> None:
    """A noisy track of half of each route of `sites`, posted twice and out of order"""
    with Service(bench.binary, "--workers", "1") as service:
        rows = []
        for name, sway in (("Noise", 0), ("Noise and sway", SWAY)):
            errors, times, losses = zip(*(_half_driven(service, plan_site(service, site, {}), sway)
                                          for site in bench.suites["sites"]))
            error = max(max(errors), -min(errors))
            rows.append([name, *at_most(error, 0.02), *at_most(max(times), 1.15),
                         f"{max(losses):.3f}"])
    print_table(["Worst of the sites", "Report's error", "Bar", "Half and rest, of the plan's time",
                 "Bar", "Coverage lost"], rows)


def _seconds_to_report(service: Service, first: Result) -> float:
    def once() -> float:
        began = time.perf_counter()
        service.call("GET", f"/v1/jobs/{first.job_id}/report")
        return time.perf_counter() - began

    return median(once() for _ in range(3))


def _shifts(service: Service, first: Result, counts: list[int]) -> list[float]:
    """The report's seconds after each count of shifts, which drive the route over and over."""
    route = first.plan["routes"][0]
    poses = (pose | {"t": pose["t"] + lap * (route["duration"] + 1)} for lap in count()
             for pose in drive(route["waypoints"], NOISE, SWAY, seed=lap))
    seconds = []
    for shift in range(1, max(counts) + 1):
        _post(service, first, batches_of(list(islice(poses, SHIFT_POSES)), BATCH))
        if shift in counts:
            seconds.append(_seconds_to_report(service, first))
    return seconds


def report(bench: Bench) -> None:
    """The report on eight hours of poses at 10 Hz, and on ten times as many"""
    rows = []
    for site in bench.suites["sites"]:
        with Service(bench.binary, "--workers", "1") as service:
            first = plan_site(service, site, {})
            counts = [1, 10] if site.name in ("depot", "campus") else [1]
            one, *ten = _shifts(service, first, counts)
        rows.append([f"`{site.name}`", f"{one:.2f} s", *at_most(one / first.timing["total"], 1),
                     *(at_most(ten[0] / one, 13, digits=1) if ten else ["", ""])])
    print_table(["Site", "Report", "Of the `normal` plan", "Bar", "Ten times the poses", "Bar"],
                rows)
