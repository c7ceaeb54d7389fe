"""Converting from other formats, with archives that other programs have made."""
import gzip
import io
import json
import lzma
import os
import stat
import tarfile
import zipfile
from pathlib import Path

from converting import ConvertTest, ImportTest, flipped, link_to, make_rich_tree, run, tar_of
from support import contents, make_tree, noise, prose, snapshot

FILES = {"dir": None, "dir/text": prose(5000), "dir/empty": b"", "café": b"accent", "noise": noise(3000)}


class Fidelity(ImportTest):
    def test_pax_from_gnu_tar_keeps_everything(self):
        make_rich_tree("in")
        os.utime("in/dir/file", ns=(0, -1_250_000_000))
        for attributes in [["--xattrs"], ["--xattrs", "--xattrs-include=user.*"]]:
            out = self.imported(run("tar", "-cf-", "--format=pax", "--sparse", "--acls", *attributes, "-C", "in", "."))
            self.assert_same_tree("in", out)
            self.assert_sparse(out)

    def test_pax_from_bsdtar_keeps_everything(self):
        make_rich_tree("in")
        out = self.imported(run("bsdtar", "-cf-", "--format=pax", "-C", "in", "."))
        self.assert_same_tree("in", out)
        self.assert_sparse(out)

    def test_gnu_format_keeps_long_names_and_holes(self):
        make_rich_tree("in")
        out = self.imported(run("tar", "-cf-", "--format=gnu", "--sparse", "-C", "in", "."))
        self.assertTrue(contents(out) == contents("in"))
        self.assert_sparse(out)

    def test_owners_and_devices_need_no_privilege(self):
        fields = {"type": tarfile.BLKTYPE, "devmajor": 8, "devminor": 300, "uid": 4_000_000_000, "uname": "zoë"}
        self.coffret("convert", "-", "a.cft", input=tar_of(("disk", fields)))
        entry = json.loads(self.coffret("list", "--json", "a.cft").output)
        self.assertEqual([entry[key] for key in ["type", "major", "minor", "uid", "user"]],
                         ["block_device", 8, 300, 4_000_000_000, "zoë"])

    def test_format_is_known_by_content(self):
        make_tree("in", FILES)
        for options in ["-z", "-j", "-J", "--zstd", "--format=v7", "--format=odc", "--format=iso9660"]:
            with self.subTest(options):
                run("bsdtar", "-cf", "input", options, "-C", "in", ".")
                self.coffret("convert", "input", "a.cft", "--force")
                self.assertEqual(contents(self.extracted("a.cft")), FILES)

    def test_zip_and_7z_keep_modes_and_symlinks_even_from_a_pipe(self):
        make_tree("in", FILES)
        os.chmod("in/noise", 0o751)
        os.symlink("noise", "in/symlink")
        run("zip", "-qry", "../a.zip", ".", cwd="in")
        run("7zz", "a", "-snl", "-mx1", "../a.7z", ".", cwd="in")

        for name in ["a.zip", "a.7z"]:
            out = self.imported(Path(name).read_bytes())
            self.assertEqual(contents(out), contents("in"))
            self.assertEqual(stat.S_IMODE(os.stat(out / "noise").st_mode), 0o751)

    def test_cpio_links_whichever_name_has_the_content(self):
        make_tree("in", {"a": b"shared", "empty": b"", "other": b"other"})
        for first, name in [("a", "b"), ("a", "z"), ("empty", "void")]:
            os.link(f"in/{first}", f"in/{name}")

        for kind in ["newc", "odc"]:
            out = self.imported(run("bsdtar", "-cf-", "--format", kind, "-C", "in", *sorted(os.listdir("in"))))
            self.assertEqual({path: (node.content, node.first_name) for path, node in snapshot(out).items()},
                             {path: (node.content, node.first_name) for path, node in snapshot("in").items()})

    def test_options_of_create_apply(self):
        Path("key").write_text("secret")
        self.coffret("convert", "-", "a.cft", "-c", "lzw", "--recovery", "10", "--encrypt", "--passphrase-file", "key",
                     input=tar_of(("text", prose(9000))))
        info = self.info("a.cft", "--passphrase-file", "key")
        self.assertEqual((info["chains"][0]["chain"], info["recovery_percent"], info["encrypted"]), ("lzw", 10, True))


