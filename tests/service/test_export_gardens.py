"""What pictures show of a lawn: its light and dark, a tool to one side, and a dock's station."""

import math
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from shapely.geometry import box

from harness.tracks import drive
from test_export import SVG, rendered

LAWN = box(0, 0, 12, 8)


class Picture:
    def __init__(self, svg):
        root = ElementTree.fromstring(svg)
        floor = next(path for path in root.iter(f"{SVG}path") if path.get("id") == "floor")
        corners = np.array(re.findall(r"([\d.]+),([\d.]+)", floor.get("d")), float)
        self.left = corners[:, 0].min()
        self.bottom = corners[:, 1].max() - int(root.get("viewBox").split()[1])
        self.metre = np.ptp(corners[:, 0]) / LAWN.bounds[2]
        self.pixels = np.array(rendered(svg), int)
        self.legend = {text.text for text in root.iter(f"{SVG}text")}

    def colour(self, x, y):
        row, column = round(self.bottom - y * self.metre), round(self.left + x * self.metre)
        return tuple(np.median(self.pixels[row - 5:row + 5, column - 5:column + 5], axis=(0, 1)))

    def is_swept(self, x, y):
        red, _, blue = self.colour(x, y)
        return blue > red + 10


def planned(service, robot, **fields):
    job, plan = service.plan({"map_id": service.upload(LAWN.wkt, crs="local")["id"], "robot": robot,
                              "effort": "fast", "sweep_angle_deg": 0, **fields})
    return f"/v1/jobs/{job['id']}", plan["routes"][0]["waypoints"]


def stripes_of(waypoints):
    return [end for start, end in zip(waypoints, waypoints[1:])
            if end["action"] == "cover" and not end.get("edge") and abs(end["x"] - start["x"]) > 6]


@pytest.mark.parametrize("pattern, shades", [("stripes", 2), ("tidy", 1)])
def test_stripes_alone_are_shaded_by_their_direction(service, pattern, shades):
    job, waypoints = planned(service, {"tool_width": 1}, pattern=pattern)
    picture = Picture(service.get(f"{job}/plan?format=svg").text)
    seen = {(math.cos(end["yaw"]) > 0, picture.colour(6, end["y"] + 0.25))
            for end in stripes_of(waypoints)}
    assert len(seen) == 2 and len({colour for _, colour in seen}) == shades
    assert ("swept the other way" in picture.legend) == (shades == 2)


@pytest.mark.parametrize("shape", ["rectangle", "round"])
def test_the_band_of_a_tool_to_one_side_is_what_the_plan_covers(service, shape):
    """A deadline leaves most of the lawn bare, so that a band in the wrong place shows."""
    robot = {"tool_width": 0.6, "tool_shape": shape, "tool_side_offset": -0.8, "clearance": 1.2,
             "turning": "rolling"}
    job, _ = planned(service, robot, pattern="stripes", deadline=60, start={"x": 2, "y": 2})
    root = ElementTree.fromstring(service.get(f"{job}/plan?format=svg").text)
    missed = next(path for path in root.iter(f"{SVG}path") if path.get("fill") == "#f4a3ad")
    band = next(path for path in root.iter(f"{SVG}path") if path.get("id") == "band-0")

    def mask(attributes):
        written = " ".join(f'{name}="{value}"' for name, value in attributes.items())
        return np.array(rendered(
            f'<svg xmlns="{SVG[1:-1]}" width="1200" height="1000">'
            '<rect width="1200" height="1000"/>'
            f'<g fill="#fff" stroke="#fff"><path {written}/></g></svg>'))[:, :, 0] > 127
    swept = mask(band.attrib)
    bare = mask({"d": missed.get("d"), "fill-rule": "evenodd", "stroke": "none"})
    assert 0 < swept.sum() < bare.sum() and (swept & bare).sum() < 0.05 * swept.sum()


@pytest.mark.parametrize("backing", [False, True])
def test_a_report_draws_the_tool_beside_the_track(service, backing):
    job, _ = planned(service, {"tool_width": 0.6, "tool_side_offset": -0.8, "clearance": 1.2})
    yaw = math.pi * backing
    poses = drive([{"x": 2, "y": 4, "yaw": yaw, "t": 0},
                   {"x": 10, "y": 4, "t": 10, "action": "cover", "reverse": backing}],
                  with_yaw=True)
    assert service.post(f"{job}/track", json={"poses": poses}).ok
    assert service.get(f"{job}/track").json()["tracks"][0]["poses"][-1].get("reverse", False) == \
        backing
    page = service.get(f"{job}/report?format=html").text
    picture = Picture(re.search(r"<svg xmlns.*?</svg>", page, re.DOTALL)[0])
    assert [picture.is_swept(6, y) for y in (3.2, 4.2, 4.8)] == [not backing, False, backing]


def test_a_station_is_drawn_as_it_stands(service):
    dock = {"x": 6, "y": 4, "yaw": math.pi / 2, "length": 2, "width": 0.8}
    job, _ = planned(service, {"tool_width": 0.6}, start=dock)
    picture = Picture(service.get(f"{job}/plan?format=svg").text)
    grey = (0xae, 0xb8, 0xc4)
    assert [picture.colour(*at) == grey for at in [(6.25, 4.8), (5.75, 3.2), (6.8, 4.25)]] == \
        [True, True, False]
    assert "station" in picture.legend
