"""Flags, signals and deaths."""

import os
import re
import signal
from contextlib import ExitStack
from pathlib import Path

import pytest

from harness.daemon import Daemon, command, read_reply, request_head, stand_ins, until
from harness.databases import locked_table, query, results_held
from harness.floors import HALL, ROOM, endless, quick

ROOT = Path(__file__).parents[2]


def test_help_and_version():
    assert re.fullmatch(r"oarpd \d+\.\d+\.\d+\n", command("--version").stdout)
    assert command("--workers", 1, "--version").stdout == command("--version").stdout
    assert "--read-only" in command("key", "--help").stdout


def test_every_flag_is_in_the_manual():
    flags = set(re.findall(r"^  (--[a-z-]+)", command("--help").stdout, re.MULTILINE))
    manual = (ROOT / "docs/operations.md").read_text()
    assert "--max-queue" in flags
    assert flags - set(re.findall(r"`(--[a-z-]+)", manual)) == {"--help"}


@pytest.mark.parametrize("arguments, cause", [
    (["--wrokers", "1"], "no flag --wrokers. The nearest is --workers"),
    (["--workers"], "--workers needs N"),
    (["--workers=1.5"], "whole number"),
    (["--max-body", "5X"], "--max-body"),
    (["--lease", "0"], "from 1 to"),
    (["--listen", "8080"], "HOST:PORT"),
    (["--log-level", "loud"], "--log-level"),
    (["--allow-origin", "https://a.example/"], "no slash"),
    (["--allow-webhook", "http://a.example"], "--allow-webhook"),
    (["--tls-cert", "a.pem"], "--tls-key"),
    (["--webhook-secret-file", __file__], "whsec_"),
    (["serve"], 'argument "serve"'),
    (["--db", "a.db", "key", "list"], "command goes before"),
    (["key"], "key add NAME"),
    (["backup"], "backup FILE"),
    (["copy"], "--to"),
], ids=str)
def test_a_bad_argument_is_named(arguments, cause, tmp_path):
    result = command(*arguments, OARP_DB=str(tmp_path / "oarp.db"), OARP_LISTEN="127.0.0.1:0")
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr


@pytest.mark.only("sqlite")
def test_a_flag_beats_its_variable(start):
    daemon = start(variables={"OARP_WORKERS": "5", "OARP_MAX_REQUEST": "1"})
    assert daemon.metric("workers") == 1
    assert daemon.post("/v1/jobs", data="{}").status_code == 413
    assert "OARP_MAX_QUEUE" in command(OARP_MAX_QUEUE="many").stderr


def test_a_taken_port_is_refused(service, tmp_path):
    result = command("--listen", f"127.0.0.1:{service.port}", "--db", tmp_path / "oarp.db")
    assert result.returncode == 1 and "in use" in result.stderr


@pytest.mark.threaded
def test_sigterm_answers_those_who_wait_and_puts_the_job_back(start):
    daemon = start("--max-attempts", 1)
    job = daemon.wait(daemon.submit(endless(daemon.upload(HALL))), ("running",))
    stream = daemon.events(job)
    next(stream)
    head = request_head("GET", f"/v1/jobs/{job['id']}", "Prefer: wait=100")
    with daemon.connect(head) as waiting, daemon.connect(b"POST /v1/maps HTTP/1.1\r\n"):
        until(lambda: daemon.metric("waiting_clients") == 2)
        daemon.stop()
        assert read_reply(waiting)[1]["state"] == "running"
    assert all(event["state"] == "running" for event in stream)
    assert query(daemon.db, "SELECT state, deaths FROM jobs") == ["queued|0"]
    start("--max-attempts", 1).wait(job, ("running",))


@pytest.mark.only("postgresql")
def test_sigterm_puts_jobs_back_before_it_turns_to_uploads(daemon):
    daemon.wait(daemon.submit(endless(daemon.upload(HALL))), ("running",))
    waiting = ("SELECT count(*) FROM pg_locks WHERE NOT granted "
               "AND database = (SELECT oid FROM pg_database WHERE datname = current_database())")
    upload = request_head("POST", "/v1/maps", f"Content-Length: {len(ROOM)}") + ROOM.encode()
    with ExitStack() as stack:
        # The lock stands in for maps that take long to read.
        with locked_table(daemon.db, "floors"):
            uploads = [stack.enter_context(daemon.connect(upload)) for _ in range(6)]
            until(lambda: query(daemon.db, waiting) != ["0"])
            daemon.process.terminate()
            until(lambda: daemon.logged("job_run"))
            assert query(daemon.db, "SELECT state, deaths FROM jobs") == ["queued|0"]
        answers = [read_reply(each)[1].get("code", "stored") for each in uploads]
    assert set(answers) == {"stored", "not_serving"}


