"""Describes the ABIs of coffret.h and plugin.h for abidiff. Run as a program, it stores them as the baseline.

abidiff reads debug information. Rather than build the SDK with it, this compiles a unit that has one variable for
each function, type and constant of the two headers.
"""
import re
import subprocess
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
INCLUDE = HERE.parents[1] / "sdk/include"
BASELINE = HERE / "baseline.abi"


def probe_source(include):
    text = "".join((include / "coffret" / name).read_text() for name in ("plugin.h", "coffret.h"))
    text = re.sub(r"/\*.*?\*/", "", text, flags=re.DOTALL)

    functions = re.findall(r"^COFFRET_API [^(;]*?(coffret_\w+)\(", text, re.MULTILINE)
    types = re.findall(r"^(?:}|typedef [\w ]+) (coffret_\w+);", text, re.MULTILINE)
    types += re.findall(r"^typedef [^;{]*\(\*(coffret_\w+)\)", text, re.MULTILINE)
    numbers = re.findall(r"\b(COFFRET_\w+) = ", text)
    numbers += re.findall(r"^#define (COFFRET_\w+) \(?(?:\d|U?INT\d)", text, re.MULTILINE)
    strings = re.findall(r'^#define (COFFRET_\w+) "([\w-]+)"', text, re.MULTILINE)

    return "\n".join([
        "#include <coffret/coffret.h>",
        *(f"__typeof__({name})* function_{name};" for name in functions),
        *(f"{name}* type_{name};" for name in types),
        *(f"enum of_{name} {{ value_of_{name} = {name} }} number_{name};" for name in numbers),
        *(f"char string_{name}_is_{value.replace('-', '_DASH_')};" for name, value in strings),
        "",
    ])


def describe(include, output):
    """Always with GCC, since compilers name the basic types differently."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "probe.c").write_text(probe_source(include))
        subprocess.run(["gcc", "-g", "-shared", "-fPIC", f"-I{include}", "probe.c", "-o", "probe.so"],
                       cwd=folder, check=True)
        subprocess.run(["abidw", "--no-architecture", "--no-corpus-path", "--no-comp-dir-path", "--no-show-locs",
                        "--no-elf-needed", "--type-id-style", "hash", "--out-file", output, "probe.so"],
                       cwd=folder, check=True)


def compare(include):
    """Gives abidiff's result. Its status is 0 if nothing differs, and has bit 2 set if the ABI does."""
    with tempfile.TemporaryDirectory() as folder:
        current = Path(folder, "current.abi")
        describe(include, current)
        return subprocess.run(["abidiff", "--harmless", "--redundant", BASELINE, current], text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


if __name__ == "__main__":
    describe(INCLUDE, BASELINE)
