// The steps of case_read() that have a file of their own.
#pragma once

#include "src/case/case_text.h"

// Evaluates [constants], each after those that it uses.
Status constants_evaluate(Case *input, Error *error);

// Completes the four elastic constants from those that the section gives.
Status elastic_constants_complete(Section *section, SolidSection *solid, Error *error);

// The rules that span several keys.
Status case_check_rules(Case *input, Error *error);

// Fills `input`, which starts zeroed and must be destroyed also after a failure.
Status case_read_all_but_references(Case *input, const char *path, const char *const *overrides,
                                    int n_overrides, Error *error);

// Reads [reference], less the values of a file whose problem a later layer changes.
Status references_read(Case *input, Error *error);
