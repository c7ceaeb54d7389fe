"""the size at level 9 beside 7zz -mx9 on mixed and small trees, most of them from this machine's own system"""

from pathlib import Path

from peers import coffret_create, seven_create
from timing import run_pipeline
from workspace import Workspace

SYSTEM_TREES = [
    "/usr/lib/python3.11",
    "/usr/lib/python3.11/email",
    "/usr/share/perl",
    "/usr/include/c++",
    "/usr/include/linux",
    "/usr/sbin",
    "/usr/lib/x86_64-linux-gnu/gconv",
    "/usr/share/zoneinfo",
]


def run(workspace: Workspace) -> None:
    print(f"  {'tree':<36}{'7zz -mx9':>12}{'--level 9':>12}{'ratio':>8}")

    for row, tree in enumerate([*map(Path, SYSTEM_TREES), workspace.corpus_path("arm64")]):
        if not tree.is_dir():
            print(f"  {str(tree):<36}  is not on this machine")
            continue

        seven, own = workspace.scratch / f"{row}.7z", workspace.scratch / f"{row}.cft"
        run_pipeline(seven_create(tree, seven, level=9))
        run_pipeline(coffret_create(workspace, tree, own, "--level", "9", "--quiet"))

        name = str(tree) if str(tree) in SYSTEM_TREES else tree.name
        seven_bytes, own_bytes = seven.stat().st_size, own.stat().st_size
        print(f"  {name:<36}{seven_bytes:>12}{own_bytes:>12}{own_bytes / seven_bytes:>8.3f}")
    print()
