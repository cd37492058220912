#!/usr/bin/env python3
"""A fleet backend in small: two robots share a floor, one breaks down, and the other finishes.

Writes the VDA 5050 orders that it would publish into the current folder. Needs the package
`requests`. OARP_URL names the service, and OARP_KEY holds a key if it needs one.
"""

from __future__ import annotations

import json
import os
import sys
import uuid
from pathlib import Path
from typing import Any

import requests

URL = os.environ.get("OARP_URL", "http://127.0.0.1:8080")
FLOOR = Path(__file__).parent / "floors" / "building.wkt"
ROBOT = {"tool_width": 0.8, "max_speed": 1.2}

session = requests.Session()
if key := os.environ.get("OARP_KEY"):
    session.headers["Authorization"] = f"Bearer {key}"


def call(method: str, path: str, **arguments: Any) -> dict:
    response = session.request(method, URL + path, timeout=60, **arguments)
    if not response.ok:
        sys.exit(response.json()["detail"])
    return response.json()


def plan(request: dict) -> tuple[str, dict]:
    """Returns the job's id and its plan."""
    # With this header, sending the request again after a lost answer makes no second job.
    job = call("POST", "/v1/jobs", json=request, headers={"Idempotency-Key": str(uuid.uuid4())})
    while job["state"] in ("queued", "running"):
        job = call("GET", f"/v1/jobs/{job['id']}", headers={"Prefer": "wait=30"})
    if job["state"] != "succeeded":
        sys.exit(job["error"]["detail"] if job["error"] else "The job was cancelled.")
    summary = job["summary"]
    print(f"{job['request']['label']}: {summary['coverage']:.1%} in {summary['finish']:.0f} s")
    return job["id"], call("GET", f"/v1/jobs/{job['id']}/plan")


def dispatch(job_id: str, routes: list[dict], stage: str) -> None:
    """An order is released up to the first waypoint at which its robot waits for another.
    vda5050/send.mjs shows how to release the rest."""
    for index, route in enumerate(routes):
        query = {"format": "vda5050", "route": index}
        order = call("GET", f"/v1/jobs/{job_id}/plan", params=query)
        waits = {f"r{index}-w{at}" for at, each in enumerate(route["waypoints"]) if "after" in each}
        nodes = order["nodes"]
        stop = next((node for node in nodes if node["nodeId"] in waits), nodes[-1])
        for item in nodes + order["edges"]:
            item["released"] = item["sequenceId"] <= stop["sequenceId"]
        Path(f"{stage}-{order['serialNumber']}.json").write_text(json.dumps(order))


def main() -> None:
    floor = call("POST", "/v1/maps", files={"file": (FLOOR.name, FLOOR.read_bytes())})
    shared = {"map_id": floor["id"], "robot": ROBOT, "effort": "fast"}
    fleet = [{"name": "east", "start": {"x": 33, "y": 7}},
             {"name": "west", "start": {"x": 1, "y": 11.7}}]
    job_id, first = plan({**shared, "fleet": fleet, "label": "Both robots"})
    dispatch(job_id, first["routes"], "first")

    # Real robots report a lastNodeId such as "r1-w17": route 1, waypoint 17.
    progress = [{"route": index, "waypoint": len(route["waypoints"]) // 2}
                for index, route in enumerate(first["routes"])]

    # By its name, west goes on from the waypoint that it reached, and keeps its dock.
    job_id, rest = plan({**shared, "fleet": [{"name": "west"}], "label": "West finishes",
                         "resume": {"job_id": job_id, "progress": progress}})
    dispatch(job_id, rest["routes"], "rest")


if __name__ == "__main__":
    main()
