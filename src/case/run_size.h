// How large a run will be, and which cell size would suit the memory.
#pragma once

#include "src/case/problem.h"

// Of the mesh after some uniform refinements.
double run_size_unknowns(const Problem *problem, int n_refinements);

// The peak memory that the default solver is expected to need there, on all ranks together.
// `n_locking` counts the imported cells of a solid that multigrid cannot coarsen, and factorises.
double run_size_bytes(const Problem *problem, int n_locking, int n_refinements);

// What makes a first mesh smaller that has `excess` times too many cells: "lower ..." or
// "import ...". Release it with free().
char *run_size_remedy(const Problem *problem, double excess);

// Warns if the first mesh is expected to need more than `memory_bytes`.
void run_size_warn(const Problem *problem, int n_locking, double memory_bytes);

// The end of the report of `burgee check`: unknowns, memory and cell size.
void run_size_print(const Problem *problem, int n_locking, double memory_bytes, FILE *out);
