"""Closed parts of the fluid: each has its own pressure level, and keeps its volume."""

from driver import CommandTest, study_of
from meshes import box_mesh

QUIET = {"output.fields": "none"}
WATER = {"density": 2, "kinematic_viscosity": 1}
WALLS = {"boundary default": {"type": "wall"}}
E = 1000


def hanging_at(point):
    return {"zone fine": {"points": point, "levels": 2}, "refinement": {"mode": "zonal"}}


def layers(names, dim, counts=(2, 1)):
    """Layers of equal thickness along x, one for each name; None leaves a gap."""
    return box_mesh((len(names), *counts[:dim - 1]), lambda x, *rest: (len(names) * x, *rest),
                    lambda x, *_: names[int(x * len(names))])


def at(x, dim):
    return {"point": (x, 0.3, 0.6)[:dim]}


class RigidChamberTest(CommandTest):
    def test_each_has_its_own_level(self):
        # An open part, and two closed ones, under gravity along x.
        for dim, solver, ranks, more in ((2, "schur", 3, {}), (2, "direct", 1, {}),
                                         (3, "schur", 2, {}),
                                         (2, "schur", 1, {"time.step": 1, "time.end": 1})):
            with self.subTest(dim=dim, solver=solver, ranks=ranks, **more):
                result = self.run_on_mesh(layers(["a", None, "b", "b", None, "c"], dim), {
                    "fluid": {**WATER, "gravity": (10, 0, 0)[:dim]}, **WALLS,
                    "boundary x0": {"type": "outflow"}, **hanging_at((2, 0, 0)[:dim]),
                    "probe A": at(0.2, dim), "probe B": at(2.2, dim), "probe C": at(5.2, dim),
                }, {**QUIET, "solver.linear": solver, **more}, ranks).summary["quantities"]
                for name, depth in (("A.p", 0.2), ("B.p", -0.8), ("C.p", -0.3)):
                    self.assert_close(result[name], 20 * depth, 1e-5, name)


class NetInflowTest(CommandTest):
    def tank(self, dim, left, right, status, overrides=None, ranks=1, names=("a",)):
        return self.run_on_mesh(layers(names, dim), {
            "fluid": WATER, **WALLS,
            "boundary x0": {"type": "velocity", "value": (left, 0, 0)[:dim]},
            "boundary x1": {"type": "velocity", "value": (right, 0, 0)[:dim]},
        }, {**QUIET, **(overrides or {})}, ranks, status)

    def test_a_late_small_leak_is_refused(self):
        for dim, ranks in ((2, 1), (3, 2)):
            # Beside a lid that is a million times as fast.
            error = self.tank(dim, "t > 0.25 && y > 0.24 && y < 0.26 ? 1e-6 : 0", 0, 2, {
                "time.step": 0.1, "time.end": 1, "boundary y1.type": "velocity",
                "boundary y1.value": ", ".join("100"[:dim])}, ranks).stderr
            self.assertRegex(error, r"at t = 0\.3 .* net inflow of \S+e-08.*\[boundary x0\]")

    def test_one_percent_is_refused(self):
        self.assertIn("net inflow of 0.01;",
                      self.tank(2, "6*y*(1-y)", "0.99*pi/2*sin(pi*y)", 2).stderr)

    def test_a_rounded_constant_gets_a_warning(self):
        self.assertIn("miss their balance", self.tank(2, "6*y*(1-y)", "1.57*sin(pi*y)", 0).stderr)

    def test_balanced_formulas_pass_on_a_coarse_mesh(self):
        for dim, left, right in ((2, "6*y*(1-y)*sin(pi*t)", "(y < 0.3)/0.3*cos(pi*(t-0.5))"),
                                 (3, "36*y*(1-y)*z*(1-z)", "pi^2/4*sin(pi*y)*sin(pi*z)")):
            result = self.tank(dim, left, right, 0, {"time.step": 0.1, "time.end": 1})
            self.assertEqual(result.summary["warnings"], [])

    def test_chambers_do_not_balance_each_other(self):
        self.assertIn("in region a,",
                      self.tank(2, "y*(1-y)", "y*(1-y)", 2, names=("a", None, "b")).stderr)

    def test_a_moved_face_counts_as_it_is(self):
        # The outlet is squeezed to half its width, so twice the speed balances.
        moved = {"boundary x1.mesh_displacement": "0, -y/2",
                 "boundary y1.type": "velocity",
                 "boundary y1.value": "0, 0", "boundary y1.mesh_displacement": "0, -x/2"}
        self.tank(2, "y*(1-y)", "2*y*(1-y)", 0, moved)
        self.assertIn("net inflow of 0.08333;", self.tank(2, "y*(1-y)", "y*(1-y)", 2, moved).stderr)


def stack(names, dim, load=1e-3):
    """Fluid and solid in turn, between sliding walls, and pushed on the last face."""
    return layers(names, dim), {
        "fluid": {"regions": "water", **WATER},
        "solid": {"regions": "rubber", "density": 1, "youngs_modulus": E, "poisson_ratio": 0},
        "boundary x0": {"type": "wall"}, "boundary x1": {"type": "pressure", "value": load},
        "boundary default": {"type": "symmetry"}, "probe A": at(len(names), dim),
        "probe B": at(0.5, dim), "probe C": at(len(names) - 1.5, dim)}


