"""Runs the examples in docs/python.md, the README and the package's docstring."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import PATIENCE, PROJECT

import metajit


def read_page(path: str, folder: Path) -> str:
    """Gives the text of a page, and writes the files that it shows into `folder`."""
    page = (PROJECT / path).read_text(encoding="utf-8")
    for name, text in re.findall(r"<!-- file: (\S+) -->\n```.*\n((?s:.*?))```", page):
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return page


@pytest.mark.parametrize("path", ["docs/python.md", "README.md"])
def test_the_examples(
    path: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.chdir(tmp_path)
    page = read_page(path, tmp_path)
    # To doctest, the fence after an example would be a part of its output.
    text = re.sub("(?m)^```$", "", page)
    examples = doctest.DocTestParser().get_doctest(text, {}, path, None, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert failed == 0
    assert tried == page.count("\n>>> ") > 0


def test_the_docstring() -> None:
    assert tuple(doctest.testmod(metajit)) == (0, 4)


def test_the_example_for_spark(tmp_path: Path) -> None:
    pytest.importorskip("pyspark", reason="run `tools/dev python --spark`")
    read_page("docs/python.md", tmp_path)
    loopback = {"SPARK_LOCAL_IP": "127.0.0.1", "SPARK_LOCAL_HOSTNAME": "127.0.0.1"}
    options = "--master local[2] --conf spark.ui.enabled=false pyspark-shell"
    printed = subprocess.check_output(
        [sys.executable, "count.py"],
        cwd=tmp_path,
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
