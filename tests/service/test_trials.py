"""The small forms of scripts/trials. The trials assert most of it themselves."""

import pytest

from harness.floors import ROOM, hall
from trials import crashes, load, malformed

on_sqlite = pytest.mark.only("sqlite")


@on_sqlite
def test_kills_under_load(db):
    assert crashes.kills(db, 6)["jobs"] > 0


def test_a_cluster_under_kills_freezes_and_a_restart(postgresql):
    assert crashes.cluster(postgresql, 10)["jobs"] >= 10


@on_sqlite
def test_a_full_disk(db):
    assert crashes.full_disk(db, 1, crashes.file_size_limit)["jobs"] > 1


def test_malformed_requests(db):
    assert {400, 404, 405, 422} <= set(malformed.malformed(db, 300)["by status"])


@on_sqlite
@pytest.mark.threaded
def test_polls_are_answered_in_a_crowd(db):
    assert load.crowd(db, 200, 20)["polls"] == 100


@on_sqlite
def test_polls_are_answered_while_all_workers_are_busy(db):
    assert load.polls(db, 1)["busy polls a second"] > 0


@on_sqlite
def test_cancelling_at_any_moment(db):
    assert load.cancels(db, {"hall.wkt": hall(24)}, {"robot": {"tool_width": 1}}, 5)["by stage"]


@on_sqlite
def test_descriptors_stay_flat(db):
    first, *_, last = load.endurance(db, 100)["descriptors by fifths"]
    assert last <= first + 8  # the pool may still open a few connections


@pytest.mark.only("postgresql")
def test_two_daemons_drain_one_queue(db):
    assert load.drain(db, 2, 2, ROOM, {}, 40) > 0
