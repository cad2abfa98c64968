/* The operations of a formula, on vectors, under the names that expr/program.h emits. */
#ifndef HJDG_KERNEL_SIMD_OPERATIONS_H
#define HJDG_KERNEL_SIMD_OPERATIONS_H

#include "kernel/simd/vector.h"

INLINE Vector vector_add(Vector a, Vector b) { return a + b; }
INLINE Vector vector_subtract(Vector a, Vector b) { return a - b; }
INLINE Vector vector_multiply(Vector a, Vector b) { return a * b; }
INLINE Vector vector_divide(Vector a, Vector b) { return a / b; }
INLINE Vector vector_negate(Vector a) { return -a; }
INLINE Vector vector_select(Vector a, Vector b, Vector c) {
  return if_equal(a, vector_splat(0), c, b);
}
INLINE Vector vector_inverse(Vector a) { return vector_select(a, 1 / a, vector_splat(0)); }
INLINE Vector vector_less(Vector a, Vector b) {
  return if_above(b, a, vector_splat(1), vector_splat(0));
}
INLINE Vector vector_equal(Vector a, Vector b) {
  return if_equal(a, b, vector_splat(1), vector_splat(0));
}
INLINE Vector vector_less_equal(Vector a, Vector b) {
  return vector_less(a, b) + vector_equal(a, b);
}
INLINE Vector vector_mod(Vector a, Vector b) { return a - b * vector_floor(a / b); }

INLINE Vector vector_sign(Vector a) {
  return vector_less(vector_splat(0), a) - vector_less(a, vector_splat(0));
}

/* X(name, error in tenths of a unit in the last place) */
/* clang-format off */
#define UNARY_LIBRARY_FUNCTIONS(X)                                                                 \
  X(exp, 10) X(log, 35) X(sin, 35) X(cos, 35) X(tan, 35) X(asin, 35) X(acos, 35) X(atan, 35)       \
  X(sinh, 35) X(cosh, 35) X(tanh, 35) X(asinh, 10) X(acosh, 10) X(atanh, 10)
/* clang-format on */
#define BINARY_LIBRARY_FUNCTIONS(X) X(pow, 10) X(atan2, 35)

/* SLEEF's functions reach a compiled kernel through this table, so that compiling one needs no
 * header or library beyond the compiler's own. */
typedef Vector (*UnaryFunction)(Vector);
typedef Vector (*BinaryFunction)(Vector, Vector);
#define DECLARE_UNARY(name, error) UnaryFunction name;
#define DECLARE_BINARY(name, error) BinaryFunction name;
typedef struct {
  UNARY_LIBRARY_FUNCTIONS(DECLARE_UNARY)
  BINARY_LIBRARY_FUNCTIONS(DECLARE_BINARY)
} VectorLibrary;

static const VectorLibrary *vector_library(void);

/* Marked const so that the compiler drops the calls whose results go unused. */
#define LIBRARY_CALL static __attribute__((const, noinline, unused)) Vector
#define DEFINE_UNARY(name, error)                                                                  \
  LIBRARY_CALL vector_##name(Vector a) { return vector_library()->name(a); }
#define DEFINE_BINARY(name, error)                                                                 \
  LIBRARY_CALL vector_##name(Vector a, Vector b) { return vector_library()->name(a, b); }
UNARY_LIBRARY_FUNCTIONS(DEFINE_UNARY)
BINARY_LIBRARY_FUNCTIONS(DEFINE_BINARY)

#endif
