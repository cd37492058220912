"""Small floors of the kinds that break planners, each with the right result."""

import json
import math
from pathlib import Path

import pytest
import shapely.wkt

from referee.floors import PolygonFloor
from referee.job import Job
from referee.rules import faults_of, warning_codes
from referee.score import score
from referee.service import Refused

CASES = json.loads(Path(__file__).with_name("cases.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=[case["name"] for case in CASES])
def test_case(service, case):
    """`floor`, where a case has one, is what its flawed `map` means."""
    expect = case.get("expect", {})
    uploaded = service.call("POST", "/v1/maps", data=case["map"]).json()
    request = {"map_id": uploaded["id"], **case["request"]}
    if "error" in expect:
        with pytest.raises(Refused) as refusal:
            service.plan(request)
        assert refusal.value.code == expect["error"]
        return

    _, plan = service.plan(request)
    job = Job(PolygonFloor(shapely.wkt.loads(case.get("floor", case["map"]))), request)
    measured = score(job, plan)
    assert faults_of(job, plan, measured) == [], case["guards"]
    assert measured.turns <= expect.get("turns_at_most", math.inf), case["guards"]
    assert measured.coverage >= expect.get("coverage_at_least", 0), case["guards"]
    if "warning" in expect:
        assert expect["warning"] in warning_codes(uploaded) + warning_codes(plan)
