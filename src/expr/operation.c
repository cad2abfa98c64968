#include "expr/operation.h"

#include <math.h>

#define DESCRIBE(NAME, name, operands) {#name, operands},
static const struct {
  const char *name;
  int operands;
} OPERATIONS[] = {EXPR_OPERATIONS(DESCRIBE)};

int operation_operands(Operation operation) { return OPERATIONS[operation].operands; }
const char *operation_name(Operation operation) { return OPERATIONS[operation].name; }

/* Both values are loaded before the choice, which lets the loop become a blend. */
static double choose(double condition, double yes, double no) { return condition != 0 ? yes : no; }

#define LOOP(NAME, formula)                                                                        \
  case OPERATION_##NAME:                                                                           \
    for (size_t i = 0; i < count; i++) result[i] = (formula);                                      \
    break

void operation_run(Operation operation, size_t count, const double *restrict a,
                   const double *restrict b, const double *restrict c, double *restrict result) {
  switch (operation) {
    LOOP(ADD, a[i] + b[i]);
    LOOP(SUBTRACT, a[i] - b[i]);
    LOOP(MULTIPLY, a[i] * b[i]);
    LOOP(DIVIDE, a[i] / b[i]);
    LOOP(NEGATE, -a[i]);
    LOOP(INVERSE, (a[i] != 0 ? 1.0 : 0.0) / choose(a[i], a[i], 1));
    LOOP(POW, pow(a[i], b[i]));
    LOOP(SQRT, sqrt(a[i]));
    LOOP(ABS, fabs(a[i]));
    LOOP(SIGN, (a[i] > 0 ? 1.0 : 0.0) - (a[i] < 0 ? 1.0 : 0.0));
    LOOP(MIN, a[i] < b[i] ? a[i] : b[i]);
    LOOP(MAX, a[i] > b[i] ? a[i] : b[i]);
    LOOP(FLOOR, floor(a[i]));
    LOOP(MOD, a[i] - b[i] * floor(a[i] / b[i]));
    LOOP(LESS, a[i] < b[i] ? 1.0 : 0.0);
    LOOP(LESS_EQUAL, a[i] <= b[i] ? 1.0 : 0.0);
    LOOP(EQUAL, a[i] == b[i] ? 1.0 : 0.0);
    LOOP(SELECT, choose(a[i], b[i], c[i]));
    LOOP(EXP, exp(a[i]));
    LOOP(LOG, log(a[i]));
    LOOP(SIN, sin(a[i]));
    LOOP(COS, cos(a[i]));
    LOOP(TAN, tan(a[i]));
    LOOP(ASIN, asin(a[i]));
    LOOP(ACOS, acos(a[i]));
    LOOP(ATAN, atan(a[i]));
    LOOP(ATAN2, atan2(a[i], b[i]));
    LOOP(SINH, sinh(a[i]));
    LOOP(COSH, cosh(a[i]));
    LOOP(TANH, tanh(a[i]));
    LOOP(ASINH, asinh(a[i]));
    LOOP(ACOSH, acosh(a[i]));
    LOOP(ATANH, atanh(a[i]));
  case OPERATION_COUNT:
    break;
  }
}
