"""The error estimate at singular corners and jumps in the data. long.tolerances has many more."""

import dataclasses

from driver import CommandTest
from known_answers import CAVITY, KNOWN, PLATE, check_claim, fluid, plate_faces
from meshes import box_mesh


class ClaimTest(CommandTest):
    def test_claims(self):
        print()
        for name, goal, tolerance in [
                ("plate", "plate.drag", 1e-3), ("belt", "out.flow", 1e-2), ("step", "in.p", 1e-2),
                ("crack", "A.uy", 1e-3), ("checker", "A.ux", 1e-2), ("patch", "A.uy", 1e-2),
                ("post", "body.drag", 4e-2), ("kovasznay", "A.p", 1e-3), ("cube", "A.ux", 5e-3)]:
            with self.subTest(name=name):
                check_claim(self, name, goal, tolerance)

    def test_estimate_at_a_singularity(self):
        for name, goal in (("plate", "plate.drag"), ("crack", "A.uy"), ("checker", "A.ux")):
            with self.subTest(name=name):
                last = KNOWN[name].study(goal, cycles=12)[1][-1]
                self.assert_close(last["estimate"], last["error"], 0.15)

    def test_load_that_both_meshes_miss(self):
        first = KNOWN["sliver"].study("A.ux", cycles=1)[1][0]
        self.assertGreater(abs(first["error"] / first["value"]), 1e-2)
        self.assert_close(first["estimate"], first["error"], 0.1)

    def test_goal_without_a_limit_is_never_met(self):
        lid = dataclasses.replace(CAVITY, case={**CAVITY.case, "force lid": {"boundaries": "y1"}},
                                  references={"lid.drag": (0, 0)})
        self.assertIs(lid.study("lid.drag", cycles=10, tolerance=0.2)[0]["tolerance_met"], False)

    def test_first_mesh_that_is_far_too_coarse(self):
        """The cavity at Re = 1000 on 4 x 4 cells; the reference is Botella and Peyret's (1998)."""
        case = {**CAVITY.case, "fluid": fluid(1e-3), "probe A": {"point": (0.5, 0.1719)}}
        fast = dataclasses.replace(CAVITY, case=case, references={"A.vx": (-0.3885691, 0)})
        summary, rows = fast.study("A.vx", tolerance=2e-2)
        self.assertIs(summary["tolerance_met"], True)
        self.assertLess(abs(rows[-1]["error"]), 2e-2 * 0.3885691)


class InvarianceTest(CommandTest):
    def assert_same_estimates(self, rows, expected, unit=1):
        self.assertEqual([row["unknowns"] for row in rows], [row["unknowns"] for row in expected])
        for row, other in zip(rows[1:], expected[1:]):
            for column in ("estimate", "bound"):
                self.assert_close(row[column] / unit, other[column], 0.02, column)

    def test_ranks(self):
        for name, goal, cycles in (("plate", "plate.drag", 4), ("belt", "A.vx", 4),
                                   ("patch-3d", "A.uy", 2)):
            with self.subTest(name=name):
                self.assert_same_estimates(KNOWN[name].study(goal, 3, cycles)[1],
                                           KNOWN[name].study(goal, 1, cycles)[1])

    def test_units(self):
        """The plate with other units of length, mass and time."""
        scaled = dataclasses.replace(
            PLATE,
            mesh=box_mesh((10, 2), lambda x, y: (2500 * x - 500, 500 * y), boundary=plate_faces),
            case={**PLATE.case, "fluid": {**fluid(20), "density": 1e-6}})
        self.assert_same_estimates(scaled.study("plate.drag", cycles=5)[1],
                                   PLATE.study("plate.drag", cycles=5)[1], unit=1e-3)
