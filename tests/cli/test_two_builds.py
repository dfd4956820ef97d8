"""`bench/run builds` notices what differs between two builds, and gives both the same problem."""

import sys

from driver import BURGEE, PROBLEMS, ROOT, CommandTest

sys.path.insert(0, str(ROOT / "bench"))
import two_builds  # noqa: E402

ROW = {"cells": 8, "unknowns": 90, "A.ux": 2.0, "A.uy": 0.1, "A.uz": 1e-14, "A.ux.error": 0.1}


class TwoBuildsTest(CommandTest):
    def test_differences_are_judged(self):
        for change, misses in [({"A.uz": -1e-12, "A.ux.error": 0.2, "A.ux": 2 + 1e-6}, []),
                               ({"A.uy": 0.1 + 2e-7}, ["quantities"]),
                               ({"A.uy": float("nan")}, ["quantities"]),
                               ({"unknowns": 92}, ["meshes or steps"])]:
            with self.subTest(change):
                agreement = two_builds.compare_rows([ROW, ROW | change, ROW], [ROW] * 3)
                self.assertEqual(agreement.misses, misses)

    def test_time_runs_have_a_wider_tolerance(self):
        step = ROW | {"time": 0.1}
        for value, misses in ((2.0001, []), (2.001, ["quantities"])):
            agreement = two_builds.compare_rows([step | {"A.ux": value}], [step])
            self.assertEqual(agreement.misses, misses)

    def test_the_flat_copy_is_the_shipped_case(self):
        name = "turek-hron/csm2.ini"
        self.assertEqual(two_builds.read_flat(PROBLEMS / name)["solid"]["shear_modulus"], "2e6")
        ours, theirs = two_builds.run_in_turn((BURGEE, BURGEE), name)
        agreement = two_builds.compare_rows(ours[0].cycles, theirs[0].cycles)
        self.assertEqual((agreement.difference, agreement.misses), (0, []))
