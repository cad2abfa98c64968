#include "solver/job.h"

#include "base/clock.h"
#include "output/folder.h"
#include "parallel/agree.h"
#include "solver/adapting.h"
#include "solver/build.h"
#include "solver/maps.h"
#include "solver/output_intervals.h"
#include "solver/petsc_options.h"
#include "solver/solver_paths.h"
#include "solver/summary.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

Status job_begin(Pool *pool, MPI_Comm comm, hjdg_run_options options, JobSpec *spec) {
  *spec = (JobSpec){.options = options, .started = clock_seconds()};
  TRY(results_check_name(options.folder));
  return solver_for_one_call(pool, comm, &spec->solver);
}

static Status store_case(const char *folder, Bytes text) {
  SCRATCH(scratch);
  char *path;
  TRY(pool_format(&scratch, &path, "%s/" SUMMARY_FILE, folder));
  unlink(path); /* that of an earlier job no longer holds */
  TRY(pool_format(&scratch, &path, "%s/" CASE_FILE, folder));
  return file_replace(path, text.data, text.size);
}

static Status prepare(Job *job, const JobSpec *spec) {
  Solver *solver = job->solver;
  Bytes *text = &job->header.case_text;
  TRY_ALL(solver->comm, case_emit(&solver->pool, &solver->problem, &text->data));
  text->size = strlen(text->data);
  TRY_ALL(solver->comm, petsc_options_for_steps(&solver->pool, &job->header.petsc_options));
  TRY(build_record(solver, !spec->replaces_results, &job->header.build));
  if (spec->replaces_results) TRY_ON_ROOT(solver->comm, results_clear(job->options.folder));
  TRY_ON_ROOT(solver->comm, store_case(job->options.folder, *text));
  TRY_ON_ROOT(solver->comm,
              folder_resolve(&solver->pool, job->options.folder, &job->header.folder));
  job->header.probe_names = solver->probe_names;
  TRY(recorder_open(&job->recorder));
  if (comm_rank(solver->comm) == 0)
    job->wall_clock = wall_clock_create(&solver->problem.checkpoint, spec->started,
                                        (double)cell_fields_bytes(&solver->cell_fields));
  job->first_clock = clock_seconds();
  job->seconds.stepping =
      solver->adapting ? solver->adapting->seconds : 0; /* to the initial data */
  job->seconds.setup = job->first_clock - spec->started - job->seconds.stepping;
  return STATUS_OK;
}

/* Quoted where a shell would need it, so that the command can be pasted. */
static Status resume_command(Pool *pool, const char *folder, char **command) {
  bool plain = true;
  for (const char *at = folder; *at; at++)
    plain &= isalnum((unsigned char)*at) || strchr("/._-+", *at);
  if (plain) return pool_format(pool, command, "hjdg resume %s", folder);
  TRY(pool_format(pool, command, "hjdg resume '"));
  for (const char *at = folder; *at; at++)
    TRY(pool_format(pool, command, *at == '\'' ? "%s'\\%c'" : "%s%c", *command, *at));
  return pool_format(pool, command, "%s'", *command);
}

/* Says how to go on from the checkpoint, if the job has not finished and there is one. */
static Status advise(const Job *job, Status status) {
  SCRATCH(scratch);
  if (status == STATUS_OK || isnan(job->checkpoint_time)) return status;
  char *command;
  TRY(resume_command(&scratch, job->options.folder, &command));
  if (status == STATUS_STOPPED)
    FAIL(status, "stopped %s at t = %g of %g, with a checkpoint; continue with `%s`",
         job->request == REQUEST_STOP ? "on request" : "before the wall limit",
         job->checkpoint_time, job->solver->problem.end_time, command);
  FAIL(status, "%s. The checkpoint at t = %g is intact; `%s` continues from it%s", status_message(),
       job->checkpoint_time, command,
       status == STATUS_BREAKDOWN ? ", and can --set cfl or time_step" : "");
}

static Status summarise(Job *job, Status status, hjdg_outcome *outcome) {
  if (status != STATUS_OK && status != STATUS_STOPPED) return status;
  petsc_options_report_unused();
  job->seconds.output -= clock_seconds();
  TRY(solver_write_paths(job->solver, job->options.folder));
  TRY(maps_finish(job->solver, job->options.folder, job->recorder.ledger.front_times.count));
  job->seconds.output += clock_seconds();
  const SummarySpec spec = {.finished = status == STATUS_OK,
                            .seconds = job_all_seconds(job),
                            .output = job->seconds.output,
                            .reductions = job->reductions};
  TRY(summary_write(job->solver, job->options.folder, spec, outcome));
  return status;
}

Status job_run(JobSpec spec, hjdg_outcome *outcome) {
  SCRATCH(scratch);
  const bool resumed = spec.header.ledger.output_time >= 0;
  Job job = {.solver = spec.solver,
             .options = spec.options,
             .header = spec.header,
             .earlier = spec.header.seconds,
             .recorder = {.pool = &scratch,
                          .solver = spec.solver,
                          .folder = spec.options.folder,
                          .ledger = spec.header.ledger},
             .first_time = solver_time(spec.solver),
             .checkpoint_time = resumed ? solver_time(spec.solver) : NAN};
  Status status = prepare(&job, &spec);
  if (status == STATUS_OK) status = job_run_intervals(&job);
  hjdg_outcome unwanted;
  return advise(&job, summarise(&job, status, outcome ? outcome : &unwanted));
}
