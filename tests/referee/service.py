"""Starts oarpd on a scratch database and calls it as a client would."""

from __future__ import annotations

import subprocess
import tempfile
from pathlib import Path
from typing import Any

import requests

from referee.floors import ros_image

ENDED = ("succeeded", "failed", "cancelled")
PATIENCE = 120  # seconds, for one answer


class Refused(Exception):
    """The service answered with a problem, or the job failed."""

    def __init__(self, problem: dict) -> None:
        super().__init__(f"{problem.get('code')}: {problem.get('detail')}")
        self.code = problem.get("code")
        self.values = problem.get("values", {})


def map_files(file: Path) -> list[Path]:
    return [file, ros_image(file)] if file.suffix == ".yaml" else [file]


class Service:
    def __init__(self, binary: Path, *flags: str) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        self._log = Path(self._scratch.name, "log")
        database = f"{self._scratch.name}/oarp.db"
        command = [str(binary.resolve()), "--listen", "127.0.0.1:0", "--db", database, *flags]
        with self._log.open("w") as log:
            self.process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True)
        assert self.process.stdout
        greeting = self.process.stdout.readline()
        if not greeting.startswith("listening on "):
            self.process.kill()
            raise RuntimeError(f"oarpd did not start: {greeting!r}\n{self._log.read_text()}")
        self.url = greeting.split()[-1]
        self.http = requests.Session()
        self.http.trust_env = False

    def __enter__(self) -> Service:
        return self

    def __exit__(self, *_: object) -> None:
        """Stops it gently, so that a sanitizer can report, and fails unless all was well."""
        self.http.close()
        self.process.terminate()
        try:
            if status := self.process.wait(PATIENCE):
                raise RuntimeError(f"oarpd ended with {status}:\n{self._log.read_text()[-8000:]}")
        finally:
            self.process.kill()
            self._scratch.cleanup()

    def call(self, method: str, route: str, **arguments: Any) -> requests.Response:
        response = self.http.request(method, self.url + route, timeout=PATIENCE, **arguments)
        if response.status_code >= 400:
            raise Refused(response.json())
        return response

    def upload(self, file: Path) -> str:
        """The id of a map in local metres."""
        files = [("file", (part.name, part.read_bytes())) for part in map_files(file)]
        options = {} if file.suffix == ".yaml" else {"crs": "local"}
        return self.call("POST", "/v1/maps", files=files, params=options).json()["id"]

    def submit(self, request: dict) -> dict:
        return self.call("POST", "/v1/jobs", json=request).json()

    def wait(self, job: dict) -> dict:
        """The job, once it has succeeded."""
        while job["state"] not in ENDED:
            job = self.call("GET", f"/v1/jobs/{job['id']}", headers={"Prefer": "wait=30"}).json()
        if job["state"] != "succeeded":
            raise Refused(job.get("error") or {"code": job["state"]})
        return job

    def plan(self, request: dict) -> tuple[dict, dict]:
        """The finished job and its plan."""
        job = self.wait(self.submit(request))
        return job, self.call("GET", f"/v1/jobs/{job['id']}/plan").json()
