"""metajit.dask, in this process and on a cluster of workers on loopback."""

import gzip
import os
import shutil
import signal
import sys
import time
import tracemalloc
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import dask
import pandas
import psutil
import pytest
from distributed import Client, LocalCluster
from helpers import PAIR, PATIENCE, meta_s

import metajit
from metajit.dask import read_bag, read_dataframe

pair = metajit.Grammar(meta_s(PAIR))


def comparable(records: Iterable[Any]) -> list[Any]:
    return [
        each.diagnostics if isinstance(each, metajit.Error) else each
        for each in records
    ]


def in_one_process(grammar: metajit.Grammar, paths: list[Path]) -> list[Any]:
    return comparable(
        each for path in paths for each in grammar.records(path, errors="return")
    )


@pytest.fixture
def here() -> Iterator[None]:
    with dask.config.set(scheduler="synchronous"):
        yield


@pytest.mark.usefixtures("here")
@pytest.mark.parametrize("blocksize", [*range(1, 12), 23, "1 kB", None])
def test_blocks_of_every_size(tmp_path: Path, blocksize: int | str | None) -> None:
    texts = [
        "\ufeffa=1\r\né b\n\nlonger=than-some-blocks\rc=🙂\r\r\n?\nlast=",
        "",
        "\nd=4\ne\n",
    ]
    paths = [tmp_path / f"{number}.log" for number in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_bytes(text.encode())
    bag = read_bag(pair, tmp_path / "*.log", blocksize=blocksize, errors="return")
    found = bag.compute()
    assert comparable(found) == in_one_process(pair, paths)
    lines = [each.line for each in found if isinstance(each, metajit.Error)]
    assert lines == [2, 7, 8, 3]

    with pytest.raises(metajit.ParseError) as caught:
        read_bag(pair, [paths[2]], blocksize=blocksize).compute()
    assert caught.value.diagnostics == found[-1].diagnostics


@pytest.mark.usefixtures("here")
def test_a_compressed_file_is_one_block(tmp_path: Path) -> None:
    (tmp_path / "a.gz").write_bytes(gzip.compress(b"a=1\n" * 99 + b"bad\n"))
    bag = read_bag(pair, str(tmp_path / "a.gz"), blocksize=10, errors="return")
    *records, error = bag.compute()
    assert (bag.npartitions, records) == (1, [{"key": "a", "value": "1"}] * 99)
    assert (error.line, error.offset) == (100, 399)


@pytest.mark.usefixtures("here")
def test_a_bag_that_is_reduced_holds_no_block_of_records(tmp_path: Path) -> None:
    (tmp_path / "a.log").write_text("a=1\n" * 200_000)
    counts = read_bag(pair, tmp_path / "a.log").pluck("key").frequencies()
    tracemalloc.start()
    assert counts.compute() == [("a", 200_000)]
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 200_000 * sys.getsizeof({"key": "a", "value": "1"}) / 2


def test_mistakes_show_before_any_task_runs(tmp_path: Path) -> None:
    for missing in ("*.log", "a.log"):
        with pytest.raises(FileNotFoundError):
            read_bag(pair, tmp_path / missing)
    (tmp_path / "a.log").write_text("bad\n")
    with pytest.raises(ValueError, match="blocksize"):
        read_bag(pair, tmp_path / "a.log", blocksize=0)
    with pytest.raises(ValueError, match="errors must be"):
        read_bag(pair, tmp_path / "a.log", errors="skip")  # type: ignore[arg-type]
    with pytest.raises(ValueError, match="give `columns`"):
        read_dataframe(pair, tmp_path / "a.log")


@pytest.mark.usefixtures("here")
def test_a_data_frame(tmp_path: Path) -> None:
    grammar = metajit.Grammar(meta_s("S = key:.ID ('=' n:.NUMBER)? ('#' tags:.ID)*;"))
    path = tmp_path / "a.log"
    path.write_text("a=1 #x #y\nb\n?\n")
    lazy = read_dataframe(grammar, path, blocksize=4, errors="return")
    frame = lazy.compute()
    assert dict(frame.dtypes) == dict(lazy.dtypes)
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    assert rows == [
        ["a", "1", ["x", "y"], None, None, None, None, None],
        ["b", None, [], None, None, None, None, None],
        [None, None, None, "expected ID, found '?'", str(path), 3, 1, 12],
    ]

    path.write_text("a=1\nb\nc=41\n")
    assert read_dataframe(grammar, path, columns={"n": "Int64"}).n.sum().compute() == 42
    with pytest.raises(ValueError, match="'tags' has lists"):
        read_dataframe(grammar, path, columns={"tags": "string"}).compute()


@pytest.mark.usefixtures("here")
def test_a_late_field_is_not_lost(tmp_path: Path) -> None:
    grammar = metajit.Grammar(meta_s("?S = A / B; A = n:.NUMBER; B = word:.ID;"))
    (tmp_path / "a.log").write_text("1\n" * 1000 + "late\n")
    with pytest.raises(ValueError, match="has the field 'word'"):
        read_dataframe(grammar, tmp_path / "a.log").compute()


@pytest.fixture(scope="module")
def client() -> Iterator[Client]:
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=2,
            host="127.0.0.1",
            dashboard_address=None,
            # With no dashboard it would still take port 8787, for its health check.
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        Client(cluster) as client,
    ):
        process = psutil.Process()
        assert {"127.0.0.1"} == {
            connection.laddr.ip
            for each in (process, *process.children(recursive=True))
            for connection in each.net_connections()
        }
        yield client


