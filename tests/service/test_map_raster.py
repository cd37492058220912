"""Maps of pixels: each way to save one gives the same floor, or a message that names the cause."""

import io
import math
import struct

import pytest
from PIL import Image
from shapely import affinity, geometry
from shapely.ops import unary_union

from harness.map_checks import floor_of, refused, warnings_of
from harness.map_samples import (FREE, GREYS, PICTURE, UNKNOWN, WALL, encoded, grey_png, image,
                                 occupancy_grid, pgm, png, png_chunk, top_down_bmp, yaml, zipped)


def pixels_of(marks):
    return unary_union([geometry.box(10 + x / 2, 20 + y / 2, 10.5 + x / 2, 20.5 + y / 2)
                        for y, row in enumerate(reversed(PICTURE))
                        for x, mark in enumerate(row) if mark in marks])


FLOOR, WITH_UNKNOWN = pixels_of("."), pixels_of(".?")


def recoloured(free, unknown, wall):
    return [[{FREE: free, UNKNOWN: unknown, WALL: wall}[grey] for grey in row] for row in GREYS]


def ros(picture=pgm(), **keys):
    return {"map.yaml": yaml(**keys), "map.pgm": picture}


def check(service, content, floor=FLOOR, warnings=(), **options):
    uploaded = service.upload(content, **options)
    assert floor_of(service, uploaded).symmetric_difference(floor).area < 0.01
    assert uploaded["free_area"] == pytest.approx(floor.area, abs=1e-4)
    assert uploaded["bounds"] == pytest.approx(floor.bounds, abs=1e-4)
    assert warnings_of(uploaded) == list(warnings)
    return uploaded


IMAGES = {
    "P5": pgm(), "P2": pgm(plain=True), "16-bit": pgm(maxval=65535), "to 1000": pgm(maxval=1000),
    "to 100": pgm(maxval=100, plain=True), "PPM": image("PPM", "RGB"), "PBM": image("PPM", "1"),
    "CRLF header": pgm().replace(b"\n", b"\r\n"), "final newline": pgm() + b"\n",
    "P2 with BOM": b"\xef\xbb\xbf" + pgm(plain=True),
    "P2 in UTF-16": pgm(plain=True).decode().encode("utf-16"),
    "blank first pixel": pgm(recoloured(FREE, UNKNOWN, ord("\n"))),
    "interlaced": png(interlaced=True), "interlaced 4-bit": png(depth=4, interlaced=True),
    "gamma": png(chunks=png_chunk(b"gAMA", struct.pack(">I", 100000))),
    "top-down BMP": top_down_bmp(),
    **{f"PNG {depth}-bit": png(depth=depth) for depth in (2, 4, 16)},
    **{f"PNG {mode}": image("PNG", mode) for mode in ("1", "L", "LA", "P", "RGB", "RGBA")},
    **{f"BMP {mode}": image("BMP", mode) for mode in ("1", "L", "P", "RGB", "RGBA")},
}


@pytest.mark.parametrize("kind", IMAGES)
def test_an_image_is_known_by_its_content(service, kind):
    assert check(service, ros(IMAGES[kind]))["format"] == "ros"


@pytest.mark.parametrize("columns", [63, 64, 65, 200])
def test_rows_of_any_length(service, columns):
    rows = [[FREE] * columns, [FREE] * (columns - 1) + [WALL]]
    assert service.upload(pgm(rows), resolution=1)["free_area"] == 2 * columns - 1


YAMLS = {
    "BOM": b"\xef\xbb\xbf" + yaml(), "UTF-16": yaml().decode().encode("utf-16"),
    "UTF-16 with no mark": yaml().decode().encode("utf-16-be"),
    "UTF-8 comment": "# Büro\n".encode() + yaml(), "CRLF": yaml().replace(b"\n", b"\r\n"),
    "tabs": yaml(origin="\n\t- 10\n\t- 20\n\t- 0").replace(b": ", b":\t"),
    "quoted numbers": yaml(resolution='"5e-1"', origin="['10', '20', '0']", negate="'0'"),
    "absolute path": yaml(image="/home/robot/maps/map.pgm"), "case": yaml(image="MAP.PGM"),
    "Windows path": yaml(image=r'"C:\new\users\map.pgm"'), "false": yaml(negate="false"),
    "other keys": b"---\nsaved: {origin: [1, 2], image: a}\n" + yaml(),
    "mode": yaml(mode="Trinary"), "OpenCV": b"%YAML:1.0\n" + yaml(),
    "no-break spaces": yaml().replace(b" ", "\u00a0".encode()),
    "JSON": encoded({"image": "map.pgm", "resolution": 0.5, "origin": [10, 20, 0],
                     "free_thresh": 0.196, "occupied_thresh": 0.65}),
}


@pytest.mark.parametrize("kind", YAMLS)
def test_yaml_as_people_save_it(service, kind):
    check(service, {"map.pgm": pgm(), "site.txt": YAMLS[kind]})


