"""Problems whose goals are known far better than a study is asked to find them.

    python3 tests/known_answers.py NAME ...

makes a problem's references again: it runs the problem's `finer` study and prints each cycle. Those
meshes follow no estimator. They are graded toward the singular points or edges in advance. A
reference is the limit of the cycles, and its uncertainty about their last change. A slab in 3D has
the references of its 2D section; the other problems without such a study say where theirs are from.
"""

import itertools
import math
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from driver import PROBLEMS, run_into, study_of
from meshes import box_mesh, write_case


@dataclass
class Problem:
    mesh: str | None  # None for a shipped case
    case: dict | str  # its sections, or the shipped case's path
    references: dict  # goal: (value, uncertainty)
    finer: dict = field(default_factory=dict)
    finer_mesh: str | None = None

    def run(self, folder, overrides, mesh=None, ranks=1):
        case = write_case(folder, mesh or self.mesh, self.case) if self.mesh else self.case
        return run_into(Path(folder) / "results", PROBLEMS / case, overrides, ranks)

    def study(self, goal, ranks=1, cycles=40, **settings):
        """Refines for one goal. Returns the summary, and its rows with their true `error`."""
        with tempfile.TemporaryDirectory() as folder:
            result = self.run(folder, study_of("dwr", cycles, goals=goal, absolute_tolerance=0,
                                               **settings), ranks=ranks)
            exact = self.references[goal][0]
            return result.summary, [row | {"error": exact - row["value"]}
                                    for row in result.study(goal)]


def graded_toward(*coordinates, initial=3, levels=21):
    return {**study_of("zonal", 3, initial=initial, max_level=29), "solver.newton_tolerance": 1e-9,
            "zone singular.points": ", ".join(map(str, coordinates)),
            "zone singular.levels": levels, "zone singular.grading": 3}


def fluid(viscosity):
    return {"density": 1, "kinematic_viscosity": viscosity}


def velocity(*value):
    return {"type": "velocity", "value": value}


WALL, OUTFLOW, SLIP, FREE = ({"type": name} for name in ("wall", "outflow", "slip", "free"))
ELASTIC = {"density": 1, "shear_modulus": 1e6, "poisson_ratio": 0.3}

# Kovasznay's flow at Re = 10 has no body force. Its shear on y = 0.1 gives the drag.
RE = 10
RATE = RE / 2 - math.sqrt(RE**2 / 4 + 4 * math.pi**2)
KOVASZNAY = Problem(
    box_mesh((3, 3), lambda x, y: (x + 0.3 * x * (1 - x) * y, 0.1 + 0.7 * y)),
    {"constants": {"k": RATE}, "fluid": fluid(1 / RE), "force floor": {"boundaries": "y0"},
     "probe A": {"point": (0.134, 0.167)},
     "boundary default": velocity("1 - exp(k*x)*cos(2*pi*y)", "k/(2*pi)*exp(k*x)*sin(2*pi*y)")},
    {"floor.drag": ((2 * math.pi + RATE**2 / (2 * math.pi)) * math.sin(0.2 * math.pi)
                    * math.expm1(RATE) / RATE / RE, 0),
     "A.p": ((math.expm1(2 * RATE) / (2 * RATE) - math.exp(2 * RATE * 0.134)) / 2, 0)})


def manufactured_solid(dim):
    """u = (sin(2x - 1)/10, 0[, 0]) in St. Venant-Kirchhoff with lambda + 2 mu = 4."""
    zeros, stretch = (0,) * (dim - 1), "(1 + cos(2*x - 1)/5)"
    return Problem(
        box_mesh((2,) * dim, lambda x, y, *z: (x + x * (1 - x) * y / 2, y, *z)),
        {"solid": {"density": 1, "shear_modulus": 1, "lame_lambda": 2,
                   "gravity": (f"0.8*sin(2*x - 1)*(3*{stretch}^2 - 1)", *zeros)},
         "boundary x0": {"type": "displacement", "value": ("-sin(1)/10", *zeros)},
         "boundary x1": {"type": "traction", "value": (f"2*{stretch}*({stretch}^2 - 1)", *zeros)},
         "boundary default": SLIP, "probe A": {"point": (1,) * dim}},
        {"A.ux": (math.sin(1) / 10, 0)})


# The coefficients of Nabh (1998), as forces
CYLINDER = Problem(None, "dfg/2d-1.ini", {"body.drag": (5.57953523384 * 0.002, 1e-12),
                                          "body.lift": (0.010618948 * 0.002, 2e-12)})


