"""Describes the ABIs of coffret.h and plugin.h for abidiff. Run as a program, it stores them in releases/, as the
baseline of the release that CMakeLists.txt names, unless that one is released.

abidiff reads debug information. Rather than build the SDK with it, this compiles a unit that has one variable for
each function, type and constant of the two headers.
"""
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

HERE = Path(__file__).resolve().parent
INCLUDE = HERE.parents[1] / "sdk/include"
RELEASES = HERE / "releases"
THIS_RELEASE = re.search(r"project\(coffret VERSION (\d+\.\d+)", (HERE.parents[1] / "CMakeLists.txt").read_text())[1]


def released_files():
    """The pinned SHA-256 of each file that a release has frozen, by its path from releases/."""
    return dict(line.split()[::-1] for line in (RELEASES / "SHA256SUMS").read_text().splitlines())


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


def growing_structs(description):
    return [struct for struct in description.iter("class-decl")
            if struct.find("data-member[1]/var-decl[@name='struct_size']") is not None]


def cut_to_size(current, baseline):
    """Takes from each struct that may grow the fields that lie past its old end."""
    old_bits = {struct.get("name"): int(struct.get("size-in-bits"))
                for struct in growing_structs(ElementTree.parse(baseline))}

    description = ElementTree.parse(current)
    for struct in growing_structs(description):
        new_bits = int(struct.get("size-in-bits"))
        bits = min(new_bits, old_bits.get(struct.get("name"), new_bits))
        struct.set("size-in-bits", str(bits))
        for field in struct.findall("data-member"):
            if int(field.get("layout-offset-in-bits")) >= bits:
                struct.remove(field)
    description.write(current)


def compare(release, include, may_grow):
    """Gives abidiff's result. Its status is 0 if nothing differs, and has bit 2 set if the ABI does."""
    baseline = RELEASES / f"{release}.abi"

    with tempfile.TemporaryDirectory() as folder:
        current = Path(folder, "current.abi")
        describe(include, current)
        if may_grow:
            cut_to_size(current, baseline)

        options = ["--harmless", "--redundant", *(["--no-added-syms"] if may_grow else [])]
        return subprocess.run(["abidiff", *options, baseline, current], text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


if __name__ == "__main__":
    if f"{THIS_RELEASE}.abi" in released_files():
        sys.exit(f"{THIS_RELEASE} is released, so its baseline stays. First raise the minor version in CMakeLists.txt.")
    describe(INCLUDE, RELEASES / f"{THIS_RELEASE}.abi")
