import json
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from harness.daemon import read_reply, refusal, request_head, until
from harness.databases import query, results_held
from harness.floors import HALL, brief, endless, quick

UNKNOWN = "0" * 32


def plan_bytes(daemon, job):
    return daemon.get(f"/v1/jobs/{job['id']}/plan").content


def test_from_upload_to_plan(daemon):
    body = json.dumps({"map_id": daemon.upload()["id"], "robot": {"tool_width": 0.5}})
    accepted = daemon.post("/v1/jobs", data=body)
    assert accepted.status_code == 202
    route = accepted.headers["Location"]
    job = daemon.get(route, headers={"Prefer": "wait=100"}).json()
    assert (job["state"], job["cached"], job["progress"]["fraction"]) == ("succeeded", False, 1)
    assert job["request"]["robot"]["clearance"] == 0.25
    assert job["created_at"] <= job["started_at"] <= job["finished_at"]
    assert {"floor", "tour", "check", "total"} <= set(job["timing"])
    assert daemon.get(f"{route}/plan").json()["summary"] == job["summary"]
    assert "<svg" in daemon.get(f"{route}/plan?format=svg").text


def test_a_submission_can_wait_for_its_end(daemon):
    answer = daemon.post("/v1/jobs", json=quick(daemon.upload()),
                         headers={"Prefer": "respond-async, wait=100"})
    assert (answer.status_code, answer.json()["state"]) == (200, "succeeded")


def test_a_wait_that_runs_out_gives_the_job_as_it_is(start):
    daemon = start("--workers", 0, "--max-wait", 0.1)
    answer = daemon.post("/v1/jobs", json=quick(daemon.upload()), headers={"Prefer": "wait=1000"})
    assert answer.status_code == 202
    for wish in ("wait=1000", "wait=soon", "wait=-1", "wait"):
        assert daemon.job(answer.json(), headers={"Prefer": wish})["state"] == "queued"
    assert refusal(daemon.get(answer.headers["Location"] + "/plan")) == (409, "not_ready")


def test_a_repeat_comes_from_the_cache_even_after_a_restart(start):
    daemon = start()
    floor = daemon.upload()
    first = daemon.run(quick(floor))
    plan = plan_bytes(daemon, first)
    daemon.delete(f"/v1/jobs/{first['id']}")
    daemon.stop()

    daemon = start("--workers", 0)
    answer = daemon.post("/v1/jobs", json=quick(floor, label="x", priority=2, seed=0))
    assert (answer.status_code, answer.json()["cached"]) == (200, True)
    assert plan_bytes(daemon, answer.json()) == plan
    assert daemon.submit(quick(floor, seed=1))["state"] == "queued"
    assert daemon.metric("cache_hits_total") == 1


@pytest.mark.threaded
def test_equal_jobs_are_planned_once(start):
    daemon = start("--workers", 3)
    request = brief(daemon.upload(HALL))
    with ThreadPoolExecutor(6) as pool:
        jobs = list(pool.map(daemon.run, [request] * 6))
    assert sorted(job["cached"] for job in jobs) == [False] + [True] * 5
    assert daemon.metric("cache_misses_total") == 1


def test_a_job_runs_when_its_running_equal_is_cancelled(start):
    daemon = start("--workers", 2)
    request = endless(daemon.upload(HALL))
    first = daemon.wait(daemon.submit(request), ("running",))
    second = daemon.submit(request)
    daemon.run(quick(daemon.upload()))
    assert daemon.job(second)["state"] == "queued"
    daemon.cancel(first)
    daemon.wait(second, ("running",))


def test_higher_priority_runs_first_and_then_the_older(start):
    daemon = start("--workers", 0)
    floor = daemon.upload()
    jobs = [daemon.submit(quick(floor, seed=seed, priority=priority))
            for seed, priority in enumerate([0, -1, 2.5, 0, 2])]
    daemon.stop()
    daemon = start()
    until(lambda: len(daemon.logged("job_run")) == len(jobs))
    order = [entry["job_id"] for entry in daemon.logged("job_run")]
    assert order == [jobs[index]["id"] for index in (2, 4, 0, 3, 1)]


