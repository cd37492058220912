"""A suite: a folder of maps, with a suite.json that gives the robot and reference drive times."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from referee import floors
from referee.job import Job
from referee.looks import Looks, askew, looks
from referee.rules import OPEN_COVERAGE, Demands, faults_of
from referee.score import Score, score
from referee.service import Service
from referee.zones import zone_faults

REFERENCES = ("par", "published", "fields2cover")


@dataclass
class Site:
    """One map, and the request that it is planned with."""

    name: str
    file: Path
    request: dict
    references: dict[str, float] = field(default_factory=dict)  # drive times
    demands: Demands = Demands()

    @cached_property
    def floor(self) -> floors.Floor:
        return floors.load(self.file)


@dataclass
class Result:
    site: Site
    job: Job
    plan: dict
    timing: dict[str, float]
    job_id: str | None = None

    @cached_property
    def score(self) -> Score:
        return score(self.job, self.plan)

    @cached_property
    def faults(self) -> list[str]:
        job, plan, demands = self.job, self.plan, self.site.demands
        return [*faults_of(job, plan, self.score, demands), *zone_faults(job, plan, demands)]

    @cached_property
    def looks(self) -> Looks:
        return looks(self.job, self.plan)

    @cached_property
    def askew(self) -> float:
        return askew(self.job, self.plan)[0]

    def ratio(self, reference: str) -> float:
        return self.score.duration / self.site.references[reference]

    def resume_at(self, share: float) -> dict:
        """The `resume` field for when this share of the busiest robot's time has passed."""
        left = [share * self.plan["summary"]["longest"]] * len(self.job.robots)
        progress = []
        for index, route in enumerate(self.plan["routes"]):
            if (seconds := left[route["robot"]]) >= 0:
                reached = sum(point["t"] <= seconds for point in route["waypoints"]) - 1
                progress.append({"route": index, "waypoint": reached})
            left[route["robot"]] -= route["duration"]
        return {"job_id": self.job_id, "progress": progress}

    def time_left(self, resume: dict) -> float:
        """What a plan of one route still takes after the progress in `resume`."""
        (route,), (reached,) = self.plan["routes"], resume["progress"]
        return route["duration"] - route["waypoints"][reached["waypoint"]]["t"]


def read_suite(folder: Path, only: list[str] | None = None) -> list[Site]:
    suite = json.loads((folder / "suite.json").read_text())
    return [
        Site(
            name,
            folder / entry["file"],
            {
                "robot": suite["robot"],
                "coverage": entry.get("coverage", suite["coverage"]),
                **suite.get("request", {}),
            },
            {key: entry[key]["duration"] for key in REFERENCES if key in entry},
            Demands(entry.get("open", OPEN_COVERAGE)),
        )
        for name, entry in suite["maps"].items()
        if not only or name in only
    ]


def plan_site(service: Service, site: Site, fields: dict, resumed: Result | None = None) -> Result:
    """Plans with further fields. One that is None is left out."""
    request = {key: value for key, value in {**site.request, **fields}.items() if value is not None}
    record, plan = service.plan({"map_id": service.upload(site.file), **request})
    job = Job(site.floor, request, (resumed.job, resumed.plan) if resumed else None)
    return Result(site, job, plan, record["timing"], record["id"])
