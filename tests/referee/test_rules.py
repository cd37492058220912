"""Each rule passes a good plan, drawn by hand, and catches the same plan once it is spoiled."""

import math

import numpy as np
import pytest
from shapely.geometry import MultiPolygon, box, mapping

from referee.floors import PolygonFloor, RasterFloor
from referee.job import Job
from referee.looks import askew, looks
from referee.motion import Motion
from referee.rules import Demands, faults_of, idle_legs, misdrawn
from referee.score import score

ROBOT = {"tool_width": 1}
HOME = (0.5, 0.5)


@pytest.fixture(params=["polygon", "raster"])
def room(request):
    """10 m by 4 m: four lanes of the tool."""
    if request.param == "polygon":
        return PolygonFloor(box(0, 0, 10, 4))
    return RasterFloor(np.ones((80, 200), dtype=bool), 0.05, (0, 0, 0))


def lanes(*rows, left=0.5, right=9.5):
    """Corners of a back-and-forth sweep that starts on the left."""
    ends = [(left, right), (right, left)]
    return [(x, row + 0.5) for index, row in enumerate(rows) for x in ends[index % 2]]


def route(corners, robot=0, trip=0, transits=()):
    """`transits` are the waypoints that are reached with the tool off."""
    legs = list(zip(corners, corners[1:]))
    yaws = [math.atan2(by - ay, bx - ax) for (ax, ay), (bx, by) in legs[:1] + legs] or [0]
    waypoints = [
        {"x": x, "y": y, "yaw": yaw, "action": "transit" if index in transits else "cover"}
        for index, ((x, y), yaw) in enumerate(zip(corners, yaws))
    ]
    return {"robot": robot, "trip": trip, "waypoints": waypoints}


def honest_plan(job, *routes, warnings=()):
    plan = {"routes": list(routes), "warnings": [{"code": code} for code in warnings]}
    measured = score(job, plan)
    for each, seconds in zip(routes, measured.trips):
        each["duration"] = each["waypoints"][-1]["t"] = seconds
    return {**plan, "summary": dict(vars(measured))}


def verdict(job, plan):
    return "; ".join(faults_of(job, plan, score(job, plan)))


def judged(floor, fields, *routes, warnings=(), resumed=None):
    job = Job(floor, {"robot": ROBOT, **fields}, resumed)
    return verdict(job, honest_plan(job, *routes, warnings=warnings))


def point(x, y, **more):
    return {"x": x, "y": y, **more}


WHOLE = lanes(0, 1, 2, 3) + [HOME]
LOWER = lanes(0, 1) + [HOME]
UPPER = [HOME] + lanes(2, 3) + [HOME]


def test_drive_time_counts_acceleration_turns_and_the_opening_yaw():
    waypoints = route([(0, 0), (4, 0), (10, 0), (10, 0.5)])["waypoints"]
    assert Motion(1, 0.5, 30).drive(waypoints) == (pytest.approx(12 + 3 + 2), 1)
    waypoints[0]["yaw"] = math.pi
    assert Motion(2, 0.5, 30).drive(waypoints) == (pytest.approx(6 + 9 + 3 + 2), 1)


def test_a_whole_sweep_is_sound(room):
    assert judged(room, {"coverage": 1}, route(WHOLE)) == ""


def test_clearance(room):
    assert "0.010 m too close" in judged(room, {}, route(lanes(0, 1, 2, 3, right=9.51) + [HOME]))


def test_a_robot_without_clearance_stays_on_the_floor(room):
    drone = {"robot": {**ROBOT, "clearance": 0, "tool_overhang": 0.5}}
    assert judged(room, drone, route(lanes(0, 1, 2, 3, right=10) + [HOME])) == ""
    assert "leaves the floor" in judged(room, drone, route(lanes(0, 1, 2, 3, right=10.1) + [HOME]))


def test_the_tool_is_solid_on_lines_and_in_spins(room):
    narrow = {**ROBOT, "clearance": 0.1}
    assert judged(room, {"robot": narrow}, route(WHOLE)) == ""
    spins_by_the_wall = route(lanes(0, 1, 2, 3, right=9.6) + [HOME])
    assert "hits with its tool" in judged(room, {"robot": narrow}, spins_by_the_wall)
    assert judged(room, {"robot": {**narrow, "tool_overhang": 0.1}}, spins_by_the_wall) == ""
    past_a_pole = {"robot": narrow, "keep_out": mapping(box(5, 0.98, 5.02, 1.02))}
    assert "hits with its tool" in judged(room, past_a_pole, route(WHOLE, transits=(1, 3)))


