// Sets and surfaces. Those of an instance are the groups INSTANCE.NAME.
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "src/base/memory.h"
#include "src/base/text.h"
#include "src/mesh/import/abaqus/model.h"
#include "src/mesh/import/arrays.h"

// Our face for S1, S2, ...
static const struct {
  int n, faces[6];
} FACES[] = {[ELEMENT_QUAD] = {4, {2, 1, 3, 0}},
             [ELEMENT_HEX] = {6, {4, 5, 2, 1, 3, 0}},
             [ELEMENT_TRIANGLE] = {3, {0, 2, 1}},
             [ELEMENT_TET] = {4, {0, 1, 3, 2}},
             [ELEMENT_PRISM] = {5, {3, 4, 0, 2, 1}}};

// Release it with free().
static char *full_name(const Abaqus *abaqus, int scope, const char *name) {
  Text text = {0};
  text_append(&text, "%s%s%s", abaqus->scopes[scope].name.text, scope ? "." : "", name);
  return text.chars;
}

static int32_t find_group(const Abaqus *abaqus, int scope, const char *name) {
  char *full = full_name(abaqus, scope, name);
  const int32_t group = raw_mesh_find_group(abaqus->raw, full);
  free(full);
  return group;
}

int32_t abaqus_group(Abaqus *abaqus, const Heading *heading, const Name *name) {
  if (!name->text[0])
    return -1;
  char *full = full_name(abaqus, abaqus->scope, name->text);
  const int32_t group = raw_mesh_named_group(abaqus->raw, full);
  free(full);
  if (group >= 0 && heading->internal)
    abaqus->raw->groups[group].hidden = true;
  return group;
}

// A model without nodes or elements of its own can mean only those of its one instance.
static int scope_of_ids(const Abaqus *abaqus, int scope, MemberKind kind) {
  return scope || abaqus->scopes[0].defines[kind] ? scope : abaqus->sole_instance;
}

int32_t abaqus_find_id(const Abaqus *abaqus, int scope, MemberKind kind, int64_t id) {
  return key_table_find(&abaqus->ids[kind],
                        (const int64_t[]){scope_of_ids(abaqus, scope, kind), id});
}

// Whose members a heading lists.
static int member_scope(Abaqus *abaqus, const Heading *heading) {
  const char *name = heading->instance.text;
  const int scope = *name ? abaqus_find_instance(abaqus, name, strlen(name)) : abaqus->scope;
  if (*name && !scope)
    scan_fail(abaqus->scanner, "there is no instance \"%s\"", name);
  return scope;
}

static IndexList members_of_set(Abaqus *abaqus, int scope, MemberKind kind, const char *name) {
  int32_t group = find_group(abaqus, scope, name);
  if (group < 0 && scope == 0)
    group = find_group(abaqus, abaqus->sole_instance, name);
  if (group < 0)
    scan_fail(abaqus->scanner, "there is no set \"%s\"; define it before the sets that use it",
              name);
  IndexList list = {0};
  for (int32_t i = 0; group >= 0 && i < abaqus->raw->groups[group].members[kind].n; i++)
    index_list_add(&list, abaqus->raw->groups[group].members[kind].items[i]);
  return list;
}

// One id or the name of a set, perhaps after "INSTANCE.". The caller frees the list.
static IndexList read_reference(Abaqus *abaqus, int scope, MemberKind kind) {
  Scanner *scanner = abaqus->scanner;
  const char *start = scanner->at;
  Name name = scan_name(scanner, ",");
  const char *rest = name.text, *dot = strchr(rest, '.');
  const int instance = dot ? abaqus_find_instance(abaqus, rest, (size_t)(dot - rest)) : 0;
  if (scan_accept(scanner, ".")) { // the instance's name was in quotes
    scope = abaqus_find_instance(abaqus, rest, strlen(rest));
    if (!scope)
      scan_fail(scanner, "there is no instance \"%s\"", rest);
    name = scan_name(scanner, ",");
    rest = name.text;
  } else if (instance) {
    scope = instance;
    rest = dot + 1;
  } else if (isdigit((unsigned char)*start)) { // ids may also be apart by blanks
    scanner->at = scanner->failed ? scanner->end : start;
    const int64_t id = start[strspn(start, "0123456789")] == '.' // as meshio writes them
                           ? whole_number(scanner, scan_real(scanner, "an id"), INT32_MAX, "an id")
                           : scan_integer(scanner, "an id");
    snprintf(name.text, sizeof name.text, "%lld", (long long)id);
  }
  if (!*rest || rest[strspn(rest, "0123456789")])
    return members_of_set(abaqus, scope, kind, rest);
  // Gmsh lists members that it has not saved, so an unknown id is no error.
  const int32_t index = abaqus_find_id(abaqus, scope, kind, strtoll(rest, NULL, 10));
  IndexList list = {0};
  if (index >= 0)
    index_list_add(&list, index);
  return list;
}

// first, last[, step]. Ids may have gaps, so a long range is matched against those that exist.
static IndexList read_range(Abaqus *abaqus, int scope, MemberKind kind) {
  Scanner *scanner = abaqus->scanner;
  const int64_t first = scan_integer(scanner, "the first id");
  scan_accept(scanner, ",");
  const int64_t last = scan_integer(scanner, "the last id");
  const bool has_step = scan_accept(scanner, ",") && !scan_at_line_end(scanner);
  const int64_t step = has_step ? scan_integer(scanner, "a step") : 1;
  IndexList list = {0};
  if (first < 0 || last < first || step < 1) {
    scan_fail(scanner, "a range must rise from its first id to its last in positive steps");
    return list;
  }
  const KeyTable *ids = &abaqus->ids[kind];
  const bool is_short = (last - first) / step < ids->n_keys;
  for (int64_t i = 0; i < (is_short ? (last - first) / step + 1 : ids->n_keys); i++) {
    const int64_t id = is_short ? first + i * step : ids->keys[2 * i + 1];
    const int32_t index = abaqus_find_id(abaqus, scope, kind, id);
    if (index >= 0 && (is_short || index == i) && id >= first && id <= last &&
        (id - first) % step == 0)
      index_list_add(&list, index);
  }
  return list;
}

