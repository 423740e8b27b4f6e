"""Runs the conformance suites on a program that is under an emulator.

The cases cap time and memory, to catch wrong growth. An emulator is slower and
has memory of its own, so this hands the suites' runner copies with wider caps.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

Case = dict[str, Any]

PLANNED = ["answers", "errors", "records", "shapes"]
DEFAULT_SECONDS = 20
SLOWDOWN = 30
EMULATOR_MB = 100
# The short form leaves out the cases that are there for their size, and takes
# only every so many from a suite that has hundreds.
MAX_SHORT_SUITE = 40


def widen(case: Case) -> Case:
    caps = {"seconds": case.get("seconds", DEFAULT_SECONDS) * SLOWDOWN}
    if "mb" in case:
        caps["mb"] = case["mb"] + EMULATOR_MB
    return case | caps


def shorten(cases: list[Case]) -> list[Case]:
    small = [case for case in cases if not {"seconds", "mb"} & case.keys()]
    return small[:: len(small) // MAX_SHORT_SUITE + 1]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("conformance", type=Path, help="the folder of the suites")
    parser.add_argument("program", help="a script that starts metajit")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--short", action="store_true", help="run a part")
    parser.add_argument("--engine", default="interp")
    asked = parser.parse_args()
    if not asked.conformance.is_dir():
        print(f"there is no {asked.conformance}, so its suites are left out")
        return 0

    suites = sorted(asked.conformance.glob("cases/*.json"))
    suites += [asked.conformance / "planned" / f"{name}.json" for name in PLANNED]

    def run(suite: Path) -> tuple[int, int]:
        cases = json.loads(suite.read_text(encoding="utf-8"))
        if not (cases := shorten(cases) if asked.short else cases):
            return 0, 0
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder, suite.name)
            copy.write_text(json.dumps([widen(case) for case in cases]))
            runner = [sys.executable, asked.conformance / "run", asked.program]
            printed = subprocess.run(
                [*runner, copy, "--", f"--engine={asked.engine}"],
                stdout=subprocess.PIPE,
                text=True,
                check=False,
            ).stdout
        # Should the runner itself fail, no case counts as passed.
        total = re.search(r"^(\d+) passed, \d+ failed\n", printed, re.MULTILINE)
        print(printed[: total.start()] if total else printed, end="", flush=True)
        passed = int(total[1]) if total else 0
        return passed, len(cases) - passed

    with ThreadPoolExecutor(asked.jobs) as pool:
        passed, failed = map(sum, zip(*pool.map(run, suites)))
    print(f"{passed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