def test_a_trip_with_work_leaves_the_reserve(room):
    seconds = Motion(1, 0.5, 30).drive(route(WHOLE)["waypoints"])[0]
    assert judged(room, {"robot": {**ROBOT, "battery_time": seconds / 0.84}}, route(WHOLE)) == ""
    tight = {"robot": {**ROBOT, "battery_time": seconds / 0.86}}
    assert "works into its reserve" in judged(room, tight, route(WHOLE))


def test_the_tool_stays_near_the_area(room):
    assert judged(room, {"area": mapping(box(0, 0, 9, 4))}, route(WHOLE)) == ""
    assert "beyond its area" in judged(room, {"area": mapping(box(0, 0, 8.9, 4))}, route(WHOLE))


def test_coverage_and_open_floor(room):
    short = route(lanes(0, 1, 2, 3, right=9.2) + [HOME])
    assert judged(room, {}, short) == ""
    assert "covers 0.97" in judged(room, {"coverage": 0.99}, short)
    striped = route(lanes(0, 1, 2.05, 3) + [HOME])
    assert "of the open floor" in judged(room, {}, striped)
    assert judged(room, {"method": "oarp"}, striped) == ""


def test_transits_sweep_nothing(room):
    assert "covers" in judged(room, {}, route(WHOLE, transits=[3]))


def test_overlap(room):
    assert "keeps its overlap" in judged(room, {"overlap": 0.2}, route(WHOLE))
    close = route(lanes(0, 0.75, 1.5, 2.25, 3) + [HOME])
    assert judged(room, {"overlap": 0.2}, close) == ""


@pytest.mark.parametrize("name", ["coverage", "duration", "longest", "length", "turns"])
def test_a_false_summary(room, name):
    job = Job(room, {"robot": ROBOT})
    plan = honest_plan(job, route(WHOLE))
    plan["summary"][name] *= 0.7
    assert verdict(job, plan).startswith("claims") and name in verdict(job, plan)


@pytest.mark.parametrize("name, fault", [("t", "mistimes"), ("yaw", "not its leg's heading")])
def test_a_false_waypoint(room, name, fault):
    job = Job(room, {"robot": ROBOT})
    plan = honest_plan(job, route(WHOLE))
    plan["routes"][0]["waypoints"][-1][name] += 1
    assert fault in verdict(job, plan)


@pytest.mark.parametrize(
    "fields, corners, fault",
    [
        ({"start": point(*HOME, yaw=0)}, WHOLE, ""),
        ({"start": point(*HOME, yaw=1)}, WHOLE, "robot 0 starts with another yaw"),
        ({"start": point(2, 2), "end": "anywhere"}, WHOLE, "robot 0 misses its start"),
        ({}, WHOLE[:-1], "robot 0 does not return to its dock"),
        ({"end": "anywhere"}, WHOLE[:-1], ""),
        ({"dock": point(0.5, 3.5)}, WHOLE[:-1], ""),
        ({"dock": point(0.5, 3.5)}, WHOLE, "robot 0 does not return to its dock"),
        ({"end": point(0.5, 3.5)}, WHOLE[:-1], ""),
        ({"end": point(0.5, 3.5)}, WHOLE, "robot 0 misses its end"),
    ],
)
def test_start_dock_and_end(room, fields, corners, fault):
    assert judged(room, fields, route(corners)) == fault


def test_only_a_short_announced_docking_leg_may_near_a_wall(room):
    dock = (0.1, 0.5)
    fields, docking = {"start": point(*dock)}, route([dock, *WHOLE, dock])
    assert judged(room, fields, docking, warnings=["near_wall"]) == ""
    assert "does not warn near_wall" in judged(room, fields, docking)
    assert "too close" in judged(room, {}, docking, warnings=["near_wall"])
    long_leg = route([dock, *WHOLE[:-1], dock])
    assert "too close" in judged(room, fields, long_leg, warnings=["near_wall"])


def test_area(room):
    lower = {"area": mapping(box(0, 0, 10, 2))}
    assert judged(room, lower, route(LOWER)) == ""
    assert "covers" in judged(room, lower, route(UPPER))


