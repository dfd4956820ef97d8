"""Meshes that other people made, against published or exact answers. They are not ours to ship, so
these tests need them in the folder that $BURGEE_MESHES names."""

import os
import unittest
from pathlib import Path

from driver import CommandTest, burgee

MESHES = Path(os.environ.get("BURGEE_MESHES", "")).resolve()

FSI1 = """
[shape cylinder]
type = circle
boundaries = 80, 81
center = 0.2, 0.2
radius = 0.05
[fluid]
regions = 0
density = 1000
kinematic_viscosity = 1e-3
[solid]
regions = 1
density = 1000
shear_modulus = 0.5e6
poisson_ratio = 0.4
[boundary 0]
type = velocity
value = 1.2*y*(0.41-y)/0.41^2, 0
[boundary 1]
type = outflow
[boundary 2, 80, 81]
type = wall
[probe A]
point = 0.6, 0.2
[force body]
boundaries = 80, 81, interface
"""

CYLINDER_AT_RE_20 = """
[shape cylinder]
type = circle
boundaries = Circle
center = 0, 0
radius = 0.5
[fluid]
density = 1
kinematic_viscosity = 1/20
[boundary Left]
type = velocity
value = 1, 0
[boundary Top, Bottom]
type = slip
[boundary Right]
type = outflow
[boundary Circle]
type = wall
[force body]
boundaries = Circle
"""

HALF_CHANNEL = """
[fluid]
density = 1
kinematic_viscosity = 0.1
[boundary Inlet]
type = velocity
value = 1 - y^2, 0
[boundary Outlet]
type = outflow
[boundary Symmetry]
type = symmetry
[boundary Wall]
type = wall
[probe A]
point = 0.1, 0.5
"""

CSM1 = """
[solid]
density = 1000
shear_modulus = 0.5e6
poisson_ratio = 0.4
gravity = 0, -2
[boundary Clamped]
type = clamped
[boundary FSInterface]
type = free
[probe A]
point = 0.6, 0.2
"""

CANTILEVER = """
[solid]
density = 1000
youngs_modulus = 1e8
poisson_ratio = 0
gravity = 1, 0, 0
[boundary Clamped]
type = clamped
[boundary FSI]
type = free
[probe A]
point = 0.1525, 0.125, 0.1
"""

# Lamé's solution for a pressure p in a hole of radius a: u = p a^2 / (2 mu r), outward.
PRESSURISED_HOLE = """
[shape hole]
type = circle
boundaries = Line5, Line6, Line7, Line8
center = 0, 0
radius = 3
[solid]
density = 1
shear_modulus = 1e6
poisson_ratio = 0.3
[boundary Line5, Line6, Line7, Line8]
type = pressure
value = 1
[boundary default]
type = displacement
value = 4.5e-6*x/(x^2+y^2), 4.5e-6*y/(x^2+y^2)
[probe A]
point = 3, 0
"""


@unittest.skipUnless(os.environ.get("BURGEE_MESHES"), "needs BURGEE_MESHES")
class ForeignMeshTest(CommandTest):
    def write_case(self, mesh, text):
        case = self.temporary_folder() / "case.ini"
        case.write_text(f'[mesh]\nfile = "{MESHES / mesh}"\n{text}', encoding="utf-8")
        return case

    def solve(self, mesh, text, cycles):
        last = self.run_case(self.write_case(mesh, text),
                             {"refinement.cycles": cycles, "output.fields": "none"}).last
        print(mesh, last)
        self.assertLessEqual(last["linear_iterations_max"], 30)
        return last

    def test_ucd_mesh_gives_fsi1(self):
        last = self.solve("turek_hron_fsi_ucd.inp", FSI1, cycles=3)
        self.assert_close(last["body.drag"], 14.294, 2e-3)
        for name, published in ("A.ux", 2.268e-5), ("A.uy", 8.19e-4), ("body.lift", 0.7648):
            self.assert_close(last[name], published, 1e-2, name)

    def test_force_on_part_of_the_cylinder_draws_a_warning(self):
        case = self.write_case("turek_hron_fsi_ucd.inp", FSI1)
        self.assertEqual(burgee("check", case).stderr, "")
        for boundaries in "80", "80, interface":
            check = burgee("check", case, "--set", f"force body.boundaries={boundaries}")
            self.assertEqual(check.returncode, 0)
            self.assertRegex(check.stderr, r"\[force body\] leaves out.*\b81\b")

    def test_unstructured_cylinder_has_the_known_drag(self):
        last = self.solve("cylinder_2d_v22.msh", CYLINDER_AT_RE_20, cycles=2)
        # The coefficient of Dennis and Chang (1970), whose flow has no bounds.
        self.assert_close(2 * last["body.drag"], 2.045, 2e-2)

    def test_nine_node_channel_is_exact_for_poiseuille_flow(self):
        last = self.solve("channel_quad9_v22.msh", HALF_CHANNEL, cycles=3)
        self.assert_close(last["A.vx"], 0.75, 1e-7)
        self.assert_close(last["A.p"], 2 * 0.1 * (0.3 - 0.1), 1e-7)

    def test_binary_flag_gives_csm1(self):
        last = self.solve("flag_2d_v41_binary.msh", CSM1, cycles=2)
        self.assert_close(last["A.ux"], -7.18767e-3, 5e-3)
        self.assert_close(last["A.uy"], -66.1023e-3, 5e-3)

    def test_flap_bends_as_a_beam(self):
        last = self.solve("flap_3d_v41.msh", CANTILEVER, cycles=1)
        self.assert_close(last["A.ux"], 1.5 * 1000 * 0.1**4 / (1e8 * 0.005**2), 1e-2)

    def test_abaqus_hole_follows_lame(self):
        last = self.solve("hole_2d_abaqus.inp", PRESSURISED_HOLE, cycles=3)
        self.assert_close(last["A.ux"], 1.5e-6, 1e-4)
