"""An outflow under gravity has the hydrostatic pressure."""

from driver import CommandTest
from meshes import box_mesh
from transient import steps


def channel(gravity, dim=2, **more):
    return box_mesh((2,) * dim), {
        "fluid": {"density": 1000, "kinematic_viscosity": 1, "gravity": gravity[:dim]},
        "boundary x0": {"type": "velocity", "value": ("0.4*y*(1-y)", 0, 0)[:dim]},
        "boundary x1": {"type": "outflow"}, "boundary y0, y1": {"type": "wall"},
        "boundary default": {"type": "symmetry"}, "probe A": {"point": (1, 0.75, 0.25)[:dim]},
        **more}


class GravityOutflowTest(CommandTest):
    def assert_poiseuille(self, row, pressure):
        self.assert_close(row["A.vx"], 0.075, 1e-6)
        self.assertLess(abs(row["A.vy"]), 1e-7)
        self.assert_close(row["A.p"], pressure, 1e-6)

    def test_level_channel_keeps_poiseuille_flow(self):
        for dim, gravity, pressure in ((2, (0, -9.81), -9810 / 4), (3, (3, -2, -8), 1500)):
            with self.subTest(dim=dim):
                result = self.run_on_mesh(*channel(gravity, dim, **{
                    "refinement": {"mode": "zonal"},
                    "zone spot": {"points": (1, 0.1, 0.1)[:dim], "levels": 2, "grading": 0},
                }), ranks=dim)
                self.assert_poiseuille(result.last, pressure)
                self.assertEqual(result.stderr, "")
                self.assertEqual(result.stdout.count("pressure that is zero at (1, 0.5"), 1)

    def test_gravity_may_change_in_time(self):
        result = self.run_on_mesh(*channel((0, "-10*t"), time={
            "step": 0.1, "end": 0.3, "start": "steady", "scheme": "backward-euler"}))
        self.assert_poiseuille(steps(result)[-1], -3000 / 4)

    def test_centrifugal_force_has_a_hydrostatic_pressure_too(self):
        result = self.run_on_mesh(*channel(("4*x", "4*y")), {"refinement.initial": 4})
        self.assert_close(result.last["A.vx"], 0.075, 1e-4)
        self.assert_close(result.last["A.p"], 2000 * (0.75**2 - 0.5**2), 2e-3)

    def test_each_outlet_has_its_own_datum_so_gravity_drives_a_flow_between_them(self):
        last = self.run_on_mesh(*channel((0.8, -5), **{
            "boundary x0": {"type": "outflow", "backflow": "false"}})).last
        self.assert_poiseuille(last, -5000 / 4)

    def test_film_on_a_slope_has_no_pressure_at_its_free_surface(self):
        mesh, sections = channel((0.8, -5), **{
            "boundary x0": {"type": "velocity", "value": ("0.4*y*(2-y)", 0)},
            "boundary y0": {"type": "wall"}, "boundary y1": {"type": "free"}})
        del sections["boundary y0, y1"]
        last = self.run_on_mesh(mesh, sections).last
        self.assert_close(last["A.vx"], 0.4 * 0.75 * 1.25, 1e-6)
        self.assert_close(last["A.p"], 5000 / 4, 1e-6)

    def test_outlet_that_sinks_goes_deeper(self):
        sunk = {"mesh_displacement": (0, -2)}
        mesh, sections = channel((0, -1), **{
            "boundary x0": {"type": "velocity", "value": ("0.4*y*(1-y)", 0), **sunk},
            "boundary x1": {"type": "outflow", **sunk},
            "boundary y0, y1": {"type": "velocity", "value": (0, 0), **sunk}})
        self.assert_poiseuille(self.run_on_mesh(mesh, sections).last, 2000 - 1000 / 4)

    def test_what_cannot_be_balanced_draws_a_warning_unless_it_is_meant(self):
        for gravity, outlet, words in (((0, "x"), {"type": "outflow"}, "has a curl"),
                                       ((0, -0.1), {"type": "pressure", "value": 0}, "is uniform")):
            with self.subTest(words=words):
                case = channel(gravity, **{"boundary x1": {**outlet, "backflow": "false"}})
                self.assertIn(words, self.run_on_mesh(*case).stderr)
                meant = self.run_on_mesh(*case, {"boundary x1.ignores_gravity": "true"})
                self.assertEqual(meant.stderr, "")
