/* A job that starts from the initial data. */
#include "output/folder.h"
#include "parallel/agree.h"
#include "solver/fronts.h"
#include "solver/inputs.h"
#include "solver/job.h"
#include "solver/maps.h"
#include "solver/one_pass_job.h"
#include "solver/recorder.h"

static Status claim_folder(Solver *solver, const char *case_file, hjdg_run_options options) {
  TRY(results_lock(&solver->pool, options.folder));
  TRY(results_protect(options.folder, case_file));
  TRY(inputs_protect(&solver->problem, options.folder));
  return options.force ? STATUS_OK : results_require_none(options.folder);
}

hjdg_status hjdg_run(MPI_Comm comm, hjdg_case source, hjdg_run_options options,
                     hjdg_outcome *outcome) {
  SCRATCH(scratch);
  JobSpec spec;
  TRY(job_begin(&scratch, comm, options, &spec));
  Solver *solver = spec.solver;
  TRY(solver_read_case(solver, source));
  TRY_ON_ROOT(solver->comm, claim_folder(solver, source.file, options));
  TRY(solver_build(solver));
  TRY(solver_read_probes(solver));
  Probes goals;
  TRY(solver_read_goals(solver, &goals));
  TRY(maps_prepare(solver));
  TRY(solver_start(solver));
  if (solver->one_pass) return one_pass_job_run(&spec, &goals, outcome);
  TRY(fronts_start(solver));
  spec.header = (CheckpointHeader){.fingerprints = inputs_fingerprints(solver),
                                   .ledger = EMPTY_LEDGER,
                                   .probe_count = solver->probes.count,
                                   .probes = solver->probes.points};
  spec.replaces_results = true;
  return job_run(spec, outcome);
}
