"""Machines that roll or steer. Ratios are geometric means."""

from __future__ import annotations

from statistics import geometric_mean, mean

from benchmark.bench import Bench, at_most, print_table
from benchmark.patterns import LOOKS, looks_cells
from benchmark.speed import print_scale
from referee.job import DYNAMICS
from referee.machine import Machine
from referee.suite import Site

# The reference, and the bars for drive time at `normal` and for planning time at `fast`.
SUITES = {
    "rolling": ("par", 0.87, 1.5),
    "fields": ("fields2cover", 0.90, 2),
    "oblong": ("par", 0.98, 5),
    "tricycle": ("par", 0.81, 5),
}
MOST_FOR_TIDINESS = 1.05


def machines(bench: Bench) -> None:
    """Drive time of machines at `normal`"""
    rows = []
    for suite, (reference, bar, _) in SUITES.items():
        if not (runs := bench.run_suite(suite, effort="normal")):
            continue
        quickest = bench.run_suite(suite, effort="normal", pattern="quickest")
        lost = geometric_mean(a.score.duration / b.score.duration for a, b in zip(runs, quickest))
        rows.append([
            f"`{suite}`, of `{reference}`",
            *at_most(geometric_mean(run.ratio(reference) for run in runs), bar),
            *at_most(lost, MOST_FOR_TIDINESS),
            f"{mean(run.score.coverage for run in runs):.4f}",
            *looks_cells(runs),
        ])
    print_table(["Maps", "Drive time", "Bar", "Of `quickest`", "Bar", "Coverage", *LOOKS], rows)


def _both_robots(site: Site) -> tuple[dict, dict]:
    """Its machine, and a round robot that spins and is as wide and as fast."""
    robot = site.request["robot"]
    kept = {name: robot[name] for name in ("tool_width", *DYNAMICS) if name in robot}
    return robot, {**kept, "clearance": Machine(robot).half_width}


def machine_speed(bench: Bench) -> None:
    """Planning time of machines at `fast`, over a round robot's on the same maps"""
    rows = []
    for suite, (_, _, bar) in SUITES.items():
        pairs = [
            [bench.run(site, effort="fast", robot=robot) for robot in _both_robots(site)]
            for site in bench.suite(suite)
        ]
        if pairs:
            times = [f"{mean(run.seconds for run in runs):.3g} s" for runs in zip(*pairs)]
            ratio = geometric_mean(own.seconds / plain.seconds for own, plain in pairs)
            rows.append([f"`{suite}`", *times, *at_most(ratio, bar, " ×", 2)])
    print_table(["Maps", "The machine, a map", "The round robot", "Figure", "Bar"], rows)


def machine_scale(bench: Bench) -> None:
    """A tricycle on `hospital` tiled ten times, over `hospital`"""
    print_scale(bench, bench.site("hospital", "tricycle"))
