"""The project's Markdown pages, in pieces."""

import re
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def blocks(text):
    """The language and the text of each fenced block."""
    return FENCE.findall(text)


def prose(text):
    return FENCE.sub("", text)


def section(page, title):
    """What stands under a heading of the second level; empty if there is none."""
    return page.read_text().partition(f"\n## {title}\n")[2].partition("\n## ")[0]
