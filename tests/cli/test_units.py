"""The same problem in other units of length, mass and time takes the same way to the same answer.

Cases state their units by the constants m, kg and s: how many of the case's units make one of SI.
"""

import math
import re
import shutil

from driver import ROOT, CommandTest, read_table, study_of
from meshes import box_mesh
from transient import steps

SI = (1, 1, 1)
UNITS = [(1e3, 1e-3, 1e3), (1e9, 3e15, 7e-3), (2e-7, 1e-12, 3e8)]
SCHEMES = ("shifted-crank-nicolson", "crank-nicolson", "theta", "backward-euler", "bdf2",
           "generalised-alpha")
PASCAL = "kg/m/s^2"


def unit_of(column, dim, units):
    m, kg, s = units
    name = column.split(".")[1] if "." in column else column
    force = kg * m**(dim - 2) / s**2
    return {"time": s, "u": m, "v": m / s, "p": kg / m / s**2, "drag": force, "lift": force,
            "side": force, "flow": m**dim / s, "area": m**(dim - 1)}[re.sub("[xyz]$", "", name)]


def vector(dim, *components):
    return (*components, 0, 0)[:dim]


def bed(dim, parts=("fluid", "solid"), signal="1"):
    """Mesh and case of a flow over a soft bed, driven by a velocity and loaded by gravity."""
    mesh = box_mesh((3, 2, 1)[:dim], lambda x, y, *z: (2 * x + 0.2 * x * (1 - x) * y, y, *z),
                    lambda x, y, *z: "solid" if y < 0.5 and x == 0.5 else "fluid")
    case = {"probe A": {"point": ("m", "0.4*m", "0.3*m")[:dim]},
            "boundary default": {"type": "symmetry" if "fluid" in parts else "free"},
            "boundary y0": {"type": "wall"}, "output": {"fields": "none"}}
    if "fluid" in parts:
        case |= {"fluid": {"regions": "fluid", "density": "2*kg/m^3",
                           "kinematic_viscosity": "0.05*m^2/s"},
                 "boundary x0": {"type": "velocity",
                                 "value": vector(dim, f"y/m*(2 - y/m)*m/s*({signal})")},
                 "boundary x1": {"type": "outflow"}, "force F": {"boundaries": "y0"},
                 "probe A": {"point": ("1.1*m", "0.7*m", "0.3*m")[:dim]}}
    if "solid" in parts:
        case["solid"] = {"regions": "solid", "density": "3*kg/m^3", "poisson_ratio": 0.3,
                         "shear_modulus": f"300*{PASCAL}",
                         "gravity": vector(dim, f"5*m/s^2*({signal})")}
    return mesh, case


def in_units(units):
    return {"mesh.scale": units[0]} | {f"constants.{name}": value
                                       for name, value in zip(("m", "kg", "s"), units)}


class UnitsTest(CommandTest):
    def assert_same(self, run, dim, systems, tolerance):
        """run(units) gives a result. Each unit's columns are compared with their largest value."""
        def rows_in(units):
            result = run(units)
            table = result.folder / "steps.csv"
            return (read_table(table) if table.exists() else result.cycles), result

        expected, first = rows_in(SI)
        names = [name for name in expected[0] if name == "time" or name.count(".") == 1]
        for units in systems:
            with self.subTest(units=units):
                rows, result = rows_in(units)
                self.assertEqual([row["cells"] for row in rows], [row["cells"] for row in expected])
                self.assertEqual(result.stderr.count("warning"), first.stderr.count("warning"))
                self.assertEqual(result.summary["tolerance_met"], first.summary["tolerance_met"])
                for name in ("newton_steps", "linear_iterations_total"):
                    total = sum(row[name] for row in expected)
                    self.assertAlmostEqual(sum(row[name] for row in rows), total,
                                           delta=1 + total / 50, msg=name)
                for name in names:
                    unit = unit_of(name, dim, units)
                    size = max(abs(row[other]) for row in expected for other in names
                               if unit_of(other, dim, (2, 3, 5)) == unit_of(name, dim, (2, 3, 5)))
                    miss = max(abs(a[name] / unit - b[name]) for a, b in zip(rows, expected))
                    self.assertLessEqual(miss, tolerance * size, name)

    def check(self, dim, parts, settings, systems, signal="1", ranks=1, tolerance=1e-6):
        mesh, case = bed(dim, parts, signal)
        self.assert_same(lambda units: self.run_on_mesh(
            mesh, case, settings | in_units(units), 1 if units == SI else ranks),
            dim, systems, tolerance)


