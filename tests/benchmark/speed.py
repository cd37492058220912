"""Planning time and memory. Each plan is made by a new process, on one thread unless stated."""

from __future__ import annotations

import time
from collections import Counter
from dataclasses import replace
from statistics import mean, median

from benchmark import large_floors
from benchmark.bench import Bench, about, at_least, at_most, print_table
from referee.service import Service
from referee.suite import Site

HEADER = ["Measure", "From", "Figure", "Bar"]
FAST_GUIDE = {"outdoor": 0.15, "homes": 0.04}
WAREHOUSE_SIDE = 500
BATCH = 16
CLEANER: dict = {"robot": {"tool_width": 0.5}}


def partition(bench: Bench) -> None:
    """Against the paper's linear program"""
    rows = []
    for name in ("plant", "carpark"):
        site = bench.site(name)
        by_glpk = bench.run(site, method="oarp", solver="glpk")
        glpk, by_matching = by_glpk.timing["partition"], bench.run(site, method="oarp")
        if name == "plant":
            matching = by_matching.timing["partition"]
            times = f"{glpk:.3g} s, {matching * 1000:.3g} ms"
            cells = at_least(glpk / matching, 500, " ×", 0)
            rows.append([f"`{name}`: GLPK's partition over the matching", times, *cells])
        fast = bench.run(site, effort="fast").seconds
        times, cells = f"{glpk:.3g} s, {fast:.3g} s", at_least(glpk / fast, 10, " ×", 1)
        rows.append([f"`{name}`: GLPK's partition over a whole `fast` plan", times, *cells])
        ranks = [run.plan["partition"]["ranks"] for run in (by_glpk, by_matching)]
        cells = at_most(abs(ranks[0] - ranks[1]), 0, digits=0)
        rows.append([f"`{name}`: difference in ranks", f"{ranks[0]}, {ranks[1]}", *cells])
    print_table(HEADER, rows)


def speed(bench: Bench) -> None:
    """Planning time"""
    rows = []
    for suite in filter(bench.suites.__contains__, FAST_GUIDE):
        runs = bench.run_suite(suite, effort="fast")
        whole = f"{mean(run.process_seconds for run in runs):.3g} s for the whole process"
        cells = about(mean(run.seconds for run in runs), FAST_GUIDE[suite])
        rows.append([f"`fast` on `{suite}`, a map", whole, *cells])
    if "sites" in bench.suites:
        runs = bench.run_suite("sites", effort="normal")
        rate = median(500 * run.seconds / run.plan["partition"]["cells"] for run in runs)
        rows.append(["`normal` on `sites`, for 500 cells", "the median site", *about(rate, 1)])
        slowest = max(runs, key=lambda run: run.seconds)
        cells = at_most(slowest.seconds, 20, " s", 1)
        rows.append(["`normal` on `sites`, the slowest", f"`{slowest.site.name}`", *cells])
    print_table(HEADER, rows)

    rows = []
    for suite in bench.suites:
        for effort in ("fast", "normal"):
            seconds: Counter = Counter()
            for run in bench.run_suite(suite, effort=effort):
                seconds.update(run.timing)
            total = seconds.pop("total")
            shares = [f"{stage} {spent / total:.0%}" for stage, spent in seconds.most_common(5)]
            rows.append([f"`{suite}`", f"`{effort}`", ", ".join(shares)])
    print_table(["Maps", "Effort", "Where the time goes"], rows)


def print_scale(bench: Bench, site: Site) -> None:
    tiled, rows = large_floors.tiled(site, 2, 5, bench.scratch), []
    for effort in ("fast", "normal"):
        one, ten = bench.run(site, effort=effort), bench.run(tiled, effort=effort)
        times = f"{ten.seconds:.3g} s, {one.seconds:.3g} s"
        rows.append([f"`{effort}`, time", times, *at_most(ten.seconds / one.seconds, 13, " ×", 1)])
        peaks = f"{ten.peak_bytes / 1e6:.0f} MB, {one.peak_bytes / 1e6:.0f} MB"
        cells = at_most(ten.peak_bytes / one.peak_bytes, 11, " ×", 1)
        rows.append([f"`{effort}`, the process's peak memory", peaks, *cells])
    areas = ten.score.reachable_area, one.score.reachable_area
    cells = [f"{areas[0]:.0f} m², {areas[1]:.0f} m²", f"{areas[0] / areas[1]:.1f} ×", ""]
    print_table(HEADER, [*rows, ["Reachable floor", *cells]])


def scale(bench: Bench) -> None:
    """`hospital` tiled ten times, over `hospital`"""
    print_scale(bench, bench.site("hospital"))


def warehouse(bench: Bench) -> None:
    """A generated warehouse of 500 × 500 m at 5 cm, `fast`"""
    site = large_floors.warehouse(WAREHOUSE_SIDE, bench.site("hospital").request, bench.scratch)
    run = bench.run(site, effort="fast")
    size = f"{run.plan['partition']['cells']} cells, coverage {run.score.coverage:.4f}"
    rows = [
        ["Time, the whole process", size, *about(run.process_seconds, 30)],
        ["Peak memory", "", *at_most(run.peak_bytes / 1e9, 1.5, " GB", 2)],
    ]
    print_table(HEADER, rows)


def _jobs_a_second(bench: Bench, workers: int) -> float:
    site = bench.site("office")
    with Service(bench.binary, "--workers", str(workers)) as service:
        request = {"map_id": service.upload(site.file), **site.request}
        began = time.perf_counter()
        for job in [service.submit({**request, "seed": seed}) for seed in range(BATCH)]:
            service.wait(job)
        return BATCH / (time.perf_counter() - began)


def cores(bench: Bench) -> None:
    """Two cores against one"""
    rows = []
    site = large_floors.site_of("20 rooms", large_floors.rooms(5, 4), CLEANER, bench.scratch)
    zones = large_floors.zones(5, 4, 5 * large_floors.ROOM_SIDE, 4 * large_floors.ROOM_SIDE)
    jobs = {f"`{name}`": bench.site(name) for name in ("hospital", "plant")}
    jobs["20 rooms"] = site
    jobs["20 rooms, as zones"] = replace(site, request=CLEANER | {"zones": zones})
    for name, site in jobs.items():
        one, two = (bench.run(site, workers=n, effort="normal") for n in (1, 2))
        same = "the same plan" if one.plan == two.plan else "**different plans**"
        times = f"{one.seconds:.3g} s, {two.seconds:.3g} s, {same}"
        cells = at_least(one.seconds / two.seconds, 1.7, " ×", 2)
        rows.append([f"One `normal` job on {name}", times, *cells])
    alone, both = _jobs_a_second(bench, 1), _jobs_a_second(bench, 2)
    rates, cells = f"{alone:.3g}, {both:.3g} jobs a second", at_least(both / alone, 1.8, " ×", 2)
    rows.append([f"{BATCH} `normal` jobs on `office`, through HTTP", rates, *cells])
    print_table(HEADER, rows)
