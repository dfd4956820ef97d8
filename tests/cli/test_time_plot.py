"""tools/plot-steps lays a series over a run, and explains what it cannot draw."""

import importlib.util
import math
import runpy
import subprocess
import sys
import unittest

from driver import ROOT, CommandTest

sys.path.insert(0, str(ROOT / "tools"))  # as for a script that is run
PLOT = ROOT / "tools" / "plot-steps"


@unittest.skipUnless(importlib.util.find_spec("matplotlib"), "matplotlib is not installed")
class PlotStepsTest(CommandTest):
    def setUp(self):
        self.folder = self.temporary_folder()
        times = [n / 10 for n in range(1, 200)]
        (self.folder / "steps.csv").write_text(
            "step,time,A.uy\n" + "".join(f"1,{t},{math.sin(t)}\n" for t in times) + "1,2")
        self.series = self.folder / "series.txt"
        self.series.write_text("# t a b\n" + "".join(
            f"{t + 50} {math.sin(t + 1) - 1} {1 + math.sin(t + 1)}\n" for t in times))

    def plot(self, *arguments):
        return subprocess.run([sys.executable, PLOT, *arguments], cwd=self.folder, text=True,
                              capture_output=True)

    def test_the_series_is_summed_scaled_and_aligned(self):
        plot = runpy.run_path(str(PLOT))
        traces = [plot["read_run"](self.folder, "run"),
                  plot["read_series"](self.series, plot["columns"]("time=1,A.uy=2+3"), 0.5)]
        plot["align"](traces, "A.uy")
        axes, = plot["create_figure"](traces, plot["choose_quantities"](traces, None), 5).axes
        for line in axes.lines:
            self.assertGreater(len(line.get_xydata()), 100)
            for t, value in line.get_xydata():
                self.assertGreaterEqual(t, 5)
                self.assertAlmostEqual(value, math.sin(t), delta=0.005)

    def test_a_picture_is_written(self):
        process = self.plot(".", "-o", "steps.svg", "--label", "mine")
        self.assertEqual(process.returncode, 0, process.stderr)
        self.assertIn("mine", (self.folder / "steps.svg").read_text())

    def test_bad_input_gives_one_line(self):
        for arguments, message in [
                (["nowhere"], "No such file"),
                ([".", "--quantity", "A.uz"], "choose from"),
                ([".", "--series", self.series], "needs --columns"),
                ([".", "--series", self.series, "--columns", "time=1,A.uy=9"], "check --columns")]:
            with self.subTest(message):
                process = self.plot(*arguments)
                self.assertEqual(process.returncode, 2)
                self.assertIn(message, process.stderr)
                self.assertEqual(len(process.stderr.splitlines()), 1)
