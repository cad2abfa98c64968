/* The narrow band: a few layers of neighbours around the cells that hold the front.
 *
 * The other cells are frozen. They keep their sign, and no cell of the band reads them. Every few
 * steps the band is laid out afresh, and its outer cells are filled from those further in. */
#ifndef HJDG_SCHEME_BAND_H
#define HJDG_SCHEME_BAND_H

#include "scheme/boundary.h"
#include "scheme/obstacle/obstacle.h"
#include "scheme/safeguard/safeguard.h"
#include "space/cell_list.h"

typedef struct Band Band;

enum { BAND_BYTES_PER_CELL = 2 * sizeof(double) + sizeof(LocalIndex) };

typedef struct {
  Discretisation on;
  double width;         /* in cells on each side of the front */
  BlockList *active;    /* the band keeps its cells here; on a new mesh it must list them all */
  Obstacle *obstacle;   /* or NULL */
  Safeguard *safeguard; /* or NULL */
} BandSpec;

/* Collective. Refuses an H under which a band could not be right. */
Status band_create(Pool *pool, BandSpec spec, Band **band);

/* Collective. The band then covers the whole mesh, until it is moved or restored. */
Status band_attach(Pool *mesh_pool, Band *band, Plan *plan, const Boundary *boundary,
                   CellFields *cell_fields);

/* Collective. Centres the band on the front of `state` and on the cells `held`, and fills cells
 * with values of at most the size `ceiling`. The front may then cross one cell before the next
 * move. */
Status band_move(Band *band, double time, double ceiling, CellList held, double *state);

/* Collective. Thaws every cell until the next move, for a step that may start a front anywhere. */
Status band_open(Band *band, const double *state);
bool band_is_open(const Band *band);

/* Collective. Takes up the depths, once the caller has filled the cell fields. */
Status band_restore(Band *band, const double *state);

/* Collective. Makes whole layers again after cells were split or joined, around those that held the
 * front, which may be too young to show. An open band stays open. */
Status band_relay(Band *band, double time, double ceiling, double *state);

/* With local steps, on this mesh. An owned cell takes so many `substeps` in a step, and the front
 * may cross it so much sooner, so it counts for that much less of the band's width. */
void band_follow_levels(Band *band, const uint16_t *substeps);

/* Grows whenever the band is laid out afresh. */
int64_t band_layouts(const Band *band);

/* The band continues phi no more steeply than this. A front that steepens beyond it, as in a slow
 * region, must not set the scale for the rest. */
double band_steepest_slope(const Band *band);

/* Whether an owned cell lies in the inner half of the band, where phi is accurate. */
bool band_is_inner(const Band *band, LocalIndex cell);

/* Over the moves of this job. The same on every rank. */
typedef struct {
  double share;     /* the mean fraction of the cells that were in the band */
  double imbalance; /* the cells of the busiest rank over those of the mean rank */
} BandLoad;

BandLoad band_load(const Band *band);

#endif