@pytest.mark.only("sqlite")
def test_sighup_changes_nothing(daemon):
    daemon.process.send_signal(signal.SIGHUP)
    assert daemon.run(quick(daemon.upload()))["state"] == "succeeded"


@pytest.mark.parametrize("groups, files, cores", [
    ("0::/system.slice/oarpd.service", {"system.slice/oarpd.service/cpu.max": "50000 100000"}, 1),
    ("0::/a/b", {"a/b/cpu.max": "max 100000", "a/cpu.max": "100000 100000"}, 1),
    ("0::/", {"cpu.max": "100000 100000"}, 1),
    ("5:memory:/a\n4:cpu,cpuacct:/docker/a", {"cpu,cpuacct/cpu.cfs_quota_us": "90000",
                                              "cpu,cpuacct/cpu.cfs_period_us": "100000"}, 1),
    ("1:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, None),
], ids=["systemd", "parent", "container", "version 1", "no limit"])
def test_the_workers_keep_to_a_processor_quota(tmp_path, groups, files, cores):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | {"proc/self/cgroup": groups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    variables = stand_ins(tmp_path, STAND_IN_ROOT=str(tmp_path))
    with Daemon(tmp_path / "oarp.db", variables=variables) as daemon:
        assert daemon.metric("workers") == (cores or len(os.sched_getaffinity(0)))


def test_every_accepted_job_ends_after_a_kill(start):
    daemon = start("--lease", 1)
    floor = daemon.upload()
    with results_held(daemon.db):
        jobs = [daemon.submit(quick(floor, seed=seed)) for seed in range(2)]
        daemon.wait(jobs[0], ("running",))
        daemon.kill()
    daemon = start()
    assert [daemon.wait(job)["state"] for job in jobs] == ["succeeded"] * 2


def crash_and_restart(start, daemon, *flags):
    daemon.kill()
    query(daemon.db, "UPDATE jobs SET lease_until = 0")  # to spare the wait for the leases
    return start(*flags)


def test_a_job_that_keeps_meeting_deaths_fails_as_crashed(start):
    daemon = start()
    job = daemon.submit(endless(daemon.upload(HALL)))
    for deaths in range(3):
        until(lambda: query(daemon.db, "SELECT state, deaths FROM jobs") == [f"running|{deaths}"])
        daemon = crash_and_restart(start, daemon)
    assert daemon.wait(job)["error"]["code"] == "crashed"
    assert daemon.run(quick(daemon.upload()))["state"] == "succeeded"


@pytest.mark.threaded
def test_a_last_attempt_runs_alone_so_only_the_culprit_fails(start):
    flags = ("--workers", 3, "--max-attempts", 2)
    daemon = start(*flags)

    def states():
        return query(daemon.db, "SELECT state, deaths FROM jobs ORDER BY position")

    with results_held(daemon.db):
        daemon.submit(quick(daemon.upload()))
        culprit = daemon.submit(endless(daemon.upload(HALL)))
        bystander = daemon.submit(quick(daemon.upload(), seed=1))
        until(lambda: states() == ["running|0"] * 3)
        daemon.kill()
    query(daemon.db, "UPDATE jobs SET lease_until = 0")
    daemon = start(*flags)
    until(lambda: states()[:2] == ["succeeded|1", "running|1"])
    newcomer = daemon.submit(quick(daemon.upload(), seed=2, priority=1))
    assert daemon.job(newcomer, headers={"Prefer": "wait=1.5"})["state"] == "queued"
    assert states()[2] == "queued|1"

    daemon = crash_and_restart(start, daemon, *flags)
    assert daemon.wait(culprit)["error"]["code"] == "crashed"
    assert [daemon.wait(job)["state"] for job in (bystander, newcomer)] == ["succeeded"] * 2


def test_a_last_attempt_waits_for_running_jobs_and_is_not_overtaken(start):
    daemon = start("--workers", 0)
    floor = daemon.upload()
    running = daemon.submit(endless(daemon.upload(HALL)))
    last, later = (daemon.submit(quick(floor, seed=seed)) for seed in range(2))
    query(daemon.db, f"UPDATE jobs SET deaths = 2 WHERE id = '{last['id']}'")
    daemon.stop()
    daemon = start("--workers", 2)
    daemon.wait(running, ("running",))
    assert daemon.job(later, headers={"Prefer": "wait=1.5"})["state"] == "queued"
    assert daemon.job(last)["state"] == "queued"
    daemon.cancel(running)
    assert daemon.wait(last)["finished_at"] <= daemon.wait(later)["started_at"]
