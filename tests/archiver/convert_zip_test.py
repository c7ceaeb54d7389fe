"""Converting zips: those of zip, 7-Zip and Python, and hand-made ones with the habits of other programs."""
import io
import os
import random
import struct
import zipfile
import zlib
from pathlib import Path

import zstandard
from converting import ImportTest, flipped, run
from support import contents, make_tree, noise, prose, snapshot

FILES = {"dir": None, "dir/text": prose(90_000), "dir/empty": b"", "café": b"accent", "noise": noise(3000)}
UNZIP = ["unzip", "-q", "../input"]
SCRIPT = b"#!/bin/sh\nexec java -jar \"$0\"\n"
DOS, UNIX, UTF8 = 0, 3, 0x800


def member(name, content=b"", *, stored=None, method=0, flags=0, system=UNIX, attributes=0o100644 << 16, extra=b"",
           local_sizes=None, after=b""):
    """The local record, and the record in the directory without its offset. The DOS time is 2001-02-03 04:05:06."""
    stored = content if stored is None else stored
    start = struct.pack("<5HI", 20, flags, method, 4 << 11 | 5 << 5 | 3, 21 << 9 | 2 << 5 | 3, zlib.crc32(content))
    sizes = struct.pack("<II", len(stored), len(content))
    lengths = struct.pack("<HH", len(name), len(extra))
    return (b"PK\3\4" + start + (local_sizes or sizes) + lengths + name + extra + stored + after,
            b"PK\1\2" + bytes([20, system]) + start + sizes + lengths + struct.pack("<6xI", attributes), name + extra)


def zip_of(*members, comment=b""):
    body = directory = b""
    for local, record, rest in members:
        directory += record + struct.pack("<I", len(body)) + rest
        body += local
    counts = struct.pack("<4xHHIIH", len(members), len(members), len(directory), len(body), len(comment))
    return body + directory + b"PK\5\6" + counts + comment


def field(tag, body):
    return struct.pack("<HH", tag, len(body)) + body


