"""Serial runs that are started many at a time, as in a parameter sweep."""

import os
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

from driver import CommandTest, study_of


class SweepTest(CommandTest):
    def test_lone_runs_share_no_session_folder(self):
        """They raced for it, and 1 in 50 failed. Here it cannot be made, so each one would."""
        blocked = self.temporary_folder() / "a file"
        blocked.touch()
        plain = {name: value for name, value in os.environ.items() if "OMPI_MCA" not in name}

        def bending(load):
            return self.run_case("turek-hron/csm1.ini", study_of("uniform", 1) | {
                "solid.gravity": f"0, {-1e-3 * load}", "output.fields": "last"}).last["A.uy"] / load

        with mock.patch.dict(os.environ, plain | {"OMPI_MCA_orte_tmpdir_base": str(blocked)},
                             clear=True), ThreadPoolExecutor(8) as pool:
            first, *others = pool.map(bending, range(1, 17))
        for other in others:
            self.assert_close(other, first, 1e-4)
