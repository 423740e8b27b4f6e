"""Reads files of line records with Dask, on one machine or on many.

Each file is cut into blocks, and a block has the lines that begin in it. So the
tasks can divide a file without talking to each other. But to give an error its line
number, a task must know how many lines come before its block. Where bad lines are
returned, further tasks therefore count the lines of each block. Where they raise,
only a task that fails counts the lines before it.
"""

from __future__ import annotations

import dataclasses
import itertools
import operator
import os
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from metajit._errors import Error
from metajit._grammar import Grammar, OnErrors, returns_errors

try:
    import dask
    import dask.bag
    import dask.utils
    import fsspec
    from dask.delayed import Delayed, delayed
except ImportError as missing:
    raise ImportError("metajit.dask needs the package 'dask[bag]'") from missing

if TYPE_CHECKING:
    import dask.dataframe
    import pandas

__all__ = ["read_bag", "read_dataframe"]

_Path: TypeAlias = str | os.PathLike[str]

_ERROR_COLUMNS = {
    "error_message": "string",
    "error_file": "string",
    "error_line": "Int64",
    "error_column": "Int64",
    "error_offset": "Int64",
}
_SAMPLE_SIZE = 1000


@dataclasses.dataclass(frozen=True)
class _Block:
    """The lines that begin in `size` bytes from `start`, or else a whole file."""

    file: fsspec.core.OpenFile
    start: int = 0
    size: int | None = None

    def open(self) -> Any:
        # An OpenFile holds on to what it has opened, so threads cannot share one.
        file = self.file
        return file.fs.open(file.path, "rb", compression=file.compression)

    def read(self) -> tuple[int, bytes]:
        """The offset of its first line, and its lines."""
        assert self.size is not None
        with self.open() as file:
            # The byte before the block tells whether a line begins with it.
            first = max(self.start - 1, 0)
            file.seek(first)
            data = file.read(self.start + self.size - first)
            begin = data.find(b"\n") + 1 if self.start else 0
            if self.start and not begin:
                return first, b""
            rest = b"" if data.endswith(b"\n") else file.readline()
            return first + begin, b"".join((memoryview(data)[begin:], rest))

    def count_lines(self) -> int:
        _, data = self.read()
        count = data.count(b"\n")
        if b"\r" in data:
            count += data.count(b"\r") - data.count(b"\r\n")
        return count

    def count_lines_before(self) -> int:
        starts = range(0, self.start, self.size or 1)
        return sum(_Block(self.file, at, self.size).count_lines() for at in starts)

    def records(self, grammar: Grammar, errors: OnErrors, line: int) -> Iterator[Any]:
        if self.size is None:
            with self.open() as file:
                yield from grammar.records(file, name=self.file.path, errors=errors)
        else:
            offset, data = self.read()
            yield from grammar._records_at(data, self.file.path, errors, line, offset)


@dataclasses.dataclass(frozen=True)
class _Records:
    """The records of one block. Unlike a generator, this can move between workers."""

    grammar: Grammar
    block: _Block
    errors: OnErrors
    lines_before: int

    def __iter__(self) -> Iterator[Any]:
        block = self.block
        try:
            yield from block.records(self.grammar, self.errors, self.lines_before + 1)
        except Error as error:
            # A host function may have raised it, about some other input.
            if error.file != block.file.path or not block.start:
                raise
            shift = block.count_lines_before() - self.lines_before
            raise type(error)(
                dataclasses.replace(each, line=each.line + shift)
                if each.line and each.file == error.file
                else each
                for each in error.diagnostics
            ) from None


def _split(
    paths: _Path | Sequence[_Path],
    blocksize: int | str | None,
    storage_options: Mapping[str, Any] | None,
) -> list[_Block]:
    size = None if blocksize is None else dask.utils.parse_bytes(blocksize)
    if size is not None and size <= 0:
        raise ValueError("blocksize must be positive")
    blocks: list[_Block] = []
    for path in [paths] if isinstance(paths, (str, os.PathLike)) else paths:
        files = fsspec.open_files(
            os.fspath(path), compression="infer", **(storage_options or {})
        )
        if not files:
            raise FileNotFoundError(f"no file matches {os.fspath(path)!r}")
        for file in files:
            length = file.fs.size(file.path)
            if size is None or file.compression or not length:
                blocks.append(_Block(file))
            else:
                blocks += (_Block(file, at, size) for at in range(0, length, size))
    if not blocks:
        raise ValueError("there are no files to read")
    return blocks


def _plan(grammar: Grammar, blocks: list[_Block], errors: OnErrors) -> list[Delayed]:
    """A task for each block, which gives its _Records."""
    needs_lines = returns_errors(errors)
    # As a task of its own, the grammar is in the graph only once.
    shared = delayed(grammar, traverse=False)
    tasks = []
    lines_before: int | Delayed = 0
    for block in blocks:
        opaque = delayed(block, traverse=False)
        if not block.start:
            lines_before = 0
        tasks.append(delayed(_Records)(shared, opaque, errors, lines_before))
        if needs_lines and block.size:
            lines_before = delayed(operator.add)(
                lines_before, delayed(_Block.count_lines)(opaque)
            )
    return tasks


