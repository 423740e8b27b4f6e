"""Python functions behind .ASK and .DO."""

import gc
import traceback
import weakref
from typing import NoReturn

import pytest
from helpers import PAIR, Load

import metajit


def test_tests_decide_and_actions_wait(load: Load) -> None:
    done: list[tuple[str, ...]] = []
    grammar = load(
        r"""S = (w:Word .ASK(known, w) .DO(note, 'known', w) / Word .DO(note))* '.';
            Word : [\p{L}]+;""",
        tests={"known": {"é": "yes", "b": ""}.get},
        actions={"note": lambda *items: done.append(items)},
    )
    assert not grammar.matches("é b c")
    assert done == []
    assert grammar.matches("é b c.")
    assert done == [("known", "é"), (), ()]


def test_a_name_that_is_not_bound(load: Load) -> None:
    with pytest.raises(metajit.GrammarError, match="known"):
        load("S = .ASK(known);")


@pytest.mark.parametrize("call", [".ASK", ".DO"])
@pytest.mark.parametrize("kind", [KeyError, KeyboardInterrupt, SystemExit])
def test_exceptions_pass_through(
    load: Load, call: str, kind: type[BaseException]
) -> None:
    error = kind()

    def refuse(word: str) -> bool:
        if word == "bad":
            raise error
        return True

    hosts = {"refuse": refuse}
    grammar = load(f"S = w:.ID {call}(refuse, w);", tests=hosts, actions=hosts)
    for method in (grammar.parse, grammar.matches, grammar.translate, grammar.replace):
        with pytest.raises(kind) as caught:
            method("bad")
        assert caught.value is error
        assert traceback.extract_tb(caught.tb)[-1].name == "refuse"
    for reader in (grammar.search, grammar.stream, grammar.records):
        with pytest.raises(kind):
            list(reader("good\nbad\n"))
    assert grammar.matches("good")


def test_an_answer_that_has_no_truth(load: Load) -> None:
    class Vague:
        def __bool__(self) -> NoReturn:
            raise LookupError

    with pytest.raises(LookupError):
        load("S = .ASK(vague);", tests={"vague": Vague}).parse("")


def test_a_function_may_run_grammars(load: Load) -> None:
    def inner(text: str) -> bool:
        return load(PAIR).matches("a=1") and (len(text) == 1 or outer.matches(text[1:]))

    seen: list[str] = []
    outer = load(
        "S = w:.ID .ASK(inner, w) .DO(note, w);",
        tests={"inner": inner},
        actions={"note": seen.append},
    )
    assert outer.fields("abc") == {"w": "abc"}
    assert seen == ["c", "bc", "abc"]


def test_endless_recursion_through_a_function(load: Load) -> None:
    grammar: metajit.Grammar = load(
        "S = .ASK(again);", tests={"again": lambda: grammar.matches("")}
    )
    with pytest.raises(RecursionError):
        grammar.matches("")


def test_a_cycle_through_a_function_is_collected(load: Load) -> None:
    class Parser:
        def __init__(self) -> None:
            self.grammar = load("S = .ID .DO(note);", actions={"note": self.note})
            self.matches = self.grammar.search("a b")

        def note(self) -> None:
            pass

    parser = Parser()
    assert next(parser.matches).text == "a"
    gone = weakref.ref(parser)
    del parser
    gc.collect()
    assert gone() is None
