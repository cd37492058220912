import base64
import hmac
import json

import pytest

from harness.daemon import refusal, until
from harness.databases import query
from harness.floors import quick
from harness.receiver import Receiver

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
