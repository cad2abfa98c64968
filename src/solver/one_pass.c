#include "solver/one_pass.h"

#include "arrival/march/march.h"
#include "arrival/raise.h"
#include "base/clock.h"
#include "parallel/agree.h"

#include <stdio.h>

/* From this share on, the run's own check raises a notice. */
static const double NOTICED_ERROR = 0.02;

/* At the peak, which is in the second pass, for a cell that is one fragment in a varying isotropic
 * medium. Each cut adds a fragment, and an ellipse 200 bytes. */
enum { BYTES_PER_CELL = 230, BYTES_PER_FACE = 110 };

Status one_pass_check(const Case *problem, Shape shape, double *bytes_per_cell) {
  for (int i = 0; i < problem->boundary_count; i++) {
    if (problem->boundaries[i].value == EXPR_NONE) continue;
    char key[MESSAGE_SIZE];
    snprintf(key, sizeof key, "boundary.%s", problem->boundaries[i].group);
    FAIL(STATUS_INPUT,
         "%s: `solve: arrival` takes no values on walls; to start a front there, give the wall a "
         "`distance` field d and write `sources: [{inside: d}]`",
         case_place(problem, key));
  }
  const Basis basis = time_field_basis(shape, problem->degree);
  const int faces = shape_faces(shape), traces = faces * (basis.degree + 1);
  const int for_fronts = problem->output.front ? 6 * basis.modes : 0;
  *bytes_per_cell =
      BYTES_PER_CELL + BYTES_PER_FACE * faces +
      (double)sizeof(double) * (basis.modes + (for_fronts > traces ? for_fronts : traces));
  return STATUS_OK;
}

static TimeAndSlope shown_at(const OnePass *pass, LocalIndex cell, Point reference) {
  const TimeAndSlope found = time_field_evaluate(&pass->scene.field, cell, reference);
  const bool shown = found.time < INFINITY && !(pass->cut_off && found.time > pass->horizon);
  return shown ? found : (TimeAndSlope){NAN, {NAN, NAN}};
}

/* Whether the points are the nodes of a cell, and if so the number of each. */
static bool are_nodes(const LatticeTables *tables, const CellPoints *points, int *nodes) {
  if (points->count != tables->nodes) return false;
  for (int i = 0; i < points->count; i++) {
    const Point at = points->reference[i];
    nodes[i] = lattice_node_at(tables, at);
    if (nodes[i] >= tables->nodes || point_distance(at, tables->point[nodes[i]]) > 0) return false;
  }
  return true;
}

static void evaluate_time(const void *context, LocalIndex cell, const CellPoints *points,
                          double *values) {
  const OnePass *pass = context;
  const TimeField *field = &pass->scene.field;
  int nodes[MAX_LATTICE_NODES];
  if (!are_nodes(&field->tables, points, nodes)) {
    for (int i = 0; i < points->count; i++)
      values[i] = shown_at(pass, cell, points->reference[i]).time;
    return;
  }
  double times[MAX_LATTICE_NODES];
  time_field_at_nodes(field, cell, times);
  const double floor = time_field_floor(field, field->kinds[cell]);
  for (int i = 0; i < points->count; i++) {
    const double time = times[nodes[i]] < floor ? floor : times[nodes[i]];
    values[i] = time == INFINITY || (pass->cut_off && time > pass->horizon) ? NAN : time;
  }
}

static void evaluate_px(const void *pass, LocalIndex cell, const CellPoints *points,
                        double *values) {
  for (int i = 0; i < points->count; i++)
    values[i] = shown_at(pass, cell, points->reference[i]).gradient.x;
}

static void evaluate_py(const void *pass, LocalIndex cell, const CellPoints *points,
                        double *values) {
  for (int i = 0; i < points->count; i++)
    values[i] = shown_at(pass, cell, points->reference[i]).gradient.y;
}

static Status allocate(Pool *pool, OnePass **pass) {
  ALLOCATE(pool, *pass, 1);
  return STATUS_OK;
}

