"""[select] names boundaries and regions by their place."""

import math

from driver import ROOT, CommandTest
from meshes import box_mesh

FLUID = {"density": 1, "kinematic_viscosity": 1}


def bed_in_a_channel(dim, names):
    water, bed, inlet, outlet = names
    return {"fluid": {**FLUID, "regions": water},
            "solid": {"regions": bed, "density": 1, "shear_modulus": 100, "poisson_ratio": 0.3},
            f"boundary {inlet}": {"type": "pressure", "value": 1},
            f"boundary {outlet}": {"type": "outflow"}, "boundary default": {"type": "wall"},
            "probe A": {"point": (0.3, 0.25, 0.5)[:dim]}, "flux out": {"boundaries": outlet}}


class SelectTest(CommandTest):
    def test_selections_give_the_answer_of_tags_and_the_results_repeat_it(self):
        for dim in (2, 3):
            with self.subTest(dim=dim):
                counts = (2, 4, 1)[:dim]
                tagged = self.run_on_mesh(
                    box_mesh(counts, region=lambda x, y, *z: "bed" if y < 0.25 else "water",
                             apart="bed"),
                    bed_in_a_channel(dim, ("water", "bed", "x0", "x1")))
                selected = self.run_on_mesh(box_mesh(counts), {
                    "select in": {"where": "x < 1e-9 && y >= 0.25"},
                    "select out": {"where": "x > 1 - 1e-9 && y >= 0.25"},
                    "select above": {"where": "y >= 0.25", "cells": "true"},
                    "select below": {"where": "y <= 0.25", "cells": "true"},
                    **bed_in_a_channel(dim, ("above", "below", "in", "out"))}, ranks=2)
                again = self.run_case(selected.folder / "case.ini")
                for name in ("A.uy", "out.flow"):
                    self.assert_close(selected.last[name], tagged.last[name], 1e-7, name)
                    self.assert_close(again.last[name], tagged.last[name], 1e-7, name)

    def test_circle_selects_whole_faces_of_split_cells(self):
        for name in ("triangle3-v22.msh", "tet4-v41.msh"):
            with self.subTest(name=name):
                last = self.run_on_mesh((ROOT / "tests/data/meshes" / name).read_text(), {
                    "fluid": FLUID, "boundary default": {"type": "wall"},
                    "select bore": {"where": "abs(sqrt(x^2 + y^2) - 1) < 1e-6"},
                    "flux chosen": {"boundaries": "bore"},
                    "flux tagged": {"boundaries": "inner"}}).last
                self.assert_close(last["chosen.area"], last["tagged.area"], 1e-14)
                self.assert_close(last["chosen.area"], math.pi / 2, 0.03)

    def test_faces_inside_a_region_are_left_out(self):
        last = self.run_on_mesh(box_mesh((4, 4)), {
            "fluid": FLUID, "boundary default": {"type": "wall"},
            "select left": {"where": "x <= 0.5"}, "flux left": {"boundaries": "left"}}).last
        self.assert_close(last["left.area"], 2, 1e-14)

    def test_faults_are_refused_with_their_line(self):
        for name, where, words in (("a", "x > 2", r"reaches from \(0, 0\) to \(1, 1\)"),
                                   ("a", "x < 1, y < 1", "one condition"),
                                   ("a", "sqrt(x - 1)", "not a number at"),
                                   ("X0", "x < 1", "already has a meaning")):
            with self.subTest(where=where):
                result = self.run_on_mesh(box_mesh((2, 2)), {
                    "fluid": FLUID, "boundary default": {"type": "wall"},
                    f"select {name}": {"where": where}}, status=2)
                self.assertRegex(result.stderr, rf"input.ini:\d+: .*{words}")
