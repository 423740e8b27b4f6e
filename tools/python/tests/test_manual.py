"""Runs the examples in docs/python.md, and those in the package's docstring."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import PATIENCE, PROJECT

import metajit

PAGE = (PROJECT / "docs/python.md").read_text(encoding="utf-8")


@pytest.fixture
def folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Path:
    """The working folder, with the files that the page shows."""
    for name, text in re.findall(r"<!-- file: (\S+) -->\n```.*\n((?s:.*?))```", PAGE):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.usefixtures("folder")
def test_the_examples() -> None:
    # To doctest, the fence after an example would be a part of its output.
    text = re.sub("(?m)^```$", "", PAGE)
    examples = doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert (failed, tried) == (0, PAGE.count("\n>>> "))


def test_the_docstring() -> None:
    assert tuple(doctest.testmod(metajit)) == (0, 4)


def test_the_example_for_spark(folder: Path) -> None:
    pytest.importorskip("pyspark", reason="run `tools/dev python --spark`")
    loopback = {"SPARK_LOCAL_IP": "127.0.0.1", "SPARK_LOCAL_HOSTNAME": "127.0.0.1"}
    options = "--master local[2] --conf spark.ui.enabled=false pyspark-shell"
    printed = subprocess.check_output(
        [sys.executable, folder / "count.py"],
        env={
            **os.environ,
            **loopback,
            "PYSPARK_PYTHON": sys.executable,
            "PYSPARK_SUBMIT_ARGS": options,
        },
        text=True,
        timeout=PATIENCE,
    )
    assert printed == "[('200', 2), ('404', 1), ('bad', 1)]\n"
