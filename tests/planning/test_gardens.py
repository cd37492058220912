"""Stripes, side decks, docks and several lawns, as a greenkeeper would judge them."""

import math
from itertools import groupby

import pytest
from shapely.geometry import Point, box, mapping
from shapely.ops import unary_union

from planning.checks import sound_plan
from referee.job import plan_legs
from referee.looks import alternating
from referee.rules import Demands
from referee.service import Refused
from referee.suite import Site, plan_site

MOWER = {"tool_width": 0.4, "tool_shape": "round", "tool_offset": 0.2, "turning": "rolling",
         "footprint": [[0.55, 0.26], [-0.15, 0.26], [-0.15, -0.26], [0.55, -0.26]],
         "max_speed": 0.5}
STEERED = {**MOWER, "turning_radius": 0.4, "reverse_speed": 0.3, "reverses": "at_docks"}
DISC = {"tool_width": 0.4}
LAWN = box(0, 0, 14, 9)
ROUND_A_BED = LAWN - box(5, 3, 8, 5.5)
HALVES = [{"name": f"from {x}", "area": mapping(box(x, 0, x + 7, 9))} for x in (0, 7)]


@pytest.fixture
def lawn(tmp_path):
    def on(floor=LAWN):
        (tmp_path / "lawn.wkt").write_text(floor.wkt)
        request = {"robot": MOWER, "pattern": "stripes", "effort": "fast",
                   "start": {"x": 1.5, "y": 1.5, "yaw": 0}}
        return Site("lawn", tmp_path / "lawn.wkt", request, demands=Demands(may_fall_short=True))

    return on


def swept(result, band):
    marks = result.job.machine.tool_marks(plan_legs(result.plan, only_cover=True))
    return (unary_union(marks) & band).area / band.area


@pytest.mark.parametrize("fields", [
    {},
    {"robot": DISC},
    {"robot": STEERED},
    {"robot": {**MOWER, "tool_side_offset": 0.1}},
    {"robot": {**MOWER, "battery_time": 400}},
    {"fleet": [{}, {"start": {"x": 12, "y": 7, "yaw": 3}}]},
    {"zones": HALVES},
], ids=["rolling", "spinning", "steered", "side deck", "battery", "fleet", "zones"])
def test_stripes_alternate_on_both_sides_of_a_bed(service, lawn, fields):
    result = sound_plan(service, lawn(ROUND_A_BED), {"sweep_angle_deg": 30, **fields})
    assert alternating(result.job, result.plan) == 1


def test_a_resumed_lawn_keeps_its_light_and_dark(service, lawn):
    site, fields = lawn(ROUND_A_BED), {"sweep_angle_deg": 30}
    first = sound_plan(service, site, fields)
    trip = first.plan["routes"][0]
    reached = len(trip["waypoints"]) // 3
    resume = {"job_id": first.job_id, "progress": [{"route": 0, "waypoint": reached}]}
    second = sound_plan(service, site, {**fields, "start": None, "resume": resume}, first)
    both = [{"waypoints": trip["waypoints"][:reached + 1]}, *second.plan["routes"]]
    assert alternating(first.job, {"routes": both}) == 1


def test_any_direction_spares_a_wide_machine_its_loops(service, lawn):
    tractor = {"tool_width": 1, "tool_length": 0, "turning_radius": 1.5}
    fields = {"robot": tractor, "sweep_angle_deg": 90, "start": {"x": 5, "y": 5}}
    site = lawn(box(0, 0, 40, 30))
    free, bound = (sound_plan(service, site, {**fields, "stripe_directions": directions})
                   for directions in ("any", "alternate"))
    assert alternating(free.job, free.plan) < 0.9 < alternating(bound.job, bound.plan)
    assert free.score.duration <= bound.score.duration


@pytest.mark.parametrize("shift", [0.1, -0.15, 0.5])
def test_a_shift_moves_every_stripe_sideways(service, lawn, shift):
    def lines(fields):
        plan = sound_plan(service, lawn(), {"sweep_angle_deg": 0, **fields}).plan
        return sorted(leg.start[1] for leg in plan_legs(plan, only_cover=True)
                      if leg.length > 8 and 2 < leg.start[1] < 7)

    before, after = lines({}), lines({"stripe_shift": shift})
    spacing = before[1] - before[0]
    assert len(after) >= 12
    assert all(abs(math.remainder(y - before[0] - shift, spacing)) < 0.005 for y in after)


