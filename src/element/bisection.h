/* Polynomials on a segment or triangle and on its two halves, numbered as in forest/forest.h. */
#ifndef HJDG_ELEMENT_BISECTION_H
#define HJDG_ELEMENT_BISECTION_H

#include "element/element.h"

typedef struct {
  int modes;
  double *entries; /* [child][mode of the child][mode of the parent] */
} Bisection;

Status bisection_create(Pool *pool, const Basis *basis, Bisection *bisection);

/* Where a reference point of a child lies in its parent, and the other way round. */
Point point_in_parent(Shape shape, int child, Point at);
Point point_in_child(Shape shape, int child, Point at);

/* The child that holds a reference point of the parent. */
int child_at(Shape shape, Point at);

/* The same polynomial, in the modes of a child. */
void bisection_split(const Bisection *bisection, const double *parent, int child, double *modes);

/* The L2 projection of the two children. Under both, a constant stays one to the bit. */
void bisection_merge(const Bisection *bisection, const double *first, const double *second,
                     double *parent);

#endif
