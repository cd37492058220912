"""The rooms of floors that are drawn here, so that the right answer is known."""

import io
import json
import math
import random

import numpy as np
import pytest
from PIL import Image, ImageDraw
from shapely import affinity
from shapely.geometry import Point, Polygon, box, mapping, shape
from shapely.ops import unary_union

from harness.daemon import body_of, refusal
from harness.floors import HALL


def ask(service, floor):
    return service.get(f"/v1/maps/{floor['id']}/rooms")


def outlines(service, floor):
    zones = body_of(ask(service, floor))["zones"]
    assert [zone["name"] for zone in zones] == [f"Room {i + 1}" for i in range(len(zones))]
    areas = [shape(zone["area"]) for zone in zones]
    assert all(area.is_valid for area in areas)
    return areas


def rooms_of(service, free):
    """The outlines, which must hold all the floor and share none of it."""
    areas = outlines(service, service.upload(free.wkt, crs="local"))
    assert free.difference(unary_union(areas)).area < 1e-3
    assert sum((area & free).area for area in areas) == pytest.approx(free.area, abs=1e-2)
    return areas


def parts(area):
    return list(getattr(area, "geoms", [area]))


def matches(areas, free, rooms):
    """Each room's intersection over union with the outline that fits it best."""
    floors = [area & free for area in areas]
    return [max((found & room).area / (found | room & free).area for found in floors)
            for room in (room & free for room in rooms)]


def offices(seed):
    """Furnished offices on both sides of a corridor: the floor, and its rooms in reading order."""
    dice = random.Random(seed)
    corridor, wall, length = dice.uniform(1.4, 2.4), dice.uniform(0.1, 0.3), 16
    rows, doors, furniture = [], [], []
    for low in (corridor + wall, -wall - 4):
        walls = [0, *(4 * i + dice.uniform(-0.6, 0.6) for i in (1, 2, 3)), length + wall]
        rows.append([box(x, low, end - wall, low + 4) for x, end in zip(walls, walls[1:])])
        for left, _, right, _ in (room.bounds for room in rows[-1]):
            width = dice.uniform(0.8, 1.3)
            x = dice.uniform(left, right - width)
            doors.append(box(x, min(low + 1, 1), x + width, max(low + 1, 1)))
            x, y = (left + right) / 2, low + 2
            legs = [box(x + dx, y + dy, x + dx + 0.1, y + dy + 0.1)
                    for dx in (-0.6, 0.5) for dy in (-0.4, 0.3)]
            furniture += dice.choice([legs, [box(x - 0.6, y - 0.4, x + 0.6, y + 0.4)]])
            back = low + 3.5 if low > 0 else low
            furniture.append(box(left, back, left + dice.uniform(0.5, 1.5), back + 0.5))
    rooms = [*rows[0], box(0, 0, length, corridor), *rows[1]]
    return unary_union(rooms + doors) - unary_union(furniture), rooms


def ros_map(pixels, resolution, origin=(0, 0, 0)):
    """Row 0 of `pixels` is the bottom one."""
    image = io.BytesIO()
    Image.fromarray(pixels[::-1]).save(image, "png")
    return {"map.png": image.getvalue(),
            "map.yaml": f"image: map.png\nresolution: {resolution}\norigin: {list(origin)}\n"
                        "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"}


def scanned(free, resolution):
    """As pixels from (-1, -5), with ragged walls and stray returns."""
    image = Image.new("1", (round(18 / resolution), round(13 / resolution)))
    for ring in (free.exterior, *free.interiors):
        corners = (np.array(ring.coords) - (-1, -5)) / resolution - 0.5
        ImageDraw.Draw(image).polygon(corners.round().ravel().tolist(), fill=ring == free.exterior)
    pixels, chance = np.array(image), np.random.default_rng(0).random(image.size[::-1])
    edge = ~(np.roll(pixels, 1, 0) & np.roll(pixels, -1, 0) & np.roll(pixels, 1, 1))
    return pixels & (chance > np.where(edge, 0.3, 0.002))


def test_offices_are_numbered_as_on_a_page_and_have_few_corners(service):
    free, rooms = offices(0)
    areas = rooms_of(service, free)
    assert len(areas) == len(rooms)
    for area, room in zip(areas, rooms):
        assert area.contains(room.centroid)
        assert len(parts(area)) == 1 and not parts(area)[0].interiors
    assert np.median([len(parts(area)[0].exterior.coords) - 1 for area in areas]) <= 6


@pytest.mark.parametrize("seed", range(8))
def test_offices_are_found_at_any_angle(service, seed):
    free, rooms = offices(seed)
    free, *rooms = (affinity.rotate(area, 13 * seed, (0, 0)) for area in (free, *rooms))
    areas = rooms_of(service, free)
    assert len(areas) == len(rooms)
    assert min(matches(areas, free, rooms)) > 0.93
    for area in areas:
        assert sum(part.area > 0.01 for part in parts(area & free)) == 1


