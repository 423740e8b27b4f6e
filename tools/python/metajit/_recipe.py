"""How a grammar is loaded, in this process and again in another.

A Recipe holds the text of a grammar, that of its imports, and its options. It is
what a pickle carries, and the key by which a process finds a grammar that it has
unpickled before, together with its native code.
"""

from __future__ import annotations

import math
import operator
import os
from collections.abc import Callable, Mapping
from typing import Literal, NamedTuple, TypeAlias, TypedDict

from metajit._errors import GrammarError
from metajit._native import Program

Hosts: TypeAlias = tuple[Callable[..., object], ...]
"""The functions for a Recipe's tests, and then those for its actions."""


class Options(TypedDict, total=False):
    """The keyword arguments with which a Grammar is loaded."""

    start: str | None
    """Another start rule."""
    prefix: bool
    """Input may be left over."""
    binary: bool
    """The input is bytes and not UTF-8. As text, the byte N is U+00NN."""
    reverse: bool
    """For paired grammars: translate from the target language to the source."""
    tests: Mapping[str, Callable[..., object]] | None
    """The functions behind `.ASK`."""
    actions: Mapping[str, Callable[..., object]] | None
    """The functions behind `.DO`."""
    imports: Mapping[str, str | bytes] | None
    """The text of each import by its path. With this, no file is read."""
    engine: Literal["auto", "jit", "interp"]
    """By default a grammar starts on the interpreter, and moves to native code."""
    cache: str | os.PathLike[str] | None
    """A folder where native code is kept between processes."""
    max_depth: int | None
    """The most nested calls."""
    max_steps: int | None
    """The most rounds of loops that consume nothing."""
    max_memory: int | None
    """The most bytes that a run may use."""
    timeout: float | None
    """The most seconds that a run may take."""


class Recipe(NamedTuple):
    """The extension module reads these by name."""

    text: str | bytes
    name: str
    is_expression: bool
    notation: str | None
    start: str
    prefix: bool
    binary: bool
    reverse: bool
    tests: tuple[str, ...]
    actions: tuple[str, ...]
    engine: str
    cache: str
    max_depth: int | None
    max_steps: int | None
    max_memory: int | None
    timeout_ns: int | None
    imports: tuple[tuple[str, str | bytes], ...] = ()


def read_grammar(path: str | os.PathLike[str]) -> bytes:
    # The library refuses more than 16 MB, so a device that never ends is safe.
    with open(path, "rb") as file:
        return file.read((16 << 20) + 1)


def _limit(name: str, value: int | None) -> int | None:
    if value is None:
        return None
    if operator.index(value) <= 0:
        raise ValueError(f"{name} must be positive")
    return min(operator.index(value), 2**63 - 1)


def _nanoseconds(seconds: float | None) -> int | None:
    if seconds is None:
        return None
    if not seconds > 0:
        raise ValueError("timeout must be positive")
    return math.ceil(min(seconds * 1e9, 2**62))


def write(
    text: str | bytes,
    name: str,
    is_expression: bool,
    notation: str | None,
    options: Options,
) -> tuple[Recipe, Hosts]:
    """Checks the options, and sets the functions apart from the rest."""
    if unknown := sorted(options.keys() - Options.__annotations__.keys()):
        raise TypeError(f"a Grammar has no option {unknown[0]!r}")
    tests, actions = options.get("tests") or {}, options.get("actions") or {}
    for host, function in (*tests.items(), *actions.items()):
        if not callable(function):
            raise TypeError(f"the function for {host!r} is not callable")
    recipe = Recipe(
        text=text,
        name=name,
        is_expression=is_expression,
        notation=notation,
        start=options.get("start") or "",
        prefix=bool(options.get("prefix")),
        binary=bool(options.get("binary")),
        reverse=bool(options.get("reverse")),
        tests=tuple(tests),
        actions=tuple(actions),
        engine=options.get("engine", "auto"),
        cache=os.fspath(options.get("cache") or ""),
        max_depth=_limit("max_depth", options.get("max_depth")),
        max_steps=_limit("max_steps", options.get("max_steps")),
        max_memory=_limit("max_memory", options.get("max_memory")),
        timeout_ns=_nanoseconds(options.get("timeout")),
    )
    return recipe, (*tests.values(), *actions.values())


def load(
    recipe: Recipe, given: Mapping[str, str | bytes] | None
) -> tuple[Program, Recipe]:
    """Loads a grammar for the first time, and adds what it imports to its Recipe."""
    imported: dict[str, str | bytes] = {}
    unreadable: OSError | ValueError | None = None

    def resolve(path: str) -> str | bytes | None:
        nonlocal unreadable
        try:
            imported[path] = read_grammar(path) if given is None else given[path]
        except (OSError, ValueError) as error:
            unreadable = error
        except KeyError:
            pass
        return imported.get(path)

    try:
        program = Program(recipe, resolve)
    except GrammarError as error:
        raise error from unreadable
    return program, recipe._replace(imports=tuple(imported.items()))


_MAX_SHARED = 64
_shared: dict[Recipe, Program] = {}


def load_shared(recipe: Recipe) -> Program:
    """Loads a grammar from a pickle, unless this process has lately done so."""
    # This takes no lock, as a fork could leave one held for ever. Two threads may both
    # load it, but they go on with the same Program, and nothing is compiled by then.
    program = _shared.get(recipe)
    if program is None:
        program = _shared.setdefault(recipe, Program(recipe, dict(recipe.imports).get))
        for oldest in list(_shared)[:-_MAX_SHARED]:
            _shared.pop(oldest, None)
    return program
