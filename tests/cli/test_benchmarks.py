"""The 2D steady benchmarks against their published values, from the shipped files alone."""

from driver import CommandTest, study_of

FSI1 = {"A.ux": 2.268e-5, "A.uy": 8.19e-4, "body.drag": 14.2940, "body.lift": 0.7648}
DFG_FORCE = 0.2**2 * 0.1 / 2  # for a coefficient of one


class BenchmarkTest(CommandTest):
    def check(self, case, references, relative, overrides=None):
        """`relative` is one bound, or one for each quantity."""
        result = self.run_case(case, {"output.fields": "none", **(overrides or {})})
        print(f"\n{case}: {result.last['unknowns']} unknowns")
        for name, reference in references.items():
            value = result.last[name]
            print(f"  {name} {value:.7g}, off by {value / reference - 1:.1e}")
            bound = relative[name] if isinstance(relative, dict) else relative
            self.assert_close(value, reference, bound, name)
        return result

    def test_fsi1_stops_by_itself_within_its_tolerance(self):
        result = self.check("turek-hron/fsi1.ini", FSI1, 1e-3)
        self.assertIn("The tolerance is met", result.stdout)
        self.assertLessEqual(result.last["unknowns"], 300_000)

    def test_fsi1_zonal(self):
        self.check("turek-hron/fsi1.ini", FSI1, {**dict.fromkeys(FSI1, 3e-3), "body.drag": 5e-4},
                   study_of("zonal", 20, max_unknowns=400_000))

    def test_cfd1(self):
        self.check("turek-hron/cfd1.ini", {"body.drag": 14.2929, "body.lift": 1.11905}, 2e-3)

    def test_cfd2(self):
        self.check("turek-hron/cfd2.ini", {"body.drag": 136.700, "body.lift": 10.5343}, 2e-3)

    def test_csm1(self):
        self.check("turek-hron/csm1.ini", {"A.ux": -7.18767e-3, "A.uy": -66.1023e-3}, 2e-3)

    def test_csm2(self):
        self.check("turek-hron/csm2.ini", {"A.ux": -0.46900e-3, "A.uy": -16.9739e-3}, 2e-3)

    def test_dfg_2d_1(self):
        self.check("dfg/2d-1.ini", {"body.drag": 5.57953523384 * DFG_FORCE}, 1e-4)
