"""A claim that the tolerance is met is true, and comes at a fair price."""

from driver import CommandTest, study_of
from known_answers import FSI1, check_claim

RUNS = {
    "kovasznay": {"floor.drag": (1e-3, 1e-6), "A.p": (1e-2, 1e-4)},
    "cylinder": {"body.drag": (1e-3, 1e-4), "body.lift": (1e-2,)},
    "plate": {"plate.drag": (1e-2, 5e-3, 3e-3, 1e-3, 1e-4)},
    "cavity": {"A.vx": (1e-2, 1e-4), "B.vy": (1e-3, 1e-5)},
    "belt": {"A.vx": (1e-2, 1e-3), "roof.drag": (1e-3, 1e-4), "out.flow": (1e-4,)},
    "square": {"body.drag": (3e-2, 1e-3), "body.lift": (1e-2,), "A.p": (3e-3, 3e-4)},
    "step": {"A.vx": (1e-3,), "B.p": (5e-3, 1e-4), "floor.drag": (1e-3,), "in.p": (1e-2, 1e-4)},
    "bracket": {"A.ux": (1e-2, 1e-4), "A.uy": (1e-3, 1e-5)},
    "crack": {"A.uy": (5e-2, 1e-4), "B.ux": (1e-2, 1e-3)},
    "checker": {"A.ux": (5e-2, 1e-2, 1e-3)},
    "patch": {"A.uy": (1e-2, 1e-3, 1e-5)},
    "sliver": {"A.ux": (1e-2, 2e-3)},
    "cook": {"A.uy": (1e-2, 1e-4)},
    "tee": {"side.flow": (5e-3, 1e-3)},
    "fsi1": {"A.ux": (1e-3,), "A.uy": (1e-2,), "body.drag": (1e-4,), "body.lift": (3e-3,)},
    "post": {"A.ux": (1e-2, 1e-3), "body.drag": (4e-2, 1e-4)},
    "solid-3d": {"A.ux": (1e-4,)},
    "bracket-3d": {"A.ux": (1e-2,), "A.uy": (5e-3,)},
    "patch-3d": {"A.uy": (1e-2,)},
    "cube": {"A.ux": (3e-3, 1e-3)},
    "post-3d": {"A.ux": (3e-2,), "body.drag": (2e-2,)},
}


class ToleranceTest(CommandTest):
    def test_claims(self):
        print()
        for name, goals in RUNS.items():
            for goal, tolerances in goals.items():
                for tolerance in tolerances:
                    with self.subTest(name=name, goal=goal, tolerance=tolerance):
                        check_claim(self, name, goal, tolerance)

    def test_effectivities_of_fsi1(self):
        """As shipped, and on to a tighter tolerance. Where the error passes through zero it is far
        smaller than its parts, and no ratio to it means much."""
        result = self.run_case(FSI1.case, study_of(
            "dwr", 40, goals=", ".join(FSI1.references), tolerance=3e-5, max_unknowns=400_000))
        self.assertIs(result.summary["tolerance_met"], True)
        for goal in FSI1.references:
            rows = result.study(goal)
            kept = [row["effectivity"] for before, row in zip(rows, rows[1:])
                    if row["unknowns"] > 30_000 and row["effectivity"] is not None
                    and row["error"] / before["error"] > 0.1]
            print(f"\n{goal}:", *(f"{value:.2f}" for value in kept),
                  f"last {rows[-1]['value']:.7g} +- {rows[-1]['bound']:.1e}")
            with self.subTest(goal=goal):
                self.assertTrue(kept and all(0.8 <= value <= 1.25 for value in kept), kept)
                self.assertLessEqual(rows[-1]["relative_error"], 3e-5)
