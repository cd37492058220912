"""Asks a daemon for a job's exports."""

import requests

from harness.daemon import Daemon


class Exported:
    """A subclass plans the job."""

    service: Daemon
    job: dict

    def ask(self, name: str, **parameters: object) -> requests.Response:
        return self.service.get(f"/v1/jobs/{self.job['id']}/plan",
                                params={"format": name, **parameters})

    def export(self, name: str, **parameters: object) -> bytes:
        response = self.ask(name, **parameters)
        assert response.ok, response.text
        return response.content
