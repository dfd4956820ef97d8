"""Imported meshes that are large before any refinement."""

from driver import CommandTest
from generated_meshes import channel_case, unstructured_channel, write_case
from meshes import box_mesh


class LargeImportTest(CommandTest):
    def solve(self, dim, n, initial):
        case = write_case(self.temporary_folder(), unstructured_channel(dim, n), channel_case(dim))
        last = self.run_case(case, {"refinement.initial": initial, "refinement.cycles": 1,
                                    "refinement.max_unknowns": 5000000}).last
        print({name: last[name] for name in
               ("cells", "unknowns", "linear_iterations_max", "seconds", "body.drag")})
        self.assertLessEqual(last["linear_iterations_max"], 20)
        return last

    def check(self, dim, n, least_cells, coarse_n, initial):
        imported = self.solve(dim, n, initial=0)
        self.assertGreaterEqual(imported["cells"], least_cells)
        self.assert_close(imported["body.drag"], self.solve(dim, coarse_n, initial)["body.drag"],
                          1e-2)

    def test_50000_quadrilaterals(self):
        self.check(dim=2, n=54, least_cells=50000, coarse_n=6, initial=3)

    def test_4000_hexahedra(self):
        self.check(dim=3, n=4, least_cells=4000, coarse_n=2, initial=1)

    def test_import_is_factorised_after_a_failure(self):
        cavity = box_mesh((176, 176)), {
            "fluid": {"density": 1, "kinematic_viscosity": 1}, "boundary default": {"type": "wall"},
            "boundary y1": {"type": "velocity", "value": (1, 0)}, "probe A": {"point": (0.3, 0.6)},
            "solver": {"linear_tolerance": 1e-6}}
        result = self.run_on_mesh(*cavity, {"solver.max_linear_iterations": 3})
        self.assertIn("factorising that mesh instead", result.stdout)
        self.assert_close(result.last["A.vx"], self.run_on_mesh(*cavity).last["A.vx"], 1e-6)
