"""Outlines as they are walked and logged."""

import math
import random

import numpy as np
import pytest

from harness.map_checks import refused, warnings_of
from harness.map_outdoors import (GROUND, LAWN, POND, gga, gpx, lsg, on_earth, path, pfd, pln, rmc,
                                  sentence, task_data, track)
from harness.map_samples import box, collection, encoded, feature, kml, listed, polygon, wkt

LAP = [(0, 0), (40, 0), (40, 25), (0, 25), (0, 0)]
HOUSE = (-12, -16)


def walked(corners, noise=0.0):
    """A fix at each corner, and about one a metre."""
    rng = random.Random(1)
    fixes = [at for a, b in zip(corners, corners[1:])
             for at in np.linspace(a, b, math.ceil(math.dist(a, b)), endpoint=False).tolist()]
    return [(x + rng.gauss(0, noise), y + rng.gauss(0, noise)) for x, y in [*fixes, corners[-1]]]


def line(points):
    return {"type": "LineString", "coordinates": points}


def log(points, header="time,lat,lon", row="{n},{lat},{lon}"):
    return "\n".join([header, *(row.format(n=n, lon=lon, lat=lat)
                                for n, (lon, lat) in enumerate(points))]).encode()


WRITERS = {
    "gpx": lambda points: gpx(track("Paddock", points)),
    "kml": lambda points: kml(path(points, "Untitled Path")),
    "geojson": lambda points: encoded(line(points)),
    "wkt": lambda points: f"SRID=4326;LINESTRING({listed(points, ' ', ',')})".encode(),
    "csv": log,
    "nmea": lambda points: "".join(map(gga, points)).encode(),
}
WALKS = {
    "past its start": (1000, [*LAP, (40, 0), (40, 9)]),
    "from the house": (1000, [HOUSE, *LAP]),
    "from a door near by": (1000, [(-3, -4), *LAP, (8, 0)]),
    "to the house": (1000, [*LAP, (-5, 3), HOUSE]),
    "there and back": (1000, [HOUSE, *LAP, (0.3, -0.3), (-11.6, -16.3)]),
    "across its start": (1000, [(-9, 0), *LAP[1:4], (0, -14)]),
    "from the middle": (1000, [(20, 12), *LAP, (20, 0)]),
    "twice": (1000, [*LAP, *LAP[1:], (3, 0)]),
    "twice from the house": (1000, [HOUSE, *LAP, *LAP[1:], (-11.5, -16)]),
    "then round the pond": (976, [*LAP, *box(5, 5, 11, 9), (8, 5)]),
    "first round the pond": (976, [*box(5, 5, 11, 9), *LAP, (9, 0)]),
}


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("kind", WALKS)
def test_the_lap_is_taken_out_of_a_walk(service, name, kind):
    free_area, corners = WALKS[kind]
    uploaded = service.upload(WRITERS[name](on_earth(walked(corners))))
    assert (uploaded["format"], uploaded["free_area"]) == (name, pytest.approx(free_area, abs=1))
    assert "boundary_repaired" in warnings_of(uploaded)


@pytest.mark.parametrize("kind", WALKS)
def test_a_walk_with_a_receivers_noise(service, kind):
    free_area, corners = WALKS[kind]
    uploaded = service.upload(encoded(line(walked(corners, noise=0.15))), crs="local")
    assert uploaded["free_area"] == pytest.approx(free_area, rel=0.015)


def test_a_lawn_with_a_neck_stays_whole(service):
    lawn = [(0, 0), (5, 0), (5, 2), (9, 2), (9, 0), (39, 0), (39, 20), (9, 20), (9, 4), (5, 4),
            (5, 6), (0, 6)]
    for corners in [*lawn, (0, 3)], [HOUSE, *lawn, (0, 0), (3, 0)]:
        assert service.upload(encoded(line(walked(corners))), crs="local")["free_area"] == \
            pytest.approx(638, abs=0.5)


