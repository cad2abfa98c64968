/* A VTU file that a run wrote. It is mapped rather than read, so it may exceed the memory. */
#ifndef HJDG_PLOT_SNAPSHOT_H
#define HJDG_PLOT_SNAPSHOT_H

#include "front/lagrange.h"
#include "mesh/geometry.h"

typedef enum {
  ARRAY_PHI,
  ARRAY_ARRIVAL,
  ARRAY_POINTS,
  ARRAY_RANK,
  ARRAY_LEVEL,
  ARRAY_TYPES,
  ARRAYS
} ArrayName;

typedef struct {
  int64_t cells;
  Lagrange lagrange;
  Bounds bounds;
  const char *arrays[ARRAYS]; /* not aligned; the levels, and either phi or the arrival times, may
                                 be NULL */
} Snapshot;

/* `needed` is phi or the arrival times; the other may be missing. */
Status snapshot_open(Pool *pool, const char *path, ArrayName needed, Snapshot *snapshot);

Point snapshot_node(const Snapshot *snapshot, int64_t cell, int node);
int snapshot_rank(const Snapshot *snapshot, int64_t cell);
double snapshot_level(const Snapshot *snapshot, int64_t cell);

/* Copies phi, or the arrival times, at a cell's nodes. */
void snapshot_values(const Snapshot *snapshot, ArrayName array, int64_t cell, double *values);

/* Between the nodes; NAN where mostly nodes without a value are near. `place` is as in Lagrange. */
double snapshot_interpolate(const Snapshot *snapshot, const double *values, Point place);

#endif
