/* Moves one number per cell between the partition and the order of the cells' ids, of which each
 * rank holds an equal run. */
#ifndef HJDG_OUTPUT_ID_ORDER_H
#define HJDG_OUTPUT_ID_ORDER_H

#include "output/quantity.h"

#include <petscsf.h>

typedef struct {
  GlobalId first, count; /* this rank's run of ids */
  double *run;           /* [count] */
  double *owned;
  PetscSF forest;
} IdOrder;

/* All collective. */
Status id_order_create(Pool *pool, const Domain *domain, IdOrder *order);

/* Copy one coefficient of every cell to the runs, or from them. */
Status id_order_collect(IdOrder *order, const CellArray *array, int coefficient);
Status id_order_deliver(IdOrder *order, const CellArray *array, int coefficient);

/* Fills `fetched[count][width]` with the records of the cells `ids`, whichever ranks hold them in
 * their `records[owned cell][width]`. */
Status fetch_by_id(const Domain *domain, int width, const double *records, LocalIndex count,
                   const GlobalId *ids, double *fetched);

#endif
