"""Rules that hold between two plans of one floor, or for every plan, whatever the machine."""

import json
from random import Random

import pytest
from shapely.geometry import MultiPoint

from planning.checks import seeds, sound_plan
from planning.machines import MachineScene
from referee.job import plan_legs
from referee.rules import OPEN_COVERAGE, Demands, warning_codes
from referee.service import Refused
from referee.suite import Site

COVERAGE, TIME = 0.005, 1.03  # the tolerances


@pytest.fixture(scope="module", params=seeds(3, 58, 113, 114, 125, 216, 393))
def scene(request, tmp_path_factory):
    return MachineScene(11000 + request.param, tmp_path_factory.mktemp("scene"))


@pytest.fixture(scope="module")
def plan(service, scene):
    """Plans the scene from one start and in one pattern, with further fields of the robot or
    the request. A scene that is too cramped for its machine is skipped."""
    usual = {"effort": "fast", "start": scene.place(),
             "pattern": scene.rng.choice(["tidy", "stripes"])}
    made = {}

    def planned(robot=(), resumed=None, **fields):
        machine = {**scene.robot, **dict(robot)}
        machine = {name: value for name, value in machine.items() if value is not None}
        fields = {**usual, "robot": machine, **fields}
        if (key := json.dumps(fields)) not in made:
            try:
                made[key] = sound_plan(service, scene.site, fields, resumed,
                                       () if resumed else scene.fair_refusals)
            except Refused as refusal:
                pytest.skip(refusal.code)
        return made[key]

    return planned


@pytest.fixture
def battery(scene, plan):
    """A third of the work, and enough to cross the floor and come back."""
    across = scene.free.convex_hull.length / scene.robot["max_speed"]
    return round(plan().score.duration / 3 + 3 * across + 3600 / scene.robot["turn_rate_deg"])


def assert_no_slower(plan, other):
    """A plan that sweeps more, of all the floor or of the open floor, may take longer."""
    gained = max(plan.score.coverage - other.score.coverage,
                 plan.score.open_coverage - other.score.open_coverage)
    if gained <= COVERAGE:
        assert plan.score.duration <= TIME * other.score.duration


def test_asking_for_more_never_gives_less(plan):
    assert plan(coverage=1).score.coverage >= plan().score.coverage - COVERAGE


def test_more_robots_never_give_less(plan):
    assert plan(fleet=[{}, {}, {}]).score.coverage >= plan().score.coverage - COVERAGE


def test_a_battery_that_reaches_never_gives_less(plan, battery):
    assert plan({"battery_time": battery}).score.coverage >= plan().score.coverage - COVERAGE


def test_a_larger_battery_never_gives_a_longer_plan(plan, battery):
    larger, smaller = plan({"battery_time": 2 * battery}), plan({"battery_time": battery})
    assert len(larger.plan["routes"]) <= len(smaller.plan["routes"])
    assert_no_slower(larger, smaller)


def test_no_trip_but_the_last_is_nearly_empty(plan, battery):
    for trip in plan({"battery_time": battery}).plan["routes"][:-1]:
        assert trip["duration"] > battery / 4


@pytest.mark.parametrize("seed", seeds(3))
def test_a_mower_that_can_do_more_is_never_slower(service, seed, tmp_path):
    """On an open lawn with no sharp point. In clutter the rule does not always hold."""
    rng = Random(seed)
    lawn = MultiPoint([(rng.uniform(0, 30), rng.uniform(0, 20)) for _ in range(12)]).convex_hull
    lawn = lawn.buffer(2, 4)
    (tmp_path / "lawn.wkt").write_text(lawn.wkt)
    site = Site("lawn", tmp_path / "lawn.wkt", {"pattern": "stripes"},
                demands=Demands(may_fall_short=True))
    mower = {"tool_width": rng.choice([0.5, 0.8]), "turn_rate_deg": rng.choice([30, 90])}
    steering = {"turning_radius": round(mower["tool_width"] * rng.uniform(0.3, 1), 2)}
    steered, reversing, spinning = (
        sound_plan(service, site, {"robot": mower | more})
        for more in (steering, steering | {"reverse_speed": 0.5}, {"turning": "rolling"}))
    assert_no_slower(reversing, steered)
    assert_no_slower(spinning, steered)


def test_stripes_sweep_what_the_machine_can_reach(plan):
    """They leave the corners that tidy makes detours for, so the tolerance is wider."""
    assert plan(pattern="stripes").score.coverage >= plan(pattern="tidy").score.coverage - 0.1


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


def test_no_leg_between_the_ends_is_shorter_than_a_centimetre(plan):
    assert all(leg.length >= 0.01 for leg in plan_legs(plan().plan)[1:-1])


def test_by_default_only_open_floor_is_worth_a_warning(plan):
    result = plan()
    if result.score.open_coverage > OPEN_COVERAGE + 0.002:
        assert "coverage_short" not in warning_codes(result.plan)
