"""summary.json and the warnings, for each way in which a run can end."""

import os
import signal
import subprocess

from driver import (BURGEE, CommandTest, Result, burgee, read_table, run_into, set_arguments,
                    study_of)
from meshes import box_mesh, write_case

CAVITY = {
    "fluid": {"density": 1, "kinematic_viscosity": 0.1},
    "boundary y1": {"type": "velocity", "value": ("16*x^2*(1-x)^2", 0)},
    "boundary default": {"type": "wall"}, "probe A": {"point": (0.5, 0.75)},
}
IN_TIME = {"time.step": 0.1, "time.end": 0.3}


class SummaryTest(CommandTest):
    def setUp(self):
        self.case = write_case(self.temporary_folder(), box_mesh((4, 4)), CAVITY)

    def assert_summary(self, result, status, tolerance_met, row):
        summary = result.summary
        self.assertEqual(summary["status"], status)
        self.assertIs(summary["tolerance_met"], tolerance_met)
        self.assertEqual(summary["error"] is None, status == 0)
        self.assertEqual(summary["warnings"], [line.removeprefix("warning: ") for line in
                                               result.stderr.splitlines() if "warning: " in line])
        self.assertEqual(list(summary["quantities"]), [key for key in row if key.count(".") == 1])
        for name, value in summary["quantities"].items():
            self.assert_close(value, row[name], 1e-14, name)
        self.assertEqual(list(result.folder.glob(".summary*")), [])

    def test_without_a_tolerance(self):
        result = self.run_case(self.case)
        self.assert_summary(result, 0, None, result.last)
        self.assertEqual(f"burgee {result.summary['version']}",
                         burgee("--version").stdout.splitlines()[0])

    def test_unmet_tolerance_warns_once_and_is_met_after_resuming(self):
        study = study_of("dwr", 2, goals="A.vx", tolerance=3e-3)
        result = self.run_case(self.case, study, ranks=2)
        self.assert_summary(result, 0, False, result.last)
        self.assertEqual(result.stderr.count("warning: the tolerance was not met"), 1)
        for _ in range(2):  # the second has nothing left to do
            result = run_into(result.folder, self.case, {**study, "refinement.cycles": 20},
                              options=["--resume"])
            self.assert_summary(result, 0, True, result.last)
            self.assertEqual(result.stderr, "")

    def test_in_time_stopped_and_resumed(self):
        folder = self.temporary_folder()
        for status, settings, options in ((1, {"checkpoint.wall_limit": 1e-9}, []),
                                          (0, {}, ["--resume"]), (0, {}, ["--resume"])):
            result = run_into(folder, self.case, {**IN_TIME, **settings}, status=status,
                              options=options)
            self.assert_summary(result, status, None, read_table(folder / "steps.csv")[-1])

    def test_failure_replaces_an_earlier_success(self):
        folder = self.run_case(self.case).folder
        result = run_into(folder, self.case, {**study_of("dwr", 2, goals="A.vx", tolerance=0.1),
                                              "solver.newton_tolerance": 1e-30,
                                              "fluid.kinematic_viscosity": 1e-12}, status=3)
        self.assert_summary(result, 3, False, {})
        self.assertIn(result.summary["error"], result.stderr)

    def test_signal_during_a_study(self):
        folder = self.temporary_folder()
        study = set_arguments(study_of("dwr", 99, goals="A.vx", tolerance=1e-14))
        with subprocess.Popen([BURGEE, "run", self.case, "-o", folder, *study],
                              stdout=subprocess.PIPE, text=True) as process:
            next(line for line in process.stdout if line.split()[:1] == ["1"])
            process.terminate()
        self.assertEqual(process.returncode, -signal.SIGTERM)
        summary = Result(folder, "", "").summary
        self.assertEqual((summary["status"], summary["tolerance_met"]), (1, False))
        self.assertIn("A.vx", summary["quantities"])

    def test_users_text_stays_text(self):
        name = 'a"b\\c\td\u00e9\U0001f30a'
        broken = b"\xff\xc0\x80\xed\xa0\x80\xe2\x82"  # stray, overlong, surrogate, cut short
        case = self.case.with_name(name + os.fsdecode(broken) + ".ini")
        case.write_text(self.case.read_text() + "\n[refinement]\nmode = zonal\n")
        folder = self.temporary_folder()
        subprocess.run([BURGEE, "run", case, "-o", folder], capture_output=True, check=True)
        [warning] = Result(folder, "", "").summary["warnings"]
        self.assertIn(name + "\ufffd" * len(broken) + ".ini", warning)
