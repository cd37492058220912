"""The rooms that are found on `offices`, and what it costs to sweep them one by one."""

from __future__ import annotations

import json
from pathlib import Path
from statistics import geometric_mean, mean

import numpy as np
from PIL import Image
from scipy import ndimage
from shapely.geometry import shape
from shapely.vectorized import contains

from benchmark.altered import KINDS, altered
from benchmark.bench import Bench, at_least, at_most, print_table
from referee.floors import RasterFloor
from referee.service import Service
from referee.suite import Site

SMALLEST_ROOM = 2  # square metres
SEED = 100


def _drawn_rooms(bench: Bench, name: str) -> np.ndarray:
    """Each pixel's room, counted from 1, laid out as a floor's pixels are."""
    folder = bench.maps / "offices"
    file = folder / json.loads((folder / "suite.json").read_text())["maps"][name]["rooms"]
    return ndimage.label(np.pad(np.asarray(Image.open(file).convert("L"))[::-1] >= 250, 1))[0]


def _found_rooms(bench: Bench, file: Path) -> list[dict]:
    with Service(bench.binary) as service:
        return service.call("GET", f"/v1/maps/{service.upload(file)}/rooms").json()["zones"]


def _likeness(floor: RasterFloor, drawn: np.ndarray, zones: list[dict]) -> float:
    """For each drawn room, the best intersection over union with a found one, averaged."""
    rows, columns = np.nonzero(floor.free & (drawn > 0))
    x, y = floor.to_map(np.column_stack([columns, rows])).T
    room = drawn[rows, columns]
    sizes = np.bincount(room)
    best = np.zeros(len(sizes))
    for zone in zones:
        area = shape(zone["area"])
        left, bottom, right, top = area.bounds
        near = (x >= left) & (x <= right) & (y >= bottom) & (y <= top)
        shared = np.bincount(room[near][contains(area, x[near], y[near])], minlength=len(sizes))
        best = np.maximum(best, shared / np.maximum(sizes + shared.sum() - shared, 1))
    return float(best[sizes * floor.resolution**2 >= SMALLEST_ROOM].mean())


def rooms(bench: Bench) -> None:
    """Rooms on `offices`, and a plan by rooms against one with no zones"""
    rows = {}
    for site in bench.suite("offices"):
        zones = _found_rooms(bench, site.file)
        assert isinstance(site.floor, RasterFloor)
        whole, by_rooms = bench.run(site), bench.run(site, zones=zones)
        bench.unjudged[-1] = (f"{site.name} by rooms", by_rooms)
        rows[site.name] = (
            _likeness(site.floor, _drawn_rooms(bench, site.name), zones),
            by_rooms.score.duration / whole.score.duration,
            by_rooms.seconds / whole.seconds,
        )
    likeness, driving, planning = zip(*rows.values())
    print_table(["Measure", "Mean", "Bar", "Worst"], [
        ["Likeness to the drawn rooms", *at_least(mean(likeness), 0.9), f"{min(likeness):.3f}"],
        ["Drive time by rooms", *at_most(geometric_mean(driving), 1.15), f"{max(driving):.3f}"],
        ["Planning time by rooms", f"{geometric_mean(planning):.2f}", "", f"{max(planning):.2f}"],
    ])
    print_table(["Map", "Likeness", "Drive time", "Planning time"],
                [[f"`{name}`", *(f"{value:.3f}" for value in row)] for name, row in rows.items()])


def _altered_likeness(bench: Bench, site: Site, kind: str) -> float:
    assert isinstance(site.floor, RasterFloor)
    resolution = site.floor.resolution
    free, drawn = altered(site.floor.free, _drawn_rooms(bench, site.name), resolution, kind, SEED)
    Image.fromarray(free[::-1]).save(bench.scratch / "altered.png")
    file = bench.scratch / "altered.yaml"
    file.write_text(f"image: altered.png\nresolution: {resolution}\norigin: [0, 0, 0]\n"
                    "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n")
    floor = RasterFloor(free, resolution, (0, 0, 0))
    return _likeness(floor, np.pad(drawn, 1), _found_rooms(bench, file))


def altered_rooms(bench: Bench) -> None:
    """Rooms on `offices`, when the plans are altered"""
    rows = []
    for kind in KINDS:
        likeness = [_altered_likeness(bench, site, kind) for site in bench.suite("offices")]
        rows.append([kind, *at_least(mean(likeness), 0.9), f"{min(likeness):.3f}"])
    print_table(["Plans", "Mean likeness", "Bar", "Worst"], rows)
