"""coffret add: trees as they are now, and what an add that fails or is killed leaves."""
import errno
import fcntl
import json
import os
import shutil
import signal
from pathlib import Path

from faults import FaultTest, fault
from support import contents, make_tree, noise, snapshot

FIRST = {"a": None, "a/kept": noise(3000), "a/changed": b"old", "a/deleted": b"deleted", "b": None, "b/other": b"b"}
ADD = ["add", "a.cft", "-C", "in"]


class Versions(FaultTest):
    def setUp(self):
        super().setUp()
        make_tree("in", FIRST)
        self.coffret("create", "a.cft", "-C", "in", "a", "b")
        self.first = snapshot("in")
        self.first_bytes = Path("a.cft").read_bytes()

    def extracted(self, *options, **expectations):
        shutil.rmtree("out", ignore_errors=True)
        self.coffret("extract", "a.cft", "-C", "out", *options, **expectations)
        return contents("out")

    def versions(self):
        return json.loads(self.coffret("info", "--json", "a.cft").output)["versions"]


class Adding(Versions):
    def test_paths_are_as_they_are_now_and_all_others_as_before(self):
        make_tree("in", {"a/changed": b"new content", "a/new": b"new", "b/other": b"not added"})
        os.remove("in/a/deleted")
        os.chmod("in/a/kept", 0o600)
        self.coffret(*ADD, "a")

        self.extracted()
        self.assert_same_tree({path: node for path, node in snapshot("in").items() if path[0] == "a"}
                              | {path: node for path, node in self.first.items() if path[0] == "b"}, "out")
        self.extracted("--at", 1)
        self.assert_same_tree(self.first, "out")
        self.assertEqual([(each["version"], each["entries"]) for each in self.versions()], [(1, 6), (2, 6)])
        self.assertEqual(sum(each["stored_bytes"] for each in self.versions()), os.path.getsize("a.cft"))
        self.coffret("test", "a.cft")

    def test_clamped_times_are_not_trusted(self):
        self.coffret(*ADD, ".", "--reproducible")
        make_tree("in", {"a/changed": b"new"})
        self.coffret(*ADD, ".", "--reproducible")
        self.assertEqual(self.extracted()["a/changed"], b"new")

    def test_delete_wins_over_what_is_on_disk(self):
        make_tree("in", {"a/[k]ept": b"", "a/kept too": b""})
        self.coffret(*ADD, "a")
        self.coffret(*ADD, "a", "--delete", "a/[k]ept", "--delete", "./b/", "--delete", "a/changed")
        self.assertEqual(self.listed("a.cft"), ["a", "a/deleted", "a/kept", "a/kept too"])

    def test_file_that_is_gone_is_dropped(self):
        os.remove("in/b/other")
        self.coffret(*ADD, "b/other", says="b/other: it is gone")
        self.assertEqual(self.listed("a.cft", "--at", "latest"), ["a", "a/changed", "a/deleted", "a/kept", "b"])

    def test_each_version_has_its_own_level(self):
        self.coffret(*ADD, "a", "--level", 7)
        self.coffret(*ADD, "a")
        self.assertEqual([each.get("level") for each in self.versions()], [None, 7, None])
        self.assertEqual(json.loads(self.coffret("info", "--json", "--at", 2, "a.cft").output)["level"], 7)

    def test_dot_replaces_all_and_names_what_goes_from_the_top(self):
        os.remove("in/a/deleted")
        self.assertEqual(self.coffret(*ADD, ".").messages, "")

        make_tree("other", dict.fromkeys("bcdef", b"new"))
        self.coffret("add", "a.cft", "-C", "other", ".", says='does not have "a"\n  --at 2 ')
        self.assertEqual(self.listed("a.cft"), list("bcdef"))
        self.coffret(*ADD, ".", says='does not have "c", "d", "e" and more')
        self.assertEqual(self.coffret("convert", "a.cft", "b.cft").messages, "")

    def test_extract_names_the_last_version_that_has_a_missing_path(self):
        self.coffret(*ADD, "a")
        self.coffret(*ADD, "--delete", "a/deleted")
        self.coffret(*ADD, "b")
        self.extracted("b", "a/deleted", status=1, says="a/deleted: version 2 is the last that has it")

    def test_extracting_an_empty_version_is_not_silent(self):
        self.coffret(*ADD, "--delete", ".")
        self.assertEqual(self.extracted(says="nothing was extracted"), {})

    def test_mistakes_add_nothing(self):
        self.coffret(*ADD, "typo", status=5, says="typo")
        self.coffret(*ADD, "a", "--delete", "typo", status=2, says="typo: not in the archive")
        self.coffret(*ADD, status=2)
        self.coffret(*ADD, "a", "--encrypt", status=2, says="is not encrypted")
        self.coffret("add", "-", "in", status=2)
        self.coffret("add", "none.cft", "in", status=5, says="No such file")
        self.coffret("add", "in/a/kept", "in", status=3, says="not a Coffret archive")
        self.coffret("list", "a.cft", "--at", 2, status=2, says="only version 1")
        self.assertEqual(Path("a.cft").read_bytes(), self.first_bytes)
        self.assertEqual(contents("in"), FIRST)

    def test_archive_is_left_out_of_its_own_version(self):
        self.coffret("add", "a.cft", ".", says="it is the archive itself")
        self.assertNotIn("a.cft", self.listed("a.cft"))

    def test_pipe_gives_the_first_version_unless_told_which(self):
        self.coffret(*ADD, "--delete", "a")
        archive = Path("a.cft").read_bytes()
        self.assertEqual(len(self.listed("-", input=archive, status=4, says="--at")), 6)
        self.assertEqual(self.listed("-", "--at", "latest", input=archive), ["b", "b/other"])

    def test_sound_archive_in_a_pipe_is_not_called_failed(self):
        self.coffret(*ADD, "a", "--force")
        self.coffret("test", "-", input=Path("a.cft").read_bytes(), status=4, says="not all was tested; intact so far")

    def test_second_writer_is_refused(self):
        with open("a.cft", "rb") as archive:
            fcntl.flock(archive, fcntl.LOCK_EX)
            self.coffret(*ADD, "a", status=5, says="locked")
            self.coffret("list", "a.cft")


