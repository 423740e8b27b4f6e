"""Runs random listings on metajit and on a plain model of the machine.

usage: compare.py COUNT FOLDER METAJIT [OPTION...]

The listings jump, call, return and halt anywhere, as no compiler's would.
"""

import itertools
import random
import subprocess
import sys
from pathlib import Path
from typing import Optional

Instruction = tuple[str, int]
LABELS = 4
INPUTS = [
    "".join(word)
    for size in range(1, 5)
    for word in itertools.product("ab", repeat=size)
]
WEIGHTS = {"TEST": 7, "CALL": 4, "BT": 3, "BF": 3, "B": 1, "SET": 1, "DIAG": 1,
           "RETURN": 3, "HALT": 1, "PUT": 4, "TOGGLE": 1, "EQ": 1}  # fmt: skip


def spell(code: list[Instruction], labels: list[int]) -> str:
    lines = []
    for at, (name, operand) in enumerate(code):
        lines += [f"L{label}" for label, place in enumerate(labels) if place == at]
        lines += {
            "TEST": [f" TEST '{'ab'[operand % 2]}'"],
            "PUT": [" EXEC PUT", f" '{at};'", " END LIST"],
            "TOGGLE": [" EXEC CGEN", " GV V", " 1", " GV V", " -", " END LIST"],
            "EQ": [" EXEC EQ", " GV V", " 1", " END LIST"],
        }.get(
            name,
            [
                f" {name} L{operand}"
                if name in ("CALL", "B", "BT", "BF")
                else f" {name}"
            ],
        )
    return "\n".join(lines) + "\n"


def model(code: list[Instruction], labels: list[int], rest: str) -> Optional[str]:
    """The output, "" if the input is rejected, or None if the run does not end soon."""
    at, flag, variable, output = 0, False, False, ""
    returns: list[int] = []
    for _ in range(300):
        name, operand = code[at]
        at += 1
        if name == "TEST":
            flag = rest.startswith("ab"[operand % 2])
            rest = rest[flag:]
        elif name == "CALL":
            returns.append(at)
            at = labels[operand]
        elif name in ("B", "BT" if flag else "BF"):
            at = labels[operand]
        elif name in ("SET", "EQ"):
            flag = name == "SET" or variable
        elif name == "TOGGLE":
            variable = not variable
        elif name == "PUT":
            output += f"{at - 1};"
        elif name == "HALT":
            return "" if rest else output
        elif name == "RETURN" and returns:
            at = returns.pop()
        elif name == "RETURN" or (name == "DIAG" and not flag):
            return ""
    return None


def main(count: str, folder: str, *metajit: str) -> None:
    rng = random.Random(1)
    path = Path(folder, "random.msm")
    done = 0
    while done < int(count):
        names = rng.choices(list(WEIGHTS), list(WEIGHTS.values()), k=rng.randint(6, 20))
        names = ["PUT", "CALL", *names, rng.choice(["RETURN", "HALT"])]
        code = [(name, rng.randrange(LABELS)) for name in names]
        labels = [rng.randrange(1, len(code)) for _ in range(LABELS)]
        ending = {
            text: output
            for text in INPUTS
            if (output := model(code, labels, text)) is not None
        }
        if len(set(ending.values())) < 3:
            continue
        path.write_text(spell(code, labels))
        ran = subprocess.run(
            [*metajit, "--lines", path],
            input="\n".join(ending),
            capture_output=True,
            text=True,
            check=False,
        )
        expected = "".join(ending.values())
        found, errors = ran.stdout.replace("\n", ""), ran.stderr.count("error:")
        if found != expected or errors != list(ending.values()).count(""):
            sys.exit(
                f"{path} on {list(ending)}:\nexpected {expected}\n"
                f"found    {ran.stdout}\n{ran.stderr}"
            )
        done += 1


main(*sys.argv[1:])
