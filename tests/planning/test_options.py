"""What each option is for, beyond soundness, on floors where the right answer is plain."""


import pytest
from shapely.geometry import Point, box, mapping
from shapely.ops import unary_union

from planning.checks import sound_plan
from referee.job import plan_legs, trips_of
from referee.motion import legs_of, lines_of
from referee.rules import warning_codes
from referee.service import Refused
from referee.suite import Site, plan_site

ROBOT = {"tool_width": 1}
DOCK = {"x": 1, "y": 1}
HALL = box(0, 0, 24, 12)


@pytest.fixture
def site_of(tmp_path):
    def make(floor):
        (tmp_path / "floor.wkt").write_text(floor.wkt)
        return Site("floor", tmp_path / "floor.wkt", {"robot": ROBOT, "start": DOCK})

    return make


@pytest.fixture
def square_raster(tmp_path):
    def make(pixels, resolution):
        header = b"P5 %d %d 255 " % (pixels, pixels)
        (tmp_path / "floor.pgm").write_bytes(header + b"\xfe" * pixels**2)
        (tmp_path / "floor.yaml").write_text(
            f"image: floor.pgm\nresolution: {resolution}\norigin: [0, 0, 0]\n"
            "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"
        )
        return Site("floor", tmp_path / "floor.yaml", {"robot": ROBOT, "effort": "fast"})

    return make


@pytest.mark.parametrize("tool", [0.5, 0.58, 0.6, 0.7])
def test_the_last_pixel_by_a_wall_is_counted_rightly_and_raises_no_warning(
    service, square_raster, tool
):
    """Half of 0.6 is a hair under six pixels of 0.05."""
    site = square_raster(120, 0.05)
    site.request["start"] = {"x": 3, "y": 3}
    result = sound_plan(service, site, {"robot": {"tool_width": tool}})
    reachable = result.plan["summary"]["reachable_area"]
    assert reachable == pytest.approx(result.score.reachable_area) and result.plan["warnings"] == []
    bulky = sound_plan(service, site, {"robot": {"tool_width": tool, "clearance": 0.6}})
    assert bulky.plan["summary"]["unreachable_area"] > 4 and bulky.plan["warnings"] == []


@pytest.mark.parametrize("loops", [1, 2])
def test_edge_passes_follow_the_walls_and_go_round_obstacles(service, site_of, loops):
    floor = Point(4, 4).buffer(8, 8) - box(3, 3, 5, 5)
    result = sound_plan(service, site_of(floor), {"edge_passes": loops})
    beside_route = lines_of(plan_legs(result.plan, only_cover=True)).buffer(0.25)
    for loop in range(loops):
        line = floor.buffer(-(0.5 + loop)).boundary
        assert (line & beside_route).length > 0.9 * line.length


def test_edge_passes_go_round_the_smallest_obstacles(service, site_of):
    posts = [box(4 * i, 6, 4 * i + side, 6 + side) for i, side in enumerate((0.05, 0.2, 0.4), 1)]
    result = sound_plan(service, site_of(HALL - unary_union(posts)), {"edge_passes": 1})
    beside_route = lines_of(plan_legs(result.plan, only_cover=True)).buffer(0.3)
    for post in posts:
        assert beside_route.contains(post.buffer(0.5).boundary)


@pytest.mark.parametrize("method", ["refined", "oarp"])
def test_the_tool_is_off_on_the_way_to_an_area(service, site_of, method):
    area = box(30, 0, 40, 10)
    fields = {"area": mapping(area), "method": method}
    result = sound_plan(service, site_of(box(0, 0, 40, 10)), fields)
    marks = result.job.machine.tool_marks(plan_legs(result.plan, only_cover=True), margin=0)
    assert area.buffer(1.001).contains(unary_union(marks))


def test_an_area_is_reached_from_outside_and_the_rest_is_left(service, site_of):
    whole = sound_plan(service, site_of(HALL), {})
    corner = sound_plan(service, site_of(HALL), {"area": mapping(box(18, 6, 24, 12))})
    assert corner.score.duration < 0.5 * whole.score.duration


def test_an_area_on_a_raster_is_swept_to_its_very_edge(service, square_raster):
    """Its long sides lie just short of a row of pixel centres."""
    result = sound_plan(service, square_raster(100, 0.1), {"area": mapping(box(2, 3.96, 8, 6.04))})
    assert result.score.coverage > 0.995


def test_a_tool_off_zone_is_crossed_to_reach_the_floor_behind_it(service, site_of):
    result = sound_plan(service, site_of(HALL), {"tool_off": mapping(box(11, -1, 13, 13))})
    assert result.score.coverage > 0.99


def test_floor_that_the_tool_cannot_fit_warns(service, site_of):
    fields = {"tool_off": mapping(box(0, 10, 24, 11.3)), "coverage": 0.99}
    assert "coverage_short" in warning_codes(sound_plan(service, site_of(HALL), fields).plan)


