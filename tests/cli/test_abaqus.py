"""Abaqus models mean what they mean to Abaqus, or are refused."""

import itertools

from driver import CommandTest
from meshes import write_case


def bar(dim, element_type=None):
    """Two unit cells along x, with the node sets Set-1 at x = 2 and root at x = 0."""
    points = [p[::-1] for p in itertools.product(*[(0, 1)] * (dim - 1), (0, 1, 2))]
    lines = ["*Node"] + [", ".join(map(str, (i, *p))) for i, p in enumerate(points, 1)]
    lines.append(f"*Element, type={element_type or ('CPE4' if dim == 2 else 'C3D8R')}, elset=all")
    for cell in (0, 1):
        nodes = [1 + cell + n for n in (0, 1, 4, 3, 6, 7, 10, 9)[:2**dim]]
        lines.append(", ".join(map(str, (1 + cell, *nodes))))
    last = len(points)
    return "\n".join(lines) + (f"\n*Nset, nset=Set-1, gen\n3, {last}, 3\n"
                               f"*Nset, nset=root, generate\n1, {last}, 3\n")


def assembly(dim, instances, rest=""):
    text = f"*Heading\n*Part, name=Bar\n{bar(dim)}*End Part\n*Assembly, name=Assembly\n"
    for name, placement in instances.items():
        text += f"*Instance, name={name}, part=Bar\n{placement}*End Instance\n"
    return text + rest + "*End Assembly\n"


class AbaqusTest(CommandTest):
    def pull(self, mesh, clamped, tip, gravity=(1, 0, 0), poisson_ratio=0, ranks=1, status=0):
        """A bar of length 2 under its weight, whose tip moves by 2e-6."""
        case = write_case(self.temporary_folder(), mesh, {
            "solid": {"density": 1, "youngs_modulus": 1e6, "poisson_ratio": poisson_ratio,
                      "gravity": gravity[:len(tip)]},
            f"boundary {clamped}": {"type": "clamped"}, "boundary default": {"type": "free"},
            "probe A": {"point": tip}, "output": {"fields": "none"}})
        return self.run_case(case, ranks=ranks, status=status)

    def assert_tip(self, result, name="A.ux"):
        self.assert_close(result.last[name], 2e-6, 1e-5)
        self.assertNotIn("warning", result.stderr)

    def test_a_plain_name_is_the_assemblys(self):
        for dim, ranks in [(2, 1), (3, 2)]:
            left = "*Nset, nset=Set-1, instance=Bar-1\n1, 4, 7, 10\n"
            mesh = assembly(dim, {"Bar-1": ""}, left)
            self.assert_tip(self.pull(mesh, "Set-1", (2, 0.5, 0.5)[:dim], ranks=ranks))
            self.assert_tip(self.pull(mesh, "Bar-1.Set-1", (0, 0.5, 0.5)[:dim]))
            self.assert_tip(self.pull(mesh, "Bar-1.root", (2, 0.5, 0.5)[:dim]))

    def test_reference_points_and_unused_parts_are_left_out(self):
        rest = ("*Node\n3, 5., 0.5, 0.\n6, 6., 0.5, 0.\n*Nset, nset=held\n3, 6, Bar-1.1, Bar-1.4\n")
        mesh = f"*Part, name=Spare\n{bar(2)}*End Part\n" + assembly(2, {"Bar-1": ""}, rest)
        self.assert_tip(self.pull(mesh, "held", (2, 0.5)))

    def test_an_instance_is_moved_and_then_turned(self):
        mesh = assembly(2, {"Bar-1": "3., 1., 0.\n1., 0., 0., 1., 0., 1., 90.\n"})
        self.assert_tip(self.pull(mesh, "root", (-0.5, 4), (0, 1)), "A.uy")
        mesh = assembly(3, {"Bar-1": "1., 0., 0.\n0., 0., 0., 1., 1., 1., -120.\n"})
        self.assert_tip(self.pull(mesh, "root", (0.5, 0.5, 3), (0, 0, 1), ranks=3), "A.uz")

    def test_instances_of_one_part_keep_their_sets(self):
        rest = '*Surface, name=held\nBar-1.1, S4\n"Bar 2".2, S2\n'
        mesh = assembly(2, {"Bar-1": "", '"Bar 2"': "0, 3\n"}, rest)
        self.assert_tip(self.pull(mesh, "held", (2, 0.5)))
        self.assert_tip(self.pull(mesh, "held", (0, 3.5), ranks=2))
        self.assertIn("Bar-1.root", self.pull(mesh, "root", (2, 0.5), status=2).stderr)
        touching = assembly(2, {"a": "", "b": "2, 0\n"})
        self.assertIn("merge the instances", self.pull(touching, "a.root", (1, 1), status=2).stderr)

    def test_an_instance_may_have_its_own_mesh(self):
        mesh = f"*Part, name=Bar\n*End Part\n*Instance, name=a, part=Bar\n0, 1\n{bar(2)}"
        self.assert_tip(self.pull(mesh + "*End Instance\n", "root", (2, 1.5)))

    def test_local_systems(self):
        for system, tip, gravity, name in [
                ("5, 1, 0", (7, 1.5, 0.5), (1, 0, 0), "A.ux"),
                ("5, 1, 0, 5, 3, 0", (4.5, 3, 0.5), (0, 1, 0), "A.uy"),
                ("5, 1, 0, 5, 1, 2\n8, 1, 7", (5.5, 1.5, 2), (0, 0, 1), "A.uz")]:
            self.assert_tip(self.pull(f"*System\n{system}\n{bar(3)}", "root", tip, gravity), name)
        polar = bar(2).replace("4, 0, 1\n5, 1, 1\n", "").replace(
            "*Element", f"*Node, system=C\n4, 1, 90\n5, {2**0.5}, 45\n*Element")
        self.assert_tip(self.pull("*System\n9, 9\n*System\n" + polar, "root", (2, 1)))

    def test_a_node_set_of_elements(self):
        rest = "*Element, type=T2D2, elset=edge\n9, 1, 4\n*Nset, nset=held, elset=edge\n"
        self.assert_tip(self.pull(bar(2) + rest, "held", (2, 0.5)))

    def test_other_idealisations_do_not_pass_for_plane_strain(self):
        solid, shell = "*Solid Section, elset=all\n", "*Shell Section, elset=all\n0.1\n"
        for mesh, status, message in [
                (bar(2, "CAX4"), 2, 'mesh.msh:8: the element type "CAX4" is axisymmetric'),
                (bar(2, "CPS4R") + solid, 2, "mesh.msh:8: the element type CPS4R"),
                (bar(2, "CPEG4") + solid, 2, "CPEG4"),
                (bar(2, "S4R") + shell, 2, "*Shell Section asks for shells"),
                (bar(2) + "*Element, type=B21\n7, 1, 2\n*Beam Section\n", 2, "*Beam Section"),
                (bar(2, "CPS4"), 0, "in plane strain"),
                (bar(2) + "*Equation\n2\n3, 1, 1., 6, 1, -1.\n", 0, "*Equation is ignored")]:
            with self.subTest(message):
                result = self.pull(mesh, "root", (2, 0.5), poisson_ratio=0.3, status=status)
                self.assertIn(message, result.stderr)
        self.assert_tip(self.pull(bar(2, "CPS4") + solid, "root", (2, 0.5)))
        converted = "*HEADING\nAbaqus DataFile\nwritten by meshio v5\n" + bar(2, "CAX4P")
        self.assert_tip(self.pull(converted, "root", (2, 0.5)))
