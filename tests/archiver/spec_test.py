"""The program and the Python reader of format-spec/ agree with that folder's vectors and example, and each other."""
import contextlib
import io
import json
import os
import re
import stat
import sys
import unittest
from pathlib import Path

from support import CODECS, PROGRAM, ArchiverTest, contents, make_tree, noise, prose, snapshot

SPEC = Path(__file__).resolve().parents[2] / "format-spec"
sys.path.insert(0, str(SPEC))

from reader.__main__ import main as reader_main  # noqa: E402
from vectors.__main__ import write_vectors  # noqa: E402
from vectors.builder import SYMLINK, Builder, Row, tagged  # noqa: E402

VECTORS = SPEC / "vectors"
HAS_BWT = (PROGRAM.parents[1] / "lib/coffret/plugins/bwt.so").exists()
MANIFEST = [json.loads(line) for line in (VECTORS / "manifest.jsonl").read_text().splitlines()
            if HAS_BWT or "/bwt" not in line]
FILE_TYPES = {"file": "-", "hard_link": "-", "directory": "d", "symlink": "l", "fifo": "p"}


def parsed(lines):
    return [json.loads(line) for line in lines.splitlines()]


def stated_content(entry):
    if "content_hex" in entry:
        return bytes.fromhex(entry["content_hex"])
    return entry["content"].encode() if "content" in entry else entry.get("target")


class BothReadersTest(ArchiverTest):
    def reader(self, *arguments, status=0):
        """Runs the Python reader, in this process since starting one takes longer than a vector does."""
        with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.redirect_stderr(io.StringIO()) as messages:
            self.assertEqual(reader_main(list(map(str, arguments))), status, messages.getvalue())
        return output.getvalue()

    def listings(self, archive, *options):
        return [parsed(self.reader("list", archive, *options)),
                parsed(self.coffret("list", "--json", archive, *options).output)]

    def extractions(self, archive, *options):
        for name, run in [("reader", self.reader), ("coffret", self.coffret)]:
            destination = Path(f"{name}-{len(os.listdir())}")
            run("extract", archive, "-C", destination, *options)
            yield destination

    def assert_both_read(self, archive, entries, *options):
        """`entries` are in the manifest's form."""
        listing = [{key: value for key, value in entry.items() if not key.startswith("content")}
                   for entry in entries]
        self.assertEqual(self.listings(archive, *options), [listing, listing])

        by_path = {entry["path"]: entry for entry in entries}
        parents = {str(parent) for path in by_path for parent in Path(path).parents} - {"."}
        for destination in self.extractions(archive, *options):
            tree = snapshot(destination)
            self.assertEqual(set(tree), set(by_path) | parents)
            for path, entry in by_path.items():
                self.assert_node_is(entry, tree[path], tree)

    def assert_node_is(self, entry, node, tree):
        self.assertEqual(node.mode, FILE_TYPES[entry["type"]] + stat.filemode(int(entry["mode"], 8))[1:])
        self.assertEqual(node.modified_ns, entry["mtime"] * 10**9 + entry["mtime_nsec"])
        self.assertEqual(node.content, stated_content(entry))
        if entry["type"] == "hard_link":
            self.assertEqual(node.first_name, tree[entry["target"]].first_name)


