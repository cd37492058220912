"""Keys, origins, host names and TLS."""

import subprocess

import pytest
import requests

from harness.daemon import add_key, command, refusal
from harness.databases import query
from harness.floors import ROOM, quick

on_sqlite = pytest.mark.only("sqlite")
PAGE = "https://fleet.example"


def test_a_key_locks_the_running_service_for_good(daemon):
    assert daemon.get("/v1/maps").ok
    key = add_key(daemon.db, "backend")
    for route in ("/v1/maps", "/v1/jobs/x", "/metrics"):
        assert refusal(daemon.get(route)) == (401, "unauthorized")
    assert daemon.post("/v1/maps", data=ROOM).headers["WWW-Authenticate"] == "Bearer"
    for route in ("/healthz", "/readyz", "/openapi.yaml", "/"):
        assert daemon.get(route).ok
    daemon.use_key(key[:-1])
    assert refusal(daemon.get("/v1/maps")) == (401, "unauthorized")
    daemon.use_key(key)
    assert daemon.run(quick(daemon.upload()))["state"] == "succeeded"

    assert command("key", "revoke", "backend", "--db", daemon.db).returncode == 0
    assert refusal(daemon.get("/v1/maps")) == (401, "unauthorized")
    assert refusal(daemon.get("/v1/maps", headers={"Authorization": None})) == (401, "unauthorized")


@pytest.mark.parametrize("header", [{"Forwarded": "for=127.0.0.1"}, {"x-forwarded-for": "::1"},
                                    {"X-Real-IP": "127.0.0.1"}, {"Via": "1.1 proxy"}], ids=str)
def test_a_proxy_does_not_open_a_service_that_has_no_keys(start, header):
    chosen = start("--no-auth")
    assert chosen.get("/v1/maps", headers=header).ok
    chosen.stop()
    daemon = start()
    for route in ("/v1/maps", f"/v1/jobs/{'0' * 32}", "/metrics"):
        answer = daemon.get(route, headers=header)
        assert refusal(answer) == (403, "forbidden") and "oarpd key add" in answer.json()["detail"]
    assert daemon.get("/readyz", headers=header).ok
    daemon.use_key(add_key(daemon.db, "backend"))
    assert daemon.get("/v1/maps", headers=header).ok


def test_a_daemon_that_has_seen_keys_never_opens(daemon):
    daemon.use_key(add_key(daemon.db, "a"))
    assert daemon.get("/v1/maps").ok
    query(daemon.db, "DELETE FROM keys")
    assert refusal(daemon.get("/v1/maps", headers={"Authorization": None})) == (401, "unauthorized")
    daemon.use_key(add_key(daemon.db, "b"))
    assert daemon.get("/v1/maps").ok


