"""Running commands as a user would, outside the checkout, and an installed tree that has been moved."""
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["COFFRET_TEST_BUILD"])


class InScratchFolder(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name).resolve()

    @classmethod
    def execute(cls, *command, status=0, **variables):
        """Only the variables given lead to any other copy of Coffret."""
        kept = {name: os.environ[name] for name in ("PATH", "CC", "CXX", "TMPDIR") if name in os.environ}
        result = subprocess.run(command, cwd=cls.folder, env={**kept, "HOME": cls.folder, **variables},
                                capture_output=True, text=True)
        if result.returncode != status:
            raise AssertionError(f"{command} gave status {result.returncode}\n{result.stdout}{result.stderr}")
        return result

    @classmethod
    def write(cls, name, text):
        path = cls.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)


class WithMovedTree(InScratchFolder):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()

        # Naming the one component spares install_manifest.txt, which lists a real installation.
        cls.execute("cmake", "--install", BUILD, "--prefix", cls.folder / "first", "--component", "Unspecified")
        cls.prefix = (cls.folder / "first").rename(cls.folder / "moved")
        cls.libraries = cls.prefix / os.environ["COFFRET_TEST_LIBDIR"]
        cls.archiver = cls.prefix / "bin/coffret"
