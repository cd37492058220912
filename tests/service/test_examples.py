"""The programs in examples/, against a service that needs a key."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from shapely.geometry import box

from harness.contract import REFERENCE_PATH
from harness.daemon import PATIENCE, command, environment

EXAMPLES = Path(__file__).parents[2] / "examples"
TOOLS = EXAMPLES.parent / "node_modules"

pytestmark = pytest.mark.only("sqlite")


@pytest.fixture
def run(daemon, tmp_path):
    key = command("key", "add", "examples", "--db", daemon.db).stdout.strip()
    variables = environment(OARP_URL=daemon.url, OARP_KEY=key, no_proxy="*")
    return lambda *arguments: subprocess.run(arguments, cwd=tmp_path, env=variables, text=True,
                                             capture_output=True, timeout=PATIENCE)


def test_the_shell_script_saves_a_plan_or_says_why_not(run, tmp_path):
    (tmp_path / "small, plain.wkt").write_text(box(0, 0, 6, 4).wkt)
    done = run(EXAMPLES / "plan.sh", "1", "small, plain.wkt")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == json.loads((tmp_path / "plan.json").read_text())["summary"]
    assert (tmp_path / "plan.csv").read_text().startswith("route,")
    assert (tmp_path / "plan.svg").read_text().startswith("<svg")

    for tool_width, words in [("0", "robot.tool_width must be"), ("50", "clearance")]:
        failed = run(EXAMPLES / "plan.sh", tool_width, "small, plain.wkt")
        assert failed.returncode == 1 and words in failed.stderr


def test_the_fleet_backend_hands_the_rest_to_one_robot(run, tmp_path):
    done = run(sys.executable, EXAMPLES / "fleet_backend.py")
    assert done.returncode == 0, done.stderr
    orders = {file.stem: json.loads(file.read_text()) for file in tmp_path.glob("*-*.json")}
    assert set(orders) == {"first-east", "first-west", "rest-west"}
    first, rest = ([node["nodePosition"] for node in orders[name]["nodes"]]
                   for name in ("first-west", "rest-west"))
    assert first[len(first) // 2].items() <= rest[0].items()
    assert (rest[-1]["x"], rest[-1]["y"]) == (first[0]["x"], first[0]["y"])


def test_the_typescript_backend_compiles_with_no_cast_and_runs(run, tmp_path):
    folder = shutil.copytree(EXAMPLES, tmp_path / "examples") / "typescript"
    shutil.copy(EXAMPLES.parent / "package.json", tmp_path)
    (tmp_path / "node_modules").symlink_to(TOOLS)
    code = re.sub(r"//.*|/\*.*\*/", "", (folder / "backend.ts").read_text())
    assert not re.search(r"\b(as|any|unknown)\b|[\w)\]]![^=]", code)
    for step in ([TOOLS / ".bin/openapi-typescript", REFERENCE_PATH,
                  "-o", "build/typescript/oarp.d.ts"],
                 [TOOLS / ".bin/tsc", "--strict", "-p", folder],
                 ["node", "build/typescript/backend.js"]):
        done = run(*step)
        assert done.returncode == 0, done.stdout + done.stderr
    *zones, finished = map(int, re.findall(r"(\d+)%", done.stdout))
    assert len(zones) == 2 and 30 < sum(zones) < 170 and finished >= 94
    assert "<h1>Clinic</h1>" in (tmp_path / "report.html").read_text()
