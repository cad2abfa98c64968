/* Joins a case, its mesh, operator and stepper. All functions are collective. */
#ifndef HJDG_SOLVER_SOLVER_H
#define HJDG_SOLVER_SOLVER_H

#include "hjdg.h"
#include "output/checkpoint.h"
#include "output/grid.h"
#include "output/norms.h"
#include "output/probes.h"
#include "solver/one_pass.h"
#include "space/sampler.h"
#include "stepper/stepper.h"

typedef struct hjdg_solver {
  Pool pool;
  MPI_Comm comm;
  int array_count; /* those that the case may name */
  NamedArray *arrays;
  bool open_ended; /* as in CaseSource */
  Case problem;
  OperatorNeeds needs;

  /* From solver_build on. They last for the run, and are laid out anew on each mesh. */
  Fields *fields;
  Operator *op;
  Stepper *stepper;
  struct Edits *edits; /* NULL without sources, a target and reinitialisation */
  struct Fronts *fronts;
  struct Adapting *adapting; /* NULL without `adapt` */
  double march_tolerance;    /* of `solve: arrival`, on the next mesh */
  Sampler *exact;            /* NULL without an exact solution */

  /* This pool owns all that depends on the mesh: the members below, and the arrays of those above.
   */
  Pool mesh_pool;
  Domain domain;
  CellFields cell_fields;
  Quantities quantities; /* what the snapshots and probes show, phi first */
  Probes probes;
  OnePass *one_pass; /* with `solve: arrival`, in place of the operator, stepper and fronts */

  Bytes probe_names; /* as ProbeRows has them; on rank 0 */
  OutputGrid grid;

  struct Supervision *supervision; /* during hjdg_solver_advance_with */
  bool has_run;                    /* its actions refer to a job that is over */

  Norms errors; /* remembered, since they cost as much as several steps */
  double errors_time;
  Probes goals; /* of `output.paths`; only their points outlast the first mesh */
} Solver;

/* An empty solver on a copy of `comm`, which lasts until solver_destroy. */
Status solver_allocate(MPI_Comm comm, Solver **solver);
void solver_destroy(void *resource); /* takes a Solver, in the form that pool_defer needs */

/* Enters a session and allocates a solver, both until `pool` is cleared. */
Status solver_for_one_call(Pool *pool, MPI_Comm comm, Solver **solver);

Status solver_read_case(Solver *solver, hjdg_case source);

/* Makes the mesh, the operator and the stepper of `solver->problem`. The state is undefined. */
Status solver_build(Solver *solver);

typedef struct {
  Pool *pool;    /* owns `domain`; the solver takes over its contents */
  Domain domain; /* of the same region and with the same labels, in any cells and any partition */

  /* Collective. Fills the new mesh's cell fields, which are listed as the old one's were. If NULL,
   * the state is undefined, as after solver_build. */
  Status (*fill)(void *context, const CellFields *fields);
  void *context;
} NewMesh;

/* Moves a solver to another mesh, between two advances. It frees the old mesh before it lays out
 * the new, so read the old cell fields first. After a failure it can only be destroyed. */
Status solver_rebuild(Solver *solver, NewMesh mesh);

/* A built solver, until `pool` is cleared, for a case that another has been built for on a
 * different mesh. That one has given the notices, so this gives none. */
Status solver_build_variant(Pool *pool, MPI_Comm comm, Case problem, Solver **solver);

/* Takes the initial data. */
Status solver_start(Solver *solver);

/* As stepper_advance, and adapts the mesh on the way if the case asks for that. */
Status solver_advance(Solver *solver, Advance advance);

/* Takes probes that are known to lie in the mesh. `points` must outlive the solver's meshes. */
Status solver_locate_probes(Solver *solver, int count, const Point *points);

/* The formula that is not 0 where errors are measured. Not collective. */
Expr solver_error_region(const Solver *solver);

/* The norms of phi less a function, at the points at which the case measures errors. */
Status solver_distance(const Solver *solver, ReferenceSampler *sample, void *context, Norms *norms);

/* The distance from the exact solution. */
Status solver_errors(Solver *solver, Norms *errors);

static inline const Space *solver_space(const Solver *solver) {
  return solver->one_pass ? &solver->one_pass->space : operator_space(solver->op);
}

static inline const CellArray *solver_phi(const Solver *solver) { return operator_phi(solver->op); }

static inline double solver_time(const Solver *solver) {
  return solver->one_pass ? solver->one_pass->horizon : stepper_progress(solver->stepper)->time;
}

#endif
