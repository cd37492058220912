"""Maps of polygons: the formats, what their areas are for, and the repair of flawed rings."""

import gzip
import math
import random
import struct

import pytest
from shapely import geometry
from shapely.ops import unary_union

from harness.map_checks import floor_of, ground_area, refused, warnings_of
from harness.map_samples import (box, collection, encoded, feature, gml, kml, latitude_first,
                                 mower_area, openmower, placemark, polygon, qgc_plan, shapefile,
                                 wkt, zipped)

ROOM, PILLAR, PATH = box(0, 0, 10, 8), box(2, 3, 3, 5), box(9, 1, 14, 3)
FLOOR = geometry.Polygon(ROOM, [PILLAR])
FIELD, POND = box(13.4, 52.5, 13.402, 52.501), box(13.4005, 52.5004, 13.401, 52.5006)
ROOM_SHAPES = shapefile([ROOM[::-1], PILLAR])


def raised(ring, *more):
    return [(*point, *more) for point in ring]


def check(service, content, floor=FLOOR, warnings=(), free_area=None):
    uploaded = service.upload(content, crs="local")
    assert floor_of(service, uploaded).symmetric_difference(floor).area < 1e-3
    assert uploaded["free_area"] == pytest.approx(free_area or floor.area, abs=1e-3)
    assert warnings_of(uploaded) == list(warnings)
    return uploaded


ROOMS = {
    "wkt": wkt(ROOM, PILLAR), "lower case": wkt(ROOM, PILLAR).lower(),
    "blanks": b"\xef\xbb\xbf\r\n " + wkt(ROOM, PILLAR).replace(b",", b"\t,\r\n") + b";\r\n\x1a",
    "UTF-16": wkt(ROOM, PILLAR).decode().encode("utf-16"), "quoted": b'"%s"' % wkt(ROOM, PILLAR),
    "Z": wkt(raised(ROOM, 1), raised(PILLAR, 2), prefix="POLYGON Z "),
    "ZM": wkt(raised(ROOM, 1, 2), raised(PILLAR, 2, 3), prefix="SRID=0;PolygonZM"),
    "collection": b"GEOMETRYCOLLECTION(POINT(1 1),POLYGON EMPTY,%s)" % wkt(ROOM, PILLAR),
    "two lines": wkt(box(0, 0, 5, 8), PILLAR) + b"\n" + wkt(box(5, 0, 10, 8)),
    "wound back": wkt(ROOM[::-1], PILLAR[::-1]), "unclosed": wkt(ROOM[:-1], PILLAR[:-1]),
    "repeats": wkt([point for point in ROOM for _ in "ab"], PILLAR),
    "spike": wkt([*ROOM[:2], (15, -3), *ROOM[1:]], PILLAR),
    "geojson": encoded(polygon(raised(ROOM, 5), PILLAR[:-1])),
    "feature": encoded(feature(polygon(ROOM, PILLAR), name="Küche")),
    "features": collection(feature(None), feature(polygon(ROOM, PILLAR)),
                           feature({"type": "Point", "coordinates": [50, 50]})),
    **{f"obstacle by {key}": collection(feature(polygon(PILLAR), **{key: value}),
                                        feature(polygon(ROOM), name="perimeter"))
       for key, value in [("type", "obstacle"), ("name", "exclusion"), ("obstacle", True),
                          ("Role", "Keep-out zone 2")]},
    "type over name": collection(feature(polygon(ROOM, PILLAR), name="obstacle", type="operation")),
    "gml": gml("EPSG:32633", ROOM, PILLAR), "gml 3-D": gml("", raised(ROOM, 7), raised(PILLAR, 7)),
    "shapefile": zipped({f"a/b/{name.upper()}": part for name, part in ROOM_SHAPES.items()}
                        | {"field.shp.xml": b"<metadata/>"}),
    "loose shapefile": ROOM_SHAPES, "no index": ROOM_SHAPES["field.shp"],
    "hole first": shapefile([PILLAR, ROOM[::-1]]), "all reversed": shapefile([ROOM, PILLAR[::-1]]),
    "obstacle record": shapefile([ROOM[::-1]], [PILLAR[::-1]], types=["", "obstacle"]),
    "openmower": openmower(mower_area(ROOM, type="mow"), mower_area(PILLAR, type="obstacle"),
                           mower_area(PATH, type="draft"), mower_area(PATH),
                           mower_area(PATH, type="obstacle", active=False)),
}


@pytest.mark.parametrize("kind", ROOMS)
def test_one_room_in_many_files(service, kind):
    check(service, ROOMS[kind])


