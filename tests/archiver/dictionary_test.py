import itertools
import json
import os
import random
from pathlib import Path

from support import ArchiverTest, contents, make_tree, noise

TRAINABLE = ["rle", "huffman", "lzw", "zstd"]


def records(count, seed=0):
    """Small files that resemble one another."""
    choose = random.Random(seed)
    cities = ["Marseille", "Montpellier", "Strasbourg", "Clermont-Ferrand"]
    return {f"{number:03}.json": json.dumps({"customer_number": choose.randrange(10**6), "city": choose.choice(cities),
                                             "delivery": {"carrier": "post", "signature_required": False},
                                             "note": "-" * choose.randrange(8, 40)}, indent=8).encode()
            for number in range(count)}


class DictionaryTest(ArchiverTest):
    def setUp(self):
        super().setUp()
        make_tree("samples", records(100))

    def train(self, codec, *arguments, **options):
        self.coffret("dict", "train", "-c", codec, f"{codec}.dict", *(arguments or ["samples"]), **options)
        return Path(f"{codec}.dict")

    def info(self, archive):
        return json.loads(self.coffret("info", "--json", archive).output)

    def block_bytes(self, archive):
        return sum(chain["stored_bytes"] for chain in self.info(archive)["chains"])


class Training(DictionaryTest):
    def test_text_form_imports_as_the_same_dictionary(self):
        for codec in TRAINABLE:
            with self.subTest(codec):
                trained = self.train(codec)
                text = self.coffret("dict", "show", "--text", trained).output
                imported = self.coffret("dict", "import", "-c", codec, "-", "-", input=text).output
                self.assertEqual(imported, trained.read_bytes())
                self.assertIn(f"A dictionary for {codec}", self.coffret("dict", "show", trained).output.decode())

    def test_directory_link_and_list_of_files_teach_the_same(self):
        os.symlink("samples", "link")
        results = {self.coffret("dict", "train", "-c", "lzw", "-", *samples).output
                   for samples in (["samples"], ["link"], sorted(Path("samples").iterdir()))}
        self.assertEqual(len(results), 1)

    def test_learns_from_a_pipe(self):
        trained = self.train("huffman", "-", input=b"aab")
        self.assertIn(self.coffret("dict", "show", "--text", trained).output.strip(), [b"#*a*b", b"#*b*a"])

    def test_keeps_within_the_size_asked_for(self):
        framing_bytes = 24 + 7
        for codec in ["lzw", "zstd"]:
            self.assertLessEqual(self.train(codec, "samples", "--max-size", "300").stat().st_size, 300 + framing_bytes)

    def test_too_little_to_learn_from_leaves_no_file(self):
        Path("empty").touch()
        for codec in TRAINABLE:
            self.train(codec, "empty", status=4, says=f"{codec}: ")
        self.assertEqual(sorted(os.listdir()), ["empty", "samples"])

    def test_names_a_missing_sample(self):
        self.train("lzw", "samples", "absent", status=5, says="absent")

    def test_replaces_a_file_only_by_force_and_never_its_input(self):
        Path("lzw.dict").write_bytes(b"precious")
        self.train("lzw", status=2, says="exists")
        self.train("lzw", "samples", "./lzw.dict", "--force", status=2, says="own input")
        self.coffret("dict", "import", "-c", "lzw", "lzw.dict", "lzw.dict", "--force", status=2, says="own input")
        self.assertEqual(Path("lzw.dict").read_bytes(), b"precious")

        self.assertNotEqual(self.train("lzw", "samples", "--force").read_bytes(), b"precious")

    def test_needs_one_codec(self):
        for codec in ["auto", "stored", "delta+auto"]:
            self.train(codec, status=2, says="one codec")


class BehindAFilter(DictionaryTest):
    """Each file is the same wave from another level, so the files are alike only once they are filtered."""

    CHAIN = ["-c", "delta:stride=1+zstd"]

    def setUp(self):
        super().setUp()
        wave = list(itertools.accumulate(step % 32 for step in noise(600)))
        make_tree("waves", {f"{level:03}": bytes((level + at) % 256 for at in wave) for level in range(200)})

    def test_train_learns_from_the_filtered_files(self):
        self.coffret("create", "a.cft", "waves", "--no-solid", *self.CHAIN, "--train")
        self.assertLess(self.block_bytes("a.cft"), 200 * 600 / 5)
        self.coffret("test", "a.cft")

    def test_dict_train_does_too(self):
        self.coffret("dict", "train", *self.CHAIN, "waves.dict", "waves")
        self.coffret("create", "a.cft", "waves", "--no-solid", *self.CHAIN, "--dictionary", "waves.dict")
        self.assertLess(self.block_bytes("a.cft"), 200 * 600 / 5)

    def test_filter_alone_has_nothing_to_train(self):
        self.coffret("create", "a.cft", "waves", "-c", "delta", "--train", status=2, says="no dictionaries")
        self.train("delta", status=2, says="no dictionaries")


