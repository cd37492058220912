"""Holds responses to openapi.yaml."""

from __future__ import annotations

import functools
import re
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import jsonschema
import requests
import yaml

REFERENCE_PATH = Path(__file__).parents[2] / "openapi.yaml"
REFERENCE = yaml.load(REFERENCE_PATH.read_text(), yaml.CSafeLoader)


def resolve(node: dict) -> dict:
    if "$ref" not in node:
        return node
    target = REFERENCE
    for name in node["$ref"].split("/")[1:]:
        target = target[name]
    return target


def first_items_only(node: dict) -> dict:
    """Nested lists, of which only the first is looked at. A floor has too many corners for more."""
    node = resolve(node)
    return node | {"items": [first_items_only(node["items"])]} if "items" in node else node


@functools.cache
def named_schema(reference: str) -> dict:
    return strict_schema(resolve({"$ref": reference}))


def strict_schema(node: dict) -> dict:
    """An OpenAPI schema as JSON Schema, in which a field that is not documented is an error."""
    if "$ref" in node:
        return named_schema(node["$ref"])
    schema = dict(node)
    if "properties" in node:
        schema["properties"] = {
            name: (first_items_only if name == "coordinates" else strict_schema)(field)
            for name, field in node["properties"].items()}
        schema.setdefault("additionalProperties", False)
    if "items" in node:
        schema["items"] = strict_schema(node["items"])
    for word in ("allOf", "anyOf", "oneOf"):
        if word in node:
            schema[word] = [strict_schema(part) for part in node[word]]
    return {"anyOf": [{"type": "null"}, schema]} if node.get("nullable") else schema


def check_value(value: Any, schema: dict) -> None:
    jsonschema.Draft4Validator(strict_schema(schema)).validate(value)


def check_named(value: Any, name: str) -> None:
    check_value(value, REFERENCE["components"]["schemas"][name])


def operation_of(method: str, path: str) -> dict | None:
    for template, operations in REFERENCE["paths"].items():
        if re.fullmatch(template.replace("{id}", "[^/]+"), path):
            return operations.get("get" if method == "HEAD" else method.lower())
    return None


def check_response(response: requests.Response) -> None:
    method, status = response.request.method or "", response.status_code
    path = urlsplit(response.url).path
    assert response.headers["X-Request-Id"]
    if status == 429:
        assert int(response.headers["Retry-After"]) > 0

    operation = operation_of(method, path)
    if operation:
        listed = operation["responses"]
        general = "4XX" if status in (400, 401, 403, 408, 413, 429) else None
        described = listed.get(str(status)) or listed.get(general)
        assert described, f"{method} {path} gave {status}, which is not listed: {response.text}"
    elif status >= 400:
        described = REFERENCE["components"]["responses"]["Refused"]
    else:
        assert not path.startswith("/v1") or method == "OPTIONS", f"{method} {path} is not listed"
        return  # a preflight, or one of the dashboard's files

    described = resolve(described)
    for name, header in described.get("headers", {}).items():
        assert name in response.headers or not resolve(header).get("required"), (
            f"{method} {path} gave {status} with no {name}")
    if "content" not in described:
        assert not response.content
        return
    media_type = response.headers["Content-Type"].split(";")[0]
    content = described["content"][media_type]
    if media_type.endswith("json") and method != "HEAD":
        check_value(response.json(), content["schema"])
        assert status < 400 or response.json()["status"] == status