def test_keep_out(room):
    zone = {"keep_out": mapping(box(8, -1, 11, 5))}
    assert judged(room, zone, route(lanes(0, 1, 2, 3, right=7.5) + [HOME])) == ""
    assert "keep-out" in judged(room, zone, route(lanes(0, 1, 2, 3, right=7.51) + [HOME]))
    drone = {**zone, "robot": {**ROBOT, "clearance": 0}}
    assert "keep-out" in judged(room, drone, route(WHOLE))


def test_tool_off_may_be_crossed_but_not_swept(room):
    zone = {"tool_off": mapping(box(0, 1, 10, 3))}
    corners = lanes(0, 3) + [HOME]
    assert judged(room, zone, route(corners, transits=[2, 4])) == ""
    assert "sweeps the tool_off zone" in judged(room, zone, route(corners, transits=[2]))


def test_coverage_short_excuses_only_what_is_impossible(room):
    fields = {"tool_off": mapping(box(0, 3, 10, 3.5))}  # leaves a strip narrower than the tool
    best, warned = route(lanes(0, 1, 2) + [HOME], transits=[6]), ["coverage_short"]
    assert judged(room, fields, best, warnings=warned) == ""
    assert "covers 0.8" in judged(room, fields, best)
    assert "covers 0.28" in judged(room, fields, route(lanes(0) + [HOME]), warnings=warned)
    assert "covers 0.97" in judged(
        room, {"coverage": 1}, route(lanes(0, 1, 2, 3, right=9.2) + [HOME]), warnings=warned
    )
    assert "warns coverage_short" in judged(room, {}, route(WHOLE), warnings=warned)


def test_trips(room):
    def with_battery(*routes, **battery):
        return judged(room, {"robot": {**ROBOT, "battery_reserve": 0, **battery}}, *routes)

    first, second = route(LOWER), route(UPPER, trip=1)  # about 37 s and 52 s
    assert "turned round in its dock" in with_battery(first, second, battery_time=55)
    second["waypoints"][0]["yaw"] = first["waypoints"][-1]["yaw"]
    assert with_battery(first, second, battery_time=55, battery_left=40) == ""
    assert "on a charge of 40" in with_battery(first, second, battery_time=40)
    assert "on a charge of 30" in with_battery(first, second, battery_time=55, battery_left=30)
    assert "2 trips, and neither a battery" in with_battery(first, second)
    assert "out of order" in with_battery(first, route(UPPER), battery_time=50)
    stranded = route(LOWER[:-1])
    assert "charges away from its dock" in with_battery(stranded, second, battery_time=55)


def test_a_fleet_has_its_own_starts_and_speeds(room):
    fleet = [{"start": point(*HOME)}, {"start": point(0.5, 2.5), "max_speed": 0.5}]
    upper = lanes(2, 3) + [(0.5, 2.5)]
    job = Job(room, {"robot": ROBOT, "fleet": fleet})
    plan = honest_plan(job, route(LOWER), route(upper, robot=1))
    assert verdict(job, plan) == ""
    assert plan["summary"]["longest"] == pytest.approx(2 * 19 + 2 * 3 + 3 * 3)
    swapped = route(upper), route(LOWER, robot=1)
    assert "robot 1 misses its start" in judged(room, {"fleet": fleet}, *swapped)
    assert "robot 1 has no route" in judged(room, {"fleet": fleet}, route(WHOLE))


def test_the_busiest_robot_sums_its_trips(room):
    job = Job(room, {"robot": {**ROBOT, "battery_time": 50}, "fleet": [{}, {}]})
    measured = score(job, {"routes": [route(LOWER), route(UPPER, trip=1), route(LOWER, robot=1)]})
    assert measured.longest == pytest.approx(sum(measured.trips[:2]))


def test_a_room_that_only_one_robot_reaches_counts():
    rooms = PolygonFloor(MultiPolygon([box(0, 0, 10, 4), box(0, 5, 10, 7)]))
    fields = {"fleet": [{"start": point(*HOME)}, {"start": point(0.5, 5.5)}]}
    assert judged(rooms, fields, route(WHOLE), route(lanes(5, 6) + [(0.5, 5.5)], robot=1)) == ""
    assert "covers" in judged(rooms, fields, route(WHOLE), route([(0.5, 5.5)], robot=1))


