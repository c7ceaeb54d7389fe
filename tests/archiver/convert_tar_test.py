"""Converting tars: the dialects of GNU tar, and every compression around them."""
import gzip
import io
import os
import struct
import tarfile
from pathlib import Path

from converting import ImportTest, flipped, link_to, make_rich_tree, run, tar_of
from support import contents, make_tree, noise, prose

GNU_TAR = ["tar", "-xpf", "../input"]
COMPRESSORS = ["gzip", "bzip2", "xz -0", "zstd", "lz4"]


def with_field(data, offset, value):
    """Changes the first header, and makes its checksum right again."""
    header = bytearray(data[:512])
    header[offset:offset + len(value)] = value
    header[148:156] = b" " * 8
    header[148:155] = b"%06o\0" % sum(header)
    return bytes(header) + data[512:]


class Dialects(ImportTest):
    def test_every_format_of_gnu_tar(self):
        make_tree("in", {"dir/text": prose(5000), "empty": b"", "latin\udce9": b"1"})
        os.link("in/dir/text", "in/link")
        os.symlink("dir/text", "in/symlink")
        self.assert_same_as_peer(run("tar", "-cf-", "--format=v7", "-C", "in", "."), *GNU_TAR)

        make_tree("in", {"d" * 90 + "/" + "f" * 90: b"long"})
        for options in ["-Hustar", "-Holdgnu", "-Hgnu", "-Hpax", "-Hgnu -Vlabel", "-Hpax -Vlabel", "-Hgnu -G",
                        "-Hpax -G"]:
            with self.subTest(options):
                self.assert_same_as_peer(run("tar", "-cf-", *options.split(), "-C", "in", "."), *GNU_TAR)

    def test_every_sparse_format(self):
        make_rich_tree("in")
        with open("in/many", "wb") as many:
            for number in range(60):
                many.seek(number * 16384)
                many.write(b"run %d" % number)

        for options in ["-Hgnu", *(f"-Hpax --sparse-version={version}" for version in ["0.0", "0.1", "1.0"])]:
            with self.subTest(options):
                out = self.imported(run("tar", "-cSf-", *options.split(), "-C", "in", "."))
                self.assertTrue(contents(out) == contents("in"))
                self.assert_sparse(out)

    def test_sparse_map_that_does_not_fit_its_data(self):
        for runs in ["0,2", "5,2,0,2", "8,4", "0"]:
            records = {"GNU.sparse.size": "10", "GNU.sparse.map": runs}
            saved = io.BytesIO()
            with tarfile.open(fileobj=saved, mode="w") as archive:
                header = tarfile.TarInfo("file")
                header.size, header.pax_headers = 4, records
                archive.addfile(header, io.BytesIO(b"data"))
            self.assert_refused(saved.getvalue(), says="map of this sparse file")

    def test_large_and_negative_numbers(self):
        for dialect in [tarfile.GNU_FORMAT, tarfile.PAX_FORMAT]:
            self.imported(tar_of(("a", {"uid": 3_000_000_000, "mtime": -5}), ("b", {"mtime": 2**33}), format=dialect))
            a, b = self.entries().values()
            self.assertEqual((a["uid"], a["mtime"], b["mtime"]), (3_000_000_000, -5, 2**33))

    def test_global_header_applies_until_a_member_overrides_it(self):
        data = tar_of(("plain", {}), ("own", {"pax_headers": {"mtime": "7", "uname": "own"}}),
                      pax_headers={"mtime": "1234567890.5", "uname": "global", "uid": "77", "comment": "a commit"})
        self.assert_same_as_peer(data, *GNU_TAR)
        self.assertEqual([(entry["mtime"], entry["user"], entry["uid"]) for entry in self.entries().values()],
                         [(1234567890, "global", 77), (7, "own", 77)])

    def test_size_of_a_link_or_a_directory_without_data(self):
        data = tar_of(("a", b"1"), ("b", {**link_to("a"), "size": 1}), ("d", {"type": tarfile.DIRTYPE, "size": 4096}),
                      ("e", b"2"), format=tarfile.USTAR_FORMAT)
        self.assert_same_as_peer(data, *GNU_TAR)

    def test_names_in_an_old_code_page(self):
        for dialect in [tarfile.GNU_FORMAT, tarfile.PAX_FORMAT]:
            data = tar_of(("caf\udce9", b"1"), ("link", link_to("caf\udce9")), format=dialect)
            self.assert_converts(data, {"café": b"1", "link": b"1"}, "--input-encoding", "LATIN1")

    def test_first_name_may_look_like_another_format(self):
        for name in ["PK\3\4", "BZh9", "070701"]:
            self.assert_converts(with_field(tar_of((name, b"1")), 257, bytes(8)), {name: b"1"})

    def test_volume_is_refused_by_name(self):
        make_tree(".", {"big": noise(15_000)})
        for dialect in ["gnu", "pax"]:
            run("tar", "-cM", "-L10", f"-H{dialect}", "-f1.tar", "-f2.tar", "-f3.tar", "big")
            self.assert_refused(Path("2.tar").read_bytes(), status=4, says='multi-volume tar, and starts in the middle')
            self.assert_refused(Path("1.tar").read_bytes(), says="first volume of a multi-volume tar")

    def test_content_of_a_directory_is_named(self):
        self.assert_converts(tar_of(("x/", b"content"), ("y", b"1")), {"x": None, "y": b"1"}, status=1,
                             says="x/: it is a directory, so the content")

    def test_tar_without_its_start_does_not_pass_for_the_zip_that_it_holds(self):
        data = tar_of(("a", b"1"), ("b.zip", run("zip", "-q", input=b"inner")))
        self.assert_refused(bytes(512) + data[512:])

    def test_missing_end_marker(self):
        data = tar_of(("a", b"1"), ("b", b"2"))
        for size in [1537, 2048, 2100]:
            self.assert_converts(data[:size], {"a": b"1", "b": b"2"}, status=1, says="no end marker")
        self.assert_converts(data[:2560], {"a": b"1", "b": b"2"})
        self.assert_refused(tar_of(("n" * 200, b"1"))[:1024], says="truncated")


