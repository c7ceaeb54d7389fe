"""Converting a Coffret archive: to tar or zip, as other programs read them, and to another Coffret archive."""
import ctypes
import fcntl
import io
import json
import os
import resource
import shutil
import struct
import subprocess
import tarfile
import zipfile
from pathlib import Path

from converting import ConvertTest, flipped, make_rich_tree, run
from support import PROGRAM, SANITIZERS, ArchiverTest, contents, copy_installation, make_tree, noise, prose, snapshot


class WriterOptions(ctypes.Structure):
    """The start of coffret_writer_options."""
    _fields_ = [("struct_size", ctypes.c_uint32), ("flags", ctypes.c_uint32), ("codec", ctypes.c_char_p),
                ("level", ctypes.c_int32), ("threads", ctypes.c_uint32), ("block_bytes", ctypes.c_uint64),
                ("chunk_index_bytes", ctypes.c_uint64), ("recovery_percent", ctypes.c_double),
                ("passphrase", ctypes.c_char_p), ("key_passes", ctypes.c_uint32),
                ("key_memory_kibibytes", ctypes.c_uint32), ("dictionary", ctypes.c_void_p),
                ("codecs", ctypes.c_void_p), ("observer", ctypes.c_void_p)]


def key_cost_of(path):
    """A key frame repeats the archive's header, and then has the passes and the memory."""
    data = Path(path).read_bytes()
    return struct.unpack_from("<II", data, data.index(data[:40], 40) + 40)


def damage(path, content):
    """Changes a byte of this content, which is stored as it is."""
    data = bytearray(Path(path).read_bytes())
    data[data.index(content[:32]) + 5] ^= 1
    Path(path).write_bytes(data)


