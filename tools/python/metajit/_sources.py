"""The kinds of input, read whole or in pieces."""

from __future__ import annotations

import io
import os
import select
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, Union

if TYPE_CHECKING:
    from typing_extensions import Buffer


class Readable(Protocol):
    """An open file, text or binary."""

    def read(self, size: int = ..., /) -> str | bytes: ...


# A union with a name in quotes cannot be written with `|`.
Source: TypeAlias = Union[str, "Buffer", os.PathLike[str], Readable]
"""An input. A str is always the text itself, and never the name of a file."""

Piece: TypeAlias = str | bytes | memoryview

# A piece is small enough for its trees and records to stay in the processor's cache.
_PIECE_SIZE = 64 << 10


def name_of(source: object, given: str | None) -> str:
    """What messages call the input."""
    if given is not None:
        return given
    name = source if isinstance(source, os.PathLike) else getattr(source, "name", None)
    if isinstance(name, (str, bytes, os.PathLike)):
        return os.fsdecode(name)
    return "<input>"


def _not_an_input(source: object) -> TypeError:
    return TypeError(
        "an input is a str, a bytes-like object, a path or an open file, "
        f"not {type(source).__name__}"
    )


def read_whole(source: object, name: str | None) -> tuple[str | bytes, str]:
    """The contents and the name of a path or an open file."""
    if isinstance(source, os.PathLike):
        with open(source, "rb") as file:
            return file.read(), name_of(source, name)
    if not hasattr(source, "read"):
        raise _not_an_input(source)
    return source.read(), name_of(source, name)


def _slices(whole: Piece) -> Iterator[tuple[Piece, bool]]:
    for start in range(0, len(whole), _PIECE_SIZE):
        yield whole[start : start + _PIECE_SIZE], False


def _descriptor(file: Any) -> int | None:
    try:
        return int(file.fileno())
    except (AttributeError, OSError, ValueError, NotImplementedError):
        return None


def _may_wait(descriptor: int | None) -> bool:
    if descriptor is None:
        return True
    waiting = select.poll()
    waiting.register(descriptor, select.POLLIN)
    return not waiting.poll(0)


def _read_file(file: Readable) -> Iterator[tuple[Piece, bool]]:
    # On a pipe, read() would wait until it has filled the piece.
    read: Callable[[int], str | bytes] = getattr(file, "read1", file.read)
    if isinstance(file, io.TextIOBase) and not file.seekable():
        read = file.readline
    descriptor = _descriptor(file)
    while piece := read(_PIECE_SIZE):
        yield piece, len(piece) < _PIECE_SIZE and _may_wait(descriptor)
    # Where a file does not block, read1() answers a pause as it does the end.
    blocks = descriptor is None or os.get_blocking(descriptor)
    if not blocks and file.read(1) not in ("", b""):
        raise BlockingIOError("a file that does not block cannot be an input")


def _read_path(path: os.PathLike[str]) -> Iterator[tuple[Piece, bool]]:
    with open(path, "rb", buffering=0) as file:
        yield from _read_file(file)


def pieces(source: Source) -> Iterator[tuple[Piece, bool]]:
    """Each piece of the input, and whether no more was waiting after it."""
    if isinstance(source, str):
        return _slices(source)
    if isinstance(source, os.PathLike):
        return _read_path(source)
    try:
        view = memoryview(source)  # type: ignore[arg-type]
    except TypeError:
        if not hasattr(source, "read"):
            raise _not_an_input(source) from None
        return _read_file(source)  # type: ignore[arg-type]
    return _slices(view.cast("B") if view.c_contiguous and view else view.tobytes())
