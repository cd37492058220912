"""Writes a fuzzer's seeds and dictionary: `python3 -m fuzz.seeds NAME FOLDER`, from tests/."""

import json
import struct
import sys
import zipfile
from pathlib import Path

from harness import map_outdoors as outdoors
from harness import map_samples as samples
from harness.map_samples import box, encoded, feature, polygon

ROOM, PILLAR = box(0, 0, 10, 8), box(2, 2, 3, 3)
FIELD, POND = box(13.4, 52.5, 13.402, 52.501), box(13.4005, 52.5004, 13.401, 52.5006)
UTM_33 = ('PROJCS["UTM",GEOGCS["G",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137,298.257223563]],'
          'PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]],'
          'PROJECTION["Transverse_Mercator"],PARAMETER["Central_Meridian",15],UNIT["m",1]')


def pieces(named):
    """The framing that harness.h reads."""
    return b"".join(b"\n--" + name.encode() + b"\n" + content for name, content in named.items())


def raster():
    images = [samples.pgm(), samples.pgm(plain=True), samples.pgm(maxval=1000),
              samples.png(depth=2, interlaced=True), samples.image("PNG", "RGBA"),
              samples.image("JPEG"), samples.top_down_bmp(), b"P1 2 2 0110",
              *(samples.image(kind, mode) for kind in ("BMP", "PPM") for mode in ("1", "L", "RGB"))]
    ros = {"map.yaml": samples.yaml(), "map.pgm": samples.pgm()}
    mask = {"keepout.yaml": samples.yaml(image="k.pgm", origin=[11, 20, 0.3], mode="scale"),
            "k.pgm": samples.pgm()}
    speed = {"speed.yaml": samples.yaml(image="s.pgm", mode="scale", free_thresh=0),
             "s.pgm": samples.pgm([[255, 100, 50] * 3] * 4), "?speed_scale": b"percent,100,-1"}
    options = {"?origin": b"1,2,0.5", "?unknown": b"free", "?datum": b"13.4,52.5", "?name": b"\xe9"}
    windows = 'image: "C:\\maps\\MAP.pgm"\r\nresolution: "5e-2"\r\norigin:\r\n\t- 1\r\n\t- 2\r\n'
    return [*(pieces({"?resolution": b"0.5", "": image}) for image in images),
            pieces(ros), pieces(ros | mask), pieces(ros | speed), pieces(ros | options),
            pieces(ros | {"map.yaml": windows.encode("utf-16")}),
            samples.zipped(ros, zipfile.ZIP_STORED)]


def wkt():
    return [samples.wkt(ROOM, PILLAR), samples.wkt(FIELD, POND, prefix="SRID=4326;polygon"),
            samples.wkt(box(179.999, 70, -179.999, 70.001)),
            samples.wkt(ROOM).decode().encode("utf-16"),
            b"MULTIPOLYGON Z(((0 0 1,9 0 1,0 9 1,9 9 1)),EMPTY,((1 1 0,5 1 0,5 5 0)))",
            b'"GEOMETRYCOLLECTION(POINT(1 2),POLYGON((0 0,4 0,4 4,0 4),(2 2,6 2,6 3)))";']


def json_maps():
    dock = {"type": "LineString", "coordinates": [[1, 1], [1, 2]]}
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}
    circle = {"inclusion": False, "circle": {"center": [52.5, 13.4], "radius": 9}}
    fence = {"inclusion": True, "polygon": samples.latitude_first(POND)}
    return [encoded(polygon(ROOM, PILLAR)),
            encoded({"type": "MultiPolygon", "crs": crs, "coordinates": [[FIELD, POND]]}),
            samples.collection(feature(polygon(ROOM)), feature(polygon(PILLAR), type="obstacle"),
                               feature(polygon(box(9, 1, 14, 2)), type="navigation"),
                               feature(dock, type="docking_station")),
            samples.openmower(samples.mower_area(ROOM, type="mow"),
                              samples.mower_area(PILLAR, type="obstacle")),
            samples.qgc_plan(FIELD, circles=[circle], polygons=[fence]),
            encoded({"fileType": "Plan", "mission": {"items": [
                {"complexItemType": "CorridorScan", "CorridorWidth": 9,
                 "polyline": fence["polygon"]}]}}),
            encoded({"msg": samples.occupancy_grid()})]


