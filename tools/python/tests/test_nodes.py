"""Nodes, and the plain values that are made of them."""

import copy
import gc
import json
import pickle
import subprocess
import sys
import weakref
from pathlib import Path
from typing import Any

import pytest
from helpers import NEST, PAIR, SUM, Load

import metajit
from metajit import Node

CALL = """
.SKIP ([\\s] / Note)*; .KEEP Note; Note : '{' [^}]* '}';
S = name:.ID '(' (arguments:.NUMBER)* ')' ('else' else:.ID)? End;
End = ';';
"""


def test_children_by_field_and_by_place(load: Load) -> None:
    root = load(CALL).parse("f(1 2);")
    name, one, two, end = root
    assert (root.name, root.field, root.is_leaf, len(root)) == ("S", None, False, 4)
    assert (one.name, one.field, one.is_leaf) == ("NUMBER", "arguments", True)
    assert (root["name"], root["arguments"], root[2], root[-1]) == (name, one, two, end)
    assert root[1:3] == root.get_all("arguments") == root.children[1:3] == [one, two]
    assert (root.get("name"), root.get("else")) == (name, None)
    assert root.fields == {"name": name, "arguments": [one, two], "else": None}
    assert ("name" in root, "else" in root) == (True, False)
    assert (one in root, root in root) == (True, False)
    assert (one.parent, root.parent) == (root, None)
    assert list(root.descendants()) == [name, one, two, end]
    assert list(root.descendants("NUMBER")) == [one, two]
    assert all((one, end))


def test_children_that_are_not_there(load: Load) -> None:
    root = load(CALL).parse("f();")
    with pytest.raises(KeyError, match="did you mean 'name'"):
        root["nane"]
    for place in (2, -3):
        with pytest.raises(IndexError):
            root[place]


def test_places_and_comments(load: Load) -> None:
    text = "{é} f(\n {ü} 12\n);"
    root = load(CALL).parse(text)
    number = root["arguments"]
    assert (number.line, number.column, number.start) == (2, 6, 12)
    assert (root.end_line, root.end_column, root.end) == (3, 3, len(text))
    assert [text[note.start : note.end] for note in root.comments] == ["{é}", "{ü}"]
    assert [str(note) for note in number.comments_before] == ["{ü}"]


def test_equality_is_that_of_the_node(load: Load) -> None:
    grammar = load(PAIR)
    first, second = grammar.parse("a=a"), grammar.parse("a=a")
    assert len({first[0], first["key"], first["value"], second[0]}) == 3
    assert first != "a=a"  # type: ignore[comparison-overlap]
    assert copy.deepcopy([first]) == [copy.copy(first)] == [first]
    with pytest.raises(TypeError, match="pickle its record"):
        pickle.dumps(first)
    with pytest.raises(TypeError):
        Node()


def test_repr_and_pretty(load: Load) -> None:
    root = load(PAIR).parse("\n a=\x1b" + "b" * 50)
    assert repr(root["key"]) == "<Node key: Word at 2:2 'a'>"
    assert repr(root) == "<Node S at 2:2 'a=\\x1b" + "b" * 37 + "'...>"
    assert load(SUM).parse("1+2").pretty().splitlines() == [
        "S",
        "  Sum",
        "    left: NUMBER '1'",
        "    op: op '+'",
        "    right: NUMBER '2'",
    ]


def test_match_patterns(load: Load) -> None:
    def evaluate(node: Node) -> int:
        match node:
            case Node("S", [only]):
                return evaluate(only)
            case Node("NUMBER", text=digits):
                return int(digits)
            case Node("Sum", [left, Node(text="+"), right]):
                return evaluate(left) + evaluate(right)
            case Node("Sum", fields={"left": left, "right": right}):
                return evaluate(left) - evaluate(right)
        raise AssertionError(node)

    assert evaluate(load(SUM).parse("10 - (2 + 3) - 1")) == 4


def test_a_node_keeps_its_input_and_no_more(load: Load) -> None:
    class Data(bytes):
        freed = False

        def __del__(self) -> None:
            Data.freed = True

    grammar = load(PAIR)
    value = grammar.parse(Data(b"a=first"))["value"]
    grammar.parse(b"b=other")
    gone = weakref.ref(grammar)
    del grammar
    gc.collect()
    assert (gone(), Data.freed, value.text) == (None, False, "first")
    del value
    assert Data.freed


