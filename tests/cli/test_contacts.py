"""Bodies that meet only in a corner or an edge are as if apart, on any mesh and any ranks."""

from driver import CommandTest
from meshes import box_mesh

# The cells of each body in a box of unit cells.
CONTACTS = {
    "corner in 2D": [(0, 0), (1, 1)],
    "corner": [(0, 0, 0), (1, 1, 1)],
    "edge": [(0, 0, 0), (1, 1, 0)],
    "three edges": [(0, 0, 0), (1, 1, 0), (0, 1, 1), (1, 0, 1)],
}
# Towers on a plate, and pillars between two: the edge's ends are joined, and the edge is not.
PLATE = [(i, j, 0) for i in (0, 1) for j in (0, 1)]
TOWERS = PLATE + [(0, 0, 1), (1, 1, 1)]
PILLARS = TOWERS + [(i, j, 2) for i, j, _ in PLATE]


def mesh_of(cells):
    counts = [max(axis) + 1 for axis in zip(*cells)]
    return box_mesh(counts, lambda *x: [a * n for a, n in zip(x, counts)],
                    lambda *x: "body" if tuple(int(a * n) for a, n in zip(x, counts)) in cells
                    else None)


def sections(dim, held, point):
    return {"solid": {"density": 1, "youngs_modulus": 1e9, "poisson_ratio": 0,
                      "gravity": (1, 0, 0)[:dim]},
            f"boundary {held}": {"type": "clamped"}, "boundary default": {"type": "free"},
            "probe A": {"point": point}, "output": {"fields": "none"},
            # Finer on one side of the contact only.
            "zone one": {"where": "x < 0.9 && y < 0.9", "levels": 1},
            "refinement": {"mode": "zonal", "initial": 3 - dim}}


class ContactTest(CommandTest):
    def test_a_body_does_not_feel_its_neighbour(self):
        for (name, cells), ranks in zip(CONTACTS.items(), (3, 2, 3, 2)):
            dim = len(cells[0])
            for n in (1, ranks):
                with self.subTest(name, ranks=n):
                    case = sections(dim, "x0, x1", (1, 0.9, 0.9)[:dim])
                    result = self.run_on_mesh(mesh_of(cells), case, ranks=n)
                    self.assert_close(result.last["A.ux"], 0.5e-9, 1e-6)
                    self.assertEqual(result.stderr.count("meet only in a corner or an edge"), 1)

    def test_an_edge_between_joined_ends_opens(self):
        for cells in (TOWERS, PILLARS):
            case = sections(3, "z0", (0.999, 0.999, 1.5))
            case["solid"]["gravity"] = ("x < 1 ? -1 : 1", "y < 1 ? -1 : 1", 0)
            case["probe B"] = {"point": (1.001, 1.001, 1.5)}
            serial, parallel = (self.run_on_mesh(mesh_of(cells), case, ranks=n).last
                                for n in (1, 3))
            self.assertLess(serial["A.ux"], -1e-10)
            self.assertGreater(serial["B.ux"], 1e-10)
            self.assert_close(parallel["A.ux"], serial["A.ux"], 1e-6)