def bits_of(*fields):
    """Packs each (value, width) lowest bit first. A string is a Huffman code, which goes highest bit first."""
    text = "".join(each if isinstance(each, str) else f"{each[0]:0{each[1]}b}"[::-1] for each in fields)
    return int(text[::-1], 2).to_bytes((len(text) + 7) // 8, "little")


class ZipTest(ImportTest):
    def made_by(self, *command):
        """The command packs the folder `in` as ../made.zip."""
        Path("made.zip").unlink(missing_ok=True)
        run(*command, "../made.zip", ".", cwd="in")
        return Path("made.zip").read_bytes()


class Programs(ZipTest):
    def setUp(self):
        super().setUp()
        make_tree("in", FILES)
        os.chmod("in/noise", 0o751)
        os.symlink("dir/text", "in/symlink")

    def test_zip(self):
        for options in ["-6", "-0", "-Zbzip2", "-fz", "-X", "-D"]:
            with self.subTest(options):
                self.assert_same_as_peer(self.made_by("zip", "-qry", options), *UNZIP)

    def test_zip_that_writes_to_a_pipe_and_reads_from_one(self):
        # Some builds of zip refuse to put a symlink in a stream, so here it is followed.
        self.assert_same_as_peer(run("zip", "-qr", "-", ".", cwd="in"), *UNZIP)
        self.assert_same_as_peer(self.made_by("zip", "-qr", "-fd"), *UNZIP)
        self.assert_converts(run("zip", "-q", input=b"piped"), {"-": b"piped"})

    def test_every_method_of_7_zip_with_its_exact_times(self):
        for method in ["Deflate", "Deflate64", "BZip2", "LZMA", "LZMA:eos=off", "PPMd", "xz"]:
            with self.subTest(method):
                data = self.made_by("7zz", "a", "-snl", "-mx3", f"-mm={method}")
                self.assert_same_as_peer(data, "7zz", "x", "../input")

    def test_bsdtar_and_python(self):
        self.assert_same_as_peer(run("bsdtar", "-cf-", "--format=zip", "-C", "in", "."), *UNZIP)
        for method in [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]:
            saved = io.BytesIO()
            with zipfile.ZipFile(saved, "w", method) as archive:
                archive.writestr("empty", b"")
                with archive.open("text", "w", force_zip64=True) as text:
                    text.write(prose(5000))
            self.assert_converts(saved.getvalue(), {"empty": b"", "text": prose(5000)})

    def test_every_cipher(self):
        Path("key").write_text("secret")
        for options in ["-mem=ZipCrypto", "-mem=AES128 -mm=Copy", "-mem=AES192 -mm=PPMd", "-mem=AES256 -mm=Deflate64"]:
            with self.subTest(options):
                data = self.made_by("7zz", "a", "-snl", "-psecret", *options.split())
                self.assert_converts(data, contents("in"), "--decrypt", "--passphrase-file", "key")

        data = self.made_by("7zz", "a", "-psecret", "-mem=AES256", "-mm=Copy")
        self.assert_refused(flipped(data, 50_000), "--decrypt", "--passphrase-file", "key", says="authentication code")

    def test_split_archive_is_refused_by_name(self):
        run("zip", "-q0", "-s", "64k", "split.zip", "in/dir/text")
        for volume in ["split.z01", "split.zip"]:
            self.assert_refused(Path(volume).read_bytes(), status=4, says="split zip")


class Surroundings(ZipTest):
    def test_prefix_with_or_without_adjusted_offsets(self):
        make_tree("in", FILES)
        for options in ["-6", "-fz"]:
            data = SCRIPT + self.made_by("zip", "-qr", options)
            self.assert_converts(data, FILES, says=f"the {len(SCRIPT)} bytes before the archive")

        Path("adjusted.zip").write_bytes(noise(100_000) + self.made_by("zip", "-qr"))
        run("zip", "-qA", "adjusted.zip")
        self.assert_converts(Path("adjusted.zip").read_bytes(), FILES, says="the 100000 bytes before")

    def test_any_comment(self):
        for comment in [b"c" * 65535, b"PK\5\6" + b"text" * 9, zip_of(), zip_of(member(b"inner", b"2"))]:
            with self.subTest(comment[:8]):
                self.assert_converts(zip_of(member(b"a", b"1"), comment=comment), {"a": b"1"})
        self.assert_converts(zip_of(member(b"a", b"1"), comment=b"cut short")[:-3], {"a": b"1"})

    def test_other_data_before_or_after_is_named(self):
        data = zip_of(member(b"a", b"1"))
        self.assert_converts(data + bytes(10_000), {"a": b"1"})
        self.assert_converts(data + b"signature", {"a": b"1"}, status=1, says="more data follows")
        self.assert_converts(zip_of(member(b"b")) + data, {"a": b"1"}, status=1, says="another zip comes before")

    def test_truncated_zip_does_not_pass_for_the_one_that_it_holds(self):
        inner = zip_of(member(b"inside", b"1"))
        outer = zip_of(member(b"first", b"2"), member(b"inner.zip", inner))
        self.assert_converts(outer, {"first": b"2", "inner.zip": inner})

        cut = outer[:outer.index(inner) + len(inner)]
        self.assert_refused(cut, says="lost its directory")
        self.assert_refused(SCRIPT + cut)

    def test_compressed_zip(self):
        self.assert_converts(run("xz", "-0", input=zip_of(member(b"a", b"1"))), {"a": b"1"})


class Headers(ZipTest):
    def test_sizes_come_from_the_directory(self):
        descriptor = b"PK\7\10" + struct.pack("<IQQ", zlib.crc32(b"text"), 4, 4)
        data = zip_of(member(b"a", b"text", flags=8, local_sizes=b"\xff" * 8, after=descriptor), member(b"b", b"next"))
        self.assert_converts(data, {"a": b"text", "b": b"next"})

    def test_backslash_separates_only_on_dos(self):
        data = zip_of(member(b"unit\\x2d", b"1"), member(b"dos\\file", b"2", system=DOS, attributes=0),
                      member(b"dos\\folder\\", system=DOS, attributes=0), member(b"jar/a\\b", b"3", system=DOS))
        self.assert_converts(data, {"unit\\x2d": b"1", "dos": None, "dos/file": b"2", "dos/folder": None, "jar": None,
                                    "jar/a\\b": b"3"})

    def test_backslash_that_is_half_of_a_character(self):
        name = "表.txt".encode("cp932")
        data = zip_of(member(name, b"1", system=DOS))
        self.assert_converts(data, {"表.txt": b"1"}, "--input-encoding", "CP932")
        self.assert_converts(data, {os.fsdecode(name): b"1"}, says="--input-encoding")

    def test_accents_stay_as_they_are_coded(self):
        make_tree("in", {"caf\u00e9": b"composed", "cafe\u0301": b"decomposed", "a\\b": b"", "latin\udce9": b""})
        os.symlink("cafe\u0301", "in/symlink")
        self.coffret("create", "own.cft", "-C", "in", ".")
        self.assert_converts(self.coffret("convert", "own.cft", "-", "--format", "zip").output, contents("in"))

    def test_unicode_field_counts_unless_the_name_was_changed_since(self):
        def unicode_path(old, new):
            return field(0x7075, b"\1" + struct.pack("<I", zlib.crc32(old)) + new.encode())
        data = zip_of(member(b"\x82", extra=unicode_path(b"\x82", "é")),
                      member(b"new", extra=unicode_path(b"old", "ö")))
        self.assert_converts(data, {"é": b"", "new": b""})

    def test_name_that_is_wrongly_marked_as_utf8(self):
        self.assert_converts(zip_of(member(b"\x82", flags=UTF8)), {"é": b""}, "--input-encoding", "CP437")

    def test_members_without_names_are_called_after_the_archive(self):
        Path("dump.zip").write_bytes(zip_of(member(b"", b"1"), member(b"", b"2")))
        self.coffret("convert", "dump.zip", "a.cft", says="no name")
        self.assertEqual(contents(self.extracted("a.cft")), {"dump": b"1", "dump~2": b"2"})

    def test_most_exact_time_counts(self):
        ticks = (11_644_473_600 + 1_000_000_000) * 10**7 + 1234567
        ntfs = field(10, bytes(4) + field(1, struct.pack("<3Q", ticks, 0, 0)))
        early = field(0x5455, b"\1" + struct.pack("<i", -86400))
        data = zip_of(member(b"dos"), member(b"ntfs", extra=early + ntfs), member(b"early", extra=early))
        times = {path: node.modified_ns for path, node in snapshot(self.imported(data, env={"TZ": "XXX-2"})).items()}
        self.assertEqual(times, {"dos": 981_165_906 * 10**9, "ntfs": 10**18 + 123_456_700, "early": -86400 * 10**9})

    def test_owner_and_dos_attributes(self):
        self.imported(zip_of(member(b"owned", extra=field(0x7875, struct.pack("<BBIBH", 1, 4, 70000, 2, 5))),
                             member(b"locked", system=DOS, attributes=1), member(b"dir", system=DOS, attributes=0x11)))
        entries = self.entries()
        self.assertEqual((entries["owned"]["uid"], entries["owned"]["gid"]), (70000, 5))
        self.assertEqual([(entries[name]["type"], entries[name]["mode"]) for name in ["locked", "dir"]],
                         [("file", "0444"), ("directory", "0755")])

    def test_malformed_extra_field_is_passed_over(self):
        self.assert_converts(zip_of(member(b"a", b"1", extra=b"\x55\x54\xff\x00x"), member(b"b", extra=b"\0")),
                             {"a": b"1", "b": b""})

    def test_zstd(self):
        data = zip_of(member(b"a", prose(900), stored=zstandard.compress(prose(900)), method=93))
        self.assert_converts(data, {"a": prose(900)})

    def test_missing_feature_is_named_and_the_rest_can_be_salvaged(self):
        for fields, name in [({"method": 6}, "Implode"), ({"method": 77}, "method 77"), ({"flags": 0x41}, "Strong")]:
            data = zip_of(member(b"odd", b"data", **fields), member(b"plain", b"1"))
            self.assert_refused(data, status=4, says=name)
            self.assert_converts(data, {"plain": b"1"}, "--salvage", status=1, says=name)

    def test_salvage_goes_on_after_a_damaged_record_in_the_directory(self):
        data = zip_of(member(b"a", b"1"), member(b"b", b"2"), member(b"c", b"3"))
        second = data.index(b"PK\1\2", data.index(b"PK\1\2") + 1)
        self.assert_refused(flipped(data, second), says="zip directory is damaged")
        self.assert_converts(flipped(data, second), {"a": b"1", "c": b"3"}, "--salvage", status=3)

    def test_damage_anywhere(self):
        files = {"first": prose(300), "second": b"2"}
        data = zip_of(member(b"first", prose(300), stored=zlib.compress(prose(300))[2:-4], method=8),
                      member(b"second", b"2"))
        self.assert_damage_never_passes(data, files, range(0, len(data), 3))


class Deflate64(ZipTest):
    def test_matches_beyond_32_kib_and_stored_blocks(self):
        files = {"far": noise(60_000) * 8, "mixed": prose(200_000) + noise(100_000) + bytes(100_000),
                 "tiny": b"aaaaaa" * 9}
        make_tree("in", files)
        data = self.made_by("7zz", "a", "-mm=Deflate64")
        self.assertLess(zipfile.ZipFile("made.zip").getinfo("far").compress_size, 70_000)
        self.assert_converts(data, files)

    def test_longest_match_which_7_zip_never_writes(self):
        # A last block with fixed codes: "a", the length code 285 with its 16 bits, the distance 1, and the end.
        stored = bits_of((1, 1), (1, 2), "10010001", "11000101", (65535, 16), "00000", "0000000")
        self.assert_same_as_peer(zip_of(member(b"a", b"a" * 65539, stored=stored, method=9)), *UNZIP)

    def test_invalid_data(self):
        for stored, says in [(bits_of((1, 1), (3, 2)), "no valid type"),
                             (bits_of((1, 1), (1, 2), "0000001", "00000"), "before the start"),
                             (bits_of((1, 1), (1, 2), "11000110"), "no valid length"),
                             (bits_of((1, 1), (2, 2), (0, 14), *[(1, 3)] * 4), "too many codes"),
                             (b"\1\1\0\1\0a", "two sizes"), (b"\1\2\0\xfd\xffa", "truncated")]:
            self.assert_refused(zip_of(member(b"a", b"aa", stored=stored, method=9)), says=says)

    def test_damage_anywhere(self):
        files = {"text": prose(4000) + noise(200)}
        make_tree("in", files)
        data = self.made_by("7zz", "a", "-mm=Deflate64")
        self.assert_damage_never_passes(data, files, [*range(34, 64), *random.Random(1).sample(range(len(data)), 20)])
