"""Runs two builds in turn on the shipped cases, and compares their quantities, time and memory."""

import configparser
import os
import re
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from measure import MPI_ENVIRONMENT, PROBLEMS, Run, RunFailed, print_table, run_once, scratch_folder

STEADY_TOLERANCE = 1e-6
TIME_TOLERANCE = 1e-4
N_STEPS = 100
COST_GOAL = 1.05
BAD_INPUT = 2

# A short run is noisy, so the pair is repeated while that is cheap, and the best of each counts.
MAX_ROUNDS = 9
REPEAT_WITHIN_SECONDS = 25

# A component that vanishes by symmetry has no size of its own. It is measured by this share of its
# vector's largest component, and counts as zero if the whole vector is below NEGLIGIBLE.
LEAST_SHARE = 1e-3
NEGLIGIBLE = 1e-12  # such as the rounding in the velocity of a wall

Rows = list[dict[str, float]]


def read_flat(path: Path) -> configparser.ConfigParser:
    """A shipped case with its includes merged and without references, so that 0.1.0 reads it."""
    def read(text_path: Path, into: configparser.ConfigParser) -> None:
        text = text_path.read_text(encoding="utf-8")
        if included := re.search(r"^include = (\S+)", text, re.MULTILINE):
            read(text_path.parent / included[1], into)
        into.read_string(re.sub(r"(?m)^file = (\S+)",
                                lambda line: f'file = "{text_path.parent / line[1]}"', text))

    case = configparser.ConfigParser(interpolation=None, inline_comment_prefixes=";")
    setattr(case, "optionxform", str)  # constants keep their letter case
    read(path, case)
    for section in ("case", "reference"):
        case.remove_section(section)
    return case


def drop_unknown_keys(case: configparser.ConfigParser, program: Path) -> None:
    """A shipped case may state a newer key to keep what an older program does unasked."""
    known = set(re.findall(r"\w+", subprocess.run([program, "params"], check=True, text=True,
                                                  capture_output=True).stdout))
    for section in set(case.sections()) - {"constants"}:
        for key in set(case[section]) - known:
            case.remove_option(section, key)


def select_cases(words: Sequence[str]) -> list[str]:
    names = sorted(str(path.relative_to(PROBLEMS)) for path in PROBLEMS.glob("*/*.ini"))
    for word in words:
        if not any(word in name for name in names):
            raise SystemExit(f"error: no case has '{word}' in its path; use {', '.join(names)}")
    return [name for name in names if not words or any(word in name for word in words)]


def vector_of(quantity: str) -> str:
    return re.sub(r"(drag|lift|side|[xyz])$", "", quantity)


def largest_difference(ours: Rows, theirs: Rows) -> tuple[float, str]:
    """Relative to the largest value of each quantity. One that we lack differs infinitely."""
    sizes = {name: max(abs(row[name]) for row in theirs)
             for name in theirs[0] if "." in name and not name.endswith(".error")}

    def difference(name: str) -> float:
        vector = max(sizes[other] for other in sizes if vector_of(other) == vector_of(name))
        gaps = [abs(a.get(name, float("nan")) - b[name]) for a, b in zip(ours, theirs)]
        if not all(gap >= 0 for gap in gaps):
            return float("inf")
        if vector + max(gaps) < NEGLIGIBLE:
            return 0
        return max(gaps) / max(sizes[name], LEAST_SHARE * vector, NEGLIGIBLE)

    return max((difference(name), name) for name in sizes)


@dataclass
class Agreement:
    extent: str  # what was compared
    difference: float
    quantity: str
    misses: list[str]


