"""Schema versions, backups and copies."""

import hashlib
import json
import shutil
from pathlib import Path

import pytest

from harness.daemon import command, refusal, until
from harness.databases import query, restore
from harness.floors import HALL, endless, quick
from harness.tracks import batches_of, drive

ROOT = Path(__file__).parents[2]
VERSIONS = sorted(script.name[:3] for script in (ROOT / "migrations/sqlite").iterdir())
on_sqlite = pytest.mark.only("sqlite")


def serve(db):
    result = command("--listen", "127.0.0.1:0", "--db", db)
    assert (result.returncode, result.stdout) == (1, "")
    return result.stderr


def test_a_newer_database_is_refused_untouched(daemon):
    daemon.stop()
    if "://" in daemon.db:
        query(daemon.db, "UPDATE schema_version SET version = 99")
        assert "newer oarpd" in serve(daemon.db)
        assert query(daemon.db, "SELECT version FROM schema_version") == ["99"]
    else:
        query(daemon.db, "PRAGMA user_version = 99")
        before = Path(daemon.db).read_bytes()
        assert "newer oarpd" in serve(daemon.db)
        assert Path(daemon.db).read_bytes() == before


def test_other_files_are_refused_untouched(tmp_path):
    text, foreign = tmp_path / "notes.txt", tmp_path / "other.db"
    text.write_text("Not a database.\n" * 100)
    query(str(foreign), "CREATE TABLE recipes (name)")
    for file, cause in ((text, "not a database"), (foreign, "another program's")):
        before = file.read_bytes()
        assert cause in serve(file)
        assert file.read_bytes() == before
    assert "No such file" in serve(tmp_path / "missing/oarp.db")


@on_sqlite
def test_a_file_that_another_daemon_holds_is_refused(daemon, tmp_path):
    job = daemon.wait(daemon.submit(endless(daemon.upload(HALL))), ("running",))
    (tmp_path / "link.db").symlink_to(daemon.db)
    assert "Another daemon" in serve(tmp_path / "link.db")
    assert daemon.job(job)["started_at"] == job["started_at"]


