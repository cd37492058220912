"""Real scans are dirty: specks, pauses, painted masks, docks in walls, paper and narrow doors."""

import io
import math
import random
import re

import numpy
import pytest
from PIL import Image, ImageDraw
from scipy import ndimage
from shapely import affinity, geometry
from shapely.prepared import prep

from harness.daemon import refusal
from harness.map_checks import floor_of, warnings_of
from harness.map_samples import (FREE, WALL, box, collection, encoded, feature, mower_area,
                                 occupancy_grid, openmower, pgm, polygon, wkt, yaml)

ROBOT = {"tool_width": 0.6, "clearance": 0.3}


def picture(size, *shapes, mode="L", ground=WALL):
    """Pixels of 5 cm. Each shape is a colour, then west, south, east and north in metres."""
    drawn = Image.new(mode, [round(side * 20) for side in size], ground)
    for colour, *sides in shapes:
        west, south, east, north = (round(side * 20) for side in sides)
        ImageDraw.Draw(drawn).rectangle([west, drawn.height - north, east - 1,
                                         drawn.height - south - 1], colour)
    out = io.BytesIO()
    drawn.save(out, "PNG")
    return out.getvalue()


def ros(name, image, **keys):
    return {f"{name}.yaml": yaml(image=f"{name}.png", resolution=0.05, origin=[0, 0, 0], **keys),
            f"{name}.png": image}


HALL = ros("hall", picture((6, 5), (FREE, 0.5, 0.5, 5.5, 4.5)))


def request_on(service, content, **fields):
    bare_image = isinstance(content, bytes) and content.startswith(b"\x89PNG")
    uploaded = service.upload(content, resolution=0.05 if bare_image else "")
    return {"map_id": uploaded["id"], "robot": ROBOT, "effort": "fast", **fields}


def plan_on(service, content, **fields):
    """Its waypoints, and its warnings by code."""
    _, plan = service.plan(request_on(service, content, **fields))
    points = [(at["x"], at["y"]) for at in plan["routes"][0]["waypoints"]]
    return points, {warning["code"]: warning["detail"] for warning in plan["warnings"]}


def numbers_in(text):
    return [float(number) for number in re.findall(r"-?\d+\.\d+", text)]


@pytest.mark.parametrize("paint, free_area", [
    ((255, 0, 0, 255), 15), ((255, 255, 160, 255), 15), ((0, 0, 255, 40), 15), ((0, 0, 0, 100), 15),
    ((255, 0, 0, 0), 20), ((200, 200, 200, 100), 20), ((150, 150, 150, 255), 20)], ids=str)
def test_paint_on_a_mask_blocks(service, paint, free_area):
    mask = picture((6, 5), (paint, 1, 1, 3.5, 3), mode="RGBA", ground="white")
    assert service.upload(HALL | ros("keepout", mask))["free_area"] == free_area


def test_a_speed_mask_is_told_by_its_name(service):
    mask = picture((6, 5), (WALL, 1, 1, 2, 2), ground=FREE)
    layers = ros("hall_speed", picture((6, 5), ground=150), mode="scale")
    layers |= ros("hall_keepout", mask) | HALL
    uploaded = service.upload(layers)
    assert (uploaded["free_area"], warnings_of(uploaded)) == (19, ["assumed_speed_scale"])
    assert "speed mask" in uploaded["warnings"][0]["detail"]
    speedway = ros("speedway", HALL["hall.png"])
    assert service.upload(ros("keepout", mask) | speedway)["free_area"] == 19


def test_a_graded_grid_is_free_under_20(service):
    grid = occupancy_grid([[FREE] * 5]) | {"data": [0, 5, 19, 20, 85]}
    assert service.upload(encoded(grid))["free_area"] == 0.75


SPECKS = [(1 + x / 2, 1 + y / 2, 1.05 + x / 2, 1.05 + y / 2) for x in range(8) for y in range(5)]


@pytest.mark.parametrize("content", [
    ros("hall", picture((6, 5), (FREE, 0.5, 0.5, 5.5, 4.5), *((WALL, *speck) for speck in SPECKS))),
    wkt(box(0.5, 0.5, 5.5, 4.5), *(box(*speck) for speck in SPECKS))], ids=["pixels", "polygons"])
def test_specks_are_noticed_and_removed_on_request(service, content):
    noticed, removed = service.upload(content), service.upload(content, despeckle=0.01)
    assert (noticed["free_area"], warnings_of(noticed)) == (19.9, ["speckled"])
    assert (removed["free_area"], warnings_of(removed)) == (20, [])
    assert [noticed["specks"], removed["specks"]] == [
        {"count": 40, "up_to": 0.01, "removed": gone} for gone in (False, True)]
    assert "speckled" in plan_on(service, content)[1]


