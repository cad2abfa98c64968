/* Polynomials on a reference cell, orthonormal under the mean and ordered by total degree.
 * Mode 0 is the constant 1, so a function's first coefficient is its mean.
 * Checkpoints hold coefficients in this basis: it must never change. */
#ifndef HJDG_ELEMENT_BASIS_H
#define HJDG_ELEMENT_BASIS_H

#include "base/types.h"

enum { MAX_DEGREE = 6, MAX_MODES = (MAX_DEGREE + 1) * (MAX_DEGREE + 1) };

typedef struct {
  Shape shape;
  int degree, modes;
  bool tensor; /* Q^k on a rectangle, instead of P^k */
  int order[MAX_MODES]
           [2]; /* on a rectangle, each mode's degree in x and y; they sum to its total */
} Basis;

Basis basis_create(Shape shape, int degree, bool tensor);

/* Fills `values[modes]` and, unless NULL, the reference gradients `slopes[modes]`. */
void basis_evaluate(const Basis *basis, Point at, double *values, Point *slopes);

/* The reference point a fraction `along` of the way along a face. */
Point reference_face_point(Shape shape, int face, double along);

#endif
