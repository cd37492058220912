"""Seeded random machines with random options. SEEDS=100-400 runs other seeds than the first few."""

import math
from contextlib import suppress
from random import Random

import pytest
from shapely import affinity
from shapely.geometry import box

from planning.checks import seeds, sound_plan
from planning.machines import MachineScene
from planning.test_random_options import without_start
from referee.motion import legs_of
from referee.service import Refused
from referee.suite import Site


@pytest.mark.parametrize("seed", seeds(10, 119, 131))
def test_any_machine_can_drive_its_plan(service, tmp_path, seed):
    scene = MachineScene(8000 + seed, tmp_path)
    fields = scene.options()
    with suppress(Refused):  # only a fair refusal gets here
        result = sound_plan(service, scene.site, fields, fair_refusals=scene.fair_refusals)
        assert scene.fair_refusals or result.score.open_coverage > 0.5


def halfway_along_a_leg(rng, first):
    """The fields that resume from the middle of an arc, or of a line if there is no arc."""
    waypoints = first.plan["routes"][0]["waypoints"]
    inner = range(1, len(waypoints) - 2)  # not the docking legs
    reached = rng.choice([i for i in inner if "curvature" in waypoints[i + 1]] or inner)
    (leg,) = legs_of(waypoints[reached:reached + 2])
    poses = leg.poses(leg.length / 2)
    x, y, yaw = poses[len(poses) // 2] if leg.turn else poses.mean(axis=0)
    return {
        "resume": {"job_id": first.job_id, "progress": [{"route": 0, "waypoint": reached}]},
        "start": {"x": round(x, 4), "y": round(y, 4), "yaw": math.remainder(yaw, math.tau)},
    }


@pytest.mark.parametrize("seed", seeds(5, 6, 127))
def test_a_machine_resumes_from_the_middle_of_an_arc(service, tmp_path, seed):
    scene = MachineScene(9000 + seed, tmp_path)
    fields = {**scene.options(), "fleet": None}
    with suppress(Refused):
        first = sound_plan(service, scene.site, fields, fair_refusals=scene.fair_refusals)
        fields = {**without_start(fields), **halfway_along_a_leg(scene.rng, first)}
        sound_plan(service, scene.site, fields, first, fair_refusals=("battery_too_small",))


@pytest.mark.parametrize("seed", seeds(12, 33))
def test_a_turned_rectangle_gets_a_plain_route(service, tmp_path, seed):
    rng = Random(seed)
    tool = rng.choice([0.3, 0.8, 3, 24])
    floor = box(0, 0, tool * rng.uniform(3, 40), tool * rng.uniform(3, 20))
    floor = affinity.rotate(floor, rng.choice([0, *(rng.uniform(0, 180) for _ in range(3))]))
    (tmp_path / "floor.wkt").write_text(floor.wkt)
    robot = {
        "tool_width": tool,
        "clearance": tool * rng.choice([0.5, 0.5, 0.3, 0]),
        "max_speed": rng.choice([0.4, 1, 3]),
        "turning": rng.choice(["spot", "spot", "rolling"]),
    }
    robot["tool_overhang"] = rng.choice([0, tool / 2])
    site = Site("rectangle", tmp_path / "floor.wkt", {"robot": robot})
    seen = sound_plan(service, site, {"effort": rng.choice(["fast", "normal"])}).looks
    assert (seen.stray, seen.hairpins) == (0, 0)
