// A slip wall that is a polygon holds the flow at its vertices, however flat they are, and the more
// the finer the mesh is (Babuska's paradox). So a curve that was meshed by chords gives a wrong
// answer. It is told from meant corners by three kinks in a row that turn the same way.
#include <math.h>

#include "src/base/log.h"
#include "src/base/memory.h"
#include "src/case/outline.h"
#include "src/mesh/import/cell_map.h"

// Kinks, in degrees. Each refinement costs a swirl about 1 % for each degree.
static const double FLAT = 0.1;          // below it, the rounding of coordinates
static const double SLIGHT = 1;          // below it a warning does
static const double SHARED_NORMAL = 19;  // below it, a vertex slides unless the mesh is refined
static const double SURELY_A_CURVE = 37; // ten sides or more
static const double MAYBE_A_CURVE = 61;  // a hexagon

static bool slips_on_chords(const Problem *problem, int32_t face) {
  const TreeFace *outer = tree_face(problem, face);
  return face_is_outer(problem, face) && boundary_type(outer->condition)->demand == SLIDES &&
         !outer->shape && !outer->condition->corners;
}

static bool is_slip_seam(const Problem *problem, const Seam *seam) {
  return slips_on_chords(problem, seam->faces[0]) && slips_on_chords(problem, seam->faces[1]);
}

// Faces of second order turn along their length, and hardly at the seam.
static bool is_kink(const Problem *problem, const Seam *seam) {
  const double angle = seam_angle(seam);
  if (!is_slip_seam(problem, seam) || angle < FLAT || angle > MAYBE_A_CURVE)
    return false;
  const Seam middles = {.on = {face_middle(problem->mesh, seam->faces[0]),
                               face_middle(problem->mesh, seam->faces[1])}};
  return angle > seam_angle(&middles) / 2;
}

// A kink that is surely a fault comes before a sharper one that may be meant.
static double harm(const Seam *kink) {
  const double angle = seam_angle(kink);
  return angle < SURELY_A_CURVE ? angle : SLIGHT;
}

// What lies beyond a flat facet's kinks of one sense.
typedef struct {
  int n; // different facets, counted up to two
  int32_t first;
} Beyond;

// The worst kink that has a further one, of the same sense, behind both of its facets.
static const Seam *worst_in_a_row(const Problem *problem, Seams seams) {
  const Seam *const end = seams.seams + seams.n, *worst = NULL;
  int32_t *facets = sets_create(problem_n_faces(problem));
  for (const Seam *seam = seams.seams; seam < end; seam++)
    if (is_slip_seam(problem, seam) && seam_angle(seam) < FLAT)
      sets_join(facets, seam->faces[0], seam->faces[1]);
  Beyond *beyond = NEW(Beyond, 2 * (size_t)problem_n_faces(problem));
  for (int pass = 0; pass < 2; pass++)
    for (const Seam *seam = seams.seams; seam < end; seam++) {
      if (!is_kink(problem, seam))
        continue;
      bool is_in_a_row = pass == 1;
      for (int k = 0; k < 2; k++) {
        const int32_t other = sets_find(facets, seam->faces[1 - k]);
        Beyond *seen = &beyond[2 * (size_t)sets_find(facets, seam->faces[k]) +
                               seam_is_convex(problem->mesh, seam)];
        if (seen->n == 0)
          *seen = (Beyond){1, other};
        else if (seen->first != other)
          seen->n = 2;
        is_in_a_row &= seen->n == 2;
      }
      if (is_in_a_row && (!worst || harm(seam) > harm(worst)))
        worst = seam;
    }
  free(beyond);
  free(facets);
  return worst;
}

static bool is_ever_refined(const Case *input) {
  const RefinementSection *refinement = &input->refinement;
  return refinement->initial > 0 || refinement->mode != REFINE_UNIFORM ||
         (refinement->cycles > 1 && !input->time.present);
}

static Status judge(const Problem *problem, const Seam *kink, Error *error) {
  const double angle = seam_angle(kink);
  if (angle < SHARED_NORMAL && !is_ever_refined(problem->input))
    return STATUS_OK;
  const char *name = tree_face(problem, kink->faces[0])->condition->name;
  error_write(error,
              "%s: [boundary %s] is a polygon, with kinks of %.2g degrees as at %s. Nothing slips "
              "round its vertices, however fine the mesh. If it stands for a curve, give it a "
              "[shape] or use a second-order mesh; if the corners are meant, set corners = true",
              case_origin(problem->input, "boundary", name, NULL), name, angle,
              place_text(problem->mesh->dim, kink->on[0].x).text);
  if (angle > SLIGHT && angle < SURELY_A_CURVE)
    return STATUS_BAD_INPUT;
  log_warning("%s", error->message);
  return STATUS_OK;
}

Status problem_check_slip_polygons(const Problem *problem, Error *error) {
  bool any_slips = false;
  for (int32_t face = 0; face < problem_n_faces(problem); face++)
    any_slips |= slips_on_chords(problem, face);
  if (!any_slips)
    return STATUS_OK;
  const Seams seams = outline_seams(problem);
  const Seam *kink = worst_in_a_row(problem, seams);
  const Status status = kink ? judge(problem, kink, error) : STATUS_OK;
  free(seams.seams);
  return status;
}
