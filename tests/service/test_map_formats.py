"""The files of farms, mowers, vacuums and spreadsheets."""

import math
import struct
import subprocess

import pytest
from pyproj import Proj
from shapely import geometry
from shapely.ops import transform

from harness.map_checks import floor_of, refused, warnings_of
from harness.map_outdoors import (LAWN, NEXT_LAWN, POND, SHED, corners, folder, geopackage, gpx,
                                  lsg, on_earth, path, pfd, pln, poly, task_data, track, valetudo,
                                  wkb, wpl)
from harness.map_samples import (box, collection, encoded, feature, image, kml, mower_area,
                                 openmower, placemark, polygon, qgc_plan, latitude_first, wkt,
                                 zipped)

BOUNDARY = pln(1, lsg(1, LAWN))
INCLUSION, EXCLUSION = corners(5001, LAWN), corners(5002, POND)
WALK = [*LAWN[:-1], *on_earth([(0, 0.5)])]


def field_kml(*boundaries, sections=()):
    return kml(folder("Boundaries", placemark(LAWN, name="North"), *boundaries),
               folder("Sections", *sections))


FILES = {
    "isoxml hole": ("isoxml", 576,
                    task_data(pfd("North", pln(1, lsg(1, LAWN[:-1]), lsg(2, POND))))),
    "isoxml hole first": ("isoxml", 576, task_data(pfd("North", pln(1, lsg(2, POND)), BOUNDARY))),
    "isoxml hole of no type": ("isoxml", 576,
                               task_data(pfd("North", pln(8, lsg(2, POND)), BOUNDARY))),
    "isoxml water": ("isoxml", 546,
                     task_data(pfd("Pond", BOUNDARY, pln(3, lsg(1, POND)), lsg(9, SHED)))),
    "isoxml wide line": ("isoxml", 580,
                         task_data(pfd("A", BOUNDARY, lsg(9, on_earth([(9, -5), (9, 25)]), 1000)))),
    "isoxml line to the east": ("isoxml", 570, task_data(
        pfd("A", BOUNDARY, lsg(9, on_earth([(-5, 9), (35, 9)]), 1000)))),
    "isoxml zones": ("isoxml", 576, task_data(
        pfd("North", pln(9, lsg(1, LAWN)), pln(1, lsg(1, LAWN), lsg(2, POND)),
            pln(2, lsg(1, NEXT_LAWN)),
            f"<GGP><GPN>{lsg(5, SHED)}{pln(1, lsg(1, SHED))}</GPN></GGP>"),
        pfd("Bare"), f"<TSK><TZN>{pln(1, lsg(1, SHED))}</TZN></TSK>")),
    "isoxml include": ("isoxml", 600, zipped({
        "TASKDATA/TASKDATA.XML": task_data('<XFR A="PFD00000"/>'),
        "TASKDATA/TLG00001.XML": b"<TIM/>",
        "TASKDATA/PFD00000.XML": task_data(pfd("North", BOUNDARY), root="XFC")})),
    "fence": ("ardupilot_fence", 546, wpl(*INCLUSION, *EXCLUSION, *corners(5002, SHED))),
    "two inclusions": ("ardupilot_fence", 30, wpl(*INCLUSION, *corners(5001, SHED))),
    "fence circle": ("ardupilot_fence", 600 - 4 * math.pi, wpl(*INCLUSION, (5004, 2, *POND[0]))),
    "waypoints": ("ardupilot_fence", 576, wpl(*corners(16, LAWN), *EXCLUSION)),
    "plan of fences": ("qgc_plan", 600, qgc_plan(SHED, polygons=[
        {"inclusion": True, "polygon": latitude_first(LAWN)}]).replace(b"survey", b"scan")),
    "poly": ("mission_planner_poly", 600, poly(LAWN)),
    "poly with commas": ("mission_planner_poly", 600, poly(LAWN).replace(b".", b",")),
    "fen": ("mission_planner_poly", 600, poly([POND[0], *LAWN])),
    "poly and fence": ("mission_planner_poly", 576,
                       {"f.txt": wpl(*EXCLUSION), "a.poly": poly(LAWN)}),
    "walk": ("gpx", 600, gpx(track("Lawn", WALK))),
    "walk with a pause": ("gpx", 600, gpx(track("", WALK[:2], WALK[2:]))),
    "walk round a hole": ("gpx", 576, gpx(track("", WALK, POND))),
    "route": ("gpx", 600, gpx(track("", WALK)).replace(b"trk", b"rte")),
    "path": ("kml", 600, kml(path(LAWN, "Lawn"))),
    "geopackage": ("geopackage", 576,
                   geopackage({"l": [("Lawn", wkb(LAWN)), ("obstacle", wkb(POND))]})),
    "inner boundary": ("kml", 576, field_kml(placemark(POND, name=""))),
    "boundaries side by side": ("kml", 700, field_kml(placemark(NEXT_LAWN, name=""))),
    "sections": ("kml", 600, field_kml(sections=[placemark(SHED, name="Sections_0")])),
    "obstacle in sections": ("kml", 570, field_kml(sections=[placemark(SHED, name="Obstacle")])),
    "sections of a lawn": ("kml", 600, kml(folder("Sections", placemark(LAWN, name="")))),
}


