/* The public functions that read a solver's solution. */
#include "arrival/isochrones.h"
#include "front/polylines.h"
#include "parallel/agree.h"
#include "solver/fronts.h"
#include "solver/maps.h"
#include "solver/session.h"
#include "solver/solver_paths.h"

#include <limits.h>
#include <stdlib.h>

static Status copy_points(Pool *pool, size_t count, const double *coordinates, Point **points) {
  if (count > INT_MAX) FAIL(STATUS_INPUT, "%zu points are too many; ask in several calls", count);
  ALLOCATE(pool, *points, count);
  for (size_t i = 0; i < count; i++)
    (*points)[i] = (Point){coordinates[2 * i], coordinates[2 * i + 1]};
  return STATUS_OK;
}

static Status locate(Pool *pool, const Solver *solver, size_t count, const double *coordinates,
                     Probes *probes) {
  Point *points = NULL;
  TRY_ALL(solver->comm, copy_points(pool, count, coordinates, &points));
  return probes_locate(pool, solver_space(solver), (int)count, points, probes);
}

static Status require_inside(const Probes *probes) {
  const int outside = probes->first_outside;
  if (outside == ALL_INSIDE) return STATUS_OK;
  FAIL(STATUS_INPUT, "point %d, (%.12g, %.12g), is outside the mesh; move or remove it", outside,
       probes->points[outside].x, probes->points[outside].y);
}

hjdg_status hjdg_solver_evaluate(hjdg_solver *solver, size_t count, const double *points,
                                 double *values) {
  SCRATCH(scratch);
  Probes probes;
  if (count == 0) return STATUS_OK;
  TRY(locate(&scratch, solver, count, points, &probes));
  TRY(require_inside(&probes));
  probes_evaluate(&probes, solver->quantities.items[0], values);
  return STATUS_OK;
}

hjdg_status hjdg_solver_sample(hjdg_solver *solver, const char *quantity, size_t count,
                               const double *points, double *values) {
  SCRATCH(scratch);
  Quantity found;
  Probes probes;
  TRY(maps_quantity(&scratch, solver, quantity, &found));
  if (count == 0) return STATUS_OK;
  TRY(locate(&scratch, solver, count, points, &probes));
  probes_evaluate(&probes, found, values);
  return STATUS_OK;
}

bool hjdg_solver_has_phi(const hjdg_solver *solver) { return !solver->one_pass; }

void hjdg_solver_box(const hjdg_solver *solver, double box[4]) {
  const Domain *domain = &solver->domain;
  memcpy(box, (double[]){domain->low.x, domain->high.x, domain->low.y, domain->high.y},
         4 * sizeof *box);
}

void hjdg_table_free(hjdg_table *table) {
  free(table->values);
  *table = (hjdg_table){0};
}

static Status allocate_here(size_t rows, size_t columns, hjdg_table *table) {
  *table = (hjdg_table){rows, columns, calloc(rows + 1, columns * sizeof(double))};
  if (!table->values) FAIL(STATUS_SYSTEM, "out of memory for a table of %zu rows", rows);
  return STATUS_OK;
}

static Status allocate_table(MPI_Comm comm, size_t rows, size_t columns, hjdg_table *table) {
  const Status status = comm_agree(comm, allocate_here(rows, columns, table));
  if (status != STATUS_OK) hjdg_table_free(table);
  return status;
}

/* With as many rows on every rank as rank 0 asks for. */
static Status allocate_shared(MPI_Comm comm, size_t rows, size_t columns, hjdg_table *table) {
  comm_broadcast(comm, 0, &rows, sizeof rows);
  return allocate_table(comm, rows, columns, table);
}

static void set_row(const hjdg_table *table, size_t row, const double *values) {
  memcpy(table->values + row * table->columns, values, table->columns * sizeof *values);
}

static Status share_rows(MPI_Comm comm, const hjdg_table *table) {
  comm_broadcast(comm, 0, table->values, table->rows * table->columns * sizeof(double));
  return STATUS_OK;
}

hjdg_status hjdg_solver_mesh(hjdg_solver *solver, hjdg_table *cells) {
  const Domain *domain = &solver->domain;
  TRY(allocate_table(solver->comm, (size_t)domain->owned, 1 + 2 * (size_t)domain->faces, cells));
  for (size_t cell = 0; cell < cells->rows; cell++) {
    double row[1 + 2 * MAX_FACES] = {(double)domain->id[cell]};
    memcpy(row + 1, domain->corner + cell * domain->faces, domain->faces * sizeof(Point));
    set_row(cells, cell, row);
  }
  return STATUS_OK;
}

static Status trace_front(Pool *pool, Solver *solver, double time, Contour *contour) {
  const OnePass *pass = solver->one_pass;
  const double now = solver_time(solver);
  if (pass ? !(time >= 0 && time <= (pass->cut_off ? now : INFINITY)) : time != now)
    FAIL(STATUS_INPUT, "there is no front at t = %g, only %s t = %g; %s", time,
         pass ? "from 0 to" : "at", now,
         pass ? "ask for one of those" : "record others with `output: {front: true, every: TIME}`");
  if (pass) {
    Isochrones isochrones;
    TRY(isochrones_create(pool, &pass->scene.field, &pass->space, &isochrones));
    return isochrones_trace(pool, &isochrones, time, contour);
  }
  const Contour *present;
  TRY(fronts_contour(solver, &present));
  *contour = *present;
  return STATUS_OK;
}

hjdg_status hjdg_solver_front(hjdg_solver *solver, double time, hjdg_table *front) {
  SCRATCH(scratch);
  Contour contour;
  Polylines lines;
  *front = (hjdg_table){0};
  TRY(session_enter(&scratch, solver->comm));
  TRY(trace_front(&scratch, solver, time, &contour));
  TRY(polylines_join(&scratch, &solver->domain, &contour, &lines));
  TRY(allocate_shared(solver->comm, lines.point_count, 3, front));
  for (size_t line = 0, i = 0; line < lines.line_count; line++)
    for (; i < lines.ends[line]; i++)
      set_row(front, i, (double[]){(double)line, lines.points[i].x, lines.points[i].y});
  return share_rows(solver->comm, front);
}

hjdg_status hjdg_solver_paths(hjdg_solver *solver, size_t count, const double *goals,
                              hjdg_table *paths) {
  SCRATCH(scratch);
  Probes located;
  Paths traced = {0};
  *paths = (hjdg_table){0};
  TRY(session_enter(&scratch, solver->comm));
  TRY(locate(&scratch, solver, count, goals, &located));
  TRY(require_inside(&located));
  TRY(solver_trace_paths(&scratch, solver, &located, &traced));
  TRY(allocate_shared(solver->comm, traced.count, 6, paths));
  for (size_t i = 0; i < traced.count; i++) {
    const PathPoint point = traced.points[i];
    set_row(paths, i,
            (double[]){point.path, point.time, point.at.x, point.at.y, point.gradient.x,
                       point.gradient.y});
  }
  return share_rows(solver->comm, paths);
}
