"""After adding a migration, run `PYTHONPATH=tests python3 tests/service/schemas/dump.py`.

It has the daemon that OARPD names fill a database of each kind, and keeps them beside this file
with what that daemon answered. A released version's dumps are never changed: those of 001 were
written by commit 851b675.
"""

import hashlib
import json
import tempfile
from pathlib import Path

from shapely.geometry import box, mapping

from harness.daemon import Daemon, add_key, body_of, command
from harness.databases import PostgreSQL, dump, query
from harness.floors import quick
from harness.tracks import drive

HERE = Path(__file__).parent
LAWN = "POLYGON((13.4 52.5, 13.4001 52.5, 13.4001 52.50004, 13.4 52.50004))"


def add_jobs(daemon):
    """Returns the first, and the request that made it."""
    scan = daemon.upload(b"P5 40 30 255\n" + b"\xfe" * 1200, resolution=0.1, name="Scan é")
    request = quick(daemon.upload(), keep_out=mapping(box(2, 2, 3, 4)), label='"病房" \\ 3')
    first = daemon.run(request)
    daemon.run(quick(scan, method="refined", fleet=[{"name": "a"}, {"name": "b"}]))
    daemon.run(quick(daemon.upload(LAWN)))
    assert daemon.run(quick(scan, robot={"tool_width": 50}))["state"] == "failed"
    return first, request


def add_site(daemon, job):
    zones = [{"name": "West", "area": mapping(box(0, 0, 3, 4))}]
    daemon.post("/v1/sites", json={"name": "Ward", "map_id": job["map_id"], "zones": zones})
    route = body_of(daemon.get(f"/v1/jobs/{job['id']}/plan"))["routes"][0]
    poses = drive(route["waypoints"][:3], rate=1)
    daemon.post(f"/v1/jobs/{job['id']}/track", json={"poses": poses})


def fill(db):
    with Daemon(db, checked=False) as daemon:
        first, request = add_jobs(daemon)
        has_sites = daemon.get("/v1/sites").ok
        if has_sites:
            add_site(daemon, first)
    with Daemon(db, "--workers", 0, checked=False) as daemon:
        daemon.cancel(daemon.submit(request | {"seed": 1}))
        progress = [{"route": 0, "waypoint": 2}]
        daemon.submit(request | {"resume": {"job_id": first["id"], "progress": progress}})
        routes = ["/v1/maps", "/v1/jobs"]
        routes += ["/v1/sites", f"/v1/jobs/{first['id']}/track"] * has_sites
        plans = [f"/v1/jobs/{job['id']}/plan"
                 for job in daemon.items("/v1/jobs", state="succeeded")]
        said = {"request": request,
                "answers": {route: body_of(daemon.get(route)) for route in routes},
                "digests": {route: hashlib.sha256(daemon.get(route).content).hexdigest()
                            for route in plans}}
    for name, *flags in (["writer"], ["reader", "--read-only"], ["revoked"]):
        add_key(db, name, *flags)
        # So that nothing which looks like a secret is kept.
        digest = hashlib.sha256(f"the {name} key".encode()).hexdigest()[:32]
        query(db, f"UPDATE keys SET digest = '{digest}' WHERE name = '{name}'")
    assert command("key", "revoke", "revoked", "--db", db).returncode == 0
    with Daemon(db, "--workers", 0, checked=False) as daemon:
        daemon.use_key("the writer key")
        said["repeated"] = daemon.submit(request, headers={"Idempotency-Key": "again"})["id"]
    return said


with tempfile.TemporaryDirectory() as folder, PostgreSQL() as server:
    file = f"{folder}/oarp.db"
    for kind, db in (("sqlite", file), ("postgresql", server.new_database())):
        said = fill(db)
        name = f"{int(query(file, 'PRAGMA user_version')[0]):03}_{kind}"
        (HERE / f"{name}.sql").write_text(dump(db))
        (HERE / f"{name}.json").write_text(json.dumps(said) + "\n")