class UntidyInput(ImportTest):
    def test_unsorted_and_repeated_paths_without_parents(self):
        data = tar_of(("./z/deep/f", b"old"), ("link", link_to("z/deep/f")), ("a//b", b"b"), ("z/deep/f", b"new"),
                      ("a/b", link_to("a/b")))
        out = self.imported(data, says="z/deep/f: the path occurs again")
        self.assertEqual(contents(out),
                         {"a": None, "a/b": b"b", "link": b"old", "z": None, "z/deep": None, "z/deep/f": b"new"})

        make_tree("later", {"a/b": b"later"})
        self.coffret("add", "a.cft", "-C", "later", "a")
        self.assertEqual(contents(self.extracted("a.cft")), {**contents(out), "a/b": b"later"})

    def test_names_that_lead_outside_are_shortened(self):
        data = tar_of(("/abs", b"1"), ("../../up", b"2"), ("link", link_to("/abs")))
        out = self.imported(data, says="/abs: stored without the leading '/'")
        self.assertEqual(contents(out), {"abs": b"1", "up": b"2", "link": b"1"})

    def test_what_cannot_be_stored_is_named(self):
        data = tar_of(("link", link_to("missing")), ("..", b"x"), ("symlink", {"type": tarfile.SYMTYPE}), ("ok", b"1"))
        messages = self.coffret("convert", "-", "a.cft", input=data, status=1).messages
        self.assertEqual(self.listed("a.cft"), ["ok"])
        for words in ['hard link to "missing"', "..: a member is left out", "symlink: a link has no target"]:
            self.assertIn(words, messages)

    def test_long_chain_of_hard_links(self):
        data = tar_of(("0", b"content"), *((str(number + 1), link_to(str(number))) for number in range(30)))
        self.coffret("convert", "-", "a.cft", input=data)
        self.assertEqual(self.coffret("extract", "-", "-O", "30", input=Path("a.cft").read_bytes()).output, b"content")

    def test_acl_of_an_unknown_user_is_named(self):
        acl = "user::rw-,user:no-such-user:rw-,group::r--,mask::rw-,other::---"
        self.coffret("convert", "-", "a.cft", input=tar_of(("f", {"pax_headers": {"SCHILY.acl.access": acl}})),
                     status=1, says='without "no-such-user"')

    def test_zip_names_in_an_old_code_page(self):
        saved = io.BytesIO()
        with zipfile.ZipFile(saved, "w") as archive:
            archive.writestr("cafX", b"")
            archive.writestr("żółw", b"")
        data = saved.getvalue().replace(b"cafX", "café".encode("cp437"))

        self.assertEqual(sorted(contents(self.imported(data, "--input-encoding", "CP437"))), ["café", "żółw"])
        self.assertEqual(sorted(contents(self.imported(data, says="--input-encoding"))), ["caf\udc82", "żółw"])
        self.assert_refused(data, "--input-encoding", "no-such", status=2, says="not an encoding")
        self.assert_refused(data, "--input-encoding", "ASCII", status=2, says="not valid ASCII")

    def test_empty_archives(self):
        for data in [tar_of(), b"PK\5\6" + bytes(18)]:
            self.assertEqual(contents(self.imported(data)), {})

    def test_second_archive_behind_the_first_is_not_passed_over_in_silence(self):
        self.imported(tar_of(("a", b"1")) + tar_of(("b", b"2")), status=1, says="more data follows")

    def test_gzip_in_several_members_with_padding(self):
        data = tar_of(("a", noise(2000)))
        out = self.imported(gzip.compress(data[:1000]) + gzip.compress(data[1000:]) + bytes(100))
        self.assertEqual(contents(out), {"a": noise(2000)})


class BadInput(ImportTest):
    TAR = tar_of(("first", noise(512)), ("second", noise(2000, 1)), ("third", b"3"))

    def test_truncated_tar(self):
        for size in [300, 700, 1100, 2000]:
            with self.subTest(size):
                self.assert_refused(self.TAR[:size])

    def test_checksum_at_the_end_of_the_compression(self):
        stored = gzip.compress(self.TAR, 0)
        self.assert_refused(flipped(stored, 700), says="gzip data is damaged")
        self.assert_refused(stored[:-4], says="truncated")
        self.assert_refused(lzma.compress(self.TAR, preset=0)[:-4])

    def test_damaged_zip_and_7z(self):
        make_tree(".", {"noise": noise(2000)})
        run("zip", "-q0", "a.zip", "noise")
        run("7zz", "a", "-mx0", "a.7z", "noise")
        for name in ["a.zip", "a.7z"]:
            self.assert_refused(flipped(Path(name).read_bytes(), 1000), says="noise: ")
            self.assert_refused(Path(name).read_bytes()[:-30])

    def test_salvage_keeps_whole_files_only(self):
        for data, kept in [(self.TAR[:2000], ["first"]), (flipped(self.TAR, 1030), ["first", "third"])]:
            self.assertEqual(sorted(contents(self.imported(data, "--salvage", status=3))), kept)

    def test_salvaged_zip_without_its_directory_is_no_success(self):
        make_tree(".", {"file": b"content"})
        run("zip", "-q", "a.zip", "file")
        out = self.imported(Path("a.zip").read_bytes()[:-30], "--salvage", status=3, says="lost its directory")
        self.assertEqual(contents(out), {"file": b"content"})

    def test_compressed_coffret_archive_is_called_that(self):
        self.assert_refused(gzip.compress(self.coffret("create", "-", ".").output), says="decompress it first")

    def test_not_an_archive(self):
        for data in [b"", b"plain text\n", gzip.compress(b"text"), bytes(2000) + b"x", b"#mtree\n./input type=file\n"]:
            with self.subTest(data[:10]):
                self.assert_refused(data, says="not an archive")

    def test_encrypted_zip_is_decrypted_only_on_request(self):
        make_tree(".", {"file": b"hidden", "key": b"secret\n", "wrong": b"guess"})
        run("zip", "-qP", "secret", "old.zip", "file")
        run("7zz", "a", "-psecret", "-mem=AES256", "aes.zip", "file")

        data = Path("aes.zip").read_bytes()
        self.assert_refused(data, status=4, says="--encrypt or --decrypt")
        self.assert_refused(data, "--decrypt", "--passphrase-file", "wrong", status=4, says="passphrase is wrong")
        for name in ["old.zip", "aes.zip"]:
            out = self.imported(Path(name).read_bytes(), "--decrypt", "--passphrase-file", "key")
            self.assertEqual(contents(out), {"file": b"hidden"})


class OtherCommands(ConvertTest):
    def test_they_name_the_format_and_the_way_in(self):
        tar = tar_of(("a", b"1"))
        for command, data, name in [("list", tar, "a tar archive"), ("extract", gzip.compress(tar), "gzip data"),
                                    ("test", b"PK\5\6" + bytes(18), "a zip archive"),
                                    ("info", b"7z\xbc\xaf\x27\x1c" + bytes(99), "a 7z archive")]:
            Path("input").write_bytes(data)
            self.assertIn("coffret convert input ", self.coffret(command, "input", status=3, says=name).messages)
            self.assertIn("coffret convert - ", self.coffret(command, "-", input=data, status=3, says=name).messages)
