"""What is floor and what is an obstacle: labels, lines, layers and storeys, in every reader."""

import pytest
from shapely import geometry

from harness.map_checks import refused, warnings_of
from harness.map_outdoors import (LAWN, NEXT_LAWN, POND, SHED, folder, geopackage, gpx, path, track,
                                  wkb)
from harness.map_samples import (box, collection, encoded, feature, gml, kml, latitude_first,
                                 placemark, polygon, shapefile, wkt, zipped)

ROOM, INNER = box(0, 0, 10, 6), box(2, 2, 4, 3)


def area(ring, **properties):
    return feature(polygon(ring), **properties)


def line(points, **properties):
    return feature({"type": "LineString", "coordinates": points}, **properties)


def read(service, *features, **options):
    uploaded = service.upload(collection(*features), crs="local", **options)
    return uploaded["free_area"], warnings_of(uploaded)


@pytest.mark.parametrize("name", [
    "No-fly zone", "NFZ 2", "no_mow", "noFlyArea", "Do not mow", "Inaccessible", "North WALLS",
    "Window",
    "columns", "Stairs B", "Escalators", "Lift", "Duck\N{NO-BREAK SPACE}pond", "Swimming pool",
    "Pond boundary", "No\N{EN DASH}go lawn", "Flower beds", "House"])
def test_a_name_that_contains_a_word_for_an_obstacle(service, name):
    uploaded = service.upload(collection(area(ROOM), area(INNER, name=name)), crs="local")
    assert (uploaded["free_area"], warnings_of(uploaded)) == (58, ["obstacle_by_name"])
    assert name in uploaded["warnings"][0]["detail"]
    assert {"label": name, "role": "obstacle", "count": 1} in uploaded["labels"]


@pytest.mark.parametrize("name, swept, unclear", [
    ("Cornwall", True, False), ("Liverpool", True, False), ("Wallé", True, False),
    ("Field no 2 mow", True, False), ("Pool lawn", True, True), ("Lift lobby", True, True),
    ("Lawn by the pond", True, True), ("Garden pond", False, True),
    ("Pond in the lawn", False, True)])
def test_a_word_within_another_or_beside_one_for_floor(service, name, swept, unclear):
    free_area, warnings = read(service, area(ROOM), area(box(10, 0, 12, 1), name=name))
    assert (free_area, "label_unclear" in warnings) == (62 if swept else 60, unclear)


@pytest.mark.parametrize("properties, free_area", [
    ({"indoor": "wall"}, 58), ({"category": "stairs", "indoor": "room"}, 58), ({"no_go": True}, 58),
    ({"tags": {"natural": "water"}}, 58), ({"name": {"en": "Lift"}}, 58), ({"Layer": "A-WALL"}, 58),
    ({"type": "room", "name": "obstacle"}, 58), ({"type": "room", "name": "Stairs"}, 58),
    ({"type": "mow", "name": "No-go"}, 60),
    ({"type": "room", "name": "Water closet"}, 60),
    ({"name": "Lawn", "trees": 1, "windows": True}, 60)], ids=str)
def test_which_property_counts(service, properties, free_area):
    assert read(service, area(ROOM), area(INNER, **properties))[0] == free_area


def test_an_indoor_map(service):
    parts = [("room", box(0, 0, 4.9, 6)), ("bathroom", box(5.1, 0, 10, 6)),
             ("wall", box(4.9, 0, 5.1, 4.5)),
             ("door", box(4.9, 4.5, 5.1, 6)), ("stairs", box(10, 0, 12, 3))]
    features = [area(ring, type=kind) for kind, ring in parts]
    assert read(service, *features) == (59.1, ["obstacle_by_name"])
    assert read(service, *features, area(box(0, 0, 12, 6), type="building")) == \
        (65.1, ["obstacle_by_name"])


def test_a_site_that_is_named_after_a_thing_is_still_swept(service):
    assert read(service, area(ROOM, name="Mill Pond"), area(INNER, name="Pond")) == (
        58, ["obstacle_by_name", "label_unclear"])
    garden = {"type": "FeatureCollection", "name": "lawn_and_obstacles", "features": [area(ROOM)]}
    assert service.upload(encoded(garden), crs="local")["free_area"] == 60
    assert '"pond"' in refused(service, collection(area(ROOM, type="pond")), crs="local")


