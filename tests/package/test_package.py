"""The project as others receive it: scripts/run, an installation, the .deb and the library."""

import fcntl
import json
import os
import re
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest
import requests
from shapely.geometry import box, mapping

from referee.service import Service

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
MOWER = ("--tool-width 0.8 --footprint [[0.6,0.4],[-0.3,0.4],[-0.3,-0.4],[0.6,-0.4]] --start 1,1,0 "
         "--turning-radius 0.5 --max-speed 0.7 --reverse-speed 0.3 --effort fast")


def run(*command):
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def leg_to(waypoint):
    """As the library's examples print it."""
    gear = "reverse" if waypoint.get("reverse") else "forward"
    return f"{waypoint['x']:.4f} {waypoint['y']:.4f} {waypoint.get('curvature', 0):.3f} {gear}"


@contextmanager
def build_folder():
    """Tests run side by side, and CMake must be alone in the folder that it works in."""
    with (BUILD / "tests.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield BUILD


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """An installation that has been moved, so that it can lean on no path."""
    folder = tmp_path_factory.mktemp("install")
    with build_folder() as build:
        run("cmake", "--install", build, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


def test_the_run_script_plans_the_example_and_keeps_serving(tmp_path):
    command = [ROOT / "scripts/run", "--listen", "127.0.0.1:0", "--db", tmp_path / "oarp.db"]
    http = requests.Session()
    http.trust_env = False
    with build_folder(), subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as script:
        try:
            links = {}
            for line in script.stdout:
                links.update(re.findall(r"(Plan|Picture) +(http\S+)", line))
                if line.startswith("Serving"):
                    break
            assert http.get(links["Plan"]).json()["summary"]["coverage"] >= 0.95
            assert "<svg" in http.get(links["Picture"]).text
        finally:
            script.terminate()
    assert script.returncode == 0
    with pytest.raises(requests.ConnectionError):
        http.get(links["Plan"])


def test_the_installed_daemon_needs_no_checkout(prefix, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert bytes(ROOT) not in (prefix / "bin/oarpd").read_bytes()
    with Service(prefix / "bin/oarpd") as service:
        map_id = service.upload(prefix / "share/doc/oarp/examples/floors/building.wkt")
        _, plan = service.plan({"map_id": map_id, "robot": {"tool_width": 0.8}, "effort": "fast"})
        assert plan["summary"]["coverage"] >= 0.95
        assert "openapi:" in service.call("GET", "/openapi.yaml").text
        assert "<html" in service.call("GET", "/").text


def test_the_manual_page_is_well_formed_and_names_real_flags(prefix):
    page, oarpd = prefix / "share/man/man1/oarpd.1", prefix / "bin/oarpd"
    assert subprocess.run(["groff", "-man", "-ww", "-z", page], capture_output=True).stderr == b""
    helps = run(oarpd, "--help") + "".join(run(oarpd, name, "--help") for name in ("plan", "key"))
    flags = re.compile(r"--[a-z-]+")
    assert set(flags.findall(page.read_text().replace("\\-", "-"))) <= set(flags.findall(helps))


def test_the_library_exports_just_what_its_header_declares(prefix):
    (library,) = prefix.glob("lib*/**/liboarp.so")
    exported = run("nm", "--dynamic", "--defined-only", "--just-symbols", library).split()
    declared = re.findall(r"^(?!typedef)\w.*\b(oarp_\w+)\(",
                          (prefix / "include/oarp.h").read_text(), re.MULTILINE)
    assert set(exported) == set(declared)


@pytest.mark.parametrize("way", ["find_package", "FetchContent"])
def test_another_project_plans_with_the_library(prefix, tmp_path, way):
    choice = {
        "find_package": [f"-DCMAKE_PREFIX_PATH={prefix}", "-DOARP_SOURCE=nowhere"],
        "FetchContent": ["-DCMAKE_DISABLE_FIND_PACKAGE_oarp=ON"],
    }
    run("cmake", "-S", ROOT / "examples/library", "-B", tmp_path, *choice[way])
    run("cmake", "--build", tmp_path)
    (tmp_path / "room.wkt").write_text(
        "POLYGON ((0 0, 10 0, 10 6, 0 6, 0 0), (4 2.5, 4 3.5, 5 3.5, 5 2.5, 4 2.5))")
    plan = run(prefix / "bin/oarpd", "plan", tmp_path / "room.wkt", *MOWER.split())
    waypoints = json.loads(plan)["routes"][0]["waypoints"]
    assert any(to.get("curvature") for to in waypoints)
    assert run(tmp_path / "sweep_room").splitlines() == [
        f"{leg_to(to)} {'on' if to['action'] == 'cover' else 'off'}" for to in waypoints]
    if way == "FetchContent":
        run("cmake", "--install", tmp_path, "--prefix", tmp_path / "installed")
        assert list(tmp_path.glob("installed/lib*/**/liboarp.so.1"))


def compiled(source, headers, prefix, folder):
    """The program, linked with the installed library."""
    (library,) = prefix.glob("lib*/**/liboarp.so.1")
    run("cc", "-std=c11", "-Wall", "-Werror", "-I", headers, source, library,
        f"-Wl,-rpath,{library.parent}", "-o", folder / "program")
    return folder / "program"


def test_the_header_is_also_c_plus_plus(prefix):
    run("clang++", "-x", "c++", "-fsyntax-only", "-Wall", "-Wpedantic", "-Werror",
        prefix / "include/oarp.h")


def test_the_library_resumes_a_fleet_as_the_service_does(prefix, tmp_path):
    source = ROOT / "examples/library/resume_fleet.c"
    printed = run(compiled(source, prefix / "include", prefix, tmp_path))
    (tmp_path / "hall.wkt").write_text("POLYGON ((0 0, 20 0, 20 8, 0 8, 0 0))")
    with Service(prefix / "bin/oarpd") as service:
        request = {"map_id": service.upload(tmp_path / "hall.wkt"), "effort": "fast",
                   "robot": {"tool_width": 0.8, "battery_time": 150},
                   "zones": [{"name": "west", "area": mapping(box(0, 0, 10, 8)), "overlap": 0.1},
                             {"name": "east", "area": mapping(box(10, 0, 20, 8))}]}
        job, plan = service.plan(request | {
            "keep_out": mapping(box(12, 5, 13, 6)),
            "fleet": [{"start": {"x": x, "y": 1, "yaw": 0}} for x in (1, 19)]})
        progress = [{"route": index, "waypoint": len(route["waypoints"]) // 2}
                    for index, route in enumerate(plan["routes"]) if route["trip"] == 0]
        _, rest = service.plan(request | {"resume": {"job_id": job["id"], "progress": progress},
                                          "keep_out": mapping(box(14, 3, 15, 4))})
    assert printed.splitlines() == [
        f"{route['trip']} {leg_to(to)} "
        f"{rest['zones'][to['zone']]['name'] if 'zone' in to else '-'}"
        for route in rest["routes"] for to in route["waypoints"]]


def test_webhooks_compile_against_a_model_of_libcurl_7_81(tmp_path):
    """Ubuntu 22.04 has it. The model is today's header, less the newer names that tempt us."""
    (tmp_path / "curl").mkdir()
    (tmp_path / "curl/curl.h").write_text("""
        #include_next <curl/curl.h>
        #undef LIBCURL_VERSION_NUM
        #define LIBCURL_VERSION_NUM 0x075100
        #pragma GCC poison CURLOPT_PROTOCOLS_STR CURLOPT_REDIR_PROTOCOLS_STR CURLOPT_QUICK_EXIT
        #pragma GCC poison curl_easy_header curl_easy_nextheader""")
    run("cc", "-fsyntax-only", "-D_GNU_SOURCE", '-DOARP_VERSION=""', "-I", tmp_path, "-I", ROOT,
        "-I", ROOT / "core/include", *ROOT.glob("server/work/*.c"))


def test_the_debian_package(tmp_path):
    with build_folder() as build:
        run("cpack", "--config", build / "CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob("oarp_*.deb")
    assert "libglpk40" in run("dpkg-deb", "--field", package, "Depends")
    run("dpkg-deb", "--raw-extract", package, tmp_path / "root")
    usr = tmp_path / "root/usr"
    assert (usr / "lib/systemd/system/oarpd.service").is_file()
    assert (usr / "share/man/man1/oarpd.1").is_file()
    assert os.access(tmp_path / "root/DEBIAN/postinst", os.X_OK)
    links = [(page, target) for page in usr.glob("share/doc/**/*.md")
             for target in re.findall(r"\]\(([^):#]+)[)#]", page.read_text())]
    assert len(links) > 30
    assert [(page.name, to) for page, to in links if not (page.parent / to).exists()] == []
    floor = usr / "share/doc/oarp/examples/floors/building.wkt"
    plan = run(usr / "bin/oarpd", "plan", floor, "--tool-width", "0.8", "--effort", "fast")
    assert json.loads(plan)["summary"]["coverage"] >= 0.95


def test_the_examples_of_the_fleet_page_run_and_draw_its_pictures(tmp_path):
    with build_folder():
        run(ROOT / "scripts/pictures", tmp_path)
    shown = re.findall(r"images/([\w/-]+\.svg)", (ROOT / "docs/fleet.md").read_text())
    for name in ["plan.svg", "methods.svg", *shown]:
        assert (tmp_path / name).read_text().startswith("<svg"), name
