"""Seeded random fleets on random floors, held to the clock. SEEDS=100-400 runs other seeds."""

import pytest
from shapely.geometry import mapping

from planning.checks import seeds, sound_plan
from planning.machines import MachineScene
from planning.scenes import Scene
from planning.test_random_options import without_start
from planning.test_random_zones import random_zones
from referee.rules import Demands, warning_codes
from referee.service import Refused


def supplies(scene):
    rng, fields = scene.rng, {}
    if rng.random() < 0.5:
        fields.update(scene.battery(scene.robot["max_speed"] / 2))
        fields["charge_time"] = round(fields["battery_time"] * rng.choice([0, 0.2, 3]))
    if rng.random() < 0.4:
        tank = round(scene.free.area * rng.uniform(0.1, 0.5), 2)
        fields.update(tank_area=tank, tank_left=round(tank * rng.choice([1, 1, 0.5, 0]), 2),
                      refill_time=rng.choice([0, 30, 200]))
    return fields


def random_shift(scene):
    """Robots that share a dock, or have one each, on a floor with slow places."""
    rng, fields = scene.rng, {**scene.options(), "method": None}
    shares_dock = rng.random() < 0.5
    fleet = [{"name": f"robot {index}", **({} if shares_dock else {"start": scene.place()}),
              **(supplies(scene) if rng.random() < 0.5 else {})}
             for index in range(rng.randint(2, 6 if shares_dock else 4))]
    limits = [{"area": mapping(scene.zone(2, 6)),
               "max_speed": round(scene.robot["max_speed"] * rng.uniform(0.5, 1.1), 3)}
              for _ in range(rng.choice([0, 0, 1, 3]))]
    fields.update(robot=scene.robot, fleet=fleet, speed_limits=limits, effort="fast",
                  separation=rng.choice([0, 0, round(scene.tool * rng.random(), 3)]))
    if rng.random() < 0.3:
        fields.update(random_zones(scene))
        for zone in fields["zones"]:
            zone["priority"] = rng.randint(0, 2)
    return fields


def plan_or_skip(service, scene, fields, resumed=None):
    """Robots at places of their own may truly block each other, but at one dock they never do."""
    fair = getattr(scene, "fair_refusals", ())
    if resumed or any("start" in robot for robot in fields["fleet"]):
        fair += ("robots_blocked",)
        scene.site.demands = Demands(may_fall_short=True)
    if "deadline" in fields:
        fair += ("deadline_too_short",)
    try:
        return sound_plan(service, scene.site, fields, resumed, fair)
    except Refused as refusal:
        pytest.skip(str(refusal))


@pytest.mark.parametrize("seed", seeds(18))
def test_a_fleet_keeps_the_clock(service, tmp_path, seed):
    scene = (MachineScene if seed % 3 == 2 else Scene)(20000 + seed, tmp_path)
    result = plan_or_skip(service, scene, random_shift(scene))
    assert len(result.plan["robots"]) == len(result.job.robots) > 1


@pytest.mark.parametrize("seed", seeds(9, 11))
def test_what_a_deadline_leaves_is_planned_next_time(service, tmp_path, seed):
    scene = (MachineScene if seed % 3 == 2 else Scene)(21000 + seed, tmp_path)
    fields = random_shift(scene)
    whole = plan_or_skip(service, scene, fields).plan["summary"]
    deadline = round(whole["finish"] * scene.rng.uniform(0.4, 0.8), 1)
    first = plan_or_skip(service, scene, {**fields, "deadline": deadline})
    assert "out_of_time" in warning_codes(first.plan) or "zones" in fields
    resumed = {**without_start(first.job.request), "resume": first.resume_at(1.01),
               "fleet": [without_start(robot) for robot in fields["fleet"]], "deadline": None}
    second = plan_or_skip(service, scene, resumed, first)
    assert "out_of_time" not in warning_codes(second.plan)
