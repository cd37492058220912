"""All that a user waits for besides the planner, each on a small input and a large one."""

from __future__ import annotations

import math
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median

from shapely.geometry import box, mapping

from benchmark import large_floors
from benchmark.bench import SHORT_RUN, Bench, print_table
from benchmark.tracks import BATCH
from harness import map_samples
from harness.tracks import batches_of, drive, halfway
from referee.service import Service

Waits = Iterator[tuple[str, float]]

EARTH = {"crs": "local", "datum": "5,52"}  # missions need a place on Earth
EXPORTS: dict[str, dict] = {
    "json": {}, "geojson": {}, "svg": {}, "csv": {}, "ros_path": {}, "ros_paths": {"spacing": 0.5},
    "vda5050": {"manufacturer": "a", "serial_number": "b"}, "qgc_plan": {"fence": "none"},
    "qgc_wpl": {},
}
REQUEST = {"robot": {"tool_width": 0.8}, "effort": "fast"}


@dataclass(frozen=True)
class Size:
    trees: int  # along each side of an orchard
    corners: int  # of one outline
    warehouse: float  # metres on a side, at 5 cm
    rooms: tuple[int, int]  # columns and rows
    pillars: int  # along each side of the library's hall


SIZES = {"Small": Size(3, 200, 55, (3, 2), 2), "Large": Size(100, 200_000, 300, (36, 25), 30)}


def _seconds(action: Callable[[], object], repeats: bool = True) -> float:
    def once() -> float:
        began = time.perf_counter()
        action()
        return time.perf_counter() - began

    first = once()
    return median([first, once(), once()]) if repeats and first < SHORT_RUN else first


def _ring(x: float, y: float, radius: float, corners: int) -> list[tuple[float, float]]:
    """Wavy, and in degrees from metres east and north of a place in the Netherlands."""
    turns = [math.tau * (index % corners) / corners for index in range(corners + 1)]
    polar = [(radius * (1 + 0.05 * math.sin(7 * turn)), turn) for turn in turns]
    return [(round(5 + (x + reach * math.cos(turn)) / 68_700, 9),
             round(52 + (y + reach * math.sin(turn)) / 111_300, 9)) for reach, turn in polar]


def _vector_maps(size: Size) -> dict[str, bytes]:
    places = [10 * (index - size.trees / 2) for index in range(size.trees)]
    outline = _ring(0, 0, 10 * size.trees, 200)
    trees = [_ring(x, y, 2, 20) for x in places for y in places]

    def features(**labels: str) -> bytes:
        inner = [map_samples.feature(map_samples.polygon(tree), **labels) for tree in trees]
        return map_samples.collection(map_samples.feature(map_samples.polygon(outline)), *inner)

    return {
        "GeoJSON, one outline": map_samples.encoded(
            map_samples.polygon(_ring(0, 0, 1000, size.corners))),
        "GeoJSON, trees as obstacles": features(type="obstacle"),
        "GeoJSON, trees with no label": features(),
        "GeoJSON, trees as holes": map_samples.encoded(map_samples.polygon(outline, *trees)),
        "WKT, trees as holes": map_samples.wkt(outline, *trees, prefix="SRID=4326;POLYGON"),
        "KML, trees as holes": map_samples.kml(map_samples.placemark(outline, *trees)),
    }


def _map(service: Service, kind: str, map_id: str) -> Waits:
    get = partial(service.call, "GET")
    yield f"Rooms of {kind}", _seconds(partial(get, f"/v1/maps/{map_id}/rooms"))
    for name in ("geojson", "png"):
        route = f"/v1/maps/{map_id}/floor?format={name}"
        yield f"Floor of {kind} as `{name}`", _seconds(partial(get, route))


def uploads(bench: Bench, service: Service, size: Size) -> Waits:
    for name, body in _vector_maps(size).items():
        yield f"Upload {name}", _seconds(partial(service.call, "POST", "/v1/maps", data=body))
    file = large_floors.warehouse(size.warehouse, REQUEST, bench.scratch).file
    yield "Upload a ROS map", _seconds(partial(service.upload, file))
    yield from _map(service, "a ROS map", service.upload(file))


