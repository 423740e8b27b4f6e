"""Searches, streams and line records."""

import io
import itertools
import os
import pickle
import re
import tracemalloc
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import pytest
from helpers import NEST, PAIR, PATIENCE, Load

import metajit

STATEMENT = r"""
.SKIP ([\s] / Note)*; .KEEP Note; Note : '{' [^}]* '}';
S = key:Word '=' value:Word ';' .PUT(value key); Word : [^\s=;{]+;
"""


class Trickle:
    """A file that gives only so much at a time."""

    def __init__(self, whole: str | bytes, step: int) -> None:
        self.pieces = (whole[at : at + step] for at in range(0, len(whole), step))

    def read(self, size: int = -1, /) -> str | bytes:
        return next(self.pieces, "")


def test_a_search_agrees_with_re(engine: Any) -> None:
    text = "".join(f"{'é🙂x'[n % 3] * (n % 7)} {n}px\n" for n in range(20_000))
    grammar = metajit.Grammar.from_expression("n:[0-9]+ 'px'", engine=engine)
    found = list(grammar.search(text))
    wanted = list(re.finditer("([0-9]+)px", text))
    assert [(m.text, m.start, m.end, m["n"], m.node["n"].end) for m in found] == [
        (m[0], m.start(), m.end(), m[1], m.end(1)) for m in wanted
    ]
    assert [(m.line, m.column) for m in found] == [
        (n + 1, n % 7 + 2) for n in range(20_000)
    ]


@pytest.mark.parametrize("step", [1, 2, 5, 1000])
@pytest.mark.parametrize("as_bytes", [False, True])
def test_a_stream_in_any_pieces(load: Load, step: int, as_bytes: bool) -> None:
    text = "\ufeffa=1;\r\n{ü} é =\n 🙂; b=2;\n日 ?\n"
    whole = text.encode() if as_bytes else text

    def cut(place: metajit.Match | metajit.Node) -> str:
        part = whole[place.start : place.end]
        return part if isinstance(part, str) else part.decode()

    matches = load(STATEMENT).stream(Trickle(whole, step), name="in")
    first, second, third = itertools.islice(matches, 3)
    with pytest.raises(metajit.ParseError) as caught:
        next(matches)
    assert list(matches) == []

    assert [cut(each) for each in (first, second, third)] == [
        "a=1;",
        "é =\n 🙂;",
        "b=2;",
    ]
    assert (second.line, second.column, second.output) == (2, 5, "🙂é")
    value, note = second.node["value"], second.node.comments[0]
    assert (cut(value), value.line, value.column, cut(note)) == ("🙂", 3, 2, "{ü}")
    error = caught.value
    assert (error.file, error.line, error.column) == ("in", 4, 3)
    assert error.offset == len(whole) - 2


def test_a_match_pickles_without_its_tree(load: Load) -> None:
    (match,) = load(STATEMENT).search("; a=1;")
    again = pickle.loads(pickle.dumps(match))
    assert repr(again) == "<Match at 1:3 'a=1;'>"
    assert (again.start, again.end, again.output, again["key"]) == (2, 6, "1a", "a")
    with pytest.raises(ValueError, match="no tree"):
        _ = again.node
    with pytest.raises(KeyError):
        next(load("S = .ID;").search("a"))["key"]


@pytest.mark.parametrize(("mode", "buffering"), [("rb", 0), ("rb", -1), ("r", -1)])
def test_a_pipe_is_answered_while_open(load: Load, mode: str, buffering: int) -> None:
    long = "x" * 200_000
    for method in (load(STATEMENT).stream, load(STATEMENT).records):
        reading, writing = os.pipe()
        # The pipe closes first, so that a reader that waits in vain still ends.
        with (
            open(reading, mode, buffering) as source,
            ThreadPoolExecutor(1) as reader,
            open(writing, "w") as pipe,
        ):
            found: Iterator[Any] = method(source)
            for key in ("a", long, "b"):
                answer = reader.submit(found.__next__)
                print(f"{key}=1;", file=pipe, flush=True)
                assert answer.result(PATIENCE)["key"] == key


def test_an_endless_input_is_read_only_as_needed(load: Load) -> None:
    class Endless:
        def read(self, size: int = -1, /) -> str:
            return "é=1;\n" * 1000

    grammar = load(STATEMENT)
    tracemalloc.start()
    for method in (grammar.search, grammar.stream, grammar.records):
        assert sum(1 for _ in itertools.islice(method(Endless()), 20_000)) == 20_000
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 2_000_000


def test_a_file_that_does_not_block_is_refused(load: Load) -> None:
    reading, writing = os.pipe()
    os.set_blocking(reading, False)
    for buffering in (0, -1):
        with (
            open(reading, "rb", buffering, closefd=False) as source,
            pytest.raises(BlockingIOError),
        ):
            list(load(PAIR).records(source))
    os.close(reading)
    os.close(writing)


@pytest.mark.parametrize("step", [1, 2, 3, 1000])
def test_records_and_their_bad_lines(load: Load, step: int) -> None:
    text = "\ufeff\na=1\r\n \t\r\né b\rc=3\r\r\n\nd=\ne=5"
    a, bad, c, short, e = load(PAIR).records(Trickle(text, step), errors="return")
    assert [each["key"] for each in (a, c, e)] == ["a", "c", "e"]
    assert (bad.line, bad.column, bad.offset) == (4, 3, text.index("b"))
    assert (short.line, short.column, short.offset) == (8, 3, text.index("\ne"))


def test_records_stop_at_a_bad_line(load: Load) -> None:
    done: list[str] = []
    grammar = load("S = n:.NUMBER .DO(note, n);", actions={"note": done.append})
    lines = [str(n) for n in range(3000)]
    records = grammar.records(io.StringIO("\n".join([*lines, "bad", "1"])))
    assert [each["n"] for each in itertools.islice(records, 3000)] == lines
    with pytest.raises(metajit.ParseError) as caught:
        next(records)
    assert (caught.value.line, done) == (3001, lines)
    with pytest.raises(ValueError, match="errors must be"):
        grammar.records("", errors="skip")  # type: ignore[arg-type]


def test_a_limit_ends_only_its_line(load: Load) -> None:
    text = "[" * 50 + "]" * 50 + "\n[]"
    error, record = load(NEST, max_depth=10).records(text, errors="return")
    assert (type(error), record) == (metajit.LimitError, {"inner": None})


def test_what_came_before_an_exception_is_given(load: Load) -> None:
    actions = {"invert": lambda n: 1 / int(n)}
    grammar = load("S = n:.NUMBER ';' .DO(invert, n);", actions=actions)
    for method in (grammar.search, grammar.stream, grammar.records):
        found: Iterator[Any] = method("1;\n2;\n0;\n3;\n")
        assert (next(found)["n"], next(found)["n"]) == ("1", "2")
        with pytest.raises(ZeroDivisionError):
            next(found)
