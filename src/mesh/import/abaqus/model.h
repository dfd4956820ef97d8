// The state of the Abaqus reader, and its steps.
#pragma once

#include "src/mesh/import/abaqus/placement.h"
#include "src/mesh/import/abaqus/syntax.h"
#include "src/mesh/import/raw_mesh.h"

// A heading and its data.
typedef struct {
  const char *start;
  int scope;
} Block;

// The model itself, with its assembly, is scope 0. The others are parts and instances. Ids and the
// names of sets hold within the model or an instance; a part is read anew for each of its
// instances.
typedef struct {
  Name name;
  int first_block, end_block;
  int part;       // the scope that an instance copies, or 0
  bool is_placed; // its nodes and elements are in the mesh
  Placement placement;
  bool defines[N_MEMBER_KINDS];
} Scope;

typedef struct {
  Scanner *scanner;
  RawMesh *raw;
  int n_blocks, n_scopes;
  Block *blocks;
  Scope *scopes;
  int sole_instance; // 0 unless there is exactly one
  // Whether the author chose the element types. A mesher writes the same for every quadrilateral.
  bool has_sections, is_from_mesher;
  KeyTable ids[N_MEMBER_KINDS]; // (scope, id) of each node and each element
  int scope;                    // that is being read
  Placement system;
} Abaqus;

// Puts the included files in their places, and moves the scanner to the head of that text.
void abaqus_join_files(Scanner *scanner, RawMesh *raw);

// Lists the blocks and scopes, and checks the keywords.
void abaqus_outline(Abaqus *abaqus);
int abaqus_find_instance(const Abaqus *abaqus, const char *name, size_t length); // 0 if absent

// NULL after a failure.
const ElementType *abaqus_element_type(Abaqus *abaqus, const char *name);

// The index of a node or element, or -1.
int32_t abaqus_find_id(const Abaqus *abaqus, int scope, MemberKind kind, int64_t id);

// The group of the present scope that a heading fills, or -1.
int32_t abaqus_group(Abaqus *abaqus, const Heading *heading, const Name *name);
void abaqus_read_set(Abaqus *abaqus, const Heading *heading);
void abaqus_read_surface(Abaqus *abaqus, const Heading *heading);

// Lets INSTANCE.SET go by SET as well, where nothing else has that name.
void abaqus_shorten_names(Abaqus *abaqus);
