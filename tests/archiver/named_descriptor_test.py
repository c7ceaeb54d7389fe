"""A path such as /dev/stdin stands for the data behind it."""
import json
import os
import pty
import socket
from pathlib import Path

from support import ArchiverTest, make_tree, noise, prose

DUMP = prose(300_000) + noise(300_000)


class NamedDescriptor(ArchiverTest):
    def stored(self, name):
        return self.coffret("extract", "a.cft", "--stdout", name).output

    def types(self):
        rows = map(json.loads, self.coffret("list", "--json", "a.cft").output.splitlines())
        return {row["path"]: row["type"] for row in rows}

    def test_pipe_by_each_of_its_names(self):
        for name in ["/dev/stdin", "/dev/fd/0", "/proc/self/fd/0", "/dev/./stdin"]:
            for options in [[], ["--dereference"], ["-j", 1], ["--reproducible"], ["--train"]]:
                with self.subTest(name=name, options=options):
                    self.coffret("create", "a.cft", "--force", name, *options, input=DUMP)
                    self.assertTrue(self.stored(os.path.normpath(name)[1:]) == DUMP)

    def test_standard_input_serves_only_once_by_any_name(self):
        os.symlink("/dev/stdin", "alias")
        for line in ["/dev/stdin --encrypt --passphrase-file -", "/dev/fd/0 -X -", "/dev/stdin -T /proc/self/fd/0",
                     "-T -", "-C /dev stdin -X alias", "alias --dereference -X -", "/dev/stdin /dev/fd/0",
                     ". -T - -X /dev/stdin"]:
            with self.subTest(line):
                self.coffret("create", "a.cft", *line.split(), input=b"/dev/stdin\n", status=2, says="only once")
                self.assertFalse(Path("a.cft").exists())

    def test_file_or_symlink_that_is_stored_as_such_does_not_use_standard_input(self):
        os.symlink("/dev/stdin", "alias")
        Path("list").write_text("list\nalias\n")
        with open("list") as names:
            self.coffret("create", "a.cft", "-T", "-", stdin=names)
        self.assertEqual(self.types(), {"alias": "symlink", "list": "file"})

    def test_process_substitution_among_other_paths(self):
        make_tree("in", {"file": b"file"})
        read_end, write_end = os.pipe()
        process = self.start("create", "a.cft", "in", f"/dev/fd/{read_end}", pass_fds=[read_end])
        os.close(read_end)
        with open(write_end, "wb") as pipe:
            pipe.write(DUMP)

        self.finish(process)
        self.assertEqual(self.types(), {f"dev/fd/{read_end}": "file", "in": "directory", "in/file": "file"})
        self.assertTrue(self.stored(f"dev/fd/{read_end}") == DUMP)

    def test_file_is_read_from_where_it_stands(self):
        Path("dump").write_bytes(DUMP)
        for start in [0, 1000]:
            for options in [[], ["--dereference"]]:
                with self.subTest(start=start, options=options), open("dump", "rb", buffering=0) as file:
                    file.seek(start)
                    self.coffret("create", "a.cft", "--force", "/dev/stdin", *options, stdin=file)
                    self.assertTrue(self.stored("dev/stdin") == DUMP[start:])

    def test_socket(self):
        ours, theirs = socket.socketpair()
        with ours, theirs:
            ours.sendall(b"data")
            ours.shutdown(socket.SHUT_WR)
            self.coffret("create", "a.cft", "/dev/stdin", stdin=theirs)
        self.assertEqual(self.stored("dev/stdin"), b"data")

    def test_each_version_gets_its_own_data(self):
        self.coffret("create", "a.cft", "/dev/stdin", input=b"", says="it gave no data")
        for data in [b"one", b"two", DUMP]:
            self.assertEqual(self.coffret("add", "a.cft", "/dev/stdin", "--dry-run", input=data).output,
                             b"changed dev/stdin\n")
            self.coffret("add", "a.cft", "/dev/stdin", input=data)
            self.assertTrue(self.stored("dev/stdin") == data)

    def test_terminal_is_refused(self):
        ends = pty.openpty()
        for end in ends:
            self.addCleanup(os.close, end)
        self.coffret("create", "a.cft", "/dev/stdin", stdin=ends[1], status=1, says="it is a terminal")

    def test_symlink_to_it_is_a_symlink_unless_it_is_followed(self):
        os.mkdir("dev")
        os.symlink("/proc/self/fd/0", "dev/stdin")
        for path in ["dev", "dev/stdin"]:
            self.coffret("create", "a.cft", "--force", path, input=b"data")
            self.assertEqual(self.types()["dev/stdin"], "symlink")

        self.coffret("create", "a.cft", "--force", "dev/stdin", "--dereference", input=b"data")
        self.assertEqual(self.stored("dev/stdin"), b"data")

    def test_named_fifo_is_not_stored_in_silence(self):
        os.mkfifo("fifo")
        self.coffret("create", "a.cft", "fifo", says="fifo: stored as a FIFO, without its data")
