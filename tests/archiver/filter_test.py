import os
import pty
from pathlib import Path

from support import CODECS, ArchiverTest, noise, prose


class Filters(ArchiverTest):
    def encode(self, data, *options):
        return self.coffret("encode", *options, input=data).output

    def test_every_codec_round_trips_without_being_named_again(self):
        for codec in [*CODECS, "auto", "rle+huffman"]:
            for data in [b"", prose(50_000) + noise(100)]:
                self.assertEqual(self.coffret("decode", input=self.encode(data, "-c", codec)).output, data, codec)

    def test_dictionary_is_needed_again(self):
        for name, text in [("a.dict", b"#*a*b"), ("b.dict", b"#*b*a")]:
            self.coffret("dict", "import", "-c", "huffman", "-", name, input=text)
        stream = self.encode(b"abba" * 50, "--dictionary", "a.dict")

        self.assertEqual(self.coffret("decode", "--dictionary", "a.dict", input=stream).output, b"abba" * 50)
        self.coffret("decode", input=stream, status=4, says="encoded with a dictionary")
        self.coffret("decode", "--dictionary", "b.dict", input=stream, status=4, says="another dictionary")

    def test_bad_streams_get_their_cause(self):
        stream = self.encode(prose(1000), "-c", "lzw")
        self.coffret("decode", input=stream[:-1], status=3, says="truncated")
        self.coffret("decode", input=stream + b"x", status=3, says="follow the end")
        self.coffret("decode", input=b"plain text", status=3, says="not a framed stream")
        self.coffret("decode", "-c", "zstd", input=stream, status=2, says="coded with lzw")

    def test_files_may_be_named(self):
        Path("notes").write_bytes(prose(1000))
        Path("notes").chmod(0o600)
        self.coffret("encode", "-c", "lzw", "notes", "notes.lzw")
        self.coffret("decode", "notes.lzw", "again")

        self.assertEqual(Path("notes.lzw").read_bytes(), self.encode(prose(1000), "-c", "lzw"))
        self.assertEqual(Path("notes.lzw").stat().st_mode & 0o777, 0o600)
        self.assertEqual(Path("again").read_bytes(), prose(1000))
        self.assertEqual(self.coffret("decode", "notes.lzw").output, prose(1000))
        self.coffret("decode", "absent", "out", status=5, says="absent")

    def test_dictionary_may_come_from_standard_input_if_the_data_does_not(self):
        Path("notes").write_bytes(b"abba")
        dictionary = self.coffret("dict", "import", "-c", "huffman", "-", "-", input=b"#*a*b").output
        options = ["-c", "huffman:format=bits", "--dictionary", "-"]

        self.assertEqual(self.coffret("encode", *options, "notes", input=dictionary).output.strip(), b"0110")
        self.coffret("encode", *options, "-", "out", input=dictionary, status=2, says="standard input")

    def test_nothing_is_overwritten_without_force_and_the_input_never(self):
        Path("precious").write_bytes(b"keep")
        self.coffret("encode", "-", "precious", input=b"text", status=2, says="--force")
        self.coffret("encode", "precious", "./precious", "--force", status=2, says="its own input")
        self.coffret("decode", "-", "precious", "--force", input=self.encode(b"text")[:-1], status=3)
        with Path("precious").open("ab") as appended:
            self.coffret("encode", "precious", stdout=appended, status=2, says="this very file")
        self.assertEqual(Path("precious").read_bytes(), b"keep")

        self.coffret("decode", "-", "precious", "--force", input=self.encode(b"text"))
        self.assertEqual(Path("precious").read_bytes(), b"text")
        self.assertEqual(os.listdir(), ["precious"])

    def test_full_output_is_a_failure(self):
        with Path("/dev/full").open("wb") as full:
            self.coffret("encode", input=b"text", stdout=full, status=5, says="No space")

    def test_binary_output_is_kept_from_a_terminal(self):
        controller, terminal = pty.openpty()
        self.addCleanup(os.close, controller)
        self.addCleanup(os.close, terminal)
        self.coffret("encode", input=b"text", stdout=terminal, status=2, says="terminal")
