"""What several files of tests share."""

import subprocess
import sys
import textwrap
from collections.abc import Callable
from pathlib import Path

import metajit

PROJECT = Path(__file__).resolve().parents[3]

# It only ends a test that has failed, so it is long enough for any machine.
PATIENCE = 300

Load = Callable[..., metajit.Grammar]

PAIR = r"S = key:Word '=' value:Word; Word : [^\s=;]+;"
SUM = r"""
S = Sum;
?Sum = left:Sum op:[+\-] right:_Term / _Term;
_Term = .NUMBER / '(' Sum ')';
"""
NEST = "S = '[' (inner:S)? ']';"
# After its `a` it counts for ever, given a `max_steps` that allows that.
ENDLESS = "S = 'a' .ASK(began) (.EQ(A, 0) .CGEN(B, B + 1))* .PUT(B);"


def meta_s(rules: str) -> str:
    return f".SYNTAX S;\n{rules}\n.END;\n"


def run_python(script: str, folder: Path | None = None) -> str:
    """What a script prints in a process of its own, which must end cleanly."""
    ended = subprocess.run(
        [sys.executable, "-c", textwrap.dedent(script)],
        capture_output=True,
        text=True,
        cwd=folder,
        timeout=PATIENCE,
        check=False,
    )
    assert (ended.returncode, ended.stderr) == (0, "")
    return ended.stdout
