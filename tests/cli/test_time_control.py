"""Step sizes, failures, adaptivity in time, reports and refusals."""

import math
import re

from driver import CommandTest
from meshes import box_mesh
from transient import QUICK_FSI3, column, differences, piston, statistics, steps

BOX = box_mesh([2, 2])


class StepTest(CommandTest):
    def test_the_last_step_lands_on_the_end(self):
        result = self.run_on_mesh(BOX, piston("t", step=0.1, end=0.35))
        self.assertEqual(column(result, "time"), [0.1, 0.2, 0.3, 0.35])
        self.assertEqual(list(steps(result)[0])[:9], [
            "step", "time", "cells", "unknowns", "newton_steps", "linear_iterations_max",
            "linear_iterations_total", "min_jacobian", "seconds"])
        self.assertRegex(result.stdout, r"step 4 +t 0.35 \(100 %\).* 0:00:00 left")

    def test_steps_follow_the_tolerance(self):
        errors, counts = [], []
        for tolerance in (1e-4, 1e-7):
            case = piston("exp(-100*(t - 1)^2) + t", step=0.002, end=2, tolerance=tolerance,
                          max_step=0.05)
            rows = steps(self.run_on_mesh(BOX, case, {"solver.newton_tolerance": 1e-10}))
            times = [row["time"] for row in rows]
            sizes = differences(times, 1)
            self.assertEqual(times[-1], 2)
            self.assert_close(max(sizes), 0.05, 1e-9)
            self.assertLess(max(size for t, size in zip(times, sizes) if 0.9 < t < 1.1), 0.02)
            errors.append(max(abs(row["A.p"] - 0.7 * (1 - 200 * (t - 1)
                                                      * math.exp(-100 * (t - 1)**2)))
                              for t, row in zip(times, rows)))
            counts.append(len(rows))
        print(f"steps {counts}, errors of the pressure {errors}")
        # Second order: a thousandth of the local error takes ten times the steps for a hundredth.
        self.assertLess(errors[1], errors[0] / 30)
        self.assertLess(counts[1], 10 * counts[0])

    def test_a_failed_step_is_cut_and_comes_back(self):
        load = {"solid.gravity": "0, -20*exp(-(t/0.2)^2)", "time.step": 0.1, "time.end": 10,
                "time.scheme": "backward-euler", "refinement.initial": 0, "output.fields": "none"}
        result = self.run_case("turek-hron/csm3.ini", load | {"solver.max_newton_steps": 3})
        self.assertIn("cutting the step to 0.05", result.stdout)
        times = column(result, "time")
        self.assertLessEqual({n / 10 for n in range(1, 101)}, set(times))
        self.assert_close(times[-1] - times[-2], 0.1, 1e-9)

    def test_a_folding_mesh_ends_the_run_with_its_place(self):
        case = piston("0", step=0.05, end=2)
        case["boundary x0"] = {"type": "velocity", "value": ("sin(pi*y)", 0),
                               "mesh_displacement": ("t*sin(pi*y)", 0)}
        result = self.run_on_mesh(BOX, case, {"mesh_motion.model": "harmonic",
                                              "output.fields": "last"}, ranks=2, status=3)
        self.assertEqual(result.stderr.count("burgee: error"), 1)
        self.assertRegex(result.stderr, r"mesh folds at \(0.25, 0.[27]5\).*mesh_motion.model")
        self.assertGreater(min(column(result, "min_jacobian")), 0)
        self.assertLess(column(result, "min_jacobian")[-1], 0.05)
        self.assertTrue((result.folder / "solution-00000.h5").exists())

    def test_stiffer_models_keep_the_cells_open(self):
        least = [min(column(self.run_case("turek-hron/fsi3.ini", QUICK_FSI3 | {
            "time.step": 0.01, "time.end": 0.15, "refinement.initial": 1,
            "mesh_motion.model": model}), "min_jacobian"))
            for model in ("harmonic", "stiffened", "elastic")]
        self.assertLess(least[0], least[1])
        self.assertLess(least[1], least[2])

    def test_refinement_does_not_fold_the_corners_of_a_bent_flag(self):
        bent = {"constants.U": 0, "time.start": "steady", "time.end": 0.005,
                "solid.gravity": "0, x > 0.53 ? 5 : (x > 0.3 && x < 0.45 ? -8.2 : 0)",
                "refinement.initial": 0, "zone surface.levels": 3, "zone body.where": "x < 0",
                "output.fields": "none"}
        for model in ("elastic", "conformal"):
            (row,) = steps(self.run_case("turek-hron/fsi2.ini",
                                         bent | {"mesh_motion.model": model}))
            self.assertGreater(row["A.uy"], 0.08)
            self.assertGreater(row["min_jacobian"], 0.3, model)


