"""lzw:format=compress against the programs compress and gzip, and the classic formats as filters in a pipe."""
import re
import select
import subprocess
from pathlib import Path

from support import PATIENCE_SECONDS, ArchiverTest, make_tree, noise, prose

Z_FORMAT = "lzw:format=compress"
FORMATS = [Z_FORMAT, "lzw:format=gif", "lzw:format=tiff"]
READERS = [["compress", "-d"], ["gzip", "-d"]]

# The noise fills even a table of 16 bits and spoils the ratio, so compress clears the table at every width.
VARIED = prose(60_000) + noise(130_000) + prose(30_000, seed=1) + bytes(5000)


def run(command, data):
    return subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True, timeout=PATIENCE_SECONDS).stdout


def compress(data, bits=16):
    return run(["compress", "-c", "-f", f"-b{bits}"], data)


def z_file_without_block_mode(codes, max_bits):
    """As lzw-streams.md has it. The -C of today's compress writes files that no program reads."""
    packed = size_bits = width_start = 0
    width = 9
    for position, code in enumerate(codes):
        if 255 + position == 1 << width and width < max_bits:
            size_bits = width_start = size_bits + -(size_bits - width_start) % (8 * width)
            width += 1
        packed |= code << size_bits
        size_bits += width
    return bytes([0x1f, 0x9d, max_bits]) + packed.to_bytes((size_bits + 7) // 8, "little")


class ZFiles(ArchiverTest):
    def encoded(self, data, options=""):
        return self.coffret("encode", "-c", Z_FORMAT + options, input=data).output

    def assert_decodes(self, z_file, expected):
        self.assertTrue(self.coffret("decode", "-c", Z_FORMAT, input=z_file).output == expected)

    def assert_all_decode(self, z_file, expected):
        self.assert_decodes(z_file, expected)
        for reader in READERS:
            self.assertTrue(run(reader, z_file) == expected, reader)

    def test_what_compress_writes_is_read_at_every_width(self):
        for bits in range(10, 17):
            with self.subTest(bits=bits):
                self.assert_decodes(compress(VARIED, bits), VARIED)

    def test_compress_and_gzip_read_every_width_and_reset_policy(self):
        for bits in range(10, 17):
            with self.subTest(bits=bits):
                z_files = {self.encoded(VARIED, f",bits={bits},reset={reset}") for reset in ["auto", "full", "never"]}
                self.assertEqual(len(z_files), 3)
                for z_file in z_files:
                    self.assert_all_decode(z_file, VARIED)

    def test_size_is_within_two_percent_of_compress(self):
        for bits in [10, 13, 16]:
            self.assertLessEqual(len(self.encoded(VARIED, f",bits={bits}")), len(compress(VARIED, bits)) * 1.02)

    def test_bytes_are_those_of_compress_until_the_table_is_full(self):
        for data in [b"", b"a", b"barbapapabap", b"aaaaaaa", prose(50_000)]:
            self.assertEqual(self.encoded(data), compress(data))

    def test_phrases_outlive_megabytes_of_output(self):
        data = prose(50_000) + b"abc" * 1_500_000 + bytes(5_000_000) + prose(50_000) + b"abc" * 9000
        self.assert_decodes(compress(data), data)

    def test_nine_bits_are_read_as_far_as_programs_agree(self):
        data = bytes(range(256))
        self.assert_all_decode(compress(data, bits=9), data)

        result = self.coffret("decode", "-c", Z_FORMAT, input=compress(data + noise(500), bits=9), status=4,
                              says="programs disagree")
        self.assertEqual(result.output, data)

    def test_file_without_block_mode_is_read(self):
        # After these bytes, code 256 + n is the bytes n and n + 1.
        data = noise(2500)
        for bits in [10, 11, 16]:
            with self.subTest(bits=bits):
                z_file = z_file_without_block_mode([*data, 256, 1023], bits)
                self.assert_all_decode(z_file, data + data[:2] + data[767:769])

    def test_damage_is_named_after_the_output_that_precedes_it(self):
        result = self.coffret("decode", "-c", Z_FORMAT, input=compress(b"abcdefghi")[:-1], status=3, says="truncated")
        self.assertEqual(result.output, b"abcdefgh")

        self.coffret("decode", "-c", Z_FORMAT, input=run(["gzip"], b"abc"), status=3, says="not a .Z file")

    def test_explanation_leaves_the_output_alone(self):
        result = self.coffret("encode", "-c", Z_FORMAT, "--explain", input=b"barbapapabap")
        self.assertEqual(result.output, compress(b"barbapapabap"))
        self.assertRegex(result.messages, r'260 +9 +"bap"\n')

    def test_explanation_of_decoding_says_that_it_encodes_again(self):
        result = self.coffret("decode", "-c", Z_FORMAT, "--explain", input=compress(b"aaaaaaa"), says="encoded again")
        self.assertEqual(result.output, b"aaaaaaa")

    def test_archive_refuses_the_format(self):
        make_tree("in", {"a": prose(1000)})
        self.coffret("create", "a.cft", "in", "-c", Z_FORMAT, status=2, says="for encode and decode only")
        self.assertFalse(Path("a.cft").exists())


class Pipes(ArchiverTest):
    def start_with(self, command, codec, data, **options):
        process = self.start(command, "-c", codec, stdin=subprocess.PIPE, **options)
        process.stdin.write(data)
        process.stdin.flush()
        return process

    def peak_memory_bytes(self, process):
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1])

    def test_output_starts_before_the_input_ends(self):
        data = noise(2000)
        for codec in FORMATS:
            stream = self.coffret("encode", "-c", codec, input=data).output

            for command, given, expected in [("encode", data, stream), ("decode", stream, data)]:
                with self.subTest(codec=codec, command=command):
                    process = self.start_with(command, codec, given[:1000])
                    early = b""
                    while len(early) < 500 and select.select([process.stdout], [], [], PATIENCE_SECONDS)[0]:
                        early += process.stdout.raw.read(500) or self.fail("the output has ended")

                    self.assertGreaterEqual(len(early), 500)
                    self.assertEqual(early + self.finish(process, input=given[1000:]).output, expected)

    def test_memory_does_not_grow_with_the_stream(self):
        data = noise(14 << 20)
        for command, given in [("encode", data), ("decode", compress(data))]:
            with self.subTest(command=command):
                half = len(given) // 2
                process = self.start_with(command, Z_FORMAT, given[:half], stdout=subprocess.DEVNULL)
                halfway_bytes = self.peak_memory_bytes(process)

                process.stdin.write(given[half:])
                self.assertLess(self.peak_memory_bytes(process), halfway_bytes + (5 << 20))
                self.finish(process)
