"""What a shift keeps and leaves, and why it cannot be met, on floors small enough to see."""

import pytest
from shapely.geometry import box, mapping

from planning.checks import sound_plan
from referee.job import trips_of
from referee.rules import Demands, warning_codes
from referee.service import Refused
from referee.suite import Site, plan_site
from referee.zones import visits

ROBOT = {"tool_width": 0.8}
CORRIDOR = "POLYGON((0 0,20 0,20 1.2,0 1.2,0 0))"


@pytest.fixture
def site(tmp_path):
    def on(floor=box(0, 0, 32, 8).wkt):
        (tmp_path / "floor.wkt").write_text(floor)
        request = {"robot": ROBOT, "start": {"x": 1, "y": 1}, "effort": "fast"}
        return Site("hall", tmp_path / "floor.wkt", request)

    return on


def bays(*settings):
    """Each is 8 by 8 m, and takes about 150 s."""
    return [{"name": f"bay {index}", "area": mapping(box(8 * index, 0, 8 * index + 8, 8)), **more}
            for index, more in enumerate(settings)]


def coverages(plan):
    return [zone["coverage"] for zone in sorted(plan["zones"], key=lambda zone: zone["index"])]


def test_a_deadline_keeps_whole_zones_by_priority(service, site):
    zones = bays({}, {"priority": -1}, {"priority": 1}, {"priority": 2})
    plan = sound_plan(service, site(), {"zones": zones, "deadline": 450}).plan
    assert [round(share) if share > 0.95 else share for share in coverages(plan)] == [0, 0, 1, 1]
    assert warning_codes(plan) == ["out_of_time"]


def test_a_fleet_shares_the_zones_that_matter(service, site):
    zones = bays({"priority": 1}, {"priority": 1}, {}, {})
    plan = sound_plan(service, site(), {"zones": zones, "deadline": 260, "fleet": [{}, {}]}).plan
    assert [share > 0.95 for share in coverages(plan)] == [True, True, False, False]


def test_a_zone_too_large_for_any_shift_is_begun(service, site):
    plan = sound_plan(service, site(), {"zones": bays({}, {"priority": 1}), "deadline": 100}).plan
    first, second = coverages(plan)
    assert first == 0 and 0.3 < second < 0.9


def test_a_deadline_that_is_met_changes_nothing(service, site):
    fields = {"zones": bays({}, {}, {}), "fleet": [{}, {}]}
    free = sound_plan(service, site(), fields).plan
    deadline = free["summary"]["finish"] + 0.001
    assert sound_plan(service, site(), {**fields, "deadline": deadline}).plan == free


def test_a_zone_goes_to_the_robot_that_it_names(service, site):
    zones = bays({"robot": "b"}, {"robot": "b"}, {"robot": "b"}, {})
    fleet = [{"name": "a"}, {"name": "b"}]
    plan = sound_plan(service, site(), {"zones": zones, "fleet": fleet}).plan
    assert (visits(plan, 0), sorted(visits(plan, 1))) == ([3], [0, 1, 2])


def test_a_robot_charges_only_as_long_as_it_needs(service, site):
    robot = {**ROBOT, "battery_time": 400, "charge_time": 800, "battery_reserve": 0.1}
    (shift,) = sound_plan(service, site(), {"robot": robot}).plan["robots"]
    assert shift["charging"] == pytest.approx(2 * (shift["driving"] - 360), abs=0.01)


def test_a_robot_charges_while_it_refills(service, site):
    robot = {**ROBOT, "battery_time": 400, "charge_time": 100, "tank_area": 170, "refill_time": 90}
    (shift,) = sound_plan(service, site(), {"robot": robot}).plan["robots"]
    assert (shift["trips"], shift["charging"]) == (2, 90)


def test_a_flat_robot_is_given_no_zone(service, site):
    robot = {**ROBOT, "battery_time": 2000, "charge_time": 20000}
    fields = {"robot": robot, "zones": bays({}, {}, {}, {}), "fleet": [{}, {"battery_left": 0}]}
    plan = sound_plan(service, site(), fields).plan
    assert visits(plan, 1) == [] and plan["robots"][1]["finish"] == 0


def test_nobody_waits_for_a_robot_that_charges_in_the_way(service, site):
    hall = site()
    hall.demands = Demands(may_fall_short=True)
    flat = {"start": {"x": 16, "y": 4}, "battery_time": 1000, "battery_left": 0, "charge_time": 700}
    plan = sound_plan(service, hall, {"fleet": [{}, flat]}).plan
    assert len(trips_of(plan, 1)) == 2 and plan["robots"][0]["waiting"] < 30


@pytest.mark.parametrize("floor, fields, code, values", [
    (CORRIDOR, {"start": {"x": 19, "y": 0.6}, "dock": {"x": 1, "y": 0.6}, "deadline": 10},
     "deadline_too_short", {"robot": 0, "needed": 20}),
    (CORRIDOR, {"start": None, "robot": {**ROBOT, "tank_area": 0.5}},
     "tank_too_small", {"needed": pytest.approx(1.6)}),
    (CORRIDOR, {"fleet": [{"start": {"x": x, "y": 0.6}, "dock": {"x": 20 - x, "y": 0.6}}
                          for x in (3, 18)], "start": None},
     "robots_blocked", {}),
])
def test_what_cannot_be_met_says_why(service, site, floor, fields, code, values):
    with pytest.raises(Refused) as refusal:
        plan_site(service, site(floor), fields)
    assert refusal.value.code == code
    assert {name: refusal.value.values[name] for name in values} == values
