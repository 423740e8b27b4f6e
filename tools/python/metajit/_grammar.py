"""The class Grammar."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Literal, overload

from metajit import _recipe, _sources
from metajit._errors import Diagnostic
from metajit._native import LineReader, MatchReader, Node
from metajit._recipe import Options
from metajit._results import Completion, Match, Statistics
from metajit._sources import Readable, Source

if TYPE_CHECKING:
    from typing_extensions import Buffer, Self, Unpack

OnErrors = Literal["raise", "return"]


def returns_errors(errors: OnErrors) -> bool:
    if errors not in ("raise", "return"):
        raise ValueError("errors must be 'raise' or 'return'")
    return errors == "return"


class Grammar:
    """A loaded grammar. It is immutable, and any number of threads may run it.

    An input is a str, a bytes-like object, a path or an open file. `name` is what
    messages call it. One that does not fit raises ParseError, and a run that gives
    up raises LimitError.
    """

    def __init__(
        self,
        text: str | bytes,
        notation: str | None = None,
        *,
        name: str = "<grammar>",
        **options: Unpack[Options],
    ) -> None:
        """Loads the text of a grammar, or raises GrammarError.

        `name` stands in messages, and imports are relative to it.
        """
        self._load(text, name, False, notation, options)

    @classmethod
    def from_file(
        cls,
        path: str | os.PathLike[str],
        notation: str | None = None,
        **options: Unpack[Options],
    ) -> Self:
        """Loads a grammar from a file, whose extension tells its notation."""
        self = cls.__new__(cls)
        name = os.fsdecode(path)
        self._load(_recipe.read_grammar(name), name, False, notation, options)
        return self

    @classmethod
    def from_expression(cls, text: str, **options: Unpack[Options]) -> Self:
        """Loads one expression of META S, as the command line's -e does.

        It skips nothing, and has the tokens of `metajit:common`.
        """
        self = cls.__new__(cls)
        self._load(text, "<expression>", True, None, options)
        return self

    def _load(
        self,
        text: str | bytes,
        name: str,
        is_expression: bool,
        notation: str | None,
        options: Options,
    ) -> None:
        if not isinstance(text, (str, bytes)):
            raise TypeError(
                f"a grammar is a str or bytes, not {type(text).__name__}; "
                "Grammar.from_file() reads one from a path"
            )
        recipe, self._hosts = _recipe.write(
            text, name, is_expression, notation, options
        )
        self._program, self._recipe = _recipe.load(recipe, options.get("imports"))

    def parse(
        self, source: Source, *, name: str | None = None, collapse: bool = False
    ) -> Node:
        """Gives the root of the tree.

        With `collapse`, each node that has one child gives way to that child.
        """
        return self._program.parse(source, name, self._hosts, bool(collapse))

    def matches(self, source: Source, *, name: str | None = None) -> bool:
        """Tells whether the input fits."""
        return self._program.matches(source, name, self._hosts)

    def fields(self, source: Source, *, name: str | None = None) -> Any:
        """Gives the labelled parts of the input as plain values.

        A node becomes a dict if its rule has labels, and otherwise its text. A label
        that may repeat gives a list, however often it has matched. Any other gives
        None where it has not matched.
        """
        return self._program.fields(source, name, self._hosts)

    def transform(
        self,
        source: Source,
        actions: object,
        *,
        name: str | None = None,
        collapse: bool = False,
    ) -> Any:
        """Makes a value for each node from the leaves up, and gives the root's.

        `actions` has a method, or is a mapping with a function, for the names of
        nodes. That of a token gets its text. That of a rule with labels gets a
        keyword argument for each, and that of any other rule gets the values of
        its children in order. A name that is a keyword of Python gains a `_`.

        With no action, a node with labels becomes a dict. Any other becomes its
        text, the value of its only child, or a list of those of its children.
        """
        return self.parse(source, name=name, collapse=collapse).transform(actions)

    @overload
    def translate(self, source: Buffer, *, name: str | None = None) -> bytes: ...
    @overload
    def translate(
        self, source: str | os.PathLike[str] | Readable, *, name: str | None = None
    ) -> str: ...
    def translate(self, source: Source, *, name: str | None = None) -> str | bytes:
        """Gives what the grammar writes: bytes for a bytes-like input, else a str."""
        return self._program.translate(source, name, self._hosts)

    @overload
    def replace(self, source: Buffer, *, name: str | None = None) -> bytes: ...
    @overload
    def replace(
        self, source: str | os.PathLike[str] | Readable, *, name: str | None = None
    ) -> str: ...
    def replace(self, source: Source, *, name: str | None = None) -> str | bytes:
        """Gives a copy of the input in which the matches are translated."""
        return self._program.replace(source, name, self._hosts)

    def complete(self, source: Source, *, name: str | None = None) -> Completion:
        """Lists the ways to go on from the end of the input, even inside a word."""
        return Completion(*self._program.complete(source, name, self._hosts))

    def search(self, source: Source, *, name: str | None = None) -> Iterator[Match]:
        """Finds where the start rule matches, from left to right, never overlapping."""
        return self._find_matches(source, name, searches=True)

    def stream(self, source: Source, *, name: str | None = None) -> Iterator[Match]:
        """Reads an input of any size that is one match after another.

        Each is given as soon as more input cannot change it.
        """
        return self._find_matches(source, name, searches=False)

    def records(
        self, source: Source, *, name: str | None = None, errors: OnErrors = "raise"
    ) -> Iterator[Any]:
        """Gives the `fields` of each line that is not blank, from an input of any size.

        With `errors="return"`, a bad line gives its error in place of a record.
        """
        return self._records_at(source, _sources.name_of(source, name), errors, 1, 0)

    def _records_at(
        self, source: Source, name: str, errors: OnErrors, line: int, offset: int
    ) -> Iterator[Any]:
        """As `records`, for a part of an input that begins at this line and offset."""
        reader = LineReader(self._program, name, returns_errors(errors), line, offset)
        return itertools.chain.from_iterable(
            self._feed(reader, _sources.pieces(source))
        )

    def _find_matches(
        self, source: Source, name: str | None, searches: bool
    ) -> Iterator[Match]:
        reader = MatchReader(self._program, _sources.name_of(source, name), searches)
        batches = self._feed(reader, _sources.pieces(source))
        return itertools.starmap(Match, itertools.chain.from_iterable(batches))

    def _feed(
        self,
        reader: LineReader | MatchReader,
        pieces: Iterator[tuple[_sources.Piece, bool]],
    ) -> Iterator[list[Any]]:
        """Gives what the reader finds in each piece, and then any error."""
        found: list[Any] = []
        try:
            for piece, is_quiet in pieces:
                reader.feed(piece, is_quiet, self._hosts, found)
                yield found
                found = []
            reader.finish(self._hosts, found)
        except Exception:
            yield found
            raise
        yield found

    def prepare(
        self, *, tree: bool = True, output: bool = False, collapse: bool = False
    ) -> None:
        """Compiles now what the first runs of one kind would have to.

        A tree is what `parse`, `fields`, `transform` and `records` need. `translate`
        needs only output, and `matches` neither.
        """
        self._program.prepare(bool(output), bool(tree), bool(collapse))

    def warnings(self) -> list[Diagnostic]:
        """Looks for likely mistakes in the grammar."""
        return self._program.warnings(self._recipe.text)

    def names(self) -> list[str]:
        """The names of its rules and of the nodes of its trees, sorted."""
        return self._program.names()

    def statistics(self) -> Statistics:
        """What it has cost so far in this process."""
        return Statistics(*self._program.statistics())

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_program"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._program = _recipe.load_shared(self._recipe)

    def __repr__(self) -> str:
        return f"<Grammar {self._recipe.name!r}>"
