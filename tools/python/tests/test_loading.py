"""Loading a grammar, its options, and its pickle."""

import copy
import pickle
import shutil
from pathlib import Path
from typing import Any

import pytest
from helpers import NEST, PAIR, Load, meta_s, run_python

import metajit
from metajit import Grammar


def test_notation_is_given_or_follows_the_name(tmp_path: Path) -> None:
    peg = "Start <- 'a'+"
    (tmp_path / "a.peg").write_text(peg)
    (tmp_path / "a.txt").write_text(peg)
    assert Grammar(peg, notation="peg").matches("aaa")
    assert Grammar(peg.encode(), name="a.peg").matches("aaa")
    assert Grammar.from_file(tmp_path / "a.peg").matches("aaa")
    assert Grammar.from_file(str(tmp_path / "a.txt"), "peg").matches("aaa")
    with pytest.raises(metajit.GrammarError):
        Grammar(peg)
    with pytest.raises(FileNotFoundError):
        Grammar.from_file(tmp_path / "b.peg")


def test_every_shipped_grammar_loads() -> None:
    suffixes = {".ms", ".lm", ".mic", ".sdt"}
    paths = [each for each in metajit.GRAMMARS.iterdir() if each.suffix in suffixes]
    assert {path.suffix for path in paths} == suffixes
    for path in paths:
        assert Grammar.from_file(path).names()


def test_start_and_prefix(load: Load) -> None:
    assert load(PAIR, start="Word").parse("a").name == "Word"
    assert not load(PAIR).matches("a=1 more")
    assert load(PAIR, prefix=True).parse("a=1 more").end == 3


def test_paired_grammars_go_both_ways() -> None:
    path = metajit.GRAMMARS / "infix-to-lisp.sdt"
    lisp = Grammar.from_file(path).translate("a+b")
    assert lisp.split() == ["(+", "a", "b)"]
    back = Grammar.from_file(path, reverse=True).translate(lisp)
    assert "".join(back.split()) == "a+b"


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"notation": "yacc"}, ValueError, "no notation 'yacc'"),
        ({"engine": "fast"}, ValueError, "engine must be"),
        ({"max_depth": 0}, ValueError, "max_depth must be positive"),
        ({"max_steps": 1.5}, TypeError, "integer"),
        ({"timeout": float("nan")}, ValueError, "timeout must be positive"),
        ({"strat": "S"}, TypeError, "no option 'strat'"),
        ({"tests": {"known": 1}}, TypeError, "'known' is not callable"),
        ({"start": 1}, TypeError, "a name must be a str"),
        ({"start": "Missing"}, metajit.GrammarError, "Missing"),
    ],
)
def test_bad_options(options: Any, error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        Grammar(meta_s(PAIR), **options)


def test_none_means_the_default() -> None:
    grammar = Grammar(
        meta_s(PAIR), start=None, tests=None, actions=None, imports=None, timeout=None
    )
    assert grammar.fields("a=1") == {"key": "a", "value": "1"}


def test_huge_limits_mean_none() -> None:
    huge = Grammar(meta_s(NEST), max_depth=10**30, timeout=float("inf"))
    assert huge.matches("[[]]")


def test_a_path_is_not_taken_for_a_grammar() -> None:
    with pytest.raises(TypeError, match="from_file"):
        Grammar(Path("a.ms"))  # type: ignore[arg-type]


def test_warnings_and_names() -> None:
    grammar = Grammar(meta_s("# é\nS = 'a'; Unused = 'b';"))
    (warning,) = grammar.warnings()
    assert (warning.severity, warning.line, warning.column) == ("warning", 3, 10)
    assert warning.offset == len(".SYNTAX S;\n# é\nS = 'a'; ")
    assert grammar.names() == ["S", "Unused"]


def test_native_code_is_kept_in_the_cache(tmp_path: Path) -> None:
    first, second = (
        Grammar(meta_s(PAIR), engine="jit", cache=tmp_path / "cache") for _ in range(2)
    )
    first.prepare()
    prepared = first.statistics().compiles
    assert first.fields("a=1") == second.fields("a=1") == {"key": "a", "value": "1"}
    assert first.statistics().compiles == prepared > 0
    assert (second.statistics().compiles, second.statistics().cache_hits) == (0, 1)


@pytest.fixture
def importer(tmp_path: Path) -> Path:
    """A grammar whose import has an import, in a folder of their own."""
    folder = tmp_path / "grammar"
    (folder / "parts").mkdir(parents=True)
    (folder / "main.ms").write_text(
        meta_s('.IMPORT "parts/pair.ms"; .IMPORT "metajit:common"; S = pair:Pair;')
    )
    (folder / "parts/pair.ms").write_text(
        ".SYNTAX Pair; .IMPORT \"key.ms\"; Pair = key:Key '=' value:.NUMBER; .END;"
    )
    (folder / "parts/key.ms").write_text(".SYNTAX Key; Key : [a-z]+; .END;")
    return folder / "main.ms"


def test_a_pickle_needs_none_of_the_files(importer: Path, tmp_path: Path) -> None:
    grammar = Grammar.from_file(importer, prefix=True)
    shutil.rmtree(importer.parent)
    (tmp_path / "pickle").write_bytes(pickle.dumps(grammar))
    script = "import pickle; print(pickle.load(open('pickle', 'rb')).fields('a=1;'))"
    assert run_python(script, tmp_path) == "{'pair': {'key': 'a', 'value': '1'}}\n"


def test_given_imports_replace_the_files(importer: Path) -> None:
    with pytest.raises(metajit.GrammarError, match="cannot import"):
        Grammar.from_file(importer, imports={})
    imports = {"key.ms": ".SYNTAX Key; Key : 'k'; .END;"}
    grammar = Grammar(meta_s('.IMPORT "key.ms"; S = Key;'), imports=imports)
    assert pickle.loads(pickle.dumps(grammar)).parse("k")[0].name == "Key"


def test_an_import_that_cannot_be_read_has_its_cause(importer: Path) -> None:
    (importer.parent / "parts/key.ms").unlink()
    with pytest.raises(metajit.GrammarError) as caught:
        Grammar.from_file(importer)
    assert caught.value.file.endswith("parts/pair.ms")
    assert isinstance(caught.value.__cause__, FileNotFoundError)


def test_copies_share_native_code_but_not_functions() -> None:
    text = meta_s("S = word:.ID .ASK(fits, word);")
    upper, lower = (
        pickle.loads(pickle.dumps(Grammar(text, engine="jit", tests={"fits": test})))
        for test in (str.isupper, str.islower)
    )
    assert upper.matches("AB")
    assert lower.statistics().compiles == 1
    assert lower.matches("ab")
    assert not lower.matches("AB")
    assert copy.deepcopy(upper).matches("AB")


def test_an_expression_pickles() -> None:
    grammar = pickle.loads(pickle.dumps(Grammar.from_expression("n:Int 'px'")))
    assert grammar.fields("-3px") == {"n": "-3"}
