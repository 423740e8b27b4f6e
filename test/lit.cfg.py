"""The lit suite: test/**/*.test, and the examples in docs/ and README.md.

    build/bin/metajit-lit [--engine=interp|jit] [PATH...]

runs the tests in those files and folders, or all, once on each engine. RUN lines
are run by bash with pipefail. Each test starts with no %t and an empty cache.

    %metajit    the program, with this run's --engine=; a later one overrides it
    %engine     interp or jit, which is also a feature for REQUIRES
    %z80run     the emulator; say REQUIRES: z80run
    %grammars   the folder grammars/
    %project    the top of the source tree
    %build      the top of the build tree
    %python     a Python 3
    %cmake      CMake, to install this build; say REQUIRES: installable
    %cc         the C compiler

The feature `llvm` says that the build has the JIT, whichever engine runs, and
`emulated` that its programs run under qemu.

On the path are FileCheck, not, count, split-file, `exits STATUS COMMAND...`, `try`
(see Harness/bin), and `metajit` with the engine set. Folders named Inputs hold
no tests. Harness/pages.py says how a page is run.
"""

import os
import shlex
import shutil
import site
import sys
from typing import Any

# lit provides this.
config: Any = globals()["config"]

harness = os.path.join(config.project_root, "test", "Harness")
site.addsitedir(harness)
import formats  # noqa: E402

config.name = config.engine
config.test_format = formats.ScriptsAndPages()
config.test_source_root = config.project_root
config.suffixes = [".test", ".md"]
config.excludes = ["Inputs"]

config.available_features.add(config.engine)
if config.has_z80run:
    config.available_features.add("z80run")
if not config.sanitized:
    config.available_features.add("unsanitized")
if shutil.which("gdb"):
    config.available_features.add("gdb")
if config.installable:
    config.available_features.add("installable")
if config.has_llvm:
    config.available_features.add("llvm")
if config.emulated:
    config.available_features.add("emulated")
if config.processor == "aarch64":
    config.available_features.add("aarch64")
if config.processor == "x86_64":
    config.available_features.add("x86-64")
    with open("/proc/cpuinfo", encoding="utf-8") as processors:
        if {"avx2", "bmi2", "fma", "movbe"} <= set(processors.read().split()):
            config.available_features.add("x86-64-v3")
# These tests take minutes, so they are left to `tools/dev package`.
if os.environ.get("METAJIT_TEST_PACKAGING"):
    config.available_features.add("packaging")


def program(name: str) -> str:
    return shlex.quote(os.path.join(config.programs, name))


config.substitutions += [
    ("%metajit", f"{program('metajit')} --engine={config.engine}"),
    ("%engine", config.engine),
    ("%z80run", program("z80run")),
    ("%grammars", shlex.quote(os.path.join(config.project_root, "grammars"))),
    ("%project", shlex.quote(config.project_root)),
    ("%build", shlex.quote(config.build_root)),
    ("%cmake", shlex.quote(config.cmake)),
    ("%cc", shlex.quote(config.cc)),
    ("%python", shlex.quote(sys.executable)),
]

config.environment["PATH"] = os.pathsep.join(
    [
        os.path.join(config.test_exec_root, "bin"),
        config.programs,
        os.path.join(harness, "bin"),
        os.path.dirname(os.path.realpath(config.filecheck)),
        # A version manager's shim would double the time of each script.
        os.path.dirname(sys.executable),
        config.environment["PATH"],
    ]
)
config.environment["METAJIT_VERIFY"] = "1"
config.environment["LC_ALL"] = "C.UTF-8"
config.environment["PYTHONDONTWRITEBYTECODE"] = "1"
for name, value in os.environ.items():
    if name.startswith(("METAJIT_", "QEMU_")) or name.endswith("SAN_OPTIONS"):
        config.environment[name] = value
