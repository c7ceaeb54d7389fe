"""The SDK's callers have no command line, so its messages give advice as a Remedy."""
import re
import unittest
from pathlib import Path

SOURCES = Path(__file__).resolve().parents[2] / "sdk/src"

TOKEN = re.compile(r"""//.*|'(?:\\.|[^'\\])'|"((?:\\.|[^"\\])*)\"""")
FLAG_OR_COMMAND = re.compile(r"(?<![\w-])--[a-z]|(?<![^ (])-[A-Za-z] |\bcoffret [a-z]")


def offending_strings(code):
    return [text for text in TOKEN.findall(code) if FLAG_OR_COMMAND.search(text)]


class Messages(unittest.TestCase):
    def test_flags_and_commands_are_found_in_strings_only(self):
        for text in ("try --salvage", "as in -c lzw", r"\"coffret repair\" mends it"):
            self.assertEqual(offending_strings(f"""fail('"', "{text}");"""), [text])
        self.assertEqual(offending_strings('--left; fail("a set-id bit");  // "--force"'), [])

    def test_no_string_of_the_sdk_names_a_flag_or_a_command(self):
        found = {str(path): offending_strings(path.read_text()) for path in SOURCES.rglob("*.?pp")}
        self.assertTrue(found)
        self.assertEqual({path: texts for path, texts in found.items() if texts}, {})
