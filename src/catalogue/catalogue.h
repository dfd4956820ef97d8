// Every law, term and output, for the reader of a case. Either dimension's serves both.
#pragma once

#include "src/case/catalogue.h"

extern const Catalogue catalogue;