@pytest.mark.parametrize("resolution, yaw", [(0.02, 0), (0.05, 2), (0.1, -0.5)])
def test_offices_are_found_in_a_ragged_scan(service, resolution, yaw):
    free, rooms = offices(1)
    floor = service.upload(ros_map(scanned(free, resolution), resolution, (-1, -5, yaw)))
    areas = [affinity.rotate(area, -yaw, (-1, -5), use_radians=True)
             for area in outlines(service, floor)]
    assert len(areas) == len(rooms)
    assert min(matches(areas, free, rooms)) > 0.9


def test_a_door_is_cut_straight_across_within_its_wall(service):
    door = box(4, 1.5, 4.3, 2.4)
    left, right = rooms_of(service, box(0, 0, 4, 4) | door | box(4.3, 0, 8, 4))
    cut = left.boundary & right.boundary
    assert 4 <= cut.bounds[0] <= cut.bounds[2] <= 4.3
    assert (cut & door).length == pytest.approx(0.9, abs=0.01)


@pytest.mark.parametrize("walls, count", [
    pytest.param([box(10, 0, 10.2, 4), box(10, 8, 10.2, 12)], 2, id="gate"),
    pytest.param([box(10, 0, 10.2, 4), box(10, 5, 10.2, 6.5), box(10, 7.5, 10.2, 12)], 2,
                 id="short wall between two doors"),
    pytest.param([box(10, 0, 10.2, 8.5)], 2, id="wide opening beside the outer wall"),
    pytest.param([box(10, y, 10.4, y + 1.2) for y in (1, 3.2, 5.4, 7.6, 9.8)], 1, id="shelves"),
    pytest.param([box(10, 0, 10.2, 6)], 1, id="half a wall"),
    pytest.param([box(x, 2, x + 1, 10) for x in (3, 6, 9, 12, 15)], 1, id="racks"),
    pytest.param([Point(10, y).buffer(0.3) for y in (2, 4, 6, 8, 10)], 1, id="pillars"),
])
def test_only_walls_part_a_hall(service, walls, count):
    assert len(rooms_of(service, box(0, 0, 20, 12) - unary_union(walls))) == count


def test_a_room_within_another_is_a_hole_in_it(service):
    walls = box(4, 4, 8, 8) - box(4.2, 4.2, 7.8, 7.8) - box(5, 3, 6, 5)
    inner, outer = sorted(rooms_of(service, box(0, 0, 12, 12) - walls), key=lambda area: area.area)
    assert Polygon(parts(outer)[0].interiors[0]).equals(inner)


@pytest.mark.parametrize("free", [
    pytest.param(Polygon([(0, 0), (900, 40), (700, 500), (350, 300), (20, 600)]), id="field"),
    pytest.param(Point(0, 0).buffer(9) - Point(2, 1).buffer(2), id="lawn round a pond"),
    pytest.param(box(0, 0, 0.3, 0.2), id="smaller than a room"),
    pytest.param(box(0, 0, 300, 0.4), id="narrower than a room"),
])
def test_plain_floor_is_one_room_with_no_holes(service, free):
    [area] = rooms_of(service, free)
    assert len(parts(area)) == 1 and not parts(area)[0].interiors
    assert len(parts(area)[0].exterior.coords) <= 20


def test_scattered_pillars_make_no_corners(service):
    [area] = outlines(service, service.upload(HALL))
    assert len(parts(area)[0].exterior.coords) == 5


def test_small_fields_far_apart_are_all_kept(service):
    fields = [box(0, 0, 3000, 3000), box(90_000, 0, 90_020, 30), box(50_000, 900, 50_040, 940)]
    assert len(rooms_of(service, unary_union(fields))) == 3


def test_a_map_in_degrees_gets_rooms_in_degrees(service):
    free, rooms = offices(2)
    step = 1 / 111_250
    to_degrees = [step / math.cos(math.radians(52)), 0, 0, step, 5, 52]
    free, *rooms = (affinity.affine_transform(area, to_degrees) for area in (free, *rooms))
    areas = outlines(service, service.upload(json.dumps(mapping(free))))
    assert min(matches(areas, free, rooms)) > 0.93


def test_a_thin_wall_outlives_a_coarse_grid(service):
    pixels = np.ones((3000, 3000), bool)
    pixels[:, 1001] = False
    left, right = outlines(service, service.upload(ros_map(pixels, 0.05)))
    assert left.contains(box(0, 0, 49.9, 150)) and right.contains(box(50.2, 0, 150, 150))


def test_too_many_rooms_are_refused(service):
    lines = np.arange(33 * 16) % 16 > 1
    response = ask(service, service.upload(ros_map(np.outer(lines, lines), 0.2)))
    assert refusal(response) == (422, "too_large")
    assert "1089 rooms" in response.json()["detail"]
