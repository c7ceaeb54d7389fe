"""The command line of bench/run. Each module in parts/ is one part, with a docstring and a run(workspace)."""

import argparse
import importlib
import io
import pkgutil
import sys
import tempfile
from pathlib import Path
from types import ModuleType

import parts
from workspace import BenchmarkError, Workspace


def find_parts() -> dict[str, ModuleType]:
    names = [module.name for module in pkgutil.iter_modules(parts.__path__)]
    return {name: importlib.import_module(f"parts.{name}") for name in names}


def parse_arguments(known: dict[str, ModuleType]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="bench/run",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="parts:\n" + "\n".join(f"  {name:<14}{part.__doc__}" for name, part in known.items()),
    )
    parser.add_argument("corpus", metavar="CORPUS", type=Path, help="the folder that bench/make-corpus filled")
    parser.add_argument("parts", metavar="PART", nargs="*", default=[], help="what to run (default: every part)")
    parser.add_argument("--rounds", metavar="N", type=int, default=5, help="turns for each contender (default: 5)")
    parser.add_argument("--tmpfs", metavar="DIR", type=Path, default="/dev/shm",
                        help="where output goes; needs 5 GB (default: /dev/shm)")
    parser.add_argument("--programs", type=Path, required=True, help=argparse.SUPPRESS)

    arguments = parser.parse_intermixed_args()
    for name in arguments.parts:
        if name not in known:
            parser.error(f"there is no part \"{name}\"; there are {', '.join(known)}")
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    return arguments


def main() -> None:
    # The programs that a part starts write to the same output, and must not overtake its lines.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True)

    known = find_parts()
    arguments = parse_arguments(known)

    try:
        for name in arguments.parts or known:
            print(f"== {name}: {known[name].__doc__}\n")
            with tempfile.TemporaryDirectory(prefix="coffret-bench-", dir=arguments.tmpfs) as scratch:
                known[name].run(Workspace(arguments.corpus, Path(scratch), arguments.programs, arguments.rounds))
    except (BenchmarkError, OSError) as error:
        sys.exit(f"bench/run: {error}")


if __name__ == "__main__":
    main()
