"""Where a file leaves doubt, a place is not floor."""

import json
import subprocess

import pytest
from shapely import geometry

from harness.map_checks import floor_of, refused, warnings_of
from harness.map_outdoors import (LAWN, NEXT_LAWN, POND, folder, geopackage, gpx, lsg, on_earth,
                                  path, pfd, pln, task_data, track, valetudo, wkb)
from harness.map_samples import (box, collection, encoded, feature, kml, latitude_first, placemark,
                                 polygon, wkt)

ROOM, INNER = box(0, 0, 10, 6), box(2, 2, 4, 3)
ACROSS = [(5, -1), (5, 7)]


def area(ring, **properties):
    return feature(polygon(ring), **properties)


def line(points, **properties):
    return feature({"type": "LineString", "coordinates": points}, **properties)


def upload(service, *features, **options):
    return service.upload(collection(*features), crs="local", **options)


def detail(uploaded, code):
    return {warning["code"]: warning["detail"] for warning in uploaded["warnings"]}[code]


def table(header, *parts):
    return (header + "\n" + "".join(f"{start},{lat},{lon}\n" for start, ring in parts
                                    for lon, lat in ring)).encode()


PONDS = {
    "kml": ("Teich", kml(placemark(POND, name="Teich"), placemark(LAWN, name="Rasen"))),
    "closed path": ("Teich", kml(placemark(LAWN), path(POND, "Teich"))),
    "in the lawn's folder": ("Teich", kml(folder("Lawn", placemark(LAWN, name=""),
                                                 placemark(POND, name="Teich")))),
    "named as the lawn is": ("shape 2", kml(placemark(LAWN, name="Untitled"),
                                            placemark(POND, name="Untitled"))),
    "gpx": ("Étang", gpx(track("Pré", LAWN), track("Étang", POND))),
    "csv": ("Vijver", table("name,lat,lon", ("Gazon", LAWN), ("Vijver", POND))),
    "geopackage": ("Roses", geopackage({"a": [("Front", wkb(LAWN)), ("Roses", wkb(POND))]})),
    "wkt": ("shape 2", b"SRID=4326;" + wkt(LAWN) + b"\n" + wkt(POND)),
    "two files": ("beet", {"a.kml": kml(placemark(LAWN)), "beet.json": encoded(polygon(POND))}),
    "isoxml": ("shape 2", task_data(pfd("A", pln(1, lsg(1, LAWN)), pln(8, lsg(1, POND))))),
}


@pytest.mark.parametrize("kind", PONDS)
def test_a_shape_inside_the_lawn_is_an_obstacle_until_it_is_overruled(service, kind):
    label, content = PONDS[kind]
    uploaded = service.upload(content)
    assert uploaded["free_area"] == pytest.approx(576, abs=0.01)
    assert f'"{label}"' in detail(uploaded, "area_inside_area")
    assert {"label": label, "role": "obstacle", "count": 1} in uploaded["labels"]
    assert "fields" not in uploaded
    overruled = service.upload(content, floor=label)
    assert overruled["free_area"] == pytest.approx(600, abs=0.01)
    assert not {"area_inside_area", "option_ignored"} & set(warnings_of(overruled))


@pytest.mark.parametrize("shapes, free_area", [
    ([area(INNER, name="Back lawn")], 60),
    ([area(INNER, layer="Rooms")], 60),
    ([area(INNER, name="Kitchen island")], 58),
    ([area(box(8.5, 2, 10.5, 3))], 58.5),
    ([area(box(9.5, 2, 11.5, 3))], 61.5),
    ([area(box(9.5, 2, 11.5, 3), type_name="obstacle")], 59.5),
    ([area(box(10, 0, 20, 6)), area(box(9, 2, 11, 3))], 118),
    ([area(ROOM)], 60),
    ([area(box(1, 1, 5, 5), name="Westflügel"), area(INNER, indoor="room")], 60),
    ([area(box(1, 1, 5, 5), name="House"), area(INNER, name="Kamin")], 44),
    ([line(box(1, 1, 5, 5), name="Pond"), area(INNER, name="Insel")], 44),
    ([line(box(1, 1, 5, 5), highway="footway")], 60),
], ids=["floor by name", "floor by layer", "a word for floor in passing", "mostly inside",
        "mostly outside", "obstacle under any key", "across two lawns", "drawn twice", "a wing",
        "a house", "a pond's island", "a ring road"])
def test_which_shapes_are_obstacles(service, shapes, free_area):
    assert upload(service, area(ROOM), *shapes)["free_area"] == free_area


def test_an_island_is_freed_without_its_pond(service):
    assert upload(service, area(ROOM), area(box(1, 1, 5, 5), name="Teich"),
                  area(INNER, name="Insel"), floor="Insel")["free_area"] == 46