@pytest.fixture(scope="module")
def logs(tmp_path_factory: pytest.TempPathFactory) -> list[Path]:
    """Three files of 10,000 lines, where every 2,500th is bad."""
    paths = [tmp_path_factory.mktemp("logs") / f"{name}.log" for name in "abc"]
    for path in paths:
        path.write_text(
            "".join(
                f"{path.stem}{n}{'=' if n % 2500 else ' '}é{n}\n"
                for n in range(1, 10_001)
            ),
            encoding="utf-8",
        )
    return paths


def test_workers_need_no_files_and_compile_once(
    client: Client, logs: list[Path], tmp_path: Path
) -> None:
    folder = tmp_path / "grammar"
    folder.mkdir()
    (folder / "word.ms").write_text(r".SYNTAX Word; Word : [^\s=]+; .END;")
    (folder / "main.ms").write_text(
        meta_s(""".IMPORT "word.ms"; S = key:Word '=' value:Word;""")
    )
    grammar = metajit.Grammar.from_file(folder / "main.ms", engine="jit")
    shutil.rmtree(folder)

    wanted = in_one_process(grammar, logs)
    for _ in range(2):
        bag = read_bag(grammar, logs, blocksize="10 kB", errors="return")
        assert bag.npartitions > 30
        assert comparable(bag.compute()) == wanted
    # For all of its blocks and threads, none has compiled more than this process.
    compiles = client.run(lambda: grammar.statistics().compiles)
    assert max(compiles.values()) == grammar.statistics().compiles > 0


@pytest.mark.usefixtures("client")
def test_errors_and_frames_come_back_from_workers(logs: list[Path]) -> None:
    with pytest.raises(metajit.ParseError) as caught:
        read_bag(pair, logs[0], blocksize="10 kB").compute()
    assert caught.value.line % 2500 == 0
    assert caught.value.diagnostics in in_one_process(pair, logs[:1])

    lazy = read_dataframe(pair, logs, blocksize="50 kB", errors="return")
    frame, alone = lazy.compute(), lazy.compute(scheduler="synchronous")
    pandas.testing.assert_frame_equal(frame, alone)
    assert frame.error_line.dropna().tolist() == [2500, 5000, 7500, 10_000] * 3


def test_a_worker_dies_in_the_middle(
    client: Client, logs: list[Path], tmp_path: Path
) -> None:
    def stall_once(key: str) -> bool:
        """The first to come to this line leaves its process id, and waits."""
        if key == "b5001" and not (tmp_path / "pid").is_symlink():
            (tmp_path / "pid").symlink_to(str(os.getpid()))
            time.sleep(PATIENCE)
        return True

    grammar = metajit.Grammar(
        meta_s(r"S = key:Word .ASK(stall, key) '=' value:Word; Word : [^\s=]+;"),
        tests={"stall": stall_once},
    )
    workers = set(client.run(os.getpid).values())
    result = client.compute(read_bag(grammar, logs, blocksize="10 kB", errors="return"))
    deadline = time.monotonic() + PATIENCE
    while not (tmp_path / "pid").is_symlink():
        assert time.monotonic() < deadline and not result.done()
        time.sleep(0.01)
    victim = int(os.readlink(tmp_path / "pid"))
    assert victim in workers
    os.kill(victim, signal.SIGKILL)

    assert comparable(result.result(PATIENCE)) == in_one_process(grammar, logs)
    assert victim not in client.run(os.getpid).values()