class ToTarAndZip(ConvertTest):
    def test_gnu_tar_and_bsdtar_get_everything_back(self):
        make_rich_tree("in")
        self.coffret("create", "a.cft", "-C", "in", ".")
        self.assertEqual(self.coffret("convert", "a.cft", "a.tar").messages, "")

        make_tree(".", {"gnu": None, "bsd": None})
        run("tar", "-xpf", "a.tar", "--xattrs", "--acls", "-C", "gnu")
        self.assert_same_tree("in", "gnu")
        self.assert_sparse("gnu")

        # bsdtar composes the accent, so those two names become one.
        run("bsdtar", "-xpf", "a.tar", "-C", "bsd", "dir")
        self.assertEqual(snapshot("bsd/dir")["file"].attributes, snapshot("in/dir")["file"].attributes)

    def test_there_and_back_by_pipe_changes_nothing(self):
        make_rich_tree("in")
        os.setxattr("in/empty", "user.a=b é%41", b"odd name")
        os.utime("in/hole", ns=(0, -1_250_000_000))
        if os.geteuid() == 0:
            os.mknod("in/device", 0o20600, os.makedev(1, 300))

        first = self.coffret("create", "-", "-C", "in", ".").output
        tar = self.coffret("convert", "-", "-", "--format", "tar", input=first).output
        second = self.coffret("convert", "-", "-", "--format", "cft", input=tar).output
        self.assertEqual(tarfile.open(fileobj=io.BytesIO(tar)).getmember("hole").mtime, -1.25)

        def entries(archive):
            lines = self.coffret("list", "--json", "-", input=archive).output.splitlines()
            return [{**entry, "xattrs": sorted(map(str, entry.get("xattrs", [])))} for entry in map(json.loads, lines)]
        self.assertEqual(entries(second), entries(first))

    def test_verbose_stays_out_of_a_piped_archive(self):
        make_tree(".", {"file": b"content"})
        self.coffret("create", "a.cft", "file")
        self.assertEqual(self.coffret("convert", "a.cft", "a.tar", "-v").output, b"file\n")
        piped = self.coffret("convert", "a.cft", "-", "--format", "tar", "-v")
        self.assertEqual((piped.output, piped.messages), (Path("a.tar").read_bytes(), "file\n"))

    def test_suffix_chooses_the_compression(self):
        make_tree(".", {"file": b"content"})
        self.coffret("create", "a.cft", "file")
        for name, magic in [("a.tar.gz", b"\x1f\x8b"), ("A.TBZ2", b"BZh"), ("a.tar.xz", b"\xfd7zXZ"),
                            ("a.tar.zst", b"\x28\xb5"), ("a.tar.lz4", b"\x04\x22"), ("a.tar.lz", b"LZIP")]:
            self.coffret("convert", "a.cft", name, "--level", "1")
            self.assertTrue(Path(name).read_bytes().startswith(magic), name)
            self.assertEqual(run("bsdtar", "-xOf", name), b"content")

    def test_every_compression_has_a_checksum(self):
        make_tree(".", {"file": noise(5000)})
        self.coffret("create", "a.cft", "file")
        for suffix, program in [("gz", "gzip"), ("bz2", "bzip2"), ("xz", "xz"), ("zst", "zstd"), ("lz4", "lz4"),
                                ("lz", "xz")]:
            with self.subTest(suffix):
                data = self.coffret("convert", "a.cft", "-", "--format", f"tar.{suffix}", "-j2").output
                self.assertIn(noise(5000), run(program, "-d", input=data))
                with self.assertRaises(subprocess.CalledProcessError):
                    run(program, "-d", input=flipped(data, 2500))

    def test_zip_says_what_it_cannot_hold(self):
        make_rich_tree("in")
        self.coffret("create", "a.cft", "-C", "in", ".")
        messages = self.coffret("convert", "a.cft", "a.zip", status=1).messages
        for words in ["fifo: left out", "dir/file: its extended attributes", "link: zip has no hard links",
                      "hole and 1 more: zip has no holes", "empty: its time is not kept", "whole seconds"]:
            self.assertIn(words, messages)

        run("unzip", "-q", "a.zip", "dir/*", "link", "sparse", "symlink", "-d", "out")
        self.assertTrue(contents("out").items() <= contents("in").items())
        with zipfile.ZipFile("a.zip") as archive:
            self.assertIsNone(archive.testzip())
            self.assertLessEqual({"caf\u00e9", "cafe\u0301", b"latin\xe9".decode("cp437")}, set(archive.namelist()))

    def test_damage_leaves_no_output_unless_salvaged(self):
        make_tree("in", {"bad": noise(3000), "good": b"good"})
        os.link("in/bad", "in/link")
        self.coffret("create", "a.cft", "-C", "in", ".", "--no-solid")
        damage("a.cft", noise(3000))

        for name in ["b.tar", "b.zip", "b.cft"]:
            self.coffret("convert", "a.cft", name, status=3, says="coffret: a.cft: bad: block")
            self.assertEqual(sorted(os.listdir()), ["a.cft", "in"])
            self.coffret("convert", "a.cft", name, "--salvage", status=3, says="link: ")
            self.assertEqual(self.listed(name) if name == "b.cft" else run("bsdtar", "-tf", name).decode().split(),
                             ["good"])
            os.remove(name)

        self.assertEqual(self.coffret("convert", "a.cft", "-", "--format", "tgz", status=3).output, b"")
        self.coffret("convert", "a.cft", "a.cft", "--force", "--salvage", status=2, says="another name")

    def test_full_disk_leaves_no_output(self):
        make_tree(".", {"file": noise(400_000)})
        self.coffret("create", "a.cft", "file")
        for name in ["b.tar", "b.zip", "b.cft"]:
            # After a failed write, libarchive never frees the compressor of a zip's open entry.
            self.coffret("convert", "a.cft", name, limits={resource.RLIMIT_FSIZE: 1000}, status=5, says=name,
                         env={"LSAN_OPTIONS": "detect_leaks=0"})
        self.assertEqual(sorted(os.listdir()), ["a.cft", "file"])

    def test_wrong_usage(self):
        make_tree(".", {"file": b""})
        self.coffret("create", "a.cft", "file")
        self.coffret("convert", "a.cft", "a.tar")
        for arguments, says in [("a.cft a.tar", "--force"), ("a.cft b.7z", "--format takes"),
                                ("a.cft - --format rar", "--format takes"), ("a.tar b.zip", "must be a Coffret"),
                                ("a.cft b.zip --encrypt", "--encrypt is only"), ("a.tar b.cft --at 1", "--at is only")]:
            self.coffret("convert", *arguments.split(), status=2, says=says)


