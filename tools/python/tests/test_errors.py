"""The exceptions: their data, their text and their pickles."""

import os
import pickle
import subprocess
import sys
import traceback
from pathlib import Path
from typing import Any

import pytest
from helpers import ENDLESS, NEST, PAIR, SUM, Load, meta_s

import metajit


def test_a_parse_error_has_its_data(load: Load) -> None:
    with pytest.raises(metajit.ParseError) as caught:
        load("S = 'é'+ '=' (.NUMBER / '(');").parse("é\néé = oops", name="in.txt")
    error = caught.value
    assert (error.file, error.line, error.column, error.offset) == ("in.txt", 2, 6, 7)
    assert (error.kind, error.found) == ("syntax", "oops")
    assert error.expected == ["NUMBER", "'('"]
    assert [item.text for item in error.expected] == ["NUMBER", "("]
    assert (error.diagnostics[0].length, error.tree) == (4, None)
    assert isinstance(error, ValueError)
    assert traceback.format_exception_only(error) == [
        "metajit.ParseError: in.txt:2:6: error: expected NUMBER or '(', found 'oops'\n"
        "éé = oops\n"
        "     ^~~~\n"
    ]


def test_messages_are_those_of_the_command_line(tmp_path: Path) -> None:
    grammar = tmp_path / "sum.ms"
    grammar.write_text(meta_s(SUM))
    source = tmp_path / os.fsdecode(b"\x1b\xff.txt")
    source.write_text("(1 +\n\t2 \x1b[0m")
    with pytest.raises(metajit.ParseError) as caught:
        metajit.Grammar.from_file(grammar).parse(source)
    assert caught.value.file == str(source)
    assert "\x1b" not in f"{caught.value}{caught.value!r}"
    command = [Path(sys.executable).with_name("metajit"), grammar, source]
    ended = subprocess.run(command, capture_output=True, text=True, check=False)
    assert f"{caught.value}\n" == ended.stderr


def test_a_grammar_error_has_its_place() -> None:
    with pytest.raises(metajit.GrammarError) as caught:
        metajit.Grammar(meta_s("S = 'é' Missing;"))
    error = caught.value
    assert (error.file, error.line, error.column) == ("<grammar>", 2, 9)
    assert (error.kind, error.offset) == ("grammar", 19)
    assert str(error).endswith("S = 'é' Missing;\n        ^~~~~~~")


def test_a_grammar_that_cannot_search() -> None:
    grammar = metajit.Grammar.from_file(metajit.GRAMMARS / "infix.mic")
    for method in (grammar.search, grammar.replace, grammar.stream):
        with pytest.raises(metajit.GrammarError, match="can search, replace"):
            method("a")


def test_a_failed_action_is_a_parse_error(load: Load) -> None:
    with pytest.raises(metajit.ParseError) as caught:
        load("S = n:.NUMBER .CGEN(A, 1 / n) .PUT(A);").translate("0")
    assert caught.value.kind == "action"


@pytest.mark.parametrize(
    ("rules", "text", "limits", "kind"),
    [
        (NEST, "[" * 99 + "]" * 99, {"max_depth": 10}, "depth-limit"),
        (ENDLESS, "a", {"max_steps": 10}, "step-limit"),
        (ENDLESS, "a", {"max_steps": 2**62, "timeout": 0.01}, "time-limit"),
        (NEST, "[" * 500_000, {"max_memory": 100_000}, "memory-limit"),
    ],
    ids=["depth", "steps", "time", "memory"],
)
def test_limits(load: Load, rules: str, text: str, limits: Any, kind: str) -> None:
    grammar = load(rules, tests={"began": lambda: True}, **limits)
    for method in (grammar.parse, grammar.matches):
        with pytest.raises(metajit.LimitError) as caught:
            method(text)
        assert (caught.value.kind, caught.value.line) == (kind, 1)
        assert "^" in str(caught.value)


def test_the_tree_after_recovery(engine: Any) -> None:
    grammar = metajit.Grammar(
        """List <- Item*
           Item <- Digit^bad ';'
           Digit <- [0-9]
           bad <- [a-z]""",
        "peg",
        engine=engine,
    )
    with pytest.raises(metajit.ParseError) as caught:
        grammar.parse("1;x;2;y;")
    errors = [each for each in caught.value.diagnostics if each.severity == "error"]
    assert [each.column for each in errors] == [3, 7]
    assert caught.value.tree is not None
    assert len(caught.value.tree) == 4
    assert pickle.loads(pickle.dumps(caught.value)).tree is None


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_errors_pickle(protocol: int) -> None:
    for fail in (
        lambda: metajit.Grammar("?"),
        lambda: metajit.Grammar(meta_s(PAIR)).parse("a b"),
        lambda: metajit.Grammar(meta_s(NEST), max_depth=1).parse("[[[[]]]]"),
    ):
        with pytest.raises(metajit.Error) as caught:
            fail()
        error = caught.value
        again = pickle.loads(pickle.dumps(error, protocol))
        assert (type(again), str(again)) == (type(error), str(error))
        assert (again.line, again.diagnostics) == (error.line, error.diagnostics)
        if isinstance(error, metajit.ParseError):
            assert [item.text for item in again.expected] == ["="]
