"""The names that scripts rely on. These tables may grow; taking a name out, or changing its type, breaks scripts."""
import json
import os
import re
from pathlib import Path

from faults import build_faulty_codec
from support import ArchiverTest, make_tree, prose

DOCS = Path(__file__).resolve().parents[2] / "docs"

# "-c,--codec=" has a letter, and takes a value.
EVERY_COMMAND = "--plugin-dir= -h,--help"
SELECTING = "-T,--files-from= --exclude= -X,--exclude-from= --exclude-vcs --null"
CODING = "-c,--codec= --try= --level= -j,--threads= --memory= --block-size= --no-solid --no-dedup --dictionary="
READING = "--at= --passphrase-file= -q,--quiet"
WRITING = f"""{SELECTING} {CODING} -C,--directory= --one-file-system --dereference --reproducible --train --encrypt
              --passphrase-file= --recovery= --force -n,--dry-run -v,--verbose -q,--quiet"""

OPTIONS = {
    "create": WRITING,
    "add": f"{WRITING} --delete= --rehash",
    "extract": f"""{READING} --memory= {SELECTING} -C,--directory= -O,--stdout --overwrite --skip-existing
                   --strip-components= --numeric-owner --no-same-owner --max-output= --salvage -j,--threads=
                   -n,--dry-run -v,--verbose""",
    "list": f"{READING} {SELECTING} -l,--long --tree --json --salvage",
    "diff": f"{READING} --memory= {SELECTING} -C,--directory= --to= --ignore= --json",
    "mount": f"{READING} --memory= -f,--foreground --cache-size= --allow-other --salvage",
    "test": f"{READING} --memory= --salvage -j,--threads= -v,--verbose",
    "repair": "--memory= --force --passphrase-file= -j,--threads= -q,--quiet",
    "info": f"{READING} --json",
    "convert": f"""{READING} {CODING} --format= --input-encoding= --salvage --recovery= --encrypt --decrypt
                   --new-passphrase-file= --force -v,--verbose""",
    "encode": "-c,--codec= --level= --dictionary= --armor --explain --force",
    "decode": "-c,--codec= --dictionary= --armor --explain --force",
    "dict train": "-c,--codec= --level= --max-size= --force -q,--quiet",
    "dict import": "-c,--codec= --force",
    "dict show": "--text",
    "analyze": "--json --svg= --force --level= --try= --sample-size= --time-limit= -q,--quiet",
    "plugin list": "--json",
    "plugin new": "",
    "plugin check": "--rule= --seed= --rounds= --time-limit= --json",
    "plugin bench": "--level= --dictionary= --block-size= --time-limit= --json -q,--quiet",
    "generate": "",
}

TAR_OPTIONS = """-c --create -x --extract --get -t --list -r --append -u --update -d --diff --compare -f --file
    -C --directory -T --files-from -X --exclude-from -v --verbose -q --quiet -h --dereference -O --to-stdout
    -o --no-same-owner -U --unlink-first --skip-old-files --strip -z --gzip -j --bzip2 -J --xz -Z --compress
    -a --auto-compress --zstd --lzma --lzip -p --preserve-permissions -S --sparse --same-permissions --same-owner --acls
    --xattrs --selinux -k --keep-old-files --wildcards --sort=name --force-local --ignore-failed-read"""


def keys(kind, names):
    return dict.fromkeys(names.split(), kind)


ENTRY = {**keys(str, "path path_base64 type mode user group target target_base64"),
         **keys(int, "size mtime mtime_nsec uid gid major minor"),
         "xattrs": [keys(str, "name value value_base64")]}
TRIALS = {"path": str, **keys(int, "bytes trial_bytes level"),
          "trials": [{**keys(str, "codec outcome cause"), "reference": bool,
                      **keys(int, "bytes encode_bytes_per_second decode_bytes_per_second")}]}
CHAIN = {"chain": str, **keys(int, "blocks decoded_bytes stored_bytes")}
CHOICES = [{"kind": str, **CHAIN}]

JSON = {
    "list": ENTRY,
    "diff": {**keys(str, "path path_base64 change"), "aspects": [str], "before": ENTRY, "after": ENTRY},
    "info": {**keys(int, """format_version version entries content_bytes archive_bytes catalog_segments catalog_bytes
                            dictionary_bytes shared_bytes recovery_bytes level"""),
             "recovery_percent": float, "encrypted": bool,
             "versions": [keys(int, "version entries content_bytes stored_bytes newest_mtime level")
                          | keys(float, "recovery_percent")],
             "codecs": [{"name": str, "id": str, "revision": int}],
             "chains": [CHAIN], "choices": CHOICES},
    "analyze": {**TRIALS, **keys(int, "files huffman_bits huffman_bits_with_dictionary"), "entropy": float,
                **keys(str, "recommendation reason"), "sampled": bool, "choices": CHOICES,
                "histogram": [{"byte": int, "count": int, "code": str}]},
    "plugin list": {**keys(str, "name id summary origin rejected"), "revision": int, "supports_dictionaries": bool,
                    "kind": str, "is_filter": bool,
                    "options": [keys(str, "name summary allowed_values default")]},
    "plugin check": {**keys(str, "rule outcome cause step"), "seed": int},
    "plugin bench": TRIALS,
}


