"""Requests made from openapi.yaml, and then spoilt."""

from __future__ import annotations

import json
import random
from collections import Counter
from typing import Any
from urllib.parse import quote

from harness.contract import REFERENCE, resolve
from harness.daemon import Daemon, until
from harness.databases import query
from harness.floors import ROOM, quick

ODD_TEXTS = ["", " ", "\0", "a\0b", "-1", "1e999", "nan", "9" * 400, "../..", "%s%n", "\r\n", "é😀",
             "x" * 3000, "'; --", "<a>", "EPSG:0", "1,2,3,4", "0" * 32, "wait=-1e999", "*", '"']
ODD_VALUES: list[Any] = [
    *ODD_TEXTS, None, True, 0, -1, 0.5, 1e308, -1e308, 5e-324, 2**63, 2**63 - 1, [], {}, [[]],
    [None], {"x": 1}, {"type": "Polygon", "coordinates": [[[0]]]}, "\ud800"]
ZONE = {"type": "Polygon", "coordinates": [[[2, 1], [3, 1], [3, 2], [2, 1]]]}
FORM = ('--b\r\nContent-Disposition: form-data; name="file"; filename="a.wkt"\r\n\r\n'
        f"{ROOM}\r\n--b--\r\n")
# A valid value of these would make a long job or a long wait, which is not what is tried here.
FIXED = {"tool_width": 1, "effort": "fast", "Prefer": "wait=0", "Idempotency-Key": "k"}


class Spoiler:
    def __init__(self, map_id: str, job_id: str) -> None:
        self.chance = random.Random(1)
        self.known = FIXED | {"map_id": map_id, "job_id": job_id}
        self.known |= dict.fromkeys(("area", "keep_out", "tool_off"), ZONE)

    def valid(self, schema: dict, name: str = "") -> Any:
        schema = resolve(schema)
        choices = schema.get("allOf") or schema.get("oneOf") or schema.get("anyOf")
        if name in self.known:
            return json.loads(json.dumps(self.known[name]))
        if choices:
            return self.valid(self.chance.choice(choices))
        if "enum" in schema:
            return self.chance.choice(schema["enum"])
        if schema["type"] == "object":
            fields = schema.get("properties", {})
            required = ["x", "y"] if "lon" in fields else schema.get("required", [])
            return {field: self.valid(part, field) for field, part in fields.items()
                    if field in required or self.chance.random() < 0.15}
        if schema["type"] == "array":
            return [self.valid(schema["items"]) for _ in range(self.chance.randint(1, 2))]
        plain = "a" if schema["type"] == "string" else 1
        return schema.get("example", schema.get("default", plain))

    def spoil_value(self, value: Any) -> Any:
        """Replaces, drops or adds one thing, somewhere inside."""
        if not value or not isinstance(value, (dict, list)) or self.chance.random() < 0.1:
            return self.chance.choice(ODD_VALUES)
        place = self.chance.choice(list(value) if isinstance(value, dict) else range(len(value)))
        luck = self.chance.random()
        if luck < 0.1:
            del value[place]
        elif luck < 0.2 and isinstance(value, dict):
            value[self.chance.choice(ODD_TEXTS)] = 1
        else:
            value[place] = self.spoil_value(value[place])
        return value

    def spoil_bytes(self, text: str) -> bytes:
        data, at = text.encode(), self.chance.randrange(len(text))
        noise = self.chance.choice([self.chance.randbytes(3), b"[" * 3000, b"(" * 3000, b"9e99"])
        return self.chance.choice([data[:at], data[:at] + noise + data[at:],
                                   data[:at] + data[at + 2:], text.encode("utf-16")[:-1]])

    def body(self, path: str, operation: dict, headers: dict) -> bytes:
        if path == "/v1/maps":
            if self.chance.random() < 0.5:
                return self.spoil_bytes(ROOM)
            headers["Content-Type"] = "multipart/form-data; boundary=b"
            return self.spoil_bytes(FORM)
        request = self.valid(operation["requestBody"]["content"]["application/json"]["schema"])
        if self.chance.random() < 0.2:
            return self.spoil_bytes(json.dumps(request))
        return json.dumps(self.spoil_value(request)).encode()

    def request(self, path: str, method: str, operation: dict) -> tuple[str, str, dict]:
        """A method, a route and the rest, with at least one of them spoilt."""
        parameters = [resolve(each) for each in operation.get("parameters", [])]
        target = self.chance.choice(["method", "body", "unknown", *parameters, *parameters,
                                     *["id"] * ("{id}" in path),
                                     *["body"] * 20 * ("requestBody" in operation)])
        odd = self.chance.choice(ODD_TEXTS)
        given: dict[str, dict] = {"query": {}, "header": {}}
        for each in parameters:
            if each is target or self.chance.random() < 0.15:
                value = odd if each is target else str(self.valid(each["schema"], each["name"]))
                plain = value if each["in"] == "query" else quote(value, safe='="*')
                given[each["in"]][each["name"]] = plain
        data = ROOM.encode() if path == "/v1/maps" else b""
        if target == "body":
            has_body = "requestBody" in operation
            data = self.body(path, operation, given["header"]) if has_body else odd.encode()
        elif target == "unknown":
            given["query"][odd] = odd
        elif target == "method":
            method = self.chance.choice(["PUT", "PATCH", "OPTIONS", "TRACE", "BREW"])
        # The known job and map are never deleted.
        known = self.known["map_id" if "maps" in path else "job_id"] if method != "DELETE" else "0"
        route = path.replace("{id}", quote(odd + "x", safe="") if target == "id" else str(known))
        return method, route, {"params": given["query"], "headers": given["header"], "data": data}


def malformed(db: str, count: int) -> dict:
    """Sends spoilt requests until `count` have been refused."""
    operations = [(path, method.upper(), operation) for path, item in REFERENCE["paths"].items()
                  for method, operation in item.items() if method != "parameters"]
    weights = [1 + len(operation.get("parameters", [])) + 20 * ("requestBody" in operation)
               for _, _, operation in operations]
    statuses: Counter[int] = Counter()
    with Daemon(db, "--workers", 1, "--max-wait", 0.01, "--max-job-time", 1) as daemon:
        floor = daemon.upload()
        spoiler = Spoiler(floor["id"], daemon.run(quick(floor))["id"])
        while sum(statuses[status] for status in statuses if status >= 400) < count:
            assert statuses.total() < 2 * count, "too few are refused"
            method, route, rest = spoiler.request(*spoiler.chance.choices(operations, weights)[0])
            # libmicrohttpd 1.0 refuses a NUL in the path with a page of its own.
            daemon.checked = "%00" not in route
            answer = daemon.request(method, route, **rest)
            assert answer.status_code < 500, (method, route, rest, answer.text)
            statuses[answer.status_code] += 1
        daemon.checked = True
        # Some spoilt requests are still valid, and become jobs.
        until(lambda: not query(db, "SELECT 1 FROM jobs WHERE finished_at IS NULL"), interval=0.1)
        for job in daemon.items("/v1/jobs", state="failed"):
            assert job["error"]["status"] < 500, job
    return {"refused": count, "sent": statuses.total(), "by status": dict(sorted(statuses.items()))}