def _listed(records: _Records) -> list[_Records]:
    return [records]


def read_bag(
    grammar: Grammar,
    paths: _Path | Sequence[_Path],
    *,
    blocksize: int | str | None = "16 MiB",
    errors: OnErrors = "raise",
    storage_options: Mapping[str, Any] | None = None,
) -> dask.bag.Bag:
    """A bag of what `grammar.records` gives for these files, in order.

    `paths` are names, patterns or URLs, as fsspec takes them with `storage_options`.
    Each block of `blocksize` bytes is a partition. A compressed file is one block,
    and so is each file if `blocksize` is None.

    With `errors="return"`, a bad line gives its error in place of a record.
    """
    blocks = _split(paths, blocksize, storage_options)
    parts = dask.bag.from_delayed(
        [delayed(_listed)(task) for task in _plan(grammar, blocks, errors)]
    )
    # Dask joins this step to the next, so that a block's records need not be held.
    bag: dask.bag.Bag = parts.flatten()
    return bag


def _infer_columns(grammar: Grammar, blocks: list[_Block]) -> dict[str, Any]:
    records = itertools.chain.from_iterable(
        _Block(block.file).records(grammar, "return", 1)
        for block in blocks
        if not block.start
    )
    columns: dict[str, Any] = {}
    for record in itertools.islice(records, _SAMPLE_SIZE):
        for name, value in record.items() if isinstance(record, dict) else ():
            if isinstance(value, (list, dict)):
                columns[name] = object
            columns.setdefault(name, "string")
    if not columns:
        raise ValueError(
            f"none of the first {_SAMPLE_SIZE} lines has a field; "
            "check the grammar, or give `columns`"
        )
    return columns


def _make_column(name: str, values: list[Any], dtype: Any) -> pandas.Series[Any]:
    import pandas

    column = pandas.Series(values, dtype=object)
    if pandas.api.types.is_object_dtype(dtype):
        return column
    if not set(map(type, values)) <= {str, type(None)}:
        raise ValueError(
            f"the field {name!r} has lists or records; "
            "give it the type `object` in `columns`"
        )
    converted: pandas.Series[Any] = column.astype("string").astype(dtype)
    return converted


def _make_frame(
    records: list[Any], columns: Mapping[str, Any], errors: OnErrors
) -> pandas.DataFrame:
    import pandas

    rows = [record if isinstance(record, dict) else {} for record in records]
    data = {
        name: _make_column(name, [row.get(name) for row in rows], dtype)
        for name, dtype in columns.items()
    }
    if returns_errors(errors):
        for name, dtype in _ERROR_COLUMNS.items():
            attribute = name.removeprefix("error_")
            values = [getattr(record, attribute, None) for record in records]
            data[name] = pandas.Series(values, dtype=dtype)
    return pandas.DataFrame(data)


def _read_frame(
    source: _Records, columns: Mapping[str, Any], is_inferred: bool
) -> pandas.DataFrame:
    records = list(source)
    if is_inferred:
        names = set().union(*(each for each in records if isinstance(each, dict)))
        if lost := sorted(names - columns.keys()):
            raise ValueError(
                f"{source.block.file.path} has the field {lost[0]!r}, which the first "
                f"{_SAMPLE_SIZE} lines lack; give `columns`"
            )
    return _make_frame(records, columns, source.errors)


def read_dataframe(
    grammar: Grammar,
    paths: _Path | Sequence[_Path],
    *,
    columns: Mapping[str, Any] | None = None,
    blocksize: int | str | None = "16 MiB",
    errors: OnErrors = "raise",
    storage_options: Mapping[str, Any] | None = None,
) -> dask.dataframe.DataFrame:
    """As `read_bag`, but a data frame with a row for each line.

    `columns` has the fields that are wanted, each with its dtype. By default they
    are those of the first thousand lines, which are read at once. Text is then of
    the dtype "string", and lists and records are objects.

    With `errors="return"`, a bad line has no fields. It is told of in the columns
    error_message, error_file, error_line, error_column and error_offset.
    """
    try:
        import dask.dataframe
    except ImportError as missing:
        raise ImportError("data frames need the package 'dask[dataframe]'") from missing

    blocks = _split(paths, blocksize, storage_options)
    wanted = _infer_columns(grammar, blocks) if columns is None else dict(columns)
    if returns_errors(errors) and (taken := sorted(wanted.keys() & _ERROR_COLUMNS)):
        raise ValueError(f"the column {taken[0]!r} is needed for errors")
    tasks = [
        delayed(_read_frame)(task, wanted, columns is None)
        for task in _plan(grammar, blocks, errors)
    ]
    # Dask would take each column of objects for one of text.
    with dask.config.set({"dataframe.convert-string": False}):
        frame: dask.dataframe.DataFrame = dask.dataframe.from_delayed(
            tasks, meta=_make_frame([], wanted, errors), verify_meta=False
        )
    return frame
