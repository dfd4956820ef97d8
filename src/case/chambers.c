// Finds the parts of the fluid that no boundary opens.
#include "src/base/memory.h"
#include "src/case/parts.h"

// False if the part is open.
static bool survey_walls(const Problem *problem, const Part *part, Chamber *chamber) {
  for (int i = 0; i < part_n_faces(problem, part); i++) {
    const TreeFace *face = tree_face(problem, part_face(problem, part, i));
    if (face->condition && boundary_type(face->condition)->demand == UNCONSTRAINED)
      return false;
    chamber->is_elastic |= face->interface && !face->condition;
    chamber->is_moved |= face->condition && face->condition->mesh_displacement.formula;
  }
  return true;
}

void problem_find_chambers(Problem *problem) {
  Parts parts = parts_find(problem);
  problem->chambers = NEW(Chamber, parts.n);
  for (const Part *part = parts.parts; part < parts.parts + parts.n; part++) {
    Chamber chamber = {0};
    if (!part->is_fluid || !survey_walls(problem, part, &chamber))
      continue;
    chamber.name = part_name(problem, part);
    problem->chambers[problem->n_chambers] = chamber;
    for (int i = 0; i < part->n_cells; i++)
      problem->trees[part->cells[i]].chamber = &problem->chambers[problem->n_chambers];
    problem->n_chambers++;
  }
  parts_release(&parts);
}

bool problem_has_elastic_chamber(const Problem *problem) {
  for (int k = 0; k < problem->n_chambers; k++)
    if (problem->chambers[k].is_elastic)
      return true;
  return false;
}
