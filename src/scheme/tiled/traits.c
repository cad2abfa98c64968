#include "scheme/tiled/traits.h"

#include "base/hash.h"
#include "parallel/agree.h"

#include <math.h>

/* The units of the gradient are unknown, so chords of H are tried at every size. */
enum {
  PLACES = 32,
  DECADES = 32,
  CHORDS = 16 * DECADES,
  PER_CHORD = 3,
  SAMPLES = PER_CHORD * CHORDS,
  PER_DECADE = SAMPLES / DECADES
};
static const double LEAST_CURVATURE = 1e-6;    /* of the change of H along the chord */
static const double ROUND_OFF = 1e-13;         /* of H itself */
static const double NEARLY_HOMOGENEOUS = 0.02; /* lets sqrt(px^2 + py^2 + 1e-8) pass */

/* Of a coefficient: the greatest value of it or of its negative, and the first cell that has it. */
typedef struct {
  double *value;
  GlobalId *cell;
  int count;
} Extremes;

typedef struct {
  Kernel *kernel;
  Coefficients *coefficients;
  double **inputs, *results[RESULT_BY_PY + 1];
  double *tabulated; /* of one cell: [coefficient][point] */
  Extremes here, overall;
} Prober;

static void lay_chords(int dimension, double *const gradient[2]) {
  for (int chord = 0; chord < CHORDS; chord++) {
    const double size = pow(10, DECADES * ((chord + 0.5) / CHORDS - 0.5));
    for (int axis = 0; axis < dimension; axis++) {
      double *ends = gradient[axis] + PER_CHORD * chord;
      ends[0] = size * hash_scatter(chord, axis);
      ends[1] = size * hash_scatter(chord, 2 + axis);
      ends[2] = (ends[0] + ends[1]) / 2;
    }
  }
}

static Status allocate_extremes(Pool *pool, int count, Extremes *extremes) {
  extremes->count = count;
  ALLOCATE(pool, extremes->value, count);
  ALLOCATE(pool, extremes->cell, count);
  for (int i = 0; i < count; i++) extremes->value[i] = -INFINITY;
  return STATUS_OK;
}

static Status prepare(Pool *pool, Prober *prober) {
  const Coefficients *coefficients = prober->coefficients;
  const int inputs = ARGUMENT_COEFFICIENTS + coefficients->count;
  ALLOCATE(pool, prober->inputs, inputs);
  for (int i = 0; i < inputs; i++) ALLOCATE(pool, prober->inputs[i], SAMPLES);
  for (int i = 0; i < COUNT_OF(prober->results); i++) ALLOCATE(pool, prober->results[i], SAMPLES);
  ALLOCATE(pool, prober->tabulated, coefficients->count * coefficients->element->cell_rule.count);
  lay_chords(shape_dimension(coefficients->domain->shape), prober->inputs + ARGUMENT_PX);
  TRY(allocate_extremes(pool, 2 * coefficients->count, &prober->here));
  return allocate_extremes(pool, 2 * coefficients->count, &prober->overall);
}

/* Extreme 2 i is the greatest of coefficient i, and the next is its least. */
static double signed_value(const Prober *prober, int extreme, int point) {
  const int points = prober->coefficients->element->cell_rule.count;
  return (extreme % 2 ? -1 : 1) * prober->tabulated[extreme / 2 * points + point];
}

/* Collective. A small region in which a speed is negative must not escape the trial places. */
static void find_extremes(Prober *prober) {
  const Domain *domain = prober->coefficients->domain;
  Extremes *here = &prober->here, *overall = &prober->overall;
  for (LocalIndex cell = 0; cell < domain->owned && here->count > 0; cell++) {
    coefficients_in_cell(prober->coefficients, cell, prober->tabulated, 1);
    for (int i = 0; i < here->count; i++)
      for (int q = 0; q < prober->coefficients->element->cell_rule.count; q++) {
        const double value = signed_value(prober, i, q);
        if (!(value > here->value[i] ||
              (value == here->value[i] && domain->id[cell] < here->cell[i])))
          continue;
        here->value[i] = value;
        here->cell[i] = domain->id[cell];
      }
  }
  MPI_Allreduce(here->value, overall->value, here->count, MPI_DOUBLE, MPI_MAX, domain->comm);
  for (int i = 0; i < here->count; i++)
    if (here->value[i] < overall->value[i]) here->cell[i] = INT64_MAX;
  MPI_Allreduce(here->cell, overall->cell, here->count, MPI_INT64_T, MPI_MIN, domain->comm);
}

