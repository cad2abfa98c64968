#include "solver/job.h"

#include "base/clock.h"
#include "output/folder.h"
#include "parallel/agree.h"
#include "solver/legs.h"
#include "solver/petsc_options.h"
#include "solver/summary.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

static Status store_case(const char *folder, Bytes text) {
  SCRATCH(scratch);
  char *path;
  TRY(pool_format(&scratch, &path, "%s/" SUMMARY_FILE, folder));
  unlink(path); /* that of an earlier job no longer holds */
  TRY(pool_format(&scratch, &path, "%s/" CASE_FILE, folder));
  return file_replace(path, text.data, text.size);
}

static Status prepare(Job *job, double started) {
  Solver *solver = job->solver;
  Bytes *text = &job->header.case_text;
  TRY_ALL(solver->comm, case_emit(&solver->pool, &solver->problem, &text->data));
  text->size = strlen(text->data);
  TRY_ALL(solver->comm, petsc_options_for_steps(&solver->pool, &job->header.petsc_options));
  TRY_ON_ROOT(solver->comm, store_case(job->options.folder, *text));
  TRY(recorder_open(&job->recorder));
  if (comm_rank(solver->comm) == 0)
    job->watch = watch_create(&solver->problem.checkpoint, started,
                              (double)stored_arrays_size(&solver->stored));
  job->first_clock = clock_seconds();
  job->seconds.setup = job->first_clock - started;
  return STATUS_OK;
}

static Status conclude(Job *job, Status status, hjdg_outcome *outcome) {
  const char *folder = job->options.folder;
  if (status == STATUS_SYSTEM && !isnan(job->checkpoint_time))
    FAIL(status, "%s. The checkpoint at t = %g is intact; `hjdg resume %s` continues from it",
         status_message(), job->checkpoint_time, folder);
  if (status != STATUS_OK && status != STATUS_STOPPED) return status;
  petsc_options_report_unused();
  const SummarySpec spec = {.finished = status == STATUS_OK,
                            .seconds = job_all_seconds(job),
                            .output = job->seconds.output,
                            .reductions = job->reductions};
  TRY(summary_write(job->solver, folder, spec, outcome));
  if (status == STATUS_OK) return status;
  FAIL(status, "stopped %s at t = %g of %g, with a checkpoint; continue with `hjdg resume %s`",
       job->demand == DEMAND_STOP ? "on request" : "before the wall limit", job->checkpoint_time,
       job->solver->problem.end_time, folder);
}

Status job_run(JobSpec spec, hjdg_outcome *outcome) {
  const bool resumed = spec.header.ledger.output_time >= 0;
  Job job = {.solver = spec.solver,
             .options = spec.options,
             .header = spec.header,
             .earlier = spec.header.seconds,
             .recorder = {.solver = spec.solver,
                          .folder = spec.options.folder,
                          .probes = spec.probes,
                          .ledger = spec.header.ledger},
             .first_time = solver_time(spec.solver),
             .checkpoint_time = resumed ? solver_time(spec.solver) : NAN};
  Status status = prepare(&job, spec.started);
  if (status == STATUS_OK) status = job_run_legs(&job);
  hjdg_outcome unwanted;
  return conclude(&job, status, outcome ? outcome : &unwanted);
}
