/* What it costs to move a running case to another mesh, counted in its own steps.
 *
 * Usage: rebuild_cost CASE [KEY=VALUE...], for a case on triangles or an interval.
 * A rebuild here is all that adapting must do besides choosing and cutting cells: it packs the cell
 * fields, makes a new domain with its ghosts, lays the solver out on it, and unpacks them. */
#include "forest/forest.h"
#include "parallel/agree.h"
#include "solver/fronts.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

enum { ROUNDS = 12, STEPS_PER_ROUND = 8 };

static double processor_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static Status unpack(void *context, const CellFields *fields) {
  const Forest *forest = context;
  for (LocalIndex leaf = 0; leaf < forest->count; leaf++)
    cell_fields_write(fields, leaf, forest_row(forest, leaf));
  return STATUS_OK;
}

static Status move_to_forest(Solver *solver, Forest *forest) {
  SCRATCH(domain_pool);
  NewMesh mesh = {.pool = &domain_pool, .fill = forest->width ? unpack : NULL, .context = forest};
  TRY(forest_to_domain(&domain_pool, forest, &mesh.domain));
  return solver_rebuild(solver, mesh);
}

static Status rebuild(Solver *solver) {
  SCRATCH(scratch);
  Forest forest;
  TRY(forest_from_domain(&scratch, &solver->domain, cell_fields_width(&solver->cell_fields),
                         &forest));
  for (LocalIndex leaf = 0; leaf < forest.count; leaf++)
    cell_fields_read(&solver->cell_fields, leaf, forest_row(&forest, leaf));
  return move_to_forest(solver, &forest);
}

static Status end_round(void *unused, StepEvent *event) {
  (void)unused;
  event->stop = event->progress->steps % STEPS_PER_ROUND == 0;
  return STATUS_OK;
}

static Status start(Solver *solver, hjdg_case source) {
  SCRATCH(scratch);
  Forest forest;
  TRY(solver_read_case(solver, source));
  TRY(solver_build(solver));
  TRY(forest_plant(&scratch, &solver->domain, &forest));
  TRY(move_to_forest(solver, &forest));
  TRY(solver_start(solver));
  TRY(fronts_start(solver));
  return actions_add(stepper_actions(solver->stepper),
                     (Action){.phase = PHASE_PREPARE, .after_step = end_round});
}

static Status measure(hjdg_case source) {
  SCRATCH(scratch);
  Solver *solver;
  TRY(solver_for_one_call(&scratch, MPI_COMM_WORLD, &solver));
  TRY(start(solver, source));
  double step = 0, move = 0;
  for (int round = 0; round < ROUNDS; round++) {
    const double begun = processor_seconds();
    TRY(stepper_advance(solver->stepper, (Advance){.until = INFINITY}));
    const double stepped = processor_seconds();
    TRY(rebuild(solver));
    step += (stepped - begun) / STEPS_PER_ROUND / ROUNDS;
    move += (processor_seconds() - stepped) / ROUNDS;
  }
  if (comm_rank(solver->comm) == 0)
    printf("%lld cells, degree %d: step %.3g ms, rebuild %.3g ms = %.2g steps\n",
           (long long)solver->domain.global_cells, solver->problem.degree, 1e3 * step, 1e3 * move,
           move / step);
  return STATUS_OK;
}

int main(int count, char **words) {
  if (count < 2) return fputs("usage: rebuild_cost CASE [KEY=VALUE...]\n", stderr), 2;
  MPI_Init(NULL, NULL);
  const Status status = measure(
      (hjdg_case){.file = words[1], .settings = {count - 2, (const char *const *)words + 2}});
  if (status != STATUS_OK) fprintf(stderr, "%s\n", status_message());
  hjdg_finalize();
  MPI_Finalize();
  return (int)status;
}
