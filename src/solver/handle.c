/* The public functions that make and advance a solver in memory. */
#include "base/clock.h"
#include "parallel/agree.h"
#include "parallel/interrupt.h"
#include "solver/fronts.h"
#include "solver/inputs.h"
#include "solver/session.h"

#include <math.h>

/* One call of hjdg_solver_advance_with. */
typedef struct Supervision {
  hjdg_run_options options;
  double until, first_time, first_clock;
  bool stopped;
} Supervision;

static Status supervise(void *context, StepEvent *event) {
  const Solver *solver = context;
  Supervision *call = solver->supervision;
  if (!call) return STATUS_OK;
  const hjdg_run_options *options = &call->options;
  if (options->progress && comm_rank(solver->comm) == 0) {
    hjdg_info info = hjdg_solver_info(solver);
    const double pace = (clock_seconds() - call->first_clock) / (info.time - call->first_time);
    info.end_time = call->until;
    options->progress(&info, pace * (call->until - info.time), options->context);
  }
  call->stopped =
      options->should_stop && comm_any(solver->comm, options->should_stop(options->context));
  event->stop |= call->stopped;
  return STATUS_OK;
}

/* `arrays` is NULL for hjdg_solver_create. */
static Status set_up(Solver *solver, hjdg_case source, const hjdg_arrays *arrays) {
  Case *problem = &solver->problem;
  solver->open_ended = arrays != NULL;
  if (arrays) TRY_ALL(solver->comm, inputs_take_arrays(solver, *arrays));
  TRY(solver_read_case(solver, source));
  const bool evolves = problem->solve == SOLVE_EVOLUTION;
  if (evolves) problem->stop = (CaseStop){0};
  if (evolves && !arrays) problem->output.arrival = false;
  TRY(solver_build(solver));
  TRY(solver_start(solver));
  if (!evolves) return STATUS_OK;
  if (problem->output.arrival) TRY(fronts_start(solver));
  return actions_add(stepper_actions(solver->stepper),
                     (Action){.phase = PHASE_OBSERVE, .context = solver, .after_step = supervise});
}

static Status create(MPI_Comm comm, hjdg_case source, const hjdg_arrays *arrays, Solver **solver) {
  SCRATCH(scratch);
  *solver = NULL;
  TRY(session_enter(&scratch, comm));
  TRY(solver_allocate(comm, solver));
  const Status status = set_up(*solver, source, arrays);
  if (status != STATUS_OK) {
    solver_destroy(*solver);
    *solver = NULL;
  }
  return status;
}

hjdg_status hjdg_solver_create(MPI_Comm comm, hjdg_case source, hjdg_solver **solver) {
  return create(comm, source, NULL, solver);
}

hjdg_status hjdg_solver_create_with(MPI_Comm comm, hjdg_case source, hjdg_arrays arrays,
                                    hjdg_run_options options, hjdg_solver **solver) {
  SCRATCH(scratch);
  *solver = NULL;
  TRY(interrupt_allow(&scratch, options.should_stop, options.context));
  return create(comm, source, &arrays, solver);
}

void hjdg_solver_destroy(hjdg_solver *solver) {
  if (solver) solver_destroy(solver);
}

hjdg_status hjdg_solver_advance(hjdg_solver *solver, double time) {
  SCRATCH(scratch);
  TRY(session_enter(&scratch, solver->comm));
  const double now = solver_time(solver);
  if (time == now) return STATUS_OK;
  if (solver->problem.steady)
    FAIL(STATUS_INPUT, "cannot advance a steady case; its solver holds the solution already");
  if (solver->one_pass)
    FAIL(STATUS_INPUT, "cannot advance `solve: arrival`; its solver holds all the times already");
  if (solver->has_run) FAIL(STATUS_INPUT, "cannot advance the solver of a finished run; resume it");
  if (!isfinite(time) || time < now)
    FAIL(STATUS_INPUT, "cannot advance from t = %g to %g; give a later time", now, time);
  return solver_advance(solver, (Advance){.until = time, .land = true});
}

hjdg_status hjdg_solver_advance_with(hjdg_solver *solver, double time, hjdg_run_options options) {
  Supervision call = {options, time, solver_time(solver), clock_seconds(), false};
  solver->supervision = &call;
  const Status status = (Status)hjdg_solver_advance(solver, time);
  solver->supervision = NULL;
  TRY(status);
  if (call.stopped)
    FAIL(STATUS_STOPPED, "stopped on request at t = %g of %g", solver_time(solver), time);
  return STATUS_OK;
}

hjdg_info hjdg_solver_info(const hjdg_solver *solver) {
  const Progress at_once = {.time = solver_time(solver)};
  const Progress *progress = solver->one_pass ? &at_once : stepper_progress(solver->stepper);
  const Basis *basis = &solver_space(solver)->basis;
  return (hjdg_info){.dimension = shape_dimension(basis->shape),
                     .degree = solver->problem.degree,
                     .ranks = comm_size(solver->comm),
                     .cells = solver->domain.global_cells,
                     .dofs = solver->domain.global_cells * basis->modes,
                     .steps = progress->steps,
                     .time = progress->time,
                     .end_time = solver->one_pass         ? at_once.time
                                 : solver->problem.steady ? 0
                                                          : solver->problem.end_time,
                     .last_step = progress->last_step,
                     .has_exact = solver->exact != NULL};
}

hjdg_status hjdg_solver_errors(hjdg_solver *solver, hjdg_norms *errors) {
  Norms norms;
  TRY(solver_errors(solver, &norms));
  *errors = (hjdg_norms){norms.l1, norms.l2, norms.linf};
  return STATUS_OK;
}
