"""tools/check-includes accepts includes that point down and refuses all others."""

import subprocess

from driver import ROOT, CommandTest


class CheckIncludesTest(CommandTest):
    def check(self, path, line):
        tree = self.temporary_folder()
        (tree / path).parent.mkdir(parents=True)
        (tree / path).write_text(f"#include <sys/stat.h>\n{line}\n")
        return subprocess.run([ROOT / "tools/check-includes", path], cwd=tree, text=True,
                              capture_output=True)

    def test_downward_includes_pass(self):
        for path, header in [("mg/a.c", "src/io/b.h"), ("src/la/a.c", "src/la/b.h"),
                             ("src/case/a.c", "src/mesh/import/b.h")]:
            with self.subTest(path):
                self.assertEqual(self.check(path, f'#include "{header}"').returncode, 0)

    def test_other_includes_fail(self):
        for path, line, message in [
                ("src/solve/a.c", '#include "mg/b.h"', "a.c:2: src/solve must not include mg/b.h"),
                ("src/mesh/a.h", "#  include <src/case/b.h>", "must not include"),
                ("adapt/a.c", '#include "problems/driver/b.h"', "must not include"),
                ("mg/a.c", '#include "b.h"', "from the root"),
                ("mg/a.c", '#include "mg/../adapt/b.h"', "from the root"),
                ("src/new/a.c", "", "no layer")]:
            with self.subTest(line):
                process = self.check(path, line)
                self.assertEqual(process.returncode, 1)
                self.assertIn(message, process.stderr)
