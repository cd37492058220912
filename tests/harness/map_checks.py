"""What a daemon made of an upload."""

from __future__ import annotations

from pyproj import Geod
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from harness.daemon import Daemon, body_of, refusal
from harness.map_samples import Ring

EARTH = Geod(ellps="WGS84")


def warnings_of(uploaded: dict) -> list[str]:
    return [warning["code"] for warning in uploaded["warnings"]]


def floor_of(service: Daemon, uploaded: dict) -> BaseGeometry:
    floor = body_of(service.get(f"/v1/maps/{uploaded['id']}/floor"))
    shapes = [shape(feature["geometry"]) for feature in floor["features"]]
    return unary_union([part for part in shapes if part.area > 0])


def refused(service: Daemon, content: bytes | dict, code: str = "bad_map", **options: str) -> str:
    """The detail of the refusal that this upload must get."""
    if isinstance(content, dict):
        files = [("file", part) for part in content.items()]
        response = service.post("/v1/maps", files=files, params=options)
    else:
        response = service.post("/v1/maps", data=content, params=options)
    assert refusal(response) == (422, code), response.text
    return response.json()["detail"]


def ground_area(ring: Ring) -> float:
    """Of a ring in longitude and latitude."""
    return abs(EARTH.polygon_area_perimeter([p[0] for p in ring], [p[1] for p in ring])[0])
