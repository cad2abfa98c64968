/* The slowness that a polynomial sees on rough ground.
 *
 * A few samples of a jump miss its mean, and their interpolant undershoots, so that a head wave
 * would outrun the fastest speed all along a layer. So the slowness is projected with a finer rule,
 * and scaled about its mean to lie above its least value (the limiter of Zhang and Shu 2010). */
#ifndef HJDG_ARRIVAL_SLOWNESS_H
#define HJDG_ARRIVAL_SLOWNESS_H

#include "arrival/terrain.h"
#include "element/element.h"

typedef struct {
  const Terrain *terrain;
  Quadrature samples; /* those of the finer rule, then the targets, then the nodes */
  int fine, targets;
  Matrix to_modes, from_modes; /* from the first kind of samples, and to the others */
  Point *points;
  Label *regions;
  Passage *passages;
  double *values;
} SlownessFit;

Status slowness_fit_create(Pool *pool, const Terrain *terrain, const Quadrature *targets,
                           SlownessFit *fit);

/* Gives the factor by which the speed changes at each target; 0 if a sample meets a barrier.
 * Returns the greatest speed in the cell. */
double slowness_fit(const SlownessFit *fit, LocalIndex cell, const CellMap *map, double *factors);

#endif
