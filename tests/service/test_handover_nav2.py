"""The Nav2 example, on a model of Nav2's follower with the parameters that the example gives."""

import math
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import numpy as np
import pytest
from shapely.geometry import Point, box

from handover.judging import gaps, least_clearance, planned, share_driven
from handover.nav2 import GIVEN, TF_ERROR, ModelRobot, Radio, sweep
from handover.sweeps import BUILDING, DOCK, MACHINES, random_floor, run
from harness.daemon import body_of

MOST_LOSS = {"spins": 0.04, "rolls": 0.08, "reverses": 0.08}  # metres of clearance


def fetch(service, job, what="plan", **parameters):
    return body_of(service.get(f"/v1/jobs/{job['id']}/{what}", params=parameters))


def check_drive(swept, kind):
    assert swept.job["request"]["resume"] is None
    assert swept.share() >= 0.97
    assert 0.8 <= swept.lateness() <= 1.1
    assert swept.loss() <= MOST_LOSS[kind]
    points = planned(swept.route["waypoints"], 0.05)
    passes, worked = points[points[:, 2] == 1], swept.trail[swept.trail[:, 3] == 1]
    assert max(gaps(passes, worked).max(), gaps(worked, passes).max()) < 0.15


@pytest.mark.parametrize("kind", MACHINES)
def test_the_building_is_driven_and_reported(service, tmp_path, kind):
    swept = run(service, tmp_path, MACHINES[kind], BUILDING, DOCK)
    check_drive(swept, kind)
    report = fetch(service, swept.job, "report")
    assert report["coverage"] == pytest.approx(report["planned_coverage"], abs=0.02)


@pytest.mark.parametrize("kind, seed", [*(("spins", seed) for seed in range(4)), ("rolls", 14)])
def test_random_floors_are_driven(service, tmp_path, kind, seed):
    check_drive(run(service, tmp_path, MACHINES[kind], *random_floor(seed, tmp_path)), kind)


def test_a_hairpin_is_not_taken_for_a_blockage(service, tmp_path):
    """This floor has one so tight that the point that the follower aims at falls behind it."""
    swept = run(service, tmp_path, MACHINES["rolls"], *random_floor(3, tmp_path))
    assert swept.job["request"]["resume"] is None
    assert swept.lateness() <= 1.1 and swept.loss() <= MOST_LOSS["rolls"]


def test_one_whole_path_is_not_driven(service):
    job, plan = service.plan({"map_id": service.upload(BUILDING.wkt)["id"], "effort": "fast",
                              "robot": MACHINES["spins"], "start": {"x": DOCK[0], "y": DOCK[1]}})
    poses = sweep.poses_of(fetch(service, job, format="ros_path", spacing=0.05))
    for controller in ("as shipped", "Straight"):
        robot = ModelRobot(MACHINES["spins"], DOCK)
        assert robot.follow(poses, controller, lambda: None)
        assert share_driven(plan["routes"][0], np.array(robot.trail)) < 0.5


@pytest.mark.parametrize("kind", ["spins", "reverses"])
def test_a_blockage_is_planned_round(service, tmp_path, kind):
    room, crate = box(0, 0, 9, 6), box(4.3, 2.8, 4.7, 3.2)
    machine = MACHINES[kind] | {"max_speed": 0.5, "acceleration": 1}
    _, trail, job, _ = run(service, tmp_path, machine, room, (1, 1, 0), crate)
    assert job["request"]["resume"]
    assert least_clearance(room - crate, trail, machine.get("footprint")) >= \
        job["request"]["robot"]["clearance"] - MOST_LOSS[kind]
    assert Point(trail[-1, :2]).distance(Point(1, 1)) < 0.05
    far = [(x, y) for x in np.arange(0.4, 8.7, 0.1) for y in np.arange(0.4, 5.7, 0.1)
           if crate.distance(Point(x, y)) > 1.5]
    assert (gaps(np.array(far), trail[trail[:, 3] == 1]) < 0.5).mean() > 0.97


def test_a_robot_that_could_spin_faster_than_its_follower_is_on_time(service, tmp_path):
    machine = MACHINES["spins"] | {"turn_rate_deg": 120, "acceleration": 1}
    check_drive(run(service, tmp_path, machine, box(0, 0, 9, 6), (1, 1, 0)), "spins")


def test_the_node_and_the_controllers_agree():
    assert GIVEN["Straight"]["rotate_to_heading_angular_vel"] == sweep.SPIN_RATE
    assert GIVEN["CurvedGoal"]["xy_goal_tolerance"] == sweep.RUN_OUT
    assert len({GIVEN[name]["max_robot_pose_search_dist"]
                for name in ("PathHandler", *GIVEN["controller_plugins"])}) == 1


