"""What `burgee check` says of memory and cell size."""

import math
import re
import resource
import subprocess
import unittest

from driver import BURGEE, PROBLEMS, CommandTest, burgee, predicted_and_peak_bytes, study_of
from meshes import box_mesh, write_case

FLUID = {"fluid": {"density": 1, "kinematic_viscosity": 1}, "boundary default": {"type": "wall"}}
not_sanitized = unittest.skipIf(b"__asan_init" in BURGEE.read_bytes(),
                                "AddressSanitizer changes the memory")


def number_after(words, text):
    return float(re.search(rf"{words} ([\d.e+-]*\d)", text)[1])


class CellSizeTest(CommandTest):
    def check(self, mesh, sections=None, limit=resource.RLIM_INFINITY):
        case = write_case(self.temporary_folder(), mesh, {**FLUID, **(sections or {})})
        return subprocess.run([BURGEE, "check", case], text=True, capture_output=True,
                              preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA,
                                                                    [limit] * 2))

    def test_edges_are_those_of_the_file(self):
        corner = "*NODE\n1,0,0,0\n2,1,0,0\n3,0,1,0\n4,0,0,1\n*ELEMENT, TYPE=C3D4\n1,1,2,3,4\n"
        case = write_case(self.temporary_folder(), corner, FLUID)
        report = burgee("check", case, "--set", "mesh.scale=1e-3").stdout
        self.assert_close(number_after("average", report), (1 + math.sqrt(2)) / 2, 5e-3)
        self.assert_close(number_after("average", self.check(box_mesh([4, 4])).stdout), 0.25, 5e-3)

    def test_the_advised_size_meets_the_limit_on_unknowns(self):
        limit = {"refinement": {"max_unknowns": 3000}}
        for dim, n in ((2, 40), (3, 8)):
            refused = self.check(box_mesh([n] * dim), limit)
            self.assertEqual(refused.returncode, 2)
            advised = math.floor(1 / number_after("a mean edge of", refused.stderr))
            self.assertEqual(self.check(box_mesh([advised] * dim), limit).returncode, 0)
            self.assertEqual(self.check(box_mesh([advised * 3 // 2] * dim), limit).returncode, 2)

    @not_sanitized
    def test_the_advised_size_fits_the_memory(self):
        limit = 4 * 10**8
        least = float(re.search(r"(\S+)  refinement.initial",
                                self.check(box_mesh([40, 40]), limit=limit).stdout)[1])
        n = round(1 / least)
        fits = self.check(box_mesh([n, n]), limit=limit)
        self.assertEqual((fits.returncode, fits.stderr), (0, ""))
        too_fine = self.check(box_mesh([n * 5 // 4] * 2), limit=limit)
        self.assertRegex(too_fine.stderr, r"warning: .* needs about \S+ GB of memory")
        self.assert_close(number_after("a mean edge of", too_fine.stderr), least, 0.15)


@not_sanitized
class MemoryTest(CommandTest):
    def test_refined_meshes(self):
        for name, study in (("fsi1", study_of("dwr", 1, initial=2, goals="body.drag")),
                            ("cfd1", study_of("uniform", 1, initial=3)),
                            ("fsi3", {**study_of("uniform", 1, initial=3), "time.end": 0.01})):
            with self.subTest(name):
                case = PROBLEMS / f"turek-hron/{name}.ini"
                result = self.run_case(case, study)
                self.assert_close(*predicted_and_peak_bytes(case, study, result), 0.3)
