"""Daemons for tests. Each must end cleanly, so a sanitizer's report fails the test that caused it.

Tests of `db`, `start` or `daemon` run on both databases, unless they are marked `only`.
"""

import os
from contextlib import ExitStack

import pytest

pytest.register_assert_rewrite("harness", "trials")

from harness.daemon import BINARY, Daemon  # noqa: E402
from harness.databases import PostgreSQL  # noqa: E402
from harness.receiver import Receiver  # noqa: E402


def pytest_configure(config):
    config.addinivalue_line("markers", "only(database): runs on sqlite or postgresql alone")


def pytest_generate_tests(metafunc):
    if "db" in metafunc.fixturenames:
        only = metafunc.definition.get_closest_marker("only")
        metafunc.parametrize("db", only.args if only else ["sqlite", "postgresql"], indirect=True)


def new_database(request, kind, folder):
    if kind == "postgresql":
        return request.getfixturevalue("postgresql").new_database()
    return str(folder / "oarp.db")


@pytest.fixture(scope="session")
def binary():
    return BINARY


@pytest.fixture(scope="session")
def postgresql():
    with PostgreSQL() as server:
        yield server


@pytest.fixture(scope="session")
def service(request, tmp_path_factory):
    """One daemon for all tests that need no fresh one. TEST_DATABASE=postgresql moves it there."""
    kind = os.environ.get("TEST_DATABASE", "sqlite")
    with Daemon(new_database(request, kind, tmp_path_factory.mktemp("service"))) as started:
        yield started


@pytest.fixture
def db(request, tmp_path):
    """Where an empty database is."""
    return new_database(request, request.param, tmp_path)


@pytest.fixture
def start(db):
    """Starts a daemon on `db`, with one worker and these flags."""
    with ExitStack() as daemons:
        yield lambda *flags, db=db, **options: daemons.enter_context(
            Daemon(db, "--workers", 1, *flags, **options))


@pytest.fixture
def daemon(start):
    return start()


@pytest.fixture
def receiver():
    with Receiver() as started:
        yield started
