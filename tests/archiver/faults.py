"""Running the program on a system that misbehaves, by way of tests/faults, or with a codec that does."""
import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

from support import ArchiverTest

CALLS = re.findall(r"CALL_OR_FAIL\((\w+),", (Path(__file__).parents[1] / "faults/system_calls.cpp").read_text())

EVERY_TURN = 0
STOP_PROCESS, PRETEND_SUCCESS, MOVE_ONE_BYTE = -1, -2, -3

FOLDS_CASE = {"FAULT_FOLD": "1"}
NO_UNNAMED_FILES = {"FAULT_NO_TMPFILE": "1"}
NFS_LOCKS = {"FAULT_NFS_LOCKS": "1"}
OTHER_ACCOUNTS = {"FAULT_OTHER_ACCOUNTS": "1"}
BIG_ATTRIBUTES = {"FAULT_BIG_ATTRIBUTES": "1"}


def fault(call, action, turn=EVERY_TURN):
    """`action` is an error number, or one of those above. Faults are joined with |."""
    assert call in CALLS, f"no fault can be injected into {call}"
    return {f"FAULT_{call}": f"{turn} {action}"}


def bad_sector(number, path_ending=".cft"):
    """That sector of 4 KiB cannot be read, in every file whose path ends so."""
    return {"FAULT_BAD_SECTOR": f"{number} {path_ending}"}


def build_faulty_codec(test):
    """Makes faulty.so in the working directory."""
    if not shutil.which("cc"):
        test.skipTest("it takes a C compiler")
    here = Path(__file__).parent
    subprocess.run(["cc", "-shared", "-fPIC", "-I", here.parents[1] / "sdk/include", here / "faulty_codec.c",
                    "-o", "faulty.so"], check=True)


class FaultTest(ArchiverTest):
    def start(self, *arguments, faults=None, env=None, **options):
        if faults:
            folder = self.program.parents[1] / "lib-with-faults"
            self.assertTrue(any(folder.glob("libcoffret.so.*")), "the target coffret_with_faults is not built")
            env = {"LD_LIBRARY_PATH": str(folder), **faults, **(env or {})}
        return super().start(*arguments, env=env, **options)

    def run_paused(self, arguments, call, turn, meanwhile, faults=None, **expectations):
        """Runs the program, and calls `meanwhile` with its process just before that turn of `call`."""
        process = self.start(*arguments, faults=fault(call, STOP_PROCESS, turn) | (faults or {}))
        event = os.waitid(os.P_PID, process.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)
        self.assertEqual(event.si_code, os.CLD_STOPPED, f"there was no turn {turn} of {call}")

        meanwhile(process)
        process.send_signal(signal.SIGCONT)
        return self.finish(process, **expectations)

    def at_every_turn(self, calls, error, attempt):
        """Calls `attempt` with a fault at each turn of each call. It returns the program's Result."""
        for call in calls:
            turn = 1
            while "fault injected" in attempt(fault(call, error, turn)).messages:
                turn += 1
            self.assertGreater(turn, 1, f"the program never called {call}")