def plate_faces(name, x, y):
    return "plate" if name == "y0" and x > 0.2 else name


# A flat plate at Re = 100 that follows a slip wall. A level leaves 0.7 of the drag's error.
PLATE = Problem(
    box_mesh((10, 2), lambda x, y: (2.5 * x - 0.5, 0.5 * y), boundary=plate_faces),
    {"fluid": fluid(0.02), "boundary x0": velocity(1, 0), "boundary x1": OUTFLOW,
     "boundary plate": WALL, "boundary default": SLIP, "force plate": {"boundaries": "plate"}},
    {"plate.drag": (0.3169790, 4e-7)}, graded_toward(0, 0, 2, 0, levels=24))

# The lid's velocity jumps at both its ends.
CAVITY = Problem(
    box_mesh((4, 4)),
    {"fluid": fluid(0.01), "boundary y1": velocity(1, 0), "boundary default": WALL,
     "probe A": {"point": (0.5, 0.5)}, "probe B": {"point": (0.3, 0.8)}},
    {"A.vx": (-0.20914914, 7e-8), "B.vy": (0.20299446, 7e-8)},
    graded_toward(0, 1, 1, 1, initial=4, levels=16))

# A belt in a channel's floor: the data jump within one boundary, at a vertex and between two.
BELT = Problem(
    box_mesh((6, 2), lambda x, y: (3 * x, y)),
    {"fluid": fluid(0.1), "boundary y0": velocity("x > 0.9 && x < 2 ? 1 : 0", 0),
     "boundary y1": WALL, "boundary default": {**OUTFLOW, "backflow": "false"},
     "probe A": {"point": (1.5, 0.5)}, "flux out": {"boundaries": "x1"},
     "force roof": {"boundaries": "y1"}},
    {"A.vx": (0.03350925, 3e-8), "roof.drag": (0.1121193, 4e-7),
     "out.flow": (0.18500364, 3e-8)},
    graded_toward(0.9, 0, 2, 0, 0, 0, 3, 0, 0, 1, 3, 1, initial=4, levels=22))

# A square off a channel's axis: four re-entrant corners, whose errors in the lift cancel in part
SQUARE = Problem(
    box_mesh((12, 6), lambda x, y: (3 * x, 1.2 * y),
             lambda x, y: None if 0.25 < x < 1 / 3 and 1 / 3 < y < 0.5 else "water"),
    {"fluid": fluid(0.02), "boundary x0": velocity("y*(1.2-y)/0.36", 0), "boundary x1": OUTFLOW,
     "boundary default": WALL, "force body": {"boundaries": "hole"},
     "probe A": {"point": (1.3, 0.55)}},
    {"body.drag": (0.4496225, 4e-7), "body.lift": (0.0473985, 3e-7), "A.p": (0.2062027, 2e-7)},
    graded_toward(0.75, 0.4, 0.75, 0.6, 1, 0.4, 1, 0.6, 1.3, 0.55, initial=2))


def bracket(dim):
    """An L under its weight, clamped at the top. In 3D it is a slab in plane strain."""
    zeros = (0,) * (dim - 2)
    sides = {"boundary z0, z1": SLIP} if zeros else {}
    return Problem(
        box_mesh((4, 4, 1)[:dim], lambda x, y, *z: (x, y, *(c / 4 for c in z)),
                 lambda x, y, *z: None if min(x, y) > 0.5 else "steel"),
        {"solid": {**ELASTIC, "gravity": (0, -1, *zeros)}, "boundary y1": WALL, **sides,
         "boundary default": FREE, "probe A": {"point": (1, 0, *zeros)}},
        {"A.ux": (-2.1232721e-6, 4e-13), "A.uy": (-2.7347088e-6, 6e-13)},
        {} if zeros else graded_toward(0.5, 0.5, 0, 1, 0.5, 1, initial=4))


def patch(dim):
    """A beam under a load that ends inside a face, and begins so near a vertex that the Gauss
    points of the first meshes miss it. In 3D it is a slab in plane strain, under a traction."""
    load = "(x > 1.01 && x < 2.45 ? 1e-3 : 0)"
    boundaries = {"boundary y1": {"type": "pressure", "value": load}} if dim == 2 else {
        "boundary y1": {"type": "traction", "value": (0, f"-{load}", 0)}, "boundary z0, z1": SLIP}
    return Problem(
        box_mesh((4, 1, 1)[:dim], lambda x, y, *z: (4 * x, y, *z)),
        {"solid": ELASTIC, "boundary x0, x1": WALL, "boundary y0": FREE, **boundaries,
         "probe A": {"point": (2, 0, 0)[:dim]}},
        {"A.uy": (-2.843120e-9, 1e-15)},
        graded_toward(0, 0, 0, 1, 4, 0, 4, 1, 1.01, 1, 2.45, 1, initial=4) if dim == 2 else {})