class TimeTest(UnitsTest):
    STEPS = {"time.step": "0.02*s", "time.end": "0.4*s", "checkpoint.keep": 0}
    BOTH = ("fluid", "solid")

    def test_a_bar_rings_as_the_closed_form_says(self):
        case = {"solid": {"density": "1000*kg/m^3", "youngs_modulus": f"1e7*{PASCAL}",
                          "poisson_ratio": 0, "gravity": ("10*sin(pi*x/m/2)*m/s^2", 0)},
                "boundary x0": {"type": "clamped"}, "boundary default": {"type": "free"},
                "probe A": {"point": ("m", "m/2")}, "output": {"fields": "none"},
                "time": {"step": "0.0005*s", "end": "0.1*s"}}
        for s in (1, 1000):
            result = self.run_on_mesh(box_mesh((4, 1)), case, in_units((1, 1, s)))
            self.assert_close(steps(result)[-1]["A.ux"], 20 / (50 * math.pi)**2, 0.006)
        shifted = self.run_on_mesh(box_mesh((4, 1)), case,
                                   in_units((1, 1, 1000)) | {"time.shift_time": 1})
        self.assertIn("has theta = 1, which damps", shifted.stderr)

    def test_every_scheme(self):
        for scheme, units in zip(SCHEMES, UNITS * 2):
            with self.subTest(scheme):
                self.check(2, self.BOTH, self.STEPS | {"time.scheme": scheme}, [units],
                           "min(5*t/s, 1.51)")

    def test_adaptive_steps(self):
        signal = "sin(3*t/s) + exp(-((t/s - 0.3)/0.02)^2)"
        for parts, units in zip((["fluid"], ["solid"], self.BOTH), UNITS):
            with self.subTest(parts):
                self.check(2, parts, self.STEPS | {"time.tolerance": 1e-3}, [units], signal,
                           tolerance=1e-5)

    def test_adaptive_mesh_from_a_steady_start_in_3d(self):
        self.check(3, self.BOTH, self.STEPS | {
            "time.end": "0.12*s", "time.start": "steady", "refinement.mode": "adaptive",
            "refinement.interval": 3}, UNITS[1:], "1 + t/s", ranks=2, tolerance=1e-5)

    def test_a_case_that_release_0_1_0_resolved_keeps_its_shift(self):
        stored = ROOT / "tests/data/stored/format-1/time"
        copy = shutil.copytree(stored, self.temporary_folder() / "copy")
        self.assertIn("shift_time = 1\n", (self.run_case(copy / "case.ini").folder
                                           / "case.ini").read_text())
        (copy / "own.ini").write_text((copy / "case.ini").read_text().split("\n", 1)[1])
        resolved = self.run_case(copy / "own.ini").folder / "case.ini"
        self.assertIn("shift_time = auto\n", (self.run_case(resolved).folder
                                              / "case.ini").read_text())


class SteadyTest(UnitsTest):
    def test_studies(self):
        for parts, goal, units in [(["fluid"], "F.drag", UNITS[2]), (["solid"], "A.ux", UNITS[1]),
                                   (["fluid", "solid"], "A.vx, F.drag", UNITS[1])]:
            for dim, study in [(2, study_of("dwr", 5, goals=goal, tolerance=0.01)),
                               (3, study_of("kelly", 2))]:
                with self.subTest(parts=parts, dim=dim):
                    self.check(dim, parts, study, [units])

    def test_a_fluid_that_thins_with_shear(self):
        thinning = {"fluid.kinematic_viscosity": "", "fluid.model": "carreau-yasuda",
                    "fluid.viscosity_zero": "0.3*kg/m/s", "fluid.viscosity_infinity": "0.02*kg/m/s",
                    "fluid.relaxation_time": "2*s", "fluid.power_index": 0.5,
                    "flux out.boundaries": "x1"}
        self.check(2, ["fluid"], thinning | study_of("kelly", 3), UNITS[1:])

    def test_a_file_in_other_units_with_a_shape_and_a_closed_fluid(self):
        # The vertices miss the circle by 1e-4, so they have to be moved.
        def run(units):
            mesh = box_mesh((2, 4), lambda r, a: ((1.0001 + r) * math.cos(a * math.pi / 2),
                                                  (1.0001 + r) * math.sin(a * math.pi / 2)))
            mesh = re.sub(r"(?m)^(\d+) (\S+) (\S+) 0$", lambda found: (
                f"{found[1]} {float(found[2]) * units[0]} {float(found[3]) * units[0]} 0"), mesh)
            case = {"shape inner": {"boundaries": "x0", "type": "circle", "center": (0, 0),
                                    "radius": "m"},
                    "fluid": {"density": "kg/m^3", "kinematic_viscosity": "0.1*m^2/s"},
                    "boundary x0": {"type": "velocity", "value": ("-y*x*y/m^2/s", "x*x*y/m^2/s")},
                    "boundary x1": {"type": "wall"}, "boundary default": {"type": "slip"},
                    "probe A": {"point": ("m/sqrt(2)", "m/sqrt(2)")},
                    "force F": {"boundaries": "x0"},
                    "zone near": {"boundaries": "x0", "grading": 0.5}}
            return self.run_on_mesh(mesh, case,
                                    study_of("zonal", 2) | in_units(units) | {"mesh.scale": 1})

        self.assert_same(run, 2, UNITS, 1e-6)
