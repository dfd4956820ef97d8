"""Benchmarks on the triangles and tetrahedra that Gmsh makes by default."""

import shutil
import subprocess
import unittest

from driver import ROOT, CommandTest, study_of

FSI1 = {"A.ux": 2.268089e-5, "A.uy": 8.18594e-4, "body.drag": 14.293960, "body.lift": 0.764751}
RICHTER = {"A.ux": 5.924e-5, "body.drag": 1.327}
RICHTER_ON_HEXAHEDRA = {"A.ux": 5.969e-5, "body.drag": 1.330}  # the limit in its README


@unittest.skipUnless(shutil.which("gmsh"), "Gmsh is not installed")
class BenchmarkTest(CommandTest):
    def solve(self, case, geometry, dim, overrides):
        mesh = self.temporary_folder() / "mesh.msh"
        subprocess.run(["gmsh", "-v", "2", f"-{dim}", ROOT / "tests/data/meshes" / geometry,
                        "-o", mesh], check=True)
        run = self.run_case(case, {"mesh.file": mesh, "output.fields": "none", **overrides})
        most = {name: max(row.get(name) or 0 for row in run.cycles)
                for name in ("linear_iterations_max", "adjoint_iterations_max")}
        print(f"\n{run.cycles[0]['unknowns']} to {run.last['unknowns']} unknowns", most)
        self.assertLessEqual(max(most.values()), 25)
        return run

    def fsi1(self, overrides):
        return self.solve("turek-hron/fsi1.ini", "turek-hron-triangles.geo", 2, overrides)

    def richter(self, overrides):
        return self.solve("richter-3d/steady.ini", "richter-tetrahedra.geo", 3, overrides)

    def assert_within(self, values, references, tolerance):
        errors = {name: abs(values[name] / value - 1) for name, value in references.items()}
        print(*(f"{name} {values[name]:.6g} ({error:.1e})" for name, error in errors.items()))
        self.assertLess(max(errors.values()), tolerance)

    def test_fsi1_with_zones(self):
        self.assert_within(self.fsi1(study_of("zonal", 3)).last, FSI1, 1e-3)

    def test_fsi1_with_goals(self):
        run = self.fsi1({"refinement.tolerance": 1e-3})
        self.assertIn("The tolerance is met", run.stdout)
        self.assert_within(run.last, FSI1, 1e-3)

    def test_richter_with_kelly(self):
        last = self.richter(study_of("kelly", 20, max_unknowns=700_000)).last
        self.assert_within(last, RICHTER, 1e-2)

    def test_richter_with_goals(self):
        run = self.richter({"refinement.tolerance": 1e-2})
        self.assertIn("The tolerance is met", run.stdout)
        self.assert_within(run.last, RICHTER_ON_HEXAHEDRA, 1e-2)
        corrected = {name: run.last[name] + run.last[f"{name}.error"] for name in RICHTER}
        self.assert_within(corrected, RICHTER, 1e-2)
