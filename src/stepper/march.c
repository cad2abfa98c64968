/* phi is at rest when a window of steps changes it by round-off, or when it only flickers. Each
 * window is longer than the last. */
#include "stepper/march.h"

#include "parallel/agree.h"
#include "parallel/interrupt.h"
#include "scheme/boundary.h"
#include "scheme/safeguard/safeguard.h"
#include "stepper/unrest.h"

#include <math.h>

static const double ROUND_OFF = 1e-12; /* of the largest |phi| */
static const double UNSEEN = 1e-9;     /* likewise: a flicker that is not worth a notice */

/* A flicker is small, has stopped shrinking, and hides no drift in the sum or in any one cell. */
static const double MOST_FLICKER = 0.02, LEAST_PERSISTENCE = 0.7;
static const double MOST_DRIFT = 0.25, MOST_LOCAL_DRIFT = 0.5;

static const double LONGER = 1.25;
enum { SAMPLES = 32, FLICKERING_WINDOWS = 2, STALLED_WINDOWS = 3 };

/* In steps for each node across the mesh, which make about one crossing. After that phi must keep
 * slowing down, and may then take so many times as long. */
enum { PATIENCE = 20, EXTRA_PATIENCE = 1000 };
static const double LEAST_SLOWING = 0.99;

typedef struct {
  Stepper *stepper;
  const Operator *op;
  Discretisation on;
  const Progress *progress;
  Unrest *unrest;
  double discount; /* dH/dphi if that is a positive number, and else 0 */
  double level;    /* the least of this rank's wall data */
} March;

static double discount_of(const Equation *equation) {
  const Expr slope = expr_derivative(equation->graph, equation->hamiltonian, VARIABLE_PHI);
  double value;
  return slope != EXPR_NONE && expr_is_number(equation->graph, slope, &value) ? fmax(value, 0) : 0;
}

static Status find_level(Pool *pool, March *march) {
  const Domain *domain = march->on.space->domain;
  Boundary *boundary;
  TRY(boundary_create(pool, march->on, &boundary));
  march->level = INFINITY;
  for (Side wall = {0}; wall.cell < domain->owned; wall.cell++)
    for (wall.face = 0; wall.face < domain->faces; wall.face++)
      if (domain->neighbour[(size_t)wall.cell * domain->faces + wall.face] == NO_NEIGHBOUR &&
          boundary_has_data(boundary, wall))
        march->level = fmin(march->level, boundary_value(boundary, wall, 0.5, 0));
  return STATUS_OK;
}

static Status prepare(Pool *pool, March *march) {
  march->discount = discount_of(march->on.equation);
  TRY(find_level(pool, march));
  return unrest_create(pool, operator_phi(march->op), &march->unrest);
}

/* A staggered scheme holds two solutions in each cell. */
static void raise_phi(const March *march, double amount) {
  const Space *space = march->on.space;
  const CellArray *phi = operator_phi(march->op);
  for (LocalIndex cell = 0; cell < space->domain->owned; cell++) {
    for (int mean = 0; mean < space->width; mean += space->basis.modes)
      phi->values[space_index(space, cell, mean)] += amount;
    if (is_troubled_cell(phi->troubled, cell) && phi->troubled->width > 1)
      safeguard_forget(operator_safeguard(march->op), cell);
  }
}

/* Without a first guess, phi starts level with the lowest of the wall data, which it might
 * otherwise take very long to rise to. */
static Status start(March *march) {
  MPI_Allreduce(MPI_IN_PLACE, &march->level, 1, MPI_DOUBLE, MPI_MIN, march->on.space->domain->comm);
  if (march->on.equation->initial == EXPR_NONE && isfinite(march->level))
    raise_phi(march, march->level);
  return stepper_start(march->stepper);
}

/* Where nothing moves yet, only the goal limits a step. */
static Status watch_window(const March *march, int64_t stride, Window *window) {
  const Progress *progress = march->progress;
  unrest_open(march->unrest, progress->time);
  for (int sample = 0; sample < SAMPLES; sample++) {
    const int64_t last = progress->steps + stride;
    TRY(interrupt_check(march->on.space->domain->comm));
    while (progress->steps < last)
      TRY(stepper_advance(march->stepper, (Advance){2 * progress->time + 1, true, last}));
    unrest_sample(march->unrest);
  }
  *window = unrest_close(march->unrest, progress->time);
  return STATUS_OK;
}

/* Under a discount each change is smaller than the last by a known factor. So if every cell has
 * risen, the least rise tells how much is surely still to come (MacQueen's bound). */
