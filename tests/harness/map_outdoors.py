"""Small files of farms, mowers and vacuums, for the service tests and as seeds for the fuzzers."""

from __future__ import annotations

import functools
import operator
import sqlite3
import struct
from typing import Sequence

from pyproj import Proj

from harness.map_samples import Ring, box, encoded, listed

GROUND = Proj(proj="tmerc", lon_0=5, lat_0=52, ellps="WGS84")


def on_earth(ring: Ring) -> Ring:
    """From metres east and north of 5 E, 52 N."""
    return [tuple(round(value, 10) for value in GROUND(x, y, inverse=True)) for x, y in ring]


# 600, 24 and 80 square metres. 30 of the shed's are on the lawn.
LAWN, POND, SHED = (on_earth(box(*sides))
                    for sides in [(0, 0, 30, 20), (5, 5, 11, 9), (27, 5, 35, 15)])
NEXT_LAWN = on_earth(box(40, 0, 50, 10))


def path(line: Ring, name: str = "") -> str:
    points = f"<coordinates>{listed(line, ',', ' ')}</coordinates>"
    return f"<Placemark><name>{name}</name><LineString>{points}</LineString></Placemark>"


def folder(name: str, *placemarks: str) -> str:
    return f"<Folder><name>{name}</name>{''.join(placemarks)}</Folder>"


def track(name: str, *segments: Ring) -> str:
    points = ("".join(f'<trkpt lat="{lat}" lon="{lon}"><name>Tree</name></trkpt>' for lon,
                      lat in segment)
              for segment in segments)
    return f"<trk><name>{name}</name>{''.join(f'<trkseg>{part}</trkseg>' for part in points)}</trk>"


def gpx(*tracks: str) -> bytes:
    return f'<?xml version="1.0"?><!-- <kml> --><gpx version="1.1">{"".join(tracks)}</gpx>'.encode()


def sentence(body: str) -> str:
    return f"${body}*{functools.reduce(operator.xor, body.encode()):02X}\r\n"


def nmea_place(at: Sequence[float]) -> str:
    return ",".join(f"{int(abs(angle)):0{digits}}{abs(angle) % 1 * 60:010.7f},{sides[angle < 0]}"
                    for angle, digits, sides in [(at[1], 2, "NS"), (at[0], 3, "EW")])


def gga(at: Sequence[float], quality: int = 4, talker: str = "GN") -> str:
    return sentence(f"{talker}GGA,100000.00,{nmea_place(at)},{quality},18,0.6,12.1,M,46.0,M,,")


def rmc(at: Sequence[float], status: str = "A") -> str:
    return sentence(f"GPRMC,100000.00,{status},{nmea_place(at)},1.9,0.0,010526,,")


def lsg(kind: int, ring: Ring, width: int = 0) -> str:
    points = "".join(f'<PNT A="2" C="{lat}" D="{lon}"/>' for lon, lat in ring)
    return f'<LSG A="{kind}" C="{width}">{points}</LSG>'


def pln(kind: int, *lines: str) -> str:
    return f'<PLN A="{kind}">{"".join(lines)}</PLN>'


def pfd(name: str, *parts: str) -> str:
    return f'<PFD A="PFD1" C="{name}">{"".join(parts)}</PFD>'


def task_data(*parts: str, root: str = "ISO11783_TaskData") -> bytes:
    return f'<?xml version="1.0"?>\n<{root}>{"".join(parts)}</{root}>'.encode()


def corners(command: int, ring: Ring) -> list[Sequence[float]]:
    return [(command, len(ring) - 1, *point) for point in ring[:-1]]


def wpl(*items: Sequence[float]) -> bytes:
    """Each item is a command, its first parameter, a longitude and a latitude."""
    rows = (f"{index}\t0\t3\t{command}\t{parameter}\t0\t0\t0\t{lat}\t{lon}\t0\t1\r\n"
            for index, (command, parameter, lon, lat) in enumerate([(16, 0, 5.01, 52.01), *items]))
    return ("QGC WPL 110\r\n" + "".join(rows)).encode()


def poly(ring: Ring) -> bytes:
    return ("#saved by Mission Planner 1.3.80\n"
            + "".join(f"{lat} {lon}\n" for lon, lat in ring)).encode()


def wkb(*rings: Ring, order: str = "<") -> bytes:
    """A polygon with heights."""
    parts = (struct.pack(f"{order}I", len(ring))
             + b"".join(struct.pack(f"{order}3d", *at, 7) for at in ring)
             for ring in rings)
    return struct.pack(f"{order}BII", order == "<", 1003, len(rings)) + b"".join(parts)


def geopackage(layers: dict[str, list[tuple[str, bytes]]], script: str = "") -> bytes:
    """Each layer has names, with their WKB in longitude and latitude."""
    database = sqlite3.connect(":memory:")
    database.executescript("""
        PRAGMA page_size = 512; PRAGMA application_id = 1196444487;
        CREATE TABLE gpkg_spatial_ref_sys (
            srs_id, organization, organization_coordsys_id, definition);
        CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);
        INSERT INTO gpkg_spatial_ref_sys VALUES (4326, 'EPSG', 4326, '');""")
    for name, features in layers.items():
        table = '"' + name.replace('"', '""') + '"'
        database.execute("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', 4326)", [name])
        database.execute(f"CREATE TABLE {table} (name, geom)")
        database.executemany(f"INSERT INTO {table} VALUES (?, ?)",
                             [(label, b"GP\0\3" + bytes(36) + shape) for label, shape in features])
    database.executescript(script)
    return database.serialize()


def valetudo(*entities: tuple[str, Sequence[float]]) -> bytes:
    """A room from (0.5, 1.5) to (4.5, 4.5), in two layers, with one pixel of wall in it."""
    layers = [{"type": kind, "compressedPixels": [n for y in rows for n in (10, y, 80)]}
              for kind, rows in [("floor", range(10, 40)), ("segment", range(40, 70))]]
    return encoded({"__class": "ValetudoMap", "size": {"x": 500, "y": 500}, "pixelSize": 5,
                    "layers": [{"type": "wall", "pixels": [89, 69]}, *layers],
                    "entities": [{"type": kind, "points": points, "metaData": {"angle": 180}}
                                 for kind, points in entities]})
