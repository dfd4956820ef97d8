"""Runs that are stopped, killed or damaged continue to the unbroken run's results."""

import re
import resource
import shutil
import signal
import subprocess
import time

from driver import BURGEE, MPIEXEC, PROBLEMS, CommandTest, Result, run_into, set_arguments
from meshes import box_mesh, write_case
from transient import QUICK_FSI3, column, piston, resume, steps

FSI3 = "turek-hron/fsi3.ini"
SETTINGS = QUICK_FSI3 | {
    "time.step": 0.004, "time.end": 0.12, "output.fields": "all", "output.interval": 0.008,
    "refinement.mode": "adaptive", "refinement.interval": 6, "refinement.max_level": 2,
    "checkpoint.steps": 3, "solver.newton_tolerance": 1e-9}


def frames(folder):
    """The times and files that the index names."""
    return re.findall(r'Time Value="([^"]*)".*?(solution-\d+\.h5)',
                      (folder / "solution.xdmf").read_text(), re.DOTALL)


def checkpoints(folder):
    return sorted(folder.glob("checkpoint-*.h5"))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


class ResumeTest(CommandTest):
    def assert_same_rows(self, rows, expected, exact, close):
        for name in exact:
            self.assertEqual([row[name] for row in rows], [row[name] for row in expected], name)
        for name in close:
            size = max(abs(row[name]) for row in expected)
            worst = max(abs(a[name] - b[name]) for a, b in zip(rows, expected))
            self.assertLess(worst, 1e-6 * size, name)

    def assert_frames_are_whole(self, folder):
        self.assertEqual([name for _, name in frames(folder)],
                         sorted(path.name for path in folder.glob("solution-*.h5")))