def test_a_walk_round_an_obstacle_is_filled(service):
    pond = line(walked([*box(5, 5, 11, 9), (11, 5), (11, 9)]))
    garden = collection(feature(polygon(LAP)), feature(pond, name="Pond"))
    assert service.upload(garden, crs="local")["free_area"] == pytest.approx(976, abs=0.2)


@pytest.mark.parametrize("corners", [
    [(0, 0), (40, 0), (40, 25), (30, 25), (30, 15), (36, 15), (36, 21), (0, 21)],
    [(x, y) for y in range(0, 10, 2) for x in ((0, 30) if y % 4 else (30, 0))]],
    ids=["unfinished, with a loop", "stripes"])
def test_a_line_that_goes_round_nothing_is_no_outline(service, corners):
    assert "ends near its start" in refused(service, gpx(track("", on_earth(walked(corners)))))


FIXES = on_earth(walked(LAP)[:-1])
STRAY = on_earth([(90, 90)])[0]
SOUND = [gga(at) for at in FIXES]


def with_sentence(bad):
    return "".join([*SOUND[:20], bad, *SOUND[20:]]).encode()


LOGS = {
    "talkers": ([], "".join(gga(at, talker=["GP", "GL", "BD"][n % 3])
                            for n, at in enumerate(FIXES)).encode()),
    "rmc alone": ([], "".join([rmc(STRAY, "V"), *map(rmc, FIXES)]).encode()),
    "both": ([], "".join(rmc(at) + sentence("GPGSV,1,1,00") + gga(at) for at in FIXES).encode()),
    "no checksums": ([], "".join(text.partition("*")[0] + "\n" for text in SOUND).encode()),
    "time stamps": ([], "".join(f"[10:00:00] {text}" for text in SOUND).encode()),
    "utf-16": ([], "".join(SOUND).encode("utf-16")),
    "binary": ([], b"".join(b"\x03\xb5\x62$\0\0\xff*\1\2" + text.encode() for text in SOUND)),
    "cold start": ([], (sentence("GPGGA,,,,,,0,00,99.9,,,,,,") + "".join(SOUND)).encode()),
    "south and west": ([], "".join(gga((-lon, -lat)) for lon, lat in FIXES).encode()),
    "wrong checksum": (["poor_fixes"], with_sentence(SOUND[20].replace(",N,", ",S,"))),
    "cut short": (["poor_fixes"], with_sentence(gga(STRAY)[:-9])),
    "no fix": (["poor_fixes"], with_sentence(gga(STRAY, quality=0))),
    "reckoned": (["poor_fixes"], with_sentence(gga(STRAY, quality=6))),
    "corrections lost": (["poor_fixes"], with_sentence(gga(STRAY, quality=1))),
}


@pytest.mark.parametrize("kind", LOGS)
def test_an_nmea_log(service, kind):
    warnings, content = LOGS[kind]
    uploaded = service.upload(content)
    assert (uploaded["format"], warnings_of(uploaded)) == ("nmea", warnings)
    assert uploaded["free_area"] == pytest.approx(1000, abs=0.1)
    assert math.copysign(1, uploaded["bounds"][1]) == (-1 if kind == "south and west" else 1)


def test_an_nmea_log_has_the_limit_on_vertices(service):
    two = b"$GPRMC,,A,1,N,1,E,,,,,\n$GPRMC,,A,2,N,1,E,,,,,\n"
    assert "1000000" in refused(service, two * 500001, "too_large")


def with_column(name, values):
    rows = (f"{lat},{lon},{values[n * len(values) // len(FIXES)]}"
            for n, (lon, lat) in enumerate(FIXES))
    return "\n".join([f"lat,lon,{name}", *rows]).encode()


