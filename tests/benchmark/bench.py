"""Runs the planner, keeps what it planned for the referee, and prints Markdown."""

from __future__ import annotations

import json
import resource
import subprocess
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from statistics import median

from referee.job import Job
from referee.rules import faults_of
from referee.service import Refused, map_files
from referee.suite import Result, Site, read_suite

SUITES = ("sites", "homes", "outdoor")
SHORT_RUN = 0.5  # seconds; a shorter run is made three times, and the median is taken
LABEL = 200  # characters of a request that name it in a verdict
MOST_ZONES_JUDGED = 50  # one by one, which takes the referee as long as a whole plan for each


@dataclass
class Run(Result):
    """A plan that `oarpd plan` made."""

    process_seconds: float = 0  # from start to exit, so with loading and printing
    cpu_seconds: float = 0  # of the process, less what it takes to start and to read the map
    peak_bytes: int = 0

    @property
    def seconds(self) -> float:
        return self.timing["total"]

    @cached_property
    def faults(self) -> list[str]:
        if len(self.job.request.get("zones", [])) <= MOST_ZONES_JUDGED:
            return super().faults
        return list(faults_of(self.job, self.plan, self.score, self.site.demands))


def _cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


class Bench:
    def __init__(self, binary: Path, maps: Path, scratch: Path, only: list[str] | None) -> None:
        self.binary, self.maps, self.scratch, self.only = binary, maps, scratch, only
        self.suites = {name: sites for name in SUITES if (sites := read_suite(maps / name, only))}
        self.unjudged: list[tuple[str, Result]] = []
        self._runs: dict[str, Run] = {}
        self._start_ups: dict[Path, float] = {}

    def site(self, name: str, suite: str = "sites") -> Site:
        return read_suite(self.maps / suite, [name])[0]

    def suite(self, name: str) -> list[Site]:
        sites = self.suites.get(name) or read_suite(self.maps / name, self.only)
        if name != "stripes":
            return sites
        # These are farms, and the reference drives their stripes either way.
        return [replace(s, request={**s.request, "stripe_directions": "any"}) for s in sites]

    def chosen(self, *cases: Callable) -> list[Callable]:
        """Those of a part's cases that --only leaves."""
        return [case for case in cases if not self.only or case.__name__ in self.only]

    def run(self, site: Site, *flags: str, workers: int = 1, **fields: object) -> Run:
        """Plans in a new process, unless an earlier part has made the same plan."""
        label = " ".join([site.name, json.dumps(fields)[:LABEL], *flags, f"--workers {workers}"])
        request = {name: value for name, value in {**site.request, **fields}.items()
                   if value is not None}
        key = f"{label} {site.file} {request}"  # suites share names and maps
        if key not in self._runs:
            arguments = site, request, [*flags, "--workers", str(workers)]
            runs = [self._run_once(*arguments)]
            if runs[0].process_seconds < SHORT_RUN:
                runs += [self._run_once(*arguments) for _ in range(2)]
            self._runs[key] = sorted(runs, key=lambda run: run.cpu_seconds)[len(runs) // 2]
            self.unjudged.append((label, self._runs[key]))
        return self._runs[key]

    def run_suite(self, suite: str, *flags: str, **fields: str) -> list[Run]:
        return [self.run(site, *flags, workers=1, **fields) for site in self.suite(suite)]

    def _call(
        self, site: Site, request: dict, flags: list[str]
    ) -> tuple[subprocess.CompletedProcess, float, float]:
        """The ended process, its seconds, and its seconds of CPU."""
        request_file = self.scratch / "request.json"
        request_file.write_text(json.dumps(request))
        if site.file.suffix != ".yaml":
            flags = [*flags, "--crs", "local"]
        # A child of this process would count our own memory in its peak, so GNU time forks it.
        command: list[str | Path] = ["/usr/bin/time", "-f", "%M", "-o", self.scratch / "memory"]
        command += [self.binary, "plan", *map_files(site.file), "--request", request_file]
        began, cpu_before = time.perf_counter(), _cpu_of_children()
        done = subprocess.run([*command, "--timing", *flags], capture_output=True, text=True)
        return done, time.perf_counter() - began, _cpu_of_children() - cpu_before

    def _start_up(self, site: Site) -> float:
        """The CPU time of a run that reads the map, and then refuses a request with no robot."""
        if site.file not in self._start_ups:
            self._start_ups[site.file] = median(self._call(site, {}, [])[2] for _ in range(3))
        return self._start_ups[site.file]

    def _run_once(self, site: Site, request: dict, flags: list[str]) -> Run:
        start_up = self._start_up(site)
        done, seconds, cpu_seconds = self._call(site, request, flags)
        if done.returncode:
            raise Refused({"code": site.name, "detail": done.stderr.strip()})
        timing = next(line for line in done.stderr.splitlines() if line.startswith("{"))
        return Run(
            site,
            Job(site.floor, request),
            json.loads(done.stdout),
            json.loads(timing),
            process_seconds=seconds,
            cpu_seconds=cpu_seconds - start_up,
            peak_bytes=1024 * int((self.scratch / "memory").read_text()),
        )

    def judge(self) -> bool:
        """Prints the verdict on the plans made since the last call."""
        results, self.unjudged = self.unjudged, []
        faulty = [(label, result) for label, result in results if result.faults]
        if results:
            print(f"Sound plans: {len(results) - len(faulty)} of {len(results)}.\n")
        for label, result in faulty:
            print(f"- **{label}**: {'; '.join(result.faults)}\n")
        return not faulty


def print_table(header: list[str], rows: Iterable[list[str]]) -> None:
    for row in [header, ["---"] * len(header), *rows]:
        print("|", " | ".join(row), "|")
    print(flush=True)


def _verdict(bar: str, met: bool) -> str:
    return f"{bar}: {'met' if met else '**missed**'}"


def at_most(value: float, bar: float, unit: str = "", digits: int = 3) -> list[str]:
    """Two cells: the figure, and its bar with the verdict."""
    return [f"{value:.{digits}f}{unit}", _verdict(f"≤ {bar:g}{unit}", value <= bar)]


def at_least(value: float, bar: float, unit: str = "", digits: int = 3) -> list[str]:
    return [f"{value:.{digits}f}{unit}", _verdict(f"≥ {bar:g}{unit}", value >= bar)]


def about(seconds: float, guide: float) -> list[str]:
    """For a time that depends on the machine."""
    return [f"{seconds:.3g} s", _verdict(f"guide {guide:g} s", seconds <= guide)]