def test_a_guess_is_listed_and_the_options_overrule_it(service):
    features = [area(ROOM), area(box(9.5, 2, 11.5, 3), type="Teich"),
                area(box(6, 2, 7, 3), name="Pool, drained")]
    uploaded = service.upload(collection(*features), crs="local")
    assert '"Teich"' in {w["code"]: w["detail"] for w in uploaded["warnings"]}["taken_as_floor"]
    assert read(service, *features, obstacles="teich") == (58.5, ["obstacle_by_name"])
    assert read(service, *features, obstacles=["Teich", "x"], floor="Pool, drained")[0] == 59.5
    assert "option_ignored" in read(service, *features, obstacles="Tiech")[1]


def layered_gml(wrapper):
    """With no type, a feature's element names its layer."""
    system = "urn:ogc:def:crs:EPSG::4326"
    lawn, shed = (gml(system, latitude_first(ring)).decode() for ring in (LAWN, SHED))
    return wrapper.format(f"<a:lawn><a:geom>{lawn}</a:geom></a:lawn>",
                          f"<a:obstacles><a:geom>{shed}</a:geom></a:obstacles>").encode()


def layer(name, ring):
    return {file.replace("field", name): part for file, part in shapefile([ring[::-1]]).items()}


SITES = {
    "name": kml(placemark(LAWN, name="Lawn"), placemark(SHED, name="No fly zone")),
    "folder": kml(folder("Obstacles", folder("East", placemark(SHED, name="Bikes"))),
                  placemark(LAWN, name="")),
    "layers": kml(folder("work", placemark(LAWN, name="")),
                  folder("obstacles", placemark(SHED, name=""))),
    "closed path": kml(placemark(LAWN), path(SHED, "No-go zone")),
    "only paths": kml(path(LAWN), path(SHED, "No-go zone")),
    "kmz": zipped({"doc.kml": kml(placemark(LAWN)),
                   "layers/obstacles.kml": kml(placemark(SHED, name=""))}),
    "featureMembers": layered_gml("<a><gml:featureMembers>{}{}</gml:featureMembers></a>"),
    "members": layered_gml("<a><wfs:member>{}</wfs:member><wfs:member>{}</wfs:member></a>"),
    "geopackage": geopackage({'no "go"': [("", wkb(SHED, order=">"))], "lawn": [("", wkb(LAWN))]}),
    "shapefiles": zipped(layer("a", LAWN) | layer("keepout",
                                                  SHED) | {"a.sbn": b"\0\0\x27\x0a\xff\xff" * 30}),
    "files": {"obstacles.geojson": encoded(polygon(SHED)), "site.kml": kml(placemark(LAWN))},
    "tracks": gpx(track("Walk", LAWN), track("Shed", SHED)),
}


@pytest.mark.parametrize("kind", SITES)
def test_an_obstacle_in_any_layer(service, kind):
    uploaded = service.upload(SITES[kind])
    assert uploaded["free_area"] == pytest.approx(570, abs=0.01)
    assert set(warnings_of(uploaded)) <= {"obstacle_by_name", "assumed_degrees"}


def test_files_in_two_systems(service):
    utm = wkt(box(499990, 5759990, 500020, 5760020), prefix="SRID=32631;POLYGON")
    west_half = kml(placemark(box(2.9, 51.9, 3, 52.1), name="No-go"))
    assert service.upload({"a.wkt": utm, "b.kml": west_half})["free_area"] == \
        pytest.approx(600, abs=0.01)
    assert "mixes" in refused(service, {"a.wkt": wkt(ROOM), "b.kml": west_half})


