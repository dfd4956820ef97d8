"""What tools/run and tools/test show: a line for each stage, a failure's log, and skipped tests."""

import subprocess
import unittest

from driver import ROOT


def run_stage(command):
    script = 'set -euo pipefail; source "$0"; stage Working sh -c "$1"; echo next'
    return subprocess.run(["bash", "-c", script, ROOT / "tools/common.sh", command], text=True,
                          capture_output=True)


class StageTest(unittest.TestCase):
    def test_success_is_one_line(self):
        process = run_stage("echo '[ 50%] compiling'; echo remark >&2")
        self.assertEqual((process.returncode, process.stdout), (0, "next\n"))
        self.assertRegex(process.stderr, r"\AWorking \.\.\. done in \d+ s\n\Z")

    def test_failure_shows_the_log_and_stops(self):
        process = run_stage("echo compiling; echo cause >&2; exit 4")
        self.assertEqual((process.returncode, process.stdout, process.stderr),
                         (4, "", "Working ... failed:\ncompiling\ncause\n"))


class SkipTest(unittest.TestCase):
    def test_a_skip_shows_unless_something_fails(self):
        for output, status, expected in [("OK", 0, 0), ("OK (skipped=2)", 0, 77),
                                         ("[  SKIPPED ] a", 0, 77), ("[  SKIPPED ] a", 1, 1)]:
            process = subprocess.run([ROOT / "cmake/report-skips", "sh", "-c",
                                      f"echo '{output}' >&2; exit {status}"],
                                     text=True, capture_output=True)
            self.assertEqual((process.returncode, process.stdout), (expected, f"{output}\n"))
