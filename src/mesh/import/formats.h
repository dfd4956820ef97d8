// A format is a pair of functions and a row of the table in read.c. Both start at the file's head.
#pragma once

#include "src/mesh/import/raw_mesh.h"

bool gmsh_detect(Scanner scanner);
void gmsh_read(Scanner *scanner, RawMesh *raw);

bool gmsh_1_detect(Scanner scanner);
void gmsh_1_read(Scanner *scanner, RawMesh *raw);

bool abaqus_detect(Scanner scanner);
void abaqus_read(Scanner *scanner, RawMesh *raw);

bool ucd_detect(Scanner scanner);
void ucd_read(Scanner *scanner, RawMesh *raw);

bool vtu_detect(Scanner scanner);
void vtu_read(Scanner *scanner, RawMesh *raw);

bool xdmf_detect(Scanner scanner);
void xdmf_read(Scanner *scanner, RawMesh *raw);

bool exodus_detect(Scanner scanner);
void exodus_read(Scanner *scanner, RawMesh *raw);

bool su2_detect(Scanner scanner);
void su2_read(Scanner *scanner, RawMesh *raw);

bool fluent_detect(Scanner scanner);
void fluent_read(Scanner *scanner, RawMesh *raw);