def test_a_resumed_plan_is_judged_with_what_was_swept_before(room):
    def resume(waypoint):
        return {"resume": {"progress": [{"route": 0, "waypoint": waypoint}]}}

    def onward(waypoint):
        return {**route(WHOLE), "waypoints": route(WHOLE)["waypoints"][waypoint:]}

    first = Job(room, {"robot": ROBOT})
    earlier = first, honest_plan(first, route(WHOLE))
    assert judged(room, resume(3), onward(3), resumed=earlier) == ""
    assert "covers" in judged(room, resume(2), onward(3), resumed=earlier)
    assert "misses its start" in judged(room, resume(3), onward(4), resumed=earlier)
    assert "return to its dock" in judged(room, resume(3), route(WHOLE[3:-1]), resumed=earlier)

    second = Job(room, {"robot": ROBOT, **resume(3)}, earlier)
    again = second, honest_plan(second, onward(3))
    assert judged(room, resume(2), onward(5), resumed=again) == ""


def test_trips_before_the_one_named_count_as_done(room):
    first = Job(room, {"robot": {**ROBOT, "battery_time": 50}})
    earlier = first, honest_plan(first, route(LOWER), route(UPPER, trip=1))
    fields = {"resume": {"progress": [{"route": 1, "waypoint": 0}]}}
    assert judged(room, fields, route(UPPER), resumed=earlier) == ""
    assert "covers" in judged(room, {"resume": {"progress": []}}, route(UPPER), resumed=earlier)


def test_a_cover_leg_must_sweep_something_new(room):
    job = Job(room, {"robot": ROBOT})
    assert not list(idle_legs(job, {"routes": [route(WHOLE, transits=[8])]}))
    assert len(list(idle_legs(job, {"routes": [route(WHOLE)]}))) == 1


def test_missed_floor_must_be_drawn(room):
    job = Job(room, {"robot": ROBOT})
    plan = honest_plan(job, route(LOWER))
    plan["summary"]["unreachable_area"] = 0
    plan["unreachable"] = plan["missed"] = {"type": "MultiPolygon", "coordinates": []}
    assert "as missed" in "".join(misdrawn(job, plan, score(job, plan)))
    plan["missed"] = mapping(box(0, 2, 10, 4))
    assert not list(misdrawn(job, plan, score(job, plan)))


LONG_BODY = {"footprint": [[1.2, 0.3], [-0.2, 0.3], [-0.2, -0.3], [1.2, -0.3]], "clearance": 0,
             "tool_overhang": 0.5}
QUARTER = math.pi / 2


def driven(start, *legs):
    """From a pose, by way of legs that each have an x, a y, a yaw and perhaps further fields."""
    waypoints = [
        {"x": x, "y": y, "yaw": yaw, "action": "transit", **dict(*more)}
        for x, y, yaw, *more in (start, *legs)
    ]
    return {"robot": 0, "trip": 0, "waypoints": waypoints}


def drivable(floor, robot, *poses, warnings=(), **fields):
    fields = {"robot": {**ROBOT, **robot}, "method": "oarp", "end": "anywhere", **fields}
    return judged(floor, fields, driven(*poses), warnings=warnings)


def test_an_arc_is_no_faster_than_the_turn_rate_and_a_change_of_gear_is_a_stop():
    arc = driven((0, 0, 0), (1, 1, QUARTER, {"curvature": 1}))["waypoints"]
    assert Motion(1, 1e6, 30).drive(arc) == (pytest.approx(3, abs=1e-4), 0)
    there_and_back = driven((0, 0, 0), (4, 0, 0), (0, 0, 0, {"reverse": True}))["waypoints"]
    assert Motion(1, 0.5, 30, 0.5).drive(there_and_back) == (pytest.approx(6 + 9), 1)


@pytest.mark.parametrize("robot, leg, fault", [
    ({"turning_radius": 1}, (3, 2, QUARTER, {"curvature": 1}), ""),
    ({}, (3, 2, QUARTER, {"curvature": 1}), "curves near"),
    ({"turning_radius": 1.1}, (3, 2, QUARTER, {"curvature": 1}), "curves too tightly"),
    ({"turning_radius": 1}, (2, 2, QUARTER), "spins"),
    ({"turning_radius": 1}, (2.002, 1.000008, 0.004), "steers by kinks"),
    ({"turning": "rolling"}, (2.05, 1.05, QUARTER, {"curvature": 20}), "has an arc too tight"),
    ({"turning": "rolling"}, (2, 3, math.pi, {"curvature": 1}), "has an arc of over a quarter"),
    ({}, (1, 1, 0, {"reverse": True}), "reverses"),
    ({"reverse_speed": 1}, (1, 1, 0, {"reverse": True, "action": "cover"}), "works in reverse"),
    ({"reverse_speed": 1, "turning_radius": 1},
     (1, 2, -QUARTER, {"reverse": True, "curvature": 1}), ""),
])
def test_what_a_machine_cannot_do(room, robot, leg, fault):
    found = drivable(room, robot, (2, 1, 0), leg)
    assert found.startswith(fault) and bool(found) == bool(fault)


