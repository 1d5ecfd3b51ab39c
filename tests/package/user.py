"""Installs StringBEM and builds projects on it in a scratch directory, as a user does.

STRINGBEM_BUILDS names a finished build directory, or one of each flavour with a colon between them.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BUILDS = [Path(name).resolve()
          for name in os.environ.get("STRINGBEM_BUILDS", str(ROOT / "build")).split(":")]
SUFFIX = {"Release": "", "Debug": ".g"}
OTHER = {"Release": "Debug", "Debug": "Release"}
JOBS = len(os.sched_getaffinity(0))


def cached(build: Path, name: str) -> str:
    cache = (build / "CMakeCache.txt").read_text(encoding="utf-8")
    return re.findall(rf"^{re.escape(name)}:\w+=(.*)$", cache, re.MULTILINE)[0]


def flavour_of(build: Path) -> str:
    return "Debug" if cached(build, "CMAKE_BUILD_TYPE") == "Debug" else "Release"


def start(*command: str | Path, cwd: Path | None = None) -> "subprocess.CompletedProcess[str]":
    return subprocess.run(command, cwd=cwd, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          text=True, check=False)


def run(*command: str | Path, cwd: Path | None = None) -> str:
    """The output of a command that must succeed."""
    result = start(*command, cwd=cwd)
    if result.returncode != 0:
        raise AssertionError(f"{shlex.join(map(str, command))} failed:\n{result.stdout}")
    return result.stdout


def compile_flags(build: Path) -> list[str]:
    """The compiler and the flags that the user's own file gets."""
    entries = json.loads((build / "compile_commands.json").read_text(encoding="utf-8"))
    words = next(shlex.split(entry["command"]) for entry in entries
                 if Path(entry["file"]).name == "hole.cc")
    return words[:words.index("-o")]


class UserTest(unittest.TestCase):
    scratch: Path
    prefix: Path

    @classmethod
    def setUpClass(cls) -> None:
        cls.scratch = Path(tempfile.mkdtemp(prefix="stringbem package ")).resolve()
        cls.addClassCleanup(shutil.rmtree, cls.scratch)
        cls.prefix = cls.scratch / "prefix"
        shutil.copytree(HERE, cls.scratch / "projects")

    @classmethod
    def link_quickly(cls) -> None:
        """GNU ld takes up to minutes over deal.II. The Debian package is tested with it."""
        if shutil.which("ld.lld") and "LDFLAGS" not in os.environ:
            os.environ["LDFLAGS"] = "-fuse-ld=lld"
            cls.addClassCleanup(os.environ.pop, "LDFLAGS")

    @classmethod
    def install(cls) -> None:
        """Installs elsewhere and moves the result, so that every test is one of relocation."""
        for build in BUILDS:
            run("cmake", "--install", build, "--prefix", cls.scratch / "before the move")
        (cls.scratch / "before the move").rename(cls.prefix)

    @classmethod
    def cmake(cls, project: str, build_type: str, *options: str) -> list[str]:
        """The command that configures a project. Its last word is a new build directory."""
        chosen = [f"-DCMAKE_BUILD_TYPE={build_type}"] if build_type else []
        return ["cmake", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={cls.prefix}",
                "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON", *chosen, *options,
                "-S", str(cls.scratch / "projects" / project),
                "-B", tempfile.mkdtemp(dir=cls.scratch)]

    @classmethod
    def configure(cls, project: str, build_type: str, *options: str) -> Path:
        command = cls.cmake(project, build_type, *options)
        run(*command)
        return Path(command[-1])

    def assert_refused(self, command: list[str], *parts: str) -> None:
        result = start(*command)
        self.assertNotEqual(result.returncode, 0, result.stdout)
        for part in parts:
            self.assertIn(part, " ".join(result.stdout.split()))

    def assert_libraries(self, text: str, flavour: str) -> None:
        """The text names that flavour of StringBEM and of deal.II, and not the other."""
        names = set(re.findall(r"lib(stringbem|deal[._]ii)(\.g)?\.so", text.lower()))
        self.assertEqual({(name[:4], suffix) for name, suffix in names},
                         {("stri", SUFFIX[flavour]), ("deal", SUFFIX[flavour])})

    def assert_would_link(self, build: Path, flavour: str) -> None:
        self.assert_libraries(run("ninja", "-C", build, "-t", "commands", "hole"), flavour)
        self.assertEqual("-DDEBUG" in compile_flags(build), flavour == "Debug")

    def assert_solves(self, build: Path, flavour: str) -> None:
        run("cmake", "--build", build, "--parallel", str(JOBS), "--target", "hole")
        self.assert_libraries(run("ldd", build / "hole"), flavour)
        self.assertAlmostEqual(float(run(build / "hole").split()[-1]), 3, delta=1e-4)

    def assert_program_solves(self, program: Path, docs: Path) -> None:
        models = Path(tempfile.mkdtemp(dir=self.scratch)) / "models"
        shutil.copytree(docs / "examples" / "models", models)
        run(program, models / "horseshoe.prm")
        summary = json.loads(next(models.rglob("summary.json")).read_text(encoding="utf-8"))
        self.assertGreater(summary["nodes"], 0)
        self.assertLess(summary["residual"], 1e-5)
