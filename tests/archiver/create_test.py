"""What create takes in, under which names, and what it does to the archive's own name."""
import codecs
import json
import os
import stat
from pathlib import Path

from support import ArchiverTest, also_as_nobody, contents, make_tree

TREE = {"src/main.c": b"main", "src/main.o": b"object", "src/build/out": b"out", "build/log": b"log", "notes": b"n"}


class CreateTest(ArchiverTest):
    def setUp(self):
        super().setUp()
        make_tree("in", TREE)

    def stored(self, *arguments, **options):
        self.coffret("create", "--force", "a.cft", *arguments, **options)
        return self.listed("a.cft")


class Paths(CreateTest):
    def test_directory_option_moves_the_paths_but_not_the_archive(self):
        self.assertEqual(self.stored("-C", "in", "build", "notes"), ["build", "build/log", "notes"])

    def test_archive_name_gets_no_suffix(self):
        self.coffret("create", "backup", "in")
        self.assertEqual(sorted(os.listdir()), ["backup", "in"])

    def test_names_are_tidied(self):
        self.assertEqual(self.stored("./in//build/./"), ["in/build", "in/build/log"])

    def test_leading_slash_is_dropped_with_a_notice(self):
        path = self.scratch / "in/notes"
        self.assertEqual(self.stored(path, says="without their leading '/'"), [str(path)[1:]])

    def test_way_up_is_dropped_with_a_notice(self):
        self.assertEqual(self.stored("-C", "in/src", "../notes", says='".."'), ["notes"])

    def test_overlapping_paths_are_stored_once(self):
        self.assertEqual(self.stored("in/build/log", "in/build", "./in/build/"), ["in/build", "in/build/log"])

    def test_two_files_cannot_take_one_name(self):
        self.coffret("create", "a.cft", "-C", "in/src", "build", "../build", status=2, says="would clash")
        self.coffret("create", "a.cft", "-C", "in/src", ".", "../build", status=2, says="would clash")
        self.assertEqual(os.listdir(), ["in"])

    def test_symlink_is_followed_only_when_a_slash_ends_it(self):
        os.symlink("in/build", "link")
        self.assertEqual(self.stored("link"), ["link"])
        self.assertEqual(self.stored("link/"), ["link", "link/log"])
        self.coffret("create", "b.cft", "link", "link/log", status=2, says="would clash")

    def test_path_that_looks_like_an_option_follows_two_dashes(self):
        make_tree(".", {"--force": b""})
        self.assertEqual(self.stored("--", "--force"), ["--force"])

    def test_missing_path_costs_only_itself(self):
        self.assertEqual(self.stored("gone", "in/notes", status=1, says="gone: "), ["in/notes"])

    def test_old_archive_stays_when_every_path_is_missing(self):
        self.stored("in/notes")
        self.assertEqual(self.stored("gone", status=5, says="nothing to archive"), ["in/notes"])

    def test_empty_archive_is_pointed_out(self):
        self.assertEqual(self.stored("in", "--exclude", "*", says="the archive is empty"), [])
        self.assertEqual(self.stored("--files-from", "-", input=b"", says="the archive is empty"), [])


class Exclude(CreateTest):
    def left_out(self, *patterns, paths=("-C", "in", ".")):
        return set(self.stored(*paths)) - set(self.stored(*paths, *(f"--exclude={each}" for each in patterns)))

    def test_glob_matches_at_any_depth(self):
        self.assertEqual(self.left_out("*.o", "n?te[rs]"), {"src/main.o", "notes"})

    def test_directory_goes_with_all_below_it(self):
        self.assertEqual(self.left_out("build/"), {"build", "build/log", "src/build", "src/build/out"})

    def test_part_of_a_name_does_not_match(self):
        self.assertEqual(self.left_out("main", "uild"), set())

    def test_leading_dot_or_slash_anchors(self):
        self.assertEqual(self.left_out("./build"), {"build", "build/log"})
        self.assertEqual(self.left_out("/build"), {"build", "build/log"})

    def test_pattern_may_start_as_the_path_does(self):
        self.assertEqual(self.left_out("../in/notes", paths=["-C", "in", "../in"]), {"in/notes"})
        self.assertEqual(self.left_out("../build", paths=["-C", "in/src", ".."]), {"build", "build/log"})

        notes = self.scratch / "in/notes"
        self.assertEqual(self.left_out(notes, paths=[notes.parent]), {str(notes)[1:]})


class FilesFrom(CreateTest):
    def test_list_as_editors_save_it(self):
        make_tree("in", {"café au lait": b""})
        text = "notes\ncafé au lait\n"
        saved_lists = {
            "plain": text.encode(),
            "no last line end": text.rstrip().encode(),
            "blank lines": f"\n \n{text}\n\n".encode(),
            "CR LF": text.replace("\n", "\r\n").encode(),
            "CR": text.replace("\n", "\r").encode(),
            "marked UTF-8": codecs.BOM_UTF8 + text.encode(),
            "UTF-16LE": codecs.BOM_UTF16_LE + text.replace("\n", "\r\n").encode("utf-16-le"),
            "UTF-16BE": codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
            "UTF-32": text.encode("utf-32"),
        }

        for form, saved in saved_lists.items():
            with self.subTest(form):
                Path("list").write_bytes(saved)
                self.assertEqual(self.stored("-C", "in", "--files-from", "list"), ["café au lait", "notes"])

    def test_list_adds_to_the_paths(self):
        self.assertEqual(self.stored("in/notes", "--files-from", "-", input=b"in/build\n"),
                         ["in/build", "in/build/log", "in/notes"])

    def test_null_keeps_every_byte(self):
        make_tree(".", {" ": b"", "a\nb\r": b"", "\udcff": b""})
        self.assertEqual(self.stored("--files-from", "-", "--null", input=b" \0a\nb\r\0\xff\0"),
                         [" ", "a\nb\r", "\udcff"])

    def test_zero_bytes_without_null_are_explained(self):
        self.coffret("create", "a.cft", "--files-from", "-", input=b"in\0", status=2, says="use --null")

    def test_spaces_belong_to_the_name_and_are_pointed_out_if_it_is_missing(self):
        make_tree(".", {"spaced ": b""})
        self.assertEqual(self.stored("--files-from", "-", input=b"spaced \nin/notes \n", status=1,
                                     says="in/notes : the name starts or ends with white space"), ["spaced "])

    def test_missing_list_is_named(self):
        self.coffret("create", "a.cft", "--files-from", "gone", status=5, says="gone: cannot open")


