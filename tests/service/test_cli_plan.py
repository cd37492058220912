"""`oarpd plan`."""

import json
import os
import pty
import re
import subprocess

import pytest
from PIL import Image
from shapely.geometry import box, mapping

from harness.contract import REFERENCE
from harness.daemon import BINARY, PATIENCE, command

HALL = box(0, 0, 12, 8).difference(box(4, 3, 6, 5)).wkt
QUICKLY = ("--tool-width", 1, "--effort", "fast")
ZONES = [{"name": "East", "area": mapping(box(6, 0, 12, 8))},
         {"name": "West", "area": mapping(box(0, 0, 4, 8))}]
MAT = mapping(box(9, 1, 10, 2))


@pytest.fixture
def hall(tmp_path):
    (tmp_path / "hall.wkt").write_text(HALL)
    return tmp_path / "hall.wkt"


@pytest.mark.parametrize("name", ["json", "svg", "csv", "geojson", "ros_path", "ros_paths",
                                  "qgc_plan", "qgc_wpl", "mission_index", "ardupilot_params"])
def test_it_prints_the_bytes_that_the_service_serves(service, hall, name):
    request = {"robot": {"tool_width": 1 / 1.1}, "effort": "fast", "start": {"x": 1, "y": 1}}
    hall.with_name("request.json").write_text(json.dumps(request))
    printed = command("plan", hall, "--request", hall.with_name("request.json"), "--name", "Hall",
                      "--crs=local", "--datum", "-3.7,40.4", "--format", name)
    uploaded = service.upload(HALL, name="Hall", crs="local", datum="-3.7,40.4")
    job, _ = service.plan(request | {"map_id": uploaded["id"]})
    served = service.get(f"/v1/jobs/{job['id']}/plan", params={"format": name})
    assert (printed.returncode, printed.stderr) == (0, "")
    assert printed.stdout == served.content.decode()


def test_it_gives_no_one_route_of_several_unasked(hall):
    flags = (*QUICKLY, "--battery-time", 120, "--start", "1,1")
    count = len(json.loads(command("plan", hall, *flags).stdout)["routes"])
    printed = command("plan", hall, *flags, "--format", "vda5050")
    assert (printed.returncode, printed.stdout) == (1, "")
    assert f"has {count} routes" in printed.stderr
    assert command("plan", hall, *flags, "--format", "vda5050", "--route", 1).returncode == 0


def test_a_ros_map_in_two_files_with_export_parameters(tmp_path):
    Image.new("L", (60, 40), 254).save(tmp_path / "map.pgm")
    (tmp_path / "map.yaml").write_text("image: map.pgm\nresolution: 0.1\norigin: [0, 0, 0]\n"
                                       "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n")
    printed = command("plan", tmp_path / "map.yaml", tmp_path / "map.pgm", *QUICKLY,
                      "--format", "vda5050", "--serial-number", "A7")
    order = json.loads(printed.stdout)
    assert order["serialNumber"] == "A7"
    assert re.fullmatch(r"[-\d]{10}T[:\d]{8}\.\d{3}Z", order["timestamp"])


def test_flags_replace_the_request_and_warnings_go_to_standard_error(hall):
    request = hall.with_name("request.json")
    request.write_text(json.dumps({"robot": {"tool_width": 50}, "coverage": 0.9}))
    printed = command("plan", hall, "--request", request, *QUICKLY, "--method", "oarp", "--timing")
    warning, timing = printed.stderr.splitlines()
    assert warning.endswith("(option_ignored)")
    assert {"partition", "total"} <= set(json.loads(timing))
    assert json.loads(printed.stdout)["partition"]["cells"] == 92


def test_a_maps_warning_is_shown_once_with_or_without_a_plan(hall):
    for width, status in (1, 0), (500, 1):
        printed = command("plan", hall, "--level", 1, "--tool-width", width, "--effort", "fast")
        assert (printed.returncode, printed.stderr.count("(option_ignored)")) == (status, 1)


def test_each_field_and_parameter_of_the_reference_has_a_flag():
    schemas, paths = REFERENCE["components"]["schemas"], REFERENCE["paths"]
    queries = paths["/v1/maps"]["post"]["parameters"] + \
        paths["/v1/jobs/{id}/plan"]["get"]["parameters"]
    names = {*schemas["Robot"]["properties"], *schemas["JobRequest"]["properties"],
             *(query["name"] for query in queries if "name" in query)}
    names -= {"robot", "fleet", "map_id", "site_id", "resume", "priority", "webhook", "label",
              "metadata"}
    listed = set(re.findall(r"--([a-z-]+)", command("plan", "--help").stdout))
    assert {flag.replace("-", "_") for flag in listed} == \
        names | {"request", "workers", "max_cells", "timing", "skip_stages"}
    for flag in listed - {"timing"}:
        assert "is not a flag" not in command("plan", f"--{flag}=1").stderr


