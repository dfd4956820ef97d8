"""What a run does and says when cells fold."""

from driver import CommandTest, study_of
from meshes import box_mesh, write_case
from transient import piston, resume

ELASTIC = {"mesh_motion.model": "elastic"}
NOTE = "going on with mesh_motion.model = elastic"


def bent_post(dim, speed):
    """A post on the floor of a channel, which the flow bends."""
    mesh = box_mesh((5, 4, 1)[:dim], lambda x, y, *z: (x, y, *(0.2 * c for c in z)),
                    lambda x, y, *z: "post" if x == 0.5 and y < 0.5 else "water")
    sides = {"boundary z0, z1": {"type": "symmetry"}} if dim == 3 else {}
    return mesh, {
        "fluid": {"regions": "water", "density": 1, "kinematic_viscosity": 1},
        "solid": {"regions": "post", "model": "neo-hooke", "density": 1, "youngs_modulus": 1000,
                  "poisson_ratio": 0.3},
        "boundary x0": {"type": "velocity", "value": (f"{speed}*y*(1-y)", 0, 0)[:dim]},
        "boundary x1": {"type": "outflow"}, **sides, "boundary default": {"type": "wall"},
        "force post": {"boundaries": "interface"},
        "probe A": {"point": (0.5, 0.5, 0.1)[:dim]}, "output": {"fields": "none"}}


class AutoTest(CommandTest):
    def assert_same(self, row, expected):
        for name in ("A.ux", "A.uy"):
            self.assert_close(row[name], expected[name], 1e-6, name)

    def test_a_folding_mesh_gets_the_next_model(self):
        for dim, ranks, solver in ((2, 1, "direct"), (3, 2, "schur")):
            with self.subTest(dim=dim):
                settings = study_of("uniform", 1) | {"solver.linear": solver}
                result = self.run_on_mesh(*bent_post(dim, 1), settings, ranks)
                self.assertEqual(result.stdout.count(NOTE), 1)
                self.assert_same(result.last,
                                 self.run_on_mesh(*bent_post(dim, 1), settings | ELASTIC).last)

    def test_a_sound_mesh_stays_harmonic_and_the_next_model_outlasts_a_resume(self):
        case = write_case(self.temporary_folder(), *bent_post(2, 0.6))
        result = self.run_case(case, study_of("uniform", 2))
        harmonic = self.run_case(case, study_of("uniform", 2) | {"mesh_motion.model": "harmonic"},
                                 status=3)
        self.assertRegex(harmonic.stderr, "fluid's mesh.*mesh_motion.model = elastic")
        self.assertEqual(result.cycles[0]["A.ux"], harmonic.cycles[0]["A.ux"])
        self.assertIn(NOTE, result.stdout)
        resumed = resume(result.folder, result.folder / "case.ini", {"refinement.cycles": 3}, 2)
        self.assertNotIn("going on with", resumed.stdout)
        self.assert_same(resumed.last, self.run_case(case, study_of("uniform", 3) | ELASTIC).last)

    def test_the_adjoints_mesh_does_not_fold(self):
        settings = study_of("dwr", 1, goals="A.ux")
        result = self.run_on_mesh(*bent_post(2, 0.7), settings, ranks=2)
        self.assertIn(f"refined for the adjoints; {NOTE}", result.stdout)
        self.assert_same(result.last, self.run_on_mesh(*bent_post(2, 0.7), settings | ELASTIC).last)

    def test_the_last_model_ends_the_run(self):
        result = self.run_on_mesh(*bent_post(2, 5), study_of("uniform", 1), status=3)
        self.assertIn("has tried harmonic, elastic and conformal", result.stderr)


class CureTest(CommandTest):
    def test_a_piston_is_told_of_the_harmonic_model(self):
        case = piston("1", step=0.05, end=0.8)
        case["boundary x0"]["mesh_displacement"] = ("t", 0)
        result = self.run_on_mesh(box_mesh((4, 2)), case, status=3)
        self.assertRegex(result.stderr, "in the fluid's mesh.*harmonic if .* piston")
        self.run_on_mesh(box_mesh((4, 2)), case, {"mesh_motion.model": "harmonic"})

    def test_a_crushed_solid_is_named(self):
        mesh = box_mesh((1, 2), region=lambda x, y: "pad" if y > 0.5 else "base")
        pad = {"regions": "pad", "density": 1, "youngs_modulus": 1, "poisson_ratio": 0}
        case = {"solid base": pad | {"regions": "base", "youngs_modulus": 1000}, "solid pad": pad,
                "boundary y0": {"type": "clamped"}, "boundary default": {"type": "symmetry"},
                "boundary y1": {"type": "traction", "value": (0, "-t")},
                "time": {"step": 0.1, "end": 2}}
        result = self.run_on_mesh(mesh, case, ranks=2, status=3)
        self.assertRegex(result.stderr, r"inverted .* in \[solid pad\].*model = neo-hooke")
        self.run_on_mesh(mesh, case | {"solid pad": pad | {"model": "neo-hooke"}})
