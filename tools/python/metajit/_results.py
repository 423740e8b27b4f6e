"""What runs give, apart from trees."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from metajit._errors import Expected
from metajit._native import Node
from metajit._trees import brief


class Match:
    """One match of a search, or one record of a stream.

    `start`, `end`, `line` and `column` are places in the whole input, and `output`
    is its translation. It owns its text, so it may be kept while the input goes
    on. A pickle has all of it but the tree.
    """

    __slots__ = ("_node", "_record", "column", "end", "line", "output", "start", "text")

    def __init__(
        self,
        node: Node | None,
        text: str,
        start: int,
        end: int,
        line: int,
        column: int,
        output: str,
        record: Any = None,
    ) -> None:
        self._node = node
        self._record = record
        self.text = text
        self.start = start
        self.end = end
        self.line = line
        self.column = column
        self.output = output

    @property
    def node(self) -> Node:
        """The root of its tree."""
        if self._node is None:
            raise ValueError("a Match that has been pickled has no tree")
        return self._node

    def record(self) -> Any:
        """Its labelled parts as plain values, as `Grammar.fields` gives them."""
        if self._record is None:
            self._record = self.node.record()
        return self._record

    def __getitem__(self, field: str) -> Any:
        """One of those parts."""
        record = self.record()
        if isinstance(record, str):
            raise KeyError(field)
        return record[field]

    def __reduce__(self) -> tuple[Any, ...]:
        place = self.start, self.end, self.line, self.column
        return Match, (None, self.text, *place, self.output, self.record())

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<Match at {self.line}:{self.column} {brief(self.text)}>"


class Completion(list[Expected]):
    """What could come next, as a list.

    An item replaces the text from the offset `start` on, which is its unfinished
    last word or nothing. `rules` are those that are open there, outermost first.
    """

    def __init__(self, items: Iterable[Expected], start: int, rules: list[str]) -> None:
        super().__init__(items)
        self.start = start
        self.rules = rules


class Statistics(NamedTuple):
    """What a grammar has cost so far in this process. Times are in seconds."""

    load_time: float
    compile_time: float
    compiles: int
    cache_hits: int
