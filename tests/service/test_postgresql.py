"""PostgreSQL as it is really run: restores, stalls, standbys, limits, locks and late starts."""

import random
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from harness.daemon import add_key, command, refusal, until
from harness.databases import PostgreSQL, query, tool
from harness.floors import HALL, endless, quick
from harness.link import Link
from trials import outages

pytestmark = pytest.mark.only("postgresql")
NO_KEY = {"Authorization": None}


@contextmanager
def away(server):
    server.stop()
    try:
        yield
    finally:
        server.start()


def test_a_restore_never_opens_a_locked_service(start, db, tmp_path):
    key = add_key(db, "backend")
    daemon, unasked = start(), start()
    daemon.use_key(key)
    job = daemon.run(quick(daemon.upload()))

    def run(name, *arguments):
        subprocess.run([tool(name), "--dbname", db, *arguments], check=True)

    run("pg_dump", "--format=custom", "--file", tmp_path / "dump")
    run("pg_restore", "--clean", "--schema-only", tmp_path / "dump")  # as far as the empty tables
    for route in ("/v1/maps", f"/v1/jobs/{job['id']}", "/metrics"):
        for each in (daemon, unasked):
            assert refusal(each.get(route, headers=NO_KEY)) == (401, "unauthorized")
    assert refusal(daemon.get("/v1/maps")) == (503, "storage_unavailable")
    run("pg_restore", "--clean", "--single-transaction", tmp_path / "dump")
    assert daemon.job(job) == job
    assert daemon.run(quick(daemon.upload(), seed=1))["state"] == "succeeded"


def test_a_stall_costs_a_daemon_nothing(db):
    assert outages.stalls(db, count=1, seconds=3, lease=2)["deaths"] == 0


def test_a_job_that_moves_from_a_stalled_daemon_is_not_blamed(start, db):
    with Link(db) as link, start("--lease", 1, db=link.url) as owner:
        job = owner.wait(owner.submit(endless(owner.upload(HALL))), ("running",))
        other = start("--max-attempts", 1)
        with link.stalled():
            assert until(lambda: other.logged("job_orphaned"))[0]["deaths"] == 0
            until(lambda: other.metric("busy_workers") == 1)
        assert other.job(job)["state"] == "running"


def test_a_daemon_that_was_cut_off_takes_back_its_death(start, db):
    with Link(db) as link, start("--lease", 1, db=link.url) as owner:
        owner.wait(owner.submit(endless(owner.upload(HALL))), ("running",))
        other = start()
        with link.cut():
            until(lambda: other.metric("busy_workers") == 1)
            assert query(db, "SELECT deaths FROM jobs") == ["1"]
        until(lambda: owner.logged("job_run"))
        assert query(db, "SELECT deaths FROM jobs") == ["0"]


def test_writes_go_back_to_the_primary(start, db, postgresql):
    with PostgreSQL(standby_of=postgresql) as standby:
        daemon = start(db=f"{db},{standby.folder}")
        floor = daemon.upload()
        with away(postgresql):
            for _ in range(3):
                assert refusal(daemon.post("/v1/jobs", json=quick(floor)))[0] == 503
            with ThreadPoolExecutor(8) as pool:  # so that every connection tries the standby
                list(pool.map(daemon.get, ["/v1/jobs"] * 40))
        until(lambda: daemon.post("/v1/jobs", json=quick(floor)).ok)
        assert daemon.run(quick(floor, seed=1))["state"] == "succeeded"


@pytest.mark.threaded
def test_it_serves_with_the_connections_that_it_may_have(start, db):
    name = query(db, "SELECT current_database()")[0]
    query(db, f"CREATE ROLE {name} LOGIN CONNECTION LIMIT 3;"
              f"ALTER DATABASE {name} OWNER TO {name}")
    daemon = start("--workers", 0, db=db.replace("oarp@", f"{name}@"), checked=False)
    floor = daemon.upload()
    with ThreadPoolExecutor(8) as pool:
        answers = pool.map(lambda seed: daemon.post("/v1/jobs", json=quick(floor, seed=seed)),
                           range(80))
        assert {answer.status_code for answer in answers} == {202}
    assert "too many connections" in daemon.log_text()


def test_a_locked_table_holds_up_no_probe_and_no_query_stays(db):
    assert outages.locks(db, seconds=0)["polls refused"] == outages.POLLERS


def test_a_write_that_takes_long_to_send_is_stored(start, db):
    noise = b"P4 1024 1024\n" + random.Random(1).randbytes(1 << 17)
    with Link(db) as link, start(db=link.url) as daemon:
        link.uplink_rate = len(noise) / 6
        assert daemon.post("/v1/maps", data=noise, params={"resolution": 1}).status_code == 201
    assert int(query(db, "SELECT length(content) FROM floors")[0]) > len(noise)


def test_a_daemon_waits_for_a_server_that_is_away(start, postgresql):
    with away(postgresql):
        daemon = start()
        assert daemon.get("/healthz").ok
        for route in ("/readyz", "/v1/maps"):
            assert refusal(daemon.get(route)) == (503, "not_serving")
        assert daemon.logged("waiting_for_database")
        start().stop()
    until(lambda: daemon.get("/readyz").ok)
    assert daemon.run(quick(daemon.upload()))["state"] == "succeeded"


def test_metrics_tell_of_an_outage_to_keys_that_were_good(start, db, postgresql):
    keyless, daemon = start(db=postgresql.new_database()), start()
    revoked, good = add_key(db, "old"), add_key(db, "prometheus", "--read-only")
    daemon.use_key(revoked)
    assert daemon.metric("storage_up") == 1
    command("key", "revoke", "old", "--db", db)
    assert daemon.get("/metrics").status_code == 401
    daemon.use_key(good)
    assert daemon.get("/v1/maps").ok
    with away(postgresql):
        for each in (daemon, keyless):
            assert "\noarp_storage_up 0\n" in each.get("/metrics").text
        assert daemon.get("/v1/maps").status_code == 503
        for header in (None, f"Bearer {revoked}", f"Bearer {good}x"):
            assert daemon.get("/metrics", headers={"Authorization": header}).status_code == 503


@pytest.mark.parametrize("place", ["host=127.0.0.1 password=hush", "mysql://a:hush@127.0.0.1/b"])
def test_other_ways_to_name_a_server_make_no_file(place, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = command("key", "add", "a", "--db", place)
    assert result.returncode == 2 and "postgresql://" in result.stderr
    assert "hush" not in result.stderr and not list(tmp_path.iterdir())


def test_a_latin1_database_refuses_only_what_it_cannot_hold(start, db, postgresql):
    daemon = start(db=postgresql.new_database("ENCODING LATIN1 LOCALE 'C' TEMPLATE template0"))
    assert [entry["encoding"] for entry in daemon.logged("database_not_utf8")] == ["LATIN1"]
    floor = daemon.upload(name="Küche")
    assert daemon.run(quick(floor, label="été"))["request"]["label"] == "été"
    answer = daemon.post("/v1/jobs", json=quick(floor, label="é 仓库"))
    assert (refusal(answer), answer.json()["field"]) == ((422, "bad_field"), "label")
    answer = daemon.post("/v1/maps", data=HALL, params={"name": "仓库"})
    assert (refusal(answer), answer.json()["field"]) == ((422, "bad_field"), "name")
    assert daemon.get("/readyz").ok