class Recoding(ConvertTest):
    def make_versions(self):
        make_tree("in", {"gone": noise(50_000), "kept": prose(20_000), "changed": b"one"})
        os.link("in/kept", "in/link")
        self.coffret("create", "a.cft", "in", "--recovery", "10")
        trees = [snapshot("in")]

        # Only the content tells this file from the one before.
        os.remove("in/gone")
        Path("in/changed").write_bytes(b"two")
        os.utime("in/changed", ns=(0, trees[0]["changed"].modified_ns))
        self.coffret("add", "a.cft", "in", "--rehash")
        return trees + [snapshot("in")]

    def test_every_version_and_the_parity_carry_over(self):
        trees = self.make_versions()
        self.coffret("convert", "a.cft", "file.cft", "-c", "lzw")
        piped = self.coffret("convert", "-", "-", "--format", "cft", "-c", "lzw", input=Path("a.cft").read_bytes())
        self.assertEqual(piped.output, Path("file.cft").read_bytes())

        self.coffret("test", "file.cft")
        for number, tree in enumerate(trees, 1):
            self.assert_same_tree(tree, self.extracted("file.cft", "--at", number) / "in")
        info = self.info("file.cft")
        self.assertEqual(info["recovery_percent"], 10)
        self.assertIn("lzw", [chain["chain"] for chain in info["chains"]])

    def test_lower_level_than_the_input_s_gets_a_note(self):
        make_tree(".", {"file": prose(9000)})
        self.coffret("create", "a.cft", "file", "--level", "7")
        self.coffret("convert", "a.cft", "b.cft", says="written at level 7, and is recoded at level 3")
        for arguments in ["a.cft c.cft --level 7", "a.cft d.cft --level 1", "b.cft e.cft --recovery 50"]:
            self.assertEqual(self.coffret("convert", *arguments.split()).messages, "")

    def test_growth_gets_a_note_where_no_level_tells_of_it(self):
        make_tree(".", {"file": b"".join(b"%d\n" % number for number in range(100_000))})
        self.coffret("create", "a.cft", "file", "--codec", "xz")
        self.coffret("convert", "a.cft", "b.cft", says="it has grown from about")
        self.assertEqual(self.coffret("convert", "a.cft", "c.cft", "--codec", "stored").messages, "")

    def test_data_of_a_later_release_is_named_and_not_dropped_in_place(self):
        for name, says in [("unknown-frame", "frames of type"), ("unknown-tag-and-column", "with tag")]:
            original = (Path(__file__).parents[2] / f"format-spec/vectors/valid/{name}.cft").read_bytes()
            Path("a.cft").write_bytes(original)
            self.coffret("convert", "a.cft", "b.cft", "--force", status=1, says=says)
            self.assertEqual(contents(self.extracted("b.cft")), contents(self.extracted("a.cft")))

            self.coffret("convert", "a.cft", "a.cft", "--force", status=2, says="left as it was")
            self.assertEqual(Path("a.cft").read_bytes(), original)

    def test_output_is_as_private_as_the_input(self):
        self.make_versions()
        os.chmod("a.cft", 0o400)
        for output in "b.cft", "b.tar":
            self.coffret("convert", "a.cft", output, "--at", "1")
            self.assertEqual(os.stat(output).st_mode & 0o777, 0o600)

    def test_one_version_in_place_frees_the_rest(self):
        trees = self.make_versions()
        self.coffret("convert", "a.cft", "a.tar", says="only version 2")
        self.coffret("convert", "a.cft", "first.cft", "--at", "1")
        self.assert_same_tree(trees[0], self.extracted("first.cft") / "in")

        os.chmod("a.cft", 0o600)
        self.coffret("convert", "a.cft", "a.cft", "--at", "latest", "--recovery", "0", "--force")
        self.assert_same_tree(trees[1], self.extracted("a.cft") / "in")
        self.assertLess(os.path.getsize("a.cft"), 20_000)
        self.assertEqual((self.info("a.cft")["recovery_bytes"], os.stat("a.cft").st_mode & 0o777), (0, 0o600))

    def test_input_that_is_being_added_to_is_not_replaced(self):
        self.coffret("create", "a.cft", ".")
        with open("a.cft", "r+b") as held:
            fcntl.flock(held, fcntl.LOCK_EX)
            self.coffret("convert", "a.cft", "a.cft", "--force", status=5)

    def test_version_that_has_lost_its_end_is_not_dropped_unasked(self):
        trees = self.make_versions()
        commit_bytes = int.from_bytes(Path("a.cft").read_bytes()[-4:], "little")
        commit_offset = os.path.getsize("a.cft") - commit_bytes
        os.truncate("a.cft", os.path.getsize("a.cft") - 1)
        self.assertNotIn("a.cft: a.cft", self.coffret("convert", "a.cft", "b.cft", status=3, says="repair").messages)

        # Without its commit, the version looks like an add that was interrupted.
        os.truncate("a.cft", commit_offset)
        self.coffret("convert", "a.cft", "b.cft", status=3, says="--at latest")
        self.coffret("convert", "a.cft", "b.cft", "--at", "latest")
        self.assert_same_tree(trees[0], self.extracted("b.cft") / "in")

    def test_damage_in_an_earlier_version_names_the_input_once(self):
        make_tree(".", {"file": noise(5000), "other": b""})
        self.coffret("create", "two.cft", "file")
        self.coffret("add", "two.cft", "other")
        with open("two.cft", "r+b") as archive:
            archive.seek(2500)
            archive.write(b"damage")

        messages = self.coffret("convert", "two.cft", "b.cft", status=3).messages
        self.assertRegex(messages, r"^coffret: two.cft: file: in version 1: block 0 ")

    def test_verbose_prints_the_paths_as_list_does(self):
        make_tree(".", {"folder/file": b""})
        self.coffret("create", "one.cft", "folder")
        for output in ["b.tar", "b.zip", "b.cft"]:
            self.assertEqual(self.coffret("convert", "one.cft", output, "-v").output, b"folder\nfolder/file\n")

    def test_repeated_path_keeps_its_last_content_in_every_version(self):
        with tarfile.open("a.tar", "w") as archive:
            for content in [b"old", b"new"]:
                header = tarfile.TarInfo("twice")
                header.size = len(content)
                archive.addfile(header, io.BytesIO(content))
        self.coffret("convert", "a.tar", "a.cft")
        self.coffret("add", "a.cft", "a.tar")

        self.coffret("convert", "a.cft", "b.cft")
        self.assertEqual(self.coffret("extract", "b.cft", "-O", "twice").output, b"oldnew")

    def test_passphrase_is_kept_changed_or_removed_only_on_request(self):
        make_tree(".", {"file": b"hidden", "old": b"old", "new": b"new"})
        self.coffret("create", "plain.cft", "file")
        self.coffret("convert", "plain.cft", "no.cft", "--passphrase-file", "old", status=4)
        self.coffret("convert", "plain.cft", "a.cft", "--encrypt", "--passphrase-file", "old")

        self.coffret("convert", "a.cft", "no.cft", status=4, start_new_session=True)
        self.coffret("convert", "a.cft", "no.tar", "--passphrase-file", "old", status=2, says="--decrypt")
        self.coffret("convert", "a.cft", "kept.cft", "--passphrase-file", "-", input=b"old\n")
        self.coffret("convert", "kept.cft", "changed.cft", "--passphrase-file", "old", "--new-passphrase-file", "new")
        self.coffret("convert", "changed.cft", "open.cft", "--passphrase-file", "new", "--decrypt")
        self.assertEqual(self.coffret("extract", "open.cft", "-O").output, b"hidden")

    def test_passphrase_gets_no_cheaper_to_guess(self):
        if SANITIZERS:
            self.skipTest("Python cannot load a sanitized library")

        # Only the SDK can choose a cost.
        library, writer = ctypes.CDLL(str(PROGRAM.parents[1] / "lib/libcoffret.so.1")), ctypes.c_void_p()
        options = WriterOptions(ctypes.sizeof(WriterOptions), passphrase=b"old", key_passes=4, key_memory_kibibytes=8)
        self.assertEqual(library.coffret_writer_create(b"a.cft", ctypes.byref(options), ctypes.byref(writer)), 0)
        self.assertEqual(library.coffret_writer_close(writer, None), 0)
        library.coffret_writer_free(writer)

        self.coffret("convert", "a.cft", "b.cft", "--passphrase-file", "-", input=b"old")
        self.assertEqual(key_cost_of("a.cft"), (4, 8))
        self.assertEqual(key_cost_of("b.cft"), (4, 64 * 1024))


class WithoutTheHelperProgram(ArchiverTest):
    def test_help_works_and_the_command_says_what_is_missing(self):
        self.program = copy_installation("copy")
        shutil.rmtree("copy/libexec", ignore_errors=True)
        self.assertIn(b"--input-encoding", self.coffret("convert", "--help").output)
        self.coffret("convert", "a.tar", "a.cft", status=4, says="coffret-convert is missing")

    def test_program_does_not_load_its_library(self):
        self.assertNotIn(b"libarchive", run("ldd", self.program))
