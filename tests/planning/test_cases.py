"""Small floors of the kinds that break planners, each with the right result."""

import json
import math
from pathlib import Path

import pytest
import shapely.wkt
from shapely.geometry import LineString
from shapely.ops import unary_union

from referee.floors import PolygonFloor
from referee.job import Job, plan_legs
from referee.looks import askew, edge_passes, looks
from referee.rules import OPEN_COVERAGE, Demands, faults_of, warning_codes
from referee.score import score
from referee.service import Refused

FILES = sorted(Path(__file__).with_name("cases").glob("*.json"))
CASES = [case for file in FILES for case in json.loads(file.read_text())]


def check_stripes(job, plan, expect):
    share, angle = askew(job, plan)
    assert share <= 0.01 and abs(math.remainder(angle - expect["stripes_at"], 180)) <= 1
    legs = plan_legs(plan, only_cover=True)
    if "guide_line" in job.request:
        a, b = (complex(point["x"], point["y"]) for point in job.request["guide_line"])

        def off_the_line(place):
            return abs(((complex(*place) - a) / (b - a)).imag * abs(b - a))

        assert any(off_the_line(leg.start) <= 0.01 and off_the_line(leg.end) <= 0.01
                   for leg in legs if leg.length > job.tool_width)


def check_edge_loops(job, plan):
    """Order and direction are judged only on a floor with no holes."""
    free, passes, legs = job.floor.free, edge_passes(job, plan), plan_legs(plan, only_cover=True)
    once_round = free.buffer(-passes * job.tool_width / 2).exterior.length
    assert sum(leg.length for leg in legs if leg.edge) >= 0.8 * passes * once_round
    if free.interiors:
        return
    long = [leg for leg in legs if leg.length > 4 * job.tool_width]
    edges = [leg.edge for leg in long]
    assert edges == sorted(edges, reverse=job.request.get("edge_order") == "first")
    sign = {"clockwise": -1, "anticlockwise": 1}.get(job.request.get("edge_direction"), 0)
    middle = complex(*free.centroid.coords[0])
    assert all(sign * ((complex(*leg.end) - middle) / (complex(*leg.start) - middle)).imag >= 0
               for leg in long if leg.edge)


def check_neatness(job, plan, within, swept):
    """In a band across a rectangle, all that is driven runs along x, and little is left."""
    band, legs = shapely.wkt.loads(within), plan_legs(plan)
    crooked = [leg for leg in legs if leg.turn or abs(math.sin(leg.yaw)) > 0.002]
    assert sum((LineString(leg.poses()[:, :2]) & band).length
               for leg in crooked) <= job.tool_width / 10
    marks = unary_union(list(job.machine.tool_marks(plan_legs(plan, only_cover=True))))
    assert (marks & band).area >= swept * band.area


@pytest.mark.parametrize("case", CASES, ids=[case["name"] for case in CASES])
def test_case(service, case):
    """`floor`, where a case has one, is what its flawed `map` means."""
    print("This guards against:", case["guards"])
    expect = case.get("expect", {})
    uploaded = service.call("POST", "/v1/maps", data=case["map"]).json()
    request = {"map_id": uploaded["id"], **case["request"]}
    if "error" in expect:
        with pytest.raises(Refused, match=expect.get("says")) as refusal:
            service.plan(request)
        assert refusal.value.code == expect["error"]
        return

    _, plan = service.plan(request)
    job = Job(PolygonFloor(shapely.wkt.loads(case.get("floor", case["map"]))), request)
    measured = score(job, plan)
    demands = Demands(expect.get("open_at_least", OPEN_COVERAGE), expect.get("short", False))
    assert faults_of(job, plan, measured, demands) == []
    assert measured.turns <= expect.get("turns_at_most", math.inf)
    assert measured.duration <= expect.get("seconds_at_most", math.inf)
    assert plan["summary"]["finish"] <= expect.get("finish_at_most", math.inf)
    assert len(plan["routes"]) <= expect.get("trips_at_most", math.inf)
    assert measured.coverage >= expect.get("coverage_at_least", 0)
    worked = job.tool_width * sum(leg.length for leg in plan_legs(plan, only_cover=True))
    assert worked <= expect.get("works_at_most", math.inf) * job.floor.free.area
    if "wander_at_most" in expect:
        assert looks(job, plan).wander <= expect["wander_at_most"]
    if "neat" in expect:
        check_neatness(job, plan, **expect["neat"])
    warnings = warning_codes(uploaded) + warning_codes(plan)
    assert "warning" not in expect or expect["warning"] in warnings
    assert expect.get("no_warning") not in warnings
    if expect.get("plain"):
        seen = looks(job, plan)
        assert (seen.stray, seen.hairpins) == (0, 0)
    if "stripes_at" in expect:
        check_stripes(job, plan, expect)
        check_edge_loops(job, plan)
