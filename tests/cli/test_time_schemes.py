"""Orders in time, moving meshes, and pressures without ringing."""

import math

from driver import CommandTest
from meshes import box_mesh
from transient import QUICK_FSI3, column, differences, piston, steps

POINT = (0.3, 0.4, 0.6)


def mesh_motion(dim):
    """Harmonic and quadratic, so that the discrete mesh moves exactly so."""
    shapes = ("x*y", "(x^2 - y^2)/2") if dim == 2 else ("x*y", "y*z", "z*x")
    return tuple(f"0.3*sin(2*t)*({shape})" for shape in shapes)


def moving_box(dim, velocity, **time):
    return {
        "fluid": {"density": 1, "kinematic_viscosity": 0.05},
        "boundary default": {"type": "velocity", "value": velocity,
                             "mesh_displacement": mesh_motion(dim)},
        "probe A": {"point": POINT[:dim]},
        "time": time,
        "solver": {"newton_tolerance": 1e-9},
        "output": {"fields": "none"},
    }


def manufactured(dim, **time):
    """v_i = s_i(t) x_(i+1) and p = 0 in the moving box. It is exact in space."""
    x = [f"({axis} + {u})" for axis, u in zip("xyz", mesh_motion(dim))] * 2
    s = [f"sin({3 - i}*t)" for i in range(dim)] * 2
    case = moving_box(dim, tuple(f"{s[i]}*{x[i + 1]}" for i in range(dim)), **time)
    case["fluid"]["gravity"] = tuple(
        f"{3 - i}*cos({3 - i}*t)*{x[i + 1]} + {s[i]}*{s[i + 1]}*{x[i + 2]}" for i in range(dim))
    case["mesh_motion"] = {"model": "harmonic"}
    return case


class OrderTest(CommandTest):
    def errors(self, dim, scheme, step, ranks):
        """The largest errors of velocity and pressure after the start."""
        case = manufactured(dim, step=step, end=1, scheme=scheme)
        rows = steps(self.run_on_mesh(box_mesh([2] * dim), case, ranks=ranks))
        x, y, z = POINT
        shape = (x * x - y * y) / 2 if dim == 2 else y * z
        rows = [row for row in rows if row["time"] >= 0.5]
        return (max(abs(row["A.vx"] - math.sin(3 * row["time"])
                        * (y + 0.3 * math.sin(2 * row["time"]) * shape)) for row in rows),
                max(abs(row["A.p"]) for row in rows))

    def assert_order(self, dim, scheme, order, ranks=1):
        coarse, fine = (self.errors(dim, scheme, step, ranks) for step in (1 / 80, 1 / 160))
        orders = [math.log2(a / b) for a, b in zip(coarse, fine)]
        print(f"{dim}D {scheme}: errors {fine[0]:.1e}, {fine[1]:.1e}; "
              f"orders {orders[0]:.2f}, {orders[1]:.2f}")
        for observed in orders:
            self.assertTrue(order - 0.05 <= observed <= order + 0.2, orders)

    def test_every_scheme_on_a_moving_mesh(self):
        for scheme, order in [("shifted-crank-nicolson", 2), ("crank-nicolson", 2), ("bdf2", 2),
                              ("generalised-alpha", 2), ("backward-euler", 1), ("theta", 1)]:
            with self.subTest(scheme):
                self.assert_order(2, scheme, order)

    def test_three_dimensions_on_three_ranks(self):
        self.assert_order(3, "shifted-crank-nicolson", 2, ranks=3)

    def test_coupled_problem(self):
        # Data with kinks would excite modes of the flag that these steps cannot resolve.
        smooth = QUICK_FSI3 | {"boundary inlet.value": "6*U*y*(H-y)/H^2 * sin(pi*t/0.8)^4, 0",
                               "solid.gravity": "0, 100*sin(pi*t/0.8)^4 * (x - 0.47)/0.13",
                               "solver.newton_tolerance": 1e-9, "time.end": 0.3}
        rows = [steps(self.run_case("turek-hron/fsi3.ini", smooth | {"time.step": 0.3 / n}))[-1]
                for n in (40, 80, 160)]
        for name in ("A.uy", "body.drag", "body.lift"):
            coarse, fine = differences([row[name] for row in rows], 1)
            self.assertAlmostEqual(math.log2(coarse / fine), 2, delta=0.3, msg=name)

    def test_a_free_solid_falls(self):
        for dim, model in [(2, "svk"), (3, "neo-hooke")]:
            case = {"solid": {"model": model, "density": 2, "shear_modulus": 10,
                              "poisson_ratio": 0.3, "gravity": (-10, 0, 0)[:dim]},
                    "boundary default": {"type": "free"}, "probe A": {"point": POINT[:dim]},
                    "time": {"step": 0.01, "end": 1}}
            result = self.run_on_mesh(box_mesh([2] * dim), case, {"output.fields": "none"})
            self.assert_close(steps(result)[-1]["A.ux"], -5, 5e-4)


