"""The clock's rules pass a good shift, drawn by hand, and catch it once it is spoiled."""

import pytest
from shapely.geometry import box, mapping

from referee.clock import clock_faults
from referee.floors import PolygonFloor
from referee.job import Job


def trip(robot, number, clock, *corners, action="transit"):
    """Each leg takes ten seconds."""
    waypoints = [{"x": x, "y": y, "yaw": 0, "t": 10 * index, "clock": clock + 10 * index,
                  "action": action} for index, (x, y) in enumerate(corners)]
    return {"robot": robot, "trip": number, "duration": waypoints[-1]["t"], "waypoints": waypoints}


def faults(routes, robot=None, **fields):
    """Those that the plan's figures do not cause."""
    request = {"robot": {"tool_width": 1, **(robot or {})}, **fields}
    job = Job(PolygonFloor(box(0, 0, 10, 10)), request)
    finish = max(route["waypoints"][-1]["clock"] for route in routes)
    claims = dict.fromkeys(["trips", "finish", "driving", "waiting", "charging"], 0)
    plan = {"routes": routes, "summary": {"finish": finish}, "robots": [claims] * len(job.robots)}
    return "; ".join(fault for fault in clock_faults(job, plan) if "claims" not in fault)


@pytest.fixture
def crossing():
    first, second = trip(0, 0, 0, (1, 5), (9, 5)), trip(1, 0, 10, (5, 1), (5, 9))
    second["waypoints"][0].update(clock=0, after=[{"route": 0, "waypoint": 1}])
    return [first, second]


def test_robots_that_cross_need_an_order(crossing):
    assert faults(crossing, fleet=[{}, {}]) == ""
    del crossing[1]["waypoints"][0]["after"]
    assert "lets robots 0 and 1 meet" in faults(crossing, fleet=[{}, {}])


def test_an_order_must_not_go_in_a_circle(crossing):
    crossing[0]["waypoints"][0]["after"] = [{"route": 1, "waypoint": 1}]
    assert "for ever" in faults(crossing, fleet=[{}, {}])


def test_a_wait_must_not_follow_from_another(crossing):
    crossing[1]["waypoints"][1]["after"] = [{"route": 0, "waypoint": 1}]
    assert "follows from the others" in faults(crossing, fleet=[{}, {}])


def test_a_parked_robot_is_an_obstacle(crossing):
    assert "meet" in faults(crossing, fleet=[{}, {}], separation=3.1)


@pytest.mark.parametrize("robot, stay, fault", [
    ({"battery_time": 30, "battery_reserve": 0, "charge_time": 60}, 20, "of charge"),
    ({"tank_area": 20, "refill_time": 20}, 20, "lacks water"),
])
def test_a_stay_must_be_long_enough(robot, stay, fault):
    def shift(seconds):
        corners = (1, 1), (9, 1), (1, 1)
        return [trip(0, number, clock, *corners, action="cover")
                for number, clock in enumerate([0, 20 + seconds])]

    assert faults(shift(stay), robot) == ""
    assert fault in faults(shift(stay - 1), robot)


def test_a_limit_and_a_deadline_bind():
    routes = [trip(0, 0, 0, (1, 1), (9, 1))]
    limits = [{"area": mapping(box(4, 0, 6, 2)), "max_speed": 0.5}]
    assert "above a limit" in faults(routes, speed_limits=limits)
    routes[0]["waypoints"][1]["max_speed"] = 0.5
    assert faults(routes, speed_limits=limits, deadline=10) == ""
    assert "misses its deadline" in faults(routes, deadline=9)
