"""A mesh that the process's limits cannot hold is refused before it is made."""

import resource
import subprocess

from driver import BURGEE, CommandTest
from meshes import box_mesh, write_case


class MemoryLimitTest(CommandTest):
    def test_ulimit(self):
        if b"__asan_init" in BURGEE.read_bytes():
            self.skipTest("AddressSanitizer needs terabytes of address space")
        case = write_case(self.temporary_folder(), box_mesh([2, 2]), {
            "solid": {"density": 1, "youngs_modulus": 1, "poisson_ratio": 0},
            "boundary default": {"type": "clamped"}, "refinement": {"max_unknowns": 10**8}})
        for limit in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
            for initial, status in [(2, 0), (8, 2)]:
                process = subprocess.run(
                    [BURGEE, "check", case, "--set", f"refinement.initial={initial}"], text=True,
                    capture_output=True, preexec_fn=lambda: resource.setrlimit(limit, [10**9] * 2))
                self.assertEqual(process.returncode, status, process.stderr)
                self.assertEqual("raise the job's limit" in process.stderr, status == 2)
