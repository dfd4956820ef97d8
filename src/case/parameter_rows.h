// Shorthands for the rows of a table of parameters.
#pragma once

#include "src/case/case.h"
#include "src/case/parameters.h"

// A row starts with its key, type and field. A field of the wrong C type does not compile.
// NOLINTNEXTLINE(bugprone-macro-parentheses): a type cannot be put in parentheses
#define TYPED(Struct, field, CType) _Generic(((Struct *)0)->field, CType : offsetof(Struct, field))
#define ROW(name, value_type, Struct, field, CType)                                                \
  .key = (name), .type = (value_type), .offset = TYPED(Struct, field, CType)
#define NUMBER(Struct, field) ROW(#field, VALUE_NUMBER, Struct, field, double)
#define INTEGER(Struct, field) ROW(#field, VALUE_INTEGER, Struct, field, int)
#define COUNT(Struct, field) ROW(#field, VALUE_COUNT, Struct, field, int64_t)
#define SWITCH(Struct, field) ROW(#field, VALUE_SWITCH, Struct, field, bool)
#define WORD(Struct, field) ROW(#field, VALUE_WORD, Struct, field, char *)
#define NAMES(Struct, field) ROW(#field, VALUE_NAMES, Struct, field, NameList)
#define NUMBERS(Struct, field) ROW(#field, VALUE_NUMBERS, Struct, field, NumberList)
#define FIELD(Struct, field) ROW(#field, VALUE_FIELD, Struct, field, FieldValue)
#define CHOICE(Struct, field) ROW(#field, VALUE_CHOICE, Struct, field, unsigned)
// The key that chooses a section's Instance, and the place of that model's own keys.
// NOLINTBEGIN(bugprone-macro-parentheses): a member cannot be put in parentheses
#define MODEL(name, Struct, field) ROW(name, VALUE_CHOICE, Struct, field.row, unsigned)
#define OWN_KEYS(Struct, field) ROW("", VALUE_OWN_KEYS, Struct, field.own, Value *)
// NOLINTEND(bugprone-macro-parentheses)