/* How much the velocity differs along the chords of one decade. */
static double velocity_spread(const Prober *prober, int decade) {
  double spread = 0;
  for (int axis = 0; axis < 2; axis++) {
    const double *velocity = prober->results[RESULT_BY_PX + axis] + decade * PER_DECADE;
    for (int s = 0; s < PER_DECADE; s += PER_CHORD)
      spread = fmax(spread, fabs(velocity[s] - velocity[s + 1]));
  }
  return spread;
}

static void note_traits(const Prober *prober, Traits *traits) {
  for (int s = 0; s < SAMPLES; s += PER_CHORD) {
    const double *h = prober->results[RESULT_H] + s;
    const double curvature = h[0] + h[1] - 2 * h[2];
    const double noise =
        LEAST_CURVATURE * fabs(h[0] - h[1]) + ROUND_OFF * (fabs(h[0]) + fabs(h[1]));
    traits->curves_up |= curvature > noise;
    traits->curves_down |= curvature < -noise;
    traits->positive |= h[0] > 0;
    traits->negative |= h[0] < 0;

    /* By Euler's theorem a homogeneous H is p . dH/dp. */
    const double by_x = prober->inputs[ARGUMENT_PX][s] * prober->results[RESULT_BY_PX][s],
                 by_y = prober->inputs[ARGUMENT_PY][s] * prober->results[RESULT_BY_PY][s];
    if (fabs(h[0] - by_x - by_y) > NEARLY_HOMOGENEOUS * (fabs(by_x) + fabs(by_y)))
      traits->inhomogeneous |= 1U << s / PER_DECADE;
  }
  /* Only at a corner does the spread not shrink with the chords. */
  traits->corner_at_zero |= 10 * velocity_spread(prober, 0) > velocity_spread(prober, 4);
}

/* With the coefficients at one point of the cell that was tabulated last. */
static void try_place(Prober *prober, GlobalId id, int point, double end_time, Traits *traits) {
  for (int s = 0; s < SAMPLES; s++) {
    prober->inputs[ARGUMENT_PHI][s] = hash_scatter(id, 4);
    for (int i = 0; i < prober->coefficients->count; i++)
      prober->inputs[ARGUMENT_COEFFICIENTS + i][s] = signed_value(prober, 2 * i, point);
  }
  KernelJob job = {.stage.time = end_time * fabs(hash_scatter(id, 5))};
  kernel_prepare(prober->kernel, &job);
  program_run(&prober->kernel->interpreter.up_to[RESULT_BY_PY].program, SAMPLES,
              (const double *const *)prober->inputs, job.uniforms, prober->results);
  note_traits(prober, traits);
}

static void try_cell(Prober *prober, LocalIndex cell, double end_time, Traits *traits) {
  const Domain *domain = prober->coefficients->domain;
  const GlobalId id = domain->id[cell];
  if (id % (domain->global_cells / PLACES + 1) == 0) {
    coefficients_in_cell(prober->coefficients, cell, prober->tabulated, 1);
    try_place(prober, id, 0, end_time, traits);
  }
  for (int i = 0; i < prober->overall.count; i++) {
    if (prober->overall.cell[i] != id) continue;
    coefficients_in_cell(prober->coefficients, cell, prober->tabulated, 1);
    int point = 0;
    for (int q = 1; q < prober->coefficients->element->cell_rule.count; q++)
      if (signed_value(prober, i, q) > signed_value(prober, i, point)) point = q;
    try_place(prober, id, point, end_time, traits);
  }
}

Status probe_traits(Kernel *kernel, Coefficients *coefficients, double end_time, Traits *traits) {
  SCRATCH(scratch);
  const Domain *domain = coefficients->domain;
  Prober prober = {.kernel = kernel, .coefficients = coefficients};
  const Status prepared = prepare(&scratch, &prober);
  TRY_ALL(domain->comm, prepared);
  TRY(prepared);
  find_extremes(&prober);
  *traits = (Traits){0};
  for (LocalIndex cell = 0; cell < domain->owned; cell++) try_cell(&prober, cell, end_time, traits);
  MPI_Allreduce(MPI_IN_PLACE, traits, sizeof *traits, MPI_BYTE, MPI_BOR, domain->comm);
  return STATUS_OK;
}

bool is_homogeneous(const Traits *traits, double gradient) {
  if (!(gradient > 0)) return !traits->inhomogeneous;
  const int decade = (int)fmin(fmax(log10(gradient) + DECADES / 2.0, 1), DECADES - 2);
  return !(traits->inhomogeneous >> (decade - 1) & 7);
}
