"""Plans every map of some suites through the HTTP API, and judges the plans from outside.

Exits 1 if any plan is faulty. Ratios are geometric means; below 1 is better than the reference.
"""

from __future__ import annotations

import argparse
import json
import sys
from pathlib import Path
from statistics import geometric_mean, mean

from referee.service import Refused, Service
from referee.suite import Result, plan_site, read_suite


def describe(results: list[Result]) -> str:
    words = [
        f"coverage {mean(result.score.coverage for result in results):.4f}",
        f"drive {sum(result.score.duration for result in results):8.1f} s",
        f"turns {sum(result.score.turns for result in results):5}",
        *(
            f"{reference} {geometric_mean(result.ratio(reference) for result in results):.3f}"
            for reference in results[0].site.references
        ),
        *(
            f"{name} {mean(getattr(result.looks, name) for result in results):.3f}"
            for name in vars(results[0].looks)
        ),
        *(
            [f"askew {mean(result.askew for result in results):.3f}"]
            if results[0].job.request.get("pattern") == "stripes" else []
        ),
        f"planned in {sum(result.timing['total'] for result in results):.3f} s",
    ]
    return "  ".join(words)


def judge_suite(service: Service, folder: Path, fields: dict, only: list[str] | None) -> bool:
    sites, results = read_suite(folder, only), []
    for site in sites:
        try:
            results.append(result := plan_site(service, site, fields))
            words = [describe([result]), *(f"FAULT: {fault}" for fault in result.faults)]
        except Refused as problem:
            words = [f"FAULT: {problem}"]
        print(f"{site.name:14}", *words, sep="  ", flush=True)
    sound = sum(not result.faults for result in results)
    print(f"{folder.name}: {sound} of {len(sites)} sound ", describe(results) if results else "")
    return sound == len(sites)


def main() -> int:
    parser = argparse.ArgumentParser("scripts/judge", description=__doc__)
    parser.add_argument("binary", type=Path, help="the oarpd to start")
    parser.add_argument("suites", type=Path, nargs="+", help="folders that hold a suite.json")
    parser.add_argument("--request", type=json.loads, default={}, help="further fields, as JSON")
    parser.add_argument("--only", nargs="+", help="just these maps")
    given = parser.parse_args()
    with Service(given.binary) as service:
        sound = [judge_suite(service, suite, given.request, given.only) for suite in given.suites]
    return 0 if all(sound) else 1


if __name__ == "__main__":
    sys.exit(main())