static void add_members(Abaqus *abaqus, int32_t group, MemberKind kind, IndexList list) {
  for (int32_t i = 0; i < list.n; i++)
    raw_mesh_add_member(abaqus->raw, group, kind, list.items[i]);
  free(list.items);
}

static void add_nodes_of_elements(Abaqus *abaqus, int32_t group, IndexList elements) {
  RawMesh *raw = abaqus->raw;
  for (int32_t i = 0; i < elements.n; i++) {
    const RawElement *element = &raw->elements[elements.items[i]];
    for (int corner = 0; corner < element_n_nodes(element->shape, 1); corner++)
      raw_mesh_add_member(raw, group, MEMBER_NODE, (int32_t)raw_mesh_corner(raw, element, corner));
  }
  free(elements.items);
}

void abaqus_read_set(Abaqus *abaqus, const Heading *heading) {
  if (strcasecmp(heading->elset.text, "gmsh:bounding_entities") == 0)
    return; // meshio passes on Gmsh's numbers of curves and surfaces as if they were elements
  const MemberKind kind = heading_is(heading, "nset") ? MEMBER_NODE : MEMBER_ELEMENT;
  const int32_t group =
      abaqus_group(abaqus, heading, kind == MEMBER_NODE ? &heading->nset : &heading->elset);
  const int scope = member_scope(abaqus, heading);
  if (group < 0)
    scan_fail(abaqus->scanner, "the set has no name; add %s=NAME", heading->keyword.text);
  if (kind == MEMBER_NODE && heading->elset.text[0])
    add_nodes_of_elements(abaqus, group,
                          members_of_set(abaqus, scope, MEMBER_ELEMENT, heading->elset.text));
  while (more_data(abaqus->scanner))
    add_members(abaqus, group, kind,
                (heading->generate ? read_range : read_reference)(abaqus, scope, kind));
}

// A line of a surface: elements, and the face of each. Elements that are faces stand for
// themselves.
static void read_surface_faces(Abaqus *abaqus, int32_t group) {
  const int cell_dim = abaqus->raw->dim;
  Scanner *scanner = abaqus->scanner;
  const IndexList elements = read_reference(abaqus, abaqus->scope, MEMBER_ELEMENT);
  const Name label = scan_accept(scanner, ",") ? scan_name(scanner, ",") : (Name){{0}};
  const bool numbered = strlen(label.text) == 2 && strchr("SsEe", label.text[0]) &&
                        label.text[1] >= '1' && label.text[1] <= '6';
  const int face = numbered ? label.text[1] - '1' : -1;
  for (int32_t i = 0; i < elements.n; i++) {
    const int32_t e = elements.items[i];
    const ElementShape shape = abaqus->raw->elements[e].shape;
    if (element_dim(shape) < cell_dim)
      raw_mesh_add_member(abaqus->raw, group, MEMBER_ELEMENT, e);
    else if (face >= 0 && face < FACES[shape].n)
      raw_mesh_add_member(abaqus->raw, group, MEMBER_FACE, 6 * e + FACES[shape].faces[face]);
    else
      scan_fail(scanner, "expected a face from S1 to S%d after the elements, found \"%s\"",
                FACES[shape].n, label.text);
  }
  free(elements.items);
}

void abaqus_read_surface(Abaqus *abaqus, const Heading *heading) {
  const bool of_nodes = name_is(&heading->type, "node");
  if (heading->derived ||
      (!of_nodes && heading->type.text[0] && !name_is(&heading->type, "element")))
    return; // it is not listed, so a case that names it is refused
  const int32_t group = abaqus_group(abaqus, heading, &heading->name);
  if (group < 0)
    scan_fail(abaqus->scanner, "the surface has no name; add NAME=");
  for (; more_data(abaqus->scanner); scan_next_line(abaqus->scanner))
    if (of_nodes)
      add_members(abaqus, group, MEMBER_NODE, read_reference(abaqus, abaqus->scope, MEMBER_NODE));
    else
      read_surface_faces(abaqus, group);
}

static const char *short_name(const Abaqus *abaqus, const char *name) {
  for (const char *dot = strchr(name, '.'); dot; dot = strchr(dot + 1, '.'))
    if (abaqus_find_instance(abaqus, name, (size_t)(dot - name)))
      return dot + 1;
  return name;
}

void abaqus_shorten_names(Abaqus *abaqus) {
  RawMesh *raw = abaqus->raw;
  const char **names = NEW(const char *, raw->n_groups);
  for (int32_t g = 0; g < raw->n_groups; g++)
    names[g] = short_name(abaqus, raw->groups[g].name);
  for (int32_t g = 0; g < raw->n_groups; g++) {
    RawGroup *group = &raw->groups[g];
    bool is_free = names[g] != group->name;
    for (int32_t other = 0; other < raw->n_groups && is_free; other++)
      is_free = other == g || strcasecmp(names[other], names[g]) != 0;
    if (is_free) {
      group->alias = group->name;
      group->name = string_copy(names[g]);
    }
  }
  free(names);
}
