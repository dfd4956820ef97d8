"""The cases that the tutorials build up are the shipped ones, and give the numbers printed."""

import re
import shutil

from driver import PROBLEMS, ROOT, CommandTest
from transient import statistics

PAGE = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")


def blocks(page, language):
    return "\n".join(re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL))


def lines_of(text, comment):
    return sorted(filter(None, re.sub(rf" *{comment}.*", "", text).splitlines()))


class TutorialTest(CommandTest):
    def test_the_cad_page_quotes_the_shipped_files(self):
        """long.bifurcation checks its numbers."""
        page = (ROOT / "docs/tutorial-cad.md").read_text(encoding="utf-8")
        case = PROBLEMS / "bifurcation/bifurcation.ini"
        self.assertEqual(lines_of(blocks(page, "ini"), ";"), lines_of(case.read_text(), ";"))
        self.assertLess(set(lines_of(blocks(page, "c"), "//")),
                        set(lines_of(case.with_suffix(".geo").read_text(), "//")))

    def test_the_page_is_the_shipped_case_and_its_answer(self):
        folder = self.temporary_folder()
        shutil.copy(PROBLEMS / "leaflet/leaflet.msh", folder)
        text, shipped = blocks(PAGE, "ini"), (PROBLEMS / "leaflet/leaflet.ini").read_text()
        self.assertEqual(lines_of(text, ";"), lines_of(shipped, ";"))
        (folder / "leaflet.ini").write_text(text)
        computed = statistics(self.run_case(folder / "leaflet.ini", {"output.fields": "none"}))
        printed = re.findall(r"^(\w+\.\w+) +(\S+) +(\S+) +(\S+)", PAGE, re.MULTILINE)
        self.assertEqual(len(printed), 3)
        for quantity, *values in printed:
            for name, value in zip(("mean", "amplitude", "frequency"), values):
                self.assert_close(computed[quantity][name], float(value), 1e-3, quantity)
