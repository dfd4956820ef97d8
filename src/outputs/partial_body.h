#pragma once

#include "src/case/problem.h"

// Warns if the faces of a force are only a part of a wetted body.
void warn_of_partial_body(const Problem *problem, const Output *force);
