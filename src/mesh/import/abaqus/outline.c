#include <string.h>
#include <strings.h>

#include "src/base/memory.h"
#include "src/mesh/import/abaqus/model.h"

enum { MAX_SCOPES = 2000 };

// Keywords that make or move nodes and elements: to pass over one would give another mesh.
static const char *const REFUSED[] = {"ngen",
                                      "nfill",
                                      "ncopy",
                                      "nmap",
                                      "elgen",
                                      "elcopy",
                                      "imperfection",
                                      "import",
                                      "symmetricmodelgeneration",
                                      NULL};

// Keywords that join what the mesh leaves apart.
static const char *const CONSTRAINTS[] = {
    "equation",    "mpc",     "coupling",        "kinematiccoupling",    "rigidbody",
    "contactpair", "contact", "embeddedelement", "shelltosolidcoupling", NULL};

static const char *const THIN_SECTIONS[] = {"shellsection",       "shellgeneralsection",
                                            "membranesection",    "beamsection",
                                            "beamgeneralsection", NULL};

static bool title_names_a_mesher(Scanner scanner) {
  for (; more_data(&scanner); scan_next_line(&scanner))
    if (scan_accept(&scanner, "written by meshio") || scan_accept(&scanner, "cubit("))
      return true;
  return false;
}

static void check_keyword(Abaqus *abaqus, const Heading *heading) {
  Scanner *scanner = abaqus->scanner;
  const char *keyword = heading->keyword.text;
  if (heading_is_one_of(heading, REFUSED))
    scan_fail(scanner, "*%s is not supported; list every node and element in this file", keyword);
  if (heading_is(heading, "tie"))
    scan_fail(scanner, "*%s is not supported; merge the parts, so that they share their nodes",
              keyword);
  if (heading_is_one_of(heading, CONSTRAINTS))
    raw_mesh_add_caveat(
        abaqus->raw, CAVEAT_CONSTRAINT, false,
        "*%s is ignored; only shared nodes join cells, and only the case holds them", keyword);
  if (heading_is(heading, "heading"))
    abaqus->is_from_mesher |= title_names_a_mesher(*scanner);
  abaqus->has_sections |=
      heading_is(heading, "solidsection") || heading_is_one_of(heading, THIN_SECTIONS);
  if (heading_is_one_of(heading, THIN_SECTIONS))
    raw_mesh_add_caveat(abaqus->raw, CAVEAT_THIN, !abaqus->is_from_mesher,
                        "*%s asks for shells or beams, but a solid is a continuum here, in plane "
                        "strain if in 2D; mesh it with CPE4 or C3D8 cells, and remove the section",
                        keyword);
}

static void open_scope(Abaqus *abaqus, const Heading *heading) {
  if (abaqus->n_scopes == MAX_SCOPES)
    scan_fail(abaqus->scanner, "there are more than the limit of %d parts and instances",
              MAX_SCOPES);
  Scope scope = {.name = heading->name,
                 .first_block = abaqus->n_blocks,
                 .is_placed = heading_is(heading, "instance"),
                 .placement = IN_PLACE};
  for (int s = 1; s < abaqus->n_scopes; s++) {
    const Scope *other = &abaqus->scopes[s];
    if (other->is_placed == scope.is_placed && name_is(&other->name, scope.name.text))
      scan_fail(abaqus->scanner, "the name \"%s\" is given twice", scope.name.text);
    if (scope.is_placed && !other->is_placed && name_is(&other->name, heading->part.text))
      scope.part = s;
  }
  if (scope.is_placed && !scope.part)
    scan_fail(abaqus->scanner, "instance \"%s\" needs PART= with a part that is defined above it",
              scope.name.text);
  if (scope.is_placed)
    scope.placement = read_instance_placement(abaqus->scanner);
  abaqus->scopes = RESIZE(Scope, abaqus->scopes, abaqus->n_scopes + 1);
  abaqus->scopes[abaqus->n_scopes++] = scope;
}

// Without any instance, the parts stand for themselves.
static void place_parts(Abaqus *abaqus) {
  int n_instances = 0;
  for (int s = 1; s < abaqus->n_scopes; s++)
    if (abaqus->scopes[s].is_placed)
      abaqus->sole_instance = n_instances++ ? 0 : s;
  for (int s = 1; s < abaqus->n_scopes && n_instances == 0; s++) {
    abaqus->scopes[s].is_placed = true;
    abaqus->sole_instance = abaqus->n_scopes == 2;
  }
}

void abaqus_outline(Abaqus *abaqus) {
  abaqus->scopes = NEW(Scope, 1);
  abaqus->scopes[abaqus->n_scopes++] = (Scope){.is_placed = true, .placement = IN_PLACE};
  for (int scope = 0, capacity = 0; find_heading(abaqus->scanner);) {
    const char *start = abaqus->scanner->at;
    const Heading heading = read_heading(abaqus->scanner);
    check_keyword(abaqus, &heading);
    if (heading_is(&heading, "part") || heading_is(&heading, "instance")) {
      scope = abaqus->n_scopes;
      open_scope(abaqus, &heading);
    } else if (heading_is(&heading, "endpart") || heading_is(&heading, "endinstance") ||
               heading_is(&heading, "assembly")) {
      scope = 0;
    }
    if (abaqus->n_blocks == capacity) {
      capacity = 2 * capacity + 16;
      abaqus->blocks = RESIZE(Block, abaqus->blocks, capacity);
    }
    abaqus->blocks[abaqus->n_blocks++] = (Block){start, scope};
    abaqus->scopes[scope].end_block = abaqus->n_blocks;
  }
  place_parts(abaqus);
}

int abaqus_find_instance(const Abaqus *abaqus, const char *name, size_t length) {
  for (int s = 1; s < abaqus->n_scopes; s++) {
    const Scope *scope = &abaqus->scopes[s];
    if (scope->is_placed && strlen(scope->name.text) == length &&
        strncasecmp(scope->name.text, name, length) == 0)
      return s;
  }
  return 0;
}