def test_closed_and_open_lines(service):
    assert read(service, line(ROOM)) == (60, [])
    assert read(service, area(ROOM), line(INNER)) == (58, ["area_inside_area"])
    assert read(service, area(ROOM), line(box(20, 0, 22, 2))) == (60, ["line_ignored"])
    assert read(service, area(ROOM), line(INNER, type="obstacle")) == (58, [])
    assert read(service, area(ROOM), line(ROOM, type="wall"))[0] == pytest.approx(60, abs=0.05)
    with_door = [(2.4, 2), (4, 2), (4, 3), (2, 3), (2, 2)]
    assert read(service, area(ROOM), line(with_door, type="wall"))[0] == pytest.approx(60, abs=0.05)
    assert read(service, area(ROOM), line(with_door, type="pond"))[0] == 58
    assert "ends near its start" in refused(service, collection(line(ROOM[:-1])), crs="local")


WALL = [(5, 0), (5, 4.5)]


@pytest.mark.parametrize("clearance", [0, 0.3])
@pytest.mark.parametrize("content, fields", [
    (collection(area(ROOM), line(WALL, type="wall")), {}),
    (collection(area(ROOM), area([*WALL, WALL[0]], type="obstacle")), {}),
    (wkt(ROOM), {"keep_out": {"type": "LineString", "coordinates": WALL}}),
    (b"P1 200 120 " + b"0" * 24000, {"keep_out": line(WALL, name="Lawn")}),
], ids=["line", "flat polygon", "keep_out", "keep_out on pixels"])
def test_a_line_is_a_wall(service, content, fields, clearance):
    uploaded = service.upload(content, crs="local", resolution=0.05)
    _, plan = service.plan({"map_id": uploaded["id"], "effort": "fast", **fields,
                            "robot": {"tool_width": 0.6, "clearance": clearance}})
    route = geometry.LineString([(at["x"], at["y"]) for at in plan["routes"][0]["waypoints"]])
    assert route.distance(geometry.LineString(WALL)) > max(clearance - 1e-3, 0)
    assert plan["summary"]["covered_area"] > 54


STOREYS = [area(box(0, 0, 8, 6), indoor="room", level="0"),
           area(box(4, 2, 14, 9), indoor="room", level=1),
           area(box(5, 3, 6, 4), indoor="column", level="0;1"),
           area(box(6, 3, 7, 4), indoor="column")]


@pytest.mark.parametrize("content, levels", [
    (collection(*STOREYS), ["0", "1"]),
    (kml(folder("Ground floor", placemark(LAWN)), folder("Level -1", placemark(SHED))),
     ["0", "-1"]),
    (collection(*(area(ROOM, level=number) for number in range(120))), list(map(str, range(120)))),
], ids=["properties", "folders", "tower"])
def test_storeys_that_overlap_are_refused_with_the_list(service, content, levels):
    problem = service.post("/v1/maps", data=content).json()
    assert (problem["code"], problem["field"], problem["choices"]) == ("bad_map", "level", levels)


def test_a_storey_is_picked(service):
    assert [read(service, *STOREYS, level=level)[0] for level in ("0", "1.0")] == [46, 68]
    assert service.upload(collection(*STOREYS), level="0")["levels"] == ["0", "1"]
    assert '"0" and "1"' in refused(service, collection(*STOREYS), "bad_field", level="2")
    assert read(service, area(ROOM, level=0), area(box(10, 0, 12, 1), level=1)) == (62, [])
    assert read(service, area(ROOM), level="1") == (60, ["option_ignored"])


def test_a_map_gives_back_its_options(service):
    options = {"crs": "local", "datum": "8.54,47.37", "level": "0", "obstacles": "Teich,Süd",
               "despeckle": "0.01"}
    uploaded = service.upload(collection(*STOREYS), **options)
    assert service.get(f"/v1/maps/{uploaded['id']}").json()["options"] == options


def test_a_field_is_picked_and_keeps_its_obstacles(service):
    farm = kml(placemark(LAWN, name="North"), placemark(NEXT_LAWN, name="&lt;b&gt;Süd"),
               placemark(POND, name="obstacle"))
    assert service.upload(farm)["fields"] == ["North", "<b>Süd"]
    areas = [service.upload(farm, field=name)["free_area"] for name in ("", "north", "<b>Süd")]
    assert areas == pytest.approx([676, 576, 100], abs=0.01)
    problem = service.post("/v1/maps", data=farm, params={"field": "East"}).json()
    assert (problem["code"], problem["choices"]) == ("bad_field", ["North", "<b>Süd"])