def xml():
    dock = "<Placemark><name>dock</name><Point><coordinates>13.4001,52.5001</coordinates></Point>"
    marks = ('<Polygon><outerBoundaryIs><LinearRing><coordinates decimal="," cs=" " ts=";">'
             "0 0;9,5 0;9 9</coordinates></LinearRing></outerBoundaryIs></Polygon>")
    return [samples.kml(samples.placemark(FIELD, POND), dock + "</Placemark>"),
            samples.kml(samples.placemark(FIELD), samples.placemark(POND, name="obstacle")),
            samples.gml("urn:ogc:def:crs:EPSG::4326", samples.latitude_first(FIELD)),
            samples.gml("local", [(x, y, 5) for x, y in ROOM], PILLAR), marks.encode()]


def shapefile():
    rooms = samples.shapefile([ROOM[::-1], PILLAR, box(20, 0, 24, 4)[::-1], box(21, 1, 22, 2)],
                              [box(5, 5, 6, 6)], types=["", "obstacle"])
    return [pieces(rooms), rooms["field.shp"], samples.zipped(rooms, zipfile.ZIP_STORED),
            pieces(rooms | {"field.prj": UTM_33.encode() + b"]"}),
            pieces(rooms | {"field.prj": UTM_33.encode() + b',AUTHORITY["EPSG","32633"]]'})]


def labels():
    wall = {"type": "LineString", "coordinates": [[5, 0], [5, 4]]}
    storeys = samples.collection(
        feature(polygon(ROOM), indoor="room", name={"en": "Lift lobby"}, level="0;1"),
        feature(polygon(PILLAR), tags={"natural": "pond"}, no_go=True, level="-1-2"),
        feature(polygon(box(9, 1, 14, 2)), type="building", name="North", layer="Level 2"),
        feature(wall, name="noFlyZone"))
    options = {"?level": b"1", "?field": b"Lift lobby", "?obstacles": b"North,a", "?floor": b"pond",
               "?despeckle": b"1"}
    farm = samples.kml(
        outdoors.folder("Boundaries", samples.placemark(FIELD), samples.placemark(POND, name="")),
        outdoors.folder("Sections", outdoors.path(POND, "Fence")))
    park = samples.collection(
        feature(polygon(ROOM)), feature(polygon(PILLAR), name="Teich"), feature(wall),
        feature(wall, other_tags='"waterway"=>"drain","width"=>"1"'),
        feature({"type": "Point", "coordinates": [1, 1]}, natural="tree"))
    way = {"type": "LineString", "coordinates": [[9, 1], [12, 5], [21, 1]]}
    garden = samples.collection(feature(polygon(ROOM, PILLAR), name="Front"),
                                feature(polygon(box(20, 0, 24, 4))), feature(way, type="path"))
    return [storeys, pieces({"": storeys} | options), farm, park, garden,
            pieces({"": park, "?floor": b"*", "?obstacles": b"shape 3"}),
            pieces({"lawn.wkt": samples.wkt(ROOM), "obstacles.json": encoded(polygon(PILLAR))})]


def csv():
    return [b"lat,lon\n52,5\n52,5.001\n52.001,5\n",
            b'sep=;\nTitle\nname;X [mm];Y [mm]\nA;0;0\nA;9 000,5;0\nA;0;"9.000"\nTotal;1;1\n',
            b"type,x,y\nmow,0,0\n,9,0\n,9,9\n,0,9\npond,1,1\n,2,1\n,2,2\ndock,5,5\n",
            "# lat\tlon\nN 52°0'1\"\t5°E\n52:00:02\t5,001\n52 0.1\t5\n".encode(),
            b'WKT,name\n"%s",Lawn\n"LINESTRING(1 1,5 5)","a ""wall"""\n' % samples.wkt(ROOM)]


def gpx():
    dock = '<wpt lat="52.5001" lon="13.4001"><name>dock</name></wpt>'
    return [outdoors.gpx(outdoors.track("Lawn", FIELD[:2], FIELD[2:], POND), dock),
            outdoors.gpx(outdoors.track("", FIELD), outdoors.track("Pond", POND)).replace(b"trk",
                                                                                          b"rte")]


def nmea():
    walk = outdoors.on_earth([(-9, -9), *ROOM, *ROOM[1:3]])
    bare = "".join(outdoors.gga(at).partition("*")[0] + "\n" for at in walk)
    return [bare.encode(), "".join(map(outdoors.rmc, walk)).encode(),
            b"\xb5\x62\1\7\0".join(outdoors.gga(at).encode() for at in walk)]