@pytest.mark.parametrize("written, warnings", [("Büro.pgm".encode("latin-1"), ["assumed_encoding"]),
                                               (rb'"B\xFCro.pgm"', [])])
def test_an_image_name_with_an_accent(service, written, warnings):
    check(service, {"a.yaml": yaml().replace(b"map.pgm", written), "Büro.pgm": pgm()},
          warnings=warnings)


def test_a_zip_with_folders_and_clutter(service):
    files = {"old/map.pgm": pgm([[FREE]]), "new/hall.yaml": yaml(), "new/map.pgm": pgm(),
             "__MACOSX/new/._hall.yaml": yaml(), "notes.txt": b"hello"}
    assert check(service, zipped(files), warnings=["file_ignored"])["name"] == "hall"


@pytest.mark.parametrize("content, warnings", [
    (ros(pgm(recoloured(1, 50, 255)), negate=1), []),
    (ros(pgm(recoloured(1, 50, 255)), negate="true", free_thresh=0.25), ["unknown_kept"]),
    (ros(free_thresh=0.25), ["unknown_kept"]),
    (ros(pgm(recoloured(FREE, WALL, WALL)), free_thresh=0.25), []),
    (ros(pgm(recoloured(0, 255, 100)), mode="raw"), []),
    (ros(pgm(recoloured(0, 255, 100)), mode="raw", negate=1), ["negate_ignored"]),
    (ros(pgm(recoloured(255, 128, 0)), mode="scale", free_thresh=0, occupied_thresh=1),
     ["partly_occupied"]),
    (ros(png(recoloured(FREE, 255, WALL), chunks=png_chunk(b"tRNS", b"\0\xff"))), []),
    (ros(free_thresh=None), ["assumed_defaults"]),
    (ros(origin="[10, 20, -nan]"), ["assumed_defaults"]),
    ({"map.yaml": yaml(), "map (1).png": png()}, ["assumed_image"]),
])
def test_only_free_space_is_floor(service, content, warnings):
    check(service, content, warnings=warnings)


def test_a_pixel_that_is_not_opaque_is_unknown(service):
    picture = Image.open(io.BytesIO(png(recoloured(FREE, FREE, WALL)))).convert("RGBA")
    picture.putalpha(Image.open(io.BytesIO(png(recoloured(255, 254, 255)))))
    picture.save(saved := io.BytesIO(), "PNG")
    check(service, ros(saved.getvalue()))


@pytest.mark.parametrize("content", [ros(), ros(free_thresh=0.25), encoded(occupancy_grid())])
def test_the_caller_may_free_unknown_space(service, content):
    check(service, content, WITH_UNKNOWN, unknown="free")


@pytest.mark.parametrize("mode, progressive", [("L", False), ("RGB", True)])
def test_jpeg_does_not_smear_unknown_space_into_floor(service, mode, progressive):
    large = [[grey for grey in row for _ in range(10)] for row in GREYS for _ in range(10)]
    picture = image("JPEG", mode, large, quality=90, progressive=progressive)
    check(service, ros(picture, resolution=0.05, free_thresh=0.25), warnings=["lossy_image"])


def test_the_origin_turns_the_map(service):
    turned = affinity.rotate(FLOOR, 1, origin=(10, 20), use_radians=True)
    check(service, ros(origin=[10, 20, 1]), turned, ["origin_yaw"])
    pose = {"position": {"x": 10, "y": 20}, "orientation": {"z": math.sin(.5), "w": math.cos(.5)}}
    check(service, encoded(occupancy_grid(origin=pose)), turned, ["origin_yaw"])


def test_options_place_a_bare_image_and_override_a_file(service):
    assert check(service, png(), resolution="0.5", origin="10,20,0")["format"] == "image"
    check(service, ros(resolution=2, origin=[0, 0, 0]), resolution="0.5", origin="10, 20")


@pytest.mark.parametrize("message", [occupancy_grid(), {"op": "publish", "msg": occupancy_grid()}])
def test_an_occupancy_grid_has_its_bottom_row_first(service, message):
    assert check(service, encoded(message))["format"] == "occupancy_grid"


def mask(rows, name="keepout", **keys):
    return {f"{name}.yaml": yaml(image=f"{name}.pgm", **keys), f"{name}.pgm": pgm(rows)}


@pytest.mark.parametrize("files, kept_out", [
    (mask([[WALL, FREE, UNKNOWN]], resolution=1, origin=[11, 21, 0]), (11, 21, 12, 22)),
    (mask([[WALL, WALL]], origin=[13, 21, math.pi / 2]), (12.5, 21, 13, 22)),
    (mask([[WALL]] * 100, resolution=0.01, origin=[13.1, 21, 0]), (13, 21, 13.5, 22)),
    (mask([[WALL]], resolution=12, origin=[0, 15, 0]), (0, 15, 12, 27)),
    (mask([[WALL]], origin=[13, 21, 0], mode="scale", occupied_thresh=1), (13, 21, 13.5, 21.5)),
], ids=["coarser", "turned", "thin line", "overhanging", "scale"])
def test_a_mask_lies_on_its_own_grid(service, files, kept_out):
    floor = FLOOR - geometry.box(*kept_out)
    check(service, files | ros(), floor)
    check(service, zipped(ros() | files), floor)


