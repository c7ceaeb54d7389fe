"""coffret analyze: its figures, its pictures, and the inputs and codecs that it must cope with."""
import collections
import itertools
import json
import math
import os
import re
import struct
import zlib
from pathlib import Path
from xml.etree import ElementTree

from faults import build_faulty_codec
from support import ArchiverTest, also_as_nobody, copy_installation, make_tree, noise, prose

SENTENCE = b"A SIMPLE STRING TO BE ENCODED USING A MINIMAL NUMBER OF BITS"
FRENCH_PER_THOUSAND = dict(zip("E SANIRTUOLDCMPV'.QBFG,-HJKXY?ZW",
                               [144, 128, 62, 62, 62, 58, 57, 57, 49, 48, 43, 33, 26, 24, 21, 13,
                                13, 8, 8, 7, 7, 7, 7, 7, 7, 7, 7, 6, 6, 6, 5, 5]))
SVG = "{http://www.w3.org/2000/svg}"


def weighted(weights):
    return "".join(symbol * weight for symbol, weight in weights.items()).encode()


def trials_of(report):
    return {trial["codec"]: trial for trial in report["trials"]}


class AnalyzeTest(ArchiverTest):
    def reports(self, *arguments, **options):
        output = self.coffret("analyze", "--json", *arguments, **options).output
        return [json.loads(line) for line in output.splitlines()]

    def report(self, content, *arguments, **options):
        [report] = self.reports("-", *arguments, input=content, **options)
        return report

    def shown(self, content, *arguments, **options):
        return self.coffret("analyze", "-", *arguments, input=content, **options).output.decode()


class Figures(AnalyzeTest):
    def test_huffman_sizes_are_the_known_optima(self):
        for content, bits in [(weighted({"a": 20, "b": 15, "c": 7, "d": 14, "e": 44}), 212),
                              (b"exercice", 18), (SENTENCE, 236), (weighted(FRENCH_PER_THOUSAND), 4306)]:
            self.assertEqual(self.report(content)["huffman_bits"], bits)

    def test_sizes_in_bits_are_shown_with_and_without_the_dictionary(self):
        # 18 leaves of nine bits and 17 inner nodes of one fill 23 bytes.
        self.assertRegex(self.shown(SENTENCE), r"Uncoded +480 +8\.000 +100\.0%\n.*\n"
                                               r" +Huffman without dictionary +236 +3\.933 +49\.2%\n"
                                               r" +Huffman with dictionary +420 +7\.000 +87\.5%\n")
        self.assertEqual(self.report(SENTENCE)["huffman_bits_with_dictionary"], 420)

    def test_entropy_is_shannons(self):
        self.assertEqual(self.report(b"aaaabbcd")["entropy"], 1.75)
        self.assertEqual(self.report(bytes(range(256)))["entropy"], 8)
        self.assertAlmostEqual(self.report(b"abc")["entropy"], math.log2(3))
        self.assertRegex(self.shown(b"aaaabbcd"), r"Entropy +14\.0 +1\.750 +21\.9%")

    def test_histogram_has_the_counts_and_a_prefix_code(self):
        content = prose(3001) + noise(300)
        rows = self.report(content)["histogram"]
        self.assertEqual({row["byte"]: row["count"] for row in rows}, collections.Counter(content))

        codes = sorted(row["code"] for row in rows)
        self.assertEqual([code for code, later in zip(codes, codes[1:]) if later.startswith(code)], [])

    def test_bars_are_in_proportion(self):
        self.assertRegex(self.shown(b"aaaa  \n\xff"), r"61 a +4 +50\.0%  #{32}  [01]\n"
                                                      r"  20 SP +2 +25\.0%  #{16} +[01]{2}\n"
                                                      r"  0a \\n +1 +12\.5%  #{8} +[01]{3}\n"
                                                      r"  ff +1 +12\.5%  #{8} +[01]{3}\n")
        self.assertIn(" " + "█" * 10 + "▋ ", self.shown(b"aaab", env={"LANG": "C.UTF-8"}))

    def test_chart_sums_up_the_rare_values(self):
        self.assertRegex(self.shown(bytes(range(256))), r"others +224 +87\.5%  224 more values\n")

    def test_one_symbol_costs_only_its_dictionary(self):
        report = self.report(b"z" * 1000)
        self.assertEqual([report[key] for key in ["entropy", "huffman_bits", "huffman_bits_with_dictionary"]],
                         [0, 0, 16])
        self.assertRegex(self.shown(b"z"), r"Entropy +0\.0 +0\.000 +0\.0%")

    def test_empty_input_has_nothing_to_try(self):
        report = self.report(b"")
        self.assertEqual([report[key] for key in ["bytes", "entropy", "huffman_bits", "trials", "recommendation"]],
                         [0, 0, 0, [], "stored"])
        self.assertRegex(self.shown(b""), r"(?s)\Astandard input: 0 bytes.*nothing to compress")


