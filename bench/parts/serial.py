"""the share of the CPU time that more cores cannot divide, and data that does not shrink beside cp"""

import random
from collections import Counter

from parts.cores import STAGES, nanoseconds_by_stage
from peers import THREADS, coffret_create, coffret_extract, creating, extracting
from timing import Contender, compare, limited_to_cpus
from workspace import Workspace

# Each of these is one thread, however many cores there are.
CALLER = STAGES["coffret"]
SERIAL_STAGES = [CALLER, STAGES["cft-walk"], STAGES["cft-write"]]

NOISE_MEGABYTES = 500


def print_serial_shares(contender: Contender, rounds: int) -> None:
    spent = sum((nanoseconds_by_stage(contender) for _ in range(rounds)), Counter[str]())
    busiest = max(SERIAL_STAGES, key=lambda stage: spent[stage])

    print(f"  {contender.name:<32}{spent.total() / rounds / 1e9:>8.2f}{spent[CALLER] / spent.total():>16.1%}"
          f"{spent[busiest] / spent.total():>16.1%} ({busiest})")


def compare_serial_shares(workspace: Workspace) -> None:
    tree = workspace.corpus_path("linux")
    archive, output, secret = (workspace.scratch / name for name in ["linux.cft", "extracted", "passphrase"])
    secret.write_text("a passphrase for the benchmark\n")
    unlocking = ["--passphrase-file", str(secret)]

    print(f"  {'linux':<32}{'CPU s':>8}{'calling thread':>16}{'busiest serial':>16}")
    jobs: list[tuple[str, list[str], list[str]]] = [
        ("", [], []),
        (" --encrypt --recovery", ["--encrypt", "--recovery", "5", *unlocking], unlocking),
    ]
    for label, writing, reading in jobs:
        create = coffret_create(workspace, tree, archive, *writing)
        print_serial_shares(creating(f"create{label}", create, tree, archive), workspace.rounds)

        extract = [[*command, *reading] for command in coffret_extract(workspace, archive, output)]
        print_serial_shares(extracting(f"extract{label}", extract, output), workspace.rounds)
    print()


def compare_with_cp(workspace: Workspace) -> None:
    noise, copy, archive = (workspace.scratch / name for name in ["noise", "copy", "noise.cft"])
    generator = random.Random(1)
    with noise.open("wb") as file:
        for _ in range(NOISE_MEGABYTES):
            file.write(generator.randbytes(10**6))

    compare(f"{NOISE_MEGABYTES} MB of noise", [
        creating("cp", [["cp", noise, copy]], noise, copy),
        creating("coffret", coffret_create(workspace, noise, archive), noise, archive),
    ], 2 * workspace.rounds)


def run(workspace: Workspace) -> None:
    with limited_to_cpus(THREADS):
        compare_serial_shares(workspace)
        compare_with_cp(workspace)
