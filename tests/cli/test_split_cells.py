"""Meshes of triangles, tetrahedra and prisms, which are split as they are read."""

import math

from driver import ROOT, CommandTest, burgee, study_of
from meshes import write_case

MESHES = ROOT / "tests/data/meshes"
FLUID = {"density": 1, "kinematic_viscosity": 1}


def cylinders(dim):
    kind = {"type": "circle"} if dim == 2 else {"type": "cylinder", "axis": (0, 0, 1)}
    return {f"shape {name}": {**kind, "boundaries": name, "center": (0,) * dim, "radius": radius}
            for name, radius in (("inner", 1), ("outer", 2))}


class TubeTest(CommandTest):
    def widening_errors(self, name, dim, cycles, shapes):
        """Relative to Lame's solution, for a pressure inside."""
        result = self.run_on_mesh("", {
            "solid": {"density": 1, "shear_modulus": 3, "lame_lambda": 5}, **shapes,
            "boundary inner": {"type": "pressure", "value": 1e-6},
            "boundary outer": {"type": "free"}, "boundary default": {"type": "symmetry"},
            "probe A": {"point": (1.2, 0.9, 0.3)[:dim]},
        }, {**study_of("uniform", cycles), "mesh.file": MESHES / name}, ranks=dim - 1)
        exact = 0.8e-6 / 3 * (1.5 / 16 + 4 / (6 * 1.5))
        return [abs(row["A.ux"] / exact - 1) for row in result.cycles]

    def test_a_shape_places_the_new_nodes(self):
        for name, dim, cycles, bound in (("triangle3-v22.msh", 2, 4, 2e-5),
                                         ("tet4-v41.msh", 3, 2, 1e-3),
                                         ("prism6-v22.msh", 3, 2, 1e-3)):
            with self.subTest(name=name):
                errors = self.widening_errors(name, dim, cycles, cylinders(dim))
                self.assertLess(errors[-1], bound, errors)

    def test_cells_of_second_order_keep_their_curvature(self):
        for name in ("triangle6-abaqus.inp", "tet10-v41-binary.msh", "tet10-abaqus.inp",
                     "prism18-v22.msh", "prism15-v22.msh", "prism15-abaqus.inp"):
            with self.subTest(name=name):
                # Abaqus files from Gmsh call the cells plane stress, which draws only a warning.
                errors = self.widening_errors(name, 2 if "triangle" in name else 3, 1, {})
                self.assertLess(errors[0], 0.02)

    def test_pyramids_are_refused_with_a_remedy(self):
        result = self.run_on_mesh((MESHES / "pyramids-v22.msh").read_text(), {
            "fluid": FLUID, "boundary default": {"type": "wall"}}, status=2)
        self.assertRegex(result.stderr, r"mesh.msh:\d+: the mesh has pyramids.*Recombine")


def abaqus_cell(kind, points, n_faces):
    lines = ["*NODE", *(f"{i}, {', '.join(map(str, x))}" for i, x in enumerate(points, 1)),
             f"*ELEMENT, TYPE={kind}", ", ".join(map(str, [1, *range(1, len(points) + 1)])),
             "*NSET, NSET=base", ", ".join(map(str, range(1, len(points[0]) + 1)))]
    for k in range(1, n_faces + 1):
        lines += [f"*SURFACE, NAME=s{k}", f"1, S{k}"]
    return "\n".join(lines) + "\n"


class GroupTest(CommandTest):
    def test_abaqus_surfaces_and_node_sets_name_the_parts_of_a_face(self):
        base = [(0, 0, 0), (3, 0, 0), (0, 4, 0)]
        for kind, points, areas in (
                ("CPE3", [x[:2] for x in base], [3, 5, 4]),
                ("C3D4", [*base, (0, 0, 1)], [6, 1.5, 6.5, 2]),
                ("C3D6", base + [(x, y, 1 + (x > 0)) for x, y, _ in base],
                 [6, 2 * math.sqrt(10), 4.5, 7.5, 4])):
            with self.subTest(kind=kind):
                names = [f"s{k + 1}" for k in range(len(areas))]
                last = self.run_on_mesh(abaqus_cell(kind, points, len(areas)), {
                    "fluid": FLUID, "boundary default": {"type": "wall"},
                    **{f"flux {name}": {"boundaries": name} for name in [*names, "base"]}}).last
                for name, area in zip([*names, "base"], [*areas, areas[0]]):
                    self.assert_close(last[f"{name}.area"], area, 1e-12, name)

    def test_check_places_a_sliver(self):
        points = [(0, 0, 0), (1, 1, 0), (0, 1, 0.01), (1, 0, 0.01)]
        mesh = abaqus_cell("C3D4", points, 0)
        process = burgee("check", write_case(self.temporary_folder(), mesh, {
            "fluid": FLUID, "boundary default": {"type": "wall"}}))
        self.assertEqual(process.returncode, 0, process.stderr)
        self.assertRegex(process.stderr, r"4 cells are nearly flat.*cell 1 at \(0\.\d+, 0\.\d+, ")
