"""Diagnostics, and the exceptions that carry them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, get_args

if TYPE_CHECKING:
    from metajit._native import Node

# These are in the order of the enumerations in metajit/Diagnostic.h.
Severity = Literal["error", "warning", "note"]
ItemKind = Literal["literal", "token", "rule"]
Kind = Literal[
    "other",
    "grammar",
    "syntax",
    "action",
    "encoding",
    "depth-limit",
    "step-limit",
    "memory-limit",
    "time-limit",
    "size-limit",
]
_SEVERITIES, _ITEM_KINDS, _KINDS = map(get_args, (Severity, ItemKind, Kind))


class Expected(str):
    """One thing that would fit at some place, spelt as messages spell it.

    For a literal, `text` is what must stand there, with no quotes or escapes.
    Otherwise it is the name of the token or rule.
    """

    kind: ItemKind
    text: str


@dataclass(frozen=True)
class Diagnostic:
    """A message about a place in a grammar or an input.

    `line` and `column` count from 1, and are 0 where there is no place. `offset`
    and `length` count characters in the str that was given to the call that failed.
    They count bytes in anything else: in other inputs, in imports, and in the grammar
    where a note of a run points into it.
    """

    severity: Severity
    kind: Kind
    message: str
    file: str
    line: int
    column: int
    offset: int
    length: int
    found: str
    expected: tuple[Expected, ...]
    excerpt: str
    caret: str

    def __str__(self) -> str:
        """The message as the command line prints it, safe for a terminal."""
        # The extension module imports this one as it starts.
        from metajit._native import printable

        place = f"{self.file}:{self.line}:{self.column}" if self.line else self.file
        heading = ": ".join(filter(None, (place, self.severity, self.message)))
        lines = (heading, self.excerpt, self.caret) if self.caret else (heading,)
        return "\n".join(map(printable, lines))


class Error(Exception):
    """What all errors of metajit have. The place is that of the first diagnostic."""

    diagnostics: tuple[Diagnostic, ...]
    kind: Kind
    message: str
    file: str
    line: int
    column: int
    offset: int

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)
        first = self.diagnostics[0]
        self.kind, self.message, self.file = first.kind, first.message, first.file
        self.line, self.column, self.offset = first.line, first.column, first.offset

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))

    def __repr__(self) -> str:
        heading = str(self.diagnostics[0]).partition("\n")[0]
        return f"<{type(self).__name__} {heading}>"


class GrammarError(Error, ValueError):
    """The grammar is wrong, or cannot do what was asked of it."""


class LimitError(Error):
    """The run gave up, so the input may yet be valid. `kind` names the limit."""


class ParseError(Error, ValueError):
    """The input does not fit or is badly encoded, or an action failed.

    `tree` is the root if `parse` recovered from all errors. A pickle leaves it out.
    """

    expected: list[Expected]
    found: str
    tree: Node | None = None

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        super().__init__(diagnostics)
        self.expected = list(self.diagnostics[0].expected)
        self.found = self.diagnostics[0].found

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.args, {**vars(self), "tree": None}


def make_expected(spelling: str, kind: int, text: str) -> Expected:
    item = Expected(spelling)
    item.kind, item.text = _ITEM_KINDS[kind], text
    return item


def make_diagnostic(severity: int, kind: int, *rest: Any) -> Diagnostic:
    return Diagnostic(_SEVERITIES[severity], _KINDS[kind], *rest)


def make_error(diagnostics: list[Diagnostic], tree: Node | None) -> Error:
    first = diagnostics[0]
    if first.kind.endswith("-limit"):
        return LimitError(diagnostics)
    # What a grammar refuses to do is about no place in any input.
    if first.kind == "grammar" or (first.kind == "other" and not first.line):
        return GrammarError(diagnostics)
    error = ParseError(diagnostics)
    error.tree = tree
    return error
