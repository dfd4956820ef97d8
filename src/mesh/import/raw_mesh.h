// What a file says, in terms common to all formats and before any geometry is checked. Arrays grow
// with what has been read, never by a count in a header. Failures go to the scanner.
#pragma once

#include "src/mesh/coarse_mesh.h"
#include "src/mesh/import/element_shape.h"
#include "src/mesh/import/files.h"
#include "src/mesh/import/key_table.h"
#include "src/mesh/import/scanner.h"

enum {
  MAX_FILE_BYTES = 1 << 30,
  MAX_NODES = 20000000,
  MAX_ELEMENTS = 4000000,
  MAX_GROUPS = 10000,
  MAX_MEMBERS = 40000000, // of all groups together
  NO_NODE = -1,
};

typedef struct {
  ElementShape shape;
  int n_nodes;
  const uint8_t *places; // of the file's nodes among those of second order; vertices come first
} ElementType;

typedef struct {
  int64_t id;
  const char *place; // in the file
  int32_t first_node;
  uint8_t shape, dim;
  uint8_t order; // it has all nodes of that order; NO_NODE where 8, 15 or 20 nodes leave a gap
} RawElement;

typedef struct {
  int32_t n;
  int32_t *items;
} IndexList;

typedef enum {
  MEMBER_ELEMENT,
  MEMBER_NODE,
  MEMBER_FACE, // 6 element + face; split.c numbers the faces of other shapes than cubes
  N_MEMBER_KINDS,
} MemberKind;

typedef struct {
  char *name;  // or NULL
  char *alias; // likewise
  int number;  // or -1
  int dim;     // or -1 where the format does not say
  bool hidden; // only serves to define other groups
  IndexList members[N_MEMBER_KINDS];
} RawGroup;

typedef struct {
  Scanner *scanner;
  MeshFiles *files;
  const char *facets; // the file that the case names for them, or NULL
  JoinedText joined;
  int dim; // the highest of any element
  KeyTable node_ids, group_numbers;
  IndexList numbered_groups; // for each key of group_numbers
  double (*nodes)[3];
  int32_t n_nodes, n_elements, n_element_nodes, n_groups, n_members;
  RawElement *elements;
  int64_t *element_nodes; // ids as in the file; indices after raw_mesh_resolve_nodes
  RawGroup *groups;
  IndexList middles[3]; // the vertices that splitting put on edges, on faces and within cells
  MeshCaveat caveats[N_CAVEATS];
} RawMesh;

RawMesh raw_mesh_create(Scanner *scanner);
void raw_mesh_free(RawMesh *raw);

void raw_mesh_check_coordinates(RawMesh *raw, int64_t id, const double x[3]);
void raw_mesh_add_node(RawMesh *raw, int64_t id, const double x[3]);
void raw_mesh_add_element(RawMesh *raw, int64_t id, const ElementType *type, const int64_t *nodes);
void raw_mesh_add_member(RawMesh *raw, int32_t group, MemberKind kind, int32_t index);

// For what the file does not number: these take and give indices. The first gives 0 on failure.
int32_t raw_mesh_append_node(RawMesh *raw, const double x[3]);
void raw_mesh_append_element(RawMesh *raw, int64_t id, ElementShape shape, int order,
                             const int64_t *nodes);

// Notes it at the scanner's line, unless there is one of that kind.
void raw_mesh_add_caveat(RawMesh *raw, CaveatKind kind, bool is_certain, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

// These find or add a group, and return -1 on failure. Names match in any letter case.
int32_t raw_mesh_numbered_group(RawMesh *raw, int dim, int64_t number);
int32_t raw_mesh_named_group(RawMesh *raw, const char *name);
int32_t raw_mesh_find_group(const RawMesh *raw, const char *name); // -1 if absent

void raw_mesh_refuse_pyramids(RawMesh *raw);

// To be called once everything is read, since elements may come before their nodes.
void raw_mesh_resolve_nodes(RawMesh *raw);

// The node at a vertex of an element; for a cube that is p4est's order.
int64_t raw_mesh_corner(const RawMesh *raw, const RawElement *element, int corner);

void index_list_add(IndexList *list, int32_t index);
