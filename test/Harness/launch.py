"""usage: metajit-lit [--engine=interp|jit] [PATH...] [LIT-OPTION...]

Runs the tests in the given files and folders of the source tree, or all of
them, once on each engine. Options such as -a and --filter=REGEX go to lit.
"""

import os
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def main(lit: str, suites: str, *arguments: str) -> None:
    engines: list[str] = []
    paths: list[Path] = []
    options: list[str] = []
    for argument in arguments:
        if argument in ("-h", "--help"):
            print(__doc__)
            return
        if argument in ("--engine=interp", "--engine=jit"):
            engines.append(argument.removeprefix("--engine="))
        elif argument.startswith("-"):
            options.append(argument)
        elif (path := Path(argument).resolve()).exists() and ROOT in path.parents:
            paths.append(path.relative_to(ROOT))
        else:
            sys.exit(f"metajit-lit: {argument} is not in the source tree")

    everything = [Path(name) for name in ("test", "docs", "README.md")]
    paths = paths or [path for path in everything if (ROOT / path).exists()]
    built = [name for name in ("interp", "jit") if Path(suites, name).is_dir()]
    if missing := set(engines) - set(built):
        sys.exit(f"metajit-lit: this build has no engine '{missing.pop()}'")
    # lit finds a suite's configuration from a path in its build folder.
    tests = [
        os.path.join(suites, engine, path)
        for engine in engines or built
        for path in paths
    ]
    python = [sys.executable] if lit.endswith(".py") else []
    command = [*python, lit, "-sv", "--no-progress-bar", *options, *tests]
    os.execv(command[0], command)


if __name__ == "__main__":
    main(*sys.argv[1:])
