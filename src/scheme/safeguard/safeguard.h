/* Keeps the high-order step only where it agrees with a monotone one; docs/safeguard.md has the
 * method. The kernel marks the suspect cells during a step, and this checks them after it. */
#ifndef HJDG_SCHEME_SAFEGUARD_H
#define HJDG_SCHEME_SAFEGUARD_H

#include "scheme/discretisation.h"

typedef struct Safeguard Safeguard;
struct Tiled;

/* An estimate, for a mesh that is not there yet. */
double safeguard_bytes_per_cell(const Basis *basis, int coefficients, bool obstacle);

/* For an engine that is `guarded`. `active` lists the cells of the step under way. */
Status safeguard_create(Pool *pool, struct Tiled *engine, const BlockList *active,
                        Safeguard **created);

/* Collective. Follows the engine to each mesh. `banded` tells whether cells may be frozen. */
Status safeguard_attach(Pool *mesh_pool, Safeguard *safeguard, bool banded,
                        CellFields *cell_fields);

/* What it needs to check a step of only some cells. */
typedef struct {
  Halo halo;
  LocalIndex cells;
  const LaneSet *own; /* by block; the others are a margin. NULL: there is none */
} SafeguardPart;

/* Collective. For the owned cells that are `held`, or with NULL for all. */
Status safeguard_part(Pool *mesh_pool, Safeguard *safeguard, const bool *held, SafeguardPart *part);
void safeguard_select(Safeguard *safeguard, const SafeguardPart *part);

/* Collective. Interpolates the initial data in the cells where their projection overshoots. */
Status safeguard_start(Safeguard *safeguard, double *state);

/* Continues, once the caller has filled the cell fields. */
void safeguard_restore(Safeguard *safeguard);

/* Collective. Checks the step from `start` at `time` to `state`, and mends the troubled cells. */
Status safeguard_apply(Safeguard *safeguard, double time, double step, const double *start,
                       double *state);

/* Instead of that: lets the step stand as it is. */
void safeguard_skip(Safeguard *safeguard);

/* The troubled cells of the last step. NULL gives NULL. */
const TroubledCells *safeguard_troubled_cells(const Safeguard *safeguard);

/* Whether the scheme has no viscosity, and so cannot do without the safeguard. */
bool safeguard_stands_alone(const Safeguard *safeguard);

/* For a cell that has been given new values. */
void safeguard_forget(Safeguard *safeguard, LocalIndex cell);

/* The monotone step is wrong where a margin is cut, and would condemn sound cells. So a cell of a
 * margin is checked only while it is in doubt: its own level has found it troubled. */
void safeguard_doubt(Safeguard *safeguard, LocalIndex cell, bool doubted);

/* For a cell that gets earlier values back: `row` is what its TroubledCells held then. */
void safeguard_put_back(Safeguard *safeguard, LocalIndex cell, const double *row);

/* Collective. The part of this job's cell steps that were troubled. */
double safeguard_troubled_share(const Safeguard *safeguard);

/* Sets `hidden` for the owned cells in which a barrier is found to pass between the nodes. */
void safeguard_mark_barriers(const Safeguard *safeguard, bool *hidden);

#endif
