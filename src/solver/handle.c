/* The public functions on a solver in memory. */
#include "parallel/agree.h"
#include "solver/session.h"
#include "solver/solver.h"

#include <limits.h>
#include <math.h>

static Status set_up(Solver *solver, hjdg_case source) {
  TRY(solver_read_case(solver, source));
  TRY(solver_build(solver));
  return solver_start(solver);
}

hjdg_status hjdg_solver_create(MPI_Comm comm, hjdg_case source, hjdg_solver **solver) {
  SCRATCH(scratch);
  *solver = NULL;
  TRY(session_enter(&scratch, comm));
  TRY(solver_allocate(comm, solver));
  const Status status = set_up(*solver, source);
  if (status != STATUS_OK) {
    solver_destroy(*solver);
    *solver = NULL;
  }
  return status;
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
  if (!isfinite(time) || time < now)
    FAIL(STATUS_INPUT, "cannot advance from t = %g to %g; give a later time", now, time);
  return stepper_advance(solver->stepper, (Advance){.until = time, .land = true});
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

static Status copy_points(Pool *pool, size_t count, const double *coordinates, Point **points) {
  if (count > INT_MAX) FAIL(STATUS_INPUT, "%zu points are too many; ask in several calls", count);
  ALLOCATE(pool, *points, count);
  for (size_t i = 0; i < count; i++)
    (*points)[i] = (Point){coordinates[2 * i], coordinates[2 * i + 1]};
  return STATUS_OK;
}

hjdg_status hjdg_solver_evaluate(hjdg_solver *solver, size_t count, const double *points,
                                 double *values) {
  SCRATCH(scratch);
  if (count == 0) return STATUS_OK;
  Point *copies = NULL;
  Probes probes;
  TRY_ALL(solver->comm, copy_points(&scratch, count, points, &copies));
  TRY(probes_locate(&scratch, solver_space(solver), (int)count, copies, &probes));
  const int outside = probes.first_outside;
  if (outside != ALL_INSIDE)
    FAIL(STATUS_INPUT, "point %d, (%.12g, %.12g), is outside the mesh; move or remove it", outside,
         points[2 * (size_t)outside], points[2 * (size_t)outside + 1]);
  probes_evaluate(&probes, solver->quantities.items[0], values);
  return STATUS_OK;
}

hjdg_status hjdg_solver_errors(hjdg_solver *solver, hjdg_norms *errors) {
  Norms norms;
  TRY(solver_errors(solver, &norms));
  *errors = (hjdg_norms){norms.l1, norms.l2, norms.linf};
  return STATUS_OK;
}
