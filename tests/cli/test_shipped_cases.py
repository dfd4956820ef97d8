"""Every case under problems/ runs briefly."""

import re

from driver import PROBLEMS, CommandTest
from transient import steps


class ShippedCasesTest(CommandTest):
    def test_every_time_case_runs(self):
        cases = [path for path in sorted(PROBLEMS.glob("*/*.ini"))
                 if "[time]" in path.read_text(encoding="utf-8")]
        self.assertGreaterEqual(len(cases), 10)
        for case in cases:
            with self.subTest(case=case.name):
                step = float(re.search(r"^step = (\S+)", case.read_text(), re.MULTILINE)[1])
                result = self.run_case(case, {"refinement.initial": 0, "time.end": 5 * step})
                self.assertEqual((len(steps(result)), result.stderr), (5, ""))
                self.assertTrue((result.folder / "solution.xdmf").exists())

    def test_every_steady_case_runs(self):
        cases = [path for path in sorted(PROBLEMS.glob("*/*.ini"))
                 if "[time]" not in path.read_text(encoding="utf-8")]
        self.assertGreaterEqual(len(cases), 8)
        for case in cases:
            with self.subTest(case=case.name):
                result = self.run_case(case, {"refinement.cycles": 1, "refinement.initial": 0,
                                              "refinement.tolerance": 0})
                self.assertEqual((len(result.cycles), result.stderr), (1, ""))
                self.assertTrue((result.folder / "solution.xdmf").exists())
