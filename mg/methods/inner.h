// Inverses of blocks: one multigrid cycle, a Krylov iteration around one, or a factorisation.
#pragma once

#include "mg/algebra/system.h"
#include "src/la/fgmres.h"

// What the case asks for.
InnerSolver inner_solver_of(const LaboratorySection *settings, FieldSet kinds);

// As the case asks, for FLUID, SOLID, MESH or, in time, FLUID | SOLID.
Operator *block_inverse(System *system, FieldSet kinds);

// As the case asks, for any other matrix that patch_cycle can take.
Operator *inverse_of(System *system, Recipe *recipe);

// The solver's own V-cycle, for the blocks that block_inverse takes.
Operator *block_cycle(System *system, FieldSet kinds);

// UMFPACK on one rank, for a square operator that can be assembled.
Operator *exact_inverse(Operator *matrix);

// FGMRES to laboratory.inner_tolerance, or for laboratory.inner_iterations.
Operator *krylov_inverse(Operator *matrix, Operator *preconditioner);

// FGMRES on the rows as the Jacobian scales them. The operators' systems must have one layout.
KrylovResult operator_solve(Fgmres *fgmres, Operator *matrix, Operator *preconditioner,
                            KrylovTask task, const double *b, double *x);
