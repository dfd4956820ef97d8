#include "src/base/formula.h"

#include <string.h>

#include "src/base/formula/program.h"
#include "src/base/formula/tokens.h"
#include "src/base/memory.h"
#include "src/base/text.h"

struct Formula {
  char *text;
  Program program;
  bool depends_on_space, depends_on_time;
  double *stack;
  Interval *interval_stack;
};

bool formula_text_mentions(const char *text, const char *name) {
  for (size_t n; *text; text += n) {
    n = token_length(text);
    if (strncmp(text, name, n) == 0 && name[n] == '\0')
      return true;
  }
  return false;
}

Status formula_check_constant_name(const char *name, Error *error) {
  if (!char_is_letter(*name) || name[token_length(name)] || strlen(name) > MAX_CONSTANT_NAME_LENGTH)
    return FAIL(error, STATUS_BAD_INPUT,
                "a constant's name is a letter followed by letters, digits and underscores (ASCII, "
                "at most %d in all)",
                MAX_CONSTANT_NAME_LENGTH);
  const Operation *function = operation_find(name);
  if (variable_find(name) != NO_VARIABLE || (function && strcmp(function->name, name) == 0))
    return FAIL(error, STATUS_BAD_INPUT,
                "'%s' is a coordinate, the time or a function; give the constant another name",
                name);
  return STATUS_OK;
}

Status formula_create(const char *text, const Constant *constants, int n_constants,
                      Formula **formula, Error *error) {
  *formula = NULL;
  Program program;
  const Status status = program_parse(text, constants, n_constants, &program, error);
  if (status != STATUS_OK) {
    free(program.instructions);
    return status;
  }
  Formula *created = *formula = NEW(Formula, 1);
  *created = (Formula){.text = string_copy(text),
                       .program = program,
                       .stack = NEW(double, program.n_instructions),
                       .interval_stack = NEW(Interval, program.n_instructions)};
  for (int i = 0; i < program.n_instructions; i++) {
    const int variable = program.instructions[i].variable;
    created->depends_on_time |= variable == VARIABLE_TIME;
    created->depends_on_space |= variable != VARIABLE_TIME && variable != NO_VARIABLE;
  }
  return STATUS_OK;
}

void formula_destroy(Formula *formula) {
  if (!formula)
    return;
  free(formula->text);
  free(formula->program.instructions);
  free(formula->stack);
  free(formula->interval_stack);
  free(formula);
}

const char *formula_text(const Formula *formula) {
  return formula->text;
}

int formula_n_components(const Formula *formula) {
  return formula->program.n_components;
}

bool formula_depends_on_space(const Formula *formula) {
  return formula->depends_on_space;
}

bool formula_depends_on_time(const Formula *formula) {
  return formula->depends_on_time;
}

void formula_evaluate(const Formula *formula, const double x[3], double t, double *values) {
  const Program *program = &formula->program;
  const double variables[N_VARIABLES] = {x[0], x[1], x[2], t};
  double *top = formula->stack;
  for (int i = 0; i < program->n_instructions; i++, top++) {
    const Instruction *step = &program->instructions[i];
    if (step->operation) {
      top -= operation_n_operands(step->operation);
      *top = operation_value(step->operation, top);
    } else {
      *top = step->variable == NO_VARIABLE ? step->number : variables[step->variable];
    }
  }
  for (int i = 0; i < program->n_components; i++)
    values[i] = formula->stack[i];
}

void formula_bound(const Formula *formula, const double x[3], Interval times, Interval *bounds) {
  const Program *program = &formula->program;
  const Interval variables[N_VARIABLES] = {{x[0], x[0]}, {x[1], x[1]}, {x[2], x[2]}, times};
  Interval *top = formula->interval_stack;
  for (int i = 0; i < program->n_instructions; i++, top++) {
    const Instruction *step = &program->instructions[i];
    if (step->operation) {
      top -= operation_n_operands(step->operation);
      *top = operation_bounds(step->operation, top);
    } else {
      *top = step->variable == NO_VARIABLE ? (Interval){step->number, step->number}
                                           : variables[step->variable];
    }
  }
  for (int i = 0; i < program->n_components; i++)
    bounds[i] = formula->interval_stack[i];
}
