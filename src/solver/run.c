/* A job that starts from the initial data. */
#include "output/folder.h"
#include "parallel/agree.h"
#include "parallel/interrupt.h"
#include "solver/fronts.h"
#include "solver/inputs.h"
#include "solver/job.h"
#include "solver/maps.h"
#include "solver/one_pass_job.h"
#include "solver/recorder.h"
#include "solver/solver_paths.h"

static Status claim_folder(Pool *pool, const Solver *solver, const char *case_file,
                           hjdg_run_options options) {
  TRY(results_lock(pool, options.folder));
  TRY(results_protect(options.folder, case_file));
  TRY(inputs_protect(&solver->problem, options.folder));
  return options.force ? STATUS_OK : results_require_none(options.folder);
}

static Status run(JobSpec spec, hjdg_case source, hjdg_outcome *outcome) {
  SCRATCH(scratch);
  Solver *solver = spec.solver;
  TRY(solver_read_case(solver, source));
  TRY_ON_ROOT(solver->comm, claim_folder(&scratch, solver, source.file, spec.options));
  TRY(solver_build(solver));
  TRY(solver_read_probes(solver));
  TRY(solver_prepare_paths(solver));
  TRY(maps_prepare(solver));
  const Fingerprints given = inputs_fingerprints(solver); /* before any adapting */
  TRY(solver_start(solver));
  if (solver->one_pass) return one_pass_job_run(&spec, outcome);
  TRY(fronts_start(solver));
  spec.header = (CheckpointHeader){.fingerprints = given,
                                   .ledger = EMPTY_LEDGER,
                                   .probe_count = solver->probes.count,
                                   .probes = solver->probes.points};
  spec.replaces_results = true;
  return job_run(spec, outcome);
}

hjdg_status hjdg_run(MPI_Comm comm, hjdg_case source, hjdg_run_options options,
                     hjdg_outcome *outcome) {
  SCRATCH(scratch);
  JobSpec spec;
  TRY(job_begin(&scratch, comm, options, &spec));
  return run(spec, source, outcome);
}

hjdg_status hjdg_run_with(MPI_Comm comm, hjdg_case source, hjdg_arrays arrays,
                          hjdg_run_options options, hjdg_outcome *outcome, hjdg_solver **solver) {
  SCRATCH(scratch);
  JobSpec spec;
  if (solver) *solver = NULL;
  TRY(interrupt_allow(&scratch, options.should_stop, options.context));
  TRY(job_begin(&scratch, comm, options, &spec));
  TRY_ALL(spec.solver->comm, inputs_take_arrays(spec.solver, arrays));
  TRY(run(spec, source, outcome));
  if (!solver) return STATUS_OK;
  pool_cancel(&scratch, spec.solver);
  spec.solver->has_run = true;
  *solver = spec.solver;
  return STATUS_OK;
}