def holds(new, old):
    """Whether an answer has all that an older one had."""
    if isinstance(old, dict):
        return all(name in new and holds(new[name], value) for name, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


@pytest.mark.parametrize("version", VERSIONS)
def test_a_database_of_each_version_opens_whole(start, db, version, request):
    """schemas/dump.py made the dumps."""
    stem = Path(__file__).parent / f"schemas/{version}_{request.node.callspec.params['db']}"
    restore(db, stem.with_suffix(".sql"))
    said = json.loads(stem.with_suffix(".json").read_text())
    daemon = start("--retention", 0, "--workers", 0)
    assert refusal(daemon.get("/v1/jobs")) == (401, "unauthorized")
    daemon.use_key("the revoked key")
    assert refusal(daemon.get("/v1/jobs")) == (401, "unauthorized")
    daemon.use_key("the reader key")
    assert refusal(daemon.post("/v1/jobs", json=said["request"])) == (403, "forbidden")
    daemon.use_key("the writer key")
    repeat = daemon.submit(said["request"], headers={"Idempotency-Key": "again"})
    assert repeat["id"] == said["repeated"]
    assert daemon.delete(f"/v1/jobs/{repeat['id']}").ok
    for route, answer in said["answers"].items():
        assert holds(daemon.get(route).json(), answer), route
    for route, digest in said["digests"].items():
        assert hashlib.sha256(daemon.get(route).content).hexdigest() == digest
        assert daemon.get(f"{route}?format=svg").ok
    queued, _, first = daemon.items("/v1/jobs", label=said["request"]["label"])
    daemon.stop()

    daemon = start("--retention", 0)
    daemon.use_key("the writer key")
    assert 0 < daemon.wait(queued, ("succeeded",))["summary"]["duration"]
    for floor in daemon.items("/v1/maps"):
        assert daemon.plan(quick(floor, seed=7))[0]["summary"]["reachable_area"] > 10
    route = daemon.get(f"/v1/jobs/{first['id']}/plan").json()["routes"][0]
    poses = drive(route["waypoints"])
    assert daemon.post(f"/v1/jobs/{first['id']}/track", json={"poses": poses}).ok
    report = daemon.get(f"/v1/jobs/{first['id']}/report").json()
    assert report["coverage"] == pytest.approx(first["summary"]["coverage"], abs=0.01)
    assert daemon.plan(said["request"] | {"resume": {"job_id": first["id"]}})


@pytest.mark.only("postgresql")
def test_both_schemas_have_the_same_columns(daemon, start, tmp_path):
    file = start(db=tmp_path / "oarp.db").db
    assert sorted(script.name for script in (ROOT / "migrations/postgresql").iterdir()) == sorted(
        script.name for script in (ROOT / "migrations/sqlite").iterdir())
    assert sorted(query(file, """
        SELECT tables.name, cid + 1, columns.name
        FROM sqlite_schema AS tables, pragma_table_info(tables.name) AS columns
        WHERE tables.type = 'table'""")) == sorted(query(daemon.db, """
        SELECT table_name, ordinal_position, column_name FROM information_schema.columns
        WHERE table_schema = 'public' AND table_name <> 'schema_version'"""))


@on_sqlite
def test_a_backup_of_a_live_database_serves_the_same(daemon, start, tmp_path):
    job, plan = daemon.plan(quick(daemon.upload()))
    backup = tmp_path / "it's a backup.db"
    assert command("backup", backup, "--db", daemon.db).returncode == 0
    assert "exists" in command("backup", backup, "--db", daemon.db).stderr
    assert command("backup", tmp_path / "x.db", "--db", tmp_path / "typo.db").returncode == 1
    restored = start(db=shutil.copy(backup, tmp_path / "restored.db"))
    assert restored.get(f"/v1/jobs/{job['id']}/plan").json() == plan
    assert restored.run(quick(restored.upload(), seed=1))["state"] == "succeeded"
    assert query(restored.db, "PRAGMA journal_mode") == ["wal"]


@pytest.mark.only("postgresql")
def test_copy_moves_an_installation_whole(start, db, receiver, tmp_path):
    file = str(tmp_path / "oarp.db")
    key = command("key", "add", "backend", "--db", file).stdout.strip()
    receiver.status = 500
    old = start("--allow-webhook", receiver.place, db=file)
    old.use_key(key)
    floor = old.upload()
    first, plan = old.plan(quick(floor, webhook=receiver.url))
    site = old.post("/v1/sites", json={"name": "Ward", "map_id": floor["id"]}).json()
    for batch in batches_of(drive(plan["routes"][0]["waypoints"]), 20):
        old.post(f"/v1/jobs/{first['id']}/track", json=batch)
    report = old.get(f"/v1/jobs/{first['id']}/report").json()
    for _ in range(120):
        old.submit(quick(floor))
    running = old.wait(old.submit(endless(old.upload(HALL))), ("running",))
    resuming = quick(floor, resume={"job_id": first["id"], "progress": []}, priority=0.5)
    queued = old.submit(resuming, headers={"Idempotency-Key": "k"})
    maps, jobs = old.items("/v1/maps"), old.items("/v1/jobs")
    until(lambda: old.logged("webhook"))
    assert "Stop it first" in command("copy", "--db", file, "--to", db).stderr
    old.kill()

    assert command("copy", "--db", file, "--to", db).returncode == 0
    assert "not empty" in command("copy", "--db", file, "--to", db).stderr
    for table in query(file, "SELECT name FROM sqlite_schema WHERE type = 'table'"):
        count = f"SELECT count(*) FROM {table}"
        assert query(db, count) == query(file, count) != ["0"]

    receiver.status = 200
    new = start("--allow-webhook", receiver.place)
    new.use_key(key)
    assert (new.items("/v1/maps"), new.items("/v1/jobs")[2:]) == (maps, jobs[2:])
    assert new.get(f"/v1/jobs/{first['id']}/plan").json() == plan
    assert new.get(f"/v1/jobs/{first['id']}/report").json() == report
    newer = new.post("/v1/sites", json=site).json()
    assert new.items("/v1/sites") == [newer, site]
    assert new.submit(resuming, headers={"Idempotency-Key": "k"})["id"] == queued["id"]
    assert new.wait(queued)["state"] == "succeeded"
    new.wait(running, ("running",))
    assert new.submit(quick(floor)) == new.items("/v1/jobs")[0]
    assert new.upload(name="newest") == new.items("/v1/maps")[0]
    assert until(lambda: new.logged("webhook"))[0]["outcome"] == "delivered"
