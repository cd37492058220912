"""A page's commands work as they stand."""

import os
import re
import shutil
import subprocess
from contextlib import ExitStack

import pytest
from shapely.geometry import box

from docs.pages import FLAG, PAGES, ROOT, blocks, daemon_flags, flags_of
from harness import map_samples
from harness.daemon import BINARY, PATIENCE, Daemon, add_key, environment
from harness.databases import PostgreSQL, tool
from harness.floors import quick

# What marks a block that installs, builds, takes minutes or needs a robot. The package tests and
# those of the examples run most of these in their own way.
NOT_RUN = re.compile(r"\b(sudo|docker|cmake|npm|npx|pytest)\b|scripts/|tests/"
                     r"|examples/(nav2|vda5050)/")

# In place of oarpd. Told to serve, it does so on loopback, and stops once it listens.
OARPD = f"""#!/bin/bash
case $1 in plan | key | backup | copy | --version | --help) exec {BINARY} "$@" ;; esac
exec 3< <(exec {BINARY} "$@" --listen 127.0.0.1:0)
read -r -u 3 word _ && [ "$word" = listening ] && kill $! && wait $!
"""


def pages_with(language, but=""):
    pages = [page for page in PAGES if blocks(page, language) and page.name != but]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def lay_samples(folder):
    """The files that pages take the reader to have."""
    wall, free = [map_samples.WALL], [map_samples.FREE]
    room = [wall * 32, *[wall + free * 30 + wall] * 60, wall * 32]
    field = map_samples.kml(map_samples.placemark(box(5, 52, 5.0003, 52.0002).exterior.coords))
    for name, content in {"map.yaml": map_samples.yaml(resolution=0.25, origin=[-1, -1, 0]),
                          "map.pgm": map_samples.pgm(room), "plan.png": map_samples.png(room),
                          "field.kml": field,
                          "field.kmz": map_samples.zipped({"doc.kml": field})}.items():
        (folder / name).write_bytes(content)
    shutil.copytree(ROOT / "examples", folder / "examples",
                    ignore=shutil.ignore_patterns("node_modules"))
    (folder / "kept").mkdir()
    add_key(folder / "oarp.db", "sample")
    (folder / "oarpd").write_text(OARPD)
    (folder / "oarpd").chmod(0o755)


def made_local(script, daemon, server):
    """With the test's own daemon, database server and folder for those that a reader has."""
    script = re.sub(r"(127\.0\.0\.1|localhost):8080", f"127.0.0.1:{daemon.port}", script)
    script = re.sub(r"--to postgresql://\S+", lambda _: f"--to='{server.new_database()}'", script)
    script = re.sub(r"(?<!')postgresql://\S+/(\w+)", lambda url: f"'{server.url(url[1])}'", script)
    return re.sub(r"/var/lib/oarp/|/backups/", "./kept/", script).replace("build/oarpd", "oarpd")


def run_script(script, folder, daemon, server):
    """curl fails on an error, and can reach the daemon alone. MAP and JOB are ids to use."""
    job = daemon.run(quick(daemon.upload()))
    (folder / ".curlrc").write_text(
        f'fail\nsilent\nshow-error\nnoproxy = "*"\nconnect-to = "::127.0.0.1:{daemon.port}"\n')
    variables = environment(CURL_HOME=str(folder), no_proxy="*", PGUSER="oarp",
                            MAP=job["map_id"], JOB=job["id"],
                            PGHOST=str(server.folder if server else folder),
                            PATH=f"{folder}:{tool('')}:{os.environ['PATH']}")
    done = subprocess.run(["bash", "-xeuo", "pipefail", "-c", made_local(script, daemon, server)],
                          cwd=folder, env=variables, stdin=subprocess.DEVNULL, timeout=5 * PATIENCE,
                          stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 0, done.stderr[-3000:]


@pages_with("sh", but="fleet.md")  # the package tests run that one, to draw its pictures
def test_commands_run(page, tmp_path):
    script = "".join(text for text in blocks(page, "sh") if not NOT_RUN.search(text))
    lay_samples(tmp_path)
    with ExitStack() as stack:
        server = stack.enter_context(PostgreSQL()) if "postgresql://" in script else None
        daemon = stack.enter_context(Daemon(tmp_path / "daemon.db"))
        run_script(script, tmp_path, daemon, server)
        jobs = [daemon.wait(job) for job in daemon.items("/v1/jobs")]
        assert [job["error"] for job in jobs if job["state"] == "failed"] == []
        assert [line for line in daemon.logged("request") if line["status"] >= 400] == []


@pages_with("sh")
def test_commands_that_are_not_run_name_real_scripts_and_flags(page):
    for text in filter(NOT_RUN.search, blocks(page, "sh")):
        subprocess.run(["bash", "-n", "-c", text], check=True)
        for path in re.findall(r"(?<![\w/])(?:scripts|examples|tests)/[\w./-]+", text):
            assert (ROOT / path).exists()
        for program, rest in re.findall(r"(?<!/)\b(oarpd|scripts/(?:benchmark|judge|trials)) (.*)",
                                        text.replace("\\\n", "")):
            known = daemon_flags() if program == "oarpd" else flags_of(ROOT / program)
            assert set(FLAG.findall(rest)) <= known


@pages_with("c")
def test_c_compiles_and_runs(page, tmp_path):
    source = "#include <oarp.h>\n#include <stdio.h>\nint main(void) {\n%s}\n"
    (tmp_path / "page.c").write_text(source % "".join(blocks(page, "c")))
    subprocess.run(["cc", "-Wall", "-Werror", "-I", ROOT / "core/include", "page.c", "-loarp",
                    "-L", BINARY.parent, f"-Wl,-rpath,{BINARY.parent}"], cwd=tmp_path, check=True)
    assert subprocess.run(["./a.out"], cwd=tmp_path, check=True, capture_output=True).stdout
