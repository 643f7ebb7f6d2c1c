"""The manual's pages, and the examples in them."""

import re

import pytest

from pvdesigner.base.assets import asset

DOCS = asset("docs")
ROOT = DOCS.parent
PAGES = [*sorted(DOCS.rglob("*.md")), ROOT / "README.md", ROOT / "CHANGELOG.md"]
_BLOCK = re.compile(r"(?:`([\w.-]+)`:\n\n)?^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page):
    """Return each block of code as the name to save it under, its language and its text."""
    return _BLOCK.findall(page.read_text("utf-8"))


def prose(page):
    return re.sub(r"(?ms)^```.*?^```$", "", page.read_text("utf-8"))


def examples(language):
    return [
        pytest.param(text, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, (_, kind, text) in enumerate(blocks(page), 1)
        if kind == language
    ]


def commands(page):
    """Return the words after ``pvdesigner`` in each of a page's commands."""
    lines = [line for _, _, text in blocks(page) for line in text.splitlines()]
    return [line.removeprefix("pvdesigner ") for line in lines if line.startswith("pvdesigner ")]
