"""Prints the benchmark's tables as Markdown, each bar marked met or missed.

Exits 1 if a plan is refused or unsound. A missed bar is reported, and is no failure.
"""

from __future__ import annotations

import argparse
import os
import re
import sys
import tempfile
from pathlib import Path

from benchmark import (fleet, growth, machines, patterns, quality, release, rooms, shifts, speed,
                       tracks, waits)
from benchmark.bench import Bench
from referee.service import Refused

QUICK = [quality.paper, quality.quality, speed.speed, speed.partition, speed.scale, speed.cores]
SLOW = [speed.warehouse, quality.thorough, quality.stages, tracks.tracks, tracks.report,
        rooms.rooms, rooms.altered_rooms, machines.machines, machines.machine_speed,
        machines.machine_scale, patterns.patterns, patterns.hectares, release.release,
        growth.growth, waits.waits, waits.drawing, shifts.shifts]
PARTS = {part.__name__: part for part in [*QUICK, fleet.fleet, *SLOW]}
DEFAULT = [name for name, part in PARTS.items() if part not in SLOW]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("scripts/benchmark", description=__doc__)
    parser.add_argument("maps", type=Path, help="holds the suites, such as sites")
    parts = f"of {', '.join(PARTS)}, or all; by default {', '.join(DEFAULT)}"
    parser.add_argument("parts", nargs="*", metavar="part", default=DEFAULT, help=parts)
    only = "cuts the suites to these maps, and `growth` and `waits` to these cases"
    parser.add_argument("--only", nargs="+", metavar="NAME", help=only)
    given = parser.parse_args()
    if given.parts == ["all"]:
        given.parts = list(PARTS)
    if unknown := set(given.parts) - set(PARTS):
        parser.error(f"no part is named {unknown.pop()}")
    if not (given.maps / "sites/suite.json").is_file():
        parser.error(f"{given.maps} holds no sites/suite.json")
    return given


def hardware() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return f"{model[1] if model else os.uname().machine}, {len(os.sched_getaffinity(0))} cores"


def main() -> int:
    given, sound = parse_arguments(), True
    print(f"Measured on {hardware()}.\n")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(os.environ["OARPD"]), given.maps, Path(scratch), given.only)
        for name in given.parts:
            print(f"## {PARTS[name].__doc__}\n\n`scripts/benchmark MAPS {name}`\n", flush=True)
            try:
                PARTS[name](bench)
            except Refused as problem:
                print(f"**Refused**: {problem}\n")
                sound = False
            sound &= bench.judge()
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
