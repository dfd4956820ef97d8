// Abaqus input: the nodes, elements, sets and surfaces of a model and its instances. The file is
// read in passes, so that a set may come before its members and a surface before its sets.
#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "src/mesh/import/abaqus/model.h"
#include "src/mesh/import/formats.h"

// Gives the index, which is the next one.
static int32_t add_id(Abaqus *abaqus, MemberKind kind, int64_t id) {
  const int32_t index = abaqus->ids[kind].n_keys;
  const char *what = kind == MEMBER_NODE ? "node" : "element";
  if (key_table_add(&abaqus->ids[kind], (const int64_t[]){abaqus->scope, id}) != index)
    scan_fail(abaqus->scanner, "%s %" PRId64 " is defined twice; give every %s its own id", what,
              id, what);
  abaqus->scopes[abaqus->scope].defines[kind] = true;
  return index;
}

static void set_system(Abaqus *abaqus, const Heading *heading) {
  (void)heading;
  abaqus->system = read_system(abaqus->scanner);
}

static void read_nodes(Abaqus *abaqus, const Heading *heading) {
  Scanner *scanner = abaqus->scanner;
  const int32_t group = abaqus_group(abaqus, heading, &heading->nset);
  const bool is_cylindrical = name_is(&heading->system, "C");
  if (heading->system.text[0] && !is_cylindrical && !name_is(&heading->system, "R"))
    scan_fail(scanner, "SYSTEM=%s is not supported; give Cartesian or cylindrical coordinates",
              heading->system.text);
  while (more_data(scanner)) {
    const int64_t id = scan_integer(scanner, "a node id");
    double x[6] = {0}; // a normal may follow
    if (scan_accept(scanner, ","))
      read_numbers(scanner, 6, x);
    finish_line(scanner);
    if (is_cylindrical) {
      const double radius = x[0], angle = x[1] * M_PI / 180;
      x[0] = radius * cos(angle);
      x[1] = radius * sin(angle);
    }
    raw_mesh_check_coordinates(abaqus->raw, id, x);
    placement_apply(&abaqus->system, x);
    placement_apply(&abaqus->scopes[abaqus->scope].placement, x);
    const int32_t node = add_id(abaqus, MEMBER_NODE, id);
    raw_mesh_add_node(abaqus->raw, node, x);
    if (group >= 0)
      raw_mesh_add_member(abaqus->raw, group, MEMBER_NODE, node);
  }
}

static void read_elements(Abaqus *abaqus, const Heading *heading) {
  Scanner *scanner = abaqus->scanner;
  const int32_t group = abaqus_group(abaqus, heading, &heading->elset);
  const ElementType *type = abaqus_element_type(abaqus, heading->type.text);
  while (type && more_data(scanner)) {
    const int64_t id = scan_integer(scanner, "an element id");
    int64_t nodes[MAX_ELEMENT_NODES];
    for (int i = 0; i < type->n_nodes; i++) {
      if (scan_accept(scanner, ",")) // a final comma continues the line
        skip_comments(scanner);
      const int64_t node = scan_integer(scanner, "a node id");
      nodes[i] = abaqus_find_id(abaqus, abaqus->scope, MEMBER_NODE, node);
      if (nodes[i] < 0)
        scan_fail(scanner,
                  "element %" PRId64 " uses node %" PRId64 ", which the %s does not define", id,
                  node, abaqus->scope ? "part" : "file");
    }
    Scanner ahead = *scanner;
    if (scan_accept(&ahead, ",") && isdigit((unsigned char)scan_peek(&ahead)))
      scan_fail(
          scanner, "element %" PRId64 " has more than the %d nodes of a %s; %s", id, type->n_nodes,
          heading->type.text,
          type->shape == ELEMENT_PRISM
              ? "Abaqus has no prism of 18, so in Gmsh set \"Mesh.SecondOrderIncomplete = 1;\""
              : "correct its TYPE");
    finish_line(scanner);
    const int32_t element = add_id(abaqus, MEMBER_ELEMENT, id);
    raw_mesh_add_element(abaqus->raw, id, type, nodes);
    if (group >= 0)
      raw_mesh_add_member(abaqus->raw, group, MEMBER_ELEMENT, element);
  }
}

enum { PASS_NODES, PASS_ELEMENTS, PASS_SETS, PASS_SURFACES, N_PASSES };

static const struct {
  const char *keyword;
  int pass;
  void (*read)(Abaqus *abaqus, const Heading *heading);
} SECTIONS[] = {
    {"system", PASS_NODES, set_system},        {"node", PASS_NODES, read_nodes},
    {"element", PASS_ELEMENTS, read_elements}, {"nset", PASS_SETS, abaqus_read_set},
    {"elset", PASS_SETS, abaqus_read_set},     {"surface", PASS_SURFACES, abaqus_read_surface},
};

// Reads the blocks of `source` into the present scope.
static void read_blocks(Abaqus *abaqus, int source, int pass) {
  const Scope *scope = &abaqus->scopes[source];
  abaqus->system = IN_PLACE;
  for (int b = scope->first_block; b < scope->end_block && !abaqus->scanner->failed; b++) {
    if (abaqus->blocks[b].scope != source)
      continue;
    abaqus->scanner->at = abaqus->blocks[b].start;
    const Heading heading = read_heading(abaqus->scanner);
    for (size_t i = 0; i < sizeof SECTIONS / sizeof *SECTIONS; i++)
      if (SECTIONS[i].pass == pass && heading_is(&heading, SECTIONS[i].keyword))
        SECTIONS[i].read(abaqus, &heading);
  }
}

bool abaqus_detect(Scanner scanner) {
  scan_skip_space(&scanner);
  return scan_peek(&scanner) == '*';
}

void abaqus_read(Scanner *scanner, RawMesh *raw) {
  Abaqus abaqus = {.scanner = scanner,
                   .raw = raw,
                   .ids = {[MEMBER_NODE] = {.width = 2}, [MEMBER_ELEMENT] = {.width = 2}}};
  abaqus_join_files(scanner, raw);
  abaqus_outline(&abaqus);
  for (int pass = 0; pass < N_PASSES; pass++)
    for (int s = 1; s <= abaqus.n_scopes; s++) {
      abaqus.scope = s % abaqus.n_scopes; // the model comes last, as it refers to its instances
      const Scope *scope = &abaqus.scopes[abaqus.scope];
      if (scope->part)
        read_blocks(&abaqus, scope->part, pass);
      if (scope->is_placed)
        read_blocks(&abaqus, abaqus.scope, pass);
    }
  abaqus_shorten_names(&abaqus);
  key_table_free(&abaqus.ids[MEMBER_NODE]);
  key_table_free(&abaqus.ids[MEMBER_ELEMENT]);
  free(abaqus.blocks);
  free(abaqus.scopes);
}
