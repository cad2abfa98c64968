/* Measures of a function over the whole mesh. They have the same bits on any number of ranks. */
#ifndef HJDG_OUTPUT_NORMS_H
#define HJDG_OUTPUT_NORMS_H

#include "output/quantity.h"

/* Fills the values at reference points of an owned cell, and after them as many that are 0 where
 * the point is to be left out. */
typedef void ReferenceSampler(void *context, LocalIndex cell, int count, const Point *reference,
                              double *values);

/* What a function is compared with. */
typedef struct {
  ReferenceSampler *sample;
  void *context;
  int gauss_points; /* if not 0, only the rule with so many per axis is sampled */
  bool (*counts)(const void *part, LocalIndex cell); /* if not NULL, picks the cells that count */
  const void *part;
} Reference;

/* `l1` and `l2` are means. All are NAN if no point counts, or if the difference is not finite. */
typedef struct {
  double l1, l2, linf;
} Norms;

/* Collective. The maximum is taken over the quadrature points and the cells' corners and edges. */
Status norms_of_difference(const Space *space, Quantity quantity, Reference reference,
                           Norms *norms);

/* Raises a notice if the norms are NAN. */
void norms_explain_gap(Norms norms);

/* Collective. The least and greatest value at the nodes that the VTU files show. */
Status quantity_range(const Space *space, Quantity quantity, double *least, double *greatest);

/* The order of the Lagrange cells that hold a polynomial of this basis exactly. */
static inline int lagrange_order(const Basis *basis) { return basis->degree ? basis->degree : 1; }

#endif
