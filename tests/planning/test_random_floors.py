"""Seeded random floors. SEEDS=100-400 runs other seeds than the first few."""

import pytest

from planning.checks import seeds, sound_plan
from planning.scenes import Scene
from referee.service import Service
from referee.suite import plan_site


@pytest.mark.parametrize("seed", seeds(16))
def test_refined_plans_are_sound(service, tmp_path, seed):
    scene = Scene(seed, tmp_path)
    fields = {
        "coverage": scene.rng.choice(["auto", "auto", 0.9, 0.98, 0.995, 1]),
        "effort": scene.rng.choice(["fast", "normal"]),
        "start": scene.rng.choice([None, scene.place()]),
    }
    sound_plan(service, scene.site, fields)


@pytest.mark.parametrize("seed", seeds(8))
def test_the_papers_method_is_sound_with_either_solver(service, tmp_path, seed):
    site = Scene(1000 + seed, tmp_path).site
    matching, glpk = (
        sound_plan(service, site, {"method": "oarp", "solver": solver}).plan["partition"]
        for solver in ("matching", "glpk")
    )
    assert (matching["cells"], matching["ranks"]) == (glpk["cells"], glpk["ranks"])


@pytest.mark.parametrize("seed", seeds(2))
def test_more_effort_is_never_worse(service, tmp_path, seed):
    site = Scene(2000 + seed, tmp_path).site
    fast, normal, thorough = (
        sound_plan(service, site, {"coverage": 0.97, "effort": effort}).plan["summary"]["duration"]
        for effort in ("fast", "normal", "thorough")
    )
    assert thorough <= normal <= fast


@pytest.fixture(scope="module")
def wide_service(binary):
    with Service(binary, "--workers", "3") as started:
        yield started


@pytest.mark.threaded
@pytest.mark.parametrize("seed", seeds(3))
def test_the_number_of_workers_does_not_change_a_byte(service, wide_service, tmp_path, seed):
    scene = Scene(3000 + seed, tmp_path)
    fields = {**(scene.options() if seed % 3 else {}), "effort": "normal"}
    alone, helped = (
        each.call("GET", f"/v1/jobs/{plan_site(each, scene.site, fields).job_id}/plan").content
        for each in (service, wide_service)
    )
    assert alone == helped