def test_a_field_that_is_picked_keeps_the_shapes_in_it(service):
    farm = kml(placemark(LAWN, name="Nord"), placemark(NEXT_LAWN, name="Süd"),
               placemark(POND, name="Teich"))
    assert service.upload(farm)["fields"] == ["Nord", "Süd"]
    assert [service.upload(farm, field=name)["free_area"] for name in ("Nord", "Süd", "Teich")] == \
        pytest.approx([576, 100, 24], abs=0.01)


def test_shapes_that_would_take_over_a_third_are_asked_about(service):
    office = [area(ROOM), area(box(0, 0, 4, 5), name="Büro"), area(box(5, 0, 9, 6)),
              area(box(9, 0, 10, 1))]
    problem = service.post("/v1/maps", data=collection(*office), params={"crs": "local"}).json()
    assert (problem["code"], problem["field"], problem["choices"]) == \
        ("bad_map", "floor", ["Büro", "shape 3", "shape 4"])
    answers = [{"floor": "Büro,shape 3"}, {"floor": "*"}, {"floor": "*", "obstacles": "shape 4"},
               {"obstacles": "*"}, {"floor": "shape 3", "obstacles": "*"}]
    assert [upload(service, *office, **answer)["free_area"] for answer in answers] == \
        [59, 60, 59, 15, 39]
    assert upload(service, *office[:2])["free_area"] == 40


@pytest.mark.parametrize("tags", [
    {"waterway": "stream"}, {"waterway": "drain", "name": "Mill meadow"}, {"barrier": "kerb"},
    {"barrier": "yes"}, {"natural": "cliff"}, {"building": "yes"}, {"tags": {"waterway": "canal"}},
    {"other_tags": '"lit"=>"no","natural"=>"cliff"'}], ids=str)
def test_a_line_that_openstreetmap_tags_as_in_the_way_is_a_wall(service, tags):
    floor = floor_of(service, upload(service, area(ROOM), line(ACROSS, **tags)))
    assert not floor.intersects(geometry.LineString(ACROSS))


@pytest.mark.parametrize("shape, free_area", [
    (line(ACROSS, waterway="river", width="2 m"), 48),
    (line(ACROSS, waterway="no"), 60),
    (area(box(9, 0, 15, 6), building="yes", name="Post office"), 54),
    (line(box(9, 0, 15, 6), building="garage"), 54),
    (area(box(9, 0, 15, 6), building="Main", name="Flur"), 90),
    (feature({"type": "MultiPoint", "coordinates": [[1, 1], [3, 3], [5, 5]]}, natural="tree"),
     59.25),
], ids=["width", "denied", "building", "building as a line", "a room's building", "trees"])
def test_what_a_tag_takes_from_the_floor(service, shape, free_area):
    assert upload(service, area(ROOM), shape)["free_area"] == free_area


def test_openstreetmap_converted_as_the_error_advises(service, tmp_path):
    places = [*LAWN[:-1], *on_earth([(12, -1), (12, 21)])]
    nodes = "".join(f'<node id="{n}" lat="{lat}" lon="{lon}"/>'
                    for n, (lon, lat) in enumerate(places, 1))
    ways = "".join(f'<way id="{n}">' + "".join(f'<nd ref="{ref}"/>' for ref in refs)
                   + tags + "</way>"
                   for n, refs, tags in [
                       (1, (1, 2, 3, 4, 1), '<tag k="leisure" v="park"/>'),
                       (2, (5, 6), '<tag k="natural" v="cliff"/><tag k="width" v="1"/>')])
    source = tmp_path / "map.osm"
    source.write_text(f'<osm version="0.6">{nodes}{ways}</osm>')
    assert "ogr2ogr map.gpkg FILE" in refused(service, source.read_bytes())
    subprocess.run(["ogr2ogr", tmp_path / "map.gpkg", source], check=True)
    assert service.upload((tmp_path / "map.gpkg").read_bytes())["free_area"] == \
        pytest.approx(580, rel=0.002)


def test_an_obstacle_that_a_vacuum_saw_is_a_post(service):
    plain, littered = (service.upload(valetudo(*seen)) for seen in ([], [("obstacle", [200, 200])]))
    assert plain["free_area"] - littered["free_area"] == pytest.approx(0.25)


def test_a_post_far_away_changes_nothing(service):
    tree = feature({"type": "Point", "coordinates": [0, 0]}, natural="tree")
    assert service.upload(collection(area(LAWN), tree))["frame"] == \
        service.upload(collection(area(LAWN)))["frame"]


def test_a_hole_with_no_area_is_a_wall(service):
    slit = [(5, 1), (5, 5)]
    assert not floor_of(service, service.upload(wkt(ROOM, slit))).intersects(
        geometry.LineString(slit))


