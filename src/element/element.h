/* A basis, the quadrature that the schemes use with it, and the tables made from the two. */
#ifndef HJDG_ELEMENT_ELEMENT_H
#define HJDG_ELEMENT_ELEMENT_H

#include "element/basis.h"
#include "element/quadrature.h"
#include "element/tables.h"

/* No rule of an element has more points, and no face more modes. */
enum { MAX_POINTS = MAX_MODES, MAX_FACE_MODES = MAX_DEGREE + 1 };

typedef struct {
  Basis basis;
  Quadrature cell_rule; /* exact to degree 2k; k + 2 points on a segment */
  Quadrature face_rule; /* k + 1 Gauss points, by their x; one on a segment */
  Tables tables;
} Element;

Status element_create(Pool *pool, Basis basis, Element *element);

/* The matrices that take modes to values at the points of `rule`, and project such values. */
Status matrix_to_points(Pool *pool, const Basis *basis, const Quadrature *rule, Matrix *matrix);
Status matrix_from_points(Pool *pool, const Basis *basis, const Quadrature *rule, Matrix *matrix);

/* out[rows] = matrix * in[columns] */
void matrix_apply(const Matrix *matrix, const double *in, double *out);

#endif
