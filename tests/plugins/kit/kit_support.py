"""Building plugins for the tests of this folder.

To run one file by hand, from here: PYTHONPATH=../../archiver python3 -B -m unittest -v check_test
"""
import atexit
import functools
import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from support import ArchiverTest

HERE = Path(__file__).resolve().parent
SOURCE_ROOT = HERE.parents[2]


@functools.cache
def broken_library():
    """The path of broken.so, alone in its folder."""
    folder = Path(tempfile.mkdtemp(prefix="coffret-test-"))
    atexit.register(shutil.rmtree, folder)
    subprocess.run(["cc", "-shared", "-fPIC", "-I", SOURCE_ROOT / "sdk/include", HERE / "broken_codec.c",
                    HERE / "broken_extensions.c", "-o", folder / "broken.so"], check=True)
    return folder / "broken.so"


class KitTest(ArchiverTest):
    def tool(self, name):
        """The system's own comes first, since that is the one that the project asks for."""
        return shutil.which(name, path="/usr/bin:" + os.environ["PATH"]) or self.skipTest(f"it takes {name}")

    def rows(self, *arguments, **options):
        return [json.loads(line) for line in self.coffret(*arguments, "--json", **options).output.splitlines()]

    def outcomes(self, library, *arguments, **options):
        return {row["rule"]: row["outcome"] for row in self.rows("plugin", "check", library, *arguments, **options)}
