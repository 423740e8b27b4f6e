"""Runs the fuzz targets, one after another, from seeds that the project has."""

import argparse
import random
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
# In the order of metajit::Notation.
NOTATIONS = ["ms", "msm", "lm", "mic", "sdt", "peg"]
TARGETS = [*NOTATIONS, "lisp", "lisp-file", "z80", "engines"]
MAX_SEED_BYTES = 8192
MAX_ENGINES_BYTES = 1000
# These compile a grammar, or load LISP's support package, for each input. That
# takes far longer than a parse, so a short run gives them fewer inputs.
SLOW_TARGETS = {"engines", "lisp-file"}
SHORT_RUNS, SHORT_SLOW_RUNS, SHORT_SLOW_SEEDS = 3000, 400, 100

File = tuple[str, bytes]


def groups() -> Iterator[list[File]]:
    """Files that belong together, each with its extension."""
    shipped = sorted(p for p in (PROJECT / "grammars").rglob("*") if p.is_file())
    yield [(path.suffix[1:], path.read_bytes()) for path in shipped]
    for test in sorted((PROJECT / "test").rglob("*.test")):
        # The parts of a lit test, as split-file would write them.
        parts = re.split(rb"(?m)^#--- .*?(\w+)\n", test.read_bytes())
        yield list(zip(map(bytes.decode, parts[1::2]), parts[2::2]))
    for page in sorted((PROJECT / "docs").glob("*.md")):
        block = rb"(?s)<!-- file: \S*?(\w+) -->\s*```\w*\n(.*?)```"
        found = re.findall(block, page.read_bytes())
        yield [(kind.decode(), text) for kind, text in found]


def seeds(target: str) -> Iterator[bytes]:
    """Inputs in the forms that Fuzz.h describes."""
    pick = random.Random(1)
    for files in groups():
        inputs = [text for kind, text in files if kind not in NOTATIONS] or [b""]
        for kind, text in files:
            if kind in NOTATIONS and target in (kind, "engines"):
                for sample in pick.sample(inputs, min(len(inputs), 3)):
                    options = NOTATIONS.index(kind) | pick.choice([0, 0, 64, 128])
                    yield bytes([options]) + text + b"\n---\n" + sample
            elif target == "lisp-file" and kind in ("lisp", "lm"):
                # A Little META grammar is a file of LISP too.
                yield b"\0" + text + b"\n---\n" + pick.choice(inputs)
            elif (target, kind) == ("lisp", "lisp"):
                # The target reads one form, so each of a file's is a seed.
                yield from re.split(rb"(?m)^(?=\()", text)
            elif (target, kind) in [("lisp", "lm"), ("z80", "asm"), ("z80", "z80")]:
                yield text


def fuzz(program: Path, target: str, seconds: int | None) -> bool:
    """Runs a target for so long, or else for a short and repeatable while."""
    work = program.parents[1] / "fuzz" / target
    seed_folder, corpus = work / "seeds", work / "corpus"
    shutil.rmtree(seed_folder, ignore_errors=True)
    seed_folder.mkdir(parents=True)
    corpus.mkdir(exist_ok=True)

    slow = target in SLOW_TARGETS
    size = MAX_ENGINES_BYTES if target == "engines" else MAX_SEED_BYTES
    chosen = [seed for seed in seeds(target) if len(seed) <= size]
    if slow and not seconds:
        chosen = chosen[:: 1 + len(chosen) // SHORT_SLOW_SEEDS]
    for number, seed in enumerate(chosen):
        (seed_folder / str(number)).write_bytes(seed)

    command = [str(program), f"--target={target}", f"-max_len={size}"]
    command += ["-timeout=30", f"-artifact_prefix={work}/"]
    if seconds:
        command += [f"-max_total_time={seconds}", str(corpus)]
    else:
        runs = SHORT_SLOW_RUNS if slow else SHORT_RUNS
        command += ["-seed=1", f"-runs={runs}"]
    log = work / "log"
    with log.open("w") as out:
        status = subprocess.call([*command, seed_folder], stdout=out, stderr=out)
    lines = log.read_text(errors="replace").splitlines()
    report = [line for line in lines if not line.startswith("#")]
    summary = "\n".join(["failed", *report[-80:]]) if status else report[-1]
    print(f"{target}, from {len(chosen)} seeds: {summary}")
    return status == 0


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/dev fuzz", description=__doc__)
    parser.add_argument("--program", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=" ".join(TARGETS))
    length = parser.add_mutually_exclusive_group()
    length.add_argument("--seconds", type=int, default=300, help="for each target")
    length.add_argument("--short", action="store_true", help="a few seeded runs")
    args = parser.parse_args()
    if unknown := set(args.targets) - set(TARGETS):
        parser.error(f"no target {min(unknown)}; there are {', '.join(TARGETS)}")

    seconds = None if args.short else args.seconds
    clean = [fuzz(args.program, name, seconds) for name in args.targets or TARGETS]
    print(f"{clean.count(True)} passed, {clean.count(False)} failed")
    return not all(clean)


if __name__ == "__main__":
    sys.exit(main())
