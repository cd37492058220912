"""Random floors and random requests. Sizes are in tool widths, so that every floor is small."""

from __future__ import annotations

import math
from pathlib import Path
from random import Random

import numpy as np
import shapely.vectorized
import shapely.wkt
from shapely import affinity
from shapely.geometry import MultiPoint, Point, Polygon, box, mapping
from shapely.geometry.base import BaseGeometry
from shapely.ops import nearest_points, unary_union

from referee.drawing import write_ros_map
from referee.floors import parts_of
from referee.job import BATTERY_RESERVE
from referee.motion import Position
from referee.suite import Site


def _largest(geometry: BaseGeometry) -> Polygon:
    return max(parts_of(geometry), key=lambda part: part.area)


def point_in(rng: Random, region: BaseGeometry) -> Point:
    left, bottom, right, top = region.bounds
    for _ in range(1000):
        point = Point(rng.uniform(left, right), rng.uniform(bottom, top))
        if region.contains(point):
            return point
    return region.representative_point()


def _blob(rng: Random, centre: Point, size: float) -> Polygon:
    """A round pillar, or a box at any angle."""
    if rng.random() < 0.25:
        return centre.buffer(size / 2, 3)
    blob = affinity.scale(centre.buffer(size / 2, cap_style=3), 1, rng.uniform(0.2, 1))
    return affinity.rotate(blob, rng.choice([0, 90, rng.uniform(0, 180)]))


def _building(rng: Random) -> BaseGeometry:
    width, height = rng.uniform(8, 16), rng.uniform(6, 11)
    floor = box(0, 0, width, height)
    for _ in range(rng.randint(0, 2)):
        root = point_in(rng, box(2, 2, width - 2, height - 2))
        wing = box(root.x, root.y - 1, root.x + rng.uniform(8, 15), root.y + rng.uniform(0.6, 4))
        floor |= affinity.rotate(wing, rng.choice([0, 90, rng.uniform(0, 360)]), origin=root)
    if rng.random() < 0.5:
        x, door = rng.uniform(3, width - 3), rng.uniform(0.5, height - 3)
        floor -= box(x, 0, x + 0.2, height) - box(0, door, width, door + rng.uniform(1.6, 2.5))
    return floor


def _field(rng: Random) -> BaseGeometry:
    count = rng.randint(5, 9)
    angles = [(index + rng.uniform(-0.3, 0.3)) * math.tau / count for index in range(count)]
    radii = [rng.uniform(5, 10) for _ in angles]
    return Polygon([(r * math.cos(angle), r * math.sin(angle)) for r, angle in zip(radii, angles)])


