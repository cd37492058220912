"""The rooms that are found on `offices`, and what it costs to sweep them one by one."""

from __future__ import annotations

import json
from pathlib import Path
from statistics import geometric_mean, mean

import numpy as np
from PIL import Image
from scipy import ndimage
from shapely.geometry import shape

from benchmark.bench import Bench, at_least, at_most, print_table
from referee.floors import RasterFloor
from referee.service import Service
from referee.suite import read_suite

SMALLEST_ROOM = 2  # square metres


def _likeness(floor: RasterFloor, drawing: Path, zones: list[dict]) -> float:
    """For each drawn room, the best intersection over union with a found one, averaged."""
    white = np.asarray(Image.open(drawing).convert("L"))[::-1] >= 250
    drawn, count = ndimage.label(np.pad(white, 1))
    drawn[~floor.free] = 0
    sizes, best = np.bincount(drawn.ravel(), minlength=count + 1)[1:], np.zeros(count)
    for zone in zones:
        shared = np.bincount(drawn[floor.region(shape(zone["area"]))], minlength=count + 1)[1:]
        best = np.maximum(best, shared / np.maximum(sizes + shared.sum() - shared, 1))
    return float(best[sizes * floor.resolution**2 >= SMALLEST_ROOM].mean())


def rooms(bench: Bench) -> None:
    """Rooms on `offices`, and a plan by rooms against one with no zones"""
    folder, rows = bench.maps / "offices", {}
    entries = json.loads((folder / "suite.json").read_text())["maps"]
    for site in read_suite(folder, bench.only):
        with Service(bench.binary) as service:
            found = service.call("GET", f"/v1/maps/{service.upload(site.file)}/rooms").json()
        assert isinstance(site.floor, RasterFloor)
        whole, by_rooms = bench.run(site), bench.run(site, zones=found["zones"])
        bench.unjudged[-1] = (f"{site.name} by rooms", by_rooms)
        rows[site.name] = (
            _likeness(site.floor, folder / entries[site.name]["rooms"], found["zones"]),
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
