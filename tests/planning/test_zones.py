"""What zones are for, on floors where the right answer is plain."""

import math
from pathlib import Path

import pytest
from shapely.geometry import box, mapping
from shapely.ops import unary_union

from planning.checks import sound_plan
from referee.job import plan_legs
from referee.motion import lines_of
from referee.rules import Demands, warning_codes
from referee.service import Refused, Service
from referee.suite import Site, plan_site
from referee.zones import visits

ROBOT = {"tool_width": 1}
DOCK = {"x": 1, "y": 1}
BUILDING = Path(__file__).parents[2] / "examples/floors/building.wkt"
ROOMS = [box(8 * i, 3.2, 8 * i + 7.8, 9.2) for i in range(4)]
CORRIDOR = box(0, 0, 31.8, 3)
WARD = unary_union([CORRIDOR, *ROOMS, *(box(8 * i + 1, 2, 8 * i + 2.6, 4) for i in range(4))])


@pytest.fixture
def ward(tmp_path):
    (tmp_path / "ward.wkt").write_text(WARD.wkt)
    return Site("ward", tmp_path / "ward.wkt", {"robot": ROBOT, "start": DOCK, "effort": "fast"})


def zone(area, name="zone", **settings):
    return {"name": name, "area": mapping(area), **settings}


def rooms(*numbers):
    return [zone(ROOMS[number], f"room {number}") for number in numbers]


def sweeps(result, index):
    return plan_legs(result.job.swept_for(index, result.plan), only_cover=True)


def test_only_the_zones_are_swept_and_each_has_its_figures(service, ward):
    result = sound_plan(service, ward, {"zones": rooms(3, 1)})
    swept = lines_of(plan_legs(result.plan, only_cover=True))
    assert swept.within(unary_union([ROOMS[3], ROOMS[1]]).buffer(3))
    for figures in result.plan["zones"]:
        assert figures["reachable_area"] == pytest.approx(ROOMS[0].area, rel=0.01)
        assert figures["covered_area"] == pytest.approx(
            figures["coverage"] * figures["reachable_area"], abs=0.001)
    (route,) = result.plan["routes"]
    ends = [i for i, waypoint in enumerate(route["waypoints"]) if waypoint.get("zone") == 1]
    seconds = route["waypoints"][ends[-1]]["t"] - route["waypoints"][ends[0] - 1]["t"]
    assert result.plan["zones"][1]["duration"] == pytest.approx(seconds, abs=0.01)


def test_the_order_is_the_quickest_unless_it_is_given(service, ward):
    fields = {"zones": rooms(2, 0, 3, 1), "end": "anywhere"}
    quickest = sound_plan(service, ward, fields)
    given = sound_plan(service, ward, {**fields, "zone_order": "given"})
    assert [z["name"] for z in quickest.plan["zones"]] == ["room 0", "room 1", "room 2", "room 3"]
    assert visits(given.plan) == [0, 1, 2, 3]
    assert quickest.score.duration < given.score.duration


def test_a_zone_that_is_listed_twice_is_swept_twice(service, ward):
    result = sound_plan(service, ward, {"zones": rooms(1, 1), "start": None})
    assert sorted(visits(result.plan)) == [0, 1]
    assert result.plan["summary"]["reachable_area"] == pytest.approx(ROOMS[1].area, rel=0.01)


def test_a_zone_has_its_own_settings_and_else_the_requests(service, ward):
    settings = [{}, {"max_speed": 0.25}, {"overlap": 0.4}, {"edge_passes": 1}]
    zones = [zone(room, **own) for room, own in zip(ROOMS, settings)]
    result = sound_plan(service, ward, {"zones": zones, "zone_order": "given", "overlap": 0.1})
    usual, slow, *_ = result.plan["zones"]
    metres = [sum(leg.length for leg in sweeps(result, index)) for index in range(4)]
    assert metres[1] / slow["duration"] < 0.25 < metres[0] / usual["duration"]
    assert metres[2] > 1.2 * metres[0]
    waypoints = result.plan["routes"][0]["waypoints"]
    assert {waypoint["zone"] for waypoint in waypoints if waypoint.get("edge")} == {3}


def test_area_trims_the_zones(service, ward):
    result = sound_plan(service, ward, {"zones": rooms(0, 1, 2), "area": mapping(box(0, 0, 12, 9))})
    areas = {figures["name"]: figures["reachable_area"] for figures in result.plan["zones"]}
    assert areas == pytest.approx({"room 0": 7.8 * 5.8, "room 1": 4 * 5.8}, rel=0.01)
    assert warning_codes(result.plan) == ["zone_off_floor"]


def test_a_zone_with_no_reachable_floor_is_skipped_by_its_name(service, ward):
    zones = [zone(box(50, 50, 60, 60), "<yard> %s"), *rooms(0, 2)]
    shut = {"keep_out": mapping(box(16, 2.9, 20, 3.3))}
    plan = sound_plan(service, ward, {"zones": zones, **shut}).plan
    skipped = [own["detail"] for own in plan["warnings"] if own["code"] == "zone_off_floor"]
    assert [figures["index"] for figures in plan["zones"]] == [1]
    assert len(skipped) == 2 and '"<yard> %s"' in skipped[0] and '"room 2"' in skipped[1]
    with pytest.raises(Refused, match="no_room.*zones"):
        plan_site(service, ward, {"zones": zones[:1]})