class Vectors(BothReadersTest):
    def test_they_are_what_their_script_makes(self):
        write_vectors(Path("made"))
        kept = {path: content for path, content in contents(VECTORS).items() if path.endswith((".cft", ".jsonl"))}
        self.assertEqual({path: content for path, content in contents("made").items() if content is not None}, kept)

    def test_each_has_its_status(self):
        for vector in MANIFEST:
            for run in self.reader, self.coffret:
                with self.subTest(vector["archive"], run=run.__name__):
                    run("test", VECTORS / vector["archive"], status=vector["status"])

    def test_a_pipe_gives_the_same_status(self):
        # A pipe stops at a later version, and decodes a copy only if its segment is lost.
        exceptions = {"two-versions": 4, "stamps": 4, "gap": 4, "gap-checksum": 4, "copy-differs": 0}
        for vector in MANIFEST:
            with self.subTest(vector["archive"]):
                self.coffret("test", "-", input=(VECTORS / vector["archive"]).read_bytes(),
                             status=exceptions.get(Path(vector["archive"]).stem, vector["status"]))

    def test_valid_ones_have_their_entries(self):
        for vector in MANIFEST:
            for number, entries in enumerate(vector.get("versions", []), 1):
                with self.subTest(vector["archive"], version=number):
                    self.assert_both_read(VECTORS / vector["archive"], entries, "--at", number)

    def test_unsafe_paths_are_not_extracted(self):
        for name in "path-parent", "path-absolute", "path-dot", "path-empty", "hard-link-unsafe":
            for run in self.reader, self.coffret:
                with self.subTest(name, run=run.__name__):
                    run("extract", VECTORS / f"invalid/{name}.cft", "-C", "out", status=3)
                    self.assertLessEqual(set(contents(".")), {"out"})

    def test_a_block_from_a_newer_release_stops_extraction(self):
        self.reader("extract", VECTORS / "invalid/frame-flag.cft", "-C", "one", status=4)
        self.coffret("extract", VECTORS / "invalid/frame-flag.cft", "-C", "other", status=4, says="a newer Coffret")

    def test_a_damaged_last_commit_is_not_taken_for_an_unfinished_version(self):
        for position in -1, -20, -100:
            damaged = bytearray((VECTORS / "valid/two-versions.cft").read_bytes())
            damaged[position] ^= 1
            Path("a.cft").write_bytes(damaged)
            for run in self.reader, self.coffret:
                with self.subTest(position, run=run.__name__):
                    run("list", "a.cft", status=3)
                    run("list", "a.cft", "--at", 1)

    def test_the_reader_follows_no_symlink(self):
        rows = [Row(b"up", kind=SYMLINK, tags=tagged(2, b"..")), Row(b"up/escaped")]
        Path("a.cft").write_bytes(Builder().segment(*rows).commit().data)
        self.reader("extract", "a.cft", "-C", "out", status=5)
        self.assertEqual(sorted(os.listdir()), ["a.cft", "out"])


class Example(BothReadersTest):
    def setUp(self):
        super().setUp()
        self.page = (SPEC / "example.md").read_text()
        self.text = re.search(r"printf '(.*)\\n'", self.page)[1] + "\n"

        self.archive = b""
        for offset, data in re.findall(r"^ *(\d+) ((?: [0-9a-f]{2})+)", self.page, re.MULTILINE):
            self.assertEqual(int(offset), len(self.archive))
            self.archive += bytes.fromhex(data)

    def test_its_commands_make_its_bytes(self):
        make_tree("d", {"a": self.text.encode()})
        os.symlink("a", "d/b")
        epoch, arguments = re.search(r"SOURCE_DATE_EPOCH=(\d+) coffret (.*)", self.page).groups()
        self.coffret(*arguments.split(), env={"SOURCE_DATE_EPOCH": epoch})
        self.assertEqual(Path("example.cft").read_bytes().hex(" "), self.archive.hex(" "))

    def test_both_readers_read_its_bytes(self):
        Path("example.cft").write_bytes(self.archive)
        common = {"size": 0, "mtime": 10**9, "mtime_nsec": 0, "uid": 0, "gid": 0, "user": "", "group": ""}
        self.assert_both_read("example.cft", [
            {**common, "path": "d", "type": "directory", "mode": "0755"},
            {**common, "path": "d/a", "type": "file", "mode": "0644", "size": 40, "content": self.text},
            {**common, "path": "d/b", "type": "symlink", "mode": "0777", "target": "a"}])


