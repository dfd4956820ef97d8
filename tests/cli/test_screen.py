"""What a run shows: tables that fit, no signed zero, and no effectivity that means nothing."""

import re

from driver import CommandTest, burgee, run_into, study_of
from transient import QUICK_FSI3

FSI1 = "turek-hron/fsi1.ini"
PROBES = ["B", "the_middle_of_the_flag", "a_probe_with_a_name_that_takes_up_half_of_the_screen"]
MANY = {f"probe {name}.point": f"{0.3 + 0.1 * i}, 0.2" for i, name in enumerate(PROBES)}
NAMES = [f"{probe}.{component}" for probe in PROBES for component in ("ux", "uy")]
REFERENCES = {f"reference.{name}": "-1.23456789e-4 +- 1e-9" for name in NAMES}


class ScreenTest(CommandTest):
    def assert_fits(self, result, names):
        """Sentences may wrap; the lines of tables, which have runs of blanks, must not."""
        rows = [line for line in result.stdout.splitlines() if "  " in line]
        self.assertEqual([row for row in rows if len(row) > 100], [])
        self.assertEqual([name for name in names if name not in result.stdout], [])
        self.assertNotRegex(result.stdout, r"(?m)\s-0(\.0*)?(e\+00)?(\s|,|$)")

    def test_a_study_with_many_goals(self):
        study = study_of("dwr", 2, goals=", ".join(NAMES), tolerance=1e-6)
        self.assert_fits(self.run_case(FSI1, MANY | REFERENCES | study), NAMES)

    def test_a_single_cycle_shows_every_value(self):
        no_references = {"constants.U": 0.1}
        result = self.run_case(FSI1, MANY | no_references | study_of("uniform", 1))
        self.assert_fits(result, NAMES)
        for name in NAMES:
            self.assertIn(f"{result.last[name]:.5e}", result.stdout)

    def test_a_time_run(self):
        result = self.run_case("turek-hron/fsi3.ini",
                               QUICK_FSI3 | MANY | REFERENCES | {"time.end": 0.02})
        self.assert_fits(result, [*NAMES, "uncertainty", "peak_time"])

    def test_a_comparison(self):
        solvers = ["schur", "hybrid-bgs-mg:inner=exact"]
        result = run_into(self.temporary_folder(), FSI1, study_of("uniform", 1), command="compare",
                          options=["--solvers", ",".join(solvers)])
        self.assert_fits(result, solvers)

    def test_an_error_within_the_uncertainty_has_no_effectivity(self):
        result = self.run_case(FSI1, study_of("dwr", 1, goals="body.drag, body.lift") | {
            "reference.body.drag": "14.294 +- 1", "reference.body.lift": "0.7648 +- 1e-4"})
        (drag,), (lift,) = result.study("body.drag"), result.study("body.lift")
        self.assertIsNone(drag["effectivity"])
        self.assert_close(drag["error"], 14.294 - drag["value"], 1e-12)
        self.assert_close(lift["effectivity"], lift["estimate"] / lift["error"], 1e-12)
        self.assertIn("body.drag, reference 14.294 +- 1\n", result.stdout)

    def test_version_describes_the_build(self):
        first, *lines = burgee("--version").stdout.splitlines()
        self.assertRegex(first, r"^burgee \d+\.\d+\.\d+$")
        facts = dict(line.split(": ", 1) for line in lines)
        for name in ("build", "MPI", "p4est", "HDF5", "UMFPACK", "MUMPS", "LAPACK"):
            self.assertRegex(facts[name], r"\d\.\d")
        with open("/proc/cpuinfo", encoding="utf-8") as file:
            flags = re.findall(r"\w+", file.read())
        if "avx2" in flags and "sanitizers" not in facts["build"]:
            self.assertRegex(facts["instruction set"],
                             "AVX-512" if "avx512vl" in flags else "AVX2|AVX with FMA")
