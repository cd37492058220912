"""Rules that hold between two plans of one floor, or for every plan, whatever the machine."""

import pytest

from planning.checks import seeds, sound_plan
from planning.machines import MachineScene
from referee.job import plan_legs
from referee.rules import OPEN_COVERAGE, warning_codes
from referee.service import Refused

COVERAGE, TIME = 0.005, 1.03  # the tolerances


@pytest.fixture
def scene(seed, tmp_path):
    return MachineScene(11000 + seed, tmp_path)


@pytest.fixture
def plan(service, scene):
    """Plans the scene from one start and in one pattern, with further fields of the robot or
    the request. A scene that is too cramped for its machine is skipped."""
    usual = {"effort": "fast", "start": scene.place(),
             "pattern": scene.rng.choice(["tidy", "stripes"])}

    def planned(robot=(), resumed=None, **fields):
        fields = {**usual, "robot": {**scene.robot, **dict(robot)}, **fields}
        try:
            return sound_plan(service, scene.site, fields, resumed,
                              () if resumed else scene.fair_refusals)
        except Refused as refusal:
            pytest.skip(refusal.code)

    return planned


def battery_that_reaches(scene, whole):
    """A third of the work, and enough to cross the floor and come back."""
    across = scene.free.convex_hull.length / scene.robot["max_speed"]
    return round(whole.score.duration / 3 + 3 * across + 3600 / scene.robot["turn_rate_deg"])


@pytest.mark.parametrize("seed", seeds(3))
def test_asking_for_more_never_gives_less(plan):
    assert plan(coverage=1).score.coverage >= plan().score.coverage - COVERAGE


@pytest.mark.parametrize("seed", seeds(3))
def test_more_robots_or_a_battery_never_give_less(scene, plan):
    alone = plan()
    enough = min(alone.score.coverage, 0.95) - COVERAGE
    assert plan(fleet=[{}, {}, {}]).score.coverage >= enough
    assert plan({"battery_time": battery_that_reaches(scene, alone)}).score.coverage >= enough


@pytest.mark.parametrize("seed", seeds(3))
def test_a_larger_battery_never_takes_more_trips(scene, plan):
    small = battery_that_reaches(scene, plan())
    trips = [len(plan({"battery_time": seconds}).plan["routes"]) for seconds in (small, 2 * small)]
    assert trips[1] <= trips[0]


@pytest.mark.parametrize("seed", seeds(3))
def test_stripes_sweep_what_tidy_does(plan):
    assert plan(pattern="stripes").score.coverage >= plan(pattern="tidy").score.coverage - 0.1


@pytest.mark.parametrize("seed", seeds(3))
def test_a_plan_resumes_from_any_waypoint(scene, plan):
    first = plan()
    last = len(first.plan["routes"][0]["waypoints"]) - 1
    for reached in (scene.rng.randint(0, last), last):
        progress = [{"route": 0, "waypoint": reached}]
        plan(resumed=first, start=None, resume={"job_id": first.job_id, "progress": progress})


@pytest.mark.parametrize("seed", seeds(3))
def test_a_wide_turn_outside_the_map_is_planned(service, seed, tmp_path):
    scene = MachineScene(12000 + 2 * seed, tmp_path)  # polygons
    robot = {**scene.robot, "turning": "rolling",
             "turning_radius": round(scene.tool * scene.rng.uniform(10, 40), 2)}
    fields = {"effort": "fast", "robot": robot, "outside": "drive",
              "pattern": scene.rng.choice(["tidy", "stripes"])}
    sound_plan(service, scene.site, fields)


@pytest.mark.parametrize("seed", seeds(3))
def test_no_leg_between_the_ends_goes_back_and_forth_by_a_centimetre(plan):
    legs = plan_legs(plan().plan)
    for before, leg, after in zip(legs[1:], legs[2:], legs[3:-1]):
        assert leg.length >= 0.01 or leg.reverse in (before.reverse, after.reverse)


@pytest.mark.parametrize("seed", seeds(3))
def test_by_default_only_open_floor_is_worth_a_warning(plan):
    result = plan()
    if result.score.open_coverage > OPEN_COVERAGE + 0.002:
        assert "coverage_short" not in warning_codes(result.plan)