# A cube that is clamped at one side and pulled at the other: singular edges that meet
CUBE = Problem(
    box_mesh((2, 2, 2)),
    {"solid": ELASTIC, "boundary x0": WALL, "boundary y0, z0": SLIP, "boundary default": FREE,
     "boundary x1": {"type": "traction", "value": (1, 0, 0)}, "probe A": {"point": (1, 1, 1)}},
    {"A.ux": (4.0786e-7, 3e-11)}, study_of("uniform", 4),
    box_mesh((4, 4, 4), lambda x, y, z: (x**3, 1 - (1 - y)**3, 1 - (1 - z)**3)))

FSI1 = Problem(None, "turek-hron/fsi1.ini",  # its README has the command
               {"A.ux": (2.268089e-5, 2e-11), "A.uy": (8.18594e-4, 5e-9),
                "body.drag": (14.293960, 2e-6), "body.lift": (0.764751, 2e-6)})


def post(dim):
    """An elastic post on a channel's floor. In 3D it is a slab between planes of symmetry."""
    zeros = (0,) * (dim - 2)
    sides = {"boundary z0, z1": {"type": "symmetry"}} if zeros else {}
    return Problem(
        box_mesh((6, 2, 1)[:dim], lambda x, y, *z: (3 * x, y, *z),
                 lambda x, y, *z: "post" if 1 / 3 < x < 0.5 and y < 0.5 else "water"),
        {"fluid": {"regions": "water", **fluid(0.1)}, "solid": {"regions": "post", **ELASTIC},
         "boundary x0": velocity("4*y*(1-y)", 0, *zeros), "boundary x1": OUTFLOW, **sides,
         "boundary default": WALL, "probe A": {"point": (1.25, 0.5, *zeros)},
         "force body": {"boundaries": "interface"}},
        {"A.ux": (7.38487e-6, 4e-11), "body.drag": (5.020874, 4e-6)},
        {} if zeros else graded_toward(1, 0, 1.5, 0, 1, 0.5, 1.5, 0.5, levels=18))


# Flow over a backward-facing step, with probes that lie inside cells
STEP = Problem(
    box_mesh((8, 2), lambda x, y: (4 * x, y),
             lambda x, y: None if x < 0.25 and y < 0.5 else "water"),
    {"fluid": fluid(0.01), "boundary x0": velocity("16*(y-0.5)*(1-y)", 0), "boundary x1": OUTFLOW,
     "boundary default": WALL, "probe A": {"point": (1.7, 0.33)}, "probe B": {"point": (0.4, 0.7)},
     "force floor": {"boundaries": "y0"}, "flux in": {"boundaries": "x0"}},
    {"in.p": (0.3082999, 1e-7), "A.vx": (0.2033955, 1e-7), "B.p": (0.1795304, 1e-7),
     "floor.drag": (0.02459324, 3e-8)},
    graded_toward(1, 0.5, 1.7, 0.33, 0.4, 0.7, 4, 0, 4, 1, initial=4, levels=18))

# Half a sheet with an edge crack, whose tip has the strongest singularity of a single material
CRACK = Problem(
    box_mesh((3, 2), boundary=lambda name, x, y: "crack" if name == "y0" and x < 1 / 3 else name),
    {"solid": ELASTIC, "boundary y0, x1": SLIP, "boundary default": FREE,
     "boundary y1": {"type": "pressure", "value": -1e-3}, "probe A": {"point": (0, 0)},
     "probe B": {"point": (0.3, 0.07)}},
    {"A.uy": (3.861793e-10, 3e-16), "B.ux": (2.029180e-11, 3e-17)},
    graded_toward(1 / 3, 0, 0.3, 0.07, initial=5, levels=21))

