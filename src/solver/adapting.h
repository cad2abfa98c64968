/* `adapt`: a run whose mesh follows its solution. All functions are collective. */
#ifndef HJDG_SOLVER_ADAPTING_H
#define HJDG_SOLVER_ADAPTING_H

#include "adapt/adapter.h"
#include "solver/solver.h"

/* Two forests while one is refined into the other, with their rows. */
enum { ADAPT_BYTES_PER_CELL = 500 };

typedef struct Adapting {
  Adapter adapter;
  struct Carrier *carrier;
  double next_look;
  bool paused;      /* the last advance ended only for the mesh's sake */
  Probes waiting;   /* the probes, while they are not located */
  double seconds;   /* of this job, on this rank */
  double own_cells; /* summed over this job's steps */
} Adapting;

/* Sets `solver->adapting`, once the solver stands on the given mesh. */
Status adapting_create(Solver *solver);

/* Moves to the mesh of a plan, if that has more cells. The solution is then undefined. */
Status adapting_refine(Solver *solver, const Remesh *plan, bool *changed);

/* Refines the mesh until it holds the initial data, which `start` takes on each mesh. */
Status adapting_start(Solver *solver, Status (*start)(Solver *));

/* As stepper_advance. The solution is to meet the tolerance at `advance.until`. */
Status adapting_advance(Solver *solver, Advance advance);

/* Locates the probes on the present mesh, before they are read. Does nothing without `adapt`. */
Status adapting_find_probes(Solver *solver);

/* The most cells that `adapt.max_cells` and the memory allow. Fails if the given mesh has more. */
Status adapting_most_cells(const Solver *solver, double *most, AdaptLimit *limit);

/* Tells the user if the estimate is well above the tolerance, and why. */
void adapting_explain(const Case *problem, const AdaptRecord *record);

#endif
