"""What the program says about itself."""
import re

from support import ArchiverTest


class Help(ArchiverTest):
    def commands(self):
        overview = self.coffret("--help").output.decode()
        return re.findall(r"^  (\w+(?: \w+)?)  +\w", overview.split("Commands:\n")[1].split("\n\n")[0], re.MULTILINE)

    def test_overview_explains_every_exit_status(self):
        overview = self.coffret("--help").output.decode()
        self.assertEqual(re.findall(r"^  (\d)  ", overview, re.MULTILINE), list("012345"))

    def test_every_command_has_help_with_an_example(self):
        for command in self.commands():
            with self.subTest(command):
                result = self.coffret(*command.split(), "--help")
                usage, examples = re.split(r"\nExamples?:\n", result.output.decode())

                self.assertTrue(usage.startswith(f"Usage: coffret {command} "), usage)
                self.assertIn(f"coffret {command}", examples)
                self.assertEqual(result.messages, "")

    def test_help_can_be_asked_for_in_three_ways(self):
        expected = self.coffret("extract", "--help").output
        self.assertEqual(self.coffret("extract", "-h").output, expected)
        self.assertEqual(self.coffret("help", "extract").output, expected)

    def test_group_of_commands_lists_its_members(self):
        self.assertIn(b"plugin list", self.coffret("plugin", "--help").output)

    def test_version_is_one_line(self):
        self.assertRegex(self.coffret("--version").output, rb"\Acoffret \d+\.\d+\.\d+\n\Z")
