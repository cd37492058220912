"""After adding a migration, run `PYTHONPATH=tests python3 tests/service/schemas/dump.py`.

It keeps a small database of the new version beside this file: a key, a map of each kind, a job with
its plan, and a queued job that resumes it. Older dumps are never changed.
"""

import hashlib
import tempfile
from pathlib import Path

from harness.daemon import Daemon
from harness.databases import PostgreSQL, dump, query
from harness.floors import quick

HERE = Path(__file__).parent
VERSION = max(script.name[:3] for script in (HERE.parents[2] / "migrations/sqlite").iterdir())


def fill(db):
    with Daemon(db) as daemon:
        daemon.upload(b"P5 40 30 255\n" + b"\xfe" * 1200, resolution=0.1)
        floor = daemon.upload()
        first = daemon.run(quick(floor))
    with Daemon(db, "--workers", 0) as daemon:
        progress = [{"route": 0, "waypoint": 2}]
        daemon.submit(quick(floor, resume={"job_id": first["id"], "progress": progress}))
    digest = hashlib.sha256(b"a key for tests").hexdigest()[:32]
    query(db, f"INSERT INTO keys VALUES ('{digest}', 'tests', 0, 1, NULL)")


with tempfile.TemporaryDirectory() as folder, PostgreSQL() as server:
    for kind, db in (("sqlite", f"{folder}/oarp.db"), ("postgresql", server.new_database())):
        fill(db)
        (HERE / f"{VERSION}_{kind}.sql").write_text(dump(db))
