// A law is a function at one point, with its own keys. It knows no mesh, no MPI and no other law.
#pragma once

#include "src/case/catalogue.h"
#include "src/fe/dual.h"

// A generalised Newtonian fluid: sigma = -p I + mu (grad v + grad v^T), where the dynamic viscosity
// mu is a function of the shear rate sqrt(2 D : D), with D = (grad v + grad v^T) / 2.
typedef struct {
  Model model;
  void (*viscosity)(const Value *own, double density, const Dual *shear_rate, Dual *viscosity);
  bool is_constant; // it is then found once, and not kept at each point
} FluidLaw;

// A hyperelastic solid: the second Piola-Kirchhoff stress S as a function of the Green strain E.
// Gives S, and its derivative in each of n directions dE.
typedef void StressKernel(const Value *own, const Tensor *strain, Tensor *stress, int n,
                          const Tensor *d_strain, Tensor *d_stress);

typedef struct {
  Model model;
  StressKernel *stress;
} SolidLaw;

// Defines a StressKernel from `INLINE DualTensor formula(const Value *own, DualTensor strain)`.
// What does not depend on the direction is lifted out of the loop by the compiler.
#define STRESS_KERNEL(name, formula)                                                               \
  KERNEL static void name(const Value *restrict own, const Tensor *restrict strain,                \
                          Tensor *restrict stress, int n, const Tensor *restrict d_strain,         \
                          Tensor *restrict d_stress) {                                             \
    for (int k = 0; k < n; ++k) {                                                                  \
      const DualTensor result = formula(own, (DualTensor){*strain, d_strain[k]});                  \
      *stress = result.value;                                                                      \
      d_stress[k] = result.slope;                                                                  \
    }                                                                                              \
  }

// The extension of the solid's displacement into the fluid has the stress
// k (grad u + shear grad u^T + dilation div u I).
typedef struct {
  Model model;
  double shear, dilation;
  bool is_stiffened; // otherwise k = 1
} MeshLaw;

// In laws.c
extern const Model *const fluid_laws[], *const solid_laws[], *const mesh_laws[];

static inline const FluidLaw *fluid_law(const Instance *law) {
  return (const FluidLaw *)fluid_laws[law->row];
}

static inline const SolidLaw *solid_law(const Instance *law) {
  return (const SolidLaw *)solid_laws[law->row];
}

static inline const MeshLaw *mesh_law(const Instance *law) {
  return (const MeshLaw *)mesh_laws[law->row];
}
