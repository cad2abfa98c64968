/* Local time steps: one step of level 0, within which the finer levels take several.
 * docs/local-steps.md has the method. */
#ifndef HJDG_STEPPER_SUBSTEPS_H
#define HJDG_STEPPER_SUBSTEPS_H

#include "scheme/levels/grading.h"
#include "stepper/fused_ts.h"
#include "stepper/subdivision.h"

typedef struct Substeps Substeps;

/* Collective. For the present mesh. All three inputs must outlive the result. */
Status substeps_create(Pool *mesh_pool, const FusedContext *fused, const Actions *actions,
                       const Grading *grading, Substeps **created);

/* Collective. Takes a step, with the obstacle, the safeguard and each action's `after_substep`. The
 * operator is left with all its measures but the rates. */
Status substeps_take(Substeps *substeps, double time, const Subdivision *parts);

/* Collective. Likewise measures the state at t = 0, and changes nothing. */
Status substeps_measure(Substeps *substeps);

/* Before a step that all cells take together. */
void substeps_stand_by(Substeps *substeps);

/* Of the last step. The same on every rank, but for the state. */
typedef struct {
  double *start; /* the state that it began from */
  LevelRates rates;
  double sweeps; /* its cell updates, over the cells of the mesh */
} SubstepsReport;

const SubstepsReport *substeps_report(const Substeps *substeps);

/* Returns to the start of the last step. */
void substeps_undo(Substeps *substeps);

#endif
