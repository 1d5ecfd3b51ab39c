#!/usr/bin/env python3
"""Runs clang-tidy on the given C++ files, or on all that git tracks, with the flags of build/.

Nearly all of clang-tidy's time goes into the headers of deal.II, so a folder's files are pasted
into one unit. Unlike #include, that keeps the checks that look only at the main file. If their
names clash, the unit is halved until it compiles, which only takes longer.
"""

import bisect
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build"
TIDY = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}",
        # Most templates in the headers are never used, and this leaves their bodies unparsed.
        "--extra-arg=-fdelayed-template-parsing"]
Flags = tuple[str, ...]


def files_of(compiled: Path) -> list[Path]:
    """The files that a unit of a unity build includes, or else the file itself."""
    if not (compiled.is_relative_to(BUILD) and compiled.parent.name == "units"):
        return [compiled]
    names = re.findall(r'^#include "(.+\.cc)"', compiled.read_text(encoding="utf-8"), re.MULTILINE)
    return [Path(name).resolve() for name in names]


def read_flags() -> dict[Path, Flags]:
    """Each file's flags, without those that only steer the code generator."""
    flags = {}
    for entry in json.loads((BUILD / "compile_commands.json").read_text(encoding="utf-8")):
        # Without the precompiled headers, a file that lacks an #include does not pass.
        words = shlex.split(re.sub(r" -include \S+cmake_pch\S+", "", entry["command"]))
        for path in files_of(Path(entry["file"]).resolve()):
            flags[path] = tuple(
                word for word in words[1:words.index("-o")]
                if not word.startswith(("-O", "-f")))
    return flags


def family(path: Path) -> Path:
    """What the files of a unit have in common."""
    if "hwy/foreach_target.h" in path.read_text(encoding="utf-8"):
        return path  # It includes itself.
    return ROOT / "examples" if path.is_relative_to(ROOT / "examples") else path.parent


def opens_namespace(path: Path) -> bool:
    return bool(re.search(r"^namespace \w", path.read_text(encoding="utf-8"), re.MULTILINE))


def isolated(path: Path, name: str) -> str:
    """The file with its lines in place, and its global names out of the other files' way."""
    text = path.read_text(encoding="utf-8")
    text = re.sub(r"^int main\(", f"int main_{name}(", text, flags=re.MULTILINE)
    head = re.match(r"(?s).*^#include[^\n]*\n(#endif\n)?", text, re.MULTILINE)
    if opens_namespace(path) or not head:
        return text
    return f"{head[0]}namespace {name} {{ {text[head.end():]}}}\n"


def run_together(paths: list[Path], flags: Flags) -> tuple[bool, str]:
    """Whether the unit passes, and the findings at their places in the files."""
    paths = sorted(paths, key=opens_namespace)
    # GoogleMock does not compile after deal.II, whose macro Assert has the name of its function.
    text = "#include <gmock/gmock.h>\n" if any("GTEST" in flag for flag in flags) else ""
    starts = []
    for index, path in enumerate(paths):
        starts.append(text.count("\n"))
        text += isolated(path, f"file_{index}")

    def place(match: re.Match[str]) -> str:
        index = max(bisect.bisect_left(starts, int(match[1])) - 1, 0)
        return f"{paths[index]}:{int(match[1]) - starts[index]}"

    folders = [f"-iquote{folder}" for folder in dict.fromkeys(path.parent for path in paths)]
    with tempfile.NamedTemporaryFile("w", suffix=".cc", encoding="utf-8") as unit:
        unit.write(text)
        unit.flush()
        # A main() may end without a return, but not under another name.
        passed, findings = run([unit.name, "--", *flags, *folders, "-Wno-return-type"])
    return passed, re.sub(re.escape(unit.name) + r":(\d+)", place, findings)


def run(arguments: list[str]) -> tuple[bool, str]:
    result = subprocess.run([*TIDY, *arguments], capture_output=True, text=True, check=False)
    return result.returncode == 0, result.stdout + (result.stderr if result.returncode else "")


def check(paths: list[Path], flags: Flags) -> bool:
    if len(paths) == 1:
        passed, findings = run([str(paths[0]), "--", *flags])
    else:
        passed, findings = run_together(paths, flags)
        clash = re.search(r".*\[clang-diagnostic-.*", findings)
        if clash:
            print(f"Halving a unit of {len(paths)} files because of {clash[0]}", flush=True)
            half = len(paths) // 2
            return all([check(paths[:half], flags), check(paths[half:], flags)])
    print(findings, end="", flush=True)
    return passed


def units(names: list[str]) -> list[tuple[list[Path], Flags]]:
    """The files of each unit and their flags, with the largest unit first."""
    flags = read_flags()
    groups = defaultdict(list)
    for path in (Path(name).resolve() for name in names):
        if path not in flags:
            sys.exit(f"{path} is not in {BUILD}/compile_commands.json. Run ./run build first.")
        groups[family(path), flags[path]].append(path)
    return sorted(((paths, key[1]) for key, paths in groups.items()),
                  key=lambda unit: -sum(path.stat().st_size for path in unit[0]))


def tracked() -> list[str]:
    """All but the copies of released files, which must not change."""
    listing = subprocess.check_output(["git", "ls-files", "*.cc", ":!:tests/package/releases"],
                                      cwd=ROOT, text=True)
    return [str(ROOT / name) for name in listing.splitlines()]


def main() -> int:
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(lambda unit: check(*unit), units(sys.argv[1:] or tracked())))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