def test_fields_are_those_of_the_command_line(engine: Any) -> None:
    lua, sample = metajit.GRAMMARS / "lua.ms", metajit.GRAMMARS / "samples/queue.lua"
    program = Path(sys.executable).with_name("metajit")
    printed = subprocess.check_output(
        [program, "--no-cache", "--emit=fields", lua, sample]
    )
    grammar = metajit.Grammar.from_file(lua, engine=engine)
    assert json.dumps(grammar.fields(sample)) == json.dumps(json.loads(printed))


def test_fields_of_all_shapes(load: Load) -> None:
    grammar = load(CALL)
    assert grammar.fields("f();") == {"name": "f", "arguments": [], "else": None}
    root = grammar.parse("g(1) else h;")
    assert root.record() == {"name": "g", "arguments": ["1"], "else": "h"}
    assert root[-1].record() == ";"


def test_texts_that_differ_only_in_the_middle(load: Load) -> None:
    words = [f"{'a' * 8}{n % 700}{'é' * (n % 2)}{'z' * 8}" for n in range(2000)]
    grammar = load(r"S = (words:Word)*; Word : [^\s]+;")
    assert grammar.fields(" ".join(words)) == {"words": words}


def test_transform_passes_labels_as_keywords(load: Load) -> None:
    class Arithmetic:
        NUMBER = int

        def Sum(self, right: int, op: str, left: int) -> int:
            return left + right if op == "+" else left - right

    assert load(SUM).transform("10 - (2 + 3) - 1", Arithmetic()) == 4
    actions = {"NUMBER": int, "S": dict}
    assert load(CALL).transform("f(1 2);", actions) == {
        "name": "f",
        "arguments": [1, 2],
        "else_": None,
    }


def test_transform_passes_other_children_in_order(engine: Any) -> None:
    class Values:
        String = Number = True_ = False_ = Null = staticmethod(json.loads)

        def Array(self, *items: Any) -> list[Any]:
            return list(items)

        def Object(self, *members: Any) -> dict[str, Any]:
            return dict(members)

    text = '{"é": [1, -2.5e3, [], [true], {}], "b\\n": {"c": null, "d": false}}'
    grammar = metajit.Grammar.from_file(metajit.GRAMMARS / "json.ms", engine=engine)
    assert grammar.transform(text, Values()) == json.loads(text)


def test_transform_with_no_actions(load: Load) -> None:
    grammar = load("S = One Two None key:.ID; One = .ID; Two = .ID .ID; None = ';';")
    root = grammar.parse("a b c ; d")
    assert [node.transform({}) for node in root] == ["a", ["b", "c"], ";", "d"]
    assert root.transform({}) == {"key": "d"}


def test_transform_can_collapse(load: Load) -> None:
    grammar = load("S = left:S '+' right:.NUMBER / .NUMBER;")
    actions = {"NUMBER": int, "S": lambda left, right: left + right}
    assert grammar.transform("1+2+3", actions, collapse=True) == 6


def test_an_action_can_have_its_node(load: Load) -> None:
    class Places:
        @metajit.with_node
        def NUMBER(self, node: Node, text: str) -> str:
            return f"{text}@{node.column}"

        @metajit.with_node
        def Sum(self, node: Node, left: str, op: str, right: str) -> str:
            return f"{node.text}: {left} {right}"

    assert load(SUM).transform(" 1 + 2", Places()) == "1 + 2: 1@2 2@6"


def test_static_and_class_methods_can_have_their_node(load: Load) -> None:
    class Places:
        @metajit.with_node
        @staticmethod
        def NUMBER(node: Node, text: str) -> int:
            return node.column

        @metajit.with_node
        @classmethod
        def Sum(cls, node: Node, left: int, op: str, right: int) -> list[int]:
            return [left, right, node.end]

    assert load(SUM).transform(" 1 + 2", Places) == [2, 6, 6]


def test_an_exception_from_an_action_drops_all_values(load: Load) -> None:
    class Value:
        def __init__(self, text: str) -> None:
            1 / int(text)
            alive.add(self)

    alive: weakref.WeakSet[Value] = weakref.WeakSet()
    with pytest.raises(ZeroDivisionError):
        load(SUM).transform("1 + 2 + (3 + 0)", {"NUMBER": Value})
    assert not alive
    with pytest.raises(TypeError, match="'Sum' is not callable"):
        load(SUM).transform("1 + 2", {"Sum": 3})


def test_trees_of_any_depth(load: Load) -> None:
    depth = 200_000
    root = load(NEST).parse("[" * depth + "]" * depth)
    assert root.transform({"S": lambda inner: (inner or 0) + 1}) == depth
    assert sum(1 for _ in root.descendants()) == depth - 1
    record, count = root.record(), 0
    while record:
        record, count = record["inner"], count + 1
    assert count == depth
