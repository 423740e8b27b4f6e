"""Runs the examples on a Markdown page.

In a `console` block, a line that starts with `$ ` is a command, which goes on
while its lines end in a backslash. The lines after it are all that it prints,
on standard output and standard error. In them `...` stands for any text, and
alone on a line for any number of lines. A fenced block that follows the line
`<!-- file: NAME -->` is written to that file. One shell runs the whole page.

A block that follows `<!-- requires: FEATURE, ... -->` is left out unless lit has
all of those features.
"""

import re
import shlex
import subprocess
from collections.abc import Iterator, Set
from dataclasses import dataclass, field
from pathlib import Path

FENCE = re.compile(r"( *)(`{3,})\s*(\S*)")
FILE_COMMENT = re.compile(r"\s*<!-- file: (\S+) -->")
REQUIRES_COMMENT = re.compile(r"\s*<!-- requires: (.+) -->")
SEPARATOR = "\x1e--next-step--\x1e"
TIMEOUT_SECONDS = 600


@dataclass
class Step:
    """A command, the line of the page that has it, and what it should print."""

    line: int
    command: str
    expected: list[str] = field(default_factory=list)


def _commands(first_line: int, block: list[str]) -> list[Step]:
    steps: list[Step] = []
    for number, text in enumerate(block, first_line):
        if steps and steps[-1].command.endswith("\\"):
            steps[-1].command += "\n" + text
        elif text.startswith("$ "):
            steps.append(Step(number, text[2:]))
        elif steps:
            steps[-1].expected.append(text)
        else:
            raise ValueError(f"line {number}: a console block starts with '$ '")
    return steps


def _write_file(line: int, name: str, block: list[str]) -> Step:
    text = shlex.quote("".join(text + "\n" for text in block))
    folder = shlex.quote(str(Path(name).parent))
    return Step(line, f"mkdir -p {folder} && printf %s {text} > {shlex.quote(name)}")


def read_steps(page: str, features: Set[str]) -> Iterator[Step]:
    lines = enumerate(page.splitlines(), 1)
    name, is_wanted = None, True
    for number, text in lines:
        if fence := FENCE.match(text):
            indent, ticks, language = fence.groups()
            block = []
            for _, inside in lines:
                if inside.strip() == ticks:
                    break
                block.append(inside.removeprefix(indent))
            if name:
                yield _write_file(number, name, block)
            elif language == "console" and is_wanted:
                yield from _commands(number + 1, block)
        if text.strip():
            comment = FILE_COMMENT.match(text)
            name = comment[1] if comment else None
            comment = REQUIRES_COMMENT.match(text)
            is_wanted = not comment or set(comment[1].split(", ")) <= features


def _tidy(lines: list[str]) -> list[str]:
    """Without the white space at the ends of lines, which a page cannot show."""
    return "\n".join(line.rstrip() for line in lines).rstrip().splitlines()


def _fits(expected: list[str], printed: list[str]) -> bool:
    pattern = "".join(
        r"(?:.*\n)*"
        if line.strip() == "..."
        else ".*".join(map(re.escape, line.split("..."))) + "\n"
        for line in _tidy(expected)
    )
    return bool(re.fullmatch(pattern, "".join(f"{x}\n" for x in _tidy(printed))))


def run_steps(steps: list[Step], folder: Path, env: dict[str, str]) -> list[str]:
    """Runs the steps in `folder`, and describes each that went wrong."""
    # The separator keeps the exit status, so that a page can show `echo $?`.
    script = f"separate() {{ local s=$?; printf %s '{SEPARATOR}'; return $s; }}\n"
    script += "".join(f"{step.command}\nseparate\n" for step in steps)
    script_file = folder.with_suffix(".sh")
    script_file.write_text(script, encoding="utf-8")
    shell = subprocess.run(
        ["bash", script_file],
        cwd=folder,
        env=env,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        timeout=TIMEOUT_SECONDS,
        check=False,
    )
    *outputs, rest = shell.stdout.decode(errors="replace").split(SEPARATOR)
    faults = [
        f"line {step.line}: $ {step.command}\n--- the page has\n"
        + "".join(f"{line}\n" for line in step.expected)
        + f"--- but it printed\n{output}"
        for step, output in zip(steps, outputs)
        if not _fits(step.expected, output.splitlines())
    ]
    if len(outputs) < len(steps):
        faults.append(f"line {steps[len(outputs)].line}: the shell ended\n{rest}")
    return faults