Status one_pass_create(Pool *pool, const Case *problem, const Domain *domain, const Fields *fields,
                       double tolerance, OnePass **created) {
  const Status allocated = allocate(pool, created);
  TRY_ALL(domain->comm, allocated);
  TRY(allocated);
  OnePass *pass = *created;
  const Basis basis = time_field_basis(domain->shape, problem->degree);
  pass->problem = problem;
  pass->space = (Space){.domain = domain,
                        .basis = basis,
                        .width = basis.modes,
                        .lanes = 1,
                        .blocks = domain->owned,
                        .size = (size_t)domain->owned * basis.modes};
  pass->quantities = (Quantities){problem->output.gradient ? 1 + shape_dimension(domain->shape) : 1,
                                  {{.name = "arrival", .evaluate = evaluate_time, .context = pass},
                                   {.name = "px", .evaluate = evaluate_px, .context = pass},
                                   {.name = "py", .evaluate = evaluate_py, .context = pass}}};
  TRY(scene_create(pool, problem, domain, fields, tolerance, &pass->scene));
  pass->space.open_part = time_field_open_part(&pass->scene.field);
  if (!problem->stop.at_point) return STATUS_OK;
  const Point *point = &problem->stop.point;
  TRY(probes_locate(pool, &pass->space, 1, point, &pass->stop_point));
  if (pass->stop_point.first_outside != ALL_INSIDE)
    FAIL(STATUS_INPUT, "%s: the point (%.12g, %.12g) is outside the mesh; move it",
         case_place(problem, "stop.at"), point->x, point->y);
  return STATUS_OK;
}

/* Sets the horizon to the latest arrival, and returns whether the front reaches every node. */
static bool take_stock(OnePass *pass) {
  const TimeField *field = &pass->scene.field;
  const Domain *domain = pass->space.domain;
  enum { CROSSED, TROUBLED, UNREACHED, COUNTS };
  int64_t counts[COUNTS] = {0};
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    double times[MAX_LATTICE_NODES];
    bool crossed = false;
    time_field_at_nodes(field, cell, times);
    for (int i = 0; i < pass->space.width; i++) {
      counts[UNREACHED] += times[i] == INFINITY;
      crossed |= times[i] != times[0];
      if (times[i] < INFINITY && times[i] > pass->horizon) pass->horizon = times[i];
    }
    counts[CROSSED] += crossed;
    counts[TROUBLED] += crossed && !field->kinds[cell].smooth;
  }
  MPI_Allreduce(MPI_IN_PLACE, counts, COUNTS, MPI_INT64_T, MPI_SUM, domain->comm);
  MPI_Allreduce(MPI_IN_PLACE, &pass->horizon, 1, MPI_DOUBLE, MPI_MAX, domain->comm);
  pass->troubled_share = counts[CROSSED] ? (double)counts[TROUBLED] / (double)counts[CROSSED] : 0;
  return counts[UNREACHED] == 0;
}

static void find_end(OnePass *pass, bool all_reached) {
  const Case *problem = pass->problem;
  double reached = NAN;
  if (problem->stop.at_point)
    probes_evaluate(&pass->stop_point, pass->quantities.items[0], &reached);
  const double vanished = problem->stop.when_vanished && all_reached ? pass->horizon : NAN;
  const double time = fmin(reached, vanished);
  const bool stops = time <= (problem->has_end_time ? problem->end_time : INFINITY);
  if (stops) pass->ending = (hjdg_ending){time == reached ? "arrived" : "vanished", time};
  pass->misses_stop = problem->stop.at_point && isnan(reached);
  pass->cut_off = stops || problem->has_end_time;
  if (pass->cut_off) pass->horizon = stops ? time : problem->end_time;
}

Status one_pass_solve(OnePass *pass) {
  const double started = clock_seconds();
  TimeField *field = &pass->scene.field;
  TRY(march(&field->inflows));
  if (pass->problem->degree > 0) TRY(raise_cells(field));
  time_field_complete(field);
  find_end(pass, take_stock(pass));
  const double solved = clock_seconds();
  TRY(self_check(field, pass->cut_off ? pass->horizon : INFINITY, &pass->checked));
  pass->check_seconds = clock_seconds() - solved;
  pass->seconds = clock_seconds() - started;
  return STATUS_OK;
}

void one_pass_explain(const OnePass *pass) {
  const Point point = pass->problem->stop.point;
  const Mosaic *mosaic = &pass->scene.mosaic;
  CellPlace coarse;
  if (first_cell_place(mosaic->domain, mosaic->first_coarse, &coarse))
    notice("the medium has more detail than the mesh can follow, first near (%g, %g), so thin "
           "barriers and roads may be missed there; refine the mesh",
           coarse.centre.x, coarse.centre.y);
  const bool early = pass->checked.early.share > pass->checked.late.share;
  const Discrepancy worst = early ? pass->checked.early : pass->checked.late;
  if (worst.share > NOTICED_ERROR)
    notice("the time at (%g, %g) is about %.0f %% too %s: %s. Refine the mesh, with `refine` or "
           "`adapt`, until `checked_error` in the summary is small",
           worst.at.x, worst.at.y, 100 * worst.share, early ? "early" : "late",
           early ? "walking its path takes longer" : "there is a quicker way to it");
  if (pass->misses_stop)
    notice("the front never reaches (%g, %g), the point of `stop.at`", point.x, point.y);
}
