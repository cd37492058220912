"""Small map files in every format, for the service tests and as seeds for the fuzzers."""

from __future__ import annotations

import io
import json
import struct
import zipfile
import zlib
from typing import Any, Sequence

from PIL import Image

Ring = Sequence[Sequence[float]]
Rows = Sequence[Sequence[int]]

FREE, UNKNOWN, WALL = 254, 205, 0
# No turn or mirror of this picture gives the same floor.
PICTURE = [
    "###########",
    "#....##???#",
    "#....##???#",
    "#.........#",
    "#..#......#",
    "#........##",
    "###########",
]
GREYS = [[{"#": WALL, "?": UNKNOWN, ".": FREE}[pixel] for pixel in row] for row in PICTURE]
YAML_DEFAULTS = {"image": "map.pgm", "resolution": 0.5, "origin": [10, 20, 0], "negate": 0,
                 "occupied_thresh": 0.65, "free_thresh": 0.196}


def yaml(**keys: object) -> bytes:
    """A ROS map's description. A key set to None is left out."""
    entries = {**YAML_DEFAULTS, **keys}.items()
    return "".join(f"{key}: {value}\n" for key, value in entries if value is not None).encode()


def pgm(rows: Rows = GREYS, maxval: int = 255, plain: bool = False) -> bytes:
    values = [round(grey * maxval / 255) for row in rows for grey in row]
    header = f"P{2 if plain else 5}\n# saved\n{len(rows[0])} {len(rows)}\n{maxval}\n".encode()
    if plain:
        return header + " ".join(map(str, values)).encode() + b"\n"
    return header + struct.pack(f">{len(values)}{'H' if maxval > 255 else 'B'}", *values)


def image(kind: str, mode: str = "L", rows: Rows = GREYS, **options: Any) -> bytes:
    """The greys as Pillow saves them."""
    picture = Image.frombytes("L", (len(rows[0]), len(rows)), b"".join(map(bytes, rows)))
    if mode == "P":
        picture = picture.convert("RGB").quantize(4)
    elif mode == "1":
        picture = picture.point(lambda grey: 255 * (grey == FREE))
    out = io.BytesIO()
    picture.convert(mode).save(out, kind, **options)
    return out.getvalue()


def png_chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def grey_png(size: tuple[int, int], depth: int, lines: bytes, interlaced: bool = False,
             chunks: bytes = b"") -> bytes:
    header = png_chunk(b"IHDR", struct.pack(">IIBBBBB", *size, depth, 0, 0, 0, interlaced))
    data = png_chunk(b"IDAT", zlib.compress(lines))
    return b"\x89PNG\r\n\x1a\n" + header + chunks + data + png_chunk(b"IEND", b"")


def png(rows: Rows = GREYS, depth: int = 8, interlaced: bool = False, chunks: bytes = b"") -> bytes:
    """The grey PNG images that Pillow cannot write."""
    adam7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2),
             (0, 1, 1, 2)]
    lines = b""
    for x, y, x_step, y_step in adam7 if interlaced else [(0, 0, 1, 1)]:
        for row in rows[y::y_step] if x < len(rows[0]) else []:
            samples = [round(grey * (2**depth - 1) / 255) for grey in row[x::x_step]]
            bits = "".join(f"{sample:0{depth}b}" for sample in samples)
            bits += "0" * (-len(bits) % 8)
            lines += b"\0" + int(bits, 2).to_bytes(len(bits) // 8, "big")
    return grey_png((len(rows[0]), len(rows)), depth, lines, interlaced, chunks)


def top_down_bmp(rows: Rows = GREYS) -> bytes:
    """32 bits a pixel, with bit fields that put alpha first."""
    pixels = b"".join(bytes([255, grey, grey, grey]) for row in rows for grey in row)
    header = struct.pack("<IiiHHI20x4I", 56, len(rows[0]), -len(rows), 1, 32, 3,
                         0xFF000000, 0xFF0000, 0xFF00, 0xFF)
    return b"BM" + struct.pack("<I4xI", 70 + len(pixels), 70) + header + pixels


def occupancy_grid(rows: Rows = GREYS, **info: object) -> dict[str, Any]:
    origin = {"position": {"x": 10, "y": 20, "z": 0},
              "orientation": {"x": 0, "y": 0, "z": 0, "w": 1}}
    cells = {FREE: 0, UNKNOWN: -1, WALL: 100}
    return {"header": {"frame_id": "map"},
            "info": {"resolution": 0.5, "width": len(rows[0]), "height": len(rows),
                     "origin": origin, **info},
            "data": [cells[grey] for row in reversed(rows) for grey in row]}


def zipped(files: dict[str, bytes], method: int = zipfile.ZIP_DEFLATED) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return out.getvalue()


def box(west: float, south: float, east: float, north: float) -> Ring:
    """Closed and anticlockwise."""
    return [(west, south), (east, south), (east, north), (west, north), (west, south)]


def encoded(document: object) -> bytes:
    return json.dumps(document, ensure_ascii=False).encode()


def polygon(*rings: Ring) -> dict[str, Any]:
    return {"type": "Polygon", "coordinates": rings}


def feature(geometry: object, **properties: object) -> dict[str, Any]:
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features: object) -> bytes:
    return encoded({"type": "FeatureCollection", "features": features})


