/* The front at any time, from the arrival times. */
#ifndef HJDG_ARRIVAL_ISOCHRONES_H
#define HJDG_ARRIVAL_ISOCHRONES_H

#include "arrival/time_field.h"
#include "front/contour.h"

typedef struct {
  const LatticeTables *tables;
  Lagrange lagrange;
  double *times;     /* [cell][node of `lagrange`], the same in all the cells at a node */
  double latest;     /* of those that are finite */
  TroubledCells cut; /* in which the times may jump, and their polynomial must not overshoot */
  CellArray level;   /* a function that is negative behind the front */
} Isochrones;

/* Collective. `space` has the field's basis. */
Status isochrones_create(Pool *pool, const TimeField *field, const Space *space,
                         Isochrones *isochrones);

/* Collective. */
Status isochrones_trace(Pool *pool, const Isochrones *isochrones, double time, Contour *contour);

#endif
