"""Converting cpio, RPM, RAR, WARC and the rest. No free program writes RAR, so those are made by hand."""
import base64
import gzip
import hashlib
import os
import struct
import zlib
from pathlib import Path

from converting import ImportTest, flipped, run
from support import contents, make_tree, noise, prose, snapshot

RAR4, RAR5 = b"Rar!\x1a\x07\0", b"Rar!\x1a\x07\x01\0"


def odc_of(*members):
    """Each is a name and its content. All claim to be the inode 1, with two names."""
    def record(name, content):
        return b"070707" + b"%06o" * 7 % (1, 1, 0o100644, 0, 0, 2, 0) + b"%011o%06o%011o%s\0%s" % (
            0, len(name) + 1, len(content), name, content)
    return b"".join(record(*each) for each in [*members, (b"TRAILER!!!", b"")])


def rpm_start(tag=1000, text=b"name"):
    """The lead, the signatures with their padding, and a header with one string."""
    def header(tag, text):
        return b"\x8e\xad\xe8\1" + struct.pack(">4x6I", 1, len(text) + 1, tag, 6, 0, 1) + text + b"\0"
    return b"\xed\xab\xee\xdb\3".ljust(96, b"\0") + header(269, b"sha1") + bytes(3) + header(tag, text)


def rar4_of(files, archive_flags=0, file_flags=0, version=29, method=0x30):
    def header(kind, flags, fields=b""):
        rest = struct.pack("<BHH", kind, flags, len(fields) + 7) + fields
        return struct.pack("<I", zlib.crc32(rest))[:2] + rest

    data = RAR4 + header(0x73, archive_flags, bytes(6))
    for name, content in files.items():
        sizes = struct.pack("<II", len(content), len(content))
        rest = struct.pack("<BIIBBHI", 3, zlib.crc32(content), 0x2A430000, version, method, len(name), 0o100644)
        data += header(0x74, 0x8000 | file_flags, sizes + rest + name) + content
    return data + header(0x7B, 0)


def numbers(*values):
    """As RAR 5 codes them: seven bits a byte, and the top bit in all but the last."""
    coded = bytearray()
    for value in values:
        coded += bytes(value >> shift & 127 | 128 for shift in range(0, value.bit_length() or 1, 7))
        coded[-1] &= 127
    return bytes(coded)


def rar5_header(fields):
    sized = bytes([len(fields)]) + fields
    return struct.pack("<I", zlib.crc32(sized)) + sized


def rar5_file(name, content=b"", record=b"", compression=0):
    extra = numbers(len(record)) + record if record else b""
    sizes = numbers(3, len(extra), len(content)) if extra else numbers(2, len(content))
    fields = numbers(4, len(content), 0o100644) + struct.pack("<I", zlib.crc32(content)) + numbers(compression, 1)
    return rar5_header(b"\2" + sizes + fields + numbers(len(name.encode())) + name.encode() + extra) + content


def rar5_link(name, kind, target):
    return rar5_file(name, record=numbers(5, kind, 0, len(target.encode())) + target.encode())


def rar5_of(*files, flags=0):
    return RAR5 + rar5_header(bytes([1, 0, flags])) + b"".join(files) + rar5_header(b"\5\0\0")


def warc_record(kind, uri, content):
    digest = base64.b32encode(hashlib.sha1(content).digest()).decode()
    lines = ["WARC/1.0", f"WARC-Type: {kind}", f"WARC-Target-URI: {uri}", "WARC-Date: 2001-09-09T01:46:40Z",
             f"WARC-Block-Digest: sha1:{digest}", f"Content-Length: {len(content)}", "", ""]
    return "\r\n".join(lines).encode() + content + b"\r\n\r\n"


