"""Goal-oriented refinement: estimates, stopping, notes and the study's tables."""

import math

from driver import CommandTest, study_of
from known_answers import KOVASZNAY, manufactured_solid
from meshes import box_mesh

FSI1 = "turek-hron/fsi1.ini"

# A square obstacle in the middle of a channel
SYMMETRIC_MESH = box_mesh(
    (9, 5), lambda x, y: (3 * x, y),
    lambda x, y: None if 2 / 9 < x < 3 / 9 and 0.4 < y < 0.6 else "water")
SYMMETRIC = {
    "fluid": {"density": 1, "kinematic_viscosity": 0.05},
    "boundary x0": {"type": "velocity", "value": ("4*y*(1-y)", 0)},
    "boundary x1": {"type": "outflow"}, "boundary default": {"type": "wall"},
    "force body": {"boundaries": "hole"},
}


class EffectivityTest(CommandTest):
    def assert_effective(self, result, quantity, low=0.8, high=1.1):
        effectivities = [row["effectivity"] for row in result.study(quantity)[-3:]]
        print(f"\n{quantity}: effectivities", *(f"{value:.2f}" for value in effectivities))
        self.assertEqual(len(effectivities), 3)
        for value in effectivities:
            self.assertTrue(low <= value <= high, effectivities)

    def run_known(self, problem, goal, cycles):
        sections = {**problem.case, "reference": {goal: problem.references[goal][0]}}
        return self.run_on_mesh(problem.mesh, sections, study_of("dwr", cycles, goals=goal))

    def test_force_in_a_manufactured_flow(self):
        self.assert_effective(self.run_known(KOVASZNAY, "floor.drag", 8), "floor.drag")

    def test_probe_in_a_manufactured_solid(self):
        for dim, cycles in ((2, 7), (3, 4)):
            with self.subTest(dim=dim):
                result = self.run_known(manufactured_solid(dim), "A.ux", cycles)
                self.assert_effective(result, "A.ux")

    def test_drag_and_lift_of_a_cylinder(self):
        result = self.run_case("dfg/2d-1.ini", study_of("dwr", 30, goals="body.drag, body.lift",
                                                        tolerance=1e-4))
        self.assertIn("The tolerance is met", result.stdout)
        for quantity, low, high in (("body.drag", 1, 1.1), ("body.lift", 0.8, 1.2)):
            self.assertLess(result.study(quantity)[-1]["relative_error"], 1e-4)
            with self.subTest(quantity=quantity):
                self.assert_effective(result, quantity, low, high)


class StoppingTest(CommandTest):
    def test_goal_of_zero_needs_an_absolute_tolerance(self):
        study = study_of("dwr", 9, goals="body.drag, body.lift", tolerance=1e-2)
        relative = self.run_on_mesh(SYMMETRIC_MESH, SYMMETRIC, study)
        self.assertIn("The tolerance was NOT met", relative.stdout)
        self.assertIn("set refinement.absolute_tolerance", relative.stdout)
        # The goal that cannot be met must not starve the other.
        self.assertLess(abs(relative.last["body.drag.error"]), 1e-2 * relative.last["body.drag"])
        absolute = self.run_on_mesh(SYMMETRIC_MESH, SYMMETRIC,
                                    {**study, "refinement.absolute_tolerance": "0, 1e-2"})
        self.assertIn("The tolerance is met", absolute.stdout)
        self.assertLess(len(absolute.cycles), 9)
        for row in absolute.cycles:  # the marking keeps the mesh symmetric
            self.assertLess(abs(row["body.lift"]), 1e-7)

    def test_unmet_tolerance_names_the_limit(self):
        for limit, reason in [({"cycles": 2}, "refinement.cycles"),
                              ({"max_unknowns": 1500}, "refinement.max_unknowns"),
                              ({"max_level": 1}, "no cell is left")]:
            with self.subTest(limit=limit):
                settings = {"cycles": 99, "goals": "body.drag", "tolerance": 1e-8, **limit}
                result = self.run_on_mesh(SYMMETRIC_MESH, SYMMETRIC, study_of("dwr", **settings))
                self.assertRegex(result.stdout, f"The tolerance was NOT met: .*{reason}")
                self.assertLessEqual(result.last["unknowns"], limit.get("max_unknowns", math.inf))
                self.assertNotIn("lower solver.newton_tolerance", result.stdout)

    def test_compression_without_a_singularity_does_not_stop_refinement(self):
        result = self.run_on_mesh(box_mesh((2, 2)), {
            "solid": {"model": "neo-hooke", "density": 1, "shear_modulus": 1, "lame_lambda": 2,
                      "gravity": ("sin(5*y)/10", 0)},
            "boundary default": {"type": "displacement", "value": ("-0.3*x", 0)},
        }, study_of("kelly", 4))
        self.assertEqual(len(result.cycles), 4)
        self.assertNotIn("too distorted", result.stdout)

    def test_estimate_notices_the_solvers_tolerance(self):
        case, study = "turek-hron/csm1.ini", study_of("dwr", 1, goals="A.uy", initial=2)
        tight = self.run_case(case, study)
        loose = self.run_case(case, {**study, "solver.newton_tolerance": 0.9})
        self.assertNotIn("lower solver.newton_tolerance", tight.stdout)
        self.assertIn("lower solver.newton_tolerance", loose.stdout)


class StudyTest(CommandTest):
    def test_tables_follow_from_the_cycles(self):
        result = self.run_case(FSI1, study_of("dwr", 3, goals="body.drag"))
        rows, cycles = result.study("body.drag"), result.cycles
        self.assertEqual(len(rows), 3)
        for row, cycle, before in zip(rows[1:], cycles[1:], cycles):
            value, estimate = cycle["body.drag"], cycle["body.drag.error"]
            for name, expected in {"value": value, "change": value - before["body.drag"],
                                   "estimate": estimate, "corrected": value + estimate,
                                   "error": 14.29396 - value,
                                   "effectivity": estimate / (14.29396 - value)}.items():
                self.assert_close(row[name], expected, 1e-9, name)
        self.assertIsNone(result.study("A.ux")[-1]["estimate"])
        for name, mark in (("study.md", "|"), ("study.tex", "&")):
            lines = [line for line in (result.folder / name).read_text().splitlines()
                     if "body.drag" in line and mark in line]
            self.assertEqual(len(lines), 3, name)

    def test_observed_order_of_a_smooth_force(self):
        sections = {**KOVASZNAY.case, "probe A": {"point": (0.5, 0.45)}}
        mesh = box_mesh((4, 4), lambda x, y: (x, 0.1 + 0.7 * y))
        rows = self.run_on_mesh(mesh, sections, study_of("uniform", 5)).study("A.vx")
        self.assertEqual([row["order"] is None for row in rows], [True, True, False, False, False])
        self.assertAlmostEqual(rows[-1]["order"], 4, delta=0.2)  # Q2 at a vertex

    def test_adjoints_are_written_on_request(self):
        for wanted in (True, False):
            result = self.run_case(FSI1, {**study_of("dwr", 1, goals="body.drag, A.uy"),
                                          "output.fields": "last", "output.adjoints": wanted})
            index = (result.folder / "solution.xdmf").read_text()
            self.assertIn('"indicator"', index)
            for name in ("body.drag.adjoint_velocity", "A.uy.adjoint_pressure"):
                self.assertEqual(name in index, wanted, name)
