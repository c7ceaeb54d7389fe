"""Reads the commands and their output from a Markdown page, runs them, and says where the page is wrong.

README.md in this folder says how to write such a page.
"""
import os
import pty
import re
import shlex
import subprocess
import termios
from dataclasses import dataclass, field

FENCED_BLOCK = re.compile(r"^((?:<!-- \w+: .* -->\n)*)```(\w*)\n((?:.*\n)*?)```$", re.MULTILINE)
DIRECTIVES = {"file", "needs", "varies"}

DURATION = r"\b\d+(\.\d+)? s\b"
VARYING = {
    "sizes": r"\d+(\.\d+)?( B\b| [KMG]iB|%)|(?<=byte )\d+|[\u2588-\u258f]+",
    "dates": r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d",
    "numbers": r"\d+(\.\d+)?",
}

# The shell prints each command's status between two of these, which no page shows.
SEPARATOR = "\x1e"
TERMINAL_SIZE = (50, 120)


@dataclass
class Step:
    command: str
    line_number: int
    shown: list = field(default_factory=list)
    varies: tuple = ()


def directives_of(comments):
    directives = dict(re.findall(r"<!-- (\w+): (.*) -->", comments))
    if unknown := directives.keys() - DIRECTIVES:
        raise ValueError(f"no such directive: {', '.join(unknown)}")
    return directives


def steps_of_block(text, first_line_number, varies):
    if not text.startswith("$ "):
        raise ValueError(f"line {first_line_number}: a console block starts with a command")

    steps = []
    for number, line in enumerate(text.splitlines(), first_line_number):
        if steps and steps[-1].command.endswith("\\"):
            steps[-1].command += f"\n{line}"
        elif line.startswith("$ "):
            steps.append(Step(line[2:], number, varies=varies))
        else:
            steps[-1].shown.append(line)
    return steps


def read_steps(page, available=()):
    """The steps of a page, in order. A block that needs something is left out unless that is in `available`."""
    steps = []
    for block in FENCED_BLOCK.finditer(page):
        comments, language, text = block.groups()
        directives = directives_of(comments)
        line_number = page.count("\n", 0, block.start(3)) + 1

        if "needs" in directives and not all(part in available for part in directives["needs"].split(", ")):
            continue
        if "file" in directives:
            steps.append(Step(f"printf %s {shlex.quote(text)} > {shlex.quote(directives['file'])}", line_number))
        elif language == "console":
            steps += steps_of_block(text, line_number, tuple(re.findall(r"\w+", directives.get("varies", ""))))
    return steps


def read_until_closed(terminal):
    data = b""
    try:
        while more := os.read(terminal, 65536):
            data += more
    except OSError:  # Linux gives EIO once the last program has closed the other side.
        pass
    return data


def run_steps(steps, folder, environment):
    """The output and the status of each step. All run in one shell, and print to a terminal, as a reader's would."""
    report = f"status=$?; printf '{SEPARATOR}%d{SEPARATOR}' $status; (exit $status)"
    script = "set -o pipefail\n" + "".join(f"{step.command}\n{report}\n" for step in steps)

    terminal, shell_side = pty.openpty()
    termios.tcsetwinsize(shell_side, TERMINAL_SIZE)
    with subprocess.Popen(["bash", "-c", script], cwd=folder, env={**environment, "TERM": "dumb"}, umask=0o022,
                          stdin=subprocess.DEVNULL, stdout=shell_side, stderr=shell_side, start_new_session=True):
        os.close(shell_side)
        parts = read_until_closed(terminal).decode(errors="replace").replace("\r\n", "\n").split(SEPARATOR)
    os.close(terminal)

    results = [(output, int(status)) for output, status in zip(parts[::2], parts[1::2])]
    if len(results) < len(steps):
        raise ValueError(f"line {steps[len(results)].line_number}: the shell ended here\n{parts[-1]}")
    return results


def without_what_varies(lines, varies):
    text = "".join(f"{line.rstrip()}\n" for line in lines)
    text = re.sub(DURATION, "<duration>", text)
    for kind in varies:
        text = re.sub(VARYING[kind], f"<{kind}>", text)

    # Columns move when their figures do.
    return re.sub(r"(?m)^ +| +(?= )", "", text) if varies else text


def output_matches(step, output):
    pattern = ""
    for line in without_what_varies(step.shown, step.varies).splitlines():
        is_gap = line.strip() == "..."
        pattern += r"(.*\n)*?" if is_gap else ".*".join(map(re.escape, line.split("..."))) + r"\n"
    return re.fullmatch(pattern, without_what_varies(output.splitlines(), step.varies)) is not None


def mistakes_in(page, folder, environment, available=()):
    """Runs a page in `folder`, and describes each command that does not do what the page shows."""
    steps = read_steps(page, available)
    next_commands = [step.command for step in steps[1:]] + [None]

    mistakes = []
    for step, next_command, (output, status) in zip(steps, next_commands, run_steps(steps, folder, environment)):
        place = f"line {step.line_number}: $ {step.command}"
        if status != 0 and next_command != "echo $?":
            mistakes.append(f"{place}\ngave status {status}, which the page does not show, and printed:\n{output}")
        elif not output_matches(step, output):
            shown = "\n".join(step.shown)
            mistakes.append(f"{place}\nthe page shows:\n{shown}\nbut it printed:\n{output}")
    return mistakes