def test_a_line_that_crosses_the_floor_and_is_left_out_is_named(service):
    lines = [line(ACROSS, name="Graben"), line([(1, 1), (2, 2)]),
             line([(0, 0), (10, 0)], name="Rand"), line([(20, 0), (30, 0)], name="Weg")]
    assert ': "Graben" and "shape 3".' in \
        detail(upload(service, area(ROOM), *lines), "line_ignored")
    walled = upload(service, area(ROOM), *lines, obstacles="Graben,shape 3")
    assert warnings_of(walled) == []
    assert not floor_of(service, walled).intersects(geometry.MultiPoint([(5, 3), (1.5, 1.5)]))


def test_a_line_in_another_system_is_named_if_it_crosses(service):
    field = wkt(box(499990, 5759990, 500020, 5760020), prefix="SRID=32631;POLYGON")
    lines = kml(path([(3, 51.9), (3, 52.1)], "Graben"), path([(4, 51.9), (4, 52.1)], "Weg"))
    assert ': "Graben".' in detail(service.upload({"a.wkt": field, "b.kml": lines}), "line_ignored")


def walk(stray, usual, poor):
    """Round the lawn of 600 square metres. The fixes at the indexes `stray` lie 6 m south."""
    places = [*((x, 0) for x in range(31)), (30, 20), (0, 20), (0, 0.5)]
    return [(poor, on_earth([(x, y - 6)])[0]) if n in stray else (usual, on_earth([(x, y)])[0])
            for n, (x, y) in enumerate(places)]


def recording(fixes):
    points = "".join(f'<trkpt lat="{lat}" lon="{lon}">{marks}</trkpt>'
                     for marks, (lon, lat) in fixes)
    return gpx(f"<trk><trkseg>{points}</trkseg></trk>")


@pytest.mark.parametrize("content, free_area", [
    (recording(walk({9, 10}, "<hdop>0.8</hdop>", "<hdop>7</hdop>")), 600),
    (recording(walk({9, 10}, "<fix>3d</fix>", "<fix>2d</fix>")), 600),
    (recording(walk({9, 10}, "<fix>dgps</fix><hdop>1</hdop>", "<fix>none</fix>")), 600),
    (recording(walk({9, 10}, "<hdop>6</hdop>", "<hdop>9</hdop>")), 612),
    (table("HDOP,lat,lon", *((hdop, [at]) for hdop, at in walk({9, 10}, 0.8, 7))), 600),
], ids=["hdop", "2d", "no fix", "all poor", "csv"])
def test_fixes_that_are_much_worse_than_the_rest_are_left_out(service, content, free_area):
    uploaded = service.upload(content)
    assert uploaded["free_area"] == pytest.approx(free_area, abs=0.01)
    assert warnings_of(uploaded) == (["poor_fixes"] if free_area == 600 else [])


def mission(*items):
    return json.dumps({"fileType": "Plan", "mission": {"items": items}}).encode()


def corridor(points, width=10):
    return {"complexItemType": "CorridorScan", "CorridorWidth": width,
            "polyline": latitude_first(on_earth(points)) if points else []}


def test_a_corridor_scan_is_the_work_area(service):
    mast = {"complexItemType": "StructureScan",
            "polygon": latitude_first(on_earth(box(9, 0, 11, 2)))}
    straight, bent = [(0, 0), (100, 0)], [(0, 0), (100, 0), (100, 50)]
    plans = [mission(corridor(straight)), mission(corridor(bent)), mission(corridor(bent), mast)]
    assert [service.upload(plan)["free_area"] for plan in plans] == \
        pytest.approx([1000, 1500, 1496], abs=0.1)
    assert "CorridorWidth" in refused(service, mission(corridor(straight, width=0)))
    assert "polyline" in refused(service, mission(corridor([])))


@pytest.mark.parametrize("name", ["AB_Lines", "Curve_Lines", "Recorded Path"])
def test_the_guidance_lines_of_agopengps_are_skipped(service, name):
    lines = path(on_earth([(-500, 18), (500, 18)]), "North fence"), path(POND, "Round the pond")
    uploaded = service.upload(kml(folder("Boundaries", placemark(LAWN)), folder(name, *lines)))
    assert (uploaded["free_area"], uploaded["warnings"]) == (pytest.approx(600, abs=0.01), [])


def test_shapes_beside_a_map_of_pixels_are_not_dropped(service):
    files = {"map.yaml": b"image: map.pgm\nresolution: 1\norigin: [0, 0, 0]\n",
             "map.pgm": b"P5 10 6 255 " + b"\xfe" * 60, "zones.geojson": encoded(polygon(INNER))}
    assert "keep_out" in refused(service, files)
