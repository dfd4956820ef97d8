"""Refinement studies with every linear solve taken to one tolerance, and bounds on their counts."""

from pathlib import Path

from driver import CommandTest, study_of
from meshes import block_in_a_channel, write_case

ADJOINT, PRIMAL = "adjoint_iterations_max", "linear_iterations_max"
MOST_IN_2D, MOST_IN_3D = 25, 30
MOST_ADDED_BY_RANKS = 3
MOST_FOR_JANSSEN_WICK, MOST_FOR_HEIL = 20, 27  # for 1e-6

# The rigid case has no zones of its own.
ZONES = {"zone body.boundaries": "cylinder, interface", "zone body.grading": 2,
         "zone tip.points": "0.6, 0.19, 0.6, 0.21", "zone tip.levels": 3,
         "zone tip.levels_per_cycle": 1, "zone tip.grading": 2}


class CountTest(CommandTest):
    solver, tolerance = "schur", 1e-8

    def block_of_twelve_cells(self):
        """Coarse enough for five uniform meshes to fit in memory."""
        return write_case(self.temporary_folder(), *block_in_a_channel())

    def counts(self, case, mode, max_unknowns, ranks=1, overrides=None, **settings):
        study = study_of(mode, **{"cycles": 60, "max_unknowns": max_unknowns, **settings})
        solver = {"solver.linear": self.solver, "solver.linear_tolerance": self.tolerance}
        rows = self.run_case(case, study | solver | (overrides or {}), ranks).cycles
        print(f"\n{Path(case).name}, {self.solver}, {mode}, {ranks} rank(s)")
        print(" unknowns  levels  iterations  adjoint")
        for row in rows:
            print(f"{row['unknowns']:9} {row['levels']:7} {row[PRIMAL]:11}",
                  f"{row.get(ADJOINT, ''):8}")
        return rows

    def assert_bounded(self, rows, most, column=PRIMAL):
        """No upward trend means that the last three meshes add one iteration at most.

        The first mesh does not count, as it is factorised.
        """
        counts = [row[column] for row in rows]
        self.assertGreaterEqual(len(counts), 3)
        self.assertLessEqual(max(counts), most, counts)
        self.assertLessEqual(counts[-1], counts[1:][-3:][0] + 1, counts)

    def assert_ranks_add_little(self, rows, serial_rows, column=PRIMAL):
        self.assertEqual(len(rows), len(serial_rows))
        for row, serial in zip(rows, serial_rows):
            self.assertEqual(row["unknowns"], serial["unknowns"])
            self.assertLessEqual(row[column], serial[column] + MOST_ADDED_BY_RANKS)

    def check(self, case, mode, max_unknowns, most, ranks=(), **settings):
        """The bounds on one rank, and on each number of ranks."""
        columns = (PRIMAL, ADJOINT) if mode == "dwr" else (PRIMAL,)
        rows = self.counts(case, mode, max_unknowns, **settings)
        for column in columns:
            self.assert_bounded(rows, most, column)
        for n_ranks in ranks:
            parallel_rows = self.counts(case, mode, max_unknowns, n_ranks, **settings)
            for column in columns:
                self.assert_ranks_add_little(parallel_rows, rows, column)
        return rows
