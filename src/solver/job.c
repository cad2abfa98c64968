#include "solver/job.h"

#include "base/clock.h"
#include "output/folder.h"
#include "parallel/agree.h"
#include "solver/fronts.h"
#include "solver/petsc_options.h"
#include "solver/recorder.h"
#include "solver/summary.h"
#include "solver/watch.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

typedef struct {
  Solver *solver;
  hjdg_run_options options;
  CheckpointHeader header;
  Seconds earlier, seconds; /* of the jobs before, and of this one */
  double reductions;
  Recorder recorder;
  Watch watch;
  Demand demand;                  /* the same on all ranks */
  double first_time, first_clock; /* at which this job began to step */
  double checkpoint_time;         /* of the newest checkpoint; NAN if there is none */
} Job;

static Seconds all_seconds(const Job *job) {
  return (Seconds){job->earlier.setup + job->seconds.setup,
                   job->earlier.stepping + job->seconds.stepping,
                   job->earlier.output + job->seconds.output};
}

static Status record(Job *job, Status (*write)(Recorder *)) {
  const double begun = clock_seconds();
  const Status status = write(&job->recorder);
  job->seconds.output += clock_seconds() - begun;
  return status;
}

/* ---- After each step ---- */

static bool stop_is_met(const Job *job) { return fronts_ending(job->solver).reason != NULL; }

static Status observe_history(Job *job) {
  const int64_t every = job->solver->problem.output.history_steps;
  const bool due = every > 0 && stepper_progress(job->solver->stepper)->steps % every == 0;
  return due ? record(job, recorder_write_history) : STATUS_OK;
}

static Status observe_progress(Job *job) {
  if (!job->options.progress || comm_rank(job->solver->comm) != 0) return STATUS_OK;
  const hjdg_info info = hjdg_solver_info(job->solver);
  const double done = info.time - job->first_time;
  const double spent = clock_seconds() - job->first_clock;
  job->options.progress(&info, done > 0 ? spent * (info.end_time - info.time) / done : NAN,
                        job->options.context);
  return STATUS_OK;
}

/* Ranks see a signal at different steps, so they settle the demand among them. */
static Status observe_demand(Job *job) {
  const hjdg_run_options *options = &job->options;
  const bool asked = options->should_stop && options->should_stop(options->context);
  int demand = (int)(asked ? DEMAND_STOP : watch_look(&job->watch));
  const double begun = clock_seconds();
  MPI_Allreduce(MPI_IN_PLACE, &demand, 1, MPI_INT, MPI_MAX, job->solver->comm);
  job->reductions += clock_seconds() - begun;
  job->demand = (Demand)demand;
  return STATUS_OK;
}

static Status after_step(void *context, bool *stop) {
  static Status (*const observers[])(Job *) = {observe_history, observe_progress, observe_demand};
  Job *job = context;
  fronts_observe(job->solver);
  for (int i = 0; i < COUNT_OF(observers); i++) TRY(observers[i](job));
  *stop = job->demand != DEMAND_NOTHING || stop_is_met(job);
  return STATUS_OK;
}

/* ---- From one output time to the next ---- */

typedef struct {
  double until;
  bool land;
} Leg;

/* An end that is no output time is only approached: a longer run would not land there. */
static Leg next_leg(const Job *job) {
  const double every = job->solver->problem.output.every, end = job->solver->problem.end_time;
  if (every == 0) return (Leg){end, false};
  const double time = solver_time(job->solver);
  double index = floor(time / every);
  while (index * every <= time) index++;
  const double next = index * every;
  return (Leg){fmin(next, end), next == end || time_is_later(end, next)};
}

static Status advance(Job *job, Leg leg) {
  job->demand = DEMAND_NOTHING;
  if (solver_time(job->solver) >= leg.until) return STATUS_OK;
  const double begun = clock_seconds(), output_before = job->seconds.output;
  const Status status = stepper_advance(
      job->solver->stepper,
      (Advance){.until = leg.until, .land = leg.land, .after_step = after_step, .context = job});
  job->seconds.stepping += clock_seconds() - begun - (job->seconds.output - output_before);
  return status;
}

static bool is_over(const Job *job) {
  return solver_time(job->solver) >= job->solver->problem.end_time || stop_is_met(job);
}

static Status land_on_end(Job *job) {
  while (!is_over(job)) TRY(advance(job, (Leg){job->solver->problem.end_time, true}));
  return record(job, recorder_write_outputs);
}

/* Stores the present state, and the ledger as it stands after `meanwhile`, if that is given. */
static Status save(Job *job, Status (*meanwhile)(Job *)) {
  SCRATCH(scratch);
  SCRATCH(kept);
  CheckpointDraft draft;
  CheckpointHeader header = job->header;
  header.progress = *stepper_progress(job->solver->stepper);
  TRY(fronts_save(&kept, job->solver, &header.front_state));
  double cost = -clock_seconds();
  const Status begun =
      checkpoint_begin(&scratch, job->options.folder, &job->solver->stored, &draft);
  cost += clock_seconds();
  if (begun != STATUS_OK) pool_clear(&scratch); /* the results may fit where the draft did not */
  if (meanwhile) TRY(meanwhile(job));
  TRY(begun);
  cost -= clock_seconds();
  TRY(recorder_sync(&job->recorder));
  header.ledger = job->recorder.ledger;
  header.seconds = all_seconds(job);
  TRY(checkpoint_commit(&draft, header));
  cost += clock_seconds();
  job->seconds.output += cost;
  job->checkpoint_time = header.progress.time;
  watch_note_checkpoint(&job->watch, cost);
  return STATUS_OK;
}

static Status run_legs(Job *job) {
  const Case *problem = &job->solver->problem;
  if (job->recorder.ledger.output_time < 0) TRY(record(job, recorder_write_outputs));
  if (problem->steady) return STATUS_OK;
  TRY(observe_progress(job));
  while (!is_over(job)) {
    const Leg leg = next_leg(job);
    TRY(advance(job, leg));
    if (leg.land && solver_time(job->solver) == leg.until) TRY(record(job, recorder_write_outputs));
    if (is_over(job) || (!leg.land && job->demand == DEMAND_NOTHING)) break;
    if (job->demand != DEMAND_NOTHING) TRY(save(job, NULL));
    if (job->demand > DEMAND_CHECKPOINT) return STATUS_STOPPED;
  }
  /* The last checkpoint keeps the state before the shortened step, so that a later end_time
   * continues as an unbroken run would. */
  return problem->checkpoint.enabled ? save(job, land_on_end) : land_on_end(job);
}

/* ---- Around the legs ---- */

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
                            .seconds = all_seconds(job),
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
  if (status == STATUS_OK) status = run_legs(&job);
  hjdg_outcome unwanted;
  return conclude(&job, status, outcome ? outcome : &unwanted);
}
