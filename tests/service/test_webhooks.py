import base64
import hmac
import json
import time
from contextlib import ExitStack

import pytest

from harness.daemon import refusal, until
from harness.databases import query
from harness.floors import quick
from harness.receiver import Receiver
from trials import outages

on_sqlite = pytest.mark.only("sqlite")
SECRET = bytes(range(40))


def owed(daemon):
    return len(query(daemon.db, "SELECT job_id FROM deliveries"))


@pytest.mark.threaded
def test_the_call_is_signed_and_holds_the_job(start, receiver, tmp_path):
    secret_file = tmp_path / "secret"
    secret_file.write_bytes(b"whsec_" + base64.b64encode(SECRET) + b"\n")
    daemon = start("--allow-webhook", receiver.place, "--webhook-secret-file", secret_file)
    job = daemon.run(quick(daemon.upload(), webhook=f"{receiver.url}/done?token=hush"))

    [call] = receiver.wait_for(1)
    assert (call.path, call.headers["Content-Type"]) == ("/done?token=hush", "application/json")
    assert json.loads(call.body) == {"type": "job.succeeded", "timestamp": job["finished_at"],
                                     "data": job}
    signed = f"{call.headers['webhook-id']}.{call.headers['webhook-timestamp']}.".encode()
    signature = base64.b64encode(hmac.digest(SECRET, signed + call.body, "sha256")).decode()
    assert call.headers["webhook-signature"] == f"v1,{signature}"
    until(lambda: daemon.logged("webhook"))
    assert owed(daemon) == 0 and "hush" not in daemon.log_text()


def test_every_kind_of_ending_is_told(start, receiver):
    daemon = start("--allow-webhook", "127.0.0.0/8")
    request = quick(daemon.upload(), webhook=receiver.url)
    for fields in ({}, {}, {"robot": {"tool_width": 60}}):
        daemon.run(request | fields)
    until(lambda: owed(daemon) == 0)
    daemon.stop()
    daemon = start("--workers", 0, "--allow-webhook", "127.0.0.1")
    daemon.cancel(daemon.submit(request | {"seed": 1}))
    daemon.delete(f"/v1/jobs/{daemon.submit(request | {'seed': 2})['id']}")
    kinds = sorted(json.loads(call.body)["type"] for call in receiver.wait_for(5))
    assert kinds == ["job.cancelled"] * 2 + ["job.failed"] + ["job.succeeded"] * 2


def test_a_failed_call_is_retried_across_a_kill_and_no_redirect_is_followed(start, receiver):
    receiver.status = 307
    daemon = start("--allow-webhook", receiver.place)
    daemon.run(quick(daemon.upload(), webhook=f"{receiver.url}/hook"))
    until(lambda: daemon.logged("webhook"))
    daemon.kill()

    receiver.status = 204
    daemon = start("--allow-webhook", receiver.place)
    [entry] = until(lambda: daemon.logged("webhook"))
    assert entry["outcome"] == "delivered" and entry["attempt"] == len(receiver.calls) > 1
    assert len({(call.path, call.headers["webhook-id"], call.body) for call in receiver.calls}) == 1


@on_sqlite
def test_gone_ends_the_retries(start, receiver):
    receiver.status = 410
    daemon = start("--allow-webhook", receiver.place)
    daemon.run(quick(daemon.upload(), webhook=receiver.url))
    assert until(lambda: daemon.logged("webhook"))[0]["outcome"] == "given_up"
    assert owed(daemon) == 0


@on_sqlite
def test_a_silent_receiver_holds_up_no_other_and_stays_owed(start, receiver):
    with Receiver() as silent:
        silent.answering.clear()
        daemon = start("--allow-webhook", silent.place, "--allow-webhook", receiver.place)
        for each in (silent, receiver):
            daemon.run(quick(daemon.upload(), webhook=each.url))
            each.wait_for(1)
        assert until(lambda: daemon.logged("webhook"))[0]["outcome"] == "delivered"
        daemon.stop()
        assert owed(daemon) == 1


def owe(daemon, url, count, first=0):
    """Calls for jobs that ended long ago."""
    query(daemon.db, f"""
        WITH RECURSIVE calls (n) AS (SELECT 1 UNION SELECT n + 1 FROM calls WHERE n < {count})
        INSERT INTO deliveries (job_id, url, due_at, body)
        SELECT '{"0" * 27}' || (10000 + {first} + n), '{url}/' || n, 1, '{{}}' FROM calls""")


