"""The fluid's mesh follows whatever ends on its boundaries and moves."""

from driver import CommandTest, study_of
from meshes import box_mesh
from transient import steps

WATER = {"regions": "water", "density": 1, "kinematic_viscosity": 1}
STIFF = {"regions": "lid", "density": 1, "youngs_modulus": 1e8, "poisson_ratio": 0.3}


def channel_under_a_lid(dim, ends, push):
    """A channel of length 2 and height 1, whose lid is moved from above."""
    mesh = box_mesh((2, 4, 1)[:dim], lambda x, y, *z: (2 * x, 2 * y, *z),
                    lambda x, y, *z: "lid" if y > 0.5 else "water", apart="lid")
    return mesh, {
        "fluid": WATER, "solid": STIFF, "boundary x0": {"type": "pressure", "value": 1},
        "boundary x1": {"type": "outflow"}, "boundary y0": {"type": "wall"},
        "boundary x0_lid, x1_lid": ends, "boundary default": {"type": "symmetry"},
        "boundary y1_lid": {"type": "displacement", "value": push[:dim]},
        "flux out": {"boundaries": "x1"}, "force lid": {"boundaries": "interface"}}


class SlidingMeshTest(CommandTest):
    def test_lid_is_pushed_into_a_channel(self):
        for dim, cycles in ((2, 4), (3, 2)):
            for ends in ({"type": "slip"}, {"type": "displacement", "value": (0, -0.2, 0)[:dim]}):
                with self.subTest(dim=dim, ends=ends):
                    result = self.run_on_mesh(*channel_under_a_lid(dim, ends, (0, -0.2, 0)),
                                              study_of("uniform", cycles), ranks=dim)
                    self.assertIn("mesh slides along [boundary x0]", result.stdout)
                    for row in result.cycles:
                        self.assert_close(row["out.flow"], 0.8**3 / 24, 1e-6)
                        self.assert_close(row["lid.drag"], 0.4, 1e-6)

    def test_open_ends_follow_a_lid_that_also_moves_along_the_channel(self):
        result = self.run_on_mesh(*channel_under_a_lid(2, {"type": "free"}, (0.1, -0.2)),
                                  study_of("uniform", 5))
        self.assertIn("mesh moves freely on [boundary x1]", result.stdout)
        self.assert_close(result.last["out.flow"], result.cycles[-2]["out.flow"], 1e-3)
        self.assert_close(result.last["out.flow"], 0.8**3 / 24, 0.03)

    def test_mesh_stays_where_the_solid_is_clamped(self):
        result = self.run_on_mesh(*channel_under_a_lid(2, {"type": "wall"}, (0, "-0.1*x*(2-x)")),
                                  {"probe A.point": "0, 0.5"})
        self.assertNotIn("note:", result.stdout)
        self.assertEqual(result.last["A.uy"], 0)

    def test_piston_sweeps_most_of_a_cylinder_with_walls(self):
        for wall in ("wall", "slip"):
            with self.subTest(wall=wall):
                last = steps(self.run_on_mesh(box_mesh((8, 8), region=lambda *x: "water"), {
                    "fluid": WATER, "time": {"step": 0.1, "end": 0.8},
                    "mesh_motion": {"model": "harmonic"},
                    "boundary x0": {"type": "velocity", "value": (1, 0),
                                    "mesh_displacement": ("t", 0)},
                    "boundary x1": {"type": "outflow"}, "boundary default": {"type": wall},
                    "flux out": {"boundaries": "x1"}}))[-1]
                self.assert_close(last["out.flow"], 1, 1e-5)
                self.assert_close(last["min_jacobian"], 0.2, 1e-5)