def _exports(service: Service, job: dict) -> Waits:
    for name, options in EXPORTS.items():
        get = partial(service.call, "GET", f"/v1/jobs/{job['id']}/plan")
        yield f"Export `{name}`", _seconds(partial(get, params={"format": name, **options}))


def _shift(service: Service, request: dict, job: dict, route: dict) -> Waits:
    """Half of the route is driven, and a pallet is put down."""
    address, reached = f"/v1/jobs/{job['id']}", halfway(route)
    batches = batches_of(drive(route["waypoints"][:reached + 1], noise=0.03), BATCH)
    post = partial(service.call, "POST", f"{address}/track")
    times = [_seconds(partial(post, json=batch), repeats=False) for batch in batches]
    yield "Post a batch of poses", median(times)
    for name, part in (("Track", "track"), ("Report", "report"),
                       ("Report as a page", "report?format=html")):
        yield name, _seconds(partial(service.call, "GET", f"{address}/{part}"))
    request = request | {"keep_out": mapping(box(7, 7, 8, 8))}
    for source, fields in (("a waypoint", {"progress": [{"route": 0, "waypoint": reached}]}),
                           ("the track", {})):
        resume = partial(service.plan, request | {"resume": {"job_id": job["id"], **fields}})
        yield f"Resume from {source}", _seconds(resume, repeats=False)


def jobs(bench: Bench, service: Service, size: Size) -> Waits:
    floor = large_floors.rooms(*size.rooms).wkt
    map_id = service.call("POST", "/v1/maps", data=floor, params=EARTH).json()["id"]
    yield from _map(service, "polygons", map_id)
    request = REQUEST | {"map_id": map_id}
    yield "The `fast` plan, for comparison", _seconds(partial(service.plan, request), repeats=False)
    yield "The same request again", _seconds(partial(service.submit, request))
    job, plan = service.plan(request)
    yield from _exports(service, job)
    yield from _shift(service, request, job, plan["routes"][0])


def command(bench: Bench, service: Service, size: Size) -> Waits:
    name, rooms = f"{math.prod(size.rooms)} rooms", large_floors.rooms(*size.rooms)
    floors = {"polygons": large_floors.site_of(name, rooms, REQUEST, bench.scratch),
              "a ROS map": large_floors.warehouse(size.warehouse, REQUEST, bench.scratch)}
    for kind, site in floors.items():
        run = bench.run(site, method="oarp", robot={"tool_width": 0.8, "clearance": 0.4})
        yield f"`oarpd plan` on {kind}, besides planning", run.process_seconds - run.seconds


def library(bench: Bench, service: Service, size: Size) -> Waits:
    source, built = Path(__file__).with_name("library.c"), bench.binary.resolve().parent
    program = bench.scratch / "library"
    subprocess.run(["cc", "-o", program, source, "-I", source.parents[2] / "core/include",
                    "-L", built, f"-Wl,-rpath,{built}", "-loarp"], check=True)
    seconds = subprocess.check_output([program, str(size.pillars)], text=True).split()
    yield from zip(["Library: a `fast` plan", "Library: resume it"], map(float, seconds))


def waits(bench: Bench) -> None:
    """What else a user waits for"""
    rows: dict[str, list[str]] = {}
    with Service(bench.binary, "--workers", "1") as service:
        for case in bench.chosen(uploads, jobs, command, library):
            for size in SIZES.values():
                for name, seconds in case(bench, service, size):
                    rows.setdefault(name, [name]).append(f"{1000 * seconds:.0f} ms")
    print_table(["Wait", *SIZES], rows.values())


def drawing(bench: Bench) -> None:
    """Drawing a plan in the dashboard, in Chromium with no GPU"""
    # In a process of its own, so that the other parts need no browser.
    subprocess.run([sys.executable, "-m", "browser.measure", "drawing"], check=True)