class BlockSize(ArchiverTest):
    def test_sizes_as_people_type_them(self):
        make_tree(".", {"data": bytes(6144)})
        for typed, blocks in [("1024", 6), ("2048B", 3), ("2k", 3), ("2KB", 3), ("2 KiB", 3), ("1.5K", 4), ("64M", 1)]:
            with self.subTest(typed):
                self.coffret("create", "--force", "a.cft", "data", "-c", "stored", "--no-dedup",
                             "--block-size", typed)
                info = json.loads(self.coffret("info", "--json", "a.cft").output)
                self.assertEqual(info["chains"][0]["blocks"], blocks)

    def test_doubtful_sizes_are_refused(self):
        for typed in ["K", "-4K", "4X", "4KK", "1,024K", "1.024", "1e6", "0x1000", "nan", "16E", "9" * 30]:
            with self.subTest(typed):
                self.coffret("create", "a.cft", ".", f"--block-size={typed}", status=2, says=f'not "{typed}"')

    def test_sizes_out_of_range_are_refused(self):
        for typed in ["0", "1023", "257M"]:
            with self.subTest(typed):
                self.coffret("create", "a.cft", ".", "--block-size", typed, status=2, says="from 1 KiB to 256 MiB")


@also_as_nobody
class Replacing(CreateTest):
    def test_existing_file_is_replaced_only_by_force(self):
        make_tree(".", {"a.cft": b"precious"})
        self.coffret("create", "a.cft", "in", status=2, says="--force")
        self.assertEqual(Path("a.cft").read_bytes(), b"precious")

        self.assertEqual(self.stored("in/notes"), ["in/notes"])
        self.assertEqual(sorted(os.listdir()), ["a.cft", "in"])

    def test_dangling_symlink_counts_as_existing(self):
        os.symlink("elsewhere", "a.cft")
        self.coffret("create", "a.cft", "in", status=2, says="--force")
        self.assertEqual(sorted(os.listdir()), ["a.cft", "in"])

    def test_replacement_keeps_the_mode_and_a_symlink_to_it(self):
        make_tree(".", {"real.cft": b"old"})
        os.chmod("real.cft", 0o600)
        os.symlink("real.cft", "a.cft")

        self.stored("in/notes")
        self.assertEqual(self.listed("real.cft"), ["in/notes"])
        self.assertEqual(stat.filemode(os.stat("real.cft").st_mode), "-rw-------")

    def test_named_pipe_is_written_to_and_not_replaced(self):
        os.mkfifo("pipe")
        writer = self.start("create", "pipe", "in/notes")
        self.assertEqual(self.listed("pipe"), ["in/notes"])
        self.finish(writer)
        self.assertTrue(Path("pipe").is_fifo())

    def test_longest_name(self):
        self.coffret("create", "n" * 255, "in")
        self.coffret("create", "--force", "n" * 255, "in")


@also_as_nobody
class OwnInput(CreateTest):
    def test_archive_inside_its_input_is_left_out_every_time(self):
        for _ in range(2):
            self.coffret("create", "--force", "in/build/a.cft", "in/build")
            self.assertEqual(self.listed("in/build/a.cft"), ["in/build", "in/build/log"])

    def test_redirected_output_is_left_out(self):
        with open("in/build/a.cft", "wb") as output:
            self.coffret("create", "-", "in/build", stdout=output, says="it is the archive itself")
        self.assertEqual(self.listed("in/build/a.cft"), ["in/build", "in/build/log"])

    def test_input_is_never_replaced(self):
        os.symlink("in/notes", "alias")
        for archive, path in [("in/notes", "in/notes"), ("in/notes", "in"), ("alias", "in"), ("./in//notes", ".")]:
            with self.subTest(archive=archive, path=path):
                self.coffret("create", "--force", archive, path, status=2, says="one of its own inputs")
                self.assertEqual(Path("in/notes").read_bytes(), b"n")

    def test_unreadable_input_is_never_replaced(self):
        os.chmod("in/notes", 0)
        self.coffret("create", "--force", "in/notes", "in", status=2, says="one of its own inputs")
        self.assertEqual(os.path.getsize("in/notes"), 1)

    def test_another_name_of_the_old_file_is_an_ordinary_input(self):
        os.link("in/notes", "notes")
        self.coffret("create", "--force", "notes", "in/notes")
        self.assertEqual(self.coffret("extract", "notes", "-O").output, b"n")
        self.assertEqual(contents("in")["notes"], b"n")
