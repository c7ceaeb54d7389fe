"""each codec through the plugin ABI, beside its peer and memcpy"""

import shutil
from pathlib import Path

from timing import Command, Contender, compare, limited_to_cpus, run_pipeline
from workspace import Workspace


def reading(source: Path, command: Command) -> Command:
    return ["sh", "-c", 'exec "$@" <"$0"', source, *command]


def run_filter(command: Command, source: Path, target: Path) -> None:
    with target.open("wb") as output:
        run_pipeline([reading(source, command)], output.fileno())


def compare_with_compress(workspace: Workspace, original: Path) -> None:
    """`compress` is no library, so both sides run as programs, from tmpfs to /dev/null."""
    spec = "lzw:format=compress"
    encoders: dict[str, Command] = {"compress": ["compress"], spec: [workspace.coffret, "encode", "-c", spec]}
    decoders: dict[str, Command] = {"compress": ["compress", "-d"], spec: [workspace.coffret, "decode", "-c", spec]}
    plain, restored = workspace.scratch / "plain", workspace.scratch / "restored"
    coded = {name: workspace.scratch / f"{number}.Z" for number, name in enumerate(encoders)}
    shutil.copyfile(original, plain)

    for name, encoder in encoders.items():
        run_filter(encoder, plain, coded[name])
        for decoder in decoders.values():
            run_filter(decoder, coded[name], restored)
            run_pipeline([["cmp", plain, restored]])

    plain_bytes = plain.stat().st_size
    print(f"{original.name}: {plain_bytes} bytes as a .Z file, one CPU\n")
    print(f"  {'':<20}{'bytes':>10}{'share':>8}{'x row 1':>9}")
    for name, path in coded.items():
        size = path.stat().st_size
        print(f"  {name:<20}{size:>10}{size / plain_bytes:>8.2%}{size / coded['compress'].stat().st_size:>9.4f}")
    print()

    with limited_to_cpus(1):
        for job, commands, source in [("encode", encoders, plain), ("decode", decoders, coded["compress"])]:
            compare(job, [Contender(name, [reading(source, command)]) for name, command in commands.items()],
                    workspace.rounds)


def run(workspace: Workspace) -> None:
    # Register definitions, padded into columns: the corpus's richest source of runs.
    headers = workspace.corpus_path("linux/drivers/gpu/drm/amd/include")
    run_heavy = workspace.scratch / "amd-include.tar"
    run_pipeline([["tar", "--create", "--sort=name", "--file", run_heavy, "--directory", headers.parent, headers.name]])

    files = [workspace.corpus_path("gcide.txt"), workspace.corpus_path("llvm.so"), run_heavy]
    run_pipeline([[workspace.programs / "codec_benchmark", "--rounds", str(workspace.rounds), *files]])
    for file in files:
        compare_with_compress(workspace, file)