def fields_of(value, place=""):
    """Every place in a JSON value, or in one of the tables above, with its type."""
    if isinstance(value, dict):
        return {field for key, inner in value.items() for field in fields_of(inner, f"{place}.{key}")}
    if isinstance(value, list):
        return {field for inner in value for field in fields_of(inner, f"{place}[]")}
    return {(place, value if isinstance(value, type) else type(value))}


class Options(ArchiverTest):
    def test_commands(self):
        overview = self.coffret("--help").output.decode().split("Commands:\n")[1].split("\n\n")[0]
        self.assertCountEqual(re.findall(r"^  (\w+(?: \w+)?)  +\w", overview, re.MULTILINE), OPTIONS)

    def test_options_with_their_letters_and_values(self):
        for command, expected in OPTIONS.items():
            with self.subTest(command):
                shown = self.coffret(*command.split(), "--help").output.decode()
                found = re.findall(r"^  (?:(-\w,) |    )(--[\w-]+)( [A-Z])?", shown, re.MULTILINE)
                self.assertCountEqual([letter + name + "=" * bool(value) for letter, name, value in found],
                                      f"{expected} {EVERY_COMMAND}".split())

    def test_spellings_from_tar(self):
        page = re.sub(r"\\f[BR]|\\", "", self.coffret("generate", "man").output.decode())
        items = re.findall(r"^\.TP\n(.*)\n(?!refused)", page.split(".SH SPELLINGS")[1].split(".SH")[0], re.MULTILINE)
        self.assertCountEqual(", ".join(items).split(", "), TAR_OPTIONS.split())


class JsonKeys(ArchiverTest):
    def assert_keys(self, command, *runs):
        """Each run is a list of arguments. Between them, they must bring out every key."""
        outputs = [self.coffret(*command.split(), "--json", *run, status=None, env={"FAULT": "declines"}).output
                   for run in runs]
        objects = [json.loads(line) for output in outputs for line in output.splitlines()]
        self.assertEqual(set().union(*map(fields_of, objects)), fields_of(JSON[command]))
        return objects

    def make_archive(self):
        """Version 1 has an entry of every type that anyone can make, and version 2 has none of them."""
        make_tree("in", {"\udcff": prose(2000)})
        os.link("in/\udcff", "in/twin")
        os.symlink("\udcff", "in/link")
        os.mkfifo("in/fifo")
        try:
            os.setxattr("in", "user.key", b"\xff")
        except OSError:
            self.skipTest("it takes a file system with extended attributes")

        self.coffret("create", "a.cft", "in", "/dev/null")
        self.coffret("add", "a.cft", "--delete", "in", "--delete", "dev/null", "--level", 4)

    def test_list(self):
        self.make_archive()
        entries = self.assert_keys("list", ["a.cft", "--at", 1])
        self.assertCountEqual([entry["type"] for entry in entries],
                              ["file", "directory", "symlink", "hard_link", "fifo", "character_device"])

    def test_diff(self):
        self.make_archive()
        Path("in/twin").write_bytes(b"other")
        self.assert_keys("diff", ["a.cft", "--to", 2], ["a.cft", "--at", 2, "--to", 1], ["a.cft", "--at", 1, "in"])

    def test_info(self):
        self.make_archive()
        self.assert_keys("info", ["a.cft"], ["a.cft", "--at", 1])

    def test_analyze_and_plugin_bench(self):
        build_faulty_codec(self)
        make_tree("in", {"text": prose(500)})
        self.assert_keys("analyze", ["in", "--plugin-dir", "."])
        self.assert_keys("plugin bench", ["./faulty.so", "in"])

    def test_plugin_list_and_check(self):
        Path("text.so").write_text("not a library")
        self.assert_keys("plugin list", ["--plugin-dir", "."])
        self.assert_keys("plugin check", ["text.so"])

    def test_the_docs_name_every_key(self):
        page = (DOCS / "reference/json.md").read_text()
        sections = dict(re.findall(r"(?s)\n## `(.*?)`\n(.*?)(?=\n## |$)", page))
        borrows_from = {"diff": "list", "plugin bench": "analyze"}

        for command, shape in JSON.items():
            text = sections[command] + sections.get(borrows_from.get(command), "")
            names = {name for place, _ in fields_of(shape) for name in re.findall(r"\w+", place)}
            with self.subTest(command):
                self.assertEqual({name for name in names if f"`{name.removesuffix('_base64')}`" not in text}, set())