def test_many_calls_to_receivers_that_hang_delay_no_other(start, receiver):
    with ExitStack() as stack:
        daemon = start("--allow-webhook", "127.0.0.1")
        silent = [stack.enter_context(Receiver()) for _ in range(9)]
        for index, each in enumerate(silent):
            each.answering.clear()
            owe(daemon, each.url, 64, first=index * 64)
        silent[-1].wait_for(1)
        daemon.run(quick(daemon.upload(), webhook=receiver.url))
        assert until(lambda: daemon.logged("webhook"))[0]["outcome"] == "delivered"
        assert max(len(each.calls) for each in silent) == 16
        for each in silent:
            each.answering.set()
        until(lambda: owed(daemon) == 0, interval=0.2)
        assert [len({call.path for call in each.calls}) for each in silent] == [64] * 9


@on_sqlite
def test_a_slow_name_holds_up_no_other_call_and_no_exit(db):
    """`scripts/trials lookup` also waits for the call to time out."""
    assert outages.slow_name(db, outlast_the_call=False) == {"delivered": 1}


@on_sqlite
@pytest.mark.parametrize("retry_after, attempts, least, most", [
    ("", 11, 1536, 2048), ("900", 0, 900, 900), ("1", 11, 1536, 2048), ("99999999", 0, 3600, 3600)])
def test_retries_are_spread_out_and_heed_retry_after(start, receiver, retry_after, attempts, least,
                                                     most):
    receiver.status, receiver.retry_after = 503, retry_after
    daemon = start()
    owe(daemon, receiver.url, 20)
    query(daemon.db, f"UPDATE deliveries SET attempts = {attempts}")
    daemon.stop()
    before = time.time()
    daemon = start("--allow-webhook", receiver.place)
    until(lambda: len(daemon.logged("webhook")) >= 20)
    after = time.time()
    due = [int(row) / 1000 for row in query(daemon.db, "SELECT due_at FROM deliveries")]
    assert before + least - 1 <= min(due) and max(due) <= after + most + 1
    assert max(due) - min(due) >= (most - least) / 3


def test_with_no_allowed_host_there_are_no_webhooks(service, receiver):
    answer = service.post("/v1/jobs", json=quick(service.upload(), webhook=receiver.url))
    assert refusal(answer) == (422, "bad_field") and "--allow-webhook" in answer.json()["detail"]


@on_sqlite
def test_only_listed_hosts_and_ports_are_accepted(start, receiver):
    with Receiver() as other:
        daemon = start("--allow-webhook", f"{receiver.place},127.0.0.2/31")
        for url in (other.url, f"http://{receiver.place}@{other.place}/",
                    f"http://localhost:{receiver.server_port}/", f"ftp://{receiver.place}/",
                    f"http://[::ffff:127.0.0.1]:{other.server_port}/"):
            answer = daemon.post("/v1/jobs", json=quick(daemon.upload(), webhook=url))
            assert (refusal(answer), answer.json()["field"]) == ((422, "bad_field"), "webhook")


@on_sqlite
def test_a_listed_name_is_checked_again_on_its_address(start, receiver):
    # libcurl itself resolves names under .localhost to loopback, with no look-up.
    daemon = start("--allow-webhook", "fleet.localhost")
    daemon.run(quick(daemon.upload(), webhook=f"http://fleet.localhost:{receiver.server_port}/"))
    assert "not allowed" in until(lambda: daemon.logged("webhook"))[0]["detail"]
    assert receiver.calls == []
    daemon.stop()
    start("--allow-webhook", f"fleet.localhost,{receiver.place}")
    receiver.wait_for(1)


@on_sqlite
def test_proxy_variables_are_ignored(start, receiver):
    with Receiver() as proxy:
        daemon = start("--allow-webhook", "127.0.0.1",
                       variables={"http_proxy": proxy.url, "no_proxy": "", "NO_PROXY": ""})
        daemon.run(quick(daemon.upload(), webhook=receiver.url))
        until(lambda: daemon.logged("webhook"))
        assert (len(receiver.calls), len(proxy.calls)) == (1, 0)
