"""Unrefined meshes from Gmsh, against a structured one of the same problem that burgee refines."""

import shutil
import subprocess
from collections.abc import Iterator, Mapping
from pathlib import Path

from measure import ROOT, Run, print_table, run_once, scratch_folder

FOLDER = ROOT / "bench/imports"
SIZES = {2: [0.02, 0.0059], 3: [0.145, 0.074]}
REFINEMENTS = {2: 6, 3: 2}
CELLS_OF_A_SIMPLEX = {2: 3, 3: 4}
IN_TIME = {"time.step": 0.05, "time.end": 0.1}


def make_mesh(folder: Path, dim: int, size: float, structured: bool = False) -> Path:
    if not shutil.which("gmsh"):
        raise SystemExit("this part needs Gmsh (Debian: gmsh)")
    mesh = folder / f"{dim}d-{size}.msh"
    subprocess.run(["gmsh", f"-{dim}", "-v", "1", "-setnumber", "size", str(size), "-setnumber",
                    "structured", f"{structured:d}", FOLDER / f"channel-{dim}d.geo", "-o", mesh],
                   check=True)
    return mesh


def solve(build: Path, dim: int, mesh: Path, settings: Mapping[str, object], ranks: int = 1) -> Run:
    return run_once(build / "burgee", FOLDER / f"channel-{dim}d.ini",
                    {"mesh.file": mesh, "solver.linear_tolerance": 1e-6, **settings}, ranks)


def rows(build: Path, folder: Path, dim: int, in_time: bool) -> Iterator[list[str]]:
    def row(name: str, done: Run) -> list[str]:
        most = max(row["linear_iterations_max"] for row in done.cycles)
        return [name + ", in time" * in_time, f"{done.unknowns:,}", f"{most:.0f}",
                f"{done.seconds:.1f}", f"{done.microseconds:.1f}",
                f"{done.microseconds / refined.microseconds:.1f}", f"{done.kilobytes:.2f}",
                f"{done.kilobytes / refined.kilobytes:.1f}"]

    refined = solve(build, dim, make_mesh(folder, dim, 0.25, structured=True),
                    {**IN_TIME, "refinement.initial": REFINEMENTS[dim]} if in_time
                    else {"refinement.cycles": REFINEMENTS[dim] + 1})
    yield row(f"refined, {dim}D", refined)
    for size in SIZES[dim]:
        done = solve(build, dim, make_mesh(folder, dim, size), IN_TIME if in_time else {})
        n_simplices = done.cycles[-1]["cells"] / CELLS_OF_A_SIMPLEX[dim]
        yield row(f"{n_simplices:,.0f} {'triangles' if dim == 2 else 'tetrahedra'}", done)


def imports(build: Path) -> None:
    """Triangles and tetrahedra as Gmsh makes them, with every linear solve taken to 1e-6"""
    with scratch_folder() as folder:
        print_table(["Mesh", "Unknowns", "Iterations", "Seconds", "µs per unknown", "Ratio",
                     "kB per unknown", "Ratio"],
                    (row for dim, in_time in ((2, False), (3, False), (3, True))
                     for row in rows(build, folder, dim, in_time)))


def imports_on_ranks(build: Path) -> None:
    """The smaller of those meshes on one rank and on two"""
    def row(dim: int) -> list[str]:
        mesh = make_mesh(folder, dim, SIZES[dim][0])
        rounds = [[solve(build, dim, mesh, {}, ranks) for ranks in (1, 2)] for _ in range(2)]
        one, two = (min(runs[k].seconds for runs in rounds) for k in range(2))
        return [f"{dim}D", f"{rounds[0][0].unknowns:,}", f"{one:.1f}", f"{two:.1f}",
                f"{one / two:.2f}"]

    with scratch_folder() as folder:
        print_table(["Mesh", "Unknowns", "One rank, s", "Two ranks, s", "Speed-up"],
                    map(row, (2, 3)))
