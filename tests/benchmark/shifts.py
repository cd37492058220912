"""Fleets that keep apart, each against one robot's plan for the same site."""

from __future__ import annotations

from statistics import mean

from benchmark.bench import Bench, Run, at_most, print_table
from referee.motion import position
from referee.suite import Site

LARGE = ("warehouse", "hospital", "plant", "campus")
# Robots, the maps if not all, and the bars: finish, and planning time of one robot's.
ROWS = [(3, None, 1.12, None), (8, LARGE, 1.3, None), (50, ("campus",), None, 2)]
MOST_FOR_ORDERING = 0.25  # of the rest of the planning


def _pair(bench: Bench, site: Site, robots: int) -> tuple[Run, Run]:
    one = bench.run(site)
    dock = dict(zip("xy", position(one.plan["routes"][0]["waypoints"][0])))
    return one, bench.run(site, start=dock, fleet=[{}] * robots)


def _cell(ratios: list[float], bar: float | None) -> str:
    return ", ".join(at_most(mean(ratios), bar)) if bar else f"{mean(ratios):.3f}"


def _ordering(run: Run) -> float:
    seconds = run.timing["schedule"] + run.timing["check"]
    return seconds / (run.seconds - seconds)


def _waits(run: Run) -> int:
    return sum(len(w.get("after", [])) for route in run.plan["routes"] for w in route["waypoints"])


def shifts(bench: Bench) -> None:
    """Fleets on `sites`, from one dock where one robot's own plan starts"""
    rows = []
    for robots, names, of_finish, of_planning in ROWS:
        sites = [site for site in bench.suite("sites") if not names or site.name in names]
        if not (pairs := [_pair(bench, site, robots) for site in sites]):
            continue
        finish, longest = ([robots * fleet.plan["summary"][name] / one.score.duration
                            for one, fleet in pairs] for name in ("finish", "longest"))
        rows.append([
            str(robots), str(len(pairs)), _cell(finish, of_finish), _cell(longest, None),
            f"{mean(_waits(fleet) for _, fleet in pairs) / robots:.0f}",
            _cell([fleet.cpu_seconds / one.cpu_seconds for one, fleet in pairs], of_planning),
            _cell([max(_ordering(fleet) for _, fleet in pairs)], MOST_FOR_ORDERING),
        ])
    print_table(["Robots", "Maps", "`finish`", "`longest`", "`after`s, a robot", "Planning",
                 "Ordering, at worst"], rows)
