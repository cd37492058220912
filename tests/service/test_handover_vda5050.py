"""Orders, driven by the virtual vehicle of Siemens' vda-5050-lib and sent by the example."""

import json
import math
import os
import subprocess
from contextlib import contextmanager
from pathlib import Path

import jsonschema
import pytest
import yaml
from shapely.geometry import box

from harness.daemon import PATIENCE, environment

ROOT = Path(__file__).parents[2]
HALL = box(0, 0, 12, 8).difference(box(5, 3, 7, 5)).wkt
SIEMENS = {"version": "2.0.0", "xy_spelling": "siemens"}
STRICT = SIEMENS | {"action_type": "noop", "max_nodes": 7}
ROBOTS = {"spins": {"tool_width": 1},
          "reverses": {"tool_width": 2, "clearance": 0.5, "turning_radius": 1.5,
                       "reverse_speed": 0.4}}
VERSIONS = ["2.0.0", "2.1.0", "3.0.0"]
SCHEMAS = Path(os.environ.get("VDA5050_SCHEMAS", ROOT.parent / "shared/schemas"))
COUNTS = {"headerId", "orderUpdateId", "sequenceId", "degree"}


def whole_numbers(value, name=None):
    """The names of the fields that are written as integers."""
    if isinstance(value, dict):
        return set().union(*(whole_numbers(each, key) for key, each in value.items()))
    if isinstance(value, list):
        return set().union(*(whole_numbers(each, name) for each in value))
    return {name} if type(value) is int else set()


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
        """Afterwards, `seen` has what each did, `moves` where they were, and `orders` the text."""
        with subprocess.Popen(["node", ROOT / "tests/handover/vehicles.js", json.dumps(fleet)],
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            self.port = int(process.stdout.readline())
            self.topics = ",".join(f"uagv/v2/acme/{7 + index}" for index in range(len(fleet)))
            yield
            record = json.loads(process.communicate(timeout=PATIENCE)[0])
            self.seen, self.moves, self.orders = record["seen"], record["moves"], record["orders"]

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
    backwards = [edge for edge in trial.order(**shape).json()["edges"] if edge["orientation"]]
    assert bool(backwards) == (robot == "reverses")
    with trial.vehicle():
        sent = trial.send(**STRICT, **shape)
        assert sent.returncode == 0, sent.stderr
    assert trial.seen == [{"reached": trial.node_ids(**shape), "errors": []}]
    assert set().union(*(whole_numbers(json.loads(text)) for text in trial.orders)) <= COUNTS
    assert trial.orders


def test_it_refuses_an_order_without_each_of_the_parameters(service):
    trial = Trial(service, ROBOTS["spins"])
    with trial.vehicle():
        assert "version" in trial.send().stderr
        assert "not executable" in trial.send(**SIEMENS).stderr
        assert "deviation" in trial.send(**STRICT, start_deviation=0).stderr
    assert trial.seen[0]["reached"] == []


def test_it_overlooks_the_deviation_as_the_standard_spells_it(service):
    trial = Trial(service, ROBOTS["spins"])
    with trial.vehicle():
        assert "deviation" in trial.send(version="2.0.0", action_type="none").stderr


def test_the_example_resumes_from_the_last_node(service):
    trial = Trial(service, ROBOTS["spins"])
    with trial.vehicle("r0-w5"):
        assert "cancelled after r0-w" in trial.send(**SIEMENS, action_type="none").stderr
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


def closed(schema):
    """The standard's schemas allow any other field, and so would pass a misspelt one."""
    if not isinstance(schema, dict):
        return schema
    shut = {"additionalProperties": False} if "properties" in schema else {}
    return {name: closed(value) for name, value in schema.items()} | shut


@pytest.mark.parametrize("version", VERSIONS)
def test_an_order_fits_the_schema_of_its_version(service, version):
    file = SCHEMAS / f"vda5050-{version}-order.schema.json"
    if not file.exists():
        pytest.skip(f"VDA5050_SCHEMAS names no folder with {file.name}")
    # That of 3.0.0 has a trailing comma, which YAML allows.
    schema = closed(yaml.safe_load(file.read_text().expandtabs()))
    for robot in ROBOTS.values():
        trial = Trial(service, robot)
        for shape in ({"spacing": 2}, {"trajectory": "true"}, {"max_nodes": 4, "part": 1}):
            jsonschema.validate(trial.order(version=version, **shape).json(), schema)


@pytest.mark.parametrize("version", VERSIONS)
def test_an_order_is_written_as_strict_readers_need(service, version):
    answer = Trial(service, ROBOTS["reverses"]).order(version=version, trajectory="true")
    order, third = answer.json(), version == "3.0.0"
    assert order["version"] == version
    assert order["nodes"][0]["nodePosition"]["allowedDeviationXY"] == \
        ({"a": 0.5, "b": 0.5, "theta": 0} if third else 0.5)
    assert whole_numbers(order) == COUNTS
    assert {edge["orientation"] for edge in order["edges"]} == {0, 3.141592}
    assert set().union(*order["edges"]) == {
        "edgeId", "sequenceId", "released", "orientation", "length", "trajectory", "actions",
        *(["maximumSpeed"] if third else ["maxSpeed", "startNodeId", "endNodeId"])}


@pytest.mark.parametrize("version, field, value", [
    ("2.1.0", "rotationAllowed", False), ("3.0.0", "reachOrientationBeforeEntering", True)])
def test_a_vehicle_turns_before_an_edge_where_the_plan_spins(service, version, field, value):
    edges = Trial(service, ROBOTS["spins"]).order(version=version, spacing=2).json()["edges"]
    assert {(edge["orientation"], edge[field]) for edge in edges} == {(0, value)}

    trial = Trial(service, ROBOTS["spins"] | {"turning": "rolling"})
    edges = trial.order(version=version).json()["edges"]
    assert edges[0][field] == value  # it starts with its nose to a wall
    chords = [edge for edge in edges if edge["edgeId"].endswith(".2-leg")]
    assert chords and not any(field in edge for edge in chords)
    waypoints = trial.plan["routes"][0]["waypoints"]
    out_of_curves = {f"r0-w{index}-leg"
                     for index, (start, end) in enumerate(zip(waypoints, waypoints[1:]), 1)
                     if start.get("curvature") and not end.get("curvature")
                     and abs(end["yaw"] - start["yaw"]) < 0.001}
    assert {field in edge for edge in edges if edge["edgeId"] in out_of_curves} == {False}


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
    free = SIEMENS | {"action_type": "none"}
    cancel_at = trial.node_ids(route=0)[len(trial.node_ids(route=0)) // 2]
    with trial.vehicles(*(DOCK | {"timeLapse": 100, "cancelAt": cancel_at} for _ in range(3))):
        assert "cancelled after" in trial.send(**free).stderr
        resumed = trial.send("resume", **free)
        assert resumed.returncode == 0, resumed.stderr
    rest = service.job({"id": resumed.stdout.split()[1]})
    assert len(rest["request"]["resume"]["progress"]) == 3
    assert rest["summary"]["length"] < trial.job["summary"]["length"]
    assert closest(trial.moves) >= 1 - 0.01