class Scene:
    """A floor, turned and shifted, with a robot that fits it. Odd seeds give rasters."""

    def __init__(self, seed: int, folder: Path, enlarged: float = 1) -> None:
        self.rng = rng = Random(seed)
        self.tool = rng.choice([0.35, 0.5, 0.8, 1.0, 3.0])
        self.clearance = round(self.tool * rng.choice([0.5, 0.5, 0.5, 0.3, 0.65, 0]), 4)
        floor = rng.choice([_building, _building, _field])(rng)
        clutter = [point_in(rng, floor) for _ in range(rng.randint(0, 5))]
        floor -= unary_union([_blob(rng, centre, rng.uniform(0.4, 3)) for centre in clutter])
        floor = affinity.scale(floor, self.tool * enlarged, self.tool * enlarged, origin=(0, 0))
        floor = affinity.rotate(floor, rng.choice([0, rng.uniform(0, 360), rng.uniform(-3, 3)]))
        reach = rng.choice([10, 1e3, 5e6])
        floor = affinity.translate(floor, rng.uniform(0, reach / 8), rng.uniform(-reach, reach))
        self.free = shapely.wkt.loads(shapely.wkt.dumps(floor, rounding_precision=4)).buffer(0)
        self.robot = {
            "tool_width": self.tool,
            "clearance": self.clearance,
            "max_speed": rng.choice([0.4, 1, 1, 3]),
            "acceleration": rng.choice([0.3, 0.5, 1]),
            "turn_rate_deg": rng.choice([30, 30, 90]),
        }
        # A narrow robot's tool is solid, or passes over obstacles as far as it sticks out.
        if Random(seed).random() < 0.3:
            self.clearance = max(self.clearance, self.tool / 2)
        else:
            self.robot["tool_overhang"] = round(max(self.tool / 2 - self.clearance, 0), 4)
        self.is_raster = seed % 2 == 1
        file = self._write_raster(folder) if self.is_raster else self._write_polygons(folder)
        self.site = Site(f"seed {seed}", file, {"robot": self.robot, "seed": rng.randrange(100)})

    def _write_polygons(self, folder: Path) -> Path:
        (folder / "floor.wkt").write_text(self.free.wkt)
        return folder / "floor.wkt"

    def _write_raster(self, folder: Path) -> Path:
        """With rows at an angle of their own, and sometimes a scanner's ragged walls."""
        resolution = round(self.tool / self.rng.uniform(9, 18), 4)
        yaw = self.rng.choice([0, 0, round(self.rng.uniform(-3, 3), 3)])
        pivot = self.free.centroid
        upright = affinity.rotate(self.free, -yaw, pivot, use_radians=True)
        left, bottom, right, top = upright.buffer(3 * resolution).bounds
        x, y = np.meshgrid(np.arange(left, right, resolution), np.arange(bottom, top, resolution))
        free = shapely.vectorized.contains(upright, x + resolution / 2, y + resolution / 2)
        if self.rng.random() < 0.5:
            inner = shapely.vectorized.contains(upright.buffer(-resolution), x, y)
            free &= inner | (np.random.default_rng(self.rng.randrange(100)).random(x.shape) > 0.2)
        corner = affinity.rotate(Point(left, bottom), yaw, pivot, use_radians=True)
        return write_ros_map(folder / "floor.yaml", free, resolution, (corner.x, corner.y, yaw))

    def _room(self) -> Polygon:
        """Where the robot may stand, with enough to spare for a raster's steps."""
        return _largest(self.free.buffer(-(self.clearance + 0.3 * self.tool)))

    def place(self) -> dict:
        """Somewhere in the largest room, now and then against a wall."""
        point = point_in(self.rng, self._room())
        may_touch = self.clearance and self.clearance == self.robot["clearance"]
        if may_touch and not self.is_raster and self.rng.random() < 0.2:
            rim = nearest_points(self._room().boundary, point)[0]
            point = nearest_points(self.free.buffer(-0.5 * self.clearance).boundary, rim)[0]
        return {"x": round(point.x, 3), "y": round(point.y, 3)}

    def zone(self, smallest: float, largest: float) -> Polygon:
        size = self.tool * self.rng.uniform(smallest, largest)
        return _blob(self.rng, point_in(self.rng, self._room()), size)

    def keep_out(self, spared: list[Position]) -> Polygon | None:
        """One that leaves the floor in one piece, and is well away from these places."""
        places = MultiPoint(spared)
        wide = self.clearance + 0.3 * self.tool
        for _ in range(20):
            zone = self.zone(1, 4)
            rest = self._room() - zone.buffer(wide)
            whole = len(parts_of(rest)) == 1 and not rest.is_empty
            if whole and not zone.buffer(wide + self.tool).intersects(places):
                self.free -= zone
                return zone
        return None

    def battery(self, speed: float) -> dict:
        """Enough for a trip to any corner, but seldom for the whole floor."""
        corner = 180 / self.robot["turn_rate_deg"] + 2 * math.sqrt(self.tool)
        seconds = 1.3 * _largest(self.free).exterior.length / speed + 14 * corner
        seconds /= 1 - BATTERY_RESERVE
        battery = {"battery_time": round(seconds * self.rng.uniform(1, 1.5))}
        if self.rng.random() < 0.5:
            battery["battery_left"] = round(seconds * self.rng.uniform(0.6, 1))
        return battery

    def _sometimes(self, chance: float, **fields: object) -> dict:
        return fields if self.rng.random() < chance else {}

    def _places(self) -> dict:
        start = {**self.place(), **self._sometimes(0.5, yaw=round(self.rng.uniform(-3, 3), 3))}
        return {
            **self._sometimes(0.7, start=start),
            **self._sometimes(0.25, dock=self.place()),
            **self._sometimes(0.35, end=self.rng.choice(["anywhere", self.place()])),
        }

    def _member(self, index: int) -> dict:
        speed = self.robot["max_speed"] * self.rng.choice([1, 1, 0.5, 1.5])
        member = {"name": f"robot {index}", "max_speed": speed, **self._places()}
        return {**member, **self._sometimes(0.3, **self.battery(speed))}

    def options(self) -> dict:
        """Any combination of the fields of a request."""
        rng, fields = self.rng, {}
        if rng.random() < 0.35 and (keep_out := self.keep_out([])):
            fields["keep_out"] = mapping(keep_out)
        if rng.random() < 0.4:
            fields["fleet"] = [self._member(index) for index in range(rng.randint(2, 3))]
        else:
            battery = self._sometimes(0.4, **self.battery(self.robot["max_speed"]))
            fields.update(self._places(), robot={**self.robot, **battery})
        return {
            **fields,
            "effort": rng.choice(["fast", "fast", "normal"]),
            **self._sometimes(0.3, area=mapping(self.zone(7, 14))),
            **self._sometimes(0.3, tool_off=mapping(self.zone(1, 4))),
            **self._sometimes(0.5, coverage=rng.choice([0.9, 0.97, 0.99])),
            **self._sometimes(0.25, overlap=round(self.tool * rng.uniform(0.05, 0.25), 3)),
            **self._sometimes(0.25, edge_passes=rng.randint(1, 2)),
            **self._sometimes(0.15, sweep_angle_deg=rng.randrange(180)),
            **self._sometimes(0.15, method="oarp"),
            **self._sometimes(0.1, solver="glpk"),
        }