def test_what_was_marked_is_no_speck(service):
    mask = picture((6, 5), (WALL, *SPECKS[0]), ground=FREE)
    post = collection(feature(polygon(box(0, 0, 5, 4))),
                      feature(polygon(box(*SPECKS[0])), type="obstacle"))
    for content in HALL | ros("keepout", mask), post:
        assert service.upload(content, despeckle=1)["free_area"] == 19.9975


@pytest.mark.parametrize("seed", range(6))
def test_despeckling_frees_just_the_small_islands(service, seed):
    blocked = numpy.random.default_rng(seed).random((40, 131)) < 0.15 + 0.05 * seed
    islands, _ = ndimage.label(blocked, numpy.ones((3, 3)))
    small = numpy.bincount(islands.ravel()) <= 30
    small[numpy.concatenate([[0], islands[0], islands[-1], islands[:, 0], islands[:, -1]])] = False
    uploaded = service.upload(pgm(numpy.where(blocked, WALL, FREE).tolist()), resolution=1,
                              despeckle=30)
    assert (uploaded["specks"]["count"], uploaded["free_area"]) == \
        (small.sum(), (~blocked | small[islands]).sum())


def with_pause(ring, count):
    generator = random.Random(1)
    return [ring[0], *((generator.gauss(ring[1][0], 0.01), generator.gauss(ring[1][1], 0.01))
                       for _ in range(count)), *ring[2:]]


def test_a_logger_that_stood_still(service):
    uploaded = service.upload(wkt(with_pause(box(0, 0, 12, 8), 2000)))
    assert (uploaded["free_area"], warnings_of(uploaded)) == \
        (pytest.approx(96, abs=0.1), ["boundary_repaired"])


@pytest.mark.parametrize("as_hole", [True, False])
def test_merging_never_shrinks_an_obstacle(service, as_hole):
    room, pond = box(0, 0, 12, 8), with_pause(box(2, 2, 6, 5), 2000)
    uploaded = service.upload(wkt(room, pond) if as_hole else
                              openmower(mower_area(room, type="mow"),
                                        mower_area(pond, type="obstacle")))
    assert not prep(floor_of(service, uploaded).buffer(-2e-4)).intersects(geometry.LineString(pond))
    assert 83.7 < uploaded["free_area"] <= 84


@pytest.mark.parametrize("content", [HALL, wkt(box(0.5, 0.5, 5.5, 4.5))],
                         ids=["pixels", "polygons"])
def test_a_stop_a_little_off_the_floor_is_moved(service, content):
    points, warnings = plan_on(service, content, start={"x": 0.48, "y": 2},
                               end={"x": 5.7, "y": 4.7})
    assert math.dist(points[0], (0.8, 2)) < 0.02 and math.dist(points[-1], (5.2, 4.2)) < 0.03
    assert list(warnings) == ["moved_to_floor"]
    error = service.run(request_on(service, content, start={"x": 0.1, "y": 2}))["error"]
    assert error["code"] == "start_blocked"
    assert numbers_in(error["detail"])[-2:] == pytest.approx([0.8, 2], abs=0.02)


BODY = [[0.7, 0.3], [0.7, -0.3], [-0.2, -0.3], [-0.2, 0.3]]
LONG = {"tool_width": 0.6, "footprint": BODY, "clearance": 0.05}


@pytest.mark.parametrize("robot", [LONG, LONG | {"turning_radius": 0.6, "reverse_speed": 0.3}],
                         ids=["spins", "steers"])
@pytest.mark.parametrize("start, furthest", [
    ({"x": 0.48, "y": 2, "yaw": 0}, 0.5), ({"x": 0.68, "y": 2, "yaw": 0}, 0.3),
    ({"x": 0.5, "y": 2, "yaw": 0}, 0.5),
    ({"x": 0.75, "y": 2, "yaw": 1.57}, 0.2), ({"x": 0.48, "y": 2}, 0.5), ({"x": 0.55, "y": 2}, 0.4),
], ids=["centre", "tail", "on the wall", "side", "no yaw", "any yaw"])
def test_a_footprint_a_little_in_a_wall_is_moved(service, robot, start, furthest):
    points, warnings = plan_on(service, HALL, robot=robot, start=start)
    assert "moved_to_floor" in warnings and math.dist(points[0], (start["x"], 2)) < furthest
    assert points[-1] == points[0]


def test_a_footprint_that_touches_stays_and_one_far_in_a_wall_is_refused(service):
    points, warnings = plan_on(service, HALL, robot=LONG, start={"x": 0.7, "y": 2, "yaw": 0},
                               end="anywhere")
    assert points[0] == (0.7, 2) and "moved_to_floor" not in warnings
    error = service.run(request_on(service, HALL, robot=LONG,
                                   start={"x": 5.2, "y": 2, "yaw": 0}))["error"]
    assert error["code"] == "start_blocked" and "footprint" in error["detail"]
    assert numbers_in(error["detail"])[-2:] == pytest.approx([4.74, 2], abs=0.01)
    beside = request_on(service, HALL, robot=LONG, start={"x": 0.68, "y": 2, "yaw": 0},
                        keep_out=polygon(box(0, 0, 0.6, 5)))
    assert service.run(beside)["error"]["code"] == "start_blocked"


