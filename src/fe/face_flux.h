// The flux of a formula through a face of a cell, by adaptive quadrature, so that a jump or a steep
// layer within the face counts with its true width.
#pragma once

#include "src/base/formula.h"
#include "src/fe/space.h"

typedef struct {
  double net, gross; // of g . n with the outward normal, and roughly of |g|
} FaceFlux;

FaceFlux face_flux(const Space *space, int cell, int face, const Formula *formula, double time);