@pytest.mark.threaded
def test_cancelling_frees_the_worker(daemon):
    floor = daemon.upload(HALL)
    running = daemon.wait(daemon.submit(endless(floor)), ("running",))
    queued = daemon.submit(endless(floor, seed=1))
    for job in (queued, running):
        cancelled = daemon.cancel(job)
        assert cancelled["state"] == "cancelled"
        assert daemon.cancel(job) == cancelled
        assert refusal(daemon.get(f"/v1/jobs/{job['id']}/plan")) == (409, "no_plan")
    done = daemon.run(quick(daemon.upload()))
    assert daemon.cancel(done) == done
    assert daemon.job(running)["state"] == "cancelled"


@pytest.mark.threaded
def test_deleting_a_running_job_stops_it_and_tells_those_who_wait(daemon):
    job = daemon.wait(daemon.submit(endless(daemon.upload(HALL))), ("running",))
    route = f"/v1/jobs/{job['id']}"
    with daemon.connect(request_head("GET", route, "Prefer: wait=100")) as waiting:
        until(lambda: daemon.metric("waiting_clients") == 1)
        assert daemon.delete(route).status_code == 204
        assert read_reply(waiting)[0] == 404
    assert refusal(daemon.delete(route)) == (404, "not_found")
    assert daemon.run(quick(daemon.upload()))["state"] == "succeeded"


def test_a_failed_job_says_why(daemon):
    job = daemon.run(quick(daemon.upload(), robot={"tool_width": 60}))
    assert (job["state"], job["error"]["code"], job["summary"]) == ("failed", "no_room", None)
    assert refusal(daemon.get(f"/v1/jobs/{job['id']}/plan")) == (409, "no_plan")


def test_a_refused_request_leaves_nothing(daemon):
    floor = daemon.upload()
    assert refusal(daemon.post("/v1/jobs", data="{")) == (400, "bad_json")
    for request, expected, field in [
        (quick(floor, efort="fast"), (422, "bad_field"), "efort"),
        (quick({"id": UNKNOWN}), (404, "not_found"), "map_id"),
        (quick({"id": "' OR 1=1 --"}), (404, "not_found"), "map_id"),
        (quick(floor, resume={"job_id": UNKNOWN, "progress": []}), (404, "not_found"),
         "resume.job_id"),
    ]:
        answer = daemon.post("/v1/jobs", json=request)
        assert (refusal(answer), answer.json()["field"]) == (expected, field)
    assert daemon.items("/v1/jobs") == []


def test_the_list_filters_by_state_and_map(start):
    daemon = start("--workers", 0)
    floors = [daemon.upload(name=name) for name in "ab"]
    jobs = [daemon.submit(quick(floors[number % 2], seed=number)) for number in range(5)]
    daemon.cancel(jobs[2])

    def listed(**filters):
        return [job["request"]["seed"] for job in daemon.items("/v1/jobs", limit=2, **filters)]

    assert listed() == [4, 3, 2, 1, 0]
    assert listed(state="queued") == [4, 3, 1, 0]
    assert listed(map_id=floors[0]["id"]) == [4, 2, 0]
    assert listed(state="queued", map_id=floors[0]["id"]) == [4, 0]


def test_an_idempotency_key_gives_one_job(start):
    daemon = start("--workers", 0)
    request, key = quick(daemon.upload()), {"Idempotency-Key": "order 17"}
    with ThreadPoolExecutor(4) as pool:
        ids = set(pool.map(lambda _: daemon.submit(request, headers=key)["id"], range(8)))
    daemon.kill()
    daemon = start("--workers", 0)
    ids.add(daemon.submit(dict(reversed(request.items())), headers=key)["id"])
    assert [job["id"] for job in daemon.items("/v1/jobs")] == list(ids)
    other = daemon.post("/v1/jobs", json=request | {"label": "x"}, headers=key)
    assert refusal(other) == (422, "idempotency_mismatch")


