/* The medium as the lattice sees it: uniform in each subcell, with the value at its centre. That is
 * more accurate than values at the nodes where the speed changes abruptly. The nodes are sampled
 * too, but only to find the barriers. */
#ifndef HJDG_ARRIVAL_TERRAIN_H
#define HJDG_ARRIVAL_TERRAIN_H

#include "arrival/grid.h"
#include "arrival/metric.h"

typedef uint64_t NodeSet; /* of a cell */

typedef struct {
  Grid *grid;
  const Medium *medium;
  double *coefficients; /* [cell][subcell][width] */
  NodeSet *barred;      /* [cell]: the nodes that the front may not reach or leave through it */
} Terrain;

Status terrain_create(Pool *pool, Grid *grid, const Medium *medium, Terrain *terrain);

/* The images in an owned cell of reference points, in `points` and `regions`. */
Places places_in_cell(const Domain *domain, LocalIndex cell, int count, const Point *reference,
                      Point *points, Label *regions);

static inline Metric terrain_metric(const Terrain *terrain, LocalIndex cell, int subcell) {
  const size_t place = (size_t)cell * terrain->grid->tables.subcells + subcell;
  return (Metric){terrain->medium, terrain->coefficients + place * terrain->medium->width};
}

static inline bool metric_is_open(Metric metric) { return metric.coefficients[0] > 0; }

static inline bool terrain_bars(const Terrain *terrain, LocalIndex cell, int node) {
  return terrain->barred[cell] >> node & 1;
}

/* Whether a cell has no barrier in it. */
bool terrain_is_clear(const Terrain *terrain, LocalIndex cell);

#endif
