"""Runs oarpd, and calls it as a client would."""

from __future__ import annotations

import json
import os
import re
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any, Callable, Iterator, TypeVar

import requests

from harness.contract import check_named, check_response
from harness.floors import ROOM

BINARY = Path(os.environ.get("OARPD", Path(__file__).parents[2] / "build/oarpd")).resolve()
ENDED = ("succeeded", "failed", "cancelled")
PATIENCE = 120  # seconds; only a fault uses them up
# Or the daemon may close an idle connection just as the client sends on it. A later flag wins.
KEEP_CONNECTIONS = ("--client-timeout", "1d")

Result = TypeVar("Result")


def until(probe: Callable[[], Result | None], interval: float = 0.01) -> Result:
    """The first result that is true."""
    deadline = time.monotonic() + PATIENCE
    while not (result := probe()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(interval)
    return result


def environment(**variables: str) -> dict[str, str]:
    return {k: v for k, v in os.environ.items() if not k.startswith("OARP_")} | variables


def command(*arguments: object, **variables: str) -> subprocess.CompletedProcess:
    """Runs oarpd to its end."""
    return subprocess.run([BINARY, *map(str, arguments)], capture_output=True, text=True,
                          timeout=PATIENCE, env=environment(**variables))


def add_key(db: str, *arguments: str) -> str:
    result = command("key", "add", *arguments, "--db", db)
    assert re.fullmatch(r"oarp_[0-9a-f]{48}\n", result.stdout), result.stderr
    return result.stdout.strip()


def stand_ins(folder: Path, **variables: str) -> dict[str, str]:
    """Builds stand_ins.c in the folder, and adds the variables that load it into a daemon."""
    library = folder / "stand_ins.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library,
                    Path(__file__).with_name("stand_ins.c")], check=True)
    return variables | {"LD_PRELOAD": str(library), "ASAN_OPTIONS": "verify_asan_link_order=0"}


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def request_head(method: str, target: str, *headers: str) -> bytes:
    lines = [f"{method} {target} HTTP/1.1", "Host: localhost", *headers]
    return "\r\n".join([*lines, "", ""]).encode()