class FreshArchives(BothReadersTest):
    def setUp(self):
        super().setUp()
        make_tree("tree", {"text": prose(40000), "same": prose(40000), "noise": noise(5000), "d/empty": b"",
                           "d/wide": b"".join(noise(4, seed) * 30 for seed in range(20)), "d.e/é": None})
        os.link("tree/text", "tree/d/hard")
        os.symlink("../text", "tree/d/soft")
        with open("tree/sparse", "wb") as file:
            file.seek(1 << 17)
            file.write(b"end")

    def assert_reader_restores(self, expected, *options):
        self.reader("test", "a.cft", *options)
        self.assertEqual(*self.listings("a.cft", *options))

        destination = f"out-{len(os.listdir())}"
        self.reader("extract", "a.cft", "-C", destination, *options)
        self.assert_same_tree(expected, destination)

    def test_each_codec_and_a_chain(self):
        for codec in [*CODECS, "lzw:bits=9,reset=never", "rle+lzw+huffman"]:
            with self.subTest(codec):
                self.coffret("create", "--force", "a.cft", "-C", "tree", ".", "-c", codec)
                self.assert_reader_restores("tree")

    @unittest.skipUnless(HAS_BWT, "the bwt plugin is not built")
    def test_each_model_of_bwt(self):
        page = (SPEC / "bwt.md").read_bytes()[:3000]
        make_tree("text", {"a": page + noise(300) + page[:1000] + b"edited" + page[1006:] + b"=" * 70})
        for level in 3, 9:
            with self.subTest(level):
                self.coffret("create", "--force", "a.cft", "-C", "text", ".", "-c", "bwt", "--level", level)
                self.assertIn(b"bwt", self.coffret("info", "a.cft").output)
                self.assert_reader_restores("text")

    def test_each_level_that_gathers(self):
        program = Path(sys.executable).resolve().read_bytes()
        make_tree("mixed", {"code": program[len(program) // 4:][:70000], "text": prose(70000), "noise": noise(70000)})
        for level in 6, 7, 9:
            with self.subTest(level):
                self.coffret("create", "--force", "a.cft", "-C", "mixed", ".", "--level", level)
                self.assert_reader_restores("mixed")

    def test_each_filter_for_machine_code(self):
        # Real code for this CPU, and for the other, bytes in which every opcode turns up. Zeros make the block shrink.
        program = Path(sys.executable).resolve().read_bytes()
        make_tree("code", {"program": program[len(program) // 4:][:40000], "noise": noise(40000) + bytes(40000)})
        for chain in "x86", "x86:bits=64", "x86:bits=32", "arm64", "arm64:scope=all":
            with self.subTest(chain):
                self.coffret("create", "--force", "a.cft", "-C", "code", ".", "-c", f"{chain}+zstd")
                self.assertIn(f"{chain.split(':')[0]}+zstd".encode(), self.coffret("info", "a.cft").output)
                self.assert_reader_restores("code")

    def test_each_codec_with_a_dictionary(self):
        make_tree("records", {f"{seed}": prose(600, seed) for seed in range(30)})
        for codec in CODECS[1:]:
            with self.subTest(codec):
                self.coffret("dict", "train", "-c", codec, f"{codec}.dict", "records")
                self.coffret("create", "--force", "a.cft", "-C", "records", ".", "--no-solid", "--dictionary",
                             f"{codec}.dict")
                self.assert_reader_restores("records")

    def test_a_file_that_outlasts_its_stretch_in_an_archive_from_a_pipe(self):
        make_tree("large", {"a": noise(5000), "b": noise(1 << 20) * 17, "c": noise(5000)})
        for options in [], ["--no-dedup"]:
            with self.subTest(options):
                Path("a.cft").write_bytes(self.coffret("create", "-", "-C", "large", ".", "-c", "stored",
                                                       *options).output)
                self.coffret("test", "a.cft")
                self.assert_reader_restores("large")
        self.assertGreater(json.loads(self.coffret("info", "--json", "a.cft").output)["catalog_segments"], 1)

    def test_versions_with_recovery_records_a_gap_and_trailing_bytes(self):
        self.coffret("create", "a.cft", "-C", "tree", ".", "--recovery", "5%", "--block-size", "4K")
        first, first_size = snapshot("tree"), os.path.getsize("a.cft")

        make_tree("tree", {"new": noise(3000, seed=1), "moved": noise(5000)})
        os.remove("tree/noise")
        self.coffret("add", "a.cft", "-C", "tree", ".")
        os.truncate("a.cft", first_size + 1500)
        self.coffret("add", "a.cft", "-C", "tree", ".")
        self.assert_reader_restores(first, "--at", 1)
        self.assert_reader_restores("tree")

        with open("a.cft", "ab") as file:
            file.write(b"unfinished")
        self.assert_reader_restores("tree", "--at", 2)
        self.reader("test", "a.cft", status=3)