class Interruptions(Versions):
    def setUp(self):
        super().setUp()
        make_tree("in", {"a/new": noise(600_000)})

    def test_full_disk_at_any_write_leaves_the_archive_as_it_was(self):
        def attempt(faults):
            Path("a.cft").write_bytes(self.first_bytes)
            result = self.coffret(*ADD, "a", "--recovery", 5, faults=faults, status=None)
            if "fault injected" in result.messages:
                self.assertEqual(result.status, 5, result.messages)
                self.assertEqual(Path("a.cft").read_bytes(), self.first_bytes)
            return result

        self.at_every_turn(["pwrite", "fsync"], errno.ENOSPC, attempt)

    def test_data_is_synced_before_its_commit(self):
        def no_commit_yet(_):
            self.assertGreater(os.path.getsize("a.cft"), 590_000)
            self.assertEqual(len(self.versions()), 1)

        self.run_paused([*ADD, "a"], "fsync", 1, no_commit_yet)
        self.assertEqual(len(self.versions()), 2)

    def test_killed_add_costs_no_version_and_nothing_that_salvage_could_use(self):
        self.run_paused([*ADD, "a"], "fsync", 1, lambda process: process.kill(), status=-signal.SIGKILL)
        unfinished = Path("a.cft").read_bytes()

        self.assertEqual(self.extracted(says="unfinished"), FIRST)
        self.assertEqual(self.extracted("--salvage", status=3), contents("in"))
        self.coffret("test", "a.cft", "--at", 1, says="unfinished")
        self.coffret("test", "a.cft", status=3)

        self.coffret(*ADD, "a", says="unfinished")
        self.assertTrue(Path("a.cft").read_bytes().startswith(unfinished))
        self.assertEqual(self.extracted(), contents("in"))
        self.coffret("test", "a.cft")

    def test_read_error_on_the_archive_adds_no_wrong_version(self):
        def attempt(faults):
            Path("a.cft").write_bytes(self.first_bytes)
            result = self.coffret(*ADD, "b", "--rehash", faults=faults, status=None)
            self.assertEqual(self.extracted().keys() - FIRST.keys(), set())
            self.assertTrue(result.status != 0 or contents("out") == FIRST, result.messages)
            return result

        self.at_every_turn(["pread"], errno.EIO, attempt)
        self.coffret(*ADD, "a", faults=fault("fsync", errno.EIO), status=5, says="cannot sync")
