#include "src/laws/laws.h"

const MeshLaw harmonic_mesh = {
    .model = {.name = "harmonic", .meaning = "Laplace's equation for each component."}};

const MeshLaw stiffened_mesh = {
    .model = {.name = "stiffened", .meaning = "The same, but stiffer near what moves."},
    .is_stiffened = true};

const MeshLaw elastic_mesh = {
    .model = {.name = "elastic", .meaning = "Linear elasticity, stiffer near what moves."},
    .shear = 1,
    .dilation = 1,
    .is_stiffened = true};

// In 2D the stiff cells at a tip can then follow a rotation of any size.
const MeshLaw conformal_mesh = {
    .model = {.name = "conformal", .meaning = "As elastic, but only changes of angle cost energy."},
    .shear = 1,
    .dilation = -2.0 / DIM,
    .is_stiffened = true};
