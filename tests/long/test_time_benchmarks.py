"""The shipped time-dependent cases against their published values."""

from driver import CommandTest
from transient import column, resume, statistics, steps

FLAG_BOUNDS = {"A.uy.amplitude": 0.03, "body.drag.mean": 0.03, "A.uy.frequency": 0.015,
               "body.drag.amplitude": 0.06, "body.lift.amplitude": 0.06}
NO_FIELDS = {"output.fields": "none"}


class BenchmarkTest(CommandTest):
    def measure(self, case):
        result = self.run_case(case, NO_FIELDS)
        print(f"\n{case}: {steps(result)[-1]['unknowns']} unknowns, "
              f"least J {min(column(result, 'min_jacobian')):.2f}")
        return {f"{quantity}.{name}": value for quantity, row in statistics(result).items()
                for name, value in row.items()}

    def check(self, case, references, bounds=None):
        """By default, amplitudes within 3 % and frequencies within 1 %."""
        measured = self.measure(case)
        for name, reference in references.items():
            print(f"  {name} {measured[name]:.5g}, off by {measured[name] / reference - 1:.2%}")
            with self.subTest(name):
                bound = bounds[name] if bounds else 0.01 if "frequency" in name else 0.03
                self.assert_close(measured[name], reference, bound, name)

    def test_fsi2(self):
        self.check("turek-hron/fsi2.ini",
                   dict(zip(FLAG_BOUNDS, (81.6e-3, 215.06, 1.93, 77.65, 237.8))), FLAG_BOUNDS)

    def test_fsi3(self):
        self.check("turek-hron/fsi3.ini",
                   dict(zip(FLAG_BOUNDS, (34.99e-3, 460.5, 5.46, 27.74, 153.9))), FLAG_BOUNDS)

    def test_csm3(self):
        self.check("turek-hron/csm3.ini", {"A.ux.amplitude": 14.305e-3, "A.uy.amplitude": 65.16e-3,
                                           "A.uy.frequency": 1.094})

    def test_cfd3(self):
        self.check("turek-hron/cfd3.ini", {"body.drag.amplitude": 5.62,
                                           "body.lift.amplitude": 437.8,
                                           "body.lift.frequency": 4.396})

    def test_dfg_2d_2(self):
        self.check("dfg/2d-2.ini", {"body.drag.amplitude": 0.03156 / 20,
                                    "body.lift.amplitude": 1.00393 / 20,
                                    "body.lift.frequency": 3.018})

    def test_walls_flag(self):
        measured = self.measure("wall-flag/flag.ini")
        print(f"  {measured['A.uy.amplitude']:.3f} cm at {measured['A.uy.frequency']:.3f} Hz")
        self.assertTrue(1.0 <= measured["A.uy.amplitude"] <= 1.34)
        self.assertTrue(3.0 <= measured["A.uy.frequency"] <= 3.25)

    def test_tube(self):
        self.check("pressure-wave/tube.ini", {"A.ux.peak": 0.157e-3, "A.ux.peak_time": 7.23e-3},
                   {"A.ux.peak": 0.05, "A.ux.peak_time": 0.03})


class DevelopedOscillationTest(CommandTest):
    CASE = "turek-hron/fsi3-coarse.ini"

    def test_fsi3_stays_periodic(self):
        result = self.run_case(self.CASE, NO_FIELDS)
        early = statistics(result)
        late = statistics(resume(result.folder, self.CASE, NO_FIELDS | {"time.end": 20}))
        for quantity in ("A.uy", "body.lift"):
            for name in ("amplitude", "frequency"):
                first, last = early[quantity][name], late[quantity][name]
                print(f"\n{quantity}.{name}: {first:.5g}, then {last:.5g}")
                self.assert_close(last, first, 0.003, name)

    def test_iterations_on_three_meshes(self):
        result = self.run_case(self.CASE, NO_FIELDS)
        for level, thousands in enumerate((14, 46, 161)):
            start = steps(result)[-1]["time"]
            settings = NO_FIELDS | {"refinement.initial": level, "time.step": 0.002}
            resume(result.folder, self.CASE, settings | {"time.end": start + 0.02})
            result = resume(result.folder, self.CASE, settings | {
                "time.end": start + 0.2, "solver.linear_tolerance": 1e-6})
            period = steps(result)[-90:]
            most = max(row["linear_iterations_max"] for row in period)
            print(f"\n{period[-1]['unknowns']} unknowns: at most {most} iterations for 1e-6")
            with self.subTest(level=level):
                self.assertEqual(round(period[-1]["unknowns"] / 1000), thousands)
                self.assertLessEqual(most, 14)
