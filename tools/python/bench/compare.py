"""Measures the Python package against Lark and re, and on two cores against one.

The two sides of a row take turns on the same input, which is a str in memory, and
their answers are compared first. A rate is of the median round, and includes freeing
the result. A ratio is the median of those of the rounds. Times are processor time,
but the rows for two cores go by the wall clock, and so need a quiet machine.
"""

import argparse
import itertools
import json
import logging
import os
import platform
import random
import re
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import lark

import metajit

HERE = Path(__file__).parent
LUA = Path("/usr/share/nmap")
LOG_LINE = re.compile(
    r'(?P<host>[^ ]+) [^ ]+ (?P<user>[^ ]+) \[(?P<time>[^\]]+)\] "'
    r'(?P<method>[A-Z]+) (?P<path>[^ ]+) (?P<protocol>[^"]+)" '
    r"(?P<status>[0-9]{3}) (?P<size>[0-9]+|-)"
    r' "(?P<referer>[^"]*)" "(?P<agent>[^"]*)"'
)

WALL = time.perf_counter

Work = Callable[[], object]


@dataclass
class Row:
    work: str
    peer: str
    target: float
    size: int
    ours: Work
    theirs: Work
    clock: Callable[[], float] = time.process_time


def check(ours: object, theirs: object, what: str) -> None:
    if ours != theirs or not ours:
        sys.exit(f"the answers for {what} differ")


def load(path: Path) -> metajit.Grammar:
    return metajit.Grammar.from_file(path, engine="jit")


def load_lark(name: str, **options: Any) -> lark.Lark:
    """With the options under which Lark is fastest."""
    text = (HERE / name).read_text()
    return lark.Lark(
        text, parser="lalr", lexer="basic", maybe_placeholders=False, **options
    )


def count(root: metajit.Node, name: str) -> int:
    return sum(1 for _ in root.descendants(name))


def count_lark(root: lark.Tree[Any], name: str) -> int:
    return sum(1 for _ in root.find_data(name))


def json_inputs(data: Path | None) -> Iterator[tuple[str, str]]:
    names = ["twitter.json", "citm_catalog.json", "canada.json"] if data else []
    for name in names:
        if data and (data / name).exists():
            yield name, (data / name).read_text(encoding="utf-8")
    chance = random.Random(1)
    orders = [
        {
            "id": number,
            "customer": chance.choice(["Ada", "Zoë", "Kurt", 'the "shop"']),
            "paid": chance.choice([True, False, None]),
            "prices": [round(chance.uniform(1, 500), 2) for _ in range(number % 6)],
        }
        for number in range(4000)
    ]
    yield "generated orders", json.dumps(orders, indent=1, ensure_ascii=False)


def lua_inputs() -> list[str]:
    """Every eighth of Nmap's scripts, as Lark would take long over all."""
    paths = sorted(path for path in LUA.rglob("*") if path.suffix in (".lua", ".nse"))
    if not paths:
        sys.exit(f"there is no Lua in {LUA}; install the package nmap-common")
    return [path.read_text(encoding="utf-8") for path in paths[::8]]


def log_lines(number: int) -> list[str]:
    chance = random.Random(2)
    agents = ["curl/8.5.0", "Mozilla/5.0 (X11; Linux x86_64) Firefox/128.0"]
    return [
        f"192.0.2.{chance.randrange(256)} - {chance.choice(['-', 'ann'])} "
        f"[03/Feb/2025:09:{at // 60 % 60:02}:{at % 60:02} +0100] "
        f'"{chance.choice(["GET", "POST"])} /items/{chance.randrange(10**6)} HTTP/1.1" '
        f"{chance.choice([200, 200, 304, 404])} {chance.randrange(10**5)} "
        f'"{chance.choice(["-", "https://example.com/"])}" "{chance.choice(agents)}"'
        for at in range(number)
    ]


def size_of(*texts: str) -> int:
    return sum(len(text.encode()) for text in texts)