def lidded_box(dim, length=1, mass=1, time=1):
    """Two chambers under a clamped lid, on one of which a pressure acts; in any units."""
    stress = mass / length / time**2
    mesh = box_mesh((5, 3, 2)[:dim], lambda x, y, *z: (x, 0.6 * y, *z),
                    lambda x, y, *_: "rubber" if y > 0.7 or x == 0.5 else "water")
    return mesh, {
        "mesh": {"scale": length},
        "fluid": {"regions": "water", "density": 100 * mass / length**3,
                  "kinematic_viscosity": 0.1 * length**2 / time},
        "solid": {"regions": "rubber", "density": 100 * mass / length**3,
                  "youngs_modulus": 1e4 * stress, "poisson_ratio": 0.3},
        "boundary y1": {"type": "pressure", "value": f"{200 * stress}*(1 - x/{length})"}, **WALLS,
        **{f"probe {name}": {"point": tuple(length * x for x in point[:dim])} for name, point in
           {"A": (0.3, 0.6, 0.4), "B": (0.1, 0.1, 0.4), "C": (0.9, 0.1, 0.4)}.items()}}


class SealedChamberTest(CommandTest):
    def assert_agree(self, row, expected, relative, length=1, stress=1):
        for name, unit in (("A.uy", length), ("B.p", stress), ("C.p", stress)):
            self.assert_close(row[name] / unit, expected[name], relative, name)

    def test_pistons_pass_the_pressure_on(self):
        for dim, solver, ranks in ((2, "schur", 3), (2, "direct", 1), (3, "schur", 1)):
            with self.subTest(dim=dim, solver=solver):
                mesh, sections = stack(["water", "rubber"] * 2, dim)
                last = self.run_on_mesh(mesh, {**sections, **hanging_at((1, 0, 0)[:dim])},
                                        {**QUIET, "solver.linear": solver}, ranks).last
                self.assert_close(last["B.p"], 1e-3, 1e-7)
                self.assert_close(last["C.p"], 1e-3, 1e-7)
                self.assert_close(last["A.ux"], -2 * 1e-3 / E, 1e-5)

    def test_a_moved_wall_pushes_through_the_fluid(self):
        mesh, sections = stack(["water", "rubber"], 2)
        sections["boundary x0"] = {"type": "velocity", "value": (0, 0),
                                   "mesh_displacement": (0.1, 0)}
        sections["boundary x1"] = {"type": "clamped"}
        last = self.run_on_mesh(mesh, sections, {**QUIET, "refinement.initial": 1}).last
        self.assert_close(last["B.p"], E * 0.9 * (1 - 0.9**2) / 2, 1e-7)

    def test_two_pistons_on_one_chamber_are_refused(self):
        mesh, sections = stack(["rubber", "water", "rubber"], 2)
        sections["boundary x0"] = sections["boundary x1"]
        self.assertIn("a translation along (1, 0)",
                      self.run_on_mesh(mesh, sections, status=2).stderr)

    def test_steady_state_is_where_time_leads(self):
        for dim in (2, 3):
            # A small load, because time steps keep the volume only to first order in the motion.
            steady = self.run_on_mesh(*lidded_box(dim), {**QUIET, "boundary y1.value": "1 - x"},
                                      ranks=2).last
            late = self.run_on_mesh(*lidded_box(dim), {
                **QUIET, "time.step": 20, "time.end": 100, "time.scheme": "backward-euler",
                "boundary y1.value": "(1 - x)*min(t/60, 1)"}).summary["quantities"]
            self.assertGreater(steady["B.p"], 1.1 * steady["C.p"])
            self.assert_agree(steady, late, 1e-4)

    def test_solvers_and_units_agree(self):
        study = {**study_of("zonal", 2), "zone wall.boundaries": "interface"}
        expected = self.run_on_mesh(*lidded_box(2), study).last
        self.assertLessEqual(expected["linear_iterations_max"], 12)
        for solver in ("direct", "mg-bgs", "janssen-wick"):
            with self.subTest(solver):
                last = self.run_on_mesh(*lidded_box(2), {**study, "solver.linear": solver}).last
                self.assert_agree(last, expected, 1e-6)
        other = self.run_on_mesh(*lidded_box(2, 1e3, 1e-3, 1e3), study).last
        self.assert_agree(other, expected, 1e-6, 1e3, 1e-12)
        self.assertAlmostEqual(other["linear_iterations_total"],
                               expected["linear_iterations_total"], delta=1)

    def test_the_level_is_a_goal(self):
        rows = self.run_on_mesh(*lidded_box(2), study_of("uniform", 2)).cycles
        first = self.run_on_mesh(*lidded_box(2), study_of("dwr", 1, goals="C.p, A.uy"), 2).last
        for name in ("C.p", "A.uy"):
            # At least the way to the next mesh; re-entrant corners leave as much again beyond it.
            self.assertTrue(0.95 < first[f"{name}.error"] / (rows[1][name] - rows[0][name]) < 3)

    def test_an_inflow_has_no_steady_state(self):
        inflow = {**QUIET, "boundary x0.type": "velocity",
                  "boundary x0.value": "1e-3*y*(0.4-y), 0"}
        mesh, sections = stack(["water", "rubber"], 2)
        self.assertIn("never come to rest",
                      self.run_on_mesh(mesh, sections, inflow, status=2).stderr)
        self.run_on_mesh(mesh, sections, {**inflow, "time.step": 1, "time.end": 1})

    def test_segregated_is_refused(self):
        self.assertIn("sealed", self.run_on_mesh(*lidded_box(2), {"solver.linear": "segregated"},
                                                 status=2).stderr)
