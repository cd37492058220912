"""Tidy routes and stripes. Ratios are geometric means, and looks are means."""

from __future__ import annotations

from statistics import geometric_mean, mean

from benchmark import large_floors
from benchmark.bench import Bench, Run, at_most, print_table
from benchmark.speed import HEADER

# With the bars for `tidy` in buildings.
LOOKS = {"Stray": 0.04, "Wander": 0.015, "Hairpins": 0.3, "Crossings": 6}
# A suite, a pattern, what its drive time is measured against, and the bar.
ROWS = [
    ("sites", "tidy", "par", 1.08),
    ("sites", "quickest", "par", 1.02),
    ("offices", "tidy", "quickest", 1.05),
    ("homes", "tidy", "published", 0.87),
    ("outdoor", "tidy", "published", 0.78),
    ("stripes", "stripes", "fields2cover", 1.05),
]
MOST_ASKEW = 0.01
MOWER = {"tool_width": 0.3, "max_speed": 0.5}


def looks_cells(runs: list[Run], has_bars: bool = False) -> list[str]:
    means = {name: mean(getattr(run.looks, name.lower()) for run in runs) for name in LOOKS}
    return [
        ", ".join(at_most(means[name], bar)) if has_bars else f"{means[name]:.3f}"
        for name, bar in LOOKS.items()
    ]


def patterns(bench: Bench) -> None:
    """Drive time and looks of the patterns at `normal`"""

    def ratio(run: Run, reference: str) -> float:
        if reference != "quickest":
            return run.ratio(reference)
        quickest = bench.run(run.site, effort="normal", pattern="quickest")
        return run.score.duration / quickest.score.duration

    rows = []
    for suite, pattern, reference, bar in ROWS:
        fields = {} if pattern == "tidy" else {"pattern": pattern}  # so other parts' plans serve
        if not (runs := bench.run_suite(suite, effort="normal", **fields)):
            continue
        askew = mean(run.askew for run in runs) if pattern == "stripes" else None
        rows.append([
            f"`{suite}`, of `{reference}`",
            f"`{pattern}`",
            *at_most(geometric_mean(ratio(run, reference) for run in runs), bar),
            *looks_cells(runs, pattern == "tidy" and suite in ("sites", "offices")),
            "" if askew is None else ", ".join(at_most(askew, MOST_ASKEW)),
        ])
    print_table(["Maps", "Pattern", "Drive time", "Bar", *LOOKS, "Askew"], rows)


def hectares(bench: Bench) -> None:
    """100 ha of stripes with a 0.3 m tool and ten obstacles, `normal`"""
    site = large_floors.field(100, 10, {"robot": MOWER, "pattern": "stripes"}, bench.scratch)
    field, campus = (bench.run(each, effort="normal") for each in (site, bench.site("campus")))
    times = f"{field.seconds:.3g} s, {campus.seconds:.3g} s"
    size = f"{field.score.turns} turns, coverage {field.score.coverage:.4f}"
    print_table(HEADER, [
        ["Time, over `campus`", times, *at_most(field.seconds / campus.seconds, 1, " ×", 2)],
        ["Peak memory", size, *at_most(field.peak_bytes / 1e6, 500, " MB", 0)],
    ])
