"""The manual page, the completions, and the magic, each given to the program that it is for."""
import os
import re
import shutil
import subprocess
from pathlib import Path

from support import PATIENCE_SECONDS, ArchiverTest, make_tree

MAGIC = Path(__file__).resolve().parents[2] / "archiver/share/coffret.magic"

COMPLETIONS = {
    "coffret cre": ["create"],
    "coffret dict t": ["train"],
    "coffret create a.cft --exclude-": ["--exclude-from", "--exclude-vcs"],
    "coffret create a.cft -c hu": ["huffman"],
    "coffret extract a.cft --over": ["--overwrite"],
    "coffret list --over": [],
    "coffret generate z": ["zsh"],
}


class Manuals(ArchiverTest):
    def output_of(self, *command, input=None):
        if not shutil.which(command[0]):
            self.skipTest(f"{command[0]} is not installed")

        env = {"PATH": f"{self.program.parent}:{os.environ['PATH']}", "HOME": str(self.scratch)}
        result = subprocess.run(command, input=input, env=env, capture_output=True, timeout=PATIENCE_SECONDS)
        self.assertEqual((result.returncode, result.stderr), (0, b""))
        return result.stdout.decode()

    def assert_completes(self, shell, command_for):
        Path("script").write_bytes(self.coffret("generate", shell).output)
        commands = "".join(f"{command_for(line)}; echo .\n" for line in COMPLETIONS)
        answers = self.output_of(shell, "-c", "source ./script\n" + commands).split(".\n")
        self.assertEqual(dict(zip(COMPLETIONS, map(str.split, answers))), COMPLETIONS)

    def test_manual_page_renders_with_every_option_and_example_of_the_help(self):
        page = self.output_of("groff", "-man", "-Tascii", "-P-cbou", "-ww", "-rLL=200n",
                              input=self.coffret("generate", "man").output)
        for command in ["create", "extract", "encode"]:
            text = self.coffret(command, "--help").output.decode()
            for part in re.findall(r"--[a-z-]+|(?<=^  )coffret .*", text, re.MULTILINE):
                self.assertIn(part, page)

    def test_bash(self):
        self.assert_completes("bash", lambda line: (
            f"COMP_WORDS=({line}); COMP_CWORD={line.count(' ')}; "
            '_coffret coffret "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}"'))

    def test_fish(self):
        self.assert_completes("fish", lambda line: f"complete -C '{line}' | string split -f1 \\t")

    def test_zsh_parses_its_script(self):
        self.output_of("zsh", "-n", input=self.coffret("generate", "zsh").output)

    def test_file_knows_each_format(self):
        make_tree(".", {"in": b"some text"})
        self.coffret("create", "plain", "in")
        self.coffret("create", "safe", "in", "--recovery", 5)
        self.coffret("dict", "train", "-c", "huffman", "dictionary", "in")
        Path("stream").write_bytes(self.coffret("encode", input=b"text").output)

        self.assertEqual(self.output_of("file", "-bm", MAGIC, "plain", "safe", "dictionary", "stream").splitlines(),
                         ["Coffret archive, format 1", "Coffret archive, format 1, with recovery records",
                          "Coffret dictionary, format 1", "Coffret stream, format 1"])
        self.assertEqual(self.output_of("file", "-bm", MAGIC, "--mime-type", "plain"), "application/x-coffret\n")