# Two stiff and two soft squares that meet in a point. A level leaves 0.7 of the error.
CHECKER = Problem(
    box_mesh((2, 2), region=lambda x, y: "stiff" if (x < 0.5) == (y < 0.5) else "soft"),
    {"solid stiff": {"regions": "stiff", **ELASTIC, "shear_modulus": 2e7},
     "solid soft": {"regions": "soft", **ELASTIC}, "boundary x0, y0": SLIP, "boundary y1": FREE,
     "boundary x1": {"type": "traction", "value": (1e-3, 0)}, "probe A": {"point": (1, 1)}},
    {"A.ux": (1.525764e-10, 3e-16)},
    graded_toward(0.5, 0.5, 0, 0.5, 1, 0.5, 0.5, 0, 0.5, 1, initial=5, levels=22))

# A weight that begins so near a line of vertices that the Gauss points of the first meshes miss it.
# The strain is uniaxial, with lambda + 2 mu = 3.5e6.
SLIVER = Problem(
    box_mesh((2, 2)),
    {"solid": {**ELASTIC, "gravity": ("x > 0.51 ? 1e-3 : 0", 0)}, "boundary x1": FREE,
     "boundary default": SLIP, "probe A": {"point": (1, 0.5)}},
    {"A.ux": (1e-3 * (1 - 0.51**2) / 2 / 3.5e6, 1e-18)})

# Cook's membrane, whose free corners under shear are weakly singular
COOK = Problem(
    box_mesh((2, 2), lambda x, y: (48 * x, 44 * x + y * (44 - 28 * x))),
    {"solid": {"model": "neo-hooke", "density": 1, "shear_modulus": 80, "poisson_ratio": 0.45},
     "boundary x0": WALL, "boundary x1": {"type": "traction", "value": (0, 0.1)},
     "boundary default": FREE, "probe A": {"point": (48, 60)}},
    {"A.uy": (0.1413925, 3e-7)}, graded_toward(0, 0, 0, 44, 48, 44, 48, 60, initial=4, levels=14))

# A plug flow that divides at a tee. The parts of the error cancel on coarse meshes.
TEE = Problem(
    box_mesh((5, 4), lambda x, y: (5 * x, 4 * y),
             lambda x, y: "water" if y < 0.25 or 0.4 < x < 0.6 else None),
    {"fluid": fluid(0.025), "boundary x0": velocity(1, 0), "boundary x1, y1": OUTFLOW,
     "boundary default": WALL, "flux side": {"boundaries": "y1"}},
    {"side.flow": (0.279946, 2e-7)}, graded_toward(0, 0, 0, 1, 2, 1, 3, 1, levels=16))

KNOWN = {"kovasznay": KOVASZNAY, "cylinder": CYLINDER, "plate": PLATE, "cavity": CAVITY,
         "belt": BELT, "square": SQUARE, "step": STEP, "bracket": bracket(2), "crack": CRACK,
         "checker": CHECKER, "patch": patch(2), "sliver": SLIVER, "fsi1": FSI1, "post": post(2),
         "solid-3d": manufactured_solid(3), "bracket-3d": bracket(3), "patch-3d": patch(3),
         "cook": COOK, "tee": TEE, "cube": CUBE, "post-3d": post(3)}


def check_claim(test, name, goal, tolerance, ranks=1):
    """The tolerance is claimed, and truly, on at most four times the unknowns that it needed."""
    problem = KNOWN[name]
    exact, uncertainty = problem.references[goal]
    allowed = tolerance * abs(exact)
    test.assertLess(uncertainty, allowed / 5)
    summary, rows = problem.study(goal, ranks, tolerance=tolerance, max_unknowns=200_000)
    test.assertIs(summary["tolerance_met"], True)
    test.assertLessEqual(abs(rows[-1]["error"]), allowed)
    # The first mesh from which on the error stays within the tolerance
    *_, needed = itertools.takewhile(lambda row: abs(row["error"]) <= allowed, reversed(rows))
    excess = rows[-1]["unknowns"] / needed["unknowns"]
    print(f"{name:10} {goal:10} {tolerance:5.0e} {rows[-1]['unknowns']:6} unknowns, "
          f"{excess:.1f} times those needed; error {abs(rows[-1]['error']) / allowed:.2f} of it")
    test.assertLessEqual(excess, 4)
    for row in rows[1:]:  # so that every looser tolerance would have been claimed truly too
        test.assertLessEqual(abs(row["error"]), row["bound"] + uncertainty, row)
    return rows


if __name__ == "__main__":
    for problem in (KNOWN[name] for name in sys.argv[1:]):
        with tempfile.TemporaryDirectory() as scratch:
            for row in problem.run(scratch, problem.finer, problem.finer_mesh).cycles:
                print(f"{row['unknowns']:9}",
                      *(f"{goal} {row[goal]:.10e}" for goal in problem.references))
