"""What the wheel holds and needs, and what a build says when it lacks something."""

import ast
import importlib.metadata
import re
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import PROJECT, run_python

import metajit
from metajit import _native

PROGRAM = Path(sys.executable).with_name("metajit")


def printed(*command: str | Path, folder: Path | None = None) -> str:
    return subprocess.check_output(command, text=True, cwd=folder)


def test_it_is_installed_outside_the_checkout() -> None:
    assert not Path(metajit.__file__).resolve().is_relative_to(PROJECT)
    assert metajit.__version__ == importlib.metadata.version("metajit")


def test_the_command_runs_a_shipped_grammar(tmp_path: Path) -> None:
    assert metajit.__version__ in printed(PROGRAM, "--version")
    (tmp_path / "sum").write_text("6 * 7\n")
    calculator = metajit.GRAMMARS / "calculator.ms"
    options = "--engine=jit", "--no-cache"
    assert printed(PROGRAM, *options, calculator, tmp_path / "sum") == "42\n"


@pytest.mark.parametrize(
    "binary", [PROGRAM, _native.__file__], ids=["program", "module"]
)
def test_only_the_c_and_cxx_runtimes_are_needed(binary: str | Path) -> None:
    needed = set(re.findall(r"^\s*(lib[^ ]+)\.so", printed("ldd", binary), re.M))
    parts_of_libc = {"libc", "libm", "libdl", "libpthread", "librt"}
    assert needed - parts_of_libc == {"libstdc++", "libgcc_s"}


def test_the_module_exports_only_its_entry() -> None:
    symbols = printed("nm", "--dynamic", "--defined-only", _native.__file__)
    assert symbols.split()[2::3] == ["PyInit__native"]


def test_it_imports_no_other_package() -> None:
    script = """
        import sys
        before = set(sys.modules)
        import metajit
        added = {name.partition(".")[0] for name in set(sys.modules) - before}
        print(added - sys.stdlib_module_names)
        sys.modules["dask"] = None
        try:
            import metajit.dask
        except ImportError as error:
            print(error)
    """
    assert run_python(script).splitlines() == [
        "{'metajit'}",
        "metajit.dask needs the package 'dask[bag]'",
    ]


def test_the_stub_has_the_members_of_node() -> None:
    stub = ast.parse(Path(_native.__file__).with_name("_native.pyi").read_text())
    (node,) = (each for each in stub.body if getattr(each, "name", "") == "Node")
    stated = {each.name for each in ast.walk(node) if isinstance(each, ast.FunctionDef)}
    public = {name for name in vars(metajit.Node) if not name.startswith("_")}
    assert public <= stated <= vars(metajit.Node).keys()


def test_a_client_sees_the_types(tmp_path: Path) -> None:
    # Under --strict an ignore that is not needed is an error too.
    (tmp_path / "client.py").write_text("""
import metajit
grammar = metajit.Grammar("", notation="peg", timeout=1.5)
text: str = grammar.parse(b"")["key"].text + grammar.translate("")
data: bytes = grammar.replace(bytearray())
starts: list[int] = [found.start for found in grammar.stream(open("file"))]
match grammar.parse(""):
    case metajit.Node(name, [first]):
        number: int = first.name  # type: ignore[assignment]
grammar.parse(1)  # type: ignore[arg-type]
metajit.Grammar("", strat="S")  # type: ignore[call-arg]
""")
    report = printed(sys.executable, "-m", "mypy", "--strict", ".", folder=tmp_path)
    assert report.startswith("Success")


@pytest.mark.parametrize(
    ("hidden", "packages"),
    [
        (["Python", "CLI11", "spdlog"], "python3-dev libcli11-dev libspdlog-dev"),
        (["LLVM"], "llvm-19-dev"),
    ],
)
def test_a_build_names_what_it_lacks(
    tmp_path: Path, hidden: list[str], packages: str
) -> None:
    nanobind = printed(sys.executable, "-m", "nanobind", "--cmake_dir").strip()
    ended = subprocess.run(
        [
            *("cmake", "-S", PROJECT / "tools/python", "-B", tmp_path, "-DSKBUILD=2"),
            *(f"-Dnanobind_DIR={nanobind}", f"-DPython_EXECUTABLE={sys.executable}"),
            *(f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in hidden),
        ],
        capture_output=True,
        text=True,
        check=False,
    )
    assert ended.returncode != 0
    assert packages in ended.stderr
