"""Floors larger than any in the suites."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from shapely import affinity
from shapely.geometry import Point, Polygon, box, mapping
from shapely.ops import unary_union

from referee.drawing import write_ros_map
from referee.floors import RasterFloor
from referee.machine import Machine
from referee.suite import Site

DOOR = 2.0  # metres
ROOM_SIDE = 6.0


def _doorway(room: np.ndarray, half: int) -> tuple[slice, int, int]:
    """The rows where a tile's room and its right-hand neighbour's are nearest, and each room's
    distance from the seam."""
    rows = np.flatnonzero(room.any(axis=1))
    before, after = room[rows, ::-1].argmax(axis=1), room[rows].argmax(axis=1)
    best = (before + after).argmin()
    return slice(rows[best] - half, rows[best] + half), before[best] + 1, after[best] + 1


def tiled(site: Site, rows: int, columns: int, folder: Path) -> Site:
    """Copies of a raster site, each joined to its neighbours by a door."""
    floor, machine = site.floor, Machine(site.request["robot"])
    assert isinstance(floor, RasterFloor)
    room = floor.reachable(machine.tool_width, machine.half_width, None)
    room &= floor.inside_walls(DOOR / 2)
    free = np.tile(floor.free, (rows, columns))
    for view, tile in ((free, room), (free.T, room.T)):
        door, before, after = _doorway(tile, round(DOOR / 2 / floor.resolution))
        for top in range(0, view.shape[0], tile.shape[0]):
            for seam in range(tile.shape[1], view.shape[1], tile.shape[1]):
                view[top + door.start:top + door.stop, seam - before:seam + after] = True
    file = write_ros_map(folder / "tiled.yaml", free, floor.resolution)
    return Site(f"tiled {site.name}", file, site.request, demands=site.demands)


def warehouse(side: float, request: dict, folder: Path) -> Site:
    """Blocks of racks, an open loading floor with pillars, and pallets left anywhere."""
    resolution, rack_length, rack_depth, aisle = 0.05, 44.0, 2.3, 3.4
    free = np.zeros((round(side / resolution),) * 2, dtype=bool)
    free[4:-4, 4:-4] = True

    def block(x: float, y: float, width: float, height: float) -> None:
        left, right, bottom, top = (round(v / resolution) for v in (x, x + width, y, y + height))
        free[bottom:top, left:right] = False

    loading = 0.15 * side
    for x in np.arange(5, side - rack_length, rack_length + 5):
        for y in np.arange(loading, side - aisle - rack_depth, rack_depth + aisle):
            block(x, y, rack_length, rack_depth)
    for x in np.arange(12, side, 12):
        for y in np.arange(12, loading - aisle, 12):
            block(x, y, 0.5, 0.5)
    rng = np.random.default_rng(0)
    for x, y in rng.uniform(0, side, (round(side**2 / 100), 2)):
        block(x, y, *rng.permutation([0.8, 1.2]))
    file = write_ros_map(folder / f"warehouse_{side:g}.yaml", free, resolution)
    return Site("generated warehouse", file, request)


def field(hectares: float, obstacles: int, request: dict, folder: Path) -> Site:
    """Five sides with no two parallel, and ponds and sheds of 10 to 40 m."""
    outline = Polygon([(0, 0), (1.3, 0.08), (1.38, 0.6), (0.8, 0.9), (-0.1, 0.75)])
    side = (hectares * 1e4 / outline.area) ** 0.5
    floor = affinity.scale(outline, side, side, origin=(0, 0))
    rng = np.random.default_rng(0)
    for index, x in enumerate(np.linspace(0.1, 1.15, obstacles)):
        centre, size = Point(x * side, rng.uniform(0.15, 0.6) * side), rng.uniform(5, 20)
        shed = affinity.rotate(centre.buffer(size, cap_style=3), rng.uniform(0, 90))
        floor -= shed if index % 2 else centre.buffer(size, 6)
    return site_of(f"field of {hectares:g} ha", floor, request, folder)


def site_of(name: str, floor: Polygon, request: dict, folder: Path) -> Site:
    file = folder / f"{name}.wkt"
    file.write_text(floor.wkt)
    return Site(name, file, request)


def zones(columns: int, rows: int, width: float, height: float) -> list[dict]:
    """Equal zones that fill a rectangle of this size."""
    xs, ys = np.linspace(0, width, columns + 1), np.linspace(0, height, rows + 1)
    return [
        {"name": f"{column}, {row}", "area": mapping(box(left, bottom, right, top))}
        for row, (bottom, top) in enumerate(zip(ys, ys[1:]))
        for column, (left, right) in enumerate(zip(xs, xs[1:]))
    ]


def rooms(columns: int, rows: int) -> Polygon:
    """Square rooms, with a door in the middle of each wall between two."""
    half_wall, half_door, parts = 0.1, 0.6, []
    for x in (np.arange(columns) + 0.5) * ROOM_SIDE:
        parts.append(box(x - half_door, half_wall, x + half_door, rows * ROOM_SIDE - half_wall))
        for y in (np.arange(rows) + 0.5) * ROOM_SIDE:
            parts.append(Point(x, y).buffer(ROOM_SIDE / 2 - half_wall, cap_style=3))
    for y in (np.arange(rows) + 0.5) * ROOM_SIDE:
        parts.append(box(half_wall, y - half_door, columns * ROOM_SIDE - half_wall, y + half_door))
    return unary_union(parts).simplify(1e-6)


def posts(count: int, width: float, height: float) -> dict:
    """Squares of 1 m, as GeoJSON, strewn over a rectangle so that no two come close."""
    spacing, rng = 6, np.random.default_rng(0)
    xs, ys = (np.arange(spacing, side - spacing, spacing) for side in (width, height))
    chosen = rng.permutation([(x, y) for x in xs for y in ys])[:count]
    chosen = chosen + rng.uniform(-1, 1, (count, 2))
    return mapping(unary_union([box(x, y, x + 1, y + 1) for x, y in chosen]))