def fail_a_sweep(service, folder, robot, message):
    """Returns the jobs that the node planned."""
    (folder / "room.wkt").write_text(box(0, 0, 9, 6).wkt)
    sweeper, jobs = sweep.Sweeper(robot, service.url), []
    sweeper.session.trust_env = False
    plan = sweeper.plan
    sweeper.plan = lambda request: jobs.append(plan(request)) or jobs[-1]
    with pytest.raises(RuntimeError, match=message):
        sweeper.sweep({"robot": robot.machine, "effort": "fast"}, [folder / "room.wkt"])
    assert not (robot.tool_on or robot.speed or sweeper.track)
    assert fetch(service, jobs[0], "report")["coverage"] > 0
    return jobs


@pytest.mark.parametrize("kind", MACHINES)
def test_it_gives_up_on_a_pose_that_is_blocked(service, tmp_path, kind):
    class Trapped(ModelRobot):
        def move(self, speed, rate):
            super().move(speed, rate)
            if self.tool_on and self.time > 30 and math.dist((self.x, self.y), (4.5, 3)) < 2:
                self.unmapped = Point(self.x, self.y)

    robot = Trapped(MACHINES[kind], (2, 2, 0))
    assert len(fail_a_sweep(service, tmp_path, robot, "cannot move from")) == 2


def test_an_error_of_tf_is_no_obstacle(service, tmp_path):
    class Lost(ModelRobot):
        def pursue(self, goal, tick):
            return TF_ERROR if self.time > 30 else super().pursue(goal, tick)

    robot = Lost(MACHINES["spins"], (2, 2, 0))
    assert len(fail_a_sweep(service, tmp_path, robot, "error 102")) == 1


def test_no_path_passes_near_its_own_end(service):
    job, plan = service.plan({"map_id": service.upload(BUILDING.wkt)["id"], "effort": "fast",
                              "robot": MACHINES["rolls"]})
    paths = fetch(service, job, format="ros_paths")["paths"]
    waypoints = plan["routes"][0]["waypoints"]
    for path, end in zip(paths, [path["waypoint"] for path in paths[1:]] + [len(waypoints) - 1]):
        poses = np.array(sweep.poses_of(path["path"]))[:, :2]
        legs = waypoints[path["waypoint"]:end + 1]
        assert [tuple(poses[i]) for i in (0, -1)] == [(legs[i]["x"], legs[i]["y"]) for i in (0, -1)]
        assert {leg["action"] for leg in legs[1:]} == {path["action"]}
        steps = np.hypot(*np.diff(poses, axis=0).T)
        assert steps.max() <= 0.0502
        early = poses[:-1][np.cumsum(steps[::-1])[::-1] > 2]
        assert (np.hypot(*(early - poses[-1]).T) > 1).all()


def drive_fleet(service, job, robots):
    """The least distance between two of them. One that is parked at their dock takes no room."""
    sweepers = [sweep.Sweeper(robot, service.url) for robot in robots]
    for sweeper in sweepers:
        sweeper.session.trust_env = False
    with ThreadPoolExecutor(len(robots)) as threads:
        list(threads.map(lambda index: sweepers[index].join(job["id"], index), range(len(robots))))
    ticks = max(len(robot.trail) for robot in robots)
    trails = [np.array([complex(*at[:2]) for at in robot.trail]) for robot in robots]
    trails = [np.pad(trail, (0, ticks - len(trail)), "edge") for trail in trails]
    assert all(abs(trail[-1] - trail[0]) < 0.05 for trail in trails)
    away = [np.where(abs(trail - trail[0]) < 0.05, np.nan, trail) for trail in trails]
    return min(np.nan_to_num(abs(one - other), nan=np.inf).min()
               for one, other in combinations(away, 2))


def test_a_fleet_keeps_apart_though_one_robot_is_slow(service, monkeypatch):
    machine = MACHINES["spins"] | {"tank_area": 12, "refill_time": 5}
    job, plan = service.plan({
        "map_id": service.upload(box(0, 0, 9, 6).wkt, crs="local")["id"], "effort": "fast",
        "robot": sweep.with_reserve(machine), "start": {"x": 1, "y": 1, "yaw": 0},
        "fleet": [{}, {}, {}]})
    assert len(plan["routes"]) > 3

    def robots():
        radio, slow = Radio(), machine | {"turn_rate_deg": 20}
        fleet = [ModelRobot(each, (1, 1, 0), radio=radio) for each in (machine, slow, machine)]
        fleet[1].limit_speed = lambda speed: setattr(fleet[1], "limit", min(speed, 0.4))
        return fleet

    assert drive_fleet(service, job, robots()) >= 0.8 - 2 * MOST_LOSS["spins"]
    report = fetch(service, job, "report")
    assert report["coverage"] == pytest.approx(report["planned_coverage"], abs=0.02)
    assert all(robot["finish"] > robot["planned_finish"] for robot in report["robots"])
    monkeypatch.setattr(ModelRobot, "wait_for", lambda *_: None)
    assert drive_fleet(service, job, robots()) < 0.4