class InArchives(DictionaryTest):
    def test_shrinks_records_and_the_archive_stands_alone(self):
        make_tree("new", records(40, seed=1))
        for codec in ["huffman", "lzw", "zstd"]:
            with self.subTest(codec):
                trained = self.train(codec)
                self.coffret("create", f"{codec}-plain.cft", "new", "--no-solid", "-c", codec)
                self.coffret("create", f"{codec}.cft", "new", "--no-solid", "--dictionary", trained)
                trained.unlink()

                self.assertLess(self.block_bytes(f"{codec}.cft"), self.block_bytes(f"{codec}-plain.cft"))
                self.assertEqual(sum(chain["blocks"] for chain in self.info(f"{codec}.cft")["chains"]), 40)
                self.coffret("extract", f"{codec}.cft", "-C", codec)
                self.assertEqual(contents(f"{codec}/new"), contents("new"))

    def test_data_unlike_the_samples_is_still_coded(self):
        make_tree("other", {"high": bytes([200] * 40 + [201] * 24) * 100, "noise": noise(3000)})
        for codec in TRAINABLE:
            with self.subTest(codec):
                options = ["--no-solid", "--dictionary", self.train(codec)]
                self.assert_round_trip("other", *options)
                self.coffret("create", f"{codec}.cft", "other/high", *options)
                self.assertLess(self.block_bytes(f"{codec}.cft"), 6400 / 4)

    def test_train_stores_a_dictionary_that_pays(self):
        self.coffret("create", "plain.cft", "samples", "--no-solid")
        self.coffret("create", "trained.cft", "samples", "--no-solid", "--train")

        self.assertGreater(self.info("trained.cft")["dictionary_bytes"], 0)
        self.assertLess(os.path.getsize("trained.cft"), os.path.getsize("plain.cft") * 0.8)

    def test_train_works_with_every_codec_and_a_chain(self):
        for codec in [*TRAINABLE, "lzw+huffman"]:
            with self.subTest(codec):
                self.assert_round_trip("samples", "--no-solid", "--train", "-c", codec)

    def test_train_ignores_the_archive_that_it_replaces(self):
        archives = set()
        for threads in ["1", "3"]:
            self.coffret("create", "samples/a.cft", "-C", "samples", ".", "--train", "--force", "-j", threads)
            archives.add(Path("samples/a.cft").read_bytes())
        self.assertEqual(len(archives), 1)

    def test_train_goes_on_without_enough_data(self):
        self.coffret("create", "a.cft", "samples/000.json", "--train", says="without a dictionary")
        self.assertEqual(self.info("a.cft")["dictionary_bytes"], 0)
        self.assertEqual(self.listed("a.cft"), ["samples/000.json"])

    def test_train_names_a_missing_input_once(self):
        result = self.coffret("create", "a.cft", "samples", "absent", "--train", status=1)
        self.assertEqual(result.messages.count("absent"), 1)

    def test_refuses_options_that_contradict_each_other(self):
        trained = self.train("lzw")
        self.coffret("create", "a.cft", "samples", "--dictionary", trained, "--train", status=2, says="--train")
        self.coffret("create", "a.cft", "samples", "--dictionary", trained, "-c", "zstd", status=2,
                     says='the dictionary is for the codec "lzw"')
        self.coffret("create", "a.cft", "samples", "--train", "-c", "stored", status=2, says="no dictionaries")
        self.assertFalse(Path("a.cft").exists())


class BadFiles(DictionaryTest):
    def test_each_gets_its_cause(self):
        whole = self.train("lzw").read_bytes()
        cases = {"truncated": whole[:-1], "checksum": whole[:30] + bytes([whole[30] ^ 1]) + whole[31:],
                 "not a dictionary file": b"#*a*b"}

        for cause, content in cases.items():
            Path("bad.dict").write_bytes(content)
            self.coffret("dict", "show", "bad.dict", status=3, says=cause)
            self.coffret("create", "a.cft", "samples", "--dictionary", "bad.dict", status=3, says="bad.dict: ")

    def test_missing_one_is_named(self):
        self.coffret("dict", "show", "absent.dict", status=5, says="absent.dict: no such dictionary")
