#include "solver/output_intervals.h"

#include "base/clock.h"
#include "parallel/agree.h"
#include "solver/fronts.h"
#include "solver/stored_mesh.h"

#include <math.h>

Seconds job_all_seconds(const Job *job) {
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

/* Ranks see a signal at different steps, so they settle the request among them. */
static Status observe_request(Job *job) {
  const hjdg_run_options *options = &job->options;
  const bool asked = options->should_stop && options->should_stop(options->context);
  int request = (int)(asked ? REQUEST_STOP : wall_clock_look(&job->wall_clock));
  const double begun = clock_seconds();
  MPI_Allreduce(MPI_IN_PLACE, &request, 1, MPI_INT, MPI_MAX, job->solver->comm);
  job->reductions += clock_seconds() - begun;
  job->request = (Request)request;
  return STATUS_OK;
}

static Status observe(void *context, StepEvent *event) {
  Job *job = context;
  TRY(observe_history(job));
  TRY(observe_progress(job));
  TRY(observe_request(job));
  if (job->request != REQUEST_NONE) event->stop = true;
  return STATUS_OK;
}

typedef struct {
  double until;
  bool land;
} OutputInterval;

/* An end that is no output time is only approached: a longer run would not land there. */
static OutputInterval next_interval(const Job *job) {
  const double every = job->solver->problem.output.every, end = job->solver->problem.end_time;
  if (every == 0) return (OutputInterval){end, false};
  const double time = solver_time(job->solver);
  double index = floor(time / every);
  while (index * every <= time) index++;
  const double next = index * every;
  return (OutputInterval){fmin(next, end), next == end || time_is_later(end, next)};
}

static Status advance(Job *job, OutputInterval interval) {
  job->request = REQUEST_NONE;
  if (solver_time(job->solver) >= interval.until) return STATUS_OK;
  const double begun = clock_seconds(), output_before = job->seconds.output;
  const Status status =
      solver_advance(job->solver, (Advance){.until = interval.until, .land = interval.land});
  job->seconds.stepping += clock_seconds() - begun - (job->seconds.output - output_before);
  return status;
}

static bool is_over(const Job *job) {
  return solver_time(job->solver) >= job->solver->problem.end_time || stop_is_met(job);
}

static Status land_on_end(Job *job) {
  while (!is_over(job)) TRY(advance(job, (OutputInterval){job->solver->problem.end_time, true}));
  return record(job, recorder_write_outputs);
}

/* Stores the present state, and the ledger as it stands after `meanwhile`, if that is given. */
static Status save(Job *job, Status (*meanwhile)(Job *)) {
  SCRATCH(scratch);
  SCRATCH(kept);
  PendingCheckpoint pending;
  CheckpointHeader header = job->header;
  header.progress = *stepper_progress(job->solver->stepper);
  TRY(fronts_save(&kept, job->solver, &header.front_state));
  CellFields arrays = job->solver->cell_fields;
  TRY(stored_mesh_add(&kept, job->solver, &arrays, &header));
  double cost = -clock_seconds();
  const Status begun = checkpoint_begin(&scratch, job->options.folder, &arrays, &pending);
  cost += clock_seconds();
  if (begun != STATUS_OK)
    pool_clear(&scratch); /* the results may fit where the pending checkpoint did not */
  if (meanwhile) TRY(meanwhile(job));
  TRY(begun);
  cost -= clock_seconds();
  TRY(recorder_sync(&job->recorder));
  header.ledger = job->recorder.ledger;
  header.seconds = job_all_seconds(job);
  TRY(checkpoint_commit(&pending, header));
  cost += clock_seconds();
  job->seconds.output += cost;
  job->checkpoint_time = header.progress.time;
  wall_clock_note_checkpoint(&job->wall_clock, cost);
  return STATUS_OK;
}

Status job_run_intervals(Job *job) {
  const Case *problem = &job->solver->problem;
  if (job->recorder.ledger.output_time < 0) TRY(record(job, recorder_write_outputs));
  if (problem->steady) return STATUS_OK;
  TRY(actions_add(stepper_actions(job->solver->stepper),
                  (Action){.phase = PHASE_OBSERVE, .context = job, .after_step = observe}));
  TRY(observe_progress(job));
  while (!is_over(job)) {
    const OutputInterval interval = next_interval(job);
    TRY(advance(job, interval));
    if (interval.land && solver_time(job->solver) == interval.until)
      TRY(record(job, recorder_write_outputs));
    if (is_over(job) || (!interval.land && job->request == REQUEST_NONE)) break;
    if (job->request != REQUEST_NONE) TRY(save(job, NULL));
    /* If there is no time for another checkpoint, this one is the last. */
    if (job->request == REQUEST_CHECKPOINT) TRY(observe_request(job));
    if (job->request > REQUEST_CHECKPOINT) return STATUS_STOPPED;
  }
  /* The last checkpoint keeps the state before the shortened step, so that a later end_time
   * continues as an unbroken run would. */
  return problem->checkpoint.enabled ? save(job, land_on_end) : land_on_end(job);
}