def test_a_maps_own_dock_is_moved(service):
    lawn = collection(feature(polygon(box(0, 0, 6, 4))),
                      feature({"type": "Point", "coordinates": [-0.1, 2]}, type="dock"))
    points, warnings = plan_on(service, lawn)
    assert math.dist(points[0], (0.3, 2)) < 0.02 and "moved_to_floor" in warnings


@pytest.mark.parametrize("content, x, keep_out", [
    (picture((6, 5), (FREE, 1, 0.5, 5.5, 4.5), (FREE, 0.85, 0.5, 0.95, 4.5)), 0.8, None),
    (picture((6, 5), (FREE, 1, 0.5, 5.5, 4.5), (FREE, 0.5, 0.5, 0.7, 4.5)), 0.72, None),
    (HALL, 0.95, polygon(box(0, 0, 1, 5))), (HALL, 0.45, polygon(box(0, 0, 0.46, 5))),
    (HALL, 0.4, {"type": "LineString", "coordinates": [[0.45, 0], [0.45, 5]]}),
], ids=["second wall", "far side of its wall", "keep-out", "keep-out off the floor",
        "keep-out line"])
def test_a_stop_is_not_moved_through_a_wall_or_out_of_a_keep_out(service, content, x, keep_out):
    job = service.run(request_on(service, content, start={"x": x, "y": 2}, keep_out=keep_out))
    assert job["error"]["code"] == "start_blocked"


def test_the_paper_round_a_drawing_is_not_swept(service):
    drawing = picture((10, 8), (WALL, 3, 2, 7, 6), (FREE, 3.1, 2.1, 6.9, 5.9), ground=FREE)
    building = geometry.box(3, 2, 7, 6)
    points, warnings = plan_on(service, drawing)
    assert building.contains(geometry.LineString(points)) and "floor_at_image_edge" in warnings
    points, warnings = plan_on(service, drawing, start={"x": 1, "y": 1})
    assert building.disjoint(geometry.LineString(points)) and "floor_at_image_edge" not in warnings
    kiosk = picture((10, 8), (WALL, 3, 2, 5, 4), (FREE, 3.1, 2.1, 4.9, 3.9), ground=FREE)
    assert geometry.LineString(plan_on(service, kiosk)[0]).length > 50
    assert plan_on(service, picture((6, 5), (FREE, 0, 0, 6, 4)))[1] == {}


@pytest.mark.parametrize("content",
                         [picture((13, 9), (FREE, 0.5, 0.5, 12.5, 8.5)), wkt(box(0, 0, 12, 8))],
                         ids=["pixels", "polygons"])
def test_the_rim_is_no_unreachable_place(service, content):
    assert plan_on(service, content, robot={"tool_width": 0.6, "clearance": 0.6})[1] == {}


ROOMS = [(0.1, 0.1, 3, 3.1), (3, 1, 3.1, 1.8), (3.1, 0.1, 6.1, 3.1)]


def turned_rooms(degrees):
    floor = geometry.box(*ROOMS[0]) | geometry.box(*ROOMS[1]) | geometry.box(*ROOMS[2])
    return affinity.rotate(floor, degrees, (1, 1)).wkt.encode()


@pytest.mark.parametrize("tool_width", [0.5, 0.9, 1.2])
@pytest.mark.parametrize("content, degrees", [
    (picture((6.2, 3.2), *((FREE, *room) for room in ROOMS)), 0), (turned_rooms(0), 0),
    (turned_rooms(33), 33),
], ids=["pixels", "polygons", "turned"])
def test_a_narrow_door_is_named(service, content, degrees, tool_width):
    _, warnings = plan_on(service, content, start={"x": 1, "y": 1},
                          robot={"tool_width": tool_width, "clearance": 0.45})
    width, x, y, behind, *_ = numbers_in(warnings["narrow_passage"])
    door = affinity.rotate(geometry.Point(3.05, 1.4), degrees, (1, 1))
    assert door.distance(geometry.Point(x, y)) < 0.07
    assert width == 0.8 and 7.5 < behind <= 9.1 and "unreachable_floor" in warnings


def test_a_sealed_room_has_no_narrow_passage(service):
    wall = {"type": "LineString", "coordinates": [[3.5, 0], [3.5, 5]]}
    for content in HALL, wkt(box(0.5, 0.5, 5.5, 4.5)):
        assert list(plan_on(service, content, keep_out=wall)[1]) == ["unreachable_floor"]


def test_a_radius_is_taken_for_the_clearance(service):
    response = service.post("/v1/jobs",
                            json=request_on(service, HALL, robot=ROBOT | {"robot_radius": 0.3}))
    assert refusal(response) == (422, "bad_field") and \
        "robot.clearance" in response.json()["detail"]
