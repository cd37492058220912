"""All that a page links to or names exists."""

import json
import re

import pytest

from docs.pages import FLAG, PAGES, ROOT, anchors, blocks, daemon_flags, links, quoted
from harness.contract import REFERENCE

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
FLAGS_OF_OTHERS = {"--build-arg", "--single-transaction"}  # docker's and pg_restore's


def leads_somewhere(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


@each_page
def test_links_lead_somewhere(page):
    assert [link for link in links(page)
            if not link.startswith("https://") and not leads_somewhere(page, link)] == []


def test_the_readme_leads_to_every_page_and_every_picture_is_shown():
    targets = {page: {(page.parent / link.partition("#")[0]).resolve() for link in links(page)}
               for page in PAGES}
    assert set(PAGES[1:]) - targets[PAGES[0]] == set()
    assert set(ROOT.glob("docs/images/**/*.*")) - set().union(*targets.values()) == set()


@each_page
def test_paths_exist(page):
    folders = "api|cmake|core|docs|examples|migrations|packaging|scripts|server|tests"
    paths = re.findall(rf"^(?:{folders})/[\w./-]*", "\n".join(quoted(page)), re.MULTILINE)
    assert [path for path in paths if not (ROOT / path).exists()] == []


@each_page
def test_flags_exist(page):
    ours = " ".join(text for text in quoted(page) if text.startswith(("--", "oarpd ")))
    assert set(FLAG.findall(ours)) - daemon_flags() - FLAGS_OF_OTHERS == set()


@each_page
def test_routes_exist(page):
    routes = re.findall(r"\b(GET|POST|PUT|PATCH|DELETE) (/v1/[\w/{}]+)", " ".join(quoted(page)))
    assert [(method, path) for method, path in routes
            if method.lower() not in REFERENCE["paths"].get(path, {})] == []


def test_the_librarys_names_exist():
    names = re.compile(r"\b(?:oarp|OARP)_\w+")
    header = set(names.findall((ROOT / "core/include/oarp.h").read_text()))
    assert set(names.findall(" ".join(quoted(ROOT / "docs/library.md")))) - header == set()


@each_page
def test_json_parses(page):
    for text in blocks(page, "json"):
        json.loads(text)


def test_every_warning_of_the_planner_is_in_the_table():
    sources = "".join(file.read_text() for folder in ("core", "api/request")
                      for file in ROOT.glob(f"{folder}/**/*.c"))
    codes = set(re.findall(r'(?:add_warning|warning_add)\(\s*[^,"]+,\s*"(\w+)"', sources))
    table = (ROOT / "docs/api.md").read_text().partition("## Warnings")[2].partition("\n## ")[0]
    assert codes == set(re.findall(r"^\| `(\w+)` \|", table, re.MULTILINE)) - {"code"}