FIELDS = [
    ("geojson", encoded(polygon(FIELD, POND))),
    ("wkt", wkt(FIELD, POND, prefix="SRID=4326;POLYGON")),
    ("kml", kml(placemark(raised(FIELD, 30), POND))),
    ("kml", kml(placemark(FIELD, POND)).replace(b",", b", ").decode().encode("utf-16")),
    ("kml", kml(placemark(FIELD), placemark(POND, name="Obstacle 1"))),
    ("kml", zipped({"doc.kml": kml(placemark(FIELD, POND)), "files/icon.png": b"P1 1 1 0"})),
    ("kml", zipped({"doc.kml": kml("<NetworkLink/>"), "l/a.kml": kml(placemark(FIELD, POND))})),
    ("gml", gml("EPSG:4258", FIELD, POND)),
    ("gml", gml("urn:ogc:def:crs:EPSG::4326", latitude_first(FIELD), latitude_first(POND))),
    ("qgc_plan", qgc_plan(FIELD, polygons=[{"inclusion": False, "polygon": latitude_first(POND)}])),
]


@pytest.mark.parametrize("name, content", FIELDS, ids=[name for name, _ in FIELDS])
def test_one_field_in_many_files(service, name, content):
    uploaded = service.upload({"field.txt": content})
    assert (uploaded["format"], uploaded["warnings"]) == (name, [])
    assert uploaded["free_area"] == pytest.approx(ground_area(FIELD) - ground_area(POND), rel=1e-5)
    assert uploaded["bounds"] == pytest.approx([*FIELD[0], *FIELD[2]], abs=1e-8)


def test_a_geofence_bounds_a_survey(service):
    fences = [{"inclusion": True, "polygon": latitude_first(fence)}
              for fence in (box(13, 52, 13.401, 53), box(13, 52.5005, 14, 53))]
    circle = {"inclusion": False, "circle": {"center": [52.50075, 13.4005], "radius": 10}}
    uploaded = service.upload(qgc_plan(FIELD, polygons=fences, circles=[circle]))
    expected = ground_area(box(13.4, 52.5005, 13.401, 52.501)) - math.pi * 100
    assert expected - 0.5 < uploaded["free_area"] < expected


def test_holes_go_to_the_outline_around_them(service):
    hole, island, well, shed = box(1, 1, 9, 7), box(2, 2, 8, 6), box(3, 3, 4, 4), box(20, 0, 22, 2)
    floor = unary_union([geometry.Polygon(ROOM, [hole]), geometry.Polygon(island, [well]),
                         geometry.Polygon(shed)])
    check(service, shapefile([well, hole, shed, island[::-1], ROOM[::-1]]), floor)


def test_an_encoding_that_was_guessed_is_reported(service):
    text = encoded(feature(polygon(ROOM, PILLAR), name="Küche")).decode()
    check(service, text.encode("utf-16"))
    for encoding in ("latin-1", "cp437"):
        check(service, text.encode(encoding), warnings=["assumed_encoding"])
    for declared, warnings in [("ISO-8859-1", []), ("ISO-8859-15", ["assumed_encoding"])]:
        field = kml(placemark(FIELD, name="Küche")).decode().replace("UTF-8", declared)
        assert warnings_of(service.upload(field.encode(declared))) == warnings
    named = service.upload(name="Küche".encode("latin-1"))
    assert (named["name"], warnings_of(named)) == ("Küche", ["assumed_encoding"])


def test_a_deleted_record_is_not_floor(service):
    files = shapefile([ROOM[::-1], PILLAR], [PATH[::-1]], types=["", "gone"])
    check(service, files | {"field.dbf": files["field.dbf"].replace(b" gone", b"*gone")})