@pytest.mark.parametrize("kind", FILES)
def test_a_file_gives_its_floor(service, kind):
    name, free_area, content = FILES[kind]
    uploaded = service.upload(content)
    assert (uploaded["format"], uploaded["warnings"]) == (name, [])
    assert uploaded["free_area"] == pytest.approx(free_area, abs=0.05)


def test_several_fields_and_fences_apart_are_all_read_with_a_warning(service):
    farm = task_data(pfd("North", BOUNDARY), pfd("South", pln(1, lsg(1, NEXT_LAWN))))
    for content, warning in (farm, "several_fields"), (wpl(*INCLUSION, *corners(5001, NEXT_LAWN)),
                                                       "fences_apart"):
        uploaded = service.upload(content)
        assert (round(uploaded["free_area"]), warnings_of(uploaded)) == (700, [warning])
    assert service.upload(farm, field="South")["free_area"] == pytest.approx(100, abs=0.01)


def rows(form, ring=LAWN[:-1]):
    return "".join(form.format(lon=lon, lat=lat, n=n) + "\r\n" for n,
                   (lon, lat) in enumerate(ring, 1))


def sexagesimal(degrees, side):
    minutes = degrees % 1 * 60
    return f"{int(degrees)}°{int(minutes)}'{minutes % 1 * 60:.6f}\"{side}"


TABLES = {
    "plain": (600, "lat,lon\n" + rows("{lat},{lon}")),
    "spreadsheet": (600, "sep=;\nCorners, x and y\n\nNr;Longitude;Latitude;Note\n"
                    + rows('{n};{lon};{lat};"a;\n""b"""').replace(".", ",")
                    + ";;;\nTotal;20;208\n"),
    "quoted commas": (600, "GPS Lat (°),GPS Lng (°)\n" + rows('"{lat}","{lon}"').replace(".", ",")),
    "spaces": (600, "# lon lat\n" + rows("  {lon}   {lat}")),
    "sides": (600, "Point\tlat\tlon\tlat_error\n" + rows("#{n}\tN {lat}\t{lon}° E\t0.1")),
    "minutes": (600, "lat;lon\n"
                + "".join(f"{sexagesimal(y, 'N')};{sexagesimal(x, 'E')}\n" for x, y in LAWN)),
    "named rows": (576, "name,lat,lon\n" + rows("Lawn,{lat},{lon}")
                   + rows("Pond,{lat},{lon}", POND)),
    "numbered rows": (576, "name,lat,lon\n" + rows("P{n},{lat},{lon}")
                      + rows("Pond {n},{lat},{lon}", POND)),
    "first rows named": (576, "type,lat,lon\nmow" + rows(",{lat},{lon}") + "pond"
                         + rows(",{lat},{lon}", POND)),
    "closed rings": (700, "lat,lon\n" + rows("{lat},{lon}", LAWN + NEXT_LAWN)),
    "wkt": (576,
            f'WKT,name\n"{wkt(LAWN).decode()}",Lawn\n"{wkt(POND).decode()}",obstacle\n,empty\n'),
    "wkt with no quotes": (576, f"id,geometry\n1,{wkt(LAWN, POND).decode()}\n"),
    "metres": (1.5, "x;y\n0;0\n1,500;0\n1,500;1\n0;1\n"),
    "thousands": (750, 'x,y\n0,0\n"1,500",0\n"1,500",0.5\n0,0.5\n'),
    "millimetres": (6, "X [mm],Y [mm]\n0,0\n3000,0\n3000,2 000\n0,2000\n"),
}


