"""The mesh-independence suite at full size, and on 16 ranks."""

from iteration_counts import (ADJOINT, MOST_FOR_HEIL, MOST_FOR_JANSSEN_WICK, MOST_IN_2D, MOST_IN_3D,
                              PRIMAL, ZONES, CountTest)

FLUID, COUPLED, BLOCK = "turek-hron/cfd1.ini", "turek-hron/fsi1.ini", "richter-3d/steady.ini"


class LargeTest(CountTest):
    def assert_row(self, rows, unknowns, levels, most, column=PRIMAL):
        """A row of the table in docs/verification.md."""
        self.assertGreaterEqual(rows[-1]["unknowns"], unknowns)
        self.assertGreaterEqual(rows[-1]["levels"], levels)
        self.assertLessEqual(max(row[column] for row in rows if row["unknowns"] > 20_000), most)


class FluidBlockTest(LargeTest):
    def test_uniform(self):
        self.assert_row(self.check(FLUID, "uniform", 1_500_000, MOST_IN_2D), 1_400_000, 6, 12)

    def test_zonal(self):
        rows = self.check(FLUID, "zonal", 1_500_000, MOST_IN_2D, overrides=ZONES)
        self.assert_row(rows, 400_000, 12, 12)

    def test_adaptive(self):
        rows = self.check(FLUID, "kelly", 800_000, MOST_IN_2D, refine_fraction=0.9, max_level=11)
        self.assert_row(rows, 500_000, 12, 12)


class CoupledTest(LargeTest):
    def test_uniform(self):
        self.assert_row(self.check(COUPLED, "uniform", 3_000_000, MOST_IN_2D), 2_500_000, 6, 11)

    def test_zonal(self):
        self.assert_row(self.check(COUPLED, "zonal", 2_000_000, MOST_IN_2D), 900_000, 12, 12)

    def test_adaptive(self):
        rows = self.check(COUPLED, "kelly", 2_000_000, MOST_IN_2D, refine_fraction=0.9,
                          max_level=11)
        self.assert_row(rows, 1_600_000, 12, 12)

    def test_adjoint(self):
        rows = self.check(COUPLED, "dwr", 300_000, MOST_IN_2D, goals="body.drag, A.uy",
                          refine_fraction=0.8, max_level=11)
        self.assert_row(rows, 200_000, 12, 13, ADJOINT)

    def test_sixteen_ranks(self):
        self.check(COUPLED, "zonal", 150_000, MOST_IN_2D, ranks=[16])


class JanssenWickTest(CountTest):
    solver, tolerance = "janssen-wick", 1e-6

    def test_uniform(self):
        self.check(COUPLED, "uniform", 3_000_000, MOST_FOR_JANSSEN_WICK)

    def test_zonal(self):
        self.check(COUPLED, "zonal", 3_000_000, MOST_FOR_JANSSEN_WICK)

    def test_adaptive(self):
        self.check(COUPLED, "kelly", 3_000_000, MOST_FOR_JANSSEN_WICK, refine_fraction=0.9)


class HeilTest(CountTest):
    solver, tolerance = "heil-p1", 1e-6

    def test_uniform(self):
        rows = self.counts(COUPLED, "uniform", 200_000)
        self.assertEqual(len(rows), 4)
        self.assertLessEqual(max(row["linear_iterations_max"] for row in rows), MOST_FOR_HEIL)


class ThreeDimensionsTest(LargeTest):
    def test_uniform(self):
        self.assert_row(self.check(BLOCK, "uniform", 3_000_000, MOST_IN_3D), 700_000, 3, 8)
        rows = self.check(self.block_of_twelve_cells(), "uniform", 3_000_000, MOST_IN_3D)
        self.assert_row(rows, 2_600_000, 5, 7)

    def test_adaptive(self):
        rows = self.check(BLOCK, "kelly", 3_000_000, MOST_IN_3D, refine_fraction=0.9)
        self.assert_row(rows, 2_300_000, 8, 8)

    def test_adjoint(self):
        self.check(BLOCK, "dwr", 60_000, MOST_IN_3D, goals="A.ux", refine_fraction=0.7)

    def test_sixteen_ranks(self):
        self.check(BLOCK, "kelly", 60_000, MOST_IN_3D, ranks=[16], refine_fraction=0.7)