@pytest.mark.parametrize("content, floor, warnings", [
    (wkt(ROOM, box(4, 0, 6, 2)), geometry.Polygon(ROOM) - geometry.box(4, 0, 6, 2), []),
    (wkt(ROOM, PATH), geometry.Polygon(ROOM) - geometry.Polygon(PATH), ["boundary_repaired"]),
    (wkt(ROOM, PILLAR, box(20, 0, 21, 1)), FLOOR, ["boundary_repaired"]),
    (wkt(ROOM, PILLAR, PILLAR), FLOOR, ["boundary_repaired"]),
    (wkt([(0, 0), (4, 4), (4, 0), (0, 4)]),
     geometry.Polygon([(0, 0), (2, 2), (0, 4)]) | geometry.Polygon([(4, 0), (2, 2), (4, 4)]),
     ["boundary_repaired"]),
    (wkt([(0, 0), (6, 0), (6, 2), (4, 2), (4, 0), (10, 0), (10, 8), (0, 8)], PILLAR), FLOOR,
     ["boundary_repaired"]),
    (wkt(ROOM, [(2, 2), (3, 2), (3, 3), (23, 3), (2, 3), (3, 2), (3, 1), (23, 3), (2, 3)]),
     geometry.Polygon(ROOM, [[(2, 2), (3, 2), (2, 3)]])
     - geometry.Polygon([(3, 1), (23, 3), (2, 3), (3, 2)]), ["boundary_repaired"]),
    (collection(feature(polygon(ROOM)), feature(polygon(PILLAR), name="Teich")),
     FLOOR, ["area_inside_area"]),
    ({"room.wkt": wkt(ROOM, PILLAR), "notes.txt": b"Mind the cat"}, FLOOR, ["file_ignored"]),
], ids=["hole on the edge", "hole across the edge", "hole outside", "hole twice", "bow tie", "loop",
        "hole that doubles back", "unmarked obstacle", "stray part"])
def test_what_changes_the_floor_warns(service, content, floor, warnings):
    check(service, content, floor, warnings)


def winding(ring, x, y):
    turns = sum(math.remainder(math.atan2(b[1] - y, b[0] - x) - math.atan2(a[1] - y, a[0] - x),
                               math.tau) for a, b in zip(ring, ring[1:] + ring[:1]))
    return round(turns / math.tau)


@pytest.mark.parametrize("seed", range(20))
def test_a_tangled_ring_keeps_all_that_it_goes_round(service, seed):
    generator = random.Random(seed)
    outline, hole = ([(generator.randrange(8), generator.randrange(8)) for _ in range(corners)]
                     for corners in (14, 6))
    uploaded = service.upload(wkt(outline, hole))
    floor = service.get(f"/v1/maps/{uploaded['id']}/floor").json()["features"][0]["geometry"]
    rings = [ring for part in floor["coordinates"] for ring in part]
    for _ in range(200):
        x, y = generator.uniform(0, 7), generator.uniform(0, 7)
        free = winding(outline, x, y) != 0 and winding(hole, x, y) == 0
        assert sum(winding(ring, x, y) for ring in rings) == free


def test_many_rooms_each_with_an_obstacle(service):
    places = [(3 * x, 3 * y) for x in range(33) for y in range(33)]
    rooms = [feature(polygon(box(x, y, x + 2, y + 2))) for x, y in places]
    chairs = [feature(polygon(box(x + 1, y + 1, x + 1.5, y + 2.5)), type="obstacle")
              for x, y in places]
    assert service.upload(collection(*rooms, *chairs))["free_area"] == 3.5 * len(places)


LAWNS = [ROOM, box(13, 0, 20, 8)]
DOCK = feature({"type": "LineString", "coordinates": [[11.5, 1], [11.5, 3]]},
               type="docking_station")


@pytest.mark.parametrize("content, yaw", [
    (collection(*(feature(polygon(lawn), type="operation") for lawn in LAWNS),
                feature(polygon(PATH), type="navigation"), DOCK), math.pi / 2),
    (openmower(*(mower_area(lawn, type="mow") for lawn in LAWNS), mower_area(PATH, type="nav"),
               dock=(11.5, 1)), 1.5),
], ids=["geojson", "openmower"])
def test_a_path_is_crossed_with_the_tool_off_from_the_dock(service, content, yaw):
    floor = unary_union([geometry.Polygon(ring) for ring in (*LAWNS, PATH)])
    uploaded = check(service, content, floor, free_area=136)
    assert uploaded["dock"] == pytest.approx({"x": 11.5, "y": 1, "yaw": yaw, "length": 1.2,
                                              "width": 0.7})
    _, plan = service.plan({"map_id": uploaded["id"], "robot": {"tool_width": 1}, "effort": "fast"})
    waypoints = plan["routes"][0]["waypoints"]
    assert (waypoints[0]["x"], waypoints[0]["y"]) == (11.5, 1)
    assert plan["summary"]["covered_area"] > 120
    path = geometry.box(10.01, 1, 12.99, 3)
    assert not any(geometry.LineString([(a["x"], a["y"]), (b["x"], b["y"])]).intersects(path)
                   for a, b in zip(waypoints, waypoints[1:]) if b["action"] == "cover")