class Cpio(ImportTest):
    def packed(self, kind):
        names = sorted(contents("in"))
        return run("cpio", "-o", "-H", kind, input="\n".join(names).encode(), cwd="in")

    def test_every_format_of_gnu_cpio_with_a_zip_as_its_last_member(self):
        make_tree("in", {"dir/a": prose(3001), "empty": b"", "z.zip": run("zip", "-q", input=b"inner")})
        os.symlink("dir/a", "in/symlink")
        for first, name in [("dir/a", "link"), ("dir/a", "more"), ("empty", "void"), ("symlink", "twin")]:
            os.link(f"in/{first}", f"in/{name}", follow_symlinks=False)

        def details(root):
            return {path: (node.mode, node.modified_ns // 10**9, node.first_name)
                    for path, node in snapshot(root).items()}

        for kind in ["bin", "odc", "newc", "crc"]:
            with self.subTest(kind):
                self.assertEqual(details(self.assert_converts(self.packed(kind), contents("in"))), details("in"))

    def test_checksum_is_verified(self):
        make_tree("in", {"bad": noise(500), "good": b"1"})
        data = flipped(self.packed("crc"), 300)
        self.assert_refused(data, says="bad: its checksum is wrong")
        self.assert_converts(data, {"good": b"1"}, "--salvage", status=3)

    def test_one_inode_number_links_only_equal_content(self):
        files = {"a": b"one", "b": b"two", "c": b"", "d": b"two", "e": b"one"}
        out = self.assert_converts(odc_of(*((name.encode(), content) for name, content in files.items())), files)
        self.assertEqual([node.first_name for node in snapshot(out).values()], ["a", "b", "c", "b", "a"])

    def test_name_without_content_does_not_take_that_of_a_stranger(self):
        def newc(name, seconds, content):
            fields = [1, 0o100644, 0, 0, 2, seconds, len(content), 0, 0, 0, 0, len(name) + 1, 0]
            record = b"070701" + b"".join(b"%08X" % each for each in fields) + name + b"\0"
            return record + bytes(-len(record) % 4) + content

        data = newc(b"a", 1, b"mine") + newc(b"b", 2, b"") + newc(b"TRAILER!!!", 0, b"")
        self.assert_converts(data, {"a": b"mine", "b": b""})
        data = newc(b"a", 1, b"ours") + newc(b"b", 1, b"") + newc(b"TRAILER!!!", 0, b"")
        self.assert_converts(data, {"a": b"ours", "b": b"ours"})

    def test_name_whose_content_is_cut_off_is_not_salvaged_as_empty(self):
        make_tree("in", {"a": b"whole", "b": noise(500)})
        os.link("in/b", "in/c")
        data = self.packed("newc")
        self.assert_converts(data[:data.index(noise(500)) - 50], {"a": b"whole"}, "--salvage", status=3,
                             says="was to come with another of its names")

    def test_rpm(self):
        make_tree("in", {"file": noise(2000)})
        payload = gzip.compress(self.packed("newc"), 0)
        self.assert_converts(rpm_start() + payload, contents("in"))
        self.assert_refused(rpm_start() + flipped(payload, 1000), says="gzip data is damaged")
        self.assert_refused(rpm_start() + b"07070X00000000", status=4, says="more than 4 GiB")

    def test_rpm_whose_compression_has_no_checksum(self):
        make_tree("in", {"file": noise(2000)})
        payload = run("zstd", "--no-check", input=self.packed("newc"))
        start = rpm_start(5092, hashlib.sha256(payload).hexdigest().encode())
        self.assert_converts(start + payload, contents("in"))
        self.assert_refused(start + flipped(payload, 1000), says="payload is wrong")


class Rar(ImportTest):
    def test_it_is_not_taken_for_the_zip_that_it_holds(self):
        files = {"a": b"outer", "z.zip": run("zip", "-q", input=b"inner")}
        for data in [rar4_of({name.encode(): content for name, content in files.items()}),
                     rar5_of(*(rar5_file(*each) for each in files.items()))]:
            self.assert_converts(data, files)
            self.assert_converts(b"MZ" + RAR4 + noise(900) + data, files, says="909 bytes before")

    def test_references_and_links(self):
        name = "cafe\u0301"
        data = rar5_of(rar5_file(name, prose(900)), rar5_file("caf\u00e9", b"other"), rar5_link("copy", 5, name),
                       rar5_link("hard", 4, name), rar5_link("soft", 1, name))
        out = self.assert_converts(data, {name: prose(900), "caf\u00e9": b"other", "copy": prose(900),
                                          "hard": prose(900), "soft": name})
        self.assertEqual([os.stat(out / each).st_nlink for each in ["copy", "hard"]], [1, 2])
        self.assert_refused(rar5_of(rar5_link("copy", 5, "gone")), says='reference to "gone"')

    def test_unicode_name_of_rar_4(self):
        # The page 03; then a run of three from the first name, a plain byte, a byte in that page, and a whole unit.
        coded = b"\3" + bytes([0b11_00_01_10]) + b"\1" + b"e" + b"\1" + "表".encode("utf-16-le")
        self.assert_converts(rar4_of({b"caf???\0" + coded: b"1"}, file_flags=0x200), {"cafe\u0301表": b"1"})

    def test_missing_feature_is_named(self):
        files = {b"a": b"1"}
        for data, says in [(rar4_of(files, 0x08, 0x10), "solid"), (rar4_of(files, 0x80), "encrypted"),
                           (rar4_of(files, 0, 0x04), "encrypted"), (rar4_of(files, 0x01), "multi-volume"),
                           (rar4_of(files, version=20, method=0x33), "RAR 2"),
                           (rar5_of(rar5_file("a"), flags=1), "multi-volume"),
                           (rar5_of(rar5_file("a", b"1", numbers(1, 0))), "encrypted"),
                           (RAR5 + rar5_header(b"\4\0\0\0\x0f" + bytes(16)) + noise(64), "encrypted"),
                           (rar5_of(rar5_file("a", b"1", compression=1)), "RAR 7"),
                           (rar5_of(rar5_file("a", b"1", compression=3 << 7 | 11 << 10)), "dictionary size")]:
            with self.subTest(says):
                self.assert_refused(data, status=4, says=says)

    def test_damage(self):
        for data in [rar4_of({b"a": noise(99), b"b": b"2"}), rar5_of(rar5_file("a", noise(99)), rar5_file("b", b"2"))]:
            self.assert_refused(flipped(data, data.index(noise(99))))
            self.assert_refused(data[:data.index(noise(99)) + 102])


class Warc(ImportTest):
    def test_every_page_gets_a_name(self):
        pages = {"http://a.example/": b"1", "<http://a.example/dir/>": b"2", "https://a.example/dir/page": b"3",
                 "http://b.example": b"4", "dns:a.example": b"5"}
        records = [warc_record("response", *each) for each in pages.items()] + [warc_record("request", "x", b"GET")]
        out = self.assert_converts(b"".join(map(gzip.compress, records)),
                                   {"index.html": b"1", "dir": None, "dir/index.html": b"2", "dir/page": b"3",
                                    "b.example": None, "b.example/index.html": b"4", "dns:a.example": b"5"},
                                   says="index.html there")
        self.assertEqual(os.stat(out / "index.html").st_mtime, 10**9)

    def test_damage_and_records_that_are_left_out(self):
        record = warc_record("resource", "file://a", b"content")
        self.assert_refused(flipped(record, -6), says="digest is wrong")
        self.assert_refused(record[:-6], says="truncated")
        self.assert_converts(record + warc_record("revisit", "file://b", b""), {"a": b"content"}, status=1,
                             says="revisit")


class Others(ImportTest):
    def test_none_is_taken_for_the_zip_that_it_holds(self):
        make_tree("in", {"a": b"outer", "z.zip": run("zip", "-q", input=b"inner")})
        for options in ["--format=ar", "--format=iso9660", "--format=warc", "--format=xar --options=compression=none"]:
            with self.subTest(options):
                run("bsdtar", "-cf", "made", *options.split(), "-C", "in", "a", "z.zip")
                self.assert_converts(Path("made").read_bytes(), contents("in"))

    def test_cabinet_alone_and_in_a_self_extractor(self):
        # One folder, which is not compressed, with one file in one block.
        rest = struct.pack("<IHH", 62, 1, 0) + struct.pack("<IIHHHH", 4, 0, 0, 0x2A43, 0, 0) + b"a\0"
        data = struct.pack("<4s4xI4xI4xBBHH6x", b"MSCF", 74, 44, 3, 1, 1, 1) + rest
        data += struct.pack("<IHH", 0, 4, 4) + b"text"
        self.assert_converts(data, {"a": b"text"})
        self.assert_converts(b"MZ" + noise(98) + data, {"a": b"text"}, says="100 bytes before")
        self.assert_refused(flipped(data, 30), status=4, says="set of cabinets")

    def test_lha_alone_and_in_a_self_extractor(self):
        # Level 0, stored. 0xBB3D is the published check value of this CRC-16.
        fields = b"-lh0-" + struct.pack("<IIIBBB", 9, 9, 0x2A430000, 0x20, 0, 1) + b"a" + struct.pack("<H", 0xBB3D)
        data = bytes([len(fields), sum(fields) % 256]) + fields + b"123456789\0"
        self.assert_converts(data, {"a": b"123456789"})
        self.assert_converts(b"MZ" + noise(98) + data, {"a": b"123456789"}, says="100 bytes before")

    def test_hard_links_in_an_image_and_in_xar(self):
        make_tree("in", {"a": b"shared", "b": b"", "c": b""})
        os.link("in/a", "in/link")
        for kind in ["iso9660", "xar"]:
            run("bsdtar", "-cf", "made", "--format", kind, "-C", "in", *contents("in"))
            out = self.assert_converts(Path("made").read_bytes(), contents("in"))
            self.assertEqual(os.stat(out / "link").st_nlink, 2)

    def test_image_that_also_has_udf_is_not_called_complete(self):
        make_tree("in", {"README": b"see the UDF part"})
        run("bsdtar", "-cf", "made", "--format=iso9660", "-C", "in", ".")
        image = bytearray(Path("made").read_bytes())

        # The first sector that is free after the descriptors of ISO 9660.
        place = next(at for at in range(32768, 65536, 2048) if image[at + 1:at + 6] != b"CD001")
        image[place + 1:place + 6] = b"NSR02"
        self.coffret("convert", "-", "a.cft", input=bytes(image), status=1, says="also has a UDF file system")

    def test_formats_that_are_known_by_name_only(self):
        inner = run("zip", "-q", input=b"inner")
        for start, says in [(b"!<thin>\n", "thin ar"), (b"hsqs", "SquashFS"), (bytes(32769) + b"BEA01", "UDF")]:
            self.assert_refused(start + inner, status=4, says=says)
