#include "implicit/steady.h"

#include "implicit/newton.h"
#include "implicit/relaxation.h"
#include "implicit/splitting.h"
#include "parallel/agree.h"

#include <math.h>
#include <string.h>

/* The second derivatives to try for a start, in this order. */
static const double START_PXX[] = {2, -2, 0.02, -0.02, 200, -200, 2e4, -2e4, 2e-4, -2e-4};

/* An automatic moment is fitted to the root, until it changes by less than a factor. */
enum { MOMENT_ROUNDS = 8 };
static const double MOMENT_SETTLED = 1.25;

typedef struct {
  Line *line;
  double *state;
  Newton newton;
} Steady;

static void residual(void *context, const double *state, double *out) {
  line_take(context, state, false);
  line_residual(context, out);
}

static Status jacobian(void *context, const double *state, Mat matrix) {
  line_take(context, state, true);
  return line_jacobian(context, 1, matrix);
}

/* How H depends on pxx at the state of the last linearisation. */
typedef struct {
  double forward, backward; /* as in Response, over all cells */
  LocalIndex worst_cell, backward_cells;
  bool finite;
} Ellipticity;

static Ellipticity ellipticity(const Line *line) {
  Ellipticity found = {.finite = true};
  for (LocalIndex cell = 0; cell < line->cells; cell++) {
    const Response response = line_response(line, cell);
    if (response.backward > found.backward) found.worst_cell = cell;
    found.forward = fmax(found.forward, response.forward);
    found.backward = fmax(found.backward, response.backward);
    found.backward_cells += response.backward > 0;
  }
  for (size_t q = 0; q < line->all_points; q++) found.finite &= isfinite(line->value[q]) != 0;
  return found;
}

static bool is_backward(double forward, double backward) {
  return diffuses_backwards(
      (double[MEASURES]){[MEASURE_DIFFUSION] = forward, [MEASURE_BACKWARD] = backward});
}

static bool has_data(const Line *line) { return line->has_datum[0] || line->has_datum[1]; }

/* The first parabola through the data at which H falls with pxx; with a negative moment, rises. */
static Status start_from_parabola(const Steady *steady) {
  Line *line = steady->line;
  const double given = line->given_moment, moment = isnan(given) ? 1 : fabs(given);
  for (int i = 0; i < COUNT_OF(START_PXX); i++) {
    TRY(solve_for_constant_pxx(line, START_PXX[i], moment, steady->state));
    line_take(line, steady->state, true);
    const Ellipticity found = ellipticity(line);
    const double wanted = given < 0 ? found.backward : found.forward,
                 unwanted = given < 0 ? found.forward : found.backward;
    if (found.finite && wanted > 0 && !is_backward(wanted, unwanted)) return STATUS_OK;
  }
  return solve_for_constant_pxx(line, START_PXX[0], moment, steady->state);
}

static double moment_for_state(const Steady *steady) {
  if (!isnan(steady->line->given_moment)) return steady->line->given_moment;
  line_take(steady->line, steady->state, true);
  const double moment = line_automatic_moment(steady->line);
  return isnormal(moment) ? moment : 1;
}

static Status judge_root(const Steady *steady) {
  Line *line = steady->line;
  line_take(line, steady->state, true);
  const Ellipticity found = ellipticity(line);
  if (!is_backward(found.forward, found.backward)) {
    line_warn_of_layers(line);
    return STATUS_OK;
  }
  const CellMap map = cell_map(line->space->domain, found.worst_cell);
  FAIL(STATUS_BREAKDOWN,
       "the root that was found is not the viscosity solution: H is not elliptic there in %d of "
       "%d cells, worst near x = %.9g, where pxx = %.6g and dH/dpxx = %.6g; H must fall as pxx "
       "rises, so check its sign, keep moment positive or auto, or give a better `initial`",
       (int)found.backward_cells, (int)line->cells, map.origin.x + map.measure / 2,
       line->parts[found.worst_cell].modes[PART_PXX][0], found.backward);
}

