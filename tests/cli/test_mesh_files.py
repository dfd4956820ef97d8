"""A result folder repeats and resumes its run when the mesh is several files."""

import shutil

from driver import ROOT, CommandTest, run_into
from transient import resume, steps

MESHES = ROOT / "tests/data/meshes"
CASE = """
[mesh]
file = {mesh}
[solid]
regions = 1, 2
density = 1
shear_modulus = 100
poisson_ratio = 0.3
[boundary 1]
type = displacement
value = 0.01 * t, 0
[boundary default]
type = free
[probe A]
point = 1.2, 1.2
[time]
step = 0.1
end = 0.2
"""


def final_shift(result):
    return steps(result)[-1]["A.ux"]


class MeshFilesTest(CommandTest):
    def setUp(self):
        self.inputs = self.temporary_folder()
        self.results = self.temporary_folder() / "results"
        for path in [*MESHES.glob("converted/quad4-pair*"), MESHES / "quad4-v22.msh"]:
            shutil.copy(path, self.inputs)

    def case(self, mesh):
        (self.inputs / "case.ini").write_text(CASE.format(mesh=mesh))
        return self.inputs / "case.ini"

    def assert_stands_alone(self, mesh):
        expected = final_shift(self.run_case(self.case("quad4-v22.msh"), {"time.end": 0.4}))
        run_into(self.results, self.case(mesh))
        shutil.rmtree(self.inputs)
        moved = self.results.rename(self.results.with_name("moved"))
        resumed = resume(moved, moved / "case.ini", {"time.end": 0.4})
        self.assert_close(final_shift(resumed), expected, 1e-8)
        self.assert_close(final_shift(self.run_case(moved / "case.ini", ranks=2)), expected, 1e-8)

    def test_xdmf_with_named_facets_and_an_absolute_path(self):
        facets = (self.inputs / "quad4-pair_facets.xdmf").rename(self.inputs / "sides.xdmf")
        facets.write_text(facets.read_text().replace("quad4-", f"{self.inputs}/quad4-"))
        self.assert_stands_alone("quad4-pair.xdmf\nfacets = sides.xdmf")

    def test_facets_of_an_earlier_run_are_not_kept(self):
        run_into(self.results, self.case("quad4-pair.xdmf"))
        parts = self.results / "case-mesh.xdmf.parts"
        self.assertEqual(len(list(parts.iterdir())), 3)
        (self.inputs / "quad4-pair_facets.xdmf").unlink()
        case = self.case("quad4-pair.xdmf")
        case.write_text(case.read_text().replace(
            "[boundary 1]", "[select left]\nwhere = x < 1e-9\n[boundary left]"))
        run_into(self.results, case)
        self.assertEqual([path.name for path in parts.iterdir()], ["1-quad4-pair.h5"])