class Trials(AnalyzeTest):
    def test_every_installed_codec_is_tried_beside_deflate(self):
        installed = [json.loads(line)["name"] for line in self.coffret("plugin", "list", "--json").output.splitlines()]
        trials = self.report(prose(5000))["trials"]

        self.assertCountEqual([trial["codec"] for trial in trials], installed + ["deflate"])
        self.assertEqual(trials, sorted(trials, key=lambda trial: trial["bytes"]))
        for trial in trials:
            self.assertGreater(min(trial["encode_bytes_per_second"], trial["decode_bytes_per_second"]), 0)

    def test_deflate_has_the_size_that_it_has_in_a_zip_file(self):
        content = prose(20_000)
        deflater = zlib.compressobj(6, wbits=-15)
        self.assertEqual(trials_of(self.report(content))["deflate"]["bytes"],
                         len(deflater.compress(content) + deflater.flush()))

    def test_size_is_that_of_the_codecs_own_block(self):
        self.assertEqual(trials_of(self.report(b"aaaabccbbbaaaaa" + b"z" * 200 + b"!"))["rle"]["bytes"], 19)

    def test_level_reaches_the_codecs(self):
        fast, small = (trials_of(self.report(prose(8000), "--level", level))["zstd"]["bytes"] for level in [1, 9])
        self.assertLess(small, fast)

    def test_auto_shows_what_it_chooses_and_is_recommended_where_a_filter_pays(self):
        steps = itertools.accumulate(70_000 + byte % 16 for byte in noise(50_000))
        samples = struct.pack("<50000I", *steps)

        report = self.report(samples)
        self.assertEqual([(row["kind"], row["chain"], row["decoded_bytes"]) for row in report["choices"]],
                         [("fixed-width samples", "delta+zstd", len(samples))])
        self.assertEqual(report["recommendation"], "auto")
        self.assertRegex(self.shown(samples), r"Chosen by auto, level 3 .*\n  fixed-width samples: delta\+zstd +1 ")

    def test_a_tried_codec_takes_part_in_auto(self):
        self.assertEqual([row["chain"] for row in self.report(prose(8000), "--try", "bwt")["choices"]], ["bwt"])
        self.coffret("analyze", "-", "--try", "nowhere", input=b"a", status=4, says='"nowhere" is not installed')

    def test_recommendation_follows_the_data(self):
        self.assertIn(self.report(noise(2000) * 10)["recommendation"], ["zstd", "bwt"])
        self.assertEqual(self.report(b"a" * 100 + b"b" * 100)["recommendation"], "rle")
        self.assertEqual(self.report(bytes(byte & 15 for byte in noise(4000)))["recommendation"], "huffman")
        self.assertIn("Recommendation: -c stored\n", self.shown(noise(20_000)))

    def test_large_input_is_counted_whole_and_sampled_evenly(self):
        content = bytes(300_000) + noise(300_000)
        report = self.report(content, "--sample-size", "16K")

        self.assertEqual([report["bytes"], report["sampled"], report["trial_bytes"]], [600_000, True, 16384])
        self.assertEqual(report["histogram"][0]["count"], content.count(0))
        self.assertAlmostEqual(trials_of(report)["zstd"]["bytes"] / 16384, 0.5, delta=0.1)

    def test_sample_does_not_fall_into_step_with_the_data(self):
        report = self.report(b"".join(noise(1024, seed) + bytes(1024) for seed in range(128)), "--sample-size", "16K")
        self.assertAlmostEqual(trials_of(report)["zstd"]["bytes"] / 16384, 0.5, delta=0.25)

    def test_output_says_when_it_samples(self):
        self.assertNotIn("sample", self.shown(prose(4096), "--sample-size", "4K"))
        self.assertIn("a sample of 4.0 KiB (25.0%)", self.shown(prose(16384), "--sample-size", "4K"))
        self.coffret("analyze", "-", "--sample-size", "0", status=2, says="from 1K to 1G")


