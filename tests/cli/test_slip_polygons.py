"""A curved slip wall that the mesh gives as a polygon is refused, and meant corners are not."""

import math

from driver import CommandTest, study_of
from meshes import box_mesh

FLUID = {"density": 1, "kinematic_viscosity": 1}


def swirl(n_sides, dim=2):
    """A ring that turns rigidly inside the slip wall x1, so that A.vy is 0.75."""
    def place(x, y, *z):
        radius, angle = (1 + x) / 2, 2 * math.pi * y
        return (radius * math.cos(angle), radius * math.sin(angle), *z)
    return box_mesh((2, n_sides, 2)[:dim], place), {
        "fluid": FLUID, "boundary x0": {"type": "velocity", "value": ("-y", "x", 0)[:dim]},
        "boundary x1": {"type": "slip"}, "probe A": {"point": (0.75, 0, 0.5)[:dim]},
        **({"boundary default": {"type": "symmetry"}} if dim == 3 else {})}


def channel(heights):
    return box_mesh((len(heights) - 1, 2), lambda x, y: (
        4 * x, y * heights[round(x * (len(heights) - 1))])), {
        "fluid": FLUID, "boundary x0": {"type": "velocity", "value": (1, 0)},
        "boundary x1": {"type": "outflow"}, "boundary default": {"type": "slip"}}


class SlipPolygonTest(CommandTest):
    def test_polygon_is_refused_where_its_vertices_would_hold(self):
        for n_sides, dim, cycles in ((16, 2, 1), (12, 3, 1), (64, 2, 2), (32, 3, 2)):
            with self.subTest(n_sides=n_sides, dim=dim):
                result = self.run_on_mesh(*swirl(n_sides, dim), study_of("uniform", cycles),
                                          ranks=dim - 1, status=2)
                self.assertRegex(result.stderr,
                                 r"input.ini:\d+: \[boundary x1\] is a polygon.*\[shape\]")

    def test_each_remedy_works(self):
        shape = {"shape wall.type": "circle", "shape wall.boundaries": "x1",
                 "shape wall.center": "0, 0", "shape wall.radius": 1}
        result = self.run_on_mesh(*swirl(16), {**study_of("uniform", 3), **shape})
        self.assert_close(result.last["A.vy"], 0.75, 1e-3)
        self.assertEqual(result.stderr, "")
        result = self.run_on_mesh(*swirl(16), {"boundary x1.corners": "true"})
        self.assertLess(result.last["A.vy"], 0.3)

    def test_fine_polygon_slips_as_long_as_it_is_not_refined(self):
        result = self.run_on_mesh(*swirl(64))
        self.assert_close(result.last["A.vy"], 0.75, 1e-6)
        self.assertEqual(result.stderr, "")

    def test_octagon_may_be_meant_and_draws_a_warning(self):
        self.assertIn("is a polygon", self.run_on_mesh(*swirl(8)).summary["warnings"][0])

    def test_wavy_wall_is_refused_and_a_nozzle_of_straight_pieces_is_not(self):
        wavy = [1 + 0.3 * math.sin(math.pi * k / 8) for k in range(17)]
        self.run_on_mesh(*channel(wavy), study_of("uniform", 2), status=2)
        nozzle = [1, 1, 1, 0.9, 0.8, 0.8, 0.9, 1, 1]
        self.assertEqual(self.run_on_mesh(*channel(nozzle), study_of("uniform", 2)).stderr, "")

    def test_solid_on_rollers_is_held_by_a_polygon_too(self):
        mesh, sections = swirl(16)
        del sections["fluid"]
        self.assertIn("is a polygon", self.run_on_mesh(mesh, {
            **sections, "solid": {"density": 1, "shear_modulus": 1, "poisson_ratio": 0.3},
            "boundary x0": {"type": "clamped"}}, status=2).stderr)
