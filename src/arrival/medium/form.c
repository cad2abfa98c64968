#include "arrival/medium/form.h"

/* How a value depends on the gradient. PX, PY and their squares are bare; the other terms may have
 * factors that are free of the gradient. */
typedef enum {
  FREE,
  PX,
  PY,
  LINEAR,
  PX_SQUARED,
  PY_SQUARED,
  LENGTH_SQUARED,
  QUADRATIC,
  LENGTH,
  ELLIPTIC,
  OTHER
} Term;

static bool is_linear(Term term) { return term >= PX && term <= LINEAR; }
static bool is_quadratic(Term term) { return term >= PX_SQUARED && term <= QUADRATIC; }
static bool is_norm(Term term) { return term == LENGTH || term == ELLIPTIC; }

static Term scaled(Term term) {
  if (is_linear(term)) return LINEAR;
  return term == PX_SQUARED || term == PY_SQUARED ? QUADRATIC : term;
}

/* `a` is not after `b`, here and in the product. */
static Term sum(Term a, Term b) {
  if (a == b && (a == FREE || a == LENGTH || a == LENGTH_SQUARED)) return a;
  if (is_linear(a)) return is_linear(b) ? LINEAR : is_norm(b) ? ELLIPTIC : OTHER;
  return is_quadratic(a) && is_quadratic(b) ? QUADRATIC : OTHER;
}

static Term product(Term a, Term b) {
  if (a == FREE) return scaled(b);
  if (a == b && a == PX) return PX_SQUARED;
  if (a == b && a == PY) return PY_SQUARED;
  return is_linear(b) ? QUADRATIC : OTHER;
}

static Term result(Operation operation, Term a, Term b) {
  const Term first = a < b ? a : b, last = a < b ? b : a;
  switch (operation) {
  case OPERATION_ADD:
    return first == PX_SQUARED && last == PY_SQUARED ? LENGTH_SQUARED : sum(first, last);
  case OPERATION_SUBTRACT:
    return sum(first, last);
  case OPERATION_MULTIPLY:
    return product(first, last);
  case OPERATION_DIVIDE:
    return b == FREE ? scaled(a) : OTHER;
  case OPERATION_NEGATE:
    return scaled(a);
  case OPERATION_SQRT:
    return a == LENGTH_SQUARED ? LENGTH : is_quadratic(a) ? ELLIPTIC : OTHER;
  case OPERATION_ABS:
    return is_linear(a) ? ELLIPTIC : OTHER;
  default:
    return OTHER;
  }
}

Status form_of_program(const Program *program, Form *form) {
  SCRATCH(scratch);
  Term *terms;
  ALLOCATE(&scratch, terms, program->slot_count);
  terms[0] = PX;
  terms[1] = PY;
  for (int i = 0; i < program->instruction_count; i++) {
    const Instruction *step = program->instructions + i;
    terms[step->result] = result(step->operation, terms[step->operand[0]], terms[step->operand[1]]);
  }
  const Term term = terms[program->outputs[0]];
  *form = term == LENGTH ? FORM_ISOTROPIC : term == ELLIPTIC ? FORM_ELLIPTIC : FORM_GENERAL;
  return STATUS_OK;
}