def test_floor_counts_towards_the_limit_once_for_each_zone(binary, ward):
    with Service(binary, "--max-cells", "400") as small:
        plan_site(small, ward, {"zones": rooms(0, 0)})
        with pytest.raises(Refused, match="too_large.*zones together"):
            plan_site(small, ward, {"zones": rooms(0) * 9})


def test_robots_take_whole_zones_and_share_one_that_is_too_large(service, ward):
    fleet = {"fleet": [{}, {}]}
    plan = sound_plan(service, ward, {"zones": rooms(0, 1, 2, 3), **fleet}).plan
    assert sorted(visits(plan, 0) + visits(plan, 1)) == [0, 1, 2, 3] and len(visits(plan, 0)) == 2
    zones = [zone(box(8, 0, 32, 10)), *rooms(0)]
    shared = sound_plan(service, ward, {"zones": zones, **fleet})
    assert 0 in visits(shared.plan, 0) and 0 in visits(shared.plan, 1)
    assert shared.score.longest < 0.6 * shared.score.duration


def test_a_zone_is_finished_after_a_recharge(service, ward):
    robot = {**ROBOT, "battery_time": 200}
    fields = {"zones": rooms(3, 0, 2), "zone_order": "given", "robot": robot}
    plan = sound_plan(service, ward, fields).plan
    assert len(plan["routes"]) > 2 and visits(plan) == [0, 1, 2]


def test_a_resumed_plan_finishes_the_zone_that_it_broke_off_in(service, ward):
    fields = {"zones": rooms(0, 1, 2, 3), "end": "anywhere"}
    first = sound_plan(service, ward, fields)
    resumed = {**fields, "start": None, "resume": first.resume_at(0.6)}
    second = sound_plan(service, ward, resumed, first)
    assert visits(second.plan) == [2, 3]
    assert second.score.duration < 1.1 * first.time_left(resumed["resume"])


@pytest.mark.parametrize("setting", [{"coverage": 0.99}, {"edge_passes": 1}])
def test_a_zones_setting_is_not_ignored_in_silence(service, ward, setting):
    zones = [zone(room, **setting) for room in ROOMS[:2]]
    (warning,) = sound_plan(service, ward, {"zones": zones, "method": "oarp"}).plan["warnings"]
    assert warning["code"] == "option_ignored" and next(iter(setting)) in warning["detail"]


def test_a_building_is_swept_by_its_rooms(service):
    site = Site("building", BUILDING, {"robot": {"tool_width": 0.8}, "effort": "fast"})
    found = service.call("GET", f"/v1/maps/{service.upload(BUILDING)}/rooms").json()
    by_rooms, whole = sound_plan(service, site, found), sound_plan(service, site, {})
    assert sorted(visits(by_rooms.plan)) == list(range(len(found["zones"])))
    assert by_rooms.score.reachable_area == pytest.approx(whole.score.reachable_area, rel=0.001)
    for index in (1, 4):  # two plain rooms, at an angle to the building's longest wall
        legs = sweeps(by_rooms, index)
        askew = sum(leg.length for leg in legs if abs(math.sin(2 * leg.yaw)) > 0.1)
        assert askew < 0.2 * sum(leg.length for leg in legs)
    assert by_rooms.score.duration < 1.25 * whole.score.duration


BODY = {"footprint": [[0.6, 0.4], [-0.4, 0.4], [-0.4, -0.4], [0.6, -0.4]], "clearance": 0.02}
MACHINES = {
    "rolling": {"turning": "rolling"},
    "oblong": {**BODY, "tool_length": 0.3},
    "steered": {"turning_radius": 0.7},
    "reversing": {**BODY, "turning_radius": 0.7, "reverse_speed": 0.3, "battery_time": 250},
}


@pytest.mark.parametrize("machine", MACHINES)
def test_every_machine_sweeps_zones_of_each_pattern(service, ward, machine):
    settings = [{"pattern": "stripes", "sweep_angle_deg": 90}, {"pattern": "quickest"},
                {"max_speed": 0.5}]
    zones = [zone(room, **own) for room, own in zip(ROOMS, settings)]
    fields = {"robot": {**ROBOT, **MACHINES[machine]}, "start": {"x": 3, "y": 1.5, "yaw": 0}}
    ward.demands = Demands(may_fall_short="turning_radius" in MACHINES[machine])
    result = plan_site(service, ward, {**fields, "zones": zones, "coverage": 0.85})
    assert result.faults == [] and min(own["coverage"] for own in result.plan["zones"]) >= 0.85
    assert sorted(visits(result.plan)) == [0, 1, 2]


@pytest.mark.parametrize("machine", MACHINES)
def test_many_small_zones_are_joined_soundly(service, tmp_path, machine):
    """They are planned side by side, so every other one must end as the next begins."""
    zones = [{"name": f"{x} {y}", "area": mapping(box(x, y, x + 5, y + 5))}
             for x in range(0, 20, 5) for y in range(0, 15, 5)]
    robot = {"tool_width": 0.8, **MACHINES[machine]}
    (tmp_path / "hall.wkt").write_text(box(0, 0, 20, 15).wkt)
    site = Site("hall", tmp_path / "hall.wkt", {}, demands=Demands(may_fall_short=True))
    fields = {"robot": robot, "zones": zones, "start": {"x": 3, "y": 3}, "effort": "fast"}
    result = sound_plan(service, site, fields)
    assert sorted(visits(result.plan)) == list(range(len(zones)))
    assert result.score.coverage > 0.9
