"""The command line: python3 -m reader list|test|extract ARCHIVE"""
import argparse
import json
import os
import sys
from pathlib import Path

from .archive import Archive, Version
from .entries import check_names
from .errors import Refusal, require
from .extraction import extract
from .listing import describe

WRONG_USAGE = 2
SYSTEM_FAILED = 5


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="reader", description="Reads an unencrypted Coffret archive.")
    parser.add_argument("command", choices=["list", "test", "extract", "extensions"])
    parser.add_argument("archive", type=Path)
    parser.add_argument("-C", dest="destination", metavar="DIRECTORY", help="the new directory that extract makes")
    parser.add_argument("--at", type=int, metavar="VERSION", help="from 1; without it the last, and for test all")

    options = parser.parse_args(arguments)
    if (options.command == "extract") != (options.destination is not None):
        parser.error("extract needs -C, and no other command takes it")
    return options


def describe_extensions(version: Version) -> dict[str, object]:
    extension = version.index.extension
    return {"level": extension.level, "mount_points": [os.fsdecode(path) for path in extension.mount_points],
            "kinds": {os.fsdecode(name): chains for name, chains in extension.kinds.items()},
            "stamps": {os.fsdecode(path): stamp for path, stamp in version.stamps().items()}}


def run(options: argparse.Namespace) -> int:
    archive = Archive(options.archive.read_bytes())
    commits = [commit for commit in archive.commits if options.at in (None, commit.frame.number)]
    if not commits:
        print(f"reader: {options.archive}: the versions are 1 to {len(archive.commits)}", file=sys.stderr)
        return WRONG_USAGE

    require(options.at or not archive.has_damaged_tail, "the last version is damaged")
    if options.command == "test":
        for commit in commits:
            Version(archive, commit).test()
        require(options.at or not archive.trailing_bytes, "bytes follow the last commit")
        return 0

    if archive.trailing_bytes:
        print(f"reader: {options.archive}: warning: bytes follow the last commit", file=sys.stderr)

    version = Version(archive, commits[-1])
    if options.command == "extract":
        extract(version, options.destination)
    elif options.command == "extensions":
        print(json.dumps(describe_extensions(version)))
    else:
        for entry in version.entries:
            print(json.dumps(describe(entry)))
        check_names(version.entries)
    return 0


def main(arguments: list[str]) -> int:
    options = parse(arguments)
    try:
        return run(options)
    except (Refusal, OSError, OverflowError) as error:
        print(f"reader: {options.archive}: {error}", file=sys.stderr)
        return error.exit_status if isinstance(error, Refusal) else SYSTEM_FAILED


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
