#include "scheme/interval/quadratic.h"

#include "parallel/agree.h"
#include "space/sampler.h"

#include <math.h>

enum { LEFT, RIGHT, MIDDLE, NODES };
enum { MEAN, LINEAR, QUADRATIC, MODES };

/* The second difference is the two end values minus twice the middle one: h^2 / 4 of the second
 * derivative. */
static double second_difference_per_mode(void) { return 3 * sqrt(5); }
static double rise_per_mode(void) { return 2 * sqrt(3); }

/* Changes the second difference and keeps the end values. */
static void set_second_difference(double modes[MODES], double second_difference) {
  modes[MEAN] += (modes[QUADRATIC] * second_difference_per_mode() - second_difference) / 3;
  modes[QUADRATIC] = second_difference / second_difference_per_mode();
}

/* Both cells at a node sample one point, across a periodic seam too. */
static Status interpolate_cell(Discretisation on, Sampler *sampler, LocalIndex cell,
                               double modes[MODES]) {
  const Domain *domain = on.space->domain;
  const size_t first = (size_t)cell * domain->faces;
  const LocalIndex next = domain->neighbour[first + RIGHT];
  const Point *corner = domain->corner + first;
  const Point nodes[NODES] = {
      corner[LEFT],
      next == NO_NEIGHBOUR ? corner[RIGHT] : domain->corner[(size_t)next * domain->faces + LEFT],
      {(corner[LEFT].x + corner[RIGHT].x) / 2, 0}};
  const Label region = domain->region[cell];
  double value[NODES];
  sampler_run(sampler, 0, NODES, nodes, (Label[]){region, region, region}, value);
  for (int i = 0; i < NODES; i++)
    if (!isfinite(value[i]))
      FAIL(STATUS_INPUT, "%s: the formula gives %g at x = %.9g; make it finite at every node",
           equation_place(on.equation, "initial"), fabs(value[i]), nodes[i].x);
  modes[MEAN] = (value[LEFT] + value[RIGHT]) / 2;
  modes[LINEAR] = (value[RIGHT] - value[LEFT]) / rise_per_mode();
  modes[QUADRATIC] = 0;
  set_second_difference(modes, value[LEFT] + value[RIGHT] - 2 * value[MIDDLE]);
  return STATUS_OK;
}

static Status interpolate_owned(Discretisation on, double *state) {
  SCRATCH(scratch);
  const Equation *equation = on.equation;
  Sampler *sampler;
  TRY(sampler_create(&scratch, on.fields, (ExprList){1, &equation->initial}, &sampler));
  for (LocalIndex cell = 0; cell < on.space->domain->owned; cell++) {
    double modes[MODES];
    TRY(interpolate_cell(on, sampler, cell, modes));
    space_write(on.space, state, cell, modes);
  }
  return STATUS_OK;
}

Status quadratic_start(Discretisation on, double *state) {
  return comm_agree(on.space->domain->comm, interpolate_owned(on, state));
}

/* The linear modes do not change, so cells can be limited in place and in any order. */
static void apply(const Limiter *limiter, const Halo *halo, double *state) {
  const Space *space = limiter->space;
  const Domain *domain = space->domain;
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    double modes[MODES], theirs[MODES];
    space_read(space, state, cell, modes);
    const double length = cell_map(domain, cell).measure;
    double second_difference = modes[QUADRATIC] * second_difference_per_mode();
    for (int face = LEFT; face <= RIGHT; face++) {
      const LocalIndex other = domain->neighbour[(size_t)cell * domain->faces + face];
      if (other == NO_NEIGHBOUR) continue;
      space_read_any(space, state, halo, other, theirs);
      const double their_length = cell_map(domain, other).measure;
      const double step =
          rise_per_mode() * (theirs[LINEAR] / their_length - modes[LINEAR] / length);
      const double second = (face == RIGHT ? step : -step) / ((length + their_length) / 2);
      second_difference = minmod(second_difference, second * length * length / 4);
    }
    set_second_difference(modes, second_difference);
    space_write(space, state, cell, modes);
  }
}

Status quadratic_limiter_create(Pool *pool, double tvb, Limiter *limiter) {
  (void)pool;
  (void)tvb;
  limiter->apply = apply;
  return STATUS_OK;
}
