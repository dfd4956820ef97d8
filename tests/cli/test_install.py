"""burgee away from its checkout: installed, packaged and cloned. Nothing leaves the temporary
folders."""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from driver import BURGEE, ROOT, CommandTest, read_table

BUILD = BURGEE.parent
MPICC = os.environ.get("BURGEE_MPICC", "mpicc")
LONE_RANK = {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_orte_create_session_dirs": "0"}
FSI1 = "problems/turek-hron/fsi1.ini"


def run(*command, cwd=None, **environment):
    process = subprocess.run(list(map(str, command)), cwd=cwd, env={**os.environ, **environment},
                             text=True, stdin=subprocess.DEVNULL, capture_output=True)
    if process.returncode != 0:
        raise AssertionError(f"{command} failed:\n{process.stdout}{process.stderr}")
    return process.stdout


def needs(*programs):
    return unittest.skipUnless(all(map(shutil.which, programs)), f"needs {', '.join(programs)}")


class AwayTest(CommandTest):
    def solve_fsi1(self, command, case):
        folder = self.temporary_folder()
        run(command, "run", case, cwd=folder, BURGEE_NO_INSTALL="1")
        results = folder / "results" / "fsi1"
        self.assert_close(read_table(results / "cycles.csv")[-1]["body.drag"], 14.294, 2e-3)
        return results


class InstallationTest(AwayTest):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory(prefix="burgee-test-")
        cls.addClassCleanup(folder.cleanup)
        run("cmake", "--install", BUILD, "--prefix", Path(folder.name, "first"))
        cls.prefix = Path(folder.name, "first").rename(Path(folder.name, "moved"))
        cls.data = cls.prefix / "share" / "burgee"
        cls.example = cls.data / "problems" / "library" / "example"
        cls.library = next(cls.prefix.rglob("libburgee.so"))

    def check_sweep(self, program, **environment):
        lines = run(program, self.data / "problems/turek-hron/csm1.ini", "solid.shear_modulus",
                    "A.uy", "0.5e6", "2e6", cwd=program.parent, **LONE_RANK,
                    **environment).splitlines()
        self.assertEqual(len(lines), 3)
        for line, published in zip(lines[1:], (-66.10e-3, -16.97e-3)):  # CSM1 and CSM2
            self.assert_close(float(line.split(",")[1]), published, 5e-3)

    def test_command_and_scripts_run(self):
        results = self.solve_fsi1(self.prefix / "bin/burgee", self.data / FSI1)
        self.assertIn("--warp", run(self.prefix / "bin/burgee-show", "--help"))
        self.assertTrue((self.prefix / "bin/burgee-show").resolve().with_name("scene.py").exists())
        plot = subprocess.run([self.prefix / "bin/burgee-plot", results], text=True,
                              cwd=results, capture_output=True)
        if "matplotlib is not installed" in plot.stderr:
            self.skipTest("needs matplotlib")
        self.assertTrue((results / "convergence.png").exists(), plot.stderr)
        self.assertIn("--series", run(self.prefix / "bin/burgee-plot-steps", "--help"))

    def test_every_case_and_page_is_there(self):
        for pattern, folder in (("problems/**/*.ini", self.data), ("problems/*/*.msh", self.data),
                                ("docs/*.md", self.prefix / "share/doc/burgee")):
            self.assertEqual({path.relative_to(folder) for path in folder.glob(pattern)},
                             {path.relative_to(ROOT) for path in ROOT.glob(pattern)})

    def test_manual_page_has_every_command_and_option(self):
        page = (self.prefix / "share/man/man1/burgee.1").read_text().replace("\\-", "-")
        words = re.findall(r"--[a-z-]+|(?<=^  )burgee [a-z]+", run(BURGEE, "--help"), re.MULTILINE)
        self.assertIn("burgee run", words)
        self.assertEqual([word for word in words if word not in page], [])

    def test_library_exports_only_its_header(self):
        header = (self.prefix / "include/burgee.h").read_text()
        symbols = run("nm", "--dynamic", "--defined-only", self.library)
        self.assertEqual(set(re.findall(r" [^A] (\w+)", symbols)),
                         set(re.findall(r"\b(burgee_\w+)\(", header)))
        self.assertRegex(run("objdump", "-p", self.library), r"SONAME +libburgee\.so\.0\n")

    def test_program_linked_against_0_1_runs(self):
        """It is linked against a stand-in with that release's soname and versioned symbols."""
        folder, interface = self.temporary_folder(), ROOT / "tests/data/release-0.1.0/interface.h"
        names = re.findall(r"\b(burgee_\w+)\(", interface.read_text())
        symbols = run("nm", "--dynamic", "--defined-only", self.library)
        self.assertLessEqual(set(names), set(re.findall(r" T (\w+)@@?BURGEE_0\.1\n", symbols)))
        (folder / "old.c").write_text("".join(f"void {name}(void) {{}}\n" for name in names))
        (folder / "old.map").write_text("BURGEE_0.1 { global: burgee_*; };\n")
        run("cc", "-shared", "-fPIC", "old.c", "-o", "libold.so",
            "-Wl,-soname,libburgee.so.0,--version-script=old.map", cwd=folder)
        run(MPICC, "-std=c11", "-Werror", "-I", self.prefix / "include", "-include", interface,
            self.example / "sweep.c", "-o", "sweep", "-L.", "-lold", cwd=folder)
        self.check_sweep(folder / "sweep", LD_LIBRARY_PATH=str(self.library.parent))

    def test_example_builds_with_cmake(self):
        self.assertIn("find_package(burgee 0.1 ", (self.example / "CMakeLists.txt").read_text())
        folder = self.temporary_folder()
        run("cmake", "-S", self.example, "-B", folder, f"-DCMAKE_PREFIX_PATH={self.prefix}")
        run("cmake", "--build", folder)
        self.check_sweep(folder / "sweep")

    @needs("pkg-config")
    def test_example_builds_with_pkg_config(self):
        program = self.temporary_folder() / "sweep"
        flags = run("pkg-config", "--cflags", "--libs", "burgee",
                    PKG_CONFIG_PATH=str(self.library.parent / "pkgconfig"))
        run("cc", "-std=c99", "-pedantic", "-Wall", "-Werror", self.example / "sweep.c",
            "-o", program, *shlex.split(flags))
        self.check_sweep(program, LD_LIBRARY_PATH=str(self.library.parent))


class PackageTest(AwayTest):
    @needs("cpack", "dpkg-deb", "dpkg-shlibdeps", "file")
    def test_unpacked_package_runs(self):
        folder = self.temporary_folder()
        run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", folder, cwd=folder)
        package, = folder.glob("burgee_*.deb")
        depends = run("dpkg-deb", "--field", package, "Depends")
        for name in ("openmpi-bin", "libp4est", "libhdf5", "libumfpack", "libinih"):
            self.assertIn(name, depends)
        run("dpkg-deb", "--extract", package, folder / "root")
        self.solve_fsi1(folder / "root/usr/bin/burgee", folder / "root/usr/share/burgee" / FSI1)


class CloneTest(AwayTest):
    @needs("git")
    @unittest.skipUnless((ROOT / ".git").exists(), "needs a git checkout")
    def test_clone_builds_and_runs(self):
        clone = self.temporary_folder() / "a clone"
        run("git", "clone", "--depth=1", ROOT.as_uri(), clone)
        run("cmake", "-S", clone, "-B", clone / "build", "-DBURGEE_DIMENSIONS=2")  # half the time
        self.assertNotIn("-march", (clone / "build/compile_commands.json").read_text())
        self.solve_fsi1(clone / "tools/run", clone / FSI1)
