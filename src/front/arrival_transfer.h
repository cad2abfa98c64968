/* Carries a cell's record of arrival times, as front/arrival.c lays it out, to its children and
 * back. A child's nodes are those of its parent and the middles between them along face 0. */
#ifndef HJDG_FRONT_ARRIVAL_TRANSFER_H
#define HJDG_FRONT_ARRIVAL_TRANSFER_H

#include "front/lagrange.h"

typedef struct {
  Lagrange lagrange;
  int width; /* of a record */
  struct {
    int ends[2]; /* the parent's nodes on either side; twice the same if it is one of them */
    double weight[MAX_NODES];
  } child_node[2][MAX_NODES];
} ArrivalTransfer;

Status arrival_transfer_create(Pool *pool, const Basis *basis, ArrivalTransfer *transfer);

/* `phi` are the parent's modes at `time`. */
void arrival_split(const ArrivalTransfer *transfer, const double *parent, const double *phi,
                   double time, int child, double *record);

/* The nodes that remain keep their times. */
void arrival_merge(const ArrivalTransfer *transfer, const double *const children[2],
                   double *parent);

/* Whether a merge would move no time by more than `part` of their range. It would if the front has
 * reached only some of the nodes. */
bool arrival_survives_merge(const ArrivalTransfer *transfer, const double *const children[2],
                            double part);

#endif