def test_a_key_for_a_new_database_comes_with_a_warning(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    warning = command("key", "add", "a").stderr
    assert f"WARNING: made a new database at {tmp_path}/oarp.db" in warning
    assert command("key", "add", "b").stderr == ""


def test_a_status_poll_needs_a_key_like_any_other_request(daemon):
    job = daemon.run(quick(daemon.upload()))
    routes = [f"/v1/jobs/{name}" for name in (job["id"], "0" * 32, "x")]

    def statuses():
        return [daemon.get(route).status_code for route in routes]

    assert statuses() == [200, 404, 404]
    assert refusal(daemon.get(routes[0], headers={"Origin": PAGE})) == (403, "forbidden")
    key = add_key(daemon.db, "a")
    assert statuses() == [401] * 3
    daemon.use_key(key)
    assert statuses() == [200, 404, 404] and daemon.job(job) == job
    command("key", "revoke", "a", "--db", daemon.db)
    assert statuses() == [401] * 3


def test_a_read_only_key_changes_nothing(daemon):
    job = daemon.run(quick(daemon.upload()))
    daemon.use_key(add_key(daemon.db, "viewer", "--read-only"))
    route = f"/v1/jobs/{job['id']}"
    assert daemon.get(f"{route}/plan").ok and daemon.get("/metrics").ok
    for answer in (daemon.delete(route), daemon.post(f"{route}/cancel"),
                   daemon.post("/v1/maps", data=ROOM), daemon.post("/v1/jobs", json={})):
        assert refusal(answer) == (403, "forbidden")


def test_a_key_is_never_stored_or_logged(daemon):
    key = add_key(daemon.db, "o'brien")
    daemon.use_key(key)
    daemon.get("/v1/maps", params={"key": key})
    assert daemon.logged("request")[-1]["key"] == "o'brien"
    listed = command("key", "list", "--db", daemon.db).stdout
    assert listed.startswith("o'brien\tfull\t")
    assert key[5:] not in listed + daemon.log_text() + str(query(daemon.db, "SELECT * FROM keys"))


def test_a_name_belongs_to_one_valid_key(db):
    add_key(db, "a")
    assert "already" in command("key", "add", "a", "--db", db).stderr
    assert command("key", "revoke", "a", "--db", db).returncode == 0
    assert command("key", "revoke", "a", "--db", db).returncode == 1
    assert command("key", "add", "a\nb", "--db", db).returncode == 2
    add_key(db, "a", "--read-only")
    old, new = command("key", "list", "--db", db).stdout.splitlines()
    assert "revoked" in old and "read-only" in new and "revoked" not in new


@on_sqlite
def test_each_key_has_its_own_idempotency_keys(daemon):
    request, ids = quick(daemon.upload()), set()
    for name in "ab":
        daemon.use_key(add_key(daemon.db, name))
        ids.add(daemon.submit(request, headers={"Idempotency-Key": "1"})["id"])
    assert len(ids) == 2


def start_exposed(start, *flags):
    daemon = start("--listen", "0.0.0.0:0", *flags)
    daemon.url = f"http://127.0.0.1:{daemon.port}"
    return daemon


def test_beyond_loopback_a_first_key_is_made_and_printed_once(start):
    daemon = start_exposed(start)
    assert refusal(daemon.get("/v1/maps")) == (401, "unauthorized")
    key = daemon.process.stdout.readline().strip()
    daemon.stop()
    assert key not in daemon.log_text()

    daemon = start_exposed(start, "--no-auth")
    assert refusal(daemon.get("/v1/maps")) == (401, "unauthorized")
    daemon.stop()
    daemon = start_exposed(start)
    daemon.use_key(key)
    assert daemon.get("/v1/maps").ok
    daemon.stop()
    assert daemon.process.stdout.read() == ""


@on_sqlite
def test_no_auth_makes_no_key(start):
    assert start_exposed(start, "--no-auth").get("/v1/maps").ok


@on_sqlite
def test_other_pages_cannot_use_a_keyless_service(start):
    daemon = start("--allow-host", "planner")
    for headers in ({"Origin": PAGE}, {"Origin": "null"}, {"Origin": "http://127.0.0.1:1"},
                    {"Host": "rebound.example"}, {"Host": "localhost.example:80"},
                    {"Host": "rebound.example", "Origin": "http://rebound.example"}):
        answer = daemon.post("/v1/maps", data=ROOM, headers=headers)
        assert refusal(answer) == (403, "forbidden")
        assert "Access-Control-Allow-Origin" not in answer.headers
    assert daemon.items("/v1/maps") == []
    for headers in ({"Origin": daemon.url}, {"Host": "localhost:80"}, {"Host": "[::1]:80"},
                    {"Host": "planner:8080"}):
        assert daemon.get("/v1/maps", headers=headers).ok

    daemon.use_key(add_key(daemon.db, "a"))
    assert daemon.get("/v1/maps", headers={"Host": "any.example"}).ok


@on_sqlite
def test_an_allowed_origin_gets_cors(start):
    daemon = start("--allow-origin", f"http://other.example,{PAGE}")
    answer = daemon.post("/v1/maps", data=ROOM, headers={"Origin": PAGE})
    assert (answer.status_code, answer.headers["Access-Control-Allow-Origin"]) == (201, PAGE)
    assert "Location" in answer.headers["Access-Control-Expose-Headers"]
    assert answer.headers["Vary"] == "Origin"

    add_key(daemon.db, "a")
    asking = {"Origin": PAGE, "Access-Control-Request-Method": "DELETE"}
    preflight = daemon.request("OPTIONS", "/v1/jobs/x", headers=asking)
    assert preflight.status_code == 204
    assert "DELETE" in preflight.headers["Access-Control-Allow-Methods"]
    assert "Authorization" in preflight.headers["Access-Control-Allow-Headers"]
    assert daemon.get("/v1/maps", headers=asking).headers["Access-Control-Allow-Origin"] == PAGE
    stranger = daemon.request("OPTIONS", "/v1/jobs", headers=asking | {"Origin": PAGE + ".net"})
    assert refusal(stranger) == (403, "forbidden")


@on_sqlite
def test_https(start, tmp_path):
    cert, key = tmp_path / "cert.pem", tmp_path / "key.pem"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", "/CN=oarp",
                    "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", cert],
                   check=True, capture_output=True)
    daemon = start("--tls-cert", cert, "--tls-key", key)
    assert daemon.url.startswith("https://")
    daemon.http.verify = str(cert)
    job, _ = daemon.plan(quick(daemon.upload()))
    assert list(daemon.events(job)) == [job]
    with pytest.raises(requests.ConnectionError):
        daemon.http.get(f"http://127.0.0.1:{daemon.port}/healthz")

    swapped = command("--listen", "127.0.0.1:0", "--db", tmp_path / "other.db", "--tls-cert", key,
                      "--tls-key", cert)
    assert swapped.returncode == 1 and "matching pair" in swapped.stderr