def listed(ring: Ring, within: str, between: str) -> str:
    return between.join(within.join(map(str, point)) for point in ring)


def wkt(*rings: Ring, prefix: str = "POLYGON") -> bytes:
    return f"{prefix}({','.join('(' + listed(ring, ' ', ',') + ')' for ring in rings)})".encode()


def placemark(outline: Ring, *holes: Ring, name: str = "Field") -> str:
    outer, *inner = (f"<LinearRing><coordinates>\n{listed(ring, ',', ' ')}\n</coordinates>"
                     "</LinearRing>" for ring in (outline, *holes))
    return (f"<Placemark><name>{name}</name><Polygon><outerBoundaryIs>{outer}</outerBoundaryIs>"
            f"<innerBoundaryIs>{''.join(inner)}</innerBoundaryIs></Polygon></Placemark>")


def kml(*placemarks: str) -> bytes:
    return ('<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">'
            f"<Document><Folder>{''.join(placemarks)}</Folder></Document></kml>").encode()


def gml(system: str, outline: Ring, *holes: Ring) -> bytes:
    """GML 3, with no srsDimension."""
    rings = "".join(f"<gml:{side}><gml:LinearRing><gml:posList>{listed(ring, ' ', ' ')}"
                    f"</gml:posList></gml:LinearRing></gml:{side}>"
                    for side, ring in [("exterior", outline), *(("interior", h) for h in holes)])
    return f'<gml:Polygon srsName="{system}">{rings}</gml:Polygon>'.encode()


def shapefile(*records: Sequence[Ring], types: Sequence[str] = ()) -> dict[str, bytes]:
    """A polygon layer, with the rings wound as given. `types` fills a column of that name."""
    shapes = index = b""
    for number, rings in enumerate(records, 1):
        points = [value for ring in rings for point in ring for value in point]
        starts = [sum(map(len, rings[:i])) for i in range(len(rings))]
        content = struct.pack(f"<i32xii{len(starts)}i{len(points)}d", 5, len(rings),
                              len(points) // 2, *starts, *points)
        index += struct.pack(">ii", 50 + len(shapes) // 2, len(content) // 2)
        shapes += struct.pack(">ii", number, len(content) // 2) + content
    table = struct.pack("<B3xIHH20x11sc4xB15xc", 3, len(records), 65, 13, b"TYPE", b"C", 12, b"\r")
    table += "".join(f" {label:12}" for label in types or [""] * len(records)).encode()

    def headed(body: bytes) -> bytes:
        size = struct.pack(">i20xi", 9994, 50 + len(body) // 2)
        return size + struct.pack("<ii64x", 1000, 5) + body

    return {"field.shp": headed(shapes), "field.shx": headed(index), "field.dbf": table}


def mower_area(ring: Ring, **properties: object) -> dict[str, Any]:
    return {"id": "a", "properties": properties, "outline": [{"x": x, "y": y} for x, y in ring]}


def openmower(*areas: object, dock: tuple[float, float] = (1, 2)) -> bytes:
    station = {"id": "d", "position": {"x": dock[0], "y": dock[1]}, "heading": 1.5}
    return encoded({"areas": areas, "docking_stations": [station]})


def latitude_first(ring: Ring) -> Ring:
    return [(lat, lon) for lon, lat in ring]


def qgc_plan(survey: Ring, **fence: object) -> bytes:
    item = {"type": "ComplexItem", "complexItemType": "survey",
            "polygon": latitude_first(survey[:-1])}
    return encoded({"fileType": "Plan", "version": 1, "mission": {"items": [item]},
                    "geoFence": {"version": 2, "polygons": [], "circles": [], **fence}})
