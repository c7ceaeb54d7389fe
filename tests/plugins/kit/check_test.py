"""coffret plugin check, on a plugin that is broken in one way after another."""
import re
import shlex
import shutil

from kit_support import KitTest, broken_library
from support import make_tree

# For each rule: the faults of the broken plugin that break it, and what the report must say of each.
FAULTS = {
    "descriptor": {"crashes-on-load": "crashed", "too-new": "plugin ABI 2", "lacks-decode": "lacks a function",
                   "option-twice": 'called "twist"', "refuses-later-host": "later ABI", "ignores-revision": "revision",
                   "kind-has-no-name": '"rating" is not complete'},
    "round-trip": {"wrong-at-257": "not what it encoded", "reads-past-input": "crashed", "writes-to-input": "crashed"},
    "full-block": {"wrong-when-large": "not what it encoded"},
    "options": {"decoder-needs-option": "not what it encoded"},
    "bound": {"bound-overflows": "less than the input", "bound-too-low": "OUTPUT_FULL"},
    "short-buffer": {"ignores-capacity": "crashed"},
    "exact-sizes": {"ignores-the-rest": "accepts a block"},
    "corrupt-input": {"writes-before-output": "crashed", "wrong-status": "neither OK nor CORRUPT",
                      "spoilt-by-damage": "spoilt"},
    "determinism": {"remembers-blocks": "other bytes"},
    "threads": {"global-state": "beside other threads"},
    "training": {"ignores-room": "takes 2 bytes, and 0 were allowed", "trains-at-random": "another dictionary"},
    "dictionary-bytes": {"bytes-lose-key": "other bytes"},
    "dictionary-text": {"text-loses-key": "other bytes"},
    "dictionary-coding": {"decoder-ignores-dictionary": "not what it encoded"},
    "corrupt-dictionary": {"trusts-dictionary": "crashed"},
    "streaming": {"marks-each-piece": "how the input is split", "stream-decodes-wrongly": "not what it encoded",
                  "stream-reads-past-input": "crashed", "stream-wrong-status": "neither OK nor",
                  "ignores-sink": "goes on writing"},
    "explaining": {"explains-raw-bytes": "not printable", "explains-each-byte": "40001 lines",
                   "hides-sink-failure": "failed sink", "table-in-latin-1": "not printable"},
    "named-dictionaries": {"ships-bad-dictionary": '"plain" does not load',
                           "decoder-ignores-dictionary": 'with "plain"'},
    "prefix-codes": {"accepts-no-weights": "not UNSUPPORTED", "codes-every-byte": "weighs 0, and has a code",
                     "codes-are-all-zeros": "starts that of", "ignores-weights": "an optimal one"},
    "rating": {"rates-empty-sample": "crashed", "rates-too-high": "the highest is 100",
               "counts-ratings": "an earlier sample"},
    "memory": {"memory-overflows": "for a smaller block", "takes-more-memory": "than the 20.0 MiB that it states"},
}


class Check(KitTest):
    def failure(self, fault, *arguments):
        [row] = self.rows("plugin", "check", broken_library(), *arguments, env={"FAULT": fault}, status=3,
                          says="breaks 1 rule")
        return row

    def test_without_a_fault_every_rule_passes_and_each_has_a_broken_plugin(self):
        self.assertEqual(self.outcomes(broken_library()), dict.fromkeys(FAULTS, "passed"))

    def test_each_fault_is_found_and_its_seed_replays_it(self):
        for rule, faults in FAULTS.items():
            for fault, cause in faults.items():
                with self.subTest(fault):
                    found = self.failure(fault, "--rule", rule)
                    self.assertRegex(found["cause"], cause)

                    replayed = self.failure(fault, "--rule", rule, "--seed", found["seed"])
                    self.assertRegex(replayed["cause"], cause)
                    if rule != "threads":
                        self.assertEqual(replayed, found)

    def test_report_gives_the_rule_the_step_and_a_command_that_replays(self):
        shutil.copy(broken_library(), "it's mine.so")
        fault = {"FAULT": "wrong-at-257"}
        report = self.coffret("plugin", "check", "it's mine.so", "--rule", "round-trip", env=fault, status=3).output
        self.assertRegex(report.decode(),
                         r"\AFAILED +round-trip .*\n  fault: .*\n  last step: decoding 258 bytes to 257 ")

        replay = shlex.split(re.search(r"replay: +coffret (.*)", report.decode())[1])
        self.assertEqual(replay[-2:], ["--seed", "257"])
        self.assertEqual(self.coffret(*replay, env=fault, status=3).output, report)
        self.coffret(*replay[:-1], 256, env=fault)

    def test_crash_costs_only_its_own_rule(self):
        outcomes = self.outcomes(broken_library(), "--seed", 0, env={"FAULT": "ignores-capacity"}, status=3)
        self.assertEqual(outcomes, {**dict.fromkeys(FAULTS, "passed"), "short-buffer": "failed"})

    def test_hang_ends_at_the_time_limit(self):
        found = self.failure("hangs", "--rule", "corrupt-input", "--time-limit", 1)
        self.assertEqual(found["cause"], "it gave no answer in 1 second")

    def test_rule_that_cannot_be_tried_is_not_called_passed(self):
        self.assertEqual(self.outcomes(broken_library(), "--rule", "dictionary-text", env={"FAULT": "never-trains"}),
                         {"dictionary-text": "skipped"})

    def test_rules_of_extensions_are_skipped_for_a_codec_without_them(self):
        outcomes = self.outcomes(broken_library(), "--seed", 0, env={"FAULT": "no-extensions"})
        self.assertEqual([rule for rule, outcome in outcomes.items() if outcome == "skipped"], list(FAULTS)[-6:])

    def test_file_that_is_no_plugin_fails_the_first_rule_alone(self):
        make_tree(".", {"text.so": b"not a library"})
        self.assertEqual(self.outcomes("text.so", status=3), {"descriptor": "failed"})

    def test_wrong_usage_is_no_verdict_on_the_plugin(self):
        self.coffret("plugin", "check", "none.so", status=5, says="none.so: cannot read")
        self.coffret("plugin", "check", broken_library(), "--rule", "speed", status=2, says="there are descriptor, ")
        self.coffret("plugin", "check", broken_library(), env={"COFFRET_CPU": "mmx"}, status=2, says="COFFRET_CPU")
