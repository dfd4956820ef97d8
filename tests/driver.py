"""Runs the burgee command for the tests. ctest names it and mpiexec in the environment."""

import csv
import json
import os
import re
import subprocess
import tempfile
import unittest
from dataclasses import dataclass
from pathlib import Path

from meshes import write_case

ROOT = Path(__file__).resolve().parent.parent
PROBLEMS = ROOT / "problems"
BURGEE = Path(os.environ.get("BURGEE", ROOT / "build" / "burgee")).resolve()
MPIEXEC = os.environ.get("BURGEE_MPIEXEC", "mpiexec")


def burgee(*arguments, ranks=1, cwd=None):
    """Runs the command and returns the finished process, whatever its status."""
    launcher = [MPIEXEC, "-n", str(ranks)] if ranks > 1 else []
    return subprocess.run([*launcher, BURGEE, *map(str, arguments)], cwd=cwd, text=True,
                          stdin=subprocess.DEVNULL, capture_output=True)


def set_arguments(overrides):
    """{"refinement.cycles": 2} becomes ["--set", "refinement.cycles=2"]."""
    return [word for key, value in (overrides or {}).items()
            for word in ("--set", f"{key}={value}")]


def parse_cell(text):
    for number_type in (int, float):
        try:
            return number_type(text)
        except ValueError:
            pass
    return text or None


def read_table(path):
    """A dictionary for each row of a CSV file. Numbers are numbers, and empty cells None."""
    with open(path, newline="", encoding="utf-8") as file:
        return [{name: parse_cell(text) for name, text in row.items()}
                for row in csv.DictReader(file)]


@dataclass
class Result:
    folder: Path
    stdout: str
    stderr: str

    @property
    def cycles(self):
        return read_table(self.folder / "cycles.csv")

    @property
    def last(self):
        return self.cycles[-1]

    @property
    def summary(self):
        return json.loads((self.folder / "summary.json").read_text(encoding="utf-8"))

    def study(self, quantity):
        """The quantity's rows of the convergence study."""
        return [row for row in read_table(self.folder / "study.csv") if row["quantity"] == quantity]


def run_into(folder, case, overrides=None, ranks=1, status=0, command="run", options=()):
    """Runs a case, given by its path in problems/ or an absolute one, and checks the status."""
    process = burgee(command, PROBLEMS / case, "-o", folder, *options, *set_arguments(overrides),
                     ranks=ranks)
    if process.returncode != status:
        raise AssertionError(f"{process.args} ended with status {process.returncode}, not "
                             f"{status}:\n{process.stdout}{process.stderr}")
    return Result(Path(folder), process.stdout, process.stderr)


def predicted_and_peak_bytes(case, overrides, result):
    """What `burgee check` expects for the first mesh, and what the run took."""
    report = burgee("check", case, *set_arguments(overrides)).stdout
    return (1e9 * float(re.search(r"(\S+) +\S+  refinement.initial", report)[1]),
            1e6 * float(re.search(r"peak memory (\d+) MB", result.stdout)[1]))


def study_of(mode, cycles, **settings):
    """Overrides for a study that does not depend on what a shipped case refines by.

    The mode is uniform, zonal, kelly or dwr; settings are further keys of [refinement].
    """
    adaptive = mode in ("kelly", "dwr")
    keys = {"mode": "adaptive" if adaptive else mode, "estimator": mode if adaptive else "kelly",
            "initial": 0, "cycles": cycles, "max_unknowns": 10**7, "tolerance": 0, **settings}
    return {"output.fields": "none", **{f"refinement.{key}": value for key, value in keys.items()}}


class CommandTest(unittest.TestCase):
    """A test whose folders are removed when it ends."""

    def temporary_folder(self):
        folder = tempfile.TemporaryDirectory(prefix="burgee-test-")
        self.addCleanup(folder.cleanup)
        return Path(folder.name)

    def run_case(self, case, overrides=None, ranks=1, status=0):
        return run_into(self.temporary_folder() / "results", case, overrides, ranks, status)

    def run_on_mesh(self, mesh, sections, overrides=None, ranks=1, status=0):
        """Runs a case that is written as meshes.write_case() takes it."""
        case = write_case(self.temporary_folder(), mesh, sections)
        return self.run_case(case, overrides, ranks, status)

    def assert_close(self, value, expected, relative, what="the value"):
        if not abs(value - expected) <= relative * abs(expected):
            self.fail(f"{what} is {value:.10g}, not within {relative:g} of {expected:.10g}")