@also_as_nobody
class Inputs(AnalyzeTest):
    def test_each_file_gets_a_report_and_a_missing_one_is_named(self):
        make_tree(".", {"a": b"x", os.fsdecode(b"b\xff"): b"yy"})
        reports = self.reports("a", "gone", os.fsdecode(b"b\xff"), status=1, says="gone: cannot open: No such file")
        self.assertEqual([(report["path"], report["bytes"]) for report in reports], [("a", 1), (r"b\xff", 2)])

    def test_directory_stands_for_its_regular_files(self):
        make_tree("in", {"a": b"exer", "deep/er/b": b"cice", "hollow": None})
        os.symlink("a", "in/link")
        os.symlink(".", "in/loop")
        os.mkfifo("in/fifo")

        self.assertEqual([(report["files"], report["bytes"], report["huffman_bits"])
                          for report in self.reports("in", "in/hollow")], [(2, 8, 18), (0, 0, 0)])

    def test_what_cannot_be_read_is_named_and_the_rest_is_counted(self):
        self.need_ordinary_user()
        make_tree("in", {"locked/a": b"a", "open": b"bb", "secret": b"cccc"})
        os.chmod("in/locked", 0)
        os.chmod("in/secret", 0)

        result = self.coffret("analyze", "in", status=1)
        self.assertIn(b"in: 2 bytes in 1 file", result.output)
        self.assertRegex(result.messages, r"in/locked: .*Permission denied\n.*in/secret: .*Permission denied")
        self.assertEqual(self.reports("in/secret", "in/locked", status=1), [])