class Daemon:
    """Every response is checked against openapi.yaml, unless `checked` is off."""

    def __init__(self, db: object, *flags: object, checked: bool = True,
                 variables: dict[str, str] | None = None) -> None:
        self.db, self.checked = str(db), checked
        self._log = tempfile.NamedTemporaryFile("ab")
        self.process = subprocess.Popen(
            [BINARY, "--listen", "127.0.0.1:0", "--db", self.db, *KEEP_CONNECTIONS,
             *map(str, flags)],
            text=True, stdout=subprocess.PIPE, stderr=self._log, env=environment(**variables or {}))
        assert self.process.stdout
        greeting = self.process.stdout.readline()
        assert greeting.startswith("listening on "), self.log_text()
        self.url = greeting.split()[-1]
        self.port = int(self.url.rpartition(":")[2])
        self.http = requests.Session()
        self.http.trust_env = False

    def __enter__(self) -> Daemon:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def stop(self) -> None:
        """Ends it as an operator would. A crash, a leak or a sanitizer's report fails here."""
        self.http.close()
        if self.process.returncode is not None:
            return
        self.process.send_signal(signal.SIGCONT)
        self.process.terminate()
        try:
            assert self.process.wait(PATIENCE) == 0, self.log_text()[-6000:]
        finally:
            self.process.kill()

    def kill(self) -> None:
        self.process.kill()
        assert self.process.wait() == -signal.SIGKILL, self.log_text()[-6000:]

    def log_text(self) -> str:
        return Path(self._log.name).read_text(errors="replace")  # a line may be half written

    def logged(self, event: str) -> list[dict]:
        entries = map(json.loads, self.log_text().split("\n")[:-1])
        return [entry for entry in entries if entry["event"] == event]

    def use_key(self, key: str) -> None:
        self.http.headers["Authorization"] = f"Bearer {key}"

    def request(self, method: str, route: str, **arguments: Any) -> requests.Response:
        response = self.http.request(method, self.url + route, timeout=PATIENCE, **arguments)
        if self.checked:
            check_response(response)
        return response

    def get(self, route: str, **arguments: Any) -> requests.Response:
        return self.request("GET", route, **arguments)

    def post(self, route: str, **arguments: Any) -> requests.Response:
        return self.request("POST", route, **arguments)

    def delete(self, route: str, **arguments: Any) -> requests.Response:
        return self.request("DELETE", route, **arguments)

    def connect(self, first_bytes: bytes = b"") -> socket.socket:
        """A bare connection, for what `requests` will not send."""
        connection = socket.create_connection(("127.0.0.1", self.port), timeout=PATIENCE)
        connection.sendall(first_bytes)
        return connection

    def upload(self, content: str | bytes | dict = ROOM, **options: object) -> dict:
        """The map. `content` is a body, or files by name."""
        if isinstance(content, dict):
            files = [("file", part) for part in content.items()]
            return body_of(self.post("/v1/maps", files=files, params=options))
        return body_of(self.post("/v1/maps", data=content, params=options))

    def submit(self, request: dict, **arguments: Any) -> dict:
        return body_of(self.post("/v1/jobs", json=request, **arguments))

    def job(self, job: dict, **arguments: Any) -> dict:
        """The job as it is now."""
        return body_of(self.get(f"/v1/jobs/{job['id']}", **arguments))

    def cancel(self, job: dict) -> dict:
        return body_of(self.post(f"/v1/jobs/{job['id']}/cancel"))

    def wait(self, job: dict, states: tuple[str, ...] = ENDED) -> dict:
        headers = {"Prefer": "wait=10"} if states == ENDED else {}
        job = until(lambda: now if (now := self.job(job, headers=headers))["state"]
                    in states + ENDED else None, interval=0.002)
        assert job["state"] in states, job
        return job

    def run(self, request: dict) -> dict:
        """The ended job."""
        job = self.submit(request, headers={"Prefer": "wait=10"})
        return job if job["state"] in ENDED else self.wait(job)

    def plan(self, request: dict) -> tuple[dict, dict]:
        """The succeeded job, and its plan."""
        job = self.run(request)
        assert job["state"] == "succeeded", job["error"]
        return job, body_of(self.get(f"/v1/jobs/{job['id']}/plan"))

    def items(self, route: str, **parameters: Any) -> list[dict]:
        """All pages of a list."""
        page = body_of(self.get(route, params=parameters))
        rest = self.items(route, **parameters | {"cursor": page["next"]}) if page["next"] else []
        return page["items"] + rest

    def events(self, job: dict) -> Iterator[dict]:
        for line in self.get(f"/v1/jobs/{job['id']}/events", stream=True).iter_lines(None):
            if line.startswith(b"data: "):
                event = json.loads(line.removeprefix(b"data: "))
                check_named(event, "Job")
                yield event

    def memory(self, kind: str) -> int:
        """Bytes, by a name in /proc/PID/status."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.partition(f"{kind}:")[2].split()[0]) << 10

    def metric(self, sample: str) -> float:
        lines = self.get("/metrics").text.splitlines()
        return sum(float(line.split()[-1]) for line in lines if line.startswith(f"oarp_{sample} "))


def body_of(response: requests.Response) -> dict:
    assert response.ok, response.text
    return response.json()


def refusal(response: requests.Response) -> tuple[int, str]:
    assert not response.ok, response.text
    return response.status_code, response.json()["code"]


def read_reply(connection: socket.socket) -> tuple[int, dict]:
    """The status and JSON body of a bare connection's next reply."""
    with connection.makefile("rb") as stream:
        status, size = int(stream.readline().split()[1]), 0
        while line := stream.readline().strip().lower():
            if line.startswith(b"content-length:"):
                size = int(line.split()[1])
        return status, json.loads(stream.read(size))
