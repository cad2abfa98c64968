/* The first time at which phi <= 0, at the nodes of the snapshots. Not collective. */
#ifndef HJDG_FRONT_ARRIVAL_H
#define HJDG_FRONT_ARRIVAL_H

#include "front/lagrange.h"
#include "space/step.h"

typedef struct Arrival Arrival;

/* The doubles that are kept for each cell. */
int arrival_width(int degree, int nodes);

/* The arguments must outlive the result, which is undefined until a start or a restore. */
Status arrival_create(Pool *pool, const Lagrange *lagrange, const Space *space,
                      CellFields *cell_fields, Arrival **created);

/* The times, or NAN. It can be evaluated at the nodes only. */
Quantity arrival_quantity(const Arrival *arrival);

void arrival_start(Arrival *arrival, const CellArray *phi);

/* Continues, once the caller has filled the cell fields. */
void arrival_restore(Arrival *arrival);

void arrival_observe(Arrival *arrival, const Step *step);

/* For steps that may be rejected after they have been observed. An undo returns to the last mark.
 */
Status arrival_allow_undo(Pool *pool, Arrival *arrival);
void arrival_mark(Arrival *arrival);
void arrival_undo(Arrival *arrival);

#endif
