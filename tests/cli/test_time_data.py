"""Short events in the data: adaptive steps find them, and fixed ones count them right or warn."""

import math

from driver import CommandTest
from meshes import box_mesh
from transient import column, piston, resume, steps

SCHEMES = ("shifted-crank-nicolson", "crank-nicolson", "generalised-alpha", "bdf2")

# Each has the integral 1 and its middle at s = 1/2.
SHAPES = {
    "smooth": "(0 < {s} < 1 ? 2*sin(pi*{s})^2 : 0)",
    "rectangle": "(0 < {s} < 1)",
    "gauss": "exp(-(6*{s} - 3)^2)*6/sqrt(pi)",
    "hat": "2*max(0, 1 - abs(2*{s} - 1))",
    "half sine": "({s} >= 0)*({s} <= 1)*pi/2*sin(pi*{s})",
}


def pulse(shape, start, width):
    return SHAPES[shape].format(s=f"((t - ({start}))/{width})") + f"/{width}"


def duct(pressure, dim=2, **time):
    """The speed of the plug is the integral of the pressure."""
    case = piston("0", dim, **time)
    case["fluid"]["kinematic_viscosity"] = 1e-6
    return case | {"boundary x0": {"type": "pressure", "value": pressure}}


def block(gravity, dim=2, **time):
    """A free solid. Its speed is the integral of the gravity."""
    return {"solid": {"density": 1, "shear_modulus": 10, "poisson_ratio": 0,
                      "gravity": (gravity, 0, 0)[:dim]},
            "boundary default": {"type": "free"}, "probe A": {"point": (0.3, 0.4, 0.6)[:dim]},
            "time": time, "output": {"fields": "none"}}


class DataTest(CommandTest):
    def run_box(self, case, ranks=1, status=0, counts=(2, 1, 1)):
        mesh = box_mesh(counts[:len(case["probe A"]["point"])])
        return self.run_on_mesh(mesh, case, {"checkpoint.keep": 0}, ranks, status)


class AdaptiveStepTest(DataTest):
    TIME = {"step": 0.01, "end": 1, "tolerance": 1e-3}

    def test_a_bar_follows_duhamels_integral(self):
        case = block("(0.5 < t < 0.54 ? 0.1*sin(pi*(t - 0.5)/0.04)^2 : 0)*sin(pi*x/2)", step=0.01,
                     end=1.52, tolerance=1e-3)
        case["solid"]["shear_modulus"] = 0.5
        case |= {"boundary x0": {"type": "clamped"}, "probe A": {"point": (1, 0.5)}}
        last = steps(self.run_box(case, counts=(4, 1)))[-1]
        self.assert_close(last["A.ux"], 0.002 / (math.pi / 2), 3e-3)

    def test_every_shape_and_length(self):
        events = [(0.5, 0.04), (0.5137, 1e-7), (0, 1e-3), (0.013, 0.02), (0.7, 1e-4)]
        for shape, (start, width), (other, length) in zip(SHAPES, events, events[1:] + events):
            with self.subTest(shape):
                rows = steps(self.run_box(duct(pulse(shape, start, width), **self.TIME)))
                self.assert_close(rows[-1]["A.vx"], 1, 5e-3)
                self.assertLess(len(rows), 250)
                rows = steps(self.run_box(block(pulse(shape, other, length), **self.TIME)))
                self.assert_close(rows[-1]["A.ux"], 1 - other - length / 2, 5e-3)

    def test_a_small_pulse_on_a_ramp(self):
        case = duct("t + 5e-4*" + pulse("gauss", 0.6, 0.02), step=0.01, end=1, tolerance=1e-5,
                    scheme="crank-nicolson")
        with_pulse = steps(self.run_box(case))[-1]["A.vx"]
        case["boundary x0"]["value"] = "t"
        self.assert_close(with_pulse - steps(self.run_box(case))[-1]["A.vx"], 5e-4, 0.02)

    def test_a_pulse_that_one_rank_sees(self):
        # It reaches the Gauss points at x = 0.875 alone, which carry 1/9 of the volume.
        for dim in (2, 3):
            case = duct("0", dim, **self.TIME)
            in_time = pulse("smooth", "0.5 + 0*x" if dim == 3 else 0.5, 1e-3)  # not separable in 3D
            case["fluid"]["gravity"] = (f"abs(x - 0.875) < 0.01 ? {in_time} : 0", 0, 0)[:dim]
            rows = steps(self.run_box(case, ranks=3, counts=(4, 1, 1)))
            self.assert_close(rows[-1]["A.vx"], 1 / 9, 0.01)

    def test_a_travelling_pulse(self):
        for shape in ("smooth", "rectangle"):
            case = duct("0", **self.TIME)
            case["fluid"]["gravity"] = (pulse(shape, "0.3 + 0.2*x", 0.002), 0)
            self.assert_close(steps(self.run_box(case))[-1]["A.vx"], 1, 0.01, shape)

    def test_given_motions(self):
        for shape in ("smooth", "rectangle"):
            rows = steps(self.run_box(piston("1e-3*" + pulse(shape, 0.5, 1e-3), **self.TIME)))
            peak = 2 if shape == "smooth" else 1
            self.assert_close(max(row["A.vx"] for row in rows), peak, 0.01, shape)
        case = piston("0", **self.TIME)
        case["boundary x1"]["mesh_displacement"] = ("-1e-4*" + pulse("gauss", 0.5, 3e-3), 0)
        self.assertLess(min(column(self.run_box(case), "min_jacobian")), 0.9)

    def test_what_no_step_can_follow_is_refused(self):
        for width, limit, remedy in [(1e-4, {"min_step": 1e-3}, "lower time.min_step"),
                                     (1e-12, {}, "make that change slower")]:
            case = duct(pulse("smooth", 0.5, width), **self.TIME, **limit)
            self.assertRegex(self.run_box(case, status=3).stderr,
                             rf"input.ini:\d+: after t = 0.\d+ the formula changes.*{remedy}")

    def test_resuming_at_any_step_gives_the_same_steps(self):
        case = duct(pulse("rectangle", 0.3, 0.01) + " + " + pulse("gauss", 0.6, 0.01), **self.TIME)
        result = self.run_on_mesh(box_mesh((2, 1)), case,
                                  {"checkpoint.steps": 1, "checkpoint.keep": 1000})
        times = column(result, "time")
        at_jump = next(n for n, time in enumerate(times, 1) if abs(time - 0.3) < 1e-9)
        for step in (len(times) - 40, at_jump):
            for path in sorted(result.folder.glob("checkpoint-*.h5"))[step + 1:]:
                path.unlink()
            resumed = resume(result.folder, result.folder / "case.ini")
            self.assertIn(f"after step {step},", resumed.stdout)
            for time, expected in zip(column(resumed, "time"), times, strict=True):
                self.assert_close(time, expected, 1e-6)