def isoxml():
    lsg, pln, pfd = outdoors.lsg, outdoors.pln, outdoors.pfd
    north = pfd("North", pln(1, lsg(1, FIELD), lsg(2, POND)), lsg(9, POND[:2], 500))
    south = pfd("South", pln(1, lsg(2, POND)), pln(9, lsg(1, FIELD)), pln(3, lsg(1, POND)),
                '<PNT A="5" C="52.5" D="13.4"/>')
    return [outdoors.task_data(north), outdoors.task_data(south),
            pieces({"TASKDATA.XML": outdoors.task_data('<XFR A="PFD00000"/>'),
                    "PFD00000.XML": outdoors.task_data(north, root="XFC")})]


def mission_planner():
    corners, wpl, poly = outdoors.corners, outdoors.wpl, outdoors.poly
    return [wpl(*corners(5001, FIELD), *corners(5002, POND)), wpl(*corners(16, FIELD)),
            wpl((5003, 50, *POND[0]), (5004, 2, *POND[0])), poly(FIELD), poly([POND[0], *FIELD]),
            pieces({"a.poly": poly(FIELD), "fence.txt": wpl(*corners(5002, POND))})]


def geopackage():
    parts = (struct.pack("<BII", 1, 7, 3) + outdoors.wkb(POND, order=">") +
             struct.pack("<BII4d", 1, 2, 2, *FIELD[0], *FIELD[2])
             + struct.pack("<BI2d", 1, 1, *POND[0]))
    return [outdoors.geopackage({"lawn": [("", outdoors.wkb(FIELD, POND))]}),
            outdoors.geopackage({"site": [("Lawn", outdoors.wkb(FIELD)), ("wall", parts)]})]


def valetudo():
    room = outdoors.valetudo(("charger_location", [48, 200]), ("virtual_wall", [302, 0, 302, 500]),
                             ("no_go_area", [100, 100, 200, 100, 200, 150]),
                             ("no_mop_area", [300, 100, 400, 100, 400, 150]))
    room = room.replace(b'"segment"', b'"segment", "metaData": {"name": "Hall"}')
    return [room, pieces({"": room, "?despeckle": b"0.1", "?origin": b"1,2,0.5"})]


def stored_map():
    summary = encoded({"name": "a", "format": "wkt", "free_area": 8, "bounds": [0, 0, 4, 4],
                       "frame": {"crs": "local", "datum": {"lon": 1, "lat": 2}, "geometry": "xy"},
                       "warnings": [], "dock": {"x": 1, "y": 1, "yaw": 0}})
    triangle = [struct.pack("<Q", 6), struct.pack("<6d", 0, 0, 4, 0, 0, 4)]
    pixels = [struct.pack("<6d", 3, 2, 0.5, 0, 0, 0), struct.pack("<2Q", 7, 5)]
    return [b"".join(pieces({"": section}) for section in sections)
            for sections in ([summary, bytes(48), b"", *triangle, *triangle],
                             [summary, *pixels, b"", b"", b"", b""],
                             [summary, *pixels, b"", b"", b"", b"", struct.pack("<d", 1),
                              struct.pack("<2d", 30, 1), *triangle],
                             [summary, bytes(48), b"", *triangle, *triangle, bytes(8), *triangle,
                              *triangle, struct.pack("<d", 1), b"Lawn", *triangle])]


def multipart():
    return [b'multipart/form-data; boundary=b\n--b\r\nContent-Disposition: form-data; name="file"; '
            b'filename="a \\"b\\".wkt"\r\nContent-Type: text/plain\r\n\r\nPOLYGON\r\n--b\r\n'
            b"Content-Disposition: form-data; name=crs\r\n\r\nlocal\r\n--b--\r\n",
            b'Multipart/Form-Data; charset=utf-8; boundary="a b"\npreamble\n--a b\n'
            b"content-disposition: form-data; name=f; filename*=UTF-8''%C3%A9.pgm\n\nP5\n--a b--"]