static Status skip_ahead(const March *march, const Window *window) {
  const double least = -window->largest[UNREST_FALL], most = window->largest[UNREST_RISE];
  if (march->discount == 0 || least * most <= 0) return STATUS_OK;
  const double amount = (least > 0 ? least : most) / expm1(march->discount * window->duration);
  raise_phi(march, amount);
  Progress progress = *march->progress;
  progress.bound += fabs(amount);
  return stepper_restore(march->stepper, &progress);
}

static bool drifts(const Window *window) {
  return window->sum[UNREST_DRIFT] > MOST_DRIFT * window->sum[UNREST_RANGE] ||
         window->largest[UNREST_DRIFT] > MOST_LOCAL_DRIFT * window->largest[UNREST_RANGE];
}

static bool only_flickers(const Window *window, const Window *last) {
  const double *sum = window->sum;
  return sum[UNREST_RANGE] <= MOST_FLICKER * sum[UNREST_VARIATION] + UNSEEN * sum[UNREST_SIZE] &&
         sum[UNREST_RANGE] >= LEAST_PERSISTENCE * last->sum[UNREST_RANGE] && !drifts(window);
}

/* A drift adds up over a longer window, and an oscillation does not. */
static bool is_slowing(const Window *window, const Window *last) {
  const double longer = drifts(window) ? window->duration / last->duration : 1;
  return window->sum[UNREST_RANGE] <= LEAST_SLOWING * longer * last->sum[UNREST_RANGE];
}

static Status report_flicker(const March *march, const Window *window) {
  if (window->largest[UNREST_RANGE] <= UNSEEN * window->largest[UNREST_SIZE]) return STATUS_OK;
  const Point place = unrest_place(march->unrest, window);
  notice("phi is steady but for a flicker of %.2g on average, and up to %.2g near (%.6g, %.6g)",
         window->sum[UNREST_RANGE] / (double)march->on.space->domain->global_cells,
         window->largest[UNREST_RANGE], place.x, place.y);
  return STATUS_OK;
}

static Status report_unrest(const March *march, const Window *window) {
  const Point place = unrest_place(march->unrest, window);
  FAIL(STATUS_BREAKDOWN,
       "the steady solver did not converge: after %lld steps of phi_t + H = 0, phi still changes "
       "by %.3g in a time of %.3g near (%.9g, %.9g); check that H = 0 has a solution, which takes "
       "a boundary value that reaches every point or a term that rises with phi, or give a first "
       "guess as `initial`",
       (long long)march->progress->steps, window->largest[UNREST_RANGE], window->duration, place.x,
       place.y);
}

/* Diffusion needs as many steps to cross the mesh as there are nodes in it. */
static double patience_of(Discretisation on) {
  const Space *space = on.space;
  const double across = (space->basis.degree + 1) * pow((double)space->domain->global_cells,
                                                        1.0 / shape_dimension(space->basis.shape));
  const bool diffuses = expr_variables(on.equation->graph, on.equation->hamiltonian) & USES_HESSIAN;
  return across * (diffuses ? fmax(across, PATIENCE) : PATIENCE);
}

static Status wait_for_rest(const March *march) {
  const double patience = patience_of(march->on);
  Window window, last = {0};
  int flickering = 0, stalled = 0;
  for (int64_t stride = 1;; stride = (int64_t)ceil(LONGER * (double)stride), last = window) {
    TRY(watch_window(march, stride, &window));
    if (window.largest[UNREST_RANGE] <= ROUND_OFF * window.largest[UNREST_SIZE]) return STATUS_OK;
    flickering = only_flickers(&window, &last) ? flickering + 1 : 0;
    if (flickering == FLICKERING_WINDOWS) return report_flicker(march, &window);
    stalled = flickering || is_slowing(&window, &last) ? 0 : stalled + 1;
    const double most_steps = patience * (stalled >= STALLED_WINDOWS ? 1 : EXTRA_PATIENCE);
    if ((double)march->progress->steps > most_steps) return report_unrest(march, &window);
    TRY(skip_ahead(march, &window));
  }
}

Status march_to_rest(Stepper *stepper, const Operator *op) {
  SCRATCH(scratch);
  March march = {stepper, op, operator_discretisation(op), .progress = stepper_progress(stepper)};
  TRY_ALL(march.on.space->domain->comm, prepare(&scratch, &march));
  TRY(start(&march));
  TRY(wait_for_rest(&march));
  Progress progress = *march.progress;
  progress.time = 0;
  return stepper_restore(stepper, &progress);
}