def tree_rows(data: Path | None) -> Iterator[Row]:
    ours, theirs = load(metajit.GRAMMARS / "json.ms"), load_lark("json.lark")
    for name, text in json_inputs(data):
        members = count_lark(theirs.parse(text), "member")
        check(count(ours.parse(text), "Member"), members, name)
        work = partial(ours.parse, text), partial(theirs.parse, text)
        yield Row(f"JSON to a tree, {name}", "Lark", 300, size_of(text), *work)

    ours, theirs = load(metajit.GRAMMARS / "lua.ms"), load_lark("lua.lark")
    texts = lua_inputs()
    check(
        [count(ours.parse(text), "Table") for text in texts],
        [count_lark(theirs.parse(text), "table") for text in texts],
        "Lua",
    )
    yield Row(
        "Lua to a tree, Nmap's scripts",
        "Lark",
        100,
        size_of(*texts),
        lambda: [len(ours.parse(text)) for text in texts],
        lambda: [len(theirs.parse(text).children) for text in texts],
    )


def string_value(text: str) -> Any:
    return json.loads(text) if "\\" in text else text[1:-1]


def number_value(text: str) -> float:
    return int(text) if text.isdigit() else float(text)


class OurValues:
    String = staticmethod(string_value)
    Number = staticmethod(number_value)
    True_ = staticmethod(lambda text: True)
    False_ = staticmethod(lambda text: False)
    Null = staticmethod(lambda text: None)
    Member = staticmethod(lambda key, value: (key, value))
    Array = staticmethod(lambda *items: list(items))
    Object = staticmethod(lambda *members: dict(members))


class LarkValues(lark.Transformer[Any, Any]):
    STRING = staticmethod(string_value)
    NUMBER = staticmethod(number_value)
    TRUE = staticmethod(lambda text: True)
    FALSE = staticmethod(lambda text: False)
    NULL = staticmethod(lambda text: None)
    member = tuple
    array = list
    object = dict


def transform_rows(data: Path | None) -> Iterator[Row]:
    ours = load(metajit.GRAMMARS / "json.ms")
    theirs = load_lark("json.lark", transformer=LarkValues())
    for name, text in json_inputs(data):
        work = partial(ours.transform, text, OurValues), partial(theirs.parse, text)
        check(work[0](), work[1](), name)
        yield Row(f"JSON to values, {name}", "Lark", 10, size_of(text), *work)


def field_rows(data: Path | None) -> Iterator[Row]:
    grammar, lines = load(HERE / "log.ms"), log_lines(50_000)
    text = "\n".join(lines)
    match: Callable[[str], Any] = LOG_LINE.fullmatch
    sides: list[tuple[str, Work, Work]] = [
        (
            "`fields` of each log line",
            lambda: [grammar.fields(line) for line in lines],
            lambda: [match(line).groupdict() for line in lines],
        ),
        (
            "`records` of the whole log",
            lambda: list(grammar.records(text)),
            lambda: [match(line).groupdict() for line in text.split("\n")],
        ),
    ]
    for work, ours, theirs in sides:
        check(ours(), theirs(), work)
        yield Row(work, "`re`", 1, size_of(text), ours, theirs)


def keep_to(core: int) -> None:
    """Linux may otherwise leave two threads that wake each other on one core."""
    os.sched_setaffinity(0, {core})


def thread_rows(data: Path | None) -> Iterator[Row]:
    cores = itertools.cycle(os.sched_getaffinity(0))
    one, two = (
        ThreadPoolExecutor(threads, initializer=lambda: keep_to(next(cores)))
        for threads in (1, 2)
    )

    def row(work: str, grammar: metajit.Grammar, texts: list[str]) -> Row:
        def parse_all(texts: list[str]) -> list[int]:
            return [len(grammar.parse(text)) for text in texts]

        def run_on(pool: ThreadPoolExecutor) -> list[list[int]]:
            return list(pool.map(parse_all, [texts] * passes))

        passes = 40
        check(run_on(two), run_on(one), work)
        sides = partial(run_on, two), partial(run_on, one)
        return Row(work, "one thread", 1.7, size_of(*texts) * passes, *sides, WALL)

    with one, two:
        documents = [text for _, text in json_inputs(data)]
        json_grammar = load(metajit.GRAMMARS / "json.ms")
        yield row("JSON to trees on two threads", json_grammar, documents)
        lua_grammar = load(metajit.GRAMMARS / "lua.ms")
        yield row("Lua to trees on two threads", lua_grammar, lua_inputs())


