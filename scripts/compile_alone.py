"""Checks that every C++ source and header compiles by itself, which a unity build does not show.

Usage: compile_alone.py BUILD_DIRECTORY JOBS [REGEX]

Most of the time would go into the same few library headers, so files that have the same ones in common share a
precompiled header. That hides nothing: it holds only what each of those files includes anyway.
"""
import functools
import json
import re
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
COMPILER = ["clang++", "-std=c++20", "-w", "-D_FILE_OFFSET_BITS=64"]
SLOW_HEADERS = {"algorithm", "filesystem", "functional", "future", "memory", "string", "fmt/core.h", "gtest/gtest.h"}
MIN_FILES_TO_PRECOMPILE = 3

Flags = tuple[str, ...]


def sources_in(build: Path) -> dict[Path, Flags]:
    """Each source that the build compiles, with the flags that decide what it means."""
    sources: dict[Path, Flags] = {}
    for unit in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(unit["command"].replace("-isystem ", "-isystem"))
        flags = tuple(word for word in words if re.match("-(I|D|isystem|m)", word))

        path = Path(unit["file"])
        members = re.findall(r'#include "(.*)"', path.read_text()) if path.parent.name == "Unity" else [str(path)]
        sources = {Path(member).resolve(): flags for member in members if member.endswith(".cpp")} | sources
    return sources


@functools.cache
def includes_of(path: Path) -> list[str]:
    """Without those under an #if, which may be left out."""
    text = re.sub(r"^#if.*?^#endif", "", path.read_text(), flags=re.MULTILINE | re.DOTALL)
    return re.findall(r'^#include [<"](.*)[>"]', text, re.MULTILINE)


@functools.cache
def all_includes_of(path: Path, flags: Flags) -> frozenset[Path | str]:
    """What it includes, directly or through the project's headers: those as paths, and any others by name."""
    folders = [path.parent, *(Path(flag[2:]) for flag in flags if flag.startswith(f"-I{ROOT}"))]
    found: set[Path | str] = set()
    for name in includes_of(path):
        header = next(((folder / name).resolve() for folder in folders if (folder / name).is_file()), None)
        found |= {header, *all_includes_of(header, flags)} if header else {name}
    return frozenset(found)


def with_their_headers(sources: dict[Path, Flags]) -> dict[Path, Flags]:
    """A header gets the flags of a source that includes it."""
    headers = {header: flags for source, flags in sources.items() for header in all_includes_of(source, flags)
               if isinstance(header, Path)}
    public = {header: (f"-I{ROOT}/sdk/include",) for header in ROOT.glob("sdk/include/coffret/*")}
    return headers | public | sources


def compiles(*arguments: str | Path) -> bool:
    return subprocess.run([*COMPILER, *arguments], check=False).returncode == 0


def check_group(files: dict[Path, Flags]) -> bool:
    shared = frozenset.intersection(*(all_includes_of(path, flags) for path, flags in files.items()))
    shared_headers = [name for name in shared if isinstance(name, str) and (name in SLOW_HEADERS or "." not in name)]

    with tempfile.TemporaryDirectory() as folder:
        text, precompiled = Path(folder, "shared.hpp"), Path(folder, "shared.pch")
        text.write_text("".join(f"#include <{name}>\n" for name in sorted(shared_headers)))
        is_precompiled = (len(files) >= MIN_FILES_TO_PRECOMPILE
                          and compiles("-fpch-instantiate-templates", "-xc++-header", text, "-o", precompiled))

        def check(path: Path, flags: Flags) -> bool:
            # What is precompiled for one instruction set does not serve another.
            if is_precompiled and not any(flag.startswith("-m") for flag in flags):
                flags += ("-include-pch", str(precompiled))
            return compiles("-fsyntax-only", *flags, "-xc++", path)

        return all([check(path, flags) for path, flags in files.items()])


def main(build: str, jobs: str, only: str = "") -> bool:
    groups: dict[frozenset[str], dict[Path, Flags]] = defaultdict(dict)
    for path, flags in with_their_headers(sources_in(Path(build))).items():
        if re.search(only, str(path)):
            groups[frozenset(name for name in SLOW_HEADERS if name in all_includes_of(path, flags))][path] = flags

    with ThreadPoolExecutor(int(jobs)) as pool:
        results = list(pool.map(check_group, sorted(groups.values(), key=len, reverse=True)))
    return bool(results) and all(results)


if __name__ == "__main__":
    sys.exit(0 if main(*sys.argv[1:]) else 1)
