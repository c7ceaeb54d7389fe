"""an archive of llvm.so with 5% of parity, and its repair after 1 MB is overwritten, beside par2"""

import filecmp
import shutil
from functools import partial
from pathlib import Path

from peers import THREADS, coffret_create, creating
from timing import Contender, compare, limited_to_cpus, run_pipeline
from workspace import BenchmarkError, Workspace

PERCENT = 5


def remove_matching(folder: Path, pattern: str) -> None:
    for path in folder.glob(pattern):
        path.unlink()


def damaged_copy(original: Path, copy: Path) -> None:
    shutil.copyfile(original, copy)
    with copy.open("r+b") as file:
        file.seek(original.stat().st_size // 3)
        file.write(bytes(1_000_000))


def run(workspace: Workspace) -> None:
    source = workspace.corpus_path("llvm.so")
    plain, guarded, subject, damaged, repaired = (
        workspace.scratch / f"{name}.cft" for name in ["plain", "guarded", "subject", "damaged", "repaired"])

    run_pipeline(coffret_create(workspace, source, plain))
    shutil.copyfile(plain, subject)
    par2_file = f"{subject}.par2"

    with limited_to_cpus(THREADS):
        # par2 is given the finished archive, while Coffret has to compress it too.
        compare("add parity", [
            Contender("par2", [["par2", "create", "-qq", f"-r{PERCENT}", f"-t{THREADS}", par2_file, subject]],
                      partial(remove_matching, workspace.scratch, "*.par2")),
            creating("create --recovery", coffret_create(workspace, source, guarded, "--recovery", str(PERCENT)),
                     source, guarded),
            creating("create", coffret_create(workspace, source, plain), source, plain),
        ], workspace.rounds)

        def prepare_par2() -> None:
            remove_matching(workspace.scratch, "subject.cft.[0-9]")
            damaged_copy(plain, subject)

        compare("repair", [
            Contender("par2", [["par2", "repair", "-qq", f"-t{THREADS}", par2_file]], prepare_par2),
            Contender("coffret", [[workspace.coffret, "repair", damaged, repaired, "--force"]],
                      partial(damaged_copy, guarded, damaged)),
        ], workspace.rounds)

    if not (filecmp.cmp(plain, subject, shallow=False) and filecmp.cmp(guarded, repaired, shallow=False)):
        raise BenchmarkError("a repair did not give the original")

    plain_bytes = plain.stat().st_size
    par2_bytes = sum(path.stat().st_size for path in workspace.scratch.glob("*.par2"))
    print(f"  to an archive of {plain_bytes} bytes, par2 adds {par2_bytes / plain_bytes:.2%} "
          f"and Coffret {guarded.stat().st_size / plain_bytes - 1:.2%}\n")
