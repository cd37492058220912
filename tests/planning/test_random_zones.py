"""Seeded random zones, among all the other options. SEEDS=100-400 runs other seeds."""

import pytest
from shapely import affinity
from shapely.geometry import box, mapping

from planning.checks import seeds, sound_plan
from planning.scenes import Scene
from planning.test_random_options import changed_midway


def random_zones(scene):
    """Slices of the floor, and perhaps a patch that lies over them."""
    rng, centre = scene.rng, scene.free.centroid
    reach, width = scene.free.length, scene.tool * rng.uniform(4, 7)
    cuts = [-reach, *([-width / 2, width / 2] if rng.random() < 0.6 else [0]), reach]
    angle = rng.choice([0, 90, rng.uniform(0, 180)])
    areas = [box(centre.x + a, centre.y - reach, centre.x + b, centre.y + reach)
             for a, b in zip(cuts, cuts[1:])]
    areas = [affinity.rotate(area, angle, centre) for area in areas]
    areas += [scene.zone(5, 10)] * rng.choice([0, 0, 1, 2])
    rng.shuffle(areas)
    settings = {
        "max_speed": round(scene.robot["max_speed"] * 0.7, 3),
        "coverage": rng.choice([0.9, 0.98]),
        "sweep_angle_deg": rng.randrange(180),
        "overlap": round(0.15 * scene.tool, 3),
        "edge_passes": 1,
    }
    zones = [
        {"name": str(index), "area": mapping(area),
         **{name: value for name, value in settings.items() if rng.random() < 0.2}}
        for index, area in enumerate(areas)
    ]
    return {"zones": zones, "zone_order": rng.choice(["quickest", "given"])}


@pytest.mark.parametrize("seed", seeds(10, 221))
def test_zones_combine_with_other_options(service, tmp_path, seed):
    scene = Scene(6000 + seed, tmp_path)
    sound_plan(service, scene.site, {**scene.options(), **random_zones(scene)})


@pytest.mark.parametrize("seed", seeds(4))
def test_a_job_with_zones_resumes(service, tmp_path, seed):
    scene = Scene(7000 + seed, tmp_path)
    first = sound_plan(service, scene.site, {**scene.options(), **random_zones(scene)})
    sound_plan(service, scene.site, changed_midway(scene, first), first)
