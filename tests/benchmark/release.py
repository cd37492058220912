"""This build against release 2, side by side. Ratios are geometric means."""

from __future__ import annotations

import os
import subprocess
from pathlib import Path
from statistics import geometric_mean, mean

from benchmark.bench import Bench, Run, at_least, at_most, print_table
from referee.suite import Site

COMMIT = "f3e8822"
ROOT = Path(__file__).parents[2]
NEWER_FIELDS = ("tool_overhang", "battery_reserve")  # of the robot; release 2 refuses them
# A suite, an effort, and the bars: times as quick, and drive time of release 2's or of `par`.
# A long machine's route now keeps rules that release 2's did not, so it is held to what it took
# of `par` when those rules came.
ROWS = [
    ("sites", "fast", 2, 1, None),
    ("sites", "normal", 2, 1, None),
    ("offices", "fast", 2, 1, None),
    ("offices", "normal", 2, 1, None),
    ("homes", "fast", 2, 1, None),
    ("homes", "normal", 5, 1.005, None),
    ("outdoor", "fast", 2, 1, None),
    ("oblong", "fast", 4, None, 1.151),
    ("oblong", "normal", 4, None, 0.974),
    ("tricycle", "fast", 4, None, 0.907),
    ("tricycle", "normal", 4, None, 0.746),
    ("stripes", "fast", 4, 1.02, None),
]


def _binary() -> Path:
    """The program that OARPD_RELEASE names, or else one that is built from git, once."""
    if named := os.environ.get("OARPD_RELEASE"):
        return Path(named)
    source = ROOT / "build" / f"release-{COMMIT}"
    binary = source / "build/oarpd"
    if not binary.exists():
        source.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "-C", ROOT, "archive", COMMIT])
        subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
        jobs = str(len(os.sched_getaffinity(0)))
        for step in (["-S", ".", "-B", "build", "-DCMAKE_BUILD_TYPE=Release"],
                     ["--build", "build", "--target", "oarpd", "--parallel", jobs]):
            subprocess.run(["cmake", *step], cwd=source, stdout=subprocess.DEVNULL, check=True)
    return binary


def _pair(bench: Bench, earlier: Bench, site: Site, effort: str) -> tuple[Run, Run]:
    robot = {key: value for key, value in site.request["robot"].items() if key not in NEWER_FIELDS}
    return (bench.run(site, effort=effort),
            earlier.run(site, effort=effort, robot=robot, stripe_directions=None))


def _ratio_cell(ratios: list[float], bar: float | None) -> str:
    ratio = geometric_mean(ratios)
    return ", ".join(at_most(ratio, bar)) if bar else f"{ratio:.3f}"


def release(bench: Bench) -> None:
    """CPU time and drive time against release 2, on one worker"""
    earlier, rows = Bench(_binary(), bench.maps, bench.scratch, bench.only), []
    for suite, effort, quicker, of_release, of_par in ROWS:
        pairs = [_pair(bench, earlier, site, effort) for site in bench.suite(suite)]
        if not pairs:
            continue
        speed = geometric_mean(old.cpu_seconds / new.cpu_seconds for new, old in pairs)
        drives = [new.score.duration / old.score.duration for new, old in pairs]
        pars = [new.ratio("par") for new, _ in pairs if "par" in new.site.references]
        rows.append([
            f"`{suite}`",
            f"`{effort}`",
            *(f"{mean(run.cpu_seconds for run in runs):.3g} s" for runs in zip(*pairs)),
            ", ".join(at_least(speed, quicker, " ×", 2)),
            _ratio_cell(drives, of_release),
            _ratio_cell(pars, of_par) if pars else "",
        ])
    print_table(["Maps", "Effort", "CPU, a map", "Release 2", "Times as quick",
                 "Drive time, of release 2's", "Of `par`"], rows)
