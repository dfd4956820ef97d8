"""Iteration counts of the fluid block alone, the coupled system and its adjoint.

L_uu alone is in numerics/test_mesh_multigrid.c, and larger meshes are in long/test_large_counts.py.
"""

from iteration_counts import (MOST_FOR_HEIL, MOST_FOR_JANSSEN_WICK, MOST_IN_2D, MOST_IN_3D, ZONES,
                              CountTest)

FLUID, COUPLED, BLOCK = "turek-hron/cfd1.ini", "turek-hron/fsi1.ini", "richter-3d/steady.ini"


class FluidBlockTest(CountTest):
    def test_uniform(self):
        self.check(FLUID, "uniform", 100_000, MOST_IN_2D)

    def test_zonal(self):
        self.check(FLUID, "zonal", 100_000, MOST_IN_2D, ranks=[2], overrides=ZONES)

    def test_adaptive(self):
        self.check(FLUID, "kelly", 30_000, MOST_IN_2D, refine_fraction=0.8)


class CoupledTest(CountTest):
    def test_uniform(self):
        self.check(COUPLED, "uniform", 200_000, MOST_IN_2D)

    def test_zonal(self):
        self.check(COUPLED, "zonal", 150_000, MOST_IN_2D)

    def test_adaptive(self):
        self.check(COUPLED, "kelly", 40_000, MOST_IN_2D, ranks=[3], refine_fraction=0.8)

    def test_twelve_levels(self):
        rows = self.check(COUPLED, "zonal", 10**6, MOST_IN_2D, max_level=11, cycles=3,
                          overrides={"zone corners.levels_per_cycle": 3, "zone corners.grading": 1})
        self.assertEqual(rows[-1]["levels"], 12)

    def test_adjoint(self):
        self.check(COUPLED, "dwr", 25_000, MOST_IN_2D, ranks=[2], goals="body.drag, A.uy",
                   refine_fraction=0.7)


class JanssenWickTest(CountTest):
    solver, tolerance = "janssen-wick", 1e-6

    def test_uniform(self):
        self.check(COUPLED, "uniform", 200_000, MOST_FOR_JANSSEN_WICK)

    def test_zonal(self):
        self.check(COUPLED, "zonal", 150_000, MOST_FOR_JANSSEN_WICK)

    def test_adaptive_with_adjoints(self):
        self.check(COUPLED, "dwr", 12_000, MOST_FOR_JANSSEN_WICK, ranks=[2], goals="A.uy",
                   refine_fraction=0.7)


class HeilTest(CountTest):
    solver, tolerance = "heil-p1", 1e-6

    def test_cycles_do_as_well_as_the_factorised_first_mesh(self):
        counts = [row["linear_iterations_max"] for row in self.counts(COUPLED, "uniform", 50_000)]
        self.assertEqual(len(counts), 3)
        self.assertLessEqual(max(counts), min(MOST_FOR_HEIL, counts[0] + 1), counts)


class ThreeDimensionsTest(CountTest):
    def test_uniform(self):
        self.check(self.block_of_twelve_cells(), "uniform", 400_000, MOST_IN_3D)

    def test_adaptive(self):
        self.check(BLOCK, "kelly", 60_000, MOST_IN_3D, ranks=[2], refine_fraction=0.7)