def test_a_goal_that_cannot_be_met_is_not_chased_at_any_price(service, site_of):
    """Beside the zone lie two strips too narrow for the tool, and more than 5% of the floor."""
    corridor, zone = box(0, 0, 10, 3.2), box(4, 0.8, 5.6, 2.4)
    plain = sound_plan(service, site_of(corridor), {})
    short = sound_plan(service, site_of(corridor), {"tool_off": mapping(zone), "effort": "fast"})
    assert "coverage_short" in warning_codes(short.plan)
    assert short.score.duration < 3 * plain.score.duration


def test_the_papers_method_names_the_options_that_it_ignores(service, site_of):
    for option in ({"coverage": 0.99}, {"edge_passes": 1}):
        result = sound_plan(service, site_of(HALL), {"method": "oarp", **option})
        assert "option_ignored" in warning_codes(result.plan)


def test_a_fleet_finishes_together_and_the_faster_robot_drives_further(service, site_of):
    result = sound_plan(service, site_of(HALL), {"fleet": [{"max_speed": 0.5}, {"max_speed": 1}]})
    slow, quick = (trips_of(result.plan, robot)[0] for robot in (0, 1))
    assert slow["duration"] == pytest.approx(quick["duration"], rel=0.15)
    assert quick["length"] > 1.3 * slow["length"]


def test_robots_share_a_single_long_pass(service, site_of):
    fleet = [{"start": {"x": x, "y": 0.55}, "end": "anywhere"} for x in (0.6, 79.4)]
    result = sound_plan(service, site_of(box(0, 0, 80, 1.1)), {"fleet": fleet, "start": None})
    assert result.score.longest < 0.6 * result.score.duration


def test_each_robot_sweeps_the_room_that_only_it_can_reach(service, site_of):
    rooms = HALL - box(8, 0, 8.2, 12)
    fleet = [{"start": DOCK}, {"start": {"x": 20, "y": 1}}]
    result = sound_plan(service, site_of(rooms), {"fleet": fleet, "start": None})
    assert "unreachable_floor" not in warning_codes(result.plan)


def test_floor_beyond_the_battery_is_reported(service, site_of):
    robot = {**ROBOT, "battery_time": 118}
    result = plan_site(service, site_of(box(0, 0, 80, 3)), {"robot": robot})
    assert [fault for fault in result.faults if "cover" not in fault] == []
    assert {"coverage_short", "unreachable_floor"} & set(warning_codes(result.plan))
    swept = unary_union(result.job.machine.tool_marks(plan_legs(result.plan, only_cover=True)))
    assert (box(0, 0, 35, 3) & swept).area > 0.95 * 35 * 3


@pytest.mark.parametrize("dock", [DOCK, {"x": 0.2, "y": 1}])
def test_a_robot_charges_no_more_often_than_it_must(service, site_of, dock):
    robot = {"tool_width": 0.8, "battery_time": 75, "battery_reserve": 0.2}
    fields = {"robot": robot, "start": dock, "effort": "fast"}
    trips = plan_site(service, site_of(box(0, 0, 40, 10)), fields).plan["routes"]
    assert len(trips) > 5
    assert all(legs_of(trip["waypoints"], only_cover=True) for trip in trips)
    half_turn = 6
    for trip, following in zip(trips, trips[1:]):
        assert trip["duration"] <= 60 < trip["duration"] + following["duration"] + half_turn


def test_every_trip_leaves_the_reserve(service, site_of):
    def longest_trip(**battery):
        fields = {"robot": {**ROBOT, "battery_time": 240, **battery}}
        return max(trip["duration"] for trip in
                   sound_plan(service, site_of(HALL), fields).plan["routes"])

    assert longest_trip() <= 0.85 * 240 < longest_trip(battery_reserve=0)


@pytest.mark.parametrize("turning", ["spot", "rolling"])
def test_a_robot_below_its_reserve_goes_home_with_the_tool_off(service, site_of, turning):
    robot = {**ROBOT, "battery_time": 400, "battery_left": 50, "turning": turning}
    fields = {"robot": robot, "start": {"x": 20, "y": 9}, "dock": DOCK}
    first = sound_plan(service, site_of(HALL - box(8, 4, 9, 8)), fields).plan["routes"][0]
    assert legs_of(first["waypoints"]) and not legs_of(first["waypoints"], only_cover=True)


BOOM = {"tool_width": 4, "tool_length": 0, "clearance": 0.5}


def test_a_solid_tool_keeps_out_of_a_gate_that_an_overhang_passes(service, site_of):
    site = site_of(box(0, 0, 60, 30) - (box(40, 0, 41, 30) - box(0, 14, 60, 17)))
    fields = {"start": {"x": 5, "y": 5}, "effort": "fast"}
    solid = sound_plan(service, site, {**fields, "robot": BOOM})
    assert "narrow_passage" in warning_codes(solid.plan) and solid.score.reachable_area < 1210
    brush = sound_plan(service, site, {**fields, "robot": {**BOOM, "tool_overhang": 1}})
    assert brush.score.reachable_area > 1700