class TimeRunTest(ResumeTest):
    unbroken = None

    def setUp(self):
        if not TimeRunTest.unbroken:
            result = self.run_case(FSI3, SETTINGS)
            TimeRunTest.unbroken = steps(result), frames(result.folder)
        self.folder = self.temporary_folder() / "results"

    def assert_resumes(self, ranks=1):
        result = resume(self.folder, FSI3, SETTINGS, ranks)
        self.assert_same_rows(steps(result), self.unbroken[0], ("step", "time", "cells"),
                              ("A.ux", "A.uy", "body.drag", "body.lift"))
        self.assertEqual(frames(self.folder), self.unbroken[1])
        self.assert_frames_are_whole(self.folder)
        self.assertEqual(len(checkpoints(self.folder)), 2)
        return result

    def start(self, *options, overrides=None, **arguments):
        process = subprocess.Popen(
            [BURGEE, "run", PROBLEMS / FSI3, "-o", self.folder, *options,
             *set_arguments(SETTINGS | (overrides or {}))],
            stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, **arguments)
        self.addCleanup(process.stderr.close)
        self.addCleanup(process.kill)
        return process

    def signal_when(self, process, condition, number):
        while not condition():
            self.assertIsNone(process.poll(), "the run ended too soon")
            time.sleep(0.0002)
        process.send_signal(number)
        return process.wait()

    def has_rows(self, count):
        path = self.folder / "steps.csv"
        return lambda: path.exists() and path.read_text().count("\n") > count

    def test_killed_again_and_again(self):
        # Slow enough that no run ends before its kill: the end lies far off until the last resume.
        endless = {"time.end": 100}
        moments = [lambda: checkpoints(self.folder), self.has_rows(5),
                   (self.folder / "checkpoint.part").exists, self.has_rows(12),
                   (self.folder / "solution-00008.h5").exists]
        for index, moment in enumerate(moments):
            process = self.start(*["--resume"] * (index > 0), overrides=endless)
            self.assertEqual(self.signal_when(process, moment, signal.SIGKILL), -signal.SIGKILL)
            if (self.folder / "solution.xdmf").exists():
                self.assertTrue(all((self.folder / name).exists()
                                    for _, name in frames(self.folder)))
        self.assert_resumes(ranks=3)

    def test_sigterm_saves_the_last_step(self):
        process = self.start(overrides={"checkpoint.steps": 0, "time.end": 100})
        self.assertEqual(self.signal_when(process, self.has_rows(4), signal.SIGTERM), 1)
        self.assertRegex(process.stderr.read(), "stopped by SIGTERM.*--resume")
        n_steps = (self.folder / "steps.csv").read_text().count("\n") - 1
        self.assertIn(f"Resuming after step {n_steps},", self.assert_resumes().stdout)

    def test_a_slow_step_outlives_a_kill(self):
        process = self.start(overrides={"checkpoint.steps": 0, "time.end": 100})
        while not self.has_rows(2)():
            self.assertIsNone(process.poll(), "the run ended too soon")
        for attempt in range(1, 11):  # a pause makes a step slow, unless it falls between two
            time.sleep(0.002 * attempt)
            process.send_signal(signal.SIGSTOP)
            time.sleep(0.6)
            n_steps = (self.folder / "steps.csv").read_text().count("\n") - 1
            process.send_signal(signal.SIGCONT)
            while not self.has_rows(n_steps + 2)():
                self.assertIsNone(process.poll(), "the run ended too soon")
            if len(checkpoints(self.folder)) > 1:
                break
        process.kill()
        process.wait()
        self.assertEqual(len(checkpoints(self.folder)), 2)
        saved = re.search(r"Resuming after step (\d+),", self.assert_resumes().stdout)
        self.assertGreaterEqual(int(saved[1]), n_steps)

    def test_wall_limit_on_three_ranks(self):
        result = run_into(self.folder, FSI3, SETTINGS | {"checkpoint.wall_limit": 1e-6}, 3, 1)
        self.assertIn("stopped by checkpoint.wall_limit at t = 0.004", result.stderr)
        self.assert_resumes()

    def test_damage_falls_back(self):
        settings = SETTINGS | {"time.end": 0.096, "checkpoint.keep": 3}
        run_into(self.folder, FSI3, settings)
        _, flipped, truncated = checkpoints(self.folder)
        truncated.write_bytes(truncated.read_bytes()[:-1000])
        data = bytearray(flipped.read_bytes())
        data[len(data) // 2] ^= 1
        flipped.write_bytes(data)
        stdout = self.assert_resumes(ranks=2).stdout
        for path in (flipped, truncated):
            self.assertIn(f"{path} is truncated or damaged; falling back", stdout)
        self.assertIn("Resuming after step 18,", stdout)

    def test_a_full_disk_leaves_results_whole(self):
        def limit_files():  # the checkpoints outgrow this with the mesh
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

        run_into(self.folder, FSI3, SETTINGS | {"time.end": 0.024})
        limit = checkpoints(self.folder)[-1].stat().st_size + 10000
        process = self.start("--resume", preexec_fn=limit_files)
        self.assertEqual(process.wait(), 1)
        self.assertRegex(process.stderr.read(), "cannot write .*checkpoint.*free some space")
        self.assertFalse((self.folder / "checkpoint.part").exists())
        self.assert_frames_are_whole(self.folder)
        self.assert_resumes()


class OtherRunsTest(ResumeTest):
    def small_case(self, dim=2, **time):
        case = piston("sin(5*t)*(1 + y*y)", dim, **time) | {"output": {"fields": "all"}}
        case["solver"] = {"newton_tolerance": 1e-10}
        return write_case(self.temporary_folder(), box_mesh([2, 1, 1][:dim]), case)

    def test_error_control_in_3d_with_more_ranks_than_cells(self):
        case = self.small_case(3, step=0.01, end=0.5, tolerance=1e-4, scheme="generalised-alpha")
        result = self.run_case(case, {"checkpoint.steps": 7, "checkpoint.keep": 100})
        expected = steps(result)
        for path in checkpoints(result.folder)[3:]:
            path.unlink()
        resumed = resume(result.folder, result.folder / "case.ini", ranks=3)
        self.assertIn("after step 14,", resumed.stdout)
        self.assert_same_rows(steps(resumed), expected, ["step"], ["time", "A.vx", "A.p"])

    def test_a_signal_does_not_wait_for_the_step(self):
        # Nothing moves for three steps, and the fourth cannot reach its tolerance.
        endless = {"solver.linear_tolerance": 1e-300, "solver.max_linear_iterations": 10000}
        for dim, launcher in [(2, [MPIEXEC, "-n", "2"]), (3, [])]:
            case = write_case(self.temporary_folder(), box_mesh([2] * dim),
                              piston("(t > 0.3)*(t - 0.3)*(1 + y*y)", dim, step=0.1, end=0.5)
                              | {"refinement": {"initial": 4 - dim}})
            folder = self.temporary_folder()
            with subprocess.Popen([*launcher, BURGEE, "run", case, "-o", folder,
                                   *set_arguments(endless)], stdin=subprocess.DEVNULL,
                                  stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
                table = folder / "steps.csv"
                while not (table.exists() and table.read_text().count("\n") > 3):
                    self.assertIsNone(process.poll(), "the run ended too soon")
                    time.sleep(0.01)
                time.sleep(0.1)
                process.terminate()
            self.assertIn("stopped by SIGTERM at t = 0.3;", Result(folder, "", "").summary["error"])
            resumed = resume(folder, case)
            self.assertIn("Resuming after step 3,", resumed.stdout)
            self.assert_same_rows(steps(resumed), steps(self.run_case(case)), ["time"], ["A.p"])

    def test_a_finished_run_goes_on_finer(self):
        for dim in (2, 3):
            case = self.small_case(dim, step=0.02, end=0.2)
            folder = self.run_case(case).folder
            self.assertEqual(len(steps(resume(folder, case))), 10)
            (folder / "solution-00003.h5").unlink()
            result = resume(folder, case, {"time.end": 0.25, "time.step": 0.01,
                                           "refinement.initial": 2}, ranks=2)
            self.assertEqual(column(result, "cells"), [2] * 10 + [2 * 4**dim] * 5)
            self.assertEqual(column(result, "time")[9:], [0.2, 0.21, 0.22, 0.23, 0.24, 0.25])
            self.assertEqual(len(frames(folder)), 14)
            self.assert_frames_are_whole(folder)

    def test_refusals_change_nothing(self):
        case = self.small_case(step=0.1, end=0.2)
        folder = self.run_case(case).folder
        missing = folder / "missing"
        self.assertIn("no checkpoint in", resume(missing, case, status=2).stderr)
        self.assertFalse(missing.exists())
        before = contents(folder)
        for other, overrides, message in [
                (case, {"fluid.density": 2}, "'density = 1' where this case has 'density = 2'"),
                (case, {"mesh_motion.model": "harmonic"}, "model = elastic"),
                (self.small_case(3, step=0.1, end=0.2), {}, "a 2D mesh of 2 cells")]:
            self.assertIn(message, resume(folder, other, overrides, ranks=2, status=2).stderr)
            self.assertEqual(contents(folder), before)
        for path in checkpoints(folder):
            path.write_bytes(b"")
        self.assertIn("is whole", resume(folder, case, status=2).stderr)
        self.assertEqual((folder / "steps.csv").read_bytes(), before["steps.csv"])

    def test_a_new_run_removes_old_checkpoints(self):
        case = self.small_case(step=0.1, end=0.2)
        folder = self.run_case(case).folder
        run_into(folder, case, {"checkpoint.keep": 0})
        self.assertEqual(checkpoints(folder), [])

    def test_refinement_studies(self):
        case = "turek-hron/fsi1.ini"
        for estimator, fields in [("dwr", "last"), ("kelly", "all")]:
            settings = {"refinement.mode": "adaptive", "refinement.estimator": estimator,
                        "refinement.goals": "body.drag", "refinement.tolerance": 0,
                        "refinement.initial": 0, "refinement.cycles": 3, "output.fields": fields}
            unbroken = self.run_case(case, settings)
            folder = self.temporary_folder() / "moved"
            stopped = self.run_case(case, settings | {"checkpoint.wall_limit": 1e-6}, status=1)
            shutil.copytree(stopped.folder, folder)
            resume(folder, case, settings | {"refinement.cycles": 2})
            result = resume(folder, case, settings, ranks=3)
            self.assert_same_rows(result.cycles, unbroken.cycles, ("cycle", "cells"),
                                  ("A.uy", "body.drag"))
            self.assertEqual(result.cycles[0], stopped.cycles[0])
            self.assertEqual(frames(folder), frames(unbroken.folder))
            self.assert_frames_are_whole(folder)
