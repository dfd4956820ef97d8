"""A steady run names what a part is free to do, whatever its load."""

import math

from driver import CommandTest
from meshes import box_mesh

SOLID = {"solid": {"density": 1, "youngs_modulus": 100, "poisson_ratio": 0}}
FLUID = {"fluid": {"density": 1, "kinematic_viscosity": 1}}


def sliding(faces, default="free"):
    return {f"boundary {faces}": {"type": "symmetry"}, "boundary default": {"type": default},
            "output": {"fields": "none"}}


def ring(dim):
    """Round (3, 4), with cells of unequal angles."""
    def place(r, turn, *z):
        angle = 2 * math.pi * turn + 0.3 * math.sin(2 * math.pi * turn)
        return (3 + (1 + r) * math.cos(angle), 4 + (1 + r) * math.sin(angle), *z)
    shape = ({"type": "circle", "center": (3, 4)} if dim == 2 else
             {"type": "cylinder", "center": (3, 4, 0), "axis": (0, 0, 1)})
    return box_mesh((1, 12, 1)[:dim], place), {
        "shape inner": {"boundaries": "x0", "radius": 1, **shape},
        "shape outer": {"boundaries": "x1", "radius": 2, **shape}}


class RigidMotionTest(CommandTest):
    def assert_refused(self, mesh, sections, *words, ranks=1):
        error = self.run_on_mesh(mesh, sections, ranks=ranks, status=2).stderr
        for word in words:
            self.assertIn(word, error)

    def test_translations(self):
        tilted = box_mesh((3, 1), lambda x, y: (1e-4 * (4 * x - 3 * y), 1e-4 * (3 * x + 4 * y)))
        self.assert_refused(tilted, {**SOLID, **sliding("y0")}, "a translation along (0.8, 0.6),")
        self.assert_refused(box_mesh((1, 1, 1)), {**SOLID, **sliding("x0, z1")},
                            "a translation along (0, 1, 0),", ranks=2)
        self.assert_refused(box_mesh((1, 1, 1)), {**SOLID, **sliding("z0")},
                            "translations such as", "a rotation about the axis (0, 0, 1)")

    def test_rotations(self):
        for dim, faces, motion in ((2, "x0", "(3, 4),"),
                                   (3, "x0, z0", "the axis (0, 0, 1) through (3, 4,")):
            mesh, shapes = ring(dim)
            self.assert_refused(mesh, {**SOLID, **shapes, **sliding(faces)},
                                "against a rotation about " + motion)

    def test_each_body_needs_its_own_hold(self):
        mesh = box_mesh((3, 1), region=lambda x, y: ("left", None, "right")[int(3 * x)])
        self.assert_refused(mesh, {**SOLID, **sliding("x0, y0")}, "in region right,")

    def test_hinges(self):
        for dim in (2, 3):
            mesh = box_mesh((2, 2, 1)[:dim],
                            region=lambda x, y, *_: "body" if (x < 0.5) == (y < 0.5) else "water")
            self.assert_refused(mesh, {
                "solid": {**SOLID["solid"], "regions": "body"},
                "fluid": {**FLUID["fluid"], "regions": "water"},
                "boundary x0": {"type": "wall"}, "boundary default": {"type": "free"}}, "hinge")

    def test_a_small_stop_holds_a_long_bar(self):
        for dim in (2, 3):
            mesh = box_mesh((20, 1, 1)[:dim], lambda x, *rest: (1e4 * x, *rest))
            last = self.run_on_mesh(mesh, {
                **SOLID, **sliding(", ".join(["x0", "y0", "z0"][:dim])),
                "boundary x1": {"type": "traction", "value": (1e-5, 0, 0)[:dim]},
                "probe A": {"point": (1e4, 0, 0)[:dim]}}).last
            self.assert_close(last["A.ux"], 1e-3, 1e-5)

    def test_fluids_that_only_slip(self):
        channel = {**FLUID, **sliding("y0, y1", "outflow"),
                   "boundary x0": {"type": "pressure", "value": 1},
                   "probe A": {"point": (0.5, 0.5)}}
        self.assert_refused(box_mesh((2, 2)), channel, "the fluid", "a translation along (1, 0),")
        mesh, shapes = ring(2)
        self.assert_refused(mesh, {**FLUID, **shapes, **sliding("x0, x1")},
                            "rotation about (3, 4),")
        # In time the pressure accelerates it.
        result = self.run_on_mesh(box_mesh((2, 2)), channel, {"time.step": 0.5, "time.end": 1})
        self.assert_close(result.summary["quantities"]["A.vx"], 1, 1e-5)
