"""How lit finds and runs our two kinds of test: scripts and pages."""

import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import lit.formats  # type: ignore[import-not-found]
import lit.Test  # type: ignore[import-not-found]
import lit.TestRunner  # type: ignore[import-not-found]
import pages

# No test sees what an earlier run left, nor the user's cache of grammars.
FRESH_START = ['rm -rf "%t" "%t".* && export XDG_CACHE_HOME="%t.xdg-cache"']
NEEDS_LLVM = re.compile(r"--engine=jit|--emit=(llvm|asm|object)")


class ScriptsAndPages(lit.formats.ShTest):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(execute_external=True, preamble_commands=FRESH_START)

    def getTestsForPath(
        self, suite: Any, path: tuple[str, ...], lit_config: Any, config: Any
    ) -> Iterator[Any]:
        source = Path(suite.getSourcePath(path))
        if source.suffix != ".md" or b"```console" in source.read_bytes():
            yield from super().getTestsForPath(suite, path, lit_config, config)

    def execute(self, test: Any, lit_config: Any) -> Any:
        source = Path(test.getSourcePath())
        if source.suffix != ".md":
            return super().execute(test, lit_config)

        config = test.config
        page = source.read_text(encoding="utf-8")
        steps = list(pages.read_steps(page, config.available_features))
        if not config.has_z80run and any("z80run" in s.command for s in steps):
            return lit.Test.Result(lit.Test.UNSUPPORTED, "z80run is not built")
        if not config.has_llvm and any(NEEDS_LLVM.search(s.command) for s in steps):
            return lit.Test.Result(lit.Test.UNSUPPORTED, "the build has no LLVM")
        can_link = {"installable", "unsanitized"} <= config.available_features
        if not can_link and any("cmake --install" in s.command for s in steps):
            return lit.Test.Result(
                lit.Test.UNSUPPORTED, "no client can link this build"
            )

        # The folder looks like the top of a checkout that has been built.
        folder = Path(lit.TestRunner.getTempPaths(test)[1] + ".tmp")
        shutil.rmtree(folder, ignore_errors=True)
        programs = folder / "build" / "bin"
        programs.mkdir(parents=True)
        os.symlink(Path(config.test_exec_root, "bin", "metajit"), programs / "metajit")
        os.symlink(Path(config.programs, "z80run"), programs / "z80run")
        script = "cmake_install.cmake"
        os.symlink(Path(config.build_root, script), folder / "build" / script)
        if (grammars := Path(config.project_root, "grammars")).exists():
            shutil.copytree(grammars, folder / "grammars")

        env = {**config.environment, "XDG_CACHE_HOME": str(folder / ".cache")}
        faults = pages.run_steps(steps, folder, env)
        verdict = lit.Test.FAIL if faults else lit.Test.PASS
        return lit.Test.Result(verdict, "\n".join(faults))
