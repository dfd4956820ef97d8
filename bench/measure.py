"""Runs burgee once, measures the whole process, and prints Markdown tables."""

import argparse
import contextlib
import csv
import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROBLEMS = ROOT / "problems"
MPI_ENVIRONMENT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
                   "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
OVERSUBSCRIBED = {"OMPI_MCA_rmaps_base_oversubscribe": "1", "OMPI_MCA_mpi_yield_when_idle": "1"}

Part = Callable[[Path], None]  # takes the build folder; its docstring is its heading


class RunFailed(Exception):
    """The command and what it printed."""


@dataclass
class Run:
    seconds: float
    cpu_seconds: float
    peak_bytes: float  # of the largest rank
    cycles: list[dict[str, float]]
    log: str

    @property
    def unknowns(self) -> int:
        return int(self.cycles[-1]["unknowns"])

    @property
    def microseconds(self) -> float:
        """Of the whole process, for each unknown of the last mesh."""
        return 1e6 * self.seconds / self.unknowns

    @property
    def kilobytes(self) -> float:
        return 1e-3 * self.peak_bytes / self.unknowns


def execute(program: Path, words: Sequence[object], settings: Mapping[str, object],
            ranks: int = 1) -> Run:
    """Without the rows, which depend on the command."""
    environment = MPI_ENVIRONMENT | (OVERSUBSCRIBED if ranks > (os.cpu_count() or 1) else {})
    command = ["mpiexec", "-n", str(ranks)] if ranks > 1 else []
    command += [str(program), *map(str, words)]
    for key, value in settings.items():
        command += ["--set", f"{key}={value}"]
    start = time.perf_counter()
    with subprocess.Popen(command, env=environment | os.environ, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        log = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        raise RunFailed(f"{' '.join(command)} failed:\n{log}")
    return Run(time.perf_counter() - start, usage.ru_utime + usage.ru_stime,
               1024.0 * usage.ru_maxrss, [], log)


def read_texts(path: Path) -> list[dict[str, str]]:
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read_numbers(path: Path) -> list[dict[str, float]]:
    return [{key: float(text or "nan") for key, text in row.items()} for row in read_texts(path)]


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="burgee-bench-") as folder:
        yield Path(folder)


def run_once(program: Path, case: str | Path, settings: Mapping[str, object], ranks: int) -> Run:
    """With the rows of its steps if the settings give time.end, and else of its cycles."""
    table = "steps.csv" if "time.end" in settings else "cycles.csv"
    with scratch_folder() as folder:
        done = execute(program, ["run", PROBLEMS / case, "-o", folder], settings, ranks)
        done.cycles = read_numbers(folder / table)
    return done


def run(program: Path, case: str, settings: Mapping[str, object]) -> Run:
    """The fastest of up to three runs; long ones are not repeated."""
    runs = [run_once(program, case, settings, 1)]
    while len(runs) < 3 and sum(done.seconds for done in runs) < 35:
        runs.append(run_once(program, case, settings, 1))
    return min(runs, key=lambda done: done.seconds)


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print("| " + " | ".join(headings) + " |")
    print("|" + "--:|" * len(headings), flush=True)
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()


def create_parser(description: str, part_names: Iterable[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", metavar="PART",
                        help=f"any of {', '.join(part_names)}; by default all")
    parser.add_argument("--build", type=Path, default=ROOT / "build", metavar="DIR",
                        help="the build folder, which is brought up to date (default: build)")
    return parser


def bring_up_to_date(build: Path, target: str) -> None:
    for command in (["-S", str(ROOT), "-B", str(build)],
                    ["--build", str(build), "-j", str(os.cpu_count()), "--target", target]):
        subprocess.run(["cmake", *command], check=True, stdout=subprocess.DEVNULL)


def run_chosen(parser: argparse.ArgumentParser, parts: Sequence[Part]) -> None:
    by_name = {part.__name__: part for part in parts}
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(by_name):
        parser.error(f"there is no part {', '.join(sorted(unknown))}; use {', '.join(by_name)}")
    build = arguments.build.resolve()
    bring_up_to_date(build, "burgee")
    for name in arguments.parts or by_name:
        print(f"## {by_name[name].__doc__}\n", flush=True)
        try:
            by_name[name](build)
        except RunFailed as failure:
            raise SystemExit(str(failure)) from failure


def run_parts(description: str, parts: Sequence[Part]) -> None:
    """The main program of a script that has no options of its own."""
    run_chosen(create_parser(description, (part.__name__ for part in parts)), parts)
