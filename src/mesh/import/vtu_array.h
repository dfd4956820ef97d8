// A <DataArray> of a VTU file: text, base64 or appended bytes, compressed or not.
#pragma once

#include "src/mesh/import/arrays.h"
#include "src/mesh/import/xml.h"

// Fails unless the array has n numbers. `root` is the <VTKFile>.
Numbers vtu_array_read(Scanner *scanner, const XmlNode *root, const XmlNode *array, int64_t n);
bool vtu_array_is_integer(const XmlNode *array);
