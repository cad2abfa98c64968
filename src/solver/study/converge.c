/* A case on ever finer meshes: its errors, and the orders that they show. */
#include "output/folder.h"
#include "parallel/agree.h"
#include "plot/chart.h"
#include "solver/study/comparison.h"
#include "solver/study/study_files.h"

#include <math.h>

/* Halving a perturbed interval would leave it uniform in pieces, so it is perturbed afresh. */
static Case case_at_level(const Case *base, int level) {
  Case problem = *base;
  problem.output = (CaseOutput){0};
  problem.stop = (CaseStop){0};
  if (base->mesh.perturb > 0)
    problem.mesh.cells[0] <<= level;
  else
    problem.refine += level;
  const bool parabolic = case_is_second_order(base) && !case_is_trapezoidal(base);
  problem.time_step = ldexp(base->time_step, parabolic ? -2 * level : -level);
  return problem;
}

static Status at_level(int level, Status status) {
  if (status == STATUS_OK || level == 0) return status;
  FAIL(status, "level %d: %s", level, status_message());
}

/* The coarsest shows any fault of the case, and the finest whether the study fits. */
static Status build_levels(Pool *pool, Solver *solvers[], int levels) {
  MPI_Comm comm = solvers[0]->comm;
  const Case base = solvers[0]->problem;
  if (base.adapt.tolerance > 0)
    FAIL(STATUS_INPUT, "%s: a study refines the mesh uniformly; add --set adapt=none",
         case_place(&base, "adapt"));
  solvers[0]->problem = case_at_level(&base, 0);
  TRY(solver_build(solvers[0]));
  if (solvers[0]->one_pass && !solvers[0]->exact)
    FAIL(STATUS_INPUT, "%s: a study of `arrival` needs the exact times; add `exact`, free of t",
         case_place(&base, "solve"));
  for (int level = levels - 1; level > 0; level--)
    TRY(at_level(level,
                 solver_build_variant(pool, comm, case_at_level(&base, level), solvers + level)));
  if (base.stop.at_point || base.stop.when_vanished)
    notice("a study ignores `stop`, and solves each level up to end_time = %g", base.end_time);
  return STATUS_OK;
}

static Status solve(Solver *solver) {
  TRY(solver_start(solver));
  return (Status)hjdg_solver_advance(solver, hjdg_solver_info(solver).end_time);
}

/* The finest level comes first, since it is the likeliest to find fault with characteristics. */
static Status measure_levels(Solver *solvers[], hjdg_study *study, Norms errors[]) {
  const int finest = study->count - 1;
  if (solvers[0]->exact) {
    study->reference = HJDG_REFERENCE_EXACT;
    for (int level = 0; level <= finest; level++)
      TRY(solver_errors(solvers[level], errors + level));
    return STATUS_OK;
  }
  study->reference = HJDG_REFERENCE_CHARACTERISTICS;
  for (int level = finest; level >= 0 && !study->objection; level--)
    TRY(errors_by_characteristics(solvers[level], errors + level, &study->objection));
  if (!study->objection) return STATUS_OK;
  study->reference = HJDG_REFERENCE_FINEST;
  errors[finest] = (Norms){NAN, NAN, NAN};
  for (int level = 0; level < finest; level++)
    TRY(errors_by_finer_run(solvers[level], solvers[finest], finest - level, errors + level));
  return STATUS_OK;
}

static double order_between(double coarse, double fine) {
  return coarse > 0 && fine > 0 ? log2(coarse / fine) : NAN;
}

static void tabulate(hjdg_study *study, const Norms errors[]) {
  for (int level = 0; level < study->count; level++) {
    const Norms fine = errors[level], coarse = level ? errors[level - 1] : (Norms){0};
    study->levels[level].errors = (hjdg_norms){fine.l1, fine.l2, fine.linf};
    study->levels[level].orders =
        (hjdg_norms){order_between(coarse.l1, fine.l1), order_between(coarse.l2, fine.l2),
                     order_between(coarse.linf, fine.linf)};
  }
}

hjdg_status hjdg_converge(MPI_Comm comm, hjdg_case source, hjdg_study_options options,
                          hjdg_study *study) {
  SCRATCH(scratch);
  if (options.levels < 2 || options.levels > HJDG_MOST_LEVELS)
    FAIL(STATUS_INPUT, "a study cannot have %d as its number of levels; give from 2 to %d",
         options.levels, HJDG_MOST_LEVELS);
  if (options.folder) TRY(results_check_name(options.folder));
  *study = (hjdg_study){.count = options.levels};
  Solver *solvers[HJDG_MOST_LEVELS] = {0};
  TRY(solver_for_one_call(&scratch, comm, solvers));
  TRY(solver_read_case(solvers[0], source));
  TRY(build_levels(&scratch, solvers, options.levels));
  if (options.folder) TRY_ON_ROOT(solvers[0]->comm, results_lock(&scratch, options.folder));
  for (int level = 0; level < options.levels; level++) {
    TRY(at_level(level, solve(solvers[level])));
    study->levels[level].info = hjdg_solver_info(solvers[level]);
    if (options.solved && comm_rank(comm) == 0)
      options.solved(level, &study->levels[level].info, options.context);
  }
  Norms errors[HJDG_MOST_LEVELS] = {0};
  TRY(measure_levels(solvers, study, errors));
  norms_explain_gap(errors[0]);
  tabulate(study, errors);
  if (!options.folder) return STATUS_OK;
  study->drawn = picture_check(HJDG_STUDY_PICTURE) == STATUS_OK;
  TRY_ON_ROOT(solvers[0]->comm, study_write(study, options.folder));
  return STATUS_OK;
}
