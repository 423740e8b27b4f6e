"""Prints each link of some Markdown pages that leads nowhere.

    links.py PROJECT PAGE...

A path into a folder of lib/, such as `IR/Expr.h` or `API/Image`, counts as a link.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path


def prose(page: Path) -> str:
    return re.sub(r"(?ms)^ *```.*?^ *```", "", page.read_text(encoding="utf-8"))


def anchors(page: Path) -> set[str]:
    """Those of its headings, as GitHub makes them."""
    return {
        re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
        for heading in re.findall(r"(?m)^#+ (.*)", prose(page))
    }


def broken_links(page: Path, library: Path) -> Iterator[str]:
    text = prose(page)
    for link in re.findall(r"\]\(([^):]+)\)", re.sub(r"`[^`]*`", "", text)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield link
    for folder, name in re.findall(r"`([A-Z]\w+)/([\w/.]+)`", text):
        forms = (library / folder / (name + end) for end in ("", ".h", ".cpp"))
        if not any(form.exists() for form in forms):
            yield f"{folder}/{name}"


if __name__ == "__main__":
    project, *pages = map(Path, sys.argv[1:])
    for each in pages:
        for broken in broken_links(each, project / "lib"):
            print(f"{each.name}: {broken}")