class Compressions(ImportTest):
    FILES = {"noise": noise(3000), "text": prose(3000)}
    TAR = tar_of(*FILES.items())

    def test_each_one(self):
        for command in [*COMPRESSORS, "xz -Flzma -0", "xz -Flzma --lzma1=lc=0,dict=6k", "xz --arm64 --lzma2=preset=0",
                        "compress -f", "lz4 -l", "lz4 -BD -B4", "zstd --long=28"]:
            with self.subTest(command):
                self.assert_converts(run(*command.split(), input=self.TAR), self.FILES)

        Path("a.tar").write_bytes(self.TAR)
        for option in ["--lzip", "--uuencode", "--b64encode"]:
            run("bsdtar", "-cf", "wrapped", option, "@a.tar")
            self.assert_converts(Path("wrapped").read_bytes(), self.FILES)

    def test_several_streams_and_what_follows_them(self):
        for command in COMPRESSORS:
            with self.subTest(command):
                data = b"".join(run(*command.split(), input=part) for part in [self.TAR[:1000], b"", self.TAR[1000:]])
                self.assert_converts(data + bytes(512), self.FILES)
                self.assert_converts(data + b"signature\n", self.FILES, status=1, says="more data follows")

    def test_skippable_frames_of_zstd(self):
        frame = struct.pack("<II", 0x184D2A5E, 4) + b"seek"
        self.assert_converts(frame + run("zstd", input=self.TAR) + frame, self.FILES)

    def test_each_checksum_is_verified(self):
        for command in COMPRESSORS:
            with self.subTest(command):
                data = run(*command.split(), input=self.TAR)
                self.assert_refused(flipped(data, 1500))
                self.assert_refused(flipped(data, len(data) - 3))
                self.assert_refused(data[:-1], says="truncated")

    def test_checksum_inside_another_compression(self):
        inner = gzip.compress(self.TAR, 0)
        self.assert_converts(run("xz", "-0", input=inner), self.FILES)
        self.assert_refused(run("xz", "-0", input=flipped(inner, 1500)), says="gzip data is damaged")

    def test_separate_dictionary_is_named(self):
        # The frame header announces the dictionary with id 7.
        self.assert_refused(b"\x28\xb5\x2f\xfd\x01\x00\x07\x01\x00\x00", status=4, says="separate dictionary")
