"""coffret convert tells an archive behind a prefix from a member of an archive whose start is damaged."""
import gzip
import os
from pathlib import Path

from converting import ImportTest, run, tar_of
from support import make_tree, noise, prose

FILES = {"inner": b"1"}


class Prefix(ImportTest):
    def setUp(self):
        super().setUp()
        make_tree(".", {**FILES, "program": b"\x7fELF" + noise(3000), "text": prose(3000)})
        run("zip", "-q", "in.zip", "inner")
        run("7zz", "a", "in.7z", "inner")
        self.inner_archives = [Path(name).read_bytes() for name in ["in.zip", "in.7z"]]

    def outer_archives(self, *names):
        """By kind, each with the size of its first header."""
        listing = "\n".join(names).encode()
        run("7zz", "a", "-mx0", "outer.7z", *names)
        seven_zip = Path("outer.7z").read_bytes()
        os.remove("outer.7z")
        return {"tar": (run("tar", "c", *names), 512),
                "newc": (run("cpio", "-oHnewc", input=listing), 110),
                "binary cpio": (run("cpio", "-oHbin", input=listing), 26),
                "7z": (seven_zip, 32),
                "cft": (self.coffret("create", "-", "-c", "stored", *names).output, 40)}

    def test_member_never_passes_for_the_archive_that_holds_it(self):
        for names in [["in.zip"], ["in.7z"], ["program", "in.zip", "text"], ["text", "in.7z"]]:
            for kind, (data, header_bytes) in self.outer_archives(*names).items():
                for zeroed_bytes in [1, header_bytes]:
                    with self.subTest(names=names, kind=kind, zeroed_bytes=zeroed_bytes):
                        damaged = bytes(zeroed_bytes) + data[zeroed_bytes:]
                        self.coffret("convert", "-", "no.cft", input=damaged, status=3)

    def test_first_member_does_not_pass_for_a_launcher(self):
        for inner in self.inner_archives:
            self.assert_refused(tar_of(("a", b"#!/bin/sh\n"), ("b", inner))[512:], "--salvage")

        data = run("cpio", "-oHnewc", input=b"program\nin.zip")
        self.assert_refused(data[data.index(b"\x7fELF"):], says="only a member of a cpio")

    def test_damaged_coffret_archive_is_sent_to_repair(self):
        data, _ = self.outer_archives("in.zip")["cft"]
        self.assert_refused(b"?" + data[1:], says="coffret repair")

    def test_launcher_is_harmless(self):
        constants = b"ustar\0" + b"070701\0" + b"TRAILER!!!\0" + b"PK\3\4"
        for prefix in [b"MZ" + noise(900) + constants + noise(900), b"#!/bin/sh\n" + noise(99), bytes(range(8)),
                       b"@echo off\r\njava -jar %0\r\nexit\r\n"]:
            for inner in self.inner_archives:
                self.assert_converts(prefix + inner, FILES, says=f"the {len(prefix)} bytes before")

    def test_other_prefix_is_named_as_lost(self):
        for prefix in [noise(900), b"#!/bin/sh\n" + tar_of(("a", b"1"))]:
            for inner in self.inner_archives:
                self.assert_converts(prefix + inner, FILES, status=1, says="may be part of another archive")

    def test_zip_after_compressed_data(self):
        for content in [b"short", noise(200_000)]:
            self.assert_converts(gzip.compress(content) + self.inner_archives[0], FILES, status=1, says="bytes before")
            self.assert_refused(gzip.compress(content), says="what it holds is not an archive")

    def test_salvage_takes_an_archive_amid_unknown_data(self):
        data = noise(900) + self.inner_archives[0] + noise(900)
        self.assert_refused(data, says="unknown data before and after")
        self.assert_converts(data, FILES, "--salvage", status=3)

    def test_later_volume_does_not_pass_for_a_member(self):
        for name, data in [("a.7z.002", self.inner_archives[0]), ("a.tar.010", noise(900))]:
            Path(name).write_bytes(data)
            self.coffret("convert", name, "no.cft", status=4, says=f"cat NAME{name[1:-4]}.*")
