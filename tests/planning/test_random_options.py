"""Seeded random combinations of all options. SEEDS=100-400 runs other seeds than the first few."""

import pytest
from shapely.geometry import mapping, shape

from planning.checks import seeds, sound_plan
from planning.scenes import Scene
from referee.job import Job

OUTSET = ("start", "battery_left", "tank_left")


@pytest.mark.parametrize("seed", seeds(24))
def test_options_combine(service, tmp_path, seed):
    scene = Scene(4000 + seed, tmp_path)
    sound_plan(service, scene.site, scene.options())


def without_start(fields):
    return {key: value for key, value in fields.items() if key not in OUTSET}


def changed_midway(scene, earlier):
    """The earlier request from where its robots now are, perhaps with less fleet or floor."""
    rng = scene.rng
    fields = without_start(earlier.job.request)
    fields["resume"] = earlier.resume_at(rng.choice([0, 1.01, *(rng.random() for _ in range(6))]))
    if "fleet" in fields:
        staying = rng.sample(fields["fleet"], rng.randint(1, len(fields["fleet"])))
        fields["fleet"] = [without_start(robot) for robot in staying]
    robots = Job(scene.site.floor, fields, (earlier.job, earlier.plan)).robots
    spared = [place for robot in robots for place in robot.places]
    if rng.random() < 0.5 and (zone := scene.keep_out(spared)):
        fields["keep_out"] = mapping(zone | shape(fields.get("keep_out", zone)))
    return fields


@pytest.mark.parametrize("seed", seeds(8))
def test_a_job_resumes_twice(service, tmp_path, seed):
    scene = Scene(5000 + seed, tmp_path)
    first = sound_plan(service, scene.site, scene.options())
    second = sound_plan(service, scene.site, changed_midway(scene, first), first)
    service.call("DELETE", f"/v1/jobs/{first.job_id}")
    sound_plan(service, scene.site, changed_midway(scene, second), second)