class MovingMeshTest(CommandTest):
    def test_uniform_flow_stays_uniform(self):
        adaptive = {"refinement.mode": "zonal", "zone corner.where": "x + y < 0.2"}
        for dim, model, ranks in [(2, "harmonic", 1), (2, "stiffened", 3), (3, "elastic", 2)]:
            case = moving_box(dim, (1, -2, 0.5)[:dim], step=0.05, end=0.8, start="steady")
            result = self.run_on_mesh(box_mesh([2] * dim), case,
                                      adaptive | {"mesh_motion.model": model}, ranks)
            self.assertGreater(max(abs(j - 1) for j in column(result, "min_jacobian")), 0.01)
            for name, value in [("A.vx", 1), ("A.vy", -2), ("A.p", 0)]:
                self.assertLess(max(abs(v - value) for v in column(result, name)), 1e-8, name)

    def test_a_steady_start_stays_steady(self):
        steady = {"refinement.mode": "uniform", "refinement.initial": 0, "refinement.cycles": 1,
                  "mesh_motion.model": "elastic", "output.fields": "none"}
        expected = self.run_case("turek-hron/fsi1.ini", steady).last
        rows = steps(self.run_case("turek-hron/fsi1.ini", steady | {
            "time.step": 0.05, "time.end": 1, "time.start": "steady"}))
        for row in rows:
            for name in ("A.uy", "body.drag", "body.lift"):
                self.assert_close(row[name], expected[name], 1e-5, name)


class RingingTest(CommandTest):
    def pressures(self, velocity, scheme, dim=2):
        case = piston(velocity, dim, step=0.01, end=0.6, scheme=scheme)
        return column(self.run_on_mesh(box_mesh([2] * dim), case), "A.p")

    def test_pressure_belongs_to_the_new_time(self):
        for step, p in enumerate(self.pressures("sin(5*t)", "shifted-crank-nicolson"), 1):
            if step > 2:
                self.assertAlmostEqual(p, 3.5 * math.cos(0.05 * step), delta=0.005)

    def test_fast_oscillations_are_not_taken_for_ringing(self):
        def velocity(t):
            return math.sin(40 * t) * t**3 + 0.1 * math.sin(110 * t) * t**3

        case = piston("(sin(40*t) + 0.1*sin(110*t))*t^3", step=0.01, end=3, scheme="crank-nicolson")
        case["boundary x1"] = {"type": "pressure", "value": 0}  # an outflow would brake backflow
        rows = steps(self.run_on_mesh(box_mesh([2, 2]), case))[100:]
        for old, new in zip(rows, rows[1:]):  # no other rule has taken over
            rate = (velocity(new["time"]) - velocity(old["time"])) / 0.01
            self.assertAlmostEqual((old["A.p"] + new["A.p"]) / 2, 0.7 * rate, delta=0.01)

    def test_an_impulsive_start_leaves_nothing(self):
        for scheme in ("crank-nicolson", "generalised-alpha"):
            pressures = self.pressures("1", scheme)
            self.assert_close(pressures[0], 70, 1e-5)
            self.assertLess(max(map(abs, pressures[1:])), 1e-4)

    def test_a_kink_leaves_nothing(self):
        for dim, kink in [(2, 0.3), (2, 0.304), (3, 0.3), (2, 0.06)]:
            pressures = self.pressures(f"min(t, {kink})", "crank-nicolson", dim)
            after = round(kink / 0.01)
            self.assertLess(max(abs(p - 0.7) for p in pressures[:after]), 1e-4)
            self.assertTrue(-1e-4 < pressures[after] < 0.7)
            self.assertLess(max(map(abs, pressures[after + 1:])), 1e-4)

    def test_a_kink_too_slight_to_notice_is_damped_later(self):
        pressures = self.pressures("t + 0.002*min(t, 0.2)", "crank-nicolson")
        self.assertLess(max(abs(p - 0.7) for p in pressures[30:]), 1e-5)
