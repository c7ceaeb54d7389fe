"""The delta filter in archives: `auto` finds its content, and the second reader undoes what the encoder chose."""
import itertools
import json
import struct

from spec_test import BothReadersTest
from support import make_tree, noise, prose


def walk(count, seed):
    """Each step is one of 64, so a value holds 6 bits."""
    return list(itertools.accumulate((step % 64 - 32 for step in noise(count, seed)), initial=1 << 20))[1:]


class Delta(BothReadersTest):
    def chains(self):
        return {row["chain"]: row for row in json.loads(self.coffret("info", "--json", "a.cft").output)["chains"]}

    def test_auto_filters_samples_and_leaves_text_alone(self):
        make_tree("in", {"samples": struct.pack("<50000i", *walk(50_000, 0)), "text": prose(100_000)})
        self.coffret("create", "a.cft", "in")

        filtered = self.chains()["delta+zstd"]
        self.assertEqual(filtered["decoded_bytes"], 200_000)
        self.assertLess(filtered["stored_bytes"], 50_000 * 7 / 8)

    def test_the_second_reader_undoes_each_kind_of_field(self):
        make_tree("in", {
            "big-endian": struct.pack(">4000i", *walk(4000, 1)),
            "curve": struct.pack("<2000q", *itertools.accumulate(walk(2000, 2))),
            "pixels": bytes((grey + tint) % 256 for grey in walk(5000, 3) for tint in (0, 40, 90)),
            "text": prose(3001)})

        for codec in "delta+zstd", "delta:stride=7+zstd":
            with self.subTest(codec):
                self.coffret("create", "--force", "a.cft", "in", "-c", codec)
                self.assertEqual(list(self.chains()), ["delta+zstd"])
                self.reader("extract", "a.cft", "-C", codec)
                self.assert_same_tree("in", f"{codec}/in")
