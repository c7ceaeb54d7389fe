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

    def test_full_output_is_a_failure(self):
        with Path("/dev/full").open("wb") as full:
            self.coffret("encode", input=b"text", stdout=full, status=5, says="No space")

    def test_binary_output_is_kept_from_a_terminal(self):
        controller, terminal = pty.openpty()
        self.addCleanup(os.close, controller)
        self.addCleanup(os.close, terminal)
        self.coffret("encode", input=b"text", stdout=terminal, status=2, says="terminal")