def test_the_body_is_clear_on_lines_arcs_and_spins(room):
    rolling = {**LONG_BODY, "turning": "rolling"}
    assert drivable(room, rolling, (1, 0.3, 0), (8.8, 0.3, 0)) == ""
    assert "too close" in drivable(room, rolling, (1, 0.3, 0), (8.81, 0.3, 0))
    assert "too close" in drivable(room, rolling, (1, 0.3, 0), (2, 1.3, QUARTER, {"curvature": 1}))
    assert drivable(room, rolling, (2, 0.4, 0), (2, 2, QUARTER)) == ""
    assert "too close" in drivable(room, rolling, (2, 0.33, 0), (2, 2, QUARTER))
    assert drivable(room, rolling, (5, 2, 0), (3, 2, math.pi)) == ""
    for y in (1, 3):  # a half turn needs room on both sides
        assert "too close" in drivable(room, rolling, (5, y, 0), (3, y, math.pi))


def test_the_body_keeps_out(room):
    zone = mapping(box(6, 0, 7, 4))
    assert drivable(room, LONG_BODY, (1, 2, 0), (4.8, 2, 0), keep_out=zone) == ""
    assert "keep-out" in drivable(room, LONG_BODY, (1, 2, 0), (4.81, 2, 0), keep_out=zone)


@pytest.mark.parametrize("name", ["dock", "end"])
def test_it_arrives_facing_as_asked_or_warns(room, name):
    there = (1, 2, 0), (5, 2, 0)
    assert drivable(room, {}, *there, **{"end": "dock", name: point(5, 2, yaw=0)}) == ""
    turned = {"end": "dock", name: point(5, 2, yaw=1)}
    assert "another yaw" in drivable(room, {}, *there, **turned)
    assert drivable(room, {}, *there, warnings=["option_ignored"], **turned) == ""


@pytest.mark.parametrize("tool, area", [
    ({}, 6), ({"tool_length": 0}, 5), ({"tool_shape": "round"}, 5 + math.pi / 4),
    ({"tool_length": 0, "tool_offset": -3}, 3),
])
def test_the_tool_sweeps_in_its_own_shape_and_place(room, tool, area):
    measured = score(Job(room, {"robot": {**ROBOT, **tool}}), {"routes": [route([(1, 2), (6, 2)])]})
    assert measured.coverage * measured.reachable_area == pytest.approx(area, rel=0.01)


def test_a_machine_that_may_fall_short_must_say_so(room):
    job, lenient = Job(room, {"robot": ROBOT}), Demands(may_fall_short=True)
    for warnings, sound in (([], False), (["coverage_short"], True)):
        plan = honest_plan(job, route(LOWER), warnings=warnings)
        assert (faults_of(job, plan, score(job, plan), lenient) == []) == sound


def test_outside_may_be_driven_but_a_hole_may_not():
    field = PolygonFloor(box(0, 0, 10, 4) - box(4, 1, 6, 3))
    assert "leaves the floor" in drivable(field, {}, (-5, 2, 0), (2, 2, 0))
    assert drivable(field, {}, (-5, 2, 0), (2, 2, 0), outside="drive") == ""
    assert "too close" in drivable(field, {}, (-5, 2, 0), (8, 2, 0), outside="drive")


def test_looks():
    job = Job(PolygonFloor(box(0, 0, 10, 8)), {"robot": ROBOT, "edge_passes": 1})
    plain = {"routes": [route(lanes(*range(8)) + [HOME])]}
    seen = looks(job, plain)
    assert (seen.stray, seen.hairpins, seen.wander) == (0, 0, 0) and askew(job, plain) == (0, 0)
    ragged = {"routes": [route(lanes(*range(7)) + [HOME])]}
    seen = looks(job, ragged)
    assert seen.stray > 0.05 and seen.hairpins > 0 and askew(job, ragged)[0] > 0.05
    assert seen.crossings > 0 and seen.wander > 0.05
