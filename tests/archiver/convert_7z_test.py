"""Converting the 7z archives that 7-Zip makes."""
import os
import random
import struct
import zlib
from pathlib import Path

from converting import ImportTest, flipped, run
from support import contents, make_tree, noise, prose

SEVEN_ZIP = ["7zz", "x", "../input"]


def branchy(size):
    """Noise that is thick with the opcodes which the filters for x86, ARM64 and RISC-V change."""
    chance = random.Random(1)
    pieces = [b"\xe8\x10\0\0\0", b"\xe9\xf0\xff\xff\xff", b"\x0f\x84\4\0\0\0", b"\1\0\0\x94", b"\xef\0", b"\x17\x31",
              b"\x97\x10\0\0\xe7\x80\x40\x01", b"\x17\x05"]
    return b"".join(chance.choice(pieces) + chance.randbytes(chance.randrange(5)) for _ in range(size // 6))


def elf_for(machine):
    """7-Zip picks a filter only if the size is a whole number of instructions."""
    return b"\x7fELF\2\1\1" + struct.pack("<9xHHI40x", 2, machine, 1) + branchy(20_000)[:16_000]


def with_header_changed(data, change):
    """For an archive whose header is not compressed. Both CRCs are made right again."""
    start = 32 + struct.unpack_from("<Q", data, 12)[0]
    header = change(data[start:])
    place = struct.pack("<QQI", start - 32, len(header), zlib.crc32(header))
    return data[:8] + struct.pack("<I", zlib.crc32(place)) + place + data[32:start] + header


class SevenZip(ImportTest):
    def packed(self, *options):
        Path("made.7z").unlink(missing_ok=True)
        run("7zz", "a", "-snl", *options, "../made.7z", ".", cwd="in")
        return Path("made.7z").read_bytes()

    def test_every_method_and_filter(self):
        make_tree("in", {"dir/code": branchy(150_000), "dir/empty": b"", "hollow": None, "odd": prose(1001)})
        os.chmod("in/odd", 0o751)
        os.symlink("dir/code", "in/symlink")

        methods = [f"-m0={name}" for name in ["Copy", "LZMA", "LZMA2", "PPMd", "BZip2", "Deflate", "Deflate64"]]
        filters = [f"-mf={name}" for name in "BCJ BCJ2 ARM ARMT ARM64 RISCV PPC SPARC IA64 Delta:3 Swap2 Swap4".split()]
        others = ["-ms=off", "-mhc=off", "-m0=LZMA:eos", "-m0=BCJ -m1=PPMd", "-m0=Delta:2 -m1=ARM64 -m2=BZip2"]
        for options in methods + filters + others:
            with self.subTest(options):
                self.assert_same_as_peer(self.packed("-mx1", *options.split()), *SEVEN_ZIP)

    def test_filters_that_7_zip_picks_by_itself(self):
        sound = b"RIFF" + struct.pack("<I8sIHHIIHH4sI", 9036, b"WAVEfmt ", 16, 1, 2, 8000, 32000, 4, 16, b"data", 9000)
        make_tree("in", {"a.wav": sound + noise(9000)})
        for name, machine in [("x86", 62), ("arm64", 183)]:
            make_tree("in", {name: elf_for(machine)})
            os.chmod(f"in/{name}", 0o755)

        data = self.packed("-mx9")
        for name in [b"BCJ2", b"ARM64", b"Delta"]:
            self.assertIn(name, run("7zz", "l", "made.7z"))
        self.assert_same_as_peer(data, *SEVEN_ZIP)

    def test_names_are_kept_as_they_are(self):
        make_tree("in", {name: b"1" for name in ["caf\u00e9", "cafe\u0301", "a\\b", "\U0001F600", "latin\udce9"]})
        self.assert_converts(self.packed(), contents("in"))

    def test_member_from_standard_input_is_called_after_the_archive(self):
        run("7zz", "a", "-si", "dump.sql.7z", input=b"rows")
        self.coffret("convert", "dump.sql.7z", "a.cft", says="no name")
        self.assertEqual(contents(self.extracted("a.cft")), {"dump.sql": b"rows"})
        self.assertEqual(contents(self.imported(Path("dump.sql.7z").read_bytes())), {"data": b"rows"})

    def test_empty_archive_and_one_without_content(self):
        make_tree("in", {"empty": b"", "dir": None})
        self.assert_converts(self.packed(), contents("in"))
        run("7zz", "d", "made.7z", "*")
        self.assert_converts(Path("made.7z").read_bytes(), {})

    def test_self_extractor_is_not_taken_for_the_zip_that_it_holds(self):
        make_tree("in", {"z.zip": run("zip", "-q", input=b"inner"), "a": b"outer"})
        program = b"MZ" + noise(5000) + b"7z\xbc\xaf\x27\x1c" + noise(5000)
        self.assert_converts(program + self.packed("-mx0"), contents("in"), says="10008 bytes before")
        self.assert_converts(self.packed() + b"signature", contents("in"), status=1, says="more data follows")

    def test_encryption(self):
        make_tree(".", {"in/file": prose(5000), "key": "sécret".encode(), "wrong": b"guess"})
        for options in ["-mhe=on", "-mx0"]:
            data = self.packed("-psécret", options)
            self.coffret("convert", "made.7z", "no.cft", status=4, says="it is encrypted")
            self.coffret("convert", "made.7z", "no.cft", "--decrypt", "--passphrase-file", "wrong", status=4,
                         says="passphrase is wrong")
            self.assertEqual(contents(self.imported(data, "--decrypt", "--passphrase-file", "key")), contents("in"))

    def test_missing_feature_is_named(self):
        make_tree("in", {"file": prose(5000)})
        self.assert_refused(self.packed("-m0=LZMA:lc8"), status=4, says="lc + lp")
        data = with_header_changed(self.packed("-m0=BZip2", "-mhc=off"), lambda old: old.replace(b"\4\2\2", b"\4\7\7"))
        self.assert_refused(data, status=4, says="7z method 40707")

    def test_each_volume_says_how_to_join_them(self):
        make_tree("in", {"file": noise(5000)})
        run("7zz", "a", "-v3k", "../a.7z", ".", cwd="in")
        for volume in ["a.7z.001", "a.7z.002"]:
            self.coffret("convert", volume, "a.cft", status=4, says="cat NAME.7z.*")
        self.assert_refused(Path("a.7z.001").read_bytes(), says="first volume of a split 7z")
        self.assert_converts(run("cat", "a.7z.001", "a.7z.002"), contents("in"))

    def test_salvage_goes_on_after_a_bad_file(self):
        make_tree("in", {"a": noise(900), "b": noise(900, 1), "c": noise(900, 2)})
        for options in ["-mx0", "-mx1"]:
            data = self.packed(options)
            self.assert_converts(flipped(data, data.index(noise(900, 1)[:9])), {"a": noise(900), "c": noise(900, 2)},
                                 "--salvage", status=3, says="b: its CRC is wrong")

    def test_damage_anywhere(self):
        make_tree("in", {"code": branchy(600), "text": prose(300)})
        data = self.packed("-mf=BCJ2")
        self.assert_damage_never_passes(data, contents("in"), range(0, len(data), 19))

    def test_header_that_lies_under_right_checksums(self):
        make_tree("in", {"a": branchy(300), "b": b"2", "c": b""})
        data = self.packed("-mf=BCJ2", "-mhc=off")
        for position in range(min(90, struct.unpack_from("<Q", data, 20)[0])):
            changed = with_header_changed(data, lambda old: flipped(old, position))
            result = self.coffret("convert", "-", "a.cft", "--force", input=changed, status=None)
            self.assertIn(result.status, [0, 1, 3, 4], result.messages)
