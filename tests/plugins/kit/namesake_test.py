"""A user's own plugin from release 1.0, with a name that a later release gave to a codec of its own."""
import subprocess
from pathlib import Path

from kit_support import HERE, KitTest
from support import make_tree, prose

OWN_ID = "58c1e07d9b24a36f"


class Namesake(KitTest):
    def install(self, name, file_name):
        """Builds a codec of that name against the header of 1.0, into the user's plugin folder."""
        folder = Path("data/coffret/plugins")
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(["cc", "-shared", "-fPIC", "-I", HERE / "abi-v1", f'-DNAME="{name}"', f"-DID=0x{OWN_ID}",
                        HERE / "namesake_codec.c", "-o", folder / file_name], check=True)
        return folder / file_name

    def test_its_name_still_means_it_and_the_shipped_codec_still_reads(self):
        own = {"XDG_DATA_HOME": str(self.scratch / "data")}
        make_tree("in", {"text": prose(20_000)})

        for name, file_name in [("delta", "delta.so"), ("bwt", "libbwt.so"), ("x86", "mine.so")]:
            with self.subTest(file_name):
                self.coffret("create", f"shipped-{name}.cft", "in", "-c", f"{name}+zstd")
                library = self.install(name, file_name)
                self.coffret("create", f"{name}.cft", "in", "-c", f"{name}+zstd", env=own)

                self.coffret("test", f"{name}.cft", status=4, says=OWN_ID)
                for archive in f"{name}.cft", f"shipped-{name}.cft":
                    self.coffret("extract", archive, "-C", f"{archive}.out", env=own)
                    self.assert_same_tree("in", f"{archive}.out/in")

                listed = [row["id"] for row in self.rows("plugin", "list", env=own) if row.get("name") == name]
                self.assertEqual(listed, [OWN_ID])
                library.unlink()

    def test_auto_never_takes_it_for_the_shipped_codec(self):
        make_tree("in", {"samples": b"".join((at * at // 9).to_bytes(4, "little") for at in range(50_000))})
        self.coffret("create", "before.cft", "in")
        self.install("delta", "delta.so")
        self.coffret("create", "after.cft", "in", env={"XDG_DATA_HOME": str(self.scratch / "data")})
        self.assertEqual(Path("after.cft").read_bytes(), Path("before.cft").read_bytes())
