"""Multigrid with a level below the imported mesh."""

from driver import CommandTest
from generated_meshes import channel_case, unstructured_channel, write_case
from meshes import box_mesh
from transient import steps

NOTE = "multigrid goes on below it"
TIGHT = {"solver.linear_tolerance": 1e-6, "refinement.cycles": 1, "output.fields": "none"}


def cavity(nu):
    return box_mesh((176, 176)), {
        "fluid": {"density": 1, "kinematic_viscosity": nu}, "boundary default": {"type": "slip"},
        "boundary y1": {"type": "velocity", "value": (1, 0)}, "probe A": {"point": (0.3, 0.6)}}


class LargeImportTest(CommandTest):
    def test_coupled_flow_on_split_tetrahedra_gives_the_drag_of_a_refined_mesh(self):
        large, small = (write_case(self.temporary_folder(), unstructured_channel(3, n),
                                   channel_case(3)) for n in (4, 2))
        result = self.run_case(large, TIGHT, ranks=2)
        self.assertEqual(result.stdout.count(NOTE), 1)
        print(f"\n{result.last['cells']} cells: {result.last['linear_iterations_max']} iterations")
        self.assertLessEqual(result.last["linear_iterations_max"], 20)
        refined = self.run_case(small, {"refinement.initial": 1, "refinement.cycles": 1})
        self.assertNotIn(NOTE, refined.stdout)
        self.assert_close(result.last["body.drag"], refined.last["body.drag"], 1e-2)

    def test_closed_cavity_with_slip_walls_in_time(self):
        in_time = {**TIGHT, "time.step": 0.1, "time.end": 0.1}
        result = self.run_on_mesh(*cavity(0.01), in_time, ranks=3)
        self.assertIn(NOTE, result.stdout)
        self.assertLessEqual(steps(result)[-1]["linear_iterations_max"], 12)
