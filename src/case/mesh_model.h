// What mesh_motion.model = auto leaves to the run.
#pragma once

#include "src/case/case.h"

// The case's model is then only the first that is tried. Never in time, where the mesh's jump from
// one model to the next would act as a velocity.
bool case_mesh_model_may_change(const Case *input);