class AdaptivityTest(CommandTest):
    def test_forces_have_no_spikes(self):
        settings = QUICK_FSI3 | {"refinement.initial": 1, "time.step": 0.002, "time.end": 0.16}
        fixed = self.run_case("turek-hron/fsi3.ini", settings)
        adapted = self.run_case("turek-hron/fsi3.ini", settings | {
            "refinement.mode": "adaptive", "refinement.interval": 10,
            "refinement.max_growth": 1.3, "refinement.max_level": 3}, ranks=2)
        cells = column(adapted, "cells")
        self.assertGreater(len(set(cells)), 4)
        self.assertLess(max(cells), 1.5 * cells[0])
        for name in ("body.drag", "body.lift"):
            size = max(map(abs, column(fixed, name)))
            values = column(adapted, name)
            # A spike is a value outside both its neighbours' trends; a finer mesh may shift them.
            bends = differences(values, 2)[5:]
            spike = max(min(abs(a), abs(c)) for a, c in zip(bends, bends[2:]) if a * c > 0)
            print(f"{name}: the largest spike is {spike / size:.1e} of its size")
            self.assertLess(spike, 0.003 * size)

    def test_cells_follow_a_travelling_load(self):
        for dim, initial in [(2, 1), (3, 0)]:
            case = piston("0", dim, step=0.05, end=1)
            case["fluid"] = {"density": 1, "kinematic_viscosity": 1, "gravity": (
                0, "exp(-100*((x - 0.1 - 0.8*t)^2 + (y - 0.4)^2))", 0)[:dim]}
            case["refinement"] = {"mode": "adaptive", "interval": 2, "initial": initial,
                                  "max_level": initial + 2, "coarsen_fraction": 0.1,
                                  "max_unknowns": 6000}
            counts = [4, 2, 1][:dim]
            serial, parallel = (self.run_on_mesh(box_mesh(counts), case, ranks=n) for n in (1, 3))
            changes = differences(column(serial, "cells"), 1)
            self.assertTrue(max(changes) > 0 > min(changes), changes)
            self.assertLessEqual(max(column(serial, "unknowns")), 6000)
            self.assertEqual(column(serial, "cells"), column(parallel, "cells"))
            self.assert_close(steps(parallel)[-1]["A.vy"], steps(serial)[-1]["A.vy"], 1e-4)


class ReportTest(CommandTest):
    def test_statistics_of_a_known_signal(self):
        signal = "2 + (1 + 5*exp(-20*t))*(sin(6*pi*t) - 0.2*sin(18*pi*t))"
        case = piston(signal, step=0.005, end=2.1) | {"reference": {"A.vx.frequency": 3.03}}
        result = self.run_on_mesh(BOX, case)
        for name, value in [("mean", 2), ("amplitude", 1.2), ("frequency", 3)]:
            self.assert_close(statistics(result)["A.vx"][name], value, 2e-4, name)
        self.assertLess(abs(statistics(result)["A.vx"]["growth"]), 1e-3)
        self.assertRegex(result.stdout, r"A.vx.frequency +3\S* +3.03 +-0.99")

    def test_a_pulse_has_a_peak_and_no_period(self):
        result = self.run_on_mesh(BOX, piston("3*exp(-20*(t - 0.513)^2)", step=0.02, end=2))
        row = statistics(result)["A.vx"]
        self.assert_close(row["peak"], 3, 1e-4)
        self.assert_close(row["peak_time"], 0.513, 1e-4)
        self.assertIsNone(row["frequency"])

    def test_frames_come_at_the_interval_and_at_the_end(self):
        for output, expected in [({"fields": "all", "interval": 0.3}, [0.3, 0.6, 0.7]),
                                 ({"fields": "all"}, [n / 10 for n in range(1, 8)]),
                                 ({"fields": "last"}, [0.7])]:
            result = self.run_on_mesh(BOX, piston("t", step=0.1, end=0.7) | {"output": output})
            index = (result.folder / "solution.xdmf").read_text()
            self.assertEqual(list(map(float, re.findall('Time Value="(.*)"', index))), expected)

    def test_bad_input(self):
        for overrides, message in [
                ({"time.step": -1}, "out of range"),
                ({"time.end": ""}, "needs the key 'end'"),
                ({"time.step": 1e-12}, "more than 1e9 steps"),
                ({"time.min_step": 1}, "more than step"),
                ({"time.max_step": 0.01}, "less than step"),
                ({"time.scheme": "bdf"}, "bdf2"),
                ({"refinement.mode": "adaptive", "refinement.estimator": "dwr"}, "use estimator"),
                ({"boundary default.mesh_displacement": "t, 0"}, "would not follow"),
                ({"reference.A.vx.amplitud": 1}, "'amplitude'?"),
                ({"checkpoint.keep": 0, "checkpoint.wall_limit": 1}, "needs a checkpoint"),
                ({"boundary x1.type": "wall"}, "at t = 0.1 its boundary velocities have a net"),
                ({"boundary x0.value": "sqrt(0.25 - t), 0"}, "not finite at")]:
            with self.subTest(message):
                result = self.run_on_mesh(BOX, piston("t", step=0.1, end=1), overrides, status=2)
                self.assertIn(message, result.stderr)
                self.assertEqual(result.stderr.count("burgee: error"), 1)