@pytest.mark.parametrize("pattern", ["stripes", "tidy", "quickest"])
@pytest.mark.parametrize("aside", [-0.14, 0.14])
def test_a_deck_to_one_side_cuts_to_the_border(service, lawn, pattern, aside):
    deck = {**MOWER, "tool_width": 0.3, "tool_shape": "rectangle", "tool_side_offset": aside}
    result = sound_plan(service, lawn(), {"robot": deck, "pattern": pattern, "edge_passes": 1})
    assert swept(result, box(3, 0.05, 11, 8.95)) > 0.995


def test_a_plane_that_turns_outside_flies_no_lap(service, lawn):
    plane = {"tool_width": 20, "tool_length": 0, "turning_radius": 40, "max_speed": 15}
    field = box(0, 0, 600, 400)
    result = sound_plan(service, lawn(field), {
        "robot": plane, "outside": "drive", "edge_passes": "none", "coverage": 1,
        "start": {"x": -100, "y": 0, "yaw": 0}})
    legs = plan_legs(result.plan, only_cover=True)
    assert not any(leg.edge for leg in legs) and swept(result, field) > 0.999
    assert 20 * sum(leg.length for leg in legs) <= 1.01 * field.area


def test_a_mower_backs_out_of_its_bay_and_no_further(service, lawn):
    bay = {"x": 14.55, "y": 4, "yaw": 0}
    site = lawn(LAWN | box(14, 3.6, 15.2, 4.4))
    result = sound_plan(service, site, {"robot": STEERED, "start": bay, "dock": bay})
    assert 0 < sum(leg.length for leg in plan_legs(result.plan) if leg.reverse) < 3
    assert result.score.coverage > 0.95


@pytest.mark.parametrize("pattern", ["stripes", "tidy"])
@pytest.mark.parametrize("robot", [DISC, STEERED, {**MOWER, "battery_time": 500}],
                         ids=["disc", "steered", "battery"])
def test_only_a_docking_leg_crosses_a_station(service, lawn, robot, pattern):
    dock = {"x": 6, "y": 4, "yaw": 0.5, "length": 1, "width": 0.7}
    fields = {"robot": robot, "pattern": pattern, "start": None, "dock": dock}
    result = sound_plan(service, lawn(), fields)
    last = plan_legs(result.plan)[-1]
    assert result.plan["routes"][0]["waypoints"][0]["yaw"] == pytest.approx(0.5, abs=0.005)
    assert last.end == (6, 4) and last.yaw == pytest.approx(0.5, abs=0.005)
    assert result.score.coverage > 0.9


def test_each_robot_keeps_off_the_station_of_the_other(service, lawn):
    fleet = [{"dock": {"x": x, "y": 4, "yaw": 1.5, "length": 1, "width": 0.7}} for x in (4, 10)]
    assert sound_plan(service, lawn(), {"start": None, "fleet": fleet}).score.coverage > 0.9


def test_a_station_needs_to_know_which_way_it_faces(service, lawn):
    with pytest.raises(Refused, match="yaw"):
        plan_site(service, lawn(), {"dock": {"x": 6, "y": 4, "length": 1, "width": 0.7}})


@pytest.mark.parametrize("pattern", ["stripes", "tidy", "quickest"])
def test_each_lawn_is_finished_before_the_next(service, lawn, pattern):
    lawns = [box(0, 0, 10, 4), box(0, 10, 11, 16), box(14, 2, 18, 12)]
    floor = unary_union([*lawns, box(1, 4, 2.6, 10), box(10, 2, 14, 3.6)])
    fields = {"area": mapping(unary_union(lawns)), "pattern": pattern, "start": {"x": 1.8, "y": 7}}
    legs = plan_legs(sound_plan(service, lawn(floor), fields).plan, only_cover=True)
    worked = [index for leg in legs for index, each in enumerate(lawns)
              if each.contains(Point(leg.end))]
    assert sorted(index for index, _ in groupby(worked)) == [0, 1, 2]


def test_a_transit_keeps_off_the_edge_of_a_wide_passage(service, lawn):
    lawns = box(0, 0, 8, 6) | box(22, 24, 28, 32)
    passage = box(8, -2, 30, 6) | box(22, 6, 30, 24)
    fields = {"robot": DISC, "area": mapping(lawns)}
    result = sound_plan(service, lawn(lawns | passage), fields)
    assert min(leg.line.distance(Point(22, 6)) for leg in plan_legs(result.plan)) > 1