def test_a_dock_off_the_floor_is_no_start(service):
    uploaded = service.upload(openmower(mower_area(ROOM, type="mow"), dock=(-3, 1)))
    assert warnings_of(uploaded) == ["dock_off_floor"] and "dock" not in uploaded


def zip_that_claims(size):
    archive = zipped({"a.wkt": wkt(ROOM)})
    at = archive.index(b"PK\1\2") + 24
    return archive[:at] + struct.pack("<I", size) + archive[at + 4:]


@pytest.mark.parametrize("content, cause", [
    ({"a.wkt": b""}, "a.wkt is empty"), (b"// field\n{}", 'it starts "// field'),
    (encoded(polygon([(0, 0), (9, None), (9, 9)])), "position [9,null]"),
    (b"@field.wkt", "-F file=@"), (gzip.compress(wkt(ROOM)), "gzip"),
    (wkt(ROOM)[:-1], "cut short"), (wkt(ROOM) + b" junk", 'found "junk"'),
    (b"POLYGON((0 0,10 0 10 8,0 8))", 'found "10 0 10 8'), (b"POLYGON((0 0,nan 0,1 1))", '"nan'),
    (b"POLYGON((0,5 0,5,9 0,9 9))", "two numbers"), (b"POLYGON((0 0,1e300 0,1 1))", "1e+300"),
    (b"POLYGON EMPTY", "no polygon"), (b"MULTIPOINT(0 0,9 0,9 9,0 0)", "Points have no area"),
    (b"CURVEPOLYGON((0 0,9 0,9 9))", "straight edges"), (wkt(ROOM, ROOM), "no area left"),
    (b'{"type": "Polygon",\n"coordinates": [[[0, 0],]]}', "line 2"),
    (encoded({"type": "Polygon", "coordinates": ROOM}), "[[[x, y]"),
    (b"SRID=32632;POLYGON((0 0,0.005 0,0.005 0.005,0 0))", "crs=EPSG:4326"),
    (encoded({"type": "Topology"}), '"Topology"'), (b"{}", '"type" is missing'),
    (collection(feature(polygon(ROOM), type="obstacle")), "no area left"),
    (kml(placemark(FIELD))[:-9], "not well-formed XML"), (b"<html/>", "no KML or GML polygon"),
    (kml(placemark(FIELD)).replace(b".4", b",4").replace(b"2.5", b"2,5"), "decimal mark"),
    (b'<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', "DOCTYPE"),
    (gml("", ROOM).replace(b"posList", b"Arc"), "<Arc>"),
    (openmower(mower_area(ROOM, type="lake")), '"lake"'), (openmower(), "no active area"),
    (qgc_plan(FIELD).replace(b"survey", b"scan"), "no survey"),
    (qgc_plan(FIELD, polygons=[{"polygon": POND}]), "inclusion"),
    (ROOM_SHAPES["field.shp"][:-8], "damaged Shapefile"),
    ({"field.dbf": ROOM_SHAPES["field.dbf"]}, "with the .shp file"),
    ({"a.pbm": b"P1 1 1 0", "b.pbm": b"P1 1 1 0"}, "two maps, a.pbm and b.pbm"),
    (zipped({"a.wkt": wkt(ROOM)})[:-9], "damaged zip"),
    (zip_that_claims(10), "damaged"),
    (zipped({"a.wkt": wkt(ROOM)}, 0).replace(b"10 8", b"10 9"), "damaged at a.wkt"),
    (zipped({"in.zip": zipped({"a.wkt": wkt(ROOM)})}), "inside another"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_refusal_names_the_cause(service, content, cause):
    assert cause in refused(service, content)


def scribble():
    generator = random.Random(1)
    return wkt([(generator.randrange(999), generator.randrange(999)) for _ in range(1000)])


@pytest.mark.parametrize("make, limit", [
    (lambda: b"GEOMETRYCOLLECTION(" * 100, "64 levels"), (lambda: b"[" * 100, "64 levels"),
    (lambda: b"<a>" * 100, "64 levels"), (scribble, "20000 times"),
    (lambda: zip_that_claims(2**31), "512 MiB"),
    (lambda: wkt(ROOM[:-1] * 200), "20000 times"),
    (lambda: b"POLYGON((" + b"0 0,1 1," * 500001, "1000000"),
    (lambda: b"[" + b"[0,0]," * 1000001, "1000000"),
    (lambda: b"POLYGON(" + b"EMPTY," * 100001, "100000"),
    (lambda: zipped({f"{number}.txt": b"" for number in range(1001)}), "1000"),
])
def test_a_limit_is_named(service, make, limit):
    assert limit in refused(service, make(), "too_large")