def compare_rows(ours: Rows, theirs: Rows) -> Agreement:
    """Row by row, as far as both have the same mesh and time; the last rows in any case."""
    in_time = "time" in theirs[0]
    places = [[(row["cells"], row["unknowns"], f"{row.get('time', 0):.10g}") for row in rows]
              for rows in (ours, theirs)]
    n_common = next((i for i, (a, b) in enumerate(zip(*places)) if a != b),
                    min(len(ours), len(theirs)))
    difference, quantity = largest_difference(ours[:n_common] + ours[-1:],
                                              theirs[:n_common] + theirs[-1:])
    misses = ["quantities"] * (difference > (TIME_TOLERANCE if in_time else STEADY_TOLERANCE))
    unit = "steps" if in_time else "cycles"
    if places[0] == places[1]:
        return Agreement(f"{n_common} {unit}", difference, quantity, misses)
    shared = largest_difference(ours[:n_common], theirs[:n_common])[0] if n_common else 0
    return Agreement(f"{n_common} {unit} to {shared:.0e}, then {ours[-1]['unknowns']:,.0f} against "
                     f"{theirs[-1]['unknowns']:,.0f} unknowns", difference, quantity,
                     [*misses, "meshes or steps"])


def run_in_turn(programs: Sequence[Path], name: str) -> list[list[Run]]:
    """The runs of each program, or none if the case is too new for the second.

    The first reads the shipped file, and the second a flat copy.
    """
    flat = read_flat(PROBLEMS / name)
    drop_unknown_keys(flat, programs[1])
    in_time = "time" in flat
    settings = {"time.end": f"{N_STEPS}*({flat['time']['step']})"} if in_time else {}
    runs: list[list[Run]] = [[], []]
    with scratch_folder() as folder:
        with open(folder / "flat.ini", "w", encoding="utf-8") as file:
            flat.write(file)
        cases = (PROBLEMS / name, folder / "flat.ini")
        if subprocess.run([programs[1], "check", cases[1]], env=MPI_ENVIRONMENT | os.environ,
                          capture_output=True, check=False).returncode == BAD_INPUT:
            return []
        for n_rounds in range(1, MAX_ROUNDS + 1):
            for k in (0, 1) if n_rounds % 2 else (1, 0):
                runs[k].append(run_once(programs[k], cases[k], settings, 1))
            spent = sum(done.seconds for done in runs[0] + runs[1])
            if spent * (n_rounds + 1) / n_rounds > REPEAT_WITHIN_SECONDS:
                break
    return runs


def compare_builds(ours: Path, theirs: Path, words: Sequence[str]) -> bool:
    """Prints the table, and returns whether every goal is met."""
    names, missed = select_cases(words), []

    def row(name: str) -> list[str]:
        try:
            runs = run_in_turn((ours, theirs), name)
        except RunFailed as failure:
            missed.append(str(failure))
            return [name, *[""] * 8, "a run failed"]
        if not runs:
            return [name, "nothing: the other build refuses it", *[""] * 8]
        agreement = compare_rows(runs[0][0].cycles, runs[1][0].cycles)
        seconds, cpu, peak = ([min(getattr(done, cost) for done in own) for own in runs]
                              for cost in ("seconds", "cpu_seconds", "peak_bytes"))
        costs = {"time": seconds, "memory": peak}
        misses = agreement.misses + [cost for cost, (a, b) in costs.items() if a > COST_GOAL * b]
        if misses:
            missed.append(f"{name}: {', '.join(misses)}")
        return [name, agreement.extent, f"{agreement.difference:.0e}", agreement.quantity,
                f"{seconds[0]:.2f}", f"{seconds[0] / seconds[1]:.2f}", f"{cpu[0] / cpu[1]:.2f}",
                f"{peak[0] / 1e6:.0f}", f"{peak[0] / peak[1]:.2f}", ", ".join(misses)]

    print_table(["Case", "Compared", "Largest difference", "In", "Seconds", "Ratio",
                 "Of CPU time", "MB", "Ratio", "Misses"], map(row, names))
    print(f"Ratios are this build's to the other's. The goals are differences of at most "
          f"{STEADY_TOLERANCE:g}, or {TIME_TOLERANCE:g} in time, and ratios of {COST_GOAL}.")
    print("\n".join(["Missed:", *missed]) if missed else "All are met.", end="\n\n")
    return not missed
