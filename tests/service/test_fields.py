"""Holds openapi.yaml to the table of fields, by what the daemon accepts and fills in."""

import re

import pytest
from shapely.geometry import box, mapping

from harness.contract import REFERENCE, REFERENCE_PATH, resolve

SCHEMAS = REFERENCE["components"]["schemas"]
TABLE = (REFERENCE_PATH.parent / "core/library/field_table.c").read_text()
ZONE = {"name": "a", "area": mapping(box(0, 0, 2, 2))}

# For each schema, the path of its object in a request, and how to put fields there.
HOLDERS = {
    "JobRequest": ("", lambda fields: fields),
    "Robot": ("robot.", lambda fields: {"robot": {"tool_width": 1} | fields}),
    "FleetRobot": ("fleet[0].", lambda fields: {"fleet": [fields]}),
    "Zone": ("zones[0].", lambda fields: {"zones": [ZONE | fields]}),
}


@pytest.fixture(scope="module")
def base(service):
    return {"map_id": service.upload(box(0, 0, 3, 3).wkt, crs="local")["id"],
            "robot": {"tool_width": 1}}


def properties(holder):
    return {name: resolve(schema) for name, schema in SCHEMAS[holder]["properties"].items()}


def answer(service, base, holder, name, value):
    return service.post("/v1/jobs", json=base | HOLDERS[holder][1]({name: value})).json()


@pytest.mark.parametrize("holder", HOLDERS)
def test_the_reference_has_the_fields_that_are_known(service, base, holder):
    in_table = set(re.findall(r'\{"(\w+)", FIELD_', TABLE))
    assert "tool_width" in in_table
    known = {name for name in in_table | set(properties(holder))
             if "not a known field" not in answer(service, base, holder, name, True)["detail"]}
    assert known == set(properties(holder))


def test_a_sites_zone_has_the_settings_of_any_zone():
    zone, of_site = properties("Zone"), properties("SiteZone")
    del zone["name"], zone["id"], zone["area"], of_site["name"]
    assert zone == of_site


@pytest.mark.parametrize("holder", HOLDERS)
def test_the_reference_has_each_range_and_each_word(service, base, holder):
    for name, schema in properties(holder).items():
        forms = {form["type"]: form for form in map(resolve, schema.get("oneOf", [schema]))
                 if "type" in form}
        number = forms.get("number") or forms.get("integer")
        words = [word for word in forms.get("string", {}).get("enum", []) if word]
        if not number and not words:
            continue
        refused = answer(service, base, holder, name, -1e12)
        assert refused["field"] == HOLDERS[holder][0] + name
        assert set(re.findall(r'"(\w+)"', refused["detail"])) == set(words), name
        if number:
            most = number.get("maximum", 2.0 ** 63 if number.get("format") == "int64" else None)
            limits = refused["values"]
            assert (limits["value"], limits["least"], limits.get("most")) == pytest.approx(
                (-1e12, number["minimum"], most)), name
            assert ("whole number" in refused["detail"]) == (number["type"] == "integer"), name


def test_the_reference_has_each_default(service, base):
    def filled(**robot):
        return service.submit(base | {"robot": robot})["request"]

    narrow, wide = filled(tool_width=1), filled(tool_width=2)
    for holder, first, second in [("JobRequest", narrow, wide),
                                  ("Robot", narrow["robot"], wide["robot"])]:
        fixed = {name: value for name, value in first.items()
                 if value is not None and value == second[name] and name != "map_id"}
        assert fixed == {name: schema["x-default"] for name, schema in properties(holder).items()
                         if "x-default" in schema}
    body = [[0.3, 0.2], [-0.2, 0.2], [-0.2, -0.2], [0.3, -0.2]]
    assert filled(tool_width=1, footprint=body)["robot"]["clearance"] == \
        properties("Robot")["clearance"]["x-default-with-footprint"]


@pytest.mark.parametrize("fields", [{"battery_time": 1e308}, {"turn_rate_deg": 0.005},
                                    {"turn_rate_deg": 600000}])
def test_the_ends_of_a_range_can_be_planned(service, base, fields):
    job, plan = service.plan(base | {"robot": {"tool_width": 1} | fields, "sweep_angle_deg": 60000})
    assert plan["summary"]["coverage"] > 0.5
