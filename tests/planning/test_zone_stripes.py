"""Stripes in zones, and those that a map's file asks for."""

import json
import math
from collections import Counter

import pytest
from shapely.geometry import LineString, box, mapping, shape

from harness.map_samples import mower_area, openmower, qgc_plan
from referee.job import plan_legs
from referee.rules import warning_codes

LAWNS = [box(0, 0, 14, 10), box(18, 0, 32, 10), box(36, 0, 50, 10)]
PATH = box(12, 4, 38, 6)
STRIPES = {"robot": {"tool_width": 0.8}, "pattern": "stripes", "effort": "fast"}


@pytest.fixture
def plan_on(service):
    def plan(content, **fields):
        uploaded = service.call("POST", "/v1/maps", files={"file": ("map.json", content)}).json()
        return service.plan({"map_id": uploaded["id"], **STRIPES, **fields})[1]

    return plan


def garden(*settings):
    lawns = [mower_area(lawn.exterior.coords, type="mow", **own)
             for lawn, own in zip(LAWNS, settings)]
    return openmower(*lawns, mower_area(PATH.exterior.coords, type="nav"))


def angles_in(plan, area):
    """Those, in whole degrees, that have a tenth of what is swept in the area."""
    metres = Counter()
    for leg in plan_legs(plan, only_cover=True):
        metres[round(math.degrees(leg.yaw)) % 180] += (leg.line & area).length
    return {angle for angle, length in metres.items() if length > 0.1 * metres.total()}


def middle(area):
    return area.buffer(-3.5)


def loops_in(plan, lawn):
    """How many edge passes cross a line from the lawn's bottom to its middle."""
    ruler = LineString([(lawn.centroid.x + 0.123, 0), (lawn.centroid.x + 0.123, 4)])
    return sum(leg.line.crosses(ruler) for leg in plan_legs(plan) if leg.edge)


def test_two_angles_on_one_zone_give_a_crosshatch(plan_on):
    lawn = {"name": "lawn", "area": mapping(LAWNS[0]), "pattern": "stripes"}
    zones = [{**lawn, "sweep_angle_deg": 30}, {**lawn, "guide_line": [[7, 5], [6, 6]]}]
    plan = plan_on(garden({}), zones=zones, pattern="tidy")
    assert angles_in(plan, middle(LAWNS[0])) == {30, 135}
    assert all(zone["coverage"] > 0.95 for zone in plan["zones"])
    assert "option_ignored" not in warning_codes(plan)


def test_small_zones_are_striped_in_full_with_no_seam_between_them(plan_on):
    halves = [{"name": "half", "area": mapping(box(x, 0, x + 7, 10))} for x in (0, 7)]
    fast = {"tool_width": 0.8, "max_speed": 5}
    plan = plan_on(garden({"angle": 0}), zones=halves, robot=fast)
    assert [zone["coverage"] > 0.99 for zone in plan["zones"]] == [True, True]
    assert not shape(plan["missed"]).intersects(box(6, 1, 8, 3))


def test_a_zones_guide_line_is_not_ignored_in_silence(plan_on):
    zone = {"name": "lawn", "area": mapping(LAWNS[0]), "guide_line": [[7, 5], [6, 6]]}
    assert "option_ignored" in warning_codes(plan_on(garden({}), zones=[zone], pattern="tidy"))


def test_a_mowers_map_gives_the_angle_and_the_edge_passes(plan_on):
    content = garden({"angle": math.radians(60), "outline_count": 3})
    plan = plan_on(content)
    assert angles_in(plan, middle(LAWNS[0])) == {60}
    assert plan["summary"]["edge_passes"] == loops_in(plan, LAWNS[0]) == 3
    asked = plan_on(content, sweep_angle_deg=10, edge_passes=2)
    assert angles_in(asked, middle(LAWNS[0])) == {10} and loops_in(asked, LAWNS[0]) == 2
    assert loops_in(plan_on(content, pattern="tidy"), LAWNS[0]) == 0


DIFFERING = garden({"angle": math.pi / 3, "outline_count": 3}, {"angle": -math.pi / 6}, {})


@pytest.mark.parametrize("fields", [
    {}, {"fleet": [{}, {}]}, {"robot": {"tool_width": 0.8, "battery_time": 500}},
    {"zones": [{"name": "all", "area": mapping(box(-1, -1, 60, 11))}]},
], ids=["alone", "fleet", "battery", "zone"])
def test_areas_that_differ_keep_their_own(plan_on, fields):
    plan = plan_on(DIFFERING, **fields)
    assert [angles_in(plan, middle(lawn)) for lawn in LAWNS] == [{60}, {150}, {0}]
    assert [loops_in(plan, lawn) for lawn in LAWNS] == [3, 1, 1]
    assert plan["summary"]["coverage"] > 0.95
    assert len(plan.get("zones", [])) == len(fields.get("zones", []))
    marks = {waypoint.get("zone") for route in plan["routes"] for waypoint in route["waypoints"]}
    assert marks == ({None, 0} if "zones" in fields else {None})


def test_a_zone_takes_from_its_area_what_it_does_not_say(plan_on):
    zones = [{"name": "front", "area": mapping(LAWNS[0]), "sweep_angle_deg": 20},
             {"name": "back", "area": mapping(LAWNS[1])}]
    plan = plan_on(DIFFERING, zones=zones)
    assert [angles_in(plan, middle(lawn)) for lawn in LAWNS] == [{20}, {150}, set()]
    assert loops_in(plan, LAWNS[0]) == 3


def test_a_surveys_angle_is_clockwise_from_north(plan_on):
    mission = json.loads(qgc_plan(list(box(5, 52, 5.001, 52.0005).exterior.coords)))
    mission["mission"]["items"][0]["angle"] = 20
    plan = plan_on(json.dumps(mission), robot={"tool_width": 4})
    assert angles_in(plan, box(-15, -15, 15, 15)) == {70}