@pytest.mark.parametrize("more", [{}, {"turning_radius": 3}])
def test_a_wide_tool_leaves_a_gate_straight_ahead(service, site_of, more):
    """A disc as wide as the tool would not fit there, but the machine does."""
    fields = {"robot": {**BOOM, **more}, "start": {"x": 1, "y": 15, "yaw": 0}, "end": "anywhere",
              "effort": "fast", "coverage": 0.9}
    result = plan_site(service, site_of(box(0, 0, 60, 30)), fields)
    assert [fault for fault in result.faults if "cover" not in fault] == []
    assert "near_wall" not in warning_codes(result.plan)


@pytest.mark.parametrize("more", [{}, {"turning_radius": 3}])
def test_a_start_with_the_tool_in_a_wall_is_refused(service, site_of, more):
    fields = {"robot": {**BOOM, **more}, "start": {"x": 20, "y": 1, "yaw": 0}}
    with pytest.raises(Refused, match="tool_overhang") as refusal:
        plan_site(service, site_of(box(0, 0, 60, 30)), fields)
    assert refusal.value.code == "start_blocked"


def test_a_battery_too_small_names_a_time_that_would_do(service, site_of):
    def plan_with(seconds):
        fields = {"robot": {**ROBOT, "battery_time": seconds}, "area": mapping(box(20, 8, 24, 12))}
        return plan_site(service, site_of(HALL), fields)

    with pytest.raises(Refused) as refusal:
        plan_with(10)
    assert refusal.value.code == "battery_too_small"
    enough = refusal.value.values["needed_for_all"]
    assert plan_with(enough).score.coverage > 0


@pytest.mark.parametrize("fields, code, words", [
    ({"keep_out": mapping(box(-1, -1, 25, 11.5))}, "no_room", "keep_out leaves no place"),
    ({"keep_out": mapping(box(5, 5, 6, 6)), "robot": {"tool_width": 13}}, "no_room",
     "lower robot.clearance"),
    ({"fleet": [{}, {"start": {"x": -5, "y": 1}}]}, "start_blocked", "fleet[1].start (-5.000,"),
])
def test_a_refusal_names_what_is_in_the_way(service, site_of, fields, code, words):
    with pytest.raises(Refused) as refusal:
        plan_site(service, site_of(HALL), fields)
    assert refusal.value.code == code and words in str(refusal.value)


def test_resuming_with_nothing_changed_is_no_slower(service, site_of):
    site = site_of(HALL - box(6, 4, 9, 8) - box(15, 0, 15.2, 9))
    first = sound_plan(service, site, {})
    resume = first.resume_at(0.5)
    second = sound_plan(service, site, {"resume": resume, "start": None}, first)
    assert second.score.duration <= 1.02 * first.time_left(resume)


def test_a_new_keep_out_leaves_the_untouched_part_in_order(service, site_of):
    site = site_of(box(0, 0, 20, 16))
    first = sound_plan(service, site, {})
    resume = first.resume_at(0.2)
    ahead = first.plan["routes"][0]["waypoints"][resume["progress"][0]["waypoint"]:]
    zone = box(9.5, 7.5, 10.5, 8.5)
    fields = {"resume": resume, "start": None, "keep_out": mapping(zone)}
    second = sound_plan(service, site, fields, first)
    passes = [leg.line for leg in legs_of(ahead, only_cover=True)]
    untouched = [line for line in passes if line.length > 5 and line.distance(zone) > 2]
    after = [leg.line for leg in plan_legs(second.plan, only_cover=True)]
    order = [min(range(len(after)), key=lambda i: after[i].distance(u.centroid)) for u in untouched]
    assert len(order) > 4 and order == sorted(order)


def test_with_nothing_left_the_route_just_goes_to_its_end(service, site_of):
    site = site_of(HALL)
    first = sound_plan(service, site, {})
    fields = {"resume": first.resume_at(1.01), "start": {"x": 20, "y": 10}}
    tidy = sound_plan(service, site, fields, first)
    assert not plan_legs(tidy.plan, only_cover=True) and tidy.score.length < 1.01 * (19 + 9)
    second = sound_plan(service, site, {**fields, "pattern": "quickest"}, first)
    assert [(leg.start, leg.end) for leg in plan_legs(second.plan)] == [((20, 10), (1, 1))]


@pytest.mark.parametrize("yaw", [0.8, -2.4])
def test_a_start_far_outside_the_map_is_joined_to_it(service, site_of, yaw):
    """The lattice of poses ends near the map, whichever way the tractor faces."""
    robot = {"tool_width": 4, "turning_radius": 5, "max_speed": 3}
    fields = {"robot": robot, "outside": "drive", "effort": "fast",
              "start": {"x": -600, "y": -500, "yaw": yaw}}
    assert sound_plan(service, site_of(box(0, 0, 80, 60)), fields).score.coverage > 0.95
