"""The steady benchmarks that need large meshes, and the stopping rule against finer runs."""

from driver import CommandTest, study_of

FSI1 = "turek-hron/fsi1.ini"
REFERENCES = {"A.ux": 2.268e-5, "A.uy": 8.19e-4, "body.drag": 14.2940, "body.lift": 0.7648}
GOALS = ", ".join(REFERENCES)


def relative_errors(row, references):
    errors = {name: abs(row[name] / value - 1) for name, value in references.items()}
    print(f"\n{row['unknowns']:9}", *(f"{name} {error:.1e}" for name, error in errors.items()))
    return errors


class ConvergenceTest(CommandTest):
    def check_approach(self, study):
        """Slow, because of the corners: the last mesh is four times nearer than the first."""
        rows = [row for row in self.run_case(FSI1, study).cycles if row["unknowns"] > 10_000]
        first, last = relative_errors(rows[0], REFERENCES), relative_errors(rows[-1], REFERENCES)
        self.assertLess(max(last.values()), min(3e-3, max(first.values()) / 4))

    def test_uniform(self):
        self.check_approach(study_of("uniform", 5))

    def test_kelly(self):
        self.check_approach(study_of("kelly", 40, max_unknowns=400_000))

    def test_drag_as_the_goal(self):
        rows = self.run_case(FSI1, study_of("dwr", 40, goals="body.drag",
                                            max_unknowns=250_000)).cycles
        large = [row for row in rows if row["unknowns"] >= 80_000]
        self.assertGreaterEqual(len(large), 3)
        for row in large:
            self.assertLess(relative_errors(row, REFERENCES)["body.drag"], 1e-4)


class StoppingTest(CommandTest):
    def check_stop(self, overrides):
        """Returns the run; if it claims its tolerance, a much finer one has to agree."""
        run = self.run_case(FSI1, {**study_of("dwr", 40, goals=GOALS, tolerance=1e-3,
                                              max_unknowns=300_000), **overrides})
        if "The tolerance is met" in run.stdout:
            finer = self.run_case(FSI1, {**study_of("dwr", 40, goals=GOALS, refine_fraction=0.8,
                                                    max_unknowns=6 * run.last["unknowns"]),
                                         **overrides}).last
            # Corrected by its estimate, it stands for a mesh with four times its unknowns.
            best = {name: finer[name] + finer[f"{name}.error"] for name in REFERENCES}
            self.assertGreater(finer["unknowns"], 2 * run.last["unknowns"])
            self.assertLess(max(relative_errors(run.last, best).values()), 1e-3)
        return run

    def test_other_speeds_and_stiffnesses(self):
        for speed, modulus in ((0.1, 0.5e6), (0.4, 2e6), (0.2, 1e5)):
            with self.subTest(speed=speed, modulus=modulus):
                run = self.check_stop({"constants.U": speed, "solid.shear_modulus": modulus})
                self.assertIn("The tolerance is met", run.stdout)

    def test_very_soft_flag(self):
        soft = {"constants.U": 0.3, "solid.shear_modulus": 2e4, "fluid.density": 1260,
                "fluid.kinematic_viscosity": 2e-3}
        run = self.check_stop(soft)
        self.assertRegex(run.stdout, "The tolerance is met|too distorted to refine")
        # Asked for more, the study has to hold back at the corners rather than fail.
        deep = self.run_case(FSI1, {**study_of("kelly", 40, max_unknowns=150_000), **soft})
        self.assertIn("too distorted to refine", deep.stdout)


class ThreeDimensionsTest(CommandTest):
    def test_richter(self):
        last = self.run_case("richter-3d/steady.ini", {"output.fields": "none"}).last
        errors = relative_errors(last, {"A.ux": 5.924e-5, "body.drag": 1.327})
        self.assertLess(max(errors.values()), 1e-2)
        self.assertLessEqual(last["unknowns"], 1_500_000)

    def test_dfg_3d_1z(self):
        last = self.run_case("dfg/3d-1z.ini", {"output.fields": "none"}).last
        force = 0.2**2 * 0.1 * 0.41 / 2  # for a coefficient of one
        errors = relative_errors(last, {"body.drag": 6.18533 * force,
                                        "body.lift": 0.009401 * force})
        self.assertLess(errors["body.drag"], 1e-3)
        self.assertLess(errors["body.lift"], 3e-2)
