"""A throwaway PostgreSQL server on a private socket, and SQL on either database."""

from __future__ import annotations

import itertools
import os
import re
import shutil
import sqlite3
import subprocess
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Iterator


def tool(name: str) -> Path:
    folder = subprocess.run(["pg_config", "--bindir"], capture_output=True, text=True, check=True)
    return Path(folder.stdout.strip()) / name


def query(db: str, statement: str) -> list[str]:
    """The rows, with their values joined by |."""
    if db.startswith("postgresql://"):
        call = [str(tool("psql")), "-XAtq", "-v", "ON_ERROR_STOP=1", db]
        return subprocess.run(call, input=statement, stdout=subprocess.PIPE, text=True,
                              check=True).stdout.splitlines()
    with closing(sqlite3.connect(db, timeout=60)) as connection, connection:
        return ["|".join(map(str, row)) for row in connection.execute(statement)]


class PostgreSQL:
    def __init__(self, durable: bool = False, standby_of: PostgreSQL | None = None) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="oarp-pg-"))
        self._options = f"-c listen_addresses= -k {self.folder} -c fsync={durable}"
        self._numbers = itertools.count()
        if os.geteuid() == 0:
            shutil.chown(self.folder, "postgres")
        if standby_of:
            self._run("pg_basebackup", "--dbname", standby_of.url("postgres"), "--no-sync",
                      "--checkpoint=fast", "--write-recovery-conf", "--no-manifest")
        else:
            self._run("initdb", "--auth=trust", "--username=oarp", "--encoding=UTF8", "--no-sync")
        self.start()

    def __enter__(self) -> PostgreSQL:
        return self

    def __exit__(self, *_: object) -> None:
        if (self.folder / "data/postmaster.pid").exists():
            self.stop()
        shutil.rmtree(self.folder)

    def _run(self, program: str, *arguments: str) -> None:
        # The server refuses to run as root.
        user = ["runuser", "-u", "postgres", "--"] if os.geteuid() == 0 else []
        subprocess.run([*user, str(tool(program)), "-D", "data", *arguments], cwd=self.folder,
                       stdout=subprocess.DEVNULL, check=True)

    def start(self) -> None:
        self._run("pg_ctl", "--wait", "--log=log", "--options", self._options, "start")

    def stop(self) -> None:
        """As a crash would."""
        self._run("pg_ctl", "--wait", "--mode=immediate", "stop")

    def url(self, name: str) -> str:
        return f"postgresql://oarp@/{name}?host={self.folder}"

    def new_database(self, options: str = "") -> str:
        name = f"test_{next(self._numbers)}"
        query(self.url("postgres"), f"CREATE DATABASE {name} {options}")
        return self.url(name)


def restore(db: str, file: Path) -> None:
    if db.startswith("postgresql://"):
        query(db, file.read_text())
        return
    with closing(sqlite3.connect(db)) as connection:
        connection.executescript(file.read_text())


@contextmanager
def locked_table(url: str, table: str) -> Iterator[None]:
    with subprocess.Popen([tool("psql"), "-XAtq", url], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, text=True) as session:
        assert session.stdin and session.stdout
        print(f"BEGIN; LOCK TABLE {table}; SELECT 1;", file=session.stdin, flush=True)
        assert session.stdout.readline() == "1\n"
        yield


@contextmanager
def results_held(db: str) -> Iterator[None]:
    """The database refuses results, so a job that starts stays running however quick it is."""
    if db.startswith("postgresql://"):
        hold = ("ALTER TABLE jobs ADD CONSTRAINT hold "
                "CHECK (state NOT IN ('succeeded', 'failed')) NOT VALID")
        release = "ALTER TABLE jobs DROP CONSTRAINT hold"
    else:
        hold = ("CREATE TRIGGER hold BEFORE UPDATE ON jobs "
                "WHEN new.state IN ('succeeded', 'failed') BEGIN SELECT raise(ABORT, 'held'); END")
        release = "DROP TRIGGER hold"
    query(db, hold)
    yield
    query(db, release)


def dump(db: str) -> str:
    if not db.startswith("postgresql://"):
        with closing(sqlite3.connect(db)) as connection:
            marks = [f"PRAGMA {name} = {query(db, f'PRAGMA {name}')[0]};"
                     for name in ("application_id", "user_version")]
            return "\n".join([*marks, *connection.iterdump(), ""])
    text = subprocess.run([tool("pg_dump"), "--no-owner", "--inserts", db], stdout=subprocess.PIPE,
                          text=True, check=True).stdout
    return re.sub(r"(?m)^(--.*|\\.*|)\n", "", text)
