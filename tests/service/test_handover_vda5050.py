"""Orders, driven by the virtual vehicle of Siemens' vda-5050-lib and sent by the example."""

import json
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
    def __init__(self, service, robot):
        self.service = service
        # It faces a wall, so a robot that must steer has to back out.
        self.job, self.plan = service.plan({
            "map_id": service.upload(HALL, crs="local")["id"], "robot": robot, "effort": "fast",
            "start": {"x": 1, "y": 4, "yaw": 3.14}})

    def order(self, job_id=None, **parameters):
        return self.service.get(f"/v1/jobs/{job_id or self.job['id']}/plan",
                                params={"format": "vda5050", **parameters})

    def node_ids(self, job_id=None, **parameters):
        return [node["nodeId"] for node in self.order(job_id, **parameters).json()["nodes"]]

    @contextmanager
    def vehicle(self, *cancel_at):
        """It is parked a little off the start. Afterwards, `seen` has what it did."""
        with subprocess.Popen(["node", ROOT / "tests/handover/vehicle.js", "1.1", "4.2", "3.1",
                               *cancel_at],
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            self.port = int(process.stdout.readline())
            yield
            self.seen = json.loads(process.communicate(timeout=PATIENCE)[0])

    def send(self, job_id=None, **parameters):
        return subprocess.run(
            ["node", ROOT / "examples/vda5050/send.mjs", f"mqtt://127.0.0.1:{self.port}",
             "uagv/v2/acme/7", job_id or self.job["id"],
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
    assert trial.seen == {"reached": trial.node_ids(**shape), "errors": []}


def test_it_refuses_an_order_without_each_of_the_parameters(service):
    trial = Trial(service, ROBOTS["spins"])
    with trial.vehicle():
        assert "version" in trial.send().stderr
        assert "not executable" in trial.send(version="2.0.0").stderr
        assert "deviation" in trial.send(**STRICT, start_deviation=0).stderr
    assert trial.seen["reached"] == []


def test_the_example_resumes_from_the_last_node(service):
    trial = Trial(service, ROBOTS["spins"])
    with trial.vehicle("r0-w5"):
        assert "cancelled after r0-w" in trial.send(version="2.0.0", action_type="none").stderr
        resumed = trial.send("resume", **STRICT)
        assert resumed.returncode == 0, resumed.stderr
    rest = service.job({"id": resumed.stdout.split()[1]})
    (progress,) = rest["request"]["resume"]["progress"]
    first = trial.node_ids()[:progress["waypoint"] + 1]
    assert trial.seen == {"reached": first + trial.node_ids(rest["id"]), "errors": []}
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