static Status report_no_root(const Steady *steady) {
  Line *line = steady->line;
  residual(line, steady->state, line->residual);
  size_t worst = 0;
  for (size_t at = 0; at < line->space->size && !isnan(line->residual[worst]); at++)
    if (!(fabs(line->residual[at]) <= fabs(line->residual[worst]))) worst = at;
  const CellMap map = cell_map(line->space->domain, (LocalIndex)(worst / line->modes));
  FAIL(STATUS_BREAKDOWN,
       "the steady solver did not converge: a residual of %.3g remains near x = %.9g; check that "
       "H = 0 has one solution with these boundary values and that H is finite around it, or give "
       "a first guess as `initial`",
       fabs(line->residual[worst]), map.origin.x + map.measure / 2);
}

/* What brings the state near a root, before Newton's method. */
typedef enum { APPROACH_NONE, APPROACH_SPLITTING, APPROACH_RELAXATION } Approach;

static Status find_root(Steady *steady, Approach approach) {
  Line *line = steady->line;
  line->moment = moment_for_state(steady);
  bool solved = true;
  if (approach == APPROACH_RELAXATION) TRY(relaxation_run(line, steady->state, &solved));
  if (!solved) return report_no_root(steady);
  if (approach == APPROACH_SPLITTING) TRY(splitting_run(line, steady->state, &solved));
  if (!solved) notice("the splitting broke down; Newton's method goes on from its last sweep");
  for (int round = 0; round < MOMENT_ROUNDS; round++) {
    TRY(newton_solve(&steady->newton, &solved));
    if (!solved) return report_no_root(steady);
    const double used = line->moment;
    line->moment = moment_for_state(steady);
    if (fabs(line->moment) <= MOMENT_SETTLED * fabs(used) &&
        fabs(used) <= MOMENT_SETTLED * fabs(line->moment))
      break;
  }
  return judge_root(steady);
}

/* The viscosity solution is unique, so any way to it will do. */
static Status find_root_somehow(Steady *steady) {
  SCRATCH(scratch);
  Line *line = steady->line;
  const size_t size = line->space->size;
  double *start;
  ALLOCATE(&scratch, start, size);
  memcpy(start, steady->state, size * sizeof *start);
  Status status = find_root(steady, APPROACH_NONE);
  if (status == STATUS_BREAKDOWN && has_data(line)) {
    notice("Newton's method found no viscosity solution; starting again with the splitting");
    memcpy(steady->state, start, size * sizeof *start);
    status = find_root(steady, APPROACH_SPLITTING);
  }
  if (status == STATUS_BREAKDOWN && has_data(line)) {
    TRY(solve_for_constant_pxx(line, 0, 1, steady->state));
    status = find_root(steady, APPROACH_NONE);
  }
  if (status != STATUS_BREAKDOWN) return status;
  notice("no viscosity solution so far; starting again with steps in pseudo-time");
  memcpy(steady->state, start, size * sizeof *start);
  if (has_data(line)) TRY(start_from_parabola(steady));
  return find_root(steady, APPROACH_RELAXATION);
}

static Status solve_here(Line *line, bool split_first, double *state) {
  SCRATCH(scratch);
  const Equation *equation = line->equation;
  const size_t size = line->space->size;
  if (split_first && !has_data(line))
    FAIL(STATUS_INPUT, "%s: splitting needs a boundary value at one end at least; choose newton",
         equation_place(equation, "steady_solver"));
  if (isinf(line_set_time(line, 0)))
    FAIL(STATUS_INPUT, "%s: a value is not finite at its end of the interval; check the formula",
         equation_place(equation, "boundary"));
  Steady *steady;
  ALLOCATE(&scratch, steady, 1);
  *steady = (Steady){line, state, {.residual = residual, .jacobian = jacobian, .context = line}};
  TRY(line_create_matrix(&scratch, line, PETSC_COMM_SELF, STENCIL_CELLS, &steady->newton.matrix));
  TRY(newton_create(&scratch, size, state, &steady->newton));
  TRY_FROM_PETSC(SNESSetFromOptions(steady->newton.snes));
  if (equation->initial == EXPR_NONE && has_data(line)) TRY(start_from_parabola(steady));
  return split_first ? find_root(steady, APPROACH_SPLITTING) : find_root_somehow(steady);
}

Status steady_solve(Line *line, SteadySolver solver, double *state) {
  TRY_ON_ROOT(line->space->domain->comm, solve_here(line, solver == STEADY_SPLITTING, state));
  return STATUS_OK;
}
