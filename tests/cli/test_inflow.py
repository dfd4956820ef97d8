"""A given velocity brings the flux of its formula, on any mesh."""

import math

from driver import CommandTest, study_of
from meshes import box_mesh
from transient import steps

FLUID = {"density": 1, "kinematic_viscosity": 1}


def duct(inflow, dim, **more):
    return {"fluid": FLUID, "boundary x0": {"type": "velocity", "value": (inflow, 0, 0)[:dim]},
            "boundary x1": {"type": "outflow"}, "boundary default": {"type": "wall"},
            "flux out": {"boundaries": "x1"}, **more}


class InflowTest(CommandTest):
    def test_plug_develops_into_poiseuille_flow_of_its_rate(self):
        mesh = box_mesh((8, 2), lambda x, y: (4 * x, y))
        for outlet in ({"type": "outflow"}, {"type": "velocity", "value": ("6*y*(1-y)", 0)}):
            sections = duct(1, 2, **{"boundary x1": outlet, "probe A": {"point": (3, 0.5)}})
            for row in self.run_on_mesh(mesh, sections, study_of("uniform", 3)).cycles:
                self.assert_close(row["A.vx"], 1.5, 1e-5)

    def test_plug_keeps_its_rate_on_hanging_nodes_and_many_ranks(self):
        for dim in (2, 3):
            with self.subTest(dim=dim):
                mesh = box_mesh((2,) * dim, lambda x, y, *z: (x + 0.3 * y * y, y, *z))
                last = self.run_on_mesh(mesh, duct(1, dim, **{
                    "refinement": {"mode": "zonal"},
                    "zone spot": {"points": (0.01, 0.1, 0.1)[:dim], "levels": 2, "grading": 0},
                }), ranks=3).last
                self.assert_close(last["out.flow"], 1, 1e-7)

    def test_jumps_and_steep_layers_between_the_nodes_count(self):
        for dim, inflow, rate, bound in (
                (2, "0.3 < y < 0.37", 0.07, 1e-5), (2, "(1 - abs(2*y - 1))^(1/7)", 7 / 8, 1e-5),
                (2, "y <= 0.5", 0.5, 1e-5),
                (3, "(y - 0.4)^2 + (z - 0.5)^2 < 0.09", 0.09 * math.pi, 2e-3)):
            with self.subTest(inflow=inflow):
                last = self.run_on_mesh(box_mesh((2,) * dim), duct(inflow, dim)).last
                self.assert_close(last["out.flow"], rate, bound)

    def test_inlet_may_face_any_way(self):
        for axis, side in ((0, 1), (1, 0), (1, 1), (2, 0), (2, 1)):
            with self.subTest(axis=axis, side=side):
                inlet, outlet = (f"{'xyz'[axis]}{s}" for s in (side, 1 - side))
                last = self.run_on_mesh(box_mesh((1, 1, 1)), {
                    "fluid": FLUID, "boundary default": {"type": "wall"},
                    f"boundary {inlet}": {"type": "velocity", "value": tuple(
                        (1 - 2 * side) * (d == axis) for d in range(3))},
                    f"boundary {outlet}": {"type": "outflow"}, "flux out": {"boundaries": outlet},
                    "refinement": {"initial": 1}}).last
                self.assert_close(last["out.flow"], 1, 1e-7)

    def test_plug_does_not_leak_through_the_slip_walls_of_a_nozzle(self):
        for dim in (2, 3):
            with self.subTest(dim=dim):
                mesh = box_mesh((2,) * dim, lambda x, y, *z: (x, y * (1 - x / 2), *z))
                nozzle = duct(1, dim, **{"boundary default": {"type": "slip"}})
                last = self.run_on_mesh(mesh, nozzle, ranks=2).last
                self.assert_close(last["out.flow"], 1, 1e-7)

    def test_plug_keeps_its_rate_on_an_inlet_that_is_bent(self):
        for dim in (2, 3):
            with self.subTest(dim=dim):
                sections = duct(1, dim)
                sections["boundary x0"] = {
                    "type": "velocity", "value": (1, 0.5, 0)[:dim],
                    "mesh_displacement": ("0.3*y^2*(1-y)", 0, 0)[:dim]}
                sections["mesh_motion"] = {"pinned": "true"}
                if dim == 3:
                    sections["boundary z0, z1"] = {"type": "symmetry"}
                last = self.run_on_mesh(box_mesh((2,) * dim), sections).last
                self.assert_close(last["out.flow"], 1, 1e-7)

    def test_plug_beside_a_clamped_solid_keeps_its_rate_in_time(self):
        mesh = box_mesh((2, 4), region=lambda x, y: "bed" if y < 0.25 else "water",
                        apart="bed")
        sections = duct("sin(t)", 2, **{
            "fluid": {**FLUID, "regions": "water"}, "time": {"step": 0.1, "end": 0.3},
            "solid": {"regions": "bed", "density": 1, "shear_modulus": 1e9, "poisson_ratio": 0.3}})
        for row in steps(self.run_on_mesh(mesh, sections, {"time.scheme": "bdf2"}))[1:]:
            self.assert_close(row["out.flow"], 0.75 * math.sin(row["time"]), 1e-5)