@pytest.mark.parametrize("kind", TABLES)
def test_a_table_as_people_save_it(service, kind):
    free_area, text = TABLES[kind]
    uploaded = service.upload(text.encode("utf-16"))
    assert (uploaded["format"], uploaded["free_area"]) == \
        ("csv", pytest.approx(free_area, abs=0.01))


GARDEN = collection(feature(polygon(LAWN, POND), name="Lawn"),
                    feature(polygon(SHED), name="No-fly zone"))


@pytest.mark.parametrize("name, flags", [
    ("a.geojson", ""), ("a.kml", "-f KML"), ("a.kml", "-f LIBKML"), ("a.kmz", "-f LIBKML"),
    ("a.gml", "-dsco FORMAT=GML2"), ("a.gml", "-dsco FORMAT=GML3.2"), ("a.shp", ""),
    ("a.shp.zip", "-t_srs EPSG:32631"), ("a.shp", "-nlt MULTILINESTRING"), ("a.gpkg", ""),
    ("a.gpkg", "-t_srs EPSG:3857 -dim XYZM -nlt MULTIPOLYGON"), ("a.csv", "-lco GEOMETRY=AS_WKT"),
    ("a.csv",
     "-lco GEOMETRY=AS_WKT -lco SEPARATOR=SEMICOLON -lco CREATE_CSVT=YES -t_srs EPSG:3857"),
    ("a.gpx", "-nlt MULTILINESTRING")])
def test_gdal_writes_one_garden_in_every_format(service, tmp_path, name, flags):
    subprocess.run(["ogr2ogr", *flags.split(), "-nln", "garden", tmp_path / name, "/vsistdin/"],
                   input=GARDEN, check=True)
    uploaded = service.upload({file.name: file.read_bytes() for file in tmp_path.iterdir()})
    assert "obstacle_by_name" in warnings_of(uploaded)
    floor = geometry.Polygon(LAWN, [POND]) - geometry.Polygon(SHED)
    if uploaded["frame"]["geometry"] == "xy":
        floor = transform(Proj(uploaded["frame"]["crs"]), floor)
    assert floor_of(service, uploaded).symmetric_difference(floor).area < 1e-4 * floor.area


def test_a_vacuums_map(service):
    uploaded = service.upload(valetudo(("charger_location", [48, 200]), ("path", [0, 0, 500, 500]),
                                       ("no_go_area", [100, 100, 200, 100, 200, 150, 100, 150]),
                                       ("virtual_wall", [302, 0, 302, 500])))
    floor = (geometry.box(0.5, 1.5, 4.5, 4.5) - geometry.box(4.45, 1.5, 4.5, 1.55)
             - geometry.box(1, 3.5, 2, 4) - geometry.box(3, 0, 3.05, 5))
    assert floor_of(service, uploaded).symmetric_difference(floor).area < 1e-6
    assert uploaded["dock"] == pytest.approx({"x": 0.48, "y": 3, "yaw": -math.pi / 2})


def test_cassandras_dock_is_the_first_of_its_points(service):
    dock = feature({"type": "LineString", "coordinates": [[9, 7], [10, 7], [11, 7]]},
                   name="dockpoints")
    wire = feature({"type": "LineString", "coordinates": []}, name="search wire")
    uploaded = service.upload(collection(feature(polygon(box(0, 0, 10, 8)), name="perimeter"),
                                         dock, wire))
    assert uploaded["dock"] == {"x": 9, "y": 7, "yaw": 0, "length": 1.2, "width": 0.7}


@pytest.mark.parametrize("datum, code",
                         [((11.9, 48), 32632), ((5, 60), 32632), ((151, -33), 32756)])
def test_openmowers_north_is_that_of_the_utm_grid(service, datum, code):
    uploaded = service.upload(openmower(mower_area(box(0, 0, 40, 40), type="mow"), dock=(39, 39)),
                              datum="{},{}".format(*datum))
    _, plan = service.plan({"map_id": uploaded["id"], "robot": {"tool_width": 2}, "effort": "fast"})
    grid, start = Proj(f"EPSG:{code}"), plan["routes"][0]["waypoints"][0]
    east, north = grid(*datum)
    assert grid(start["lon"], start["lat"]) == pytest.approx((east + 39, north + 39), abs=1e-3)


