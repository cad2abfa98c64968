/* The medium as the lattice sees it. A subcell has the medium of its centre, and each of its edges
 * a weight: the mean slowness along the edge, over that at the centre. With these weights a front
 * takes the right time across a thin layer or a jump in speed, wherever that lies in the subcell.
 */
#ifndef HJDG_ARRIVAL_TERRAIN_H
#define HJDG_ARRIVAL_TERRAIN_H

#include "arrival/grid.h"
#include "arrival/metric.h"

typedef enum {
  GROUND_EVEN,   /* the speed is about linear in each subcell, and changes little there */
  GROUND_ROUGH,  /* it is not */
  GROUND_BARRED, /* an edge is closed */
} Ground;

/* Edge i runs from corner i to the next. The weight is infinite if the edge is closed by a barrier,
 * as all are if the centre lies in one. A subcell of an interval has edge 0 alone. */
typedef struct {
  float edge[3];
} Weights;

typedef struct {
  Grid *grid;
  Medium *medium;
  double *coefficients;                 /* [cell][subcell][width] */
  Weights *weights;                     /* [cell][subcell] */
  uint8_t *grounds;                     /* [cell] */
  Point inset_nodes[MAX_LATTICE_NODES]; /* where the nodes are sampled: just inside the cell */
} Terrain;

/* Not collective. */
Status terrain_create(Pool *pool, Grid *grid, Medium *medium, Terrain *terrain);

/* If the medium changes, sets its time and samples a cell again. Where H is not fit is a barrier.
 */
void terrain_update(const Terrain *terrain, LocalIndex cell, double time);

static inline Metric terrain_metric(const Terrain *terrain, LocalIndex cell, int subcell) {
  const size_t place = (size_t)cell * terrain->grid->tables.subcells + subcell;
  return (Metric){terrain->medium, terrain->coefficients + place * terrain->medium->width};
}

static inline const float *terrain_weights(const Terrain *terrain, LocalIndex cell, int subcell) {
  return terrain->weights[(size_t)cell * terrain->grid->tables.subcells + subcell].edge;
}

static inline bool metric_is_open(Metric metric) { return metric.coefficients[0] > 0; }

static inline bool terrain_is_clear(const Terrain *terrain, LocalIndex cell) {
  return terrain->grounds[cell] != GROUND_BARRED;
}

/* Whether a closed edge of the cell has both its ends in the open. */
bool terrain_has_thin_barrier(const Terrain *terrain, LocalIndex cell);

/* In the plane: samples the edges of a cell densely, and closes those that meet a barrier. Returns
 * a bit for each face with a closed edge. */
unsigned terrain_look_closely(const Terrain *terrain, LocalIndex cell);

/* Whether no open edge of a cell ends at one of its nodes. */
bool terrain_bars(const Terrain *terrain, LocalIndex cell, int node);

/* The weights of the segments between a reference point in an open subcell and its corners. */
void terrain_weigh_spokes(const Terrain *terrain, LocalIndex cell, int subcell, Point reference,
                          double weights[3]);

#endif
