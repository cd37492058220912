"""How the cost of a `fast` plan grows with the job. Each row is a job over a simpler one."""

from __future__ import annotations

from collections.abc import Iterator

from shapely.geometry import box

from benchmark import large_floors
from benchmark.bench import Bench, Run, at_most, print_table
from benchmark.speed import CLEANER, HEADER
from referee.suite import Site

Rows = Iterator[list[str]]

TENFOLD = 13  # the bar for ten times as many
FEATURE = 2  # the bar for zones, a battery or a fleet
SAME = 1.2  # the bar for no more cost, as two runs of one job differ by up to a fifth
WIDTH, HEIGHT = 300, 240
DOCK = {"x": 3, "y": 3}
STEERED = {"tool_width": 0.5, "turning_radius": 0.5}
TRACTOR = {"tool_width": 6, "tool_length": 0, "tool_overhang": 1.5, "clearance": 1.5,
           "turning_radius": 6, "max_speed": 3}


def _row(measure: str, run: Run, simpler: Run, bar: float) -> list[str]:
    times = f"{run.cpu_seconds:.3g} s, {simpler.cpu_seconds:.3g} s"
    return [measure, times, *at_most(run.cpu_seconds / simpler.cpu_seconds, bar, " ×", 2)]


def _yard(bench: Bench, robot: dict) -> Site:
    request = {"robot": robot, "start": DOCK, "effort": "fast"}
    return large_floors.site_of("yard", box(0, 0, WIDTH, HEIGHT), request, bench.scratch)


def zones(bench: Bench) -> Rows:
    yard = _yard(bench, STEERED)
    ten, hundred = (bench.run(yard, zones=large_floors.zones(*grid, WIDTH, HEIGHT))
                    for grid in ((5, 2), (10, 10)))
    yield _row("100 zones, over 10", hundred, ten, TENFOLD)
    yield _row("100 zones, over none", hundred, bench.run(yard), FEATURE)


def rooms(bench: Bench) -> Rows:
    def plan(columns: int, rows: int, as_zones: bool) -> Run:
        floor, side = large_floors.rooms(columns, rows), large_floors.ROOM_SIDE
        request = CLEANER | {"effort": "fast"}
        if as_zones:
            request["zones"] = large_floors.zones(columns, rows, columns * side, rows * side)
        name = f"{columns * rows} rooms{' as zones' if as_zones else ''}"
        return bench.run(large_floors.site_of(name, floor, request, bench.scratch))

    hundred = plan(10, 10, True)
    yield _row("1,000 rooms as zones, over 100", plan(40, 25, True), hundred, TENFOLD)
    yield _row("100 rooms as zones, over no zones", hundred, plan(10, 10, False), FEATURE)


def keep_outs(bench: Bench) -> Rows:
    yard = _yard(bench, {"tool_width": 1})
    few, many = (bench.run(yard, pattern="stripes", keep_out=large_floors.posts(n, WIDTH, HEIGHT))
                 for n in (100, 1000))
    yield _row("Stripes round 1,000 keep-outs, over 100", many, few, TENFOLD)


def robots(bench: Bench) -> Rows:
    yard = _yard(bench, STEERED)
    fleets = {count: bench.run(yard, fleet=[{}] * count) for count in (6, 10, 60)}
    yield _row("60 robots, over 6", fleets[60], fleets[6], TENFOLD)
    yield _row("10 robots, over one", fleets[10], bench.run(yard), FEATURE)


def battery(bench: Bench) -> Rows:
    yard = _yard(bench, STEERED)
    trips = bench.run(yard, robot=STEERED | {"battery_time": 4 * 3600})
    measure = f"A battery, over none (trips: {len(trips.plan['routes'])})"
    yield _row(measure, trips, bench.run(yard), FEATURE)


def far_start(bench: Bench) -> Rows:
    yard = _yard(bench, TRACTOR)
    near, far = (bench.run(yard, outside="drive", start={"x": -off, "y": -off})
                 for off in (100, 5000))
    yield _row("A start 7 km outside the map, over 140 m", far, near, SAME)
    peaks = f"{far.peak_bytes / 1e6:.0f} MB, {near.peak_bytes / 1e6:.0f} MB"
    cells = at_most(far.peak_bytes / near.peak_bytes, SAME, " ×", 2)
    yield ["The same, peak memory", peaks, *cells]


def growth(bench: Bench) -> None:
    """CPU time of larger jobs on generated floors, at `fast`"""
    cases = bench.chosen(zones, rooms, keep_outs, robots, battery, far_start)
    print_table(HEADER, [row for case in cases for row in case(bench)])