def request():
    robot = {"tool_width": 0.8, "clearance": 0.3, "max_speed": 1, "acceleration": 0.5,
             "turn_rate_deg": 30, "battery_time": 900, "battery_left": 400}
    base = {"map_id": "m", "robot": {"tool_width": 0.8}}
    requests = [
        {"robot": robot, "start": {"x": 1, "y": 1, "yaw": 0}, "end": "anywhere", "coverage": 0.9},
        {"method": "oarp", "solver": "glpk", "effort": "fast", "seed": 3, "sweep_angle_deg": 10,
         "overlap": 0.1, "edge_passes": 1, "priority": 2, "label": "a", "webhook": "http://a.test"},
        {"area": polygon(ROOM), "keep_out": polygon(PILLAR), "dock": {"x": 1, "y": 1}},
        {"tool_off": polygon(POND), "start": {"lon": 13.4, "lat": 52.5}},
        {"fleet": [{"name": "a", "start": {"x": 1, "y": 1}, "end": {"x": 2, "y": 2}}, {}]},
        {"robot": robot | {"charge_time": 60, "tank_area": 50, "tank_left": 9, "refill_time": 5},
         "deadline": 600, "separation": 0.2, "fleet": [{"name": "a", "tank_area": 40}, {}],
         "speed_limits": [{"area": polygon(PILLAR), "max_speed": 0.3}],
         "zones": [{"name": "z", "area": polygon(ROOM), "robot": "a", "priority": 1}]},
        {"resume": {"job_id": "j", "progress": [{"route": 0, "waypoint": 1}]}}]
    poses = [{"x": 1, "y": 1, "t": 2, "yaw": 1}, {"lon": 13.4, "lat": 52.5, "t": 1, "tool": False}]
    return [*(encoded(base | fields) for fields in requests), json.dumps(base).encode("utf-16"),
            encoded({"route": 1, "poses": poses})]


# Each fuzzer's seeds, and the words that its parser knows but the seeds lack.
FUZZERS = {
    "raster": (raster, "raw trinary true -nan %YAML: \\u00e9 speed_mask *a --- 65535 P3 P4 ?crs "
                       "absolute"),
    "wkt": (wkt, "ZM MULTIPOINT LINESTRING MULTILINESTRING SRID=3857; SRID=32633; 1e-9 1e7"),
    "json": (json_maps, '"GeometryCollection" "geometries" "Point" "code" "active" "mowable" '
                        '"nav" "draft" "perimeter" null false 1e-9'),
    "xml": (xml, '<pos> <Ring> <Arc> <boundedBy> <member> srsDimension="3" href="" <![CDATA[ '
                 '<!DOCTYPE <value> name="type" <NetworkLink> EPSG:4258'),
    "shapefile": (shapefile, "field.cpg COMPD_CS[ TOWGS84[ nav"),
    "labels": (labels,
               '"category" "repeat_on" "floor" "building" door stairs Garden by House dock nav '
               'ground AB_Lines'),
    "csv": (csv, "easting northing ft km level hdop polygon_id EMPTY SRID=4326; | ' S W 1e3"),
    "gpx": (gpx, "<trkseg> </trkseg> <type> </type> <extensions> obstacle wall "
                 "<hdop>1</hdop> <hdop>9</hdop> <fix>none</fix> <fix>3d</fix>"),
    "nmea": (nmea, "$GPGGA, $GNRMC, $GPGSV, ,S, ,W, ,V, ,0, ,1, *00 9000.0 18000.0"),
    "isoxml": (isoxml, '<GGP> <TSK> </PLN> </LSG> B="pond" A="7" A="10" A="12"'),
    "mission_planner": (mission_planner, "5000 5001 5002 5003 5004 nan # , ; a.fen"),
    "geopackage": (geopackage, "VIEW TRIGGER VIRTUAL DEFAULT WITHOUT ROWID GENERATED NONE GP"),
    "valetudo": (valetudo, '"obstacle" "pixels" null -1 1e9 0.5'),
    "stored_map": (stored_map, '"lonlat" null'),
    "multipart": (multipart, "Content-Transfer-Encoding: base64 %22"),
    "request": (request, '"auto" "dock" "refined" "thorough" "matching" "Feature" null 1e308'),
}


def main(name, folder):
    make_seeds, words = FUZZERS[name]
    (folder / "corpus").mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(make_seeds()):
        (folder / "corpus" / f"seed-{number}").write_bytes(seed)
    (folder / "words").write_text("".join(json.dumps(word) + "\n" for word in words.split()))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
