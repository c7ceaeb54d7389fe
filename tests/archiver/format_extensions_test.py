"""What Coffret records beyond release 1.0's fields, as the second reader finds it from the spec."""
import json
import os
import shutil
import struct
import subprocess
import sys
import time
from pathlib import Path

from support import ArchiverTest, make_tree, noise, prose

try:
    import xxhash
except ImportError:
    xxhash = None

ROOT = Path(__file__).resolve().parents[2]
FIXTURES = ROOT / "tests/fixtures"


class Extensions(ArchiverTest):
    def extensions(self, archive):
        if xxhash is None:
            self.skipTest("the second reader needs python3-xxhash")
        command = [sys.executable, "-B", "-m", "reader", "extensions", Path(archive).resolve()]
        return json.loads(subprocess.run(command, cwd=ROOT / "format-spec", check=True, capture_output=True).stdout)

    def test_stamp_is_the_hash_that_the_spec_states(self):
        make_tree("in", {"directory/file": b"content"})
        self.coffret("create", "a.cft", "in")
        self.assertEqual(self.extensions("a.cft")["stamps"], {})

        status = os.stat("in/directory/file")
        time.sleep(0.03 if status.st_ctime_ns % 10**9 else 2.1)
        self.coffret("add", "a.cft", "in", "--level", 5)
        stamp = xxhash.xxh3_64_intdigest(struct.pack("<3Q", status.st_ino, *divmod(status.st_ctime_ns, 10**9))) % 2**32
        self.assertEqual(self.extensions("a.cft"),
                         {"level": 5, "mount_points": [], "kinds": {}, "stamps": {"in/directory/file": stamp or 1}})

    def test_fixtures_have_what_they_are_named_for(self):
        self.assertEqual(self.extensions(FIXTURES / "version-1.1/mount-point.cft")["mount_points"], ["disk"])
        self.assertEqual(list(self.extensions(FIXTURES / "version-1.1/stamps.cft")["stamps"]), ["kept", "rewritten"])

    def test_both_readers_find_the_kinds(self):
        make_tree("in", {"noise": noise(50_000), "prose": prose(50_000)})
        self.coffret("create", "a.cft", "in")
        self.assertEqual(self.extensions("a.cft")["kinds"], {"compressed": [[]], "text": [[4]]})

        stored_text = {"kind": "text", "chain": "stored", "blocks": 1, "decoded_bytes": 5, "stored_bytes": 54}
        for name, choices in [("kinds", [stored_text]), ("kind-with-unprintable-name", [])]:
            info = self.coffret("info", "--json", ROOT / f"format-spec/vectors/valid/{name}.cft")
            self.assertEqual(json.loads(info.output)["choices"], choices)

    def test_level_in_the_vectors(self):
        for name, level in [("level-and-mount-point", 7), ("unusable-index-fields", None)]:
            vector = ROOT / f"format-spec/vectors/valid/{name}.cft"
            self.assertEqual(self.extensions(vector)["level"], level)
            self.assertEqual(json.loads(self.coffret("info", "--json", vector).output).get("level"), level)

    def test_encrypted_archive_of_release_1_0_shares_its_content_with_a_new_version(self):
        shutil.copy(FIXTURES / "version-1/encrypted.cft", "a.cft")
        Path("passphrase").write_text("sésame, ouvre-toi")
        unlocking = ["--passphrase-file", "passphrase"]
        self.coffret("extract", "a.cft", "-C", "moved", *unlocking)
        self.coffret("add", "a.cft", "moved", *unlocking)

        info = json.loads(self.coffret("info", "--json", "a.cft", *unlocking).output)
        self.assertEqual(info["shared_bytes"], info["versions"][0]["content_bytes"])
        self.coffret("test", "a.cft", *unlocking)
