"""Trees come back as they were, with every codec, by file and by pipe."""
import json
import os
import random
from pathlib import Path

from support import CODECS, ArchiverTest, also_as_nobody, make_tree, noise, prose


def make_everyday_tree(root):
    make_tree(root, {"empty": b"", "hollow": None, "docs/guide.txt": prose(40_000), "docs/old/note": b"x",
                     "bin/tool": noise(9_000), "runs": bytes(7_000) + b"\xff" * 7_000})
    os.symlink("docs/guide.txt", Path(root, "link"))
    os.symlink("/no/such/place", Path(root, "docs/dangling"))
    os.chmod(Path(root, "bin/tool"), 0o751)
    os.chmod(Path(root, "docs/old"), 0o700)

    for number, path in enumerate(sorted(Path(root).rglob("*"))):
        os.utime(path, ns=(0, 1_700_000_000_123_456_789 + number), follow_symlinks=False)


def make_random_tree(root, seed):
    """Its sizes lie around the multiples of 1 KiB, the smallest block."""
    draw = random.Random(seed)
    directories, files, links = [Path(root)], [], []
    os.mkdir(root)

    for number in range(draw.randrange(20, 80)):
        # Characters on both sides of '/' in byte order, where sorting by path and sorting by name disagree.
        path = draw.choice(directories) / ("".join(draw.choices("a.- 0é\n\udcff", k=draw.randrange(4))) + str(number))
        kind = draw.choice(["file"] * 5 + ["directory"] * 2 + ["symlink"] + ["hard link"] * bool(files))

        if kind == "file":
            size = max(0, draw.choice([0, 0, 1, 2, 30]) * 1024 + draw.choice([-1, 0, 1, draw.randrange(1024)]))
            path.write_bytes(draw.choice([noise(size, number), prose(size, number), bytes(size)]))
            files.append(path)
        elif kind == "directory":
            path.mkdir()
            directories.append(path)
        elif kind == "symlink":
            path.symlink_to(draw.choice(["..", ".", "/", "a/../b", "x" * 300]))
            links.append(path)
        else:
            os.link(draw.choice(files), path)

    for path in links + files + directories:
        os.utime(path, ns=(0, draw.randrange(2 * 10**18)), follow_symlinks=False)
    for path in files + directories:
        path.chmod(draw.randrange(0o1000) | (0o500 if path.is_dir() else 0o400))


class Codecs(ArchiverTest):
    def chains_in(self, archive):
        return {chain["chain"] for chain in json.loads(self.coffret("info", "--json", archive).output)["chains"]}

    def test_each_codec_and_chain_restores_the_tree(self):
        make_everyday_tree("in")
        for spec in [*CODECS, "auto", "rle+huffman", "rle+lzw+huffman+zstd"]:
            with self.subTest(spec):
                self.assert_round_trip("in", "-c", spec, "--block-size", "16K")

    def test_each_codec_and_chain_is_used_and_shrinks_text(self):
        make_tree("in", {"text": prose(50_000)})
        for spec in ["rle", "huffman", "lzw", "zstd", "rle+huffman"]:
            with self.subTest(spec):
                self.coffret("create", "--force", "a.cft", "in", "--codec", spec)
                self.assertEqual(self.chains_in("a.cft"), {spec})
                self.assertLess(os.path.getsize("a.cft"), 40_000)
                self.coffret("test", "a.cft", says="intact: 2 entries")

    def test_auto_chooses_for_each_block(self):
        make_tree("in", {"noise": noise(65536), "text": prose(65536)})
        self.coffret("create", "a.cft", "in", "--block-size", "64K")
        self.assertEqual(self.chains_in("a.cft"), {"stored", "zstd"})

    def test_random_data_grows_by_less_than_a_thousandth(self):
        make_tree(".", {"noise": noise(4_000_000)})
        for spec in ["auto", *CODECS]:
            with self.subTest(spec):
                self.assertLess(len(self.coffret("create", "-", "noise", "-c", spec).output), 4_004_000)


@also_as_nobody
class Trees(ArchiverTest):
    def test_everyday_tree(self):
        make_everyday_tree("in")
        self.assert_round_trip("in")

    def test_empty_tree(self):
        os.mkdir("in")
        for read, out in self.each_way("in"):
            read("extract", "-C", out, says="nothing was extracted")
            self.assertEqual(os.listdir(out), [])

    def test_modes_do_not_depend_on_the_umask(self):
        make_everyday_tree("in")
        os.umask(0o077)
        self.assert_round_trip("in")

    def test_random_trees(self):
        for seed in range(6):
            with self.subTest(seed=seed):
                make_random_tree(f"in{seed}", seed)
                self.assert_round_trip(f"in{seed}", "-c", ["auto", *CODECS][seed], "--block-size", 1024 << seed % 3,
                                       "--level", 1 + seed, *["--no-solid"] * (seed % 2))


class LargeCatalog(ArchiverTest):
    def test_entries_of_several_segments(self):
        make_tree("in", {f"{number % 7}/{number}": b"%4d" % number for number in range(2400)})
        self.assert_round_trip("in", "--block-size", "1K")

        self.coffret("create", "a.cft", "in", "--block-size", "1K")
        self.assertGreater(json.loads(self.coffret("info", "--json", "a.cft").output)["catalog_segments"], 1)


class SameBytes(ArchiverTest):
    def test_threads_and_cpu_level_do_not_change_the_archive(self):
        make_everyday_tree("in")
        for spec in ["auto", "rle", "huffman", "lzw"]:
            create = ["create", "-", "in", "-c", spec, "--block-size", "8K"]
            expected = self.coffret(*create, "-j", 1, env={"COFFRET_CPU": "portable"}).output

            for threads, environment in [(2, {"COFFRET_CPU": "avx2"}), (5, {})]:
                with self.subTest(spec, threads=threads):
                    self.assertTrue(self.coffret(*create, "-j", threads, env=environment).output == expected)

    def test_order_of_paths_does_not_change_the_archive(self):
        make_everyday_tree(".")
        self.assertTrue(self.coffret("create", "-", "runs", "docs", "bin").output ==
                        self.coffret("create", "-", "bin", "docs", "runs").output)