class FixedStepTest(DataTest):
    def test_six_steps_across_a_load_give_its_impulse(self):
        for scheme, start in zip(SCHEMES * 2, (0.2, 0.205, 0.2, 0, 0, 0.02, 0.045, 0.2)):
            with self.subTest(scheme=scheme, start=start):
                result = self.run_box(duct(pulse("smooth", start, 0.06), step=0.01, end=0.4,
                                           scheme=scheme))
                self.assert_close(steps(result)[-1]["A.vx"], 1, 1e-4)
                self.assertEqual(result.stderr, "")
        for case, name, value in [(duct, "A.vx", 1), (block, "A.ux", 0.37)]:
            result = self.run_box(case(pulse("smooth", 0, 0.06), 3, step=0.01, end=0.4), ranks=2)
            self.assert_close(steps(result)[-1][name], value, 1e-4)

    def test_six_steps_across_an_inflow_give_its_volume(self):
        mesh = box_mesh((2, 1), region=lambda x, y: "water" if x < 0.5 else "plug")
        for shape, start in [("smooth", 0.2), ("half sine", 0.2), ("half sine", 0)]:
            case = piston("0.01*" + pulse(shape, start, 0.06), step=0.01, end=0.4)
            case["fluid"]["regions"] = "water"
            case |= {"solid": {"regions": "plug", "density": 1, "shear_modulus": 1e4,
                               "poisson_ratio": 0}, "boundary x1": {"type": "free"},
                     "boundary default": {"type": "symmetry"}, "probe A": {"point": (0.5, 0.5)}}
            self.assert_close(steps(self.run_on_mesh(mesh, case))[-1]["A.ux"], 0.01, 0.025, shape)

    def test_unresolved_data_get_one_warning(self):
        for pressure in (pulse("gauss", 0.203, 1e-5), pulse("smooth", 0.2, 0.03), "t < 0.005",
                         pulse("rectangle", 0.195, 0.015), "sin(200*pi*t)",
                         "20 + " + pulse("smooth", 0, 0.06)):
            with self.subTest(pressure):
                result = self.run_box(duct(pressure, step=0.01, end=0.3))
                [warning] = result.summary["warnings"]
                self.assertRegex(warning, r"input.ini:\d+: steps of 0.01 do not resolve")

    def test_jumps_and_kinks_get_none(self):
        for pressure in ("t > 0.1", "t < 0.104", "min(t, 0.155)", "sin(20*pi*t)", "sqrt(t)"):
            self.assertEqual(self.run_box(duct(pressure, step=0.01, end=0.3)).stderr, "", pressure)
