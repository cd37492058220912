"""Where a map lies on Earth. pyproj's geodesics are the judge of lengths and areas."""

import math

import pytest
from pyproj import CRS, Transformer

from harness.daemon import refusal
from harness.map_checks import EARTH, floor_of, ground_area, refused, warnings_of
from harness.map_samples import (box, encoded, gml, kml, latitude_first, pgm, placemark, polygon,
                                 shapefile, wkt, yaml, zipped)

ROOM, FIELD = box(0, 0, 10, 8), box(13.4, 52.5, 13.402, 52.501)
LOCAL = {"crs": "local", "datum": None, "geometry": "xy"}


def field_at(lon, lat):
    """A square of 100 m, in longitude and latitude."""
    return [EARTH.fwd(lon, lat, bearing, 50 * math.sqrt(2))[:2] for bearing in (45, 135, 225, 315)]


def projected(ring, system):
    to_grid = Transformer.from_crs(4326, system, always_xy=True)
    return [to_grid.transform(*point) for point in ring]


def job_for(uploaded, **fields):
    return {"map_id": uploaded["id"], "robot": {"tool_width": 10}, "effort": "fast", **fields}


def check_route(service, uploaded, lon, lat):
    _, plan = service.plan(job_for(uploaded, start={"lon": lon, "lat": lat}))
    waypoints = plan["routes"][0]["waypoints"]
    assert EARTH.inv(lon, lat, waypoints[0]["lon"], waypoints[0]["lat"])[2] < 0.01
    assert all(abs(point["lon"]) <= 180 for point in waypoints)
    length = EARTH.line_length(*([point[axis] for point in waypoints] for axis in ("lon", "lat")))
    assert plan["summary"]["length"] == pytest.approx(length, rel=1e-3)
    return waypoints


@pytest.mark.parametrize("lon, lat", [(12, 48), (180, -16.8), (-70, -50), (15, 89.5), (0, 0)],
                         ids=["zone edge", "180th meridian", "south-west", "far north", "zero"])
def test_degrees_become_true_metres(service, lon, lat):
    uploaded = service.upload(encoded(polygon(field_at(lon, lat))))
    assert uploaded["free_area"] == pytest.approx(10000, rel=1e-4)
    assert (uploaded["frame"]["geometry"], uploaded["warnings"]) == ("lonlat", [])
    check_route(service, uploaded, lon, lat)


def test_a_field_cut_at_the_180th_meridian_is_one_floor(service):
    halves = [[box(179.999, 60, 180, 60.001)], [box(-180, 60, -179.999, 60.001)]]
    uploaded = service.upload(encoded({"type": "MultiPolygon", "coordinates": halves}))
    assert uploaded["bounds"] == pytest.approx([179.999, 60, -179.999, 60.001], abs=1e-8)
    floor = floor_of(service, uploaded)
    assert (floor.geom_type, floor.area) == ("Polygon", pytest.approx(2e-6, rel=1e-4))


@pytest.mark.parametrize("code, lon, lat, geometry", [
    (32633, 13.4, 52.5, "xy"), (32632, 12.5, 48, "xy"), (3006, 15, 60, "xy"), (27700, -1, 52, "xy"),
    (3857, 13.4, 52.5, "lonlat"), (3857, 10, 0, "lonlat"), (2263, -74, 40.7, "lonlat"),
    (25832, 15, 51, "lonlat"), (5513, 15, 50, "lonlat"), (3413, -45, 85, "lonlat"),
], ids=["UTM", "past the zone", "north first", "old datum", "Web Mercator", "at the equator",
        "feet", "stretched", "mirrored", "polar"])
def test_only_true_metres_are_kept(service, code, lon, lat, geometry):
    ring = projected(field_at(lon, lat), code)
    uploaded = service.upload(wkt(ring), crs=f"epsg:{code}")
    assert (uploaded["frame"]["crs"], uploaded["frame"]["geometry"]) == (f"EPSG:{code}", geometry)
    assert uploaded["free_area"] == pytest.approx(10000, rel=2e-3)
    start = check_route(service, uploaded, lon, lat)[0]
    expected = projected([(lon, lat)], code)[0] if geometry == "xy" else (0, 0)
    assert (start["x"], start["y"]) == pytest.approx(expected, abs=0.05)


GRID = projected(FIELD, 3006)
SHAPES = shapefile([GRID[::-1]])


@pytest.mark.parametrize("content", [
    wkt(GRID, prefix="SRID=3006;POLYGON"),
    encoded(polygon(GRID) | {"crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::3006"}}}),
    encoded(polygon(GRID) | {"crs": {"type": "EPSG", "properties": {"code": 3006}}}),
    gml("http://www.opengis.net/def/crs/EPSG/0/3006", latitude_first(GRID)),
    *(zipped(SHAPES | {"field.prj": CRS(3006).to_wkt(form).encode()})
      for form in ("WKT1_ESRI", "WKT1_GDAL", "WKT2_2019")),
], ids=range(7))
def test_a_file_may_name_its_system(service, content):
    uploaded = service.upload(content)
    assert uploaded["frame"] == {"crs": "EPSG:3006", "datum": None, "geometry": "xy"}
    assert uploaded["bounds"][0] == pytest.approx(min(x for x, _ in GRID), abs=1e-3)


