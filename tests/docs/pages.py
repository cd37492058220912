"""Reads the Markdown pages."""

from __future__ import annotations

import functools
import re
import subprocess
from pathlib import Path

from harness.daemon import BINARY

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z0-9-]*")


def blocks(page: Path, language: str) -> list[str]:
    return [text for kind, text in BLOCK.findall(page.read_text()) if kind == language]


def prose(page: Path) -> str:
    return BLOCK.sub("", page.read_text())


def quoted(page: Path) -> list[str]:
    """What is in backquotes."""
    return [" ".join(text.split()) for text in re.findall(r"`([^`]+)`", prose(page))]


def links(page: Path) -> list[str]:
    text = re.sub(r"`[^`]+`", "code", prose(page))
    return re.findall(r'(?:\]\(|\bsrc="|\bhref=")([^)"\s]+)', text)


def anchors(page: Path) -> set[str]:
    """As GitHub makes them of headings."""
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
            for title in re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)}


@functools.cache
def flags_of(*command: str | Path) -> set[str]:
    done = subprocess.run([*command, "--help"], capture_output=True, text=True, check=True)
    return set(FLAG.findall(done.stdout))


def daemon_flags() -> set[str]:
    return flags_of(BINARY) | flags_of(BINARY, "plan") | flags_of(BINARY, "key")
