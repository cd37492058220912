"""The manual's recipe for nginx."""

import re
import shutil
from urllib.parse import urljoin, urlsplit

import pytest

from harness.daemon import add_key, command, refusal
from harness.floors import ROOM, quick
from harness.nginx import behind_nginx, recipe

pytestmark = [pytest.mark.only("sqlite"),
              pytest.mark.skipif(not shutil.which("nginx"), reason="needs Debian's nginx package")]


@pytest.fixture(params=["", "/oarp"])
def proxied(request, start):
    daemon = start("--workers", 0, "--max-body", "4M", "--no-auth", checked=False)
    with behind_nginx(daemon, request.param):
        yield daemon


def test_the_dashboard_and_its_uploads_pass_and_other_pages_do_not(proxied):
    page = proxied.get("/")
    for name in re.findall(r'(?:src|href)="([^#"]+)"', page.text):
        assert proxied.http.get(urljoin(page.url, name)).ok, name
    own = {"Origin": f"http://{urlsplit(proxied.url).netloc}"}
    assert proxied.post("/v1/maps", data=ROOM.ljust(3 << 20), headers=own).status_code == 201
    for headers in ({"Origin": "http://other.example"}, {"Host": "rebound.example"}):
        assert refusal(proxied.post("/v1/maps", data=ROOM, headers=headers)) == (403, "forbidden")


def test_the_recipe_keeps_a_service_with_no_keys_shut(daemon):
    with behind_nginx(daemon, ""):
        assert refusal(daemon.get("/v1/maps")) == (403, "forbidden")


def test_a_job_is_followed_from_its_location(proxied):
    proxied.use_key(add_key(proxied.db, "backend"))
    answer = proxied.post("/v1/jobs", json=quick(proxied.upload()), headers={"Prefer": "wait=0.1"})
    job = answer.json()
    assert answer.headers["Location"] == f"{urlsplit(proxied.url).path}/v1/jobs/{job['id']}"
    assert proxied.http.get(urljoin(answer.url, answer.headers["Location"])).json() == job
    stream = proxied.events(job)
    assert next(stream) == job
    proxied.cancel(job)
    assert [event["state"] for event in stream] == ["cancelled"]


def test_a_body_past_the_limit_gets_the_daemons_answer(proxied):
    for body in (bytes(40 << 20), iter([bytes(1 << 20)] * 40)):
        assert refusal(proxied.post("/v1/maps", data=body)) == (413, "too_large")


def test_nginx_outwaits_the_longest_poll():
    """`scripts/trials proxy` waits past nginx's own default."""
    longest = re.search(r"--max-wait .*\((\d+)m\)", command("--help").stdout)[1]
    assert int(re.search(r"proxy_read_timeout (\d+)m;", recipe(""))[1]) > int(longest)
