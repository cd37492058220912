"""Orders, driven by the virtual vehicle of Siemens' vda-5050-lib and sent by the example."""

import json
import math
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest
from shapely.geometry import box

from harness.daemon import PATIENCE, environment

ROOT = Path(__file__).parents[2]
HALL = box(0, 0, 12, 8).difference(box(5, 3, 7, 5)).wkt
STRICT = {"version": "2.0.0", "action_type": "noop", "max_nodes": 7}
ROBOTS = {"spins": {"tool_width": 1},
          "reverses": {"tool_width": 2, "clearance": 0.5, "turning_radius": 1.5,
                       "reverse_speed": 0.4}}


class Trial:
    def __init__(self, service, robot, **fields):
        self.service = service
        # It faces a wall, so a robot that must steer has to back out.
        self.job, self.plan = service.plan({
            "map_id": service.upload(HALL, crs="local")["id"], "robot": robot, "effort": "fast",
            "start": {"x": 1, "y": 4, "yaw": 3.14}} | fields)

    def order(self, job_id=None, **parameters):
        return self.service.get(f"/v1/jobs/{job_id or self.job['id']}/plan",
                                params={"format": "vda5050", **parameters})

    def node_ids(self, job_id=None, **parameters):
        return [node["nodeId"] for node in self.order(job_id, **parameters).json()["nodes"]]

    @contextmanager
    def vehicles(self, *fleet):
        """Afterwards, `seen` has what each did, and `moves` where they were."""
        with subprocess.Popen(["node", ROOT / "tests/handover/vehicles.js", json.dumps(fleet)],
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            self.port = int(process.stdout.readline())
            self.topics = ",".join(f"uagv/v2/acme/{7 + index}" for index in range(len(fleet)))
            yield
            record = json.loads(process.communicate(timeout=PATIENCE)[0])
            self.seen, self.moves = record["seen"], record["moves"]

    def vehicle(self, cancel_at=None):
        """It is parked a little off the start."""
        return self.vehicles({"x": 1.1, "y": 4.2, "theta": 3.1, "timeLapse": 5000,
                              "cancelAt": cancel_at})

    def send(self, job_id=None, **parameters):
        return subprocess.run(
            ["node", ROOT / "examples/vda5050/send.mjs", f"mqtt://127.0.0.1:{self.port}",
             self.topics, job_id or self.job["id"],
             *(f"{name}={value}" for name, value in parameters.items())],
            env=environment(OARP_URL=self.service.url), capture_output=True, text=True,
            timeout=PATIENCE)


@pytest.mark.parametrize("robot, shape", [
    ("spins", {}), ("reverses", {"arc_tolerance": 0.1}), ("reverses", {"trajectory": "true"})])
def test_the_vehicle_takes_every_update_and_reaches_the_last_node(service, robot, shape):
    trial = Trial(service, ROBOTS[robot])
    assert int(trial.order(**STRICT, **shape).headers["Oarp-Parts"]) > 2
    backwards = [edge for edge in trial.order(**shape).json()["edges"] if "orientation" in edge]
    assert bool(backwards) == (robot == "reverses")
    with trial.vehicle():
        sent = trial.send(**STRICT, **shape)
        assert sent.returncode == 0, sent.stderr
    assert trial.seen == [{"reached": trial.node_ids(**shape), "errors": []}]


def test_it_refuses_an_order_without_each_of_the_parameters(service):
    trial = Trial(service, ROBOTS["spins"])
    with trial.vehicle():
        assert "version" in trial.send().stderr
        assert "not executable" in trial.send(version="2.0.0").stderr
        assert "deviation" in trial.send(**STRICT, start_deviation=0).stderr
    assert trial.seen[0]["reached"] == []


def test_the_example_resumes_from_the_last_node(service):
    trial = Trial(service, ROBOTS["spins"])
    with trial.vehicle("r0-w5"):
        assert "cancelled after r0-w" in trial.send(version="2.0.0", action_type="none").stderr
        resumed = trial.send("resume", **STRICT)
        assert resumed.returncode == 0, resumed.stderr
    rest = service.job({"id": resumed.stdout.split()[1]})
    (progress,) = rest["request"]["resume"]["progress"]
    first = trial.node_ids()[:progress["waypoint"] + 1]
    assert trial.seen == [{"reached": first + trial.node_ids(rest["id"]), "errors": []}]
    assert rest["summary"]["length"] < trial.job["summary"]["length"]


def test_updates_join_to_the_whole_order(service):
    trial = Trial(service, ROBOTS["spins"])
    whole, count = trial.order().json(), int(trial.order(max_nodes=5).headers["Oarp-Parts"])
    parts = [trial.order(max_nodes=5, part=part).json() for part in range(count)]
    assert [(part["orderId"], part["orderUpdateId"]) for part in parts] == \
        [(whole["orderId"], update) for update in range(count)]
    assert all(2 <= len(part["nodes"]) <= 5 for part in parts)
    assert all(one["nodes"][-1] == other["nodes"][0] for one, other in zip(parts, parts[1:]))
    assert [edge for part in parts for edge in part["edges"]] == whole["edges"]
    assert whole["nodes"][0]["nodePosition"]["allowedDeviationXY"] == 0.5


DOCK = {"x": 1, "y": 4, "theta": 3.14}


def closest(moves):
    """Of any two vehicles, at any time. One that is parked at their dock takes no room."""
    places, least = {}, math.inf
    for vehicle, *at in moves:
        places.pop(vehicle, None)
        if math.dist(at, (DOCK["x"], DOCK["y"])) > 0.001:
            least = min([least, *(math.dist(at, other) for other in places.values())])
            places[vehicle] = at
    return least


def shifts_of(trial, job_id, plan):
    """The nodes of each robot, through all its trips."""
    return [[node for number, route in enumerate(plan["routes"]) if route["robot"] == robot
             for node in trial.node_ids(job_id, route=number)] for robot in range(3)]


@pytest.mark.parametrize("cut", [{}, {"max_nodes": 4}])
def test_three_vehicles_keep_apart_though_one_drives_at_half_speed(service, cut):
    trial = Trial(service, {"tool_width": 1, "tank_area": 22, "refill_time": 0.1},
                  fleet=[{}, {}, {}], separation=0.2)
    assert len(trial.plan["routes"]) > 3
    with trial.vehicles(*(DOCK | {"timeLapse": pace} for pace in (60, 30, 60))):
        sent = trial.send(version="2.0.0", action_type="none", **cut)
        assert sent.returncode == 0, sent.stderr
    assert trial.seen == [{"reached": nodes, "errors": []}
                          for nodes in shifts_of(trial, trial.job["id"], trial.plan)]
    assert 1.2 - 0.01 <= closest(trial.moves) < math.inf


def test_the_example_resumes_a_fleet(service):
    trial = Trial(service, ROBOTS["spins"], fleet=[{}, {}, {}])
    free = {"version": "2.0.0", "action_type": "none"}
    cancel_at = trial.node_ids(route=0)[len(trial.node_ids(route=0)) // 2]
    with trial.vehicles(*(DOCK | {"timeLapse": 100, "cancelAt": cancel_at} for _ in range(3))):
        assert "cancelled after" in trial.send(**free).stderr
        resumed = trial.send("resume", **free)
        assert resumed.returncode == 0, resumed.stderr
    rest = service.job({"id": resumed.stdout.split()[1]})
    assert len(rest["request"]["resume"]["progress"]) == 3
    assert rest["summary"]["length"] < trial.job["summary"]["length"]
    assert closest(trial.moves) >= 1 - 0.01