class Pictures(AnalyzeTest):
    def drawn(self, content):
        return ElementTree.fromstring(self.shown(content, "--svg", "-"))

    def test_every_byte_has_a_bar_and_a_leaf_with_its_code(self):
        for content in [b"<&>\"'\0\x1b\xff]]>", bytes(range(256)) + prose(2000)]:
            tooltips = [title.text for title in self.drawn(content).iter(SVG + "title")]
            codes = [row["code"] for row in self.report(content)["histogram"]]

            self.assertCountEqual([text.split(" = ")[1] for text in tooltips if " = " in text], codes)
            self.assertEqual(len(tooltips), 2 * len(codes))
            for label in ["<", "&", '"', "00", "1b", "ff"]:
                self.assertTrue(any(text.startswith(label + ": ") for text in tooltips), label)

    def test_bars_are_as_tall_as_their_counts(self):
        heights = [float(bar.get("height")) for bar in self.drawn(b"aaaabbcd").findall(f"*/{SVG}g/{SVG}rect")]
        self.assertEqual([height / heights[0] for height in heights], [1, 0.5, 0.25, 0.25])

    def test_branches_lead_from_the_root_to_each_leaf_by_its_code(self):
        picture = self.drawn(SENTENCE)
        ends = {}
        for path in picture.iter(SVG + "path"):
            if branch := re.fullmatch(r"M(\S+) (\S+)H(\S+)V(\S+)", path.get("d")):
                ends.setdefault(branch.group(1, 2), []).append(branch.group(3, 4))

        leaves = [leaf for leaf in picture.findall(f"*/{SVG}g") if " = " in leaf[0].text]
        self.assertEqual(len(leaves), 18)
        for title, circle, *_ in leaves:
            point = min(ends, key=lambda start: float(start[1]))
            for bit in title.text.split(" = ")[1]:
                point = sorted(ends[point], key=lambda end: float(end[0]))[int(bit)]
            self.assertEqual(point, (circle.get("cx"), circle.get("cy")))

    def test_scale_is_logarithmic_only_for_a_spike(self):
        self.assertIn("logarithmic", self.shown(bytes(5000) + noise(5000), "--svg", "-"))
        self.assertNotIn("logarithmic", self.shown(noise(5000), "--svg", "-"))

    def test_inputs_share_a_page_under_their_escaped_names(self):
        files = {"<a>&\x01\uffff": b"ab", "empty": b"", "é" * 100 + "!": b"z"}
        make_tree(".", files)
        self.assertIn(b"Recommendation", self.coffret("analyze", *files, "--svg", "out.svg").output)

        titles = [text.text for text in ElementTree.parse("out.svg").findall(f"*/{SVG}text[@font-size='20']")]
        self.assertEqual(titles, [r"<a>&\x01\xef\xbf\xbf", "empty", "…" + "é" * 39 + "!"])
        self.assertNotRegex(Path("out.svg").read_text(), r"nan|inf")

    def test_picture_replaces_a_file_only_by_force_and_never_its_input(self):
        make_tree(".", {"in": b"text", "old.svg": b"old"})
        self.coffret("analyze", "in", "--svg", "old.svg", status=2, says="--force")
        self.coffret("analyze", "gone", "--svg", "old.svg", "--force", status=1)
        self.coffret("analyze", "in", "--svg", "./in", "--force", status=2, says="its own input")
        self.assertEqual([Path("in").read_bytes(), Path("old.svg").read_bytes()], [b"text", b"old"])

        self.coffret("analyze", "in", "--svg", "old.svg", "--force")
        self.assertEqual(ElementTree.parse("old.svg").getroot().tag, SVG + "svg")

    def test_picture_needs_a_place(self):
        self.coffret("analyze", "-", "--svg", "no/such.svg", status=5, says="no/such.svg")
        self.coffret("analyze", "-", "--svg", "-", "--json", status=2, says="standard output")


class OtherCodecs(AnalyzeTest):
    def test_faulty_codec_costs_only_its_own_row(self):
        build_faulty_codec(self)

        for fault, status, cause in [("declines", 0, "not today"), ("fails", 1, "not today"),
                                     ("garbles", 1, "not what it encoded"), ("crashes", 1, "crashed"),
                                     ("exits", 1, "ended")]:
            with self.subTest(fault):
                report = self.report(noise(500) * 4, "--plugin-dir", ".", env={"FAULT": fault}, status=status,
                                     says="the trial of faulty failed" if status else "chatter")
                self.assertEqual(trials_of(report)["faulty"]["outcome"], "failed" if status else "declined")
                self.assertIn(cause, trials_of(report)["faulty"]["cause"])
                self.assertIn(report["recommendation"], ["zstd", "lz4", "bwt"])

        self.assertRegex(self.shown(b"abc", "--plugin-dir", ".", env={"FAULT": "fails"}, status=1),
                         r"faulty +failed: .*not today")

    def test_codec_that_hangs_is_ended(self):
        build_faulty_codec(self)
        report = self.report(b"abc", "--plugin-dir", ".", "--time-limit", "1", env={"FAULT": "hangs"}, status=1,
                             says="the trial of faulty failed: it gave no answer within the time limit")
        self.assertEqual(trials_of(report)["faulty"]["outcome"], "failed")

    def test_broken_library_is_named(self):
        make_tree(".", {"broken.so": b"not a library"})
        self.report(b"abc", "--plugin-dir", ".", says="broken.so is not tried")

    def test_without_huffman_the_rest_is_reported(self):
        self.program = copy_installation("usr")
        os.remove("usr/lib/coffret/plugins/huffman.so")

        report = self.report(b"aaaabbcd", "--svg", "out.svg", status=4, says="no Huffman sizes")
        self.assertEqual(report["entropy"], 1.75)
        self.assertNotIn("huffman_bits", report)
        self.assertIn("Byte histogram", Path("out.svg").read_text())
