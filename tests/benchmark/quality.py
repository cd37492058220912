"""Drive times. Ratios are geometric means, and below 1 is quicker than the reference."""

from __future__ import annotations

from statistics import geometric_mean, mean

from benchmark.bench import Bench, Run, at_least, at_most, print_table

REFERENCE = {"sites": "par", "homes": "published", "outdoor": "published"}
BARS = {
    "fast": {"homes": 0.92, "outdoor": 0.92},
    "normal": {"sites": 1.12, "homes": 0.88, "outdoor": 0.80},
    "thorough": {"sites": 1.02, "homes": 0.86, "outdoor": 0.76},
    "oarp": {"homes": 0.90, "outdoor": 0.85},
}
WORST_SITE = 1.25
FAST_OF_NORMAL = 1.15
PAPER_COVERAGE = {"sites": 0.70, "homes": 0.99, "outdoor": 0.95}
STAGES = ("angles", "fitting", "polish", "rebuild")


def _ratio(suite: str, runs: list[Run]) -> float:
    return geometric_mean(run.ratio(REFERENCE[suite]) for run in runs)


def _ratio_cells(level: str, suite: str, runs: list[Run]) -> list[str]:
    ratio, bar = _ratio(suite, runs), BARS[level].get(suite)
    return at_most(ratio, bar) if bar else [f"{ratio:.3f}", ""]


def _coverage(runs: list[Run]) -> float:
    return mean(run.score.coverage for run in runs)


def _figures(runs: list[Run]) -> list[str]:
    return [f"{_coverage(runs):.4f}", f"{mean(run.seconds for run in runs):.3g} s"]


def _name(suite: str) -> str:
    return f"`{suite}`, of `{REFERENCE[suite]}`"


def _print_efforts(bench: Bench, *efforts: str) -> None:
    rows = []
    for effort in efforts:
        for suite in bench.suites:
            runs = bench.run_suite(suite, effort=effort)
            cells = _ratio_cells(effort, suite, runs)
            rows.append([f"`{effort}`", _name(suite), *cells, *_figures(runs)])
            if (effort, suite) == ("fast", "sites"):
                ratio = _ratio(suite, runs) / _ratio(suite, bench.run_suite(suite, effort="normal"))
                cells = at_most(ratio, FAST_OF_NORMAL)
                rows.append(["`fast`", "`sites`, of `normal`", *cells, "", ""])
            if (effort, suite) == ("normal", "sites"):
                worst = max(runs, key=lambda run: run.ratio("par"))
                cells = at_most(worst.ratio("par"), WORST_SITE)
                rows.append(["`normal`", f"worst: `{worst.site.name}`", *cells, *_figures([worst])])
    print_table(["Effort", "Maps", "Drive time", "Bar", "Coverage", "Planning, a map"], rows)

    def cells_of(run: Run) -> list[str]:
        return [f"{run.ratio('par'):.3f} ({run.score.coverage:.3f})", f"{run.seconds:.3g} s"]

    header, rows = ["Site", "Cells"], []
    for effort in efforts:
        header += [f"`{effort}`, of `par` (coverage)", "Planning"]
    for site in bench.suites.get("sites", []):
        runs = [bench.run(site, effort=effort) for effort in efforts]
        size = str(runs[0].plan["partition"]["cells"])
        rows.append([f"`{site.name}`", size, *(cell for run in runs for cell in cells_of(run))])
    if rows:
        print_table(header, rows)


def quality(bench: Bench) -> None:
    """Drive time at `fast` and `normal`"""
    _print_efforts(bench, "fast", "normal")


def thorough(bench: Bench) -> None:
    """Drive time at `thorough`"""
    _print_efforts(bench, "thorough")


def paper(bench: Bench) -> None:
    """The paper's method alone"""
    rows = []
    for suite in bench.suites:
        runs = bench.run_suite(suite, method="oarp")
        coverage = at_least(_coverage(runs), PAPER_COVERAGE[suite], digits=4)
        rows.append([_name(suite), *_ratio_cells("oarp", suite, runs), *coverage])
    print_table(["Maps", "Drive time", "Bar", "Coverage", "Bar"], rows)


def stages(bench: Bench) -> None:
    """What each stage contributes at `normal`"""
    header, rows = ["Stage switched off"], []
    for suite in bench.suites:
        header += [f"{_name(suite)} (coverage)", "Planning"]
    for skipped in ("", *STAGES):
        row = [skipped or "none"]
        for suite in bench.suites:
            flags = ["--skip-stages", skipped] if skipped else []
            runs = bench.run_suite(suite, *flags, effort="normal")
            coverage, seconds = _figures(runs)
            row += [f"{_ratio(suite, runs):.3f} ({coverage})", seconds]
        rows.append(row)
    print_table(header, rows)