def test_a_datum_with_no_known_shift_warns(service):
    assert warnings_of(service.upload(wkt(LAWN), crs="EPSG:4267")) == \
        ["datum_unknown"]  # NAD27, in Europe
    assert warnings_of(service.upload(wkt(LAWN), crs="EPSG:4258")) == []


ONE_LAYER = {"l": [("", wkb(LAWN))]}


@pytest.mark.parametrize("content, cause", [
    (b"  0\nSECTION\n  2\nHEADER\n", "is a DXF drawing. Convert it with GDAL"),
    ({"L1.png": image("PNG"), "site.building.yaml": b"name: site\nlevels:\n  L1: {}\n"},
     "site.building.yaml is no ROS map"),
    (zipped({"xl/workbook.xml": b"<workbook/>"}), "Save the sheet as CSV"),
    (rows("{lat},{lon}"), "no header"), ({"a.csv": b"a,b\n1,2"}, "no header"),
    ("lat,lon\n" + rows("{lat},{lon}").replace(".", ","), "4 cells on line 2"),
    ('x,y\n0,0\n"1,500",0\n0,1\n', "decimals or thousands"),
    ("x;y\n0;0\n1,5;0\n0;1.5\n", '"1.5" as y on line 4'),
    ("lat,lon\n#DIV/0!,5\n" + rows("{lat},{lon}"), '"#DIV/0!" as lat on line 2'),
    ("lat,lon\n", "no polygon"), ("lat,lon\n120,5\n", "-90 to 90"),
    ('x,y,note\n0,0,"a\n1,0,b\n1,1,c\n', "quote on line 2"),
    ("lat,latitude,lon\n1,2,3\n", "two columns"), ("wkt\nPOLYGON((0 0,1 x))\n", "on line 2"),
    ("name,x,y\nA,0,0\nB,9,0\nTree,5,5\nC,9,9\n", '"Tree" on line 4'),
    ("name,x,y\nLwan,0,0\nLawn,9,0\nLawn,9,9\nLawn,0,9\n", "line 2 that belongs to no area"),
    (kml(f"<LineString>{placemark(LAWN)}</LineString>"), "<Placemark> inside a line"),
    (task_data('<XFR A="PFD00000"/>'), "PFD00000.XML"), (task_data(pfd("Bare")), "no polygon"),
    (wpl(*INCLUSION[:-1], *EXCLUSION), "should have 4 corners, and has 3"),
    (wpl(*corners(16, on_earth([(0, 0), (9, 0), (9, 1), (0, 1), (0, 2), (9, 2), (0, 0)]))),
     "a mission"),
    (poly(LAWN) + b"END\n", '"END" on line 7'), (gpx(track("", LAWN[:3])), "ends near its start"),
    (geopackage({"l": [("", struct.pack("<BII", 1, 10, 0))]}), "CONVERT_TO_LINEAR"),
    (geopackage({"l": [("", wkb(LAWN)[:-9])]}), "cut short"),
    (geopackage(ONE_LAYER)[:-600], "GeoPackage"),
    (geopackage(ONE_LAYER, "ALTER TABLE l RENAME TO m; CREATE VIEW l AS SELECT * FROM m"), "view"),
    (valetudo().replace(b"[89, 69]", b"[100, 69]"), "not within its 100 x 100"),
], ids=lambda value: value[:30] if isinstance(value, str) and "\n" not in value else "")
def test_a_refusal_names_the_cause(service, content, cause):
    assert cause in refused(service, content)


@pytest.mark.parametrize("make, limit", [
    (lambda: geopackage({"l": [("", struct.pack("<BII", 1, 7, 1) * 100)]}), "64 levels"),
    (lambda: geopackage({"l": [("", struct.pack("<BII", 1, 3, 2**31) + bytes(400004))]}), "100000"),
    (lambda: task_data("<PFD>" * 100), "64 levels"), (lambda: gpx("<trk>" * 100), "64 levels"),
    (lambda: wpl(*[(5004, 1, 5, 52)] * 1001), "1000"),
    (lambda: encoded({"__class": "ValetudoMap", "pixelSize": 1, "size": {"x": 1e6, "y": 1}}),
     "100000"),
    (lambda: valetudo(*[("virtual_wall", [0, 0, 9000, 99000] * 32)] * 1000), "900000000"),
    (lambda: b"x,y" + b",name" * 33, "32"),
])
def test_a_limit_is_named(service, make, limit):
    assert limit in refused(service, make(), "too_large")