def test_a_projection_with_no_code(service):
    system = CRS("+proj=tmerc +lon_0=13.1 +lat_0=52 +x_0=7000 +datum=WGS84")
    files = shapefile([projected(field_at(13.4, 52.5), system)])
    uploaded = service.upload(files | {"field.prj": system.to_wkt("WKT1_ESRI").encode()})
    assert uploaded["frame"]["crs"].startswith("PROJCS")
    check_route(service, uploaded, 13.4, 52.5)


@pytest.mark.parametrize("content, options, area, warnings", [
    (encoded(polygon(ROOM)), {}, 80, ["assumed_metres"]),
    (encoded(polygon(box(5e5, 6e6, 5e5 + 10, 6e6 + 8))), {}, 80, ["assumed_metres"]),
    (encoded(polygon(ROOM)), {"crs": "local"}, 80, []),
    (wkt(box(0, 0, 0.5, 0.5)), {}, 0.25, []),
    (wkt(FIELD), {}, ground_area(FIELD), ["assumed_degrees"]),
    (wkt(FIELD), {"crs": "EPSG:4326"}, ground_area(FIELD), []),
    (wkt(box(0, 0, 0.1, 0.1)), {"crs": "local"}, 0.01, []),
    (wkt(ROOM, prefix="SRID=4326;POLYGON"), {"crs": "local"}, 80, []),
    (shapefile([ROOM]), {}, 80, ["assumed_metres"]),
    (shapefile([FIELD]), {}, ground_area(FIELD), ["assumed_degrees"]),
    (wkt(ROOM), {"resolution": 2}, 80, ["option_ignored"]),
], ids=range(11))
def test_a_guess_at_the_units_warns_and_crs_settles_it(service, content, options, area, warnings):
    uploaded = service.upload(content, **options)
    assert uploaded["free_area"] == pytest.approx(area, rel=1e-5)
    assert warnings_of(uploaded) == warnings


def test_a_datum_gives_a_local_map_a_place(service):
    room = wkt(box(-50, -50, 50, 50))
    assert service.upload(room)["frame"] == LOCAL
    uploaded = service.upload(room, datum="13.4,52.5")
    assert uploaded["frame"] == LOCAL | {"datum": {"lon": 13.4, "lat": 52.5}}
    start = check_route(service, uploaded, *EARTH.fwd(13.4, 52.5, 90, 20)[:2])[0]
    assert (start["x"], start["y"]) == pytest.approx((20, 0), abs=1e-3)


def test_a_datum_moves_the_zero_of_a_map_in_degrees(service):
    uploaded = service.upload(encoded(polygon(FIELD)), datum="13.4,52.5")
    start = check_route(service, uploaded, 13.401, 52.5005)[0]
    assert (start["x"], start["y"]) == pytest.approx((67.9, 55.6), abs=0.1)


def test_a_ros_map_may_have_its_origin_in_utm(service):
    files = {"map.yaml": yaml(origin=[391000, 5820000, 0]), "map.pgm": pgm()}
    assert service.upload(files, crs="EPSG:32633")["frame"] == LOCAL | {"crs": "EPSG:32633"}
    assert "true metres" in refused(service, files, "bad_field", crs="EPSG:3857")


@pytest.mark.parametrize("content, options, code, cause", [
    (wkt(ROOM), {"crs": "EPSG:999999"}, "bad_map", "EPSG:999999"),
    (wkt(ROOM), {"crs": "EPSG:5703"}, "bad_map", "not a geographic or projected"),
    (wkt(ROOM), {"crs": "EPSG:4326"}, "bad_map", "250 km"),
    (wkt(GRID), {"crs": "EPSG:4326"}, "bad_map", "no longitude and latitude"),
    (wkt(FIELD), {"datum": "52.5,13.4"}, "bad_map", "order of the axes"),
    (encoded(polygon(box(37.8, -122.4, 37.801, -122.399))), {}, "bad_map", "latitude before"),
    (encoded(polygon(ROOM) | {"crs": {"type": "link"}}), {}, "bad_map", "not an EPSG code"),
    (SHAPES | {"field.prj": b'PROJCS["a",EXTENSION["PROJ4","+init=a:b"]]'}, {}, "bad_map", "plain"),
    (SHAPES | {"field.prj": b"UTM"}, {}, "bad_map", "field.prj"),
    (kml(placemark(FIELD)), {"crs": "local"}, "bad_field", "always EPSG:4326"),
    (wkt(GRID), {"datum": "13,52"}, "bad_field", "EPSG code as crs"),
    *((wkt(ROOM), {name: value}, "bad_field", f'{name} is "{value}"') for name, value in
      [("crs", "utm"), ("datum", "13,95"), ("origin", "1,5,2,5"), ("resolution", "-1"),
       ("unknown", "yes")]),
], ids=range(16))
def test_a_wrong_system_is_refused(service, content, options, code, cause):
    assert cause in refused(service, content, code, **options)


@pytest.mark.parametrize("content, zone, cause", [
    (wkt(GRID, prefix="SRID=3006;POLYGON"), polygon(FIELD), "seems to be in degrees"),
    (encoded(polygon(FIELD)), polygon(ROOM), "250 km"),
    (wkt(ROOM), {"type": "Point", "coordinates": [1, 1]}, "a point"),
], ids=range(3))
def test_a_keep_out_that_would_keep_nothing_out_is_refused(service, content, zone, cause):
    response = service.post("/v1/jobs", json=job_for(service.upload(content), keep_out=zone))
    assert refusal(response) == (422, "bad_field") and cause in response.json()["detail"]
