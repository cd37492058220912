"""What the planning tests share."""

from __future__ import annotations

import json
import os

from referee.rules import idle_legs, misdrawn
from referee.service import Refused, Service, map_files
from referee.suite import Result, Site, plan_site


def seeds(count: int, *kept: int) -> list[int]:
    """The first few and those that once found a fault, or what SEEDS names, as in SEEDS=100-400."""
    if "SEEDS" not in os.environ:
        return [*range(count), *kept]
    first, _, last = os.environ["SEEDS"].partition("-")
    return list(range(int(first), int(last or first) + 1))


def _reproduction(site: Site, fields: dict) -> str:
    request = site.file.with_name("request.json")
    given = {key: value for key, value in {**site.request, **fields}.items() if value is not None}
    request.write_text(json.dumps(given))
    return f"oarpd plan {' '.join(map(str, map_files(site.file)))} --request {request}"


def sound_plan(service: Service, site: Site, fields: dict, resumed: Result | None = None,
               fair_refusals: tuple[str, ...] = ()) -> Result:
    """Plans, and fails with the faults and a command that shows them again."""
    command = _reproduction(site, fields)  # now, so that the request outlives a crash
    try:
        result = plan_site(service, site, fields, resumed)
        faults = [*result.faults, *misdrawn(result.job, result.plan, result.score)]
        # A rank, a loop along the walls or a rolled turn is driven whole with the tool on.
        request = result.job.request
        has_loops = any("edge_passes" in own for own in (request, *request.get("zones", [])))
        has_loops |= request.get("pattern") == "stripes"
        if request.get("method") != "oarp" and not has_loops and not result.job.machine.rolls:
            faults += idle_legs(result.job, result.plan)
    except Refused as problem:
        if problem.code in fair_refusals:
            raise
        faults = [str(problem)]
    assert not faults, f"{'; '.join(faults)}\n{command}"
    return result
