"""`oarpd plan`."""

import json
import os
import pty
import subprocess

import pytest
from PIL import Image
from shapely.geometry import box

from harness.daemon import BINARY, PATIENCE, command

HALL = box(0, 0, 12, 8).difference(box(4, 3, 6, 5)).wkt
QUICKLY = ("--tool-width", 1, "--effort", "fast")


@pytest.fixture
def hall(tmp_path):
    (tmp_path / "hall.wkt").write_text(HALL)
    return tmp_path / "hall.wkt"


@pytest.mark.parametrize("name", ["json", "svg", "csv", "geojson", "ros_path", "qgc_plan",
                                  "qgc_wpl"])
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


def test_a_ros_map_in_two_files_with_export_parameters(tmp_path):
    Image.new("L", (60, 40), 254).save(tmp_path / "map.pgm")
    (tmp_path / "map.yaml").write_text("image: map.pgm\nresolution: 0.1\norigin: [0, 0, 0]\n"
                                       "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n")
    printed = command("plan", tmp_path / "map.yaml", tmp_path / "map.pgm", *QUICKLY,
                      "--format", "vda5050", "--serial-number", "A7")
    assert json.loads(printed.stdout)["serialNumber"] == "A7"


def test_flags_replace_the_request_and_warnings_go_to_standard_error(hall):
    request = hall.with_name("request.json")
    request.write_text(json.dumps({"robot": {"tool_width": 50}, "coverage": 0.9}))
    printed = command("plan", hall, "--request", request, *QUICKLY, "--method", "oarp", "--timing")
    warning, timing = printed.stderr.splitlines()
    assert warning.endswith("(option_ignored)")
    assert {"partition", "total"} <= set(json.loads(timing))
    assert json.loads(printed.stdout)["partition"]["cells"] == 92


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
