"""Checks that a message names the `;` or `)` that was left out of real text.

Each slip takes one such sign out of a text that the grammar accepts. It counts
if the grammar then rejects the text, and is named if the first error has at most
160 characters and quotes the sign, other than as what it found.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

MAX_MESSAGE = 160
# Each slip is parsed up to its place, so longer texts would only take longer.
MAX_TEXT = 60_000

Message = dict[str, Any]


@dataclass(frozen=True)
class Slip:
    text: str
    offset: int

    @property
    def sign(self) -> str:
        return self.text[self.offset]

    def made(self) -> str:
        """The text without the sign. Two words around it stay apart."""
        before, after = self.text[: self.offset], self.text[self.offset + 1 :]
        joins = before[-1:].isalnum() and after[:1].isalnum()
        return before + " " * joins + after

    def is_named_in(self, message: str) -> bool:
        quoted = f"'{self.sign}'"
        wanted = message.replace(f"found {quoted}", "").replace(
            f"unexpected {quoted}", ""
        )
        return len(message) <= MAX_MESSAGE and quoted in wanted


def read(path: Path, suffix: str) -> Iterator[bytes]:
    """A file, or those with the suffix in a folder or an archive."""
    if path.is_dir():
        for member in sorted(path.rglob(f"*{suffix}")):
            if member.is_file():
                yield member.read_bytes()
    elif zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            for name in sorted(archive.namelist()):
                if name.endswith(suffix):
                    yield archive.read(name)
    else:
        yield path.read_bytes()


def texts_of(paths: list[Path], suffix: str, lines: int | None) -> Iterator[str]:
    for path in paths:
        for data in read(path, suffix):
            text = data.decode(errors="replace")
            rows = text.splitlines(keepends=True)
            step = lines or len(rows) or 1
            for start in range(0, len(rows), step):
                yield "".join(rows[start : start + step])


def parse(program: Path, grammar: Path, texts: list[str]) -> list[list[Message]]:
    """The messages for each text, from one run of the program."""
    with tempfile.TemporaryDirectory() as folder:
        names = [str(number) for number in range(len(texts))]
        for name, text in zip(names, texts):
            Path(folder, name).write_bytes(text.encode())
        options = ["--emit=none", "--diagnostics=json"]
        run = subprocess.run(
            [program.resolve(), *options, grammar.resolve(), *names],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            check=False,
        )
    if run.returncode not in (0, 1):
        sys.exit(f"{program} ended with {run.returncode}:\n{run.stderr.decode()}")
    found: dict[str, list[Message]] = {name: [] for name in names}
    for line in run.stderr.splitlines():
        message = json.loads(line)
        found.get(message["file"], []).append(message)
    return list(found.values())


def show(slip: Slip, messages: list[Message]) -> None:
    rows = slip.made().split("\n")
    line = slip.text.count("\n", 0, slip.offset) + 1
    column = slip.offset - slip.text.rfind("\n", 0, slip.offset)
    print(f"'{slip.sign}' left out at {line}:{column}")
    for message in [{"line": line, "column": column}, *messages]:
        if "message" in message:
            print("{line}:{column}: {severity}: {message}".format(**message))
        row, at = rows[message["line"] - 1].replace("\t", " "), message["column"] - 1
        print(f"    {row[max(at - 60, 0) : at]}‸{row[at : at + 30]}".rstrip())
    print()


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/dev slips", description=__doc__)
    add = parser.add_argument
    add("grammar", type=Path)
    add("texts", type=Path, nargs="+", help="files, folders or zip archives")
    add("--suffix", default="", help="of the files to take from those, as .java")
    add("--lines", type=int, metavar="N", help="cut each file into texts of N lines")
    add("--count", type=int, default=500, help="slips to make (default: 500)")
    add("--seed", type=int, default=1)
    add("--goal", type=float, default=90, help="percent to name (default: 90)")
    add("--show", type=int, default=0, metavar="N", help="print N of the slips")
    add("--missed", action="store_true", help="print only those that are not named")
    add("--program", type=Path, required=True, help="the metajit to check")
    asked = parser.parse_args()

    pick = random.Random(asked.seed)
    texts = [
        text
        for text in texts_of(asked.texts, asked.suffix, asked.lines)
        if len(text) <= MAX_TEXT
    ]
    texts = pick.sample(texts, min(len(texts), asked.count))
    verdicts = parse(asked.program, asked.grammar, texts) if texts else []
    places = [
        Slip(text, offset)
        for text, messages in zip(texts, verdicts)
        if not messages
        for offset, character in enumerate(text)
        if character in ";)"
    ]
    slips = pick.sample(places, min(len(places), asked.count))
    made = [slip.made() for slip in slips]
    outcomes = zip(slips, parse(asked.program, asked.grammar, made) if made else [])
    rejected = [(slip, messages) for slip, messages in outcomes if messages]
    if not rejected:
        sys.exit(f"{asked.grammar.name}: no slip was made in a text that it accepts")

    missed = [
        pair for pair in rejected if not pair[0].is_named_in(pair[1][0]["message"])
    ]
    for slip, messages in (missed if asked.missed else rejected)[: asked.show]:
        show(slip, messages)
    named = len(rejected) - len(missed)
    share = 100 * named / len(rejected)
    print(f"{asked.grammar.name}: {named} of {len(rejected)} slips named, {share:.1f}%")
    return int(share < asked.goal)


if __name__ == "__main__":
    sys.exit(main())
