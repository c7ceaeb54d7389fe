"""Every page of docs/guide does what it shows, for a reader who has installed Coffret in ~/.local."""
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from transcript import mistakes_in, read_steps

GUIDE = Path(__file__).resolve().parents[2] / "docs/guide"
BUILD = Path(os.environ["COFFRET_TEST_BUILD"])


def available_parts(prefix):
    """The optional parts that were built and can work on this machine."""
    can_mount = os.access("/dev/fuse", os.R_OK | os.W_OK) and shutil.which("fusermount3")
    parts = {"convert": (prefix / "libexec/coffret/coffret-convert").exists(),
             "mount": (prefix / "libexec/coffret/coffret-mount").exists() and can_mount,
             "bwt": any(prefix.glob("lib*/**/plugins/bwt.so"))}
    return {name for name, is_there in parts.items() if is_there}


def prepare_home(home):
    """Installs Coffret, makes the sample files in home/samples, and returns the reader's environment."""
    environment = {name: os.environ[name] for name in ("CC", "CXX", "TMPDIR") if name in os.environ}
    environment.update(HOME=str(home), PATH=f"{home}/.local/bin:{os.environ['PATH']}", LANG="C.UTF-8", TZ="UTC")

    # Naming the one component spares install_manifest.txt, which lists a real installation.
    subprocess.run(["cmake", "--install", BUILD, "--prefix", home / ".local", "--component", "Unspecified"],
                   check=True, stdout=subprocess.DEVNULL)

    (home / "samples").mkdir()
    subprocess.run(["sh", GUIDE / "make-samples"], cwd=home / "samples", env=environment, umask=0o022, check=True)
    return environment


class Guide(unittest.TestCase):
    def check_page(self, path):
        page = path.read_text()
        self.assertTrue(read_steps(page), "a page of the guide shows at least one command with its output")

        with tempfile.TemporaryDirectory() as folder:
            home = Path(folder).resolve()
            environment = prepare_home(home)
            mistakes = mistakes_in(page, home / "samples", environment, available_parts(home / ".local"))

        if mistakes:
            self.fail("\n".join(f"{path.name}, {mistake}" for mistake in mistakes))


for page_path in GUIDE.glob("*.md"):
    setattr(Guide, f"test_{page_path.stem.replace('-', '_')}", lambda self, path=page_path: self.check_page(path))