@pytest.mark.parametrize("flags, fields", [
    ("--turning-radius 0.6 --reverse-speed 0.3 --footprint [[0.5,0.3],[0.5,-0.3],[-0.2,0]] "
     "--tool-length 0 --tool-offset -0.1 --start 2,2,1.5 --dock x=2,y=6,yaw=3 --end dock",
     {"robot": {"turning_radius": 0.6, "reverse_speed": 0.3, "tool_length": 0, "tool_offset": -0.1,
                "footprint": [[0.5, 0.3], [0.5, -0.3], [-0.2, 0]]},
      "start": {"x": 2, "y": 2, "yaw": 1.5}, "dock": {"x": 2, "y": 6, "yaw": 3}, "end": "dock"}),
    ("--pattern stripes --guide-line 0,1:12,4 --edge-passes 2 --edge-order first "
     "--edge-direction clockwise --outside drive --turning rolling --tool-shape round",
     {"robot": {"turning": "rolling", "tool_shape": "round"}, "pattern": "stripes",
      "guide_line": [{"x": 0, "y": 1}, {"x": 12, "y": 4}], "edge_passes": 2, "edge_order": "first",
      "edge_direction": "clockwise", "outside": "drive"}),
    ("--pattern stripes --stripe-directions any --stripe-shift 0.2 --edge-passes none "
     "--tool-side-offset -0.1 --reverse-speed 0.3 --reverses at_docks "
     "--start 2,2,0,length=0.7,width=0.5",
     {"robot": {"tool_side_offset": -0.1, "reverse_speed": 0.3, "reverses": "at_docks"},
      "pattern": "stripes", "stripe_directions": "any", "stripe_shift": 0.2, "edge_passes": "none",
      "start": {"x": 2, "y": 2, "yaw": 0, "length": 0.7, "width": 0.5}}),
    ("--zones FOLDER/rooms.json --zone-order given --keep-out FOLDER/mat.json --end 11,7",
     {"robot": {}, "zones": ZONES, "zone_order": "given", "keep_out": MAT,
      "end": {"x": 11, "y": 7}})], ids=["machine", "pattern", "garden", "zones"])
def test_flags_give_the_plan_of_their_fields(hall, flags, fields):
    request = fields | {"robot": fields["robot"] | {"tool_width": 1}, "effort": "fast"}
    for name, content in {"request": request, "rooms": {"zones": ZONES}, "mat": MAT}.items():
        hall.with_name(f"{name}.json").write_text(json.dumps(content))
    by_flags = command("plan", hall, *QUICKLY, *flags.replace("FOLDER", str(hall.parent)).split())
    assert by_flags.returncode == 0, by_flags.stderr
    assert by_flags.stdout == command("plan", hall, "--request",
                                      hall.with_name("request.json")).stdout


@pytest.mark.threaded
def test_threads_do_not_change_the_plan(hall):
    one, three = (command("plan", hall, "--tool-width", 1.3, "--workers", n) for n in (1, 3))
    assert one.returncode == three.returncode == 0
    assert one.stdout == three.stdout


def test_skipped_stages_change_the_plan(hall):
    arguments = ("plan", hall, "--tool-width", 0.9, "--effort", "fast")
    stages = "angles,fitting,polish,rebuild"
    by_flag = command(*arguments, "--skip-stages", stages).stdout
    assert by_flag == command(*arguments, OARP_SKIP_STAGES=stages).stdout
    assert json.loads(by_flag) != json.loads(command(*arguments).stdout)


def test_a_terminal_sees_progress_and_the_map_may_be_piped():
    terminal, its_end = pty.openpty()
    with subprocess.Popen([BINARY, "plan", "-", *map(str, QUICKLY)], stdin=subprocess.PIPE,
                          stdout=subprocess.DEVNULL, stderr=its_end) as process:
        os.close(its_end)
        process.stdin.write(HALL.encode())
        process.stdin.close()
        shown = b""
        with pytest.raises(OSError):  # how a terminal reports its end
            while True:
                shown += os.read(terminal, 4096)
    os.close(terminal)
    assert process.returncode == 0 and b"% partition" in shown


@pytest.mark.parametrize("arguments, status, words", [
    ([], 2, "--tool-width METRES or --request FILE"),
    (["--tool-width"], 2, "needs a value"),
    (["--tool-width", "wide"], 2, '"wide"'),
    (["--colour", "red"], 2, "--colour is not a flag"),
    (["--resolutoin", "1"], 2, "nearest is --resolution"),
    (["--toolwidth", "1"], 2, "nearest is --tool-width"),
    (["--skip-stages", "polish,paint"], 2, '"paint"'),
    (["--format", "dxf"], 2, '"geojson"'),
    (["--start", "1"], 2, "start must be X,Y or X,Y,YAW"),
    (["--dock", "1,2,3,4"], 2, '"1,2,3,4"'),
    (["--guide-line", "0,0,5,5"], 2, "a colon between them"),
    (["--tool-width", "1", "--footprint", "square"], 1, "robot.footprint must be"),
    (["--tool-width", "1", "--zones", "absent.json"], 1, "Cannot read absent.json"),
    (["--tool-width", "1", "--commands"], 1, "commands has no meaning for format json"),
    (["--tool-width", "-1"], 1, "robot.tool_width must be"),
    (["--tool-width", "30"], 1, "(no_room)"),
    (["--tool-width", "1", "--max-cells", "10"], 1, "(too_large)"),
    (["--tool-width", "1", "--format", "qgc_plan"], 1, "datum"),
    (["--request", "absent.json"], 1, "Cannot read absent.json: No such file"),
    (["--request", "."], 1, "Is a directory"),
])
def test_a_failure_prints_its_cause_and_no_plan(hall, arguments, status, words):
    printed = command("plan", hall, *arguments)
    assert (printed.returncode, printed.stdout) == (status, "")
    assert words in printed.stderr


def test_a_full_disk_is_a_failure(hall):
    with open("/dev/full", "w") as full:
        printed = subprocess.run([BINARY, "plan", hall, *map(str, QUICKLY)], stdout=full,
                                 stderr=subprocess.PIPE, text=True, timeout=PATIENCE)
    assert printed.returncode == 1 and "No space left" in printed.stderr