def test_a_job_resumes_one_that_was_deleted_while_it_queued(start):
    daemon = start()
    floor = daemon.upload(HALL)
    first, plan = daemon.plan(quick(floor))
    daemon.stop()

    daemon = start("--workers", 0)
    progress = [{"route": 0, "waypoint": len(plan["routes"][0]["waypoints"]) * 2 // 3}]
    request = quick(floor, resume={"job_id": first["id"], "progress": progress})
    second = daemon.submit(request, headers={"Idempotency-Key": "k"})
    daemon.delete(f"/v1/jobs/{first['id']}")
    assert daemon.submit(request, headers={"Idempotency-Key": "k"}) == second
    daemon.stop()

    daemon = start()
    second = daemon.wait(second)
    progress = [{"route": 0, "waypoint": 1}]
    third = daemon.run(quick(floor, resume={"job_id": second["id"], "progress": progress}))
    for job in (second, third):
        assert job["summary"]["duration"] < 0.8 * first["summary"]["duration"]
        assert job["summary"]["coverage"] > first["summary"]["coverage"] - 0.02
        daemon.delete(f"/v1/jobs/{job['id']}")
    assert query(daemon.db, "SELECT job_id FROM resume_states") == []


@pytest.mark.threaded
def test_events_follow_a_job_to_its_end(daemon):
    floor = daemon.upload(HALL)
    blocker = daemon.submit(endless(floor))
    job = daemon.submit(brief(floor))
    stream = daemon.events(job)
    assert next(stream)["state"] == "queued"
    with results_held(daemon.db):
        daemon.cancel(blocker)
        first = next(stream)
    *running, last = first, *stream
    assert {event["state"] for event in running} == {"running"}
    fractions = [event["progress"]["fraction"] for event in running]
    assert fractions == sorted(fractions)
    assert [last] == [daemon.job(job)] == list(daemon.events(job))
    assert refusal(daemon.get(f"/v1/jobs/{UNKNOWN}/events")) == (404, "not_found")


@pytest.mark.only("sqlite")
def test_a_browser_that_has_seen_the_last_event_is_told_not_to_come_back(start):
    daemon = start("--workers", 0)
    job = daemon.submit(quick(daemon.upload()))
    route = f"/v1/jobs/{job['id']}/events"
    stream = daemon.get(route, stream=True).iter_lines(None)
    assert next(stream).startswith(b"data: ")
    daemon.cancel(job)
    [last] = [line.removeprefix(b"id: ") for line in stream if line.startswith(b"id: ")]
    assert daemon.get(route, headers={"Last-Event-ID": last}).status_code == 204
    for headers in ({}, {"Last-Event-ID": "other"}):
        assert '"cancelled"' in daemon.get(route, headers=headers).text


def test_a_wait_with_a_version_ends_at_the_first_change(daemon):
    floor = daemon.upload(HALL)
    blocker = daemon.submit(endless(floor))
    route = f"/v1/jobs/{daemon.submit(endless(floor, seed=1))['id']}"
    version = {"If-None-Match": daemon.get(route).headers["ETag"]}
    assert daemon.get(route, headers=version).status_code == 304
    assert daemon.get(route, headers=version | {"Prefer": "wait=0.1"}).status_code == 304
    with ThreadPoolExecutor(1) as pool:
        changed = pool.submit(daemon.get, route, headers=version | {"Prefer": "wait=1000"})
        until(lambda: daemon.metric("waiting_clients") == 1)
        daemon.cancel(blocker)
        assert changed.result().json()["state"] == "running"
    until(lambda: daemon.get(route).json()["progress"]["stage"] == "partition")


def planner_threads(daemon):
    """The figures that /proc has of each."""
    threads = Path(f"/proc/{daemon.process.pid}/task").iterdir()
    figures = [(thread / "stat").read_text().split() for thread in threads]
    return [row for row in figures if row[1] == "(planner)"]


@pytest.mark.only("sqlite")
def test_planning_gives_way_to_requests(daemon):
    daemon.run(quick(daemon.upload()))
    [planner] = planner_threads(daemon)
    serving = os.getpriority(os.PRIO_PROCESS, daemon.process.pid)
    assert serving == os.getpriority(os.PRIO_PROCESS, 0)
    assert int(planner[18]) == min(serving + 5, 19)


@pytest.mark.threaded
@pytest.mark.only("sqlite")
def test_two_jobs_share_a_helper(start):
    daemon = start("--workers", 3)
    floor = daemon.upload()
    jobs = [daemon.submit(quick(floor, method="refined", seed=seed)) for seed in range(2)]
    assert [daemon.wait(job)["state"] for job in jobs] == ["succeeded"] * 2


@pytest.mark.only("sqlite")
def test_idle_workers_help_a_job_and_the_plan_is_the_same(start, tmp_path):
    plans = []
    for workers in (1, 3):
        daemon = start("--workers", workers, db=tmp_path / f"{workers}.db")
        job = daemon.run(quick(daemon.upload(HALL), method="refined", robot={"tool_width": 0.8}))
        plans.append(plan_bytes(daemon, job))
        ticks = [int(row[13]) + int(row[14]) for row in planner_threads(daemon)]
        assert len(ticks) == workers
    assert plans[0] == plans[1]
    assert sorted(ticks)[-2] > 0 or len(os.sched_getaffinity(0)) == 1
