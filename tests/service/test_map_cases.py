"""Small files of the kinds that break map readers, each with the right result."""

import json
import math
from pathlib import Path

import pytest
import shapely.wkt
from shapely.geometry import LineString

from harness.daemon import body_of, refusal
from harness.map_checks import warnings_of

FOLDER = Path(__file__).with_name("map_cases")
CASES = json.loads((FOLDER / "cases.json").read_text())


def post_map(service, case):
    """`files` names a folder; `map` is WKT."""
    if "map" in case:
        return service.post("/v1/maps", data=case["map"])
    files = [("file", (file.name, file.read_bytes()))
             for file in sorted((FOLDER / case["files"]).iterdir())]
    return service.post("/v1/maps", files=files, params=case.get("options"))


def cases(refused):
    return pytest.mark.parametrize("case", [pytest.param(case, id=case["name"]) for case in CASES
                                            if ("error" in case["expect"]) == refused])


@cases(refused=True)
def test_a_refusal(service, case):
    response = post_map(service, case)
    if "request" in case:
        response = service.post("/v1/jobs",
                                json={"map_id": body_of(response)["id"], **case["request"]})
    assert refusal(response) == (422, case["expect"]["error"])
    assert case["expect"]["says"] in response.json()["detail"], case["guards"]


def check_route(plan, case):
    expect = case["expect"]
    route = LineString([(at["x"], at["y"]) for at in plan["routes"][0]["waypoints"]])
    if "avoids" in expect:
        assert route.distance(shapely.wkt.loads(expect["avoids"])) >= \
            case["request"]["robot"]["clearance"] - 1e-3
    if "reachable_area" in expect:
        assert plan["summary"]["reachable_area"] == \
            pytest.approx(expect["reachable_area"], rel=0.02)
    if "starts_near" in expect:
        assert math.dist(route.coords[0], expect["starts_near"]) <= 0.5


@cases(refused=False)
def test_a_floor(service, case):
    expect, uploaded = case["expect"], body_of(post_map(service, case))
    warnings = warnings_of(uploaded)
    if "free_area" in expect:
        assert uploaded["free_area"] == \
            pytest.approx(expect["free_area"], rel=expect.get("within", 0.005))
    if "request" in case:
        _, plan = service.plan({"map_id": uploaded["id"], **case["request"]})
        check_route(plan, case)
        warnings = warnings_of(plan)
    assert expect.get("no_warning") not in warnings, case["guards"]
    assert "warning" not in expect or expect["warning"] in warnings, case["guards"]
