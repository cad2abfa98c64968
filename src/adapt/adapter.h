/* Decides when and how the mesh of a run changes, and keeps account of its error.
 * docs/adaptivity.md has the method. All functions that take a state are collective. */
#ifndef HJDG_ADAPT_ADAPTER_H
#define HJDG_ADAPT_ADAPTER_H

#include "adapt/remesh.h"
#include "space/mode_bounds.h"

typedef enum { LIMIT_NONE, LIMIT_LEVELS, LIMIT_CELLS, LIMIT_MEMORY } AdaptLimit;

typedef struct {
  double tolerance, max_cells;
  AdaptLimit cell_limit; /* where max_cells comes from */
  int max_levels;
  const Fields *fields;
  Expr hamiltonian;
  HamiltonianKind kind;
  const Space *space; /* its domain is always the present mesh */

  double end_time;
  int stages;         /* of a step */
  bool may_stop;      /* the end time may then be far beyond the end */
  bool along_front;   /* the error is measured there alone, as with a narrow band */
  bool watches_front; /* the front is looked at in every step, for arrival times */
  bool keeps_arrival; /* cells stay fine behind it where their times need that */
  bool constrained;   /* by an obstacle or a target, whose kinks they may leave */
} AdapterSpec;

/* All that later decisions depend on. The same on every rank. Checkpoints hold it as it is. */
typedef struct {
  double due_step;   /* after which the mesh is next adapted */
  double seen_time;  /* of the last look at the solution */
  double downstream; /* the mean error that rough cells have sent downstream until then */
  double fan;        /* the most that one of them has sent into a fan, at two looks in a row */
  double last_fan;
  double estimate;                        /* of the mean error at the last output */
  double limit;                           /* an AdaptLimit: the last that has held the mesh back */
  double most_cells, meshes, cell_stages; /* for the summary */
} AdaptRecord;

typedef struct {
  AdapterSpec spec;
  AdaptRecord record;
  Sensing *sensing;
  ModeBounds bounds;
  int shallowest;
} Adapter;

/* Not collective. The domain must be that of the roots. */
Status adapter_create(Pool *pool, AdapterSpec spec, Adapter *adapter);

typedef struct {
  Observed observed;
  double step; /* the length of the next */
  int64_t steps;
  double next_look; /* the time of the next output */
} Occasion;

/* Sets `record.estimate`. */
Status adapter_estimate(Adapter *adapter, Observed observed);

/* Plans the mesh for the next steps, and sets `record.due_step`. */
Status adapter_plan(Pool *pool, Adapter *adapter, Occasion now, Remesh *plan);

/* For a solution that is found at once, and whose errors travel until `spec.end_time`. Sets
 * `record.fan` and, without it, `record.estimate`, and plans a finer mesh that would leave a `part`
 * of it. */
Status adapter_plan_reduction(Pool *pool, Adapter *adapter, Observed observed, double part,
                              Remesh *plan);

/* Whether a plan is due, and worth making before the next output. Not collective. */
bool adapter_is_due(const Adapter *adapter, Occasion now);

#endif