@pytest.mark.parametrize("table", [
    log(FIXES, "%time,field.header.seq,field.latitude,field.longitude", "{n},{n},{lat},{lon}"),
    log([(0, 0), *FIXES[:9], ("nan", "nan"), *FIXES[9:]], "stamp,/fix/latitude,/fix/longitude"),
    log(FIXES, "n,rover_lat,rover_lon"),
    log(walked(LAP), "field.pose.position.x,field.pose.position.y,field.pose.orientation.x",
        "{lon},{lat},0"),
    log(on_earth(walked([*LAP, (40, 0), (40, 9)])), "lat,lon", "{lat},{lon}"),
    with_column("type", ["FIX", "FLOAT"]), with_column("type", [4, 5, 4, 4, 5]),
    with_column("field.status.class", ["good", "fair", "good"])], ids=range(8))
def test_a_loggers_table_is_one_ring(service, table):
    assert service.upload(table)["free_area"] == pytest.approx(1000, abs=0.1)


def test_a_name_that_comes_back_still_parts_rings(service):
    rings = [("A", box(0, 0, 9, 9)), ("B", box(10, 0, 19, 9)), ("A", box(20, 0, 29, 9))]
    rows = "".join(f"{name},{x},{y}\n" for name, ring in rings for x, y in ring[:-1])
    assert service.upload(f"name,x,y\n{rows}".encode())["free_area"] == 243


def test_a_feature_with_no_geometry_is_skipped(service):
    empty = [{"type": "Feature", "properties": {"name": "current map"}} | more
             for more in ({}, {"geometry": None}, {"geometry": {}})]
    assert service.upload(collection(*empty, feature(polygon(LAP))))["free_area"] == 1000
    for content in (kml("<Placemark><name>Note</name></Placemark>", path(LAWN)),
                    gpx("<trk><name>Empty</name></trk>", track("", LAWN)),
                    b'WKT,name\n,Note\nPOLYGON EMPTY,Pond\n"SRID=4326;%s",Lawn\n' % wkt(LAWN)):
        assert service.upload(content)["free_area"] == pytest.approx(600, abs=0.1)
    misspelt = {"type": "Feature", "geom": polygon(box(1, 1, 2, 2))}
    assert "not in its" in refused(service, collection(feature(polygon(LAP)), misspelt))


def test_one_field_has_its_own_obstacles_and_datum(service):
    def far(ring):
        return [(lon + 133, lat - 86) for lon, lat in ring]

    farm = task_data(pfd("Home", pln(1, lsg(1, LAWN)), pln(3, lsg(1, POND))),
                     pfd("Abroad", pln(1, lsg(2, far(POND))), pln(1, lsg(1, far(LAWN)))))
    layers = collection(feature(polygon(far(LAWN)), name="Abroad"),
                        feature(polygon(far(POND)), type="navigation"),
                        feature(line(far(POND)[:2]), type="fence"),
                        feature(polygon(LAWN), name="Home"),
                        feature(polygon(POND), type="obstacle"))
    for content in farm, layers:
        home = service.upload(content, field="Home")
        datum = home["frame"]["datum"]
        assert home["free_area"] == pytest.approx(576, abs=0.05)
        assert GROUND(datum["lon"], datum["lat"]) == pytest.approx((15, 10), abs=0.1)


@pytest.mark.parametrize("content, cause", [
    (b"$Boundary\r\nFalse\r\n3\r\n0,0,0\r\n9,0,1.5\r\n9,9,3.1\r\n", "AgOpenGPS's Boundary.txt"),
    (b"2026-May-01\r\n$FieldDir\r\nNorth\r\n$Offsets\r\n0,0\r\n", "AgOpenGPS's Field.txt"),
    (encoded([{"perimeter": [{"X": x, "Y": y} for x, y in LAP], "exclusions": []}]), "Sunray"),
    (b"<TrainingCenterDatabase/>", "TCX"), (b"\x0e\x10\0\0\1\2\3\4.FIT\0\0", "FIT"),
    (gga(STRAY, quality=0).encode(), "is an NMEA log, but")], ids=range(6))
def test_an_error_names_the_format(service, content, cause):
    assert cause in refused(service, content)
