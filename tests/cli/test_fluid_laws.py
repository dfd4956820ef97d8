"""Fluids whose viscosity depends on the shear rate, against profiles found by quadrature."""

import math

from driver import CommandTest, study_of
from meshes import box_mesh

# Blood, after Cho and Kensey (1991)
BLOOD = {"density": 1060, "model": "carreau-yasuda", "viscosity_zero": 0.056,
         "viscosity_infinity": 0.00345, "relaxation_time": 1.902, "transition": 1.25,
         "power_index": 0.22}
HALF_WIDTH, DRIVE = 0.005, 100  # the drive is a force per volume


def viscosity(law, rate):
    a = law.get("transition", 2)
    thinning = (1 + (law["relaxation_time"] * rate)**a)**((law["power_index"] - 1) / a)
    return law["viscosity_infinity"] * (1 - thinning) + law["viscosity_zero"] * thinning


def peak_speed(law, n=20000):
    """In a plane channel the stress is DRIVE y. By parts, the peak is the integral of h - y."""
    low, high = 0, 1e6
    for _ in range(100):
        rate = (low + high) / 2
        is_low = viscosity(law, rate) * rate < DRIVE * HALF_WIDTH
        low, high = (rate, high) if is_low else (low, rate)
    rates = [rate * (k + 0.5) / n for k in range(n)]
    return sum(HALF_WIDTH - viscosity(law, g) * g / DRIVE for g in rates) * rate / n


def half_channel(law, dim):
    mesh = box_mesh((2, 4, 1)[:dim], lambda *x: tuple(HALF_WIDTH * a for a in x))
    return mesh, {
        "fluid": law, "boundary x0": {"type": "pressure", "value": DRIVE * HALF_WIDTH},
        "boundary x1": {"type": "pressure", "value": 0}, "boundary y1": {"type": "wall"},
        "boundary default": {"type": "symmetry"},
        "probe A": {"point": (HALF_WIDTH / 2, 0, 0)[:dim]}, "force wall": {"boundaries": "y1"}}


class CarreauYasudaTest(CommandTest):
    def test_blood_in_a_channel_converges_to_its_profile(self):
        exact = peak_speed(BLOOD)
        self.assert_close(exact, 0.2623655, 1e-6)
        for dim, cycles, bound in ((2, 4, 1e-6), (3, 2, 1e-3)):
            with self.subTest(dim=dim):
                rows = self.run_on_mesh(*half_channel(BLOOD, dim), study_of("uniform", cycles),
                                        ranks=dim).cycles
                errors = [abs(row["A.vx"] / exact - 1) for row in rows]
                self.assertLess(errors[-1], bound, errors)
                self.assertGreater(math.log2(errors[0] / errors[-1]) / (cycles - 1), 2, errors)
                self.assertLessEqual(max(row["linear_iterations_max"] for row in rows), 25)

    def test_fluid_that_thickens_reaches_a_tolerance(self):
        law = {"density": 1000, "model": "carreau-yasuda", "viscosity_zero": 0.01,
               "viscosity_infinity": 0, "relaxation_time": 1, "power_index": 1.5}
        result = self.run_on_mesh(*half_channel(law, 2),
                                  study_of("dwr", 12, goals="A.vx", tolerance=1e-5))
        self.assertTrue(result.summary["tolerance_met"])
        self.assert_close(result.last["A.vx"], peak_speed(law), 1e-5)

    def test_a_laws_keys_are_its_own(self):
        without_index = {key: value for key, value in BLOOD.items() if key != "power_index"}
        for law, words in (
                (without_index, "power_index"),
                ({**BLOOD, "kinematic_viscosity": 1e-6}, "kinematic_viscosity"),
                ({"density": 1, "kinematic_viscosity": 1, "power_index": 1}, "power_index"),
                ({**BLOOD, "power_index": 2, "viscosity_infinity": 1}, "turns negative")):
            with self.subTest(words=words):
                error = self.run_on_mesh(*half_channel(law, 2), status=2).stderr
                self.assertRegex(error, rf"input\.ini:\d+: .*{words}")