def dask_rows(data: Path | None) -> Iterator[Row]:
    from distributed import Client

    from metajit.dask import read_bag

    def start(workers: int) -> Client:
        return Client(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            silence_logs=logging.ERROR,
        )

    text, files = "\n".join(log_lines(100_000)) + "\n", 12
    with tempfile.TemporaryDirectory() as folder, start(1) as one, start(2) as two:
        for number in range(files):
            Path(folder, f"{number}.log").write_text(text)
        bag = read_bag(load(HERE / "log.ms"), f"{folder}/*.log")
        statuses = bag.pluck("status").frequencies()

        def count_on(client: Client) -> list[tuple[str, int]]:
            return sorted(statuses.compute(scheduler=client))

        check(count_on(two), count_on(one), "Dask")
        sides = partial(count_on, two), partial(count_on, one)
        work = "Counting statuses on two Dask workers"
        yield Row(work, "one worker", 1.7, size_of(text) * files, *sides, WALL)


ROWS = {
    "trees": tree_rows,
    "values": transform_rows,
    "fields": field_rows,
    "threads": thread_rows,
    "dask": dask_rows,
}


def seconds(work: Work, clock: Callable[[], float]) -> float:
    """For one call. Quick work is repeated, so that its first call counts little."""
    calls, start = 0, clock()
    while (taken := clock() - start) < 0.05:
        work()
        calls += 1
    return taken / calls


def measure(row: Row, rounds: int) -> float:
    """Prints the row of the table, and returns its ratio."""
    times = [
        (seconds(row.ours, row.clock), seconds(row.theirs, row.clock))
        for _ in range(rounds)
    ]
    ours, theirs = (
        row.size / 1e6 / statistics.median(side) for side in zip(*times, strict=True)
    )
    ratio = statistics.median(slow / quick for quick, slow in times)
    shown = f"{ratio:.0f}" if ratio >= 10 else f"{ratio:.2f}"
    cells = [row.work, f"{ours:.0f}", row.peer, f"{theirs:.1f}", f"{shown}×"]
    print("|", " | ".join(cells), "|", flush=True)
    return ratio


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="tools/dev python-bench", description=(__doc__ or "").partition("\n")[0]
    )
    parser.add_argument("data", nargs="?", type=Path, help="as for tools/dev bench")
    parser.add_argument("--only", default=",".join(ROWS), help="some of %(default)s")
    parser.add_argument("--rounds", type=int, default=5)
    asked = parser.parse_args()
    if unknown := set(asked.only.split(",")) - ROWS.keys():
        parser.error(f"there is no row {unknown.pop()!r}")
    if asked.rounds < 1:
        parser.error("there must be at least one round")

    print(f"Python {platform.python_version()}, Lark {lark.__version__}\n")
    # The table is for docs/performance.md, so the targets stand apart from it.
    print("| Work | MB/s | Peer | Its MB/s | Ratio |")
    print("| --- | ---: | --- | ---: | ---: |")
    verdicts = []
    for name in asked.only.split(","):
        for row in ROWS[name](asked.data):
            is_met = measure(row, asked.rounds) >= row.target
            verdicts.append(
                f"{'met' if is_met else 'MISSED':6}  ≥ {row.target}×  {row.work}"
            )
    print("\nTargets:", *verdicts, sep="\n")


if __name__ == "__main__":
    main()
