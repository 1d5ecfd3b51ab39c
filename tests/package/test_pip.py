"""`pip install` of the checkout into a virtual environment, and the tutorials and tests there."""

import os
import tempfile
from pathlib import Path

from user import BUILDS, ROOT, UserTest, cached, run


class Pip(UserTest):
    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        os.environ.pop("PYTHONPATH", None)
        run("/usr/bin/python3", "-m", "venv", cls.scratch / "venv")
        cls.python = cls.scratch / "venv/bin/python"

        # With the path and options of the main build, ccache knows the library's files already.
        # Both that build and pip's are out of the way when the package runs.
        build = BUILDS[0]
        werror = f"cmake.define.STRINGBEM_WERROR={cached(build, 'STRINGBEM_WERROR')}"
        os.environ["CXX"] = cached(build, "CMAKE_CXX_COMPILER")
        os.environ["CMAKE_CXX_COMPILER_LAUNCHER"] = cached(build, "CMAKE_CXX_COMPILER_LAUNCHER")
        aside = Path(tempfile.mkdtemp(prefix=f"{build.name}-", dir=build.parent))
        cls.addClassCleanup(run, "rm", "-rf", aside)
        cls.addClassCleanup(build.rename(aside / "main").rename, build)
        try:
            run(cls.python, "-m", "pip", "install", "--config-settings", f"build-dir={build}",
                "--config-settings", werror, f"{ROOT}[plot]", "meshio", "pytest")
        finally:
            if build.exists():
                build.rename(aside / "wheel")

    def test_tutorials_run_and_draw(self) -> None:
        for name in ("pillar", "inversion"):
            run(self.python, ROOT / f"examples/{name}/{name}.py", cwd=self.scratch)
            self.assertTrue((self.scratch / f"{name}.png").exists())

    def test_suite_passes_with_the_newest_numpy_and_pyvista(self) -> None:
        run(self.python, "-B", "-m", "pytest", "-q", "-p", "no:cacheprovider",
            ROOT / "tests/python", cwd=self.scratch)

    def test_package_has_its_own_library_readers_and_types(self) -> None:
        script = ("import sys, stringbem as sb; assert sb.read_mesh(sys.argv[1]).unit == 'mm'; "
                  "print(sb.__path__[0])")
        folder = Path(run(self.python, "-c", script, ROOT / "examples/bracket/bracket.step",
                          cwd=self.scratch).strip())
        self.assertTrue(folder.is_relative_to(self.scratch))
        for name in ("libstringbem.so", "py.typed", "_core.pyi"):
            self.assertTrue((folder / name).exists(), name)