def test_a_mask_that_may_be_a_mistake_warns(service):
    second = mask([[WALL]], "zones", origin=[13, 21, 0])
    check(service, ros() | second, FLOOR - geometry.box(13, 21, 13.5, 21.5), ["assumed_mask"])
    check(service, ros() | mask([[WALL]], origin=[0, 0, 0]), warnings=["mask_empty"])
    speed = mask([[WALL]], "speed_mask", origin=[13, 21, 0])
    check(service, ros() | speed,
          warnings=["assumed_speed_scale", "speed_out_of_range", "mask_empty"])


@pytest.mark.parametrize("content, cause", [
    ({"map.yaml": yaml()}, "map.yaml names map.pgm; send it as a second part"),
    ({"map.yaml": yaml(), "other.pgm": pgm()}, "the image sent is other.pgm"),
    (ros() | {"keepout.yaml": yaml(image="k.pgm")}, "keepout.yaml names k.pgm"),
    (zipped(ros() | mask(GREYS, "upstairs")), "which is the map"),
    (pgm(), "resolution=0.05"), ({"map.yaml": b"", "map.pgm": pgm()}, "map.yaml is empty"),
    (yaml().replace(b"\n", b""), "use -F, not -d"),
    (ros(image=None), "names no image"), (ros(origin=None), "has no origin"),
    (ros(resolution="0,05"), '"0,05" as resolution'), (ros(resolution=0), "as resolution"),
    (ros(resolution=".nan"), "as resolution"), (ros(origin="[1,5, 2,5, 0]"), "three numbers"),
    (ros(free_thresh=25), "from 0 to 1"), (ros(free_thresh=0.9), "Swap them"),
    (ros(mode="binary"), "trinary, scale or raw"), (ros(negate=2), "as negate"),
    (ros(Resolution=1), "resolution twice"), (ros(negate="&a 0", other="*a"), "alias"),
    (ros(pgm([[WALL, UNKNOWN]])), "no free floor"), (ros(b"text"), "not a PGM, PNG, BMP or JPEG"),
    (ros(pgm()[:-1]), "cut short"), (ros(pgm(plain=True)[:-9]), "cut short"),
    (ros(pgm().replace(b"11 7", b"10 7")), "bytes more"),
    (ros(b"P2 1 1 9 10"), "above its maximum"),
    (ros(b"P5 0 0 255 "), "no pixels"), (ros(b"P5 1 x"), "broken header"),
    (ros(png()[:-30]), "cut short"), (ros(png()[:45] + b"?" + png()[46:]), "damaged PNG"),
    (ros(image("JPEG")[:-20]), "Premature end"), (ros(top_down_bmp()[:-1]), "cut short"),
    (ros(top_down_bmp()[:30] + b"\1" + top_down_bmp()[31:]), "compressed"),
    (image("TIFF"), "Save it as PNG"),
    (encoded(occupancy_grid(height=8)), "has 77 cells"),
    (encoded(occupancy_grid(height=6)), "more cells"),
    (encoded(occupancy_grid(origin=None)), "not a whole OccupancyGrid"),
    (encoded(occupancy_grid()).replace(b"-1", b"101"), "from -1 to 100"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_refusal_names_the_cause(service, content, cause):
    assert cause in refused(service, content)


def test_a_resolution_out_of_range_gives_the_range(service):
    error = service.post("/v1/maps", data=encoded(occupancy_grid(resolution=1e-6))).json()
    assert error["field"] == "resolution"
    assert sorted(error["values"]) == ["least", "most"] and error["values"]["least"] == 1e-4


@pytest.mark.parametrize("content, limit", [
    (ros(b"P5 100001 1 255 "), "100000"), (ros(b"P5 99999999999999999999999 2 255 "), "100000"),
    (ros(grey_png((40000, 40000), 8, b"")), "900000000"),
    (encoded(occupancy_grid(width=2**32, height=2**32)), "900000000"),
    (ros(other="[" * 100), "64 levels"), (ros(other="x" * 70000), "65536"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_limit_is_named(service, content, limit):
    assert limit in refused(service, content, "too_large")


def test_a_map_of_20000_pixels_on_a_side(service):
    picture = grey_png((20000, 20000), 1, (b"\0" + b"\xff" * 2500) * 20000)
    uploaded = service.upload(picture, resolution=0.05)
    assert (uploaded["free_area"], uploaded["bounds"]) == (1e6, [0, 0, 1000, 1000])
