// The extension of the solid's displacement into the fluid, on the undeformed domain:
//
//   k (grad u + shear grad u^T + dilation div u I) : grad psi
//
// The form is linear and symmetric: its own derivative.
#pragma once

#include "src/fe/tensor.h"

// {0, 0} is the harmonic extension and {1, 1} an elastic one. With {1, -2 / DIM} only changes of
// angle cost energy, so in 2D the stiff cells at a tip can follow a rotation of any size.
typedef struct {
  double shear, dilation;
} MeshLaw;

INLINE Tensor mesh_stress(MeshLaw law, Tensor grad_u) {
  return plus_identity(tensor_sum(grad_u, tensor_times(real_all(law.shear), transpose(grad_u))),
                       law.dilation * trace(grad_u));
}
