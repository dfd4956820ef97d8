"""[flux] as columns and as a goal."""

import math

from driver import CommandTest, study_of
from meshes import box_mesh
from transient import steps

FLUID = {"density": 2, "kinematic_viscosity": 0.25}


class FluxTest(CommandTest):
    def test_poiseuille_flow_on_a_mesh_with_hanging_nodes(self):
        for dim in (2, 3):
            with self.subTest(dim=dim):
                last = self.run_on_mesh(box_mesh((2,) * dim, lambda x, y, *z: (x, 2 * y, *z)), {
                    "fluid": FLUID, "refinement": {"mode": "zonal"},
                    "zone spot": {"points": (1, 0.1, 0.1)[:dim], "levels": 2, "grading": 0},
                    "boundary x0": {"type": "pressure", "value": 7},
                    "boundary x1": {"type": "pressure", "value": 4},
                    "boundary y1": {"type": "wall"}, "boundary default": {"type": "symmetry"},
                    "flux in": {"boundaries": "x0"}, "flux out": {"boundaries": "x1"},
                    "flux wall": {"boundaries": "y1"}}, ranks=dim).last
                for name, value in {"in.flow": -16, "out.flow": 16, "in.p": 7, "out.p": 4,
                                    "wall.p": 5.5, "out.area": 2, "wall.area": 1}.items():
                    self.assert_close(last[name], value, 1e-7, name)
                self.assertEqual(last["wall.flow"], 0)

    def test_flow_is_relative_to_a_moving_face(self):
        # A piston pushes the fluid out, while the outlet's mesh follows at a quarter of its speed.
        result = self.run_on_mesh(box_mesh((2, 2)), {
            "fluid": FLUID, "time": {"step": 0.1, "end": 0.5, "scheme": "backward-euler"},
            "boundary x0": {"type": "velocity", "value": (0.4, 0),
                            "mesh_displacement": ("0.4*t", 0)},
            "boundary x1": {"type": "outflow", "mesh_displacement": ("0.1*t", 0)},
            "boundary default": {"type": "symmetry"}, "flux piston": {"boundaries": "x0"},
            "flux out": {"boundaries": "x1"}, "flux side": {"boundaries": "y0"}})
        last = steps(result)[-1]
        self.assertAlmostEqual(last["piston.flow"], 0, places=7)
        self.assert_close(last["out.flow"], 0.3, 1e-5)
        self.assert_close(last["side.area"], 1 - 0.3 * 0.5, 1e-6)

    def test_flow_through_a_square_duct_as_a_goal(self):
        series = sum(math.tanh(k * math.pi / 2) / k**5 for k in range(1, 999, 2))
        exact = (1 - 192 / math.pi**5 * series) / 12 * 3 / 0.5 * 2**4 / 4
        result = self.run_on_mesh(box_mesh((1, 2, 2)), {
            "fluid": FLUID, "boundary x0": {"type": "pressure", "value": 3},
            "boundary x1": {"type": "outflow"}, "boundary y1, z1": {"type": "wall"},
            "boundary default": {"type": "symmetry"}, "flux out": {"boundaries": "x1"},
            "reference": {"out.flow": exact}}, study_of("dwr", 6, goals="out.flow", tolerance=2e-4))
        self.assertTrue(result.summary["tolerance_met"])
        self.assert_close(result.last["out.flow"], exact, 2e-4)
        self.assertGreater(len(result.cycles), 1)
        for row in result.study("out.flow"):
            self.assertTrue(0.8 <= row["effectivity"] <= 1.25, row)

    def test_faces_inside_the_fluid_are_refused(self):
        # Cell 1 of the two gets its right face as a further group.
        mesh = box_mesh((2, 1))
        lines = mesh.split("$Elements\n")[1].splitlines()
        _, right, upper_right, _ = lines[1].split()[-4:]
        mesh = mesh.replace(f"$Elements\n{lines[0]}\n",
                            f"$Elements\n{int(lines[0]) + 1}\n99 1 2 77 77 {right} {upper_right}\n")
        result = self.run_on_mesh(mesh, {"fluid": FLUID, "boundary default": {"type": "wall"},
                                         "flux cut": {"boundaries": 77}}, status=2)
        self.assertRegex(result.stderr, r"input\.ini:\d+: \[flux cut\] has faces inside")
