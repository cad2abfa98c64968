#include "arrival/medium.h"

#include "mesh/geometry.h"

#include <math.h>
#include <string.h>

enum { BATCH = 64, DIRECTIONS = 32 };

/* Relative to the greatest speed at a place. */
static const double ROUND_OFF = 1e-9;

typedef enum { FIT, NOT_FINITE, NOT_HOMOGENEOUS, NOT_CONVEX, ONE_SIDED } Verdict;

static VariableSet medium_variables(MediumSettings settings) {
  return settings.stepped ? USES_PLACE | USES(VARIABLE_T) : USES_PLACE;
}

static Status check_variables(MediumSettings settings) {
  const VariableSet used = expr_variables(settings.graph, settings.hamiltonian);
  const VariableSet allowed = medium_variables(settings);
  if (used & ~allowed & USES(VARIABLE_T)) FAIL(STATUS_INPUT, "H depends on t");
  if (used & USES(VARIABLE_PHI)) FAIL(STATUS_INPUT, "H depends on phi");
  if (used & ~(allowed | USES(VARIABLE_PX) | USES(VARIABLE_PY)))
    FAIL(STATUS_INPUT, "H has second derivatives");
  if (settings.obstacle != EXPR_NONE &&
      expr_variables(settings.graph, settings.obstacle) & ~allowed)
    FAIL(STATUS_INPUT, "the obstacle moves");
  return STATUS_OK;
}

static Status create_programs(Pool *pool, ExprList parts, Medium *medium) {
  ExprGraph *graph = medium->settings.graph;
  const Expr hamiltonian = medium->settings.hamiltonian;
  Expr inputs[2 + MAX_COEFFICIENTS] = {expr_variable(graph, VARIABLE_PX),
                                       expr_variable(graph, VARIABLE_PY)};
  for (int i = 0; i < parts.count; i++) inputs[2 + i] = parts.items[i];
  const Expr slopes[] = {expr_derivative(graph, hamiltonian, VARIABLE_PX),
                         expr_derivative(graph, hamiltonian, VARIABLE_PY)};
  ProgramSpec spec = {.outputs = {1, &hamiltonian}, .inputs = {2 + parts.count, inputs}};
  TRY(program_create(pool, graph, spec, &medium->value));
  spec.outputs = (ExprList){2, slopes};
  return program_create(pool, graph, spec, &medium->velocity);
}

Status medium_create(Pool *pool, MediumSettings settings, Medium *medium) {
  TRY(check_variables(settings));
  ExprGraph *graph = settings.graph;
  const Expr formulas[] = {settings.hamiltonian,
                           expr_derivative(graph, settings.hamiltonian, VARIABLE_PX),
                           expr_derivative(graph, settings.hamiltonian, VARIABLE_PY)};
  if (formulas[1] == EXPR_NONE || formulas[2] == EXPR_NONE) return STATUS_INPUT;
  ExprList parts;
  TRY(expr_largest_parts(pool, graph, (ExprList){3, formulas}, medium_variables(settings), false,
                         &parts));
  if (parts.count >= MAX_COEFFICIENTS)
    FAIL(STATUS_INPUT, "H and its derivatives have %d terms that vary in space, of %d at most",
         parts.count, MAX_COEFFICIENTS - 1);
  VariableSet used = expr_variables(graph, settings.hamiltonian);
  if (settings.obstacle != EXPR_NONE) used |= expr_variables(graph, settings.obstacle);
  *medium =
      (Medium){.settings = settings, .parts = parts.count, .changes = used & USES(VARIABLE_T)};
  TRY(create_programs(pool, parts, medium));
  TRY(form_of_program(&medium->value, &medium->form));
  if (settings.stepped && medium->form == FORM_ELLIPTIC) medium->form = FORM_GENERAL;
  medium->proven = medium->form != FORM_GENERAL;
  /* On an interval, any velocities are a speed and a wind. */
  if (settings.dimension == 1 && !settings.stepped) medium->form = FORM_ELLIPTIC;
  medium->width = medium->form == FORM_ISOTROPIC  ? 1
                  : medium->form == FORM_ELLIPTIC ? ELLIPTIC_COEFFICIENTS
                                                  : 1 + parts.count;
  Expr sampled[MAX_COEFFICIENTS];
  for (int i = 0; i < parts.count; i++) sampled[i] = parts.items[i];
  sampled[parts.count] = settings.obstacle != EXPR_NONE ? settings.obstacle : expr_number(graph, 0);
  if (sampled[parts.count] == EXPR_NONE) return STATUS_INPUT;
  return sampler_create(pool, settings.fields, (ExprList){parts.count + 1, sampled},
                        &medium->sampler);
}

typedef struct {
  const Medium *medium;
  size_t count;
  double parts[MAX_COEFFICIENTS * BATCH]; /* [part][count] */
  double speeds[BATCH];
  uint8_t verdicts[BATCH];
} Batch;

static void evaluate(const Batch *batch, Point gradient, double *values) {
  double px[BATCH], py[BATCH];
  const double *inputs[2 + MAX_COEFFICIENTS] = {px, py};
  for (size_t i = 0; i < batch->count; i++) px[i] = gradient.x, py[i] = gradient.y;
  for (int i = 0; i < batch->medium->parts; i++) inputs[2 + i] = batch->parts + i * batch->count;
  program_run(&batch->medium->value, batch->count, inputs, NULL, &values);
}

/* The verdict on H in evenly spaced directions, at two lengths of the gradient. */
static Verdict judge(int directions, const double *unit, const double *rescaled) {
  double least = INFINITY, size = 0;
  for (int i = 0; i < directions; i++) {
    if (!isfinite(unit[i * BATCH] + rescaled[i * BATCH])) return NOT_FINITE;
    least = fmin(least, unit[i * BATCH]);
    size = fmax(size, fabs(unit[i * BATCH]));
  }
  for (int i = 0; i < directions; i++)
    if (fabs(unit[i * BATCH] - rescaled[i * BATCH]) > ROUND_OFF * size) return NOT_HOMOGENEOUS;
  const double turn = 2 * cos(2 * M_PI / directions);
  for (int i = 0; i < directions; i++) {
    const double beside =
        unit[(i + 1) % directions * BATCH] + unit[(i + directions - 1) % directions * BATCH];
    if (beside - turn * unit[i * BATCH] < -ROUND_OFF * size) return NOT_CONVEX;
  }
  return size > 0 && least <= ROUND_OFF * size ? ONE_SIDED : FIT;
}

/* For an H whose operations prove nothing. */
static void examine(Batch *batch) {
  const int directions = batch->medium->settings.dimension == 1 ? 2 : DIRECTIONS;
  double unit[DIRECTIONS][BATCH], rescaled[DIRECTIONS][BATCH];
  for (int i = 0; i < directions; i++) {
    const double angle = 2 * M_PI * i / directions, length = i / 2 % 2 ? 0x1p-20 : 0x1p20;
    const Point normal = {cos(angle), directions == 2 ? 0 : sin(angle)};
    evaluate(batch, normal, unit[i]);
    evaluate(batch, (Point){length * normal.x, length * normal.y}, rescaled[i]);
    for (size_t j = 0; j < batch->count; j++) rescaled[i][j] /= length;
  }
  for (size_t j = 0; j < batch->count; j++) {
    const Verdict verdict = judge(directions, *unit + j, *rescaled + j);
    batch->verdicts[j] =
        (uint8_t)(verdict == ONE_SIDED && batch->medium->settings.stepped ? FIT : verdict);
  }
}

enum { EAST, WEST, NORTH, SOUTH, NORTH_EAST, BEARINGS };

static const Point bearings[BEARINGS] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}};

static Verdict fit_ellipse(const double *value, bool on_interval, double *ellipse) {
  const Point wind = {(value[EAST] - value[WEST]) / 2,
                      on_interval ? 0 : (value[NORTH] - value[SOUTH]) / 2};
  const double x = value[EAST] - wind.x, y = on_interval ? x : value[NORTH] - wind.y;
  const double diagonal = on_interval ? x : value[NORTH_EAST] - (wind.x + wind.y);
  const double xx = x * x, yy = y * y, xy = on_interval ? 0 : (diagonal * diagonal - xx - yy) / 2;
  memcpy(ellipse, (double[]){xx, xy, yy, wind.x, wind.y}, ELLIPTIC_COEFFICIENTS * sizeof(double));
  if (!isfinite(x + y + diagonal)) return NOT_FINITE;
  if (x < 0 || y < 0) return NOT_CONVEX;
  if (xx + yy + point_dot(wind, wind) == 0) return FIT;
  const double spare_x = xx - wind.x * wind.x, spare_y = yy - wind.y * wind.y;
  const double spare_xy = xy - wind.x * wind.y;
  const bool all_ways =
      spare_x > 0 && spare_x * spare_y - spare_xy * spare_xy > ROUND_OFF * xx * yy;
  return all_ways ? FIT : ONE_SIDED;
}

static void describe_elliptic(Batch *batch, double *coefficients) {
  double values[BEARINGS][BATCH];
  for (int i = 0; i < BEARINGS; i++) evaluate(batch, bearings[i], values[i]);
  for (size_t j = 0; j < batch->count; j++) {
    double value[BEARINGS];
    for (int i = 0; i < BEARINGS; i++) value[i] = values[i][j];
    const Verdict verdict = fit_ellipse(value, batch->medium->settings.dimension == 1,
                                        coefficients + j * ELLIPTIC_COEFFICIENTS);
    if (batch->verdicts[j] == FIT) batch->verdicts[j] = (uint8_t)verdict;
  }
}

static void measure_speeds(Batch *batch) {
  const Medium *medium = batch->medium;
  const int count = medium->form == FORM_ISOTROPIC ? 1 : 2 * medium->settings.dimension;
  evaluate(batch, bearings[0], batch->speeds);
  for (int i = 1; i < count; i++) {
    double values[BATCH];
    evaluate(batch, bearings[i], values);
    for (size_t j = 0; j < batch->count; j++)
      batch->speeds[j] += (values[j] - batch->speeds[j]) / (i + 1);
  }
}

static void describe(Batch *batch, double *coefficients) {
  const Medium *medium = batch->medium;
  if (medium->form == FORM_ELLIPTIC) {
    describe_elliptic(batch, coefficients);
    return;
  }
  for (size_t j = 0; j < batch->count; j++) coefficients[j * medium->width] = batch->speeds[j];
  for (int i = 1; i < medium->width; i++)
    for (size_t j = 0; j < batch->count; j++)
      coefficients[j * medium->width + i] = batch->parts[(i - 1) * batch->count + j];
}

/* Either array may be NULL. With `unfit`, H is examined in full. */
typedef struct {
  double *coefficients;
  Passage *passages;
  Point *unfit;
} Wanted;

/* Returns the verdict on the first place that is not fit, and gives that place. */
static Verdict sample(const Medium *medium, Places places, Wanted wanted) {
  Verdict first = FIT;
  Batch batch;
  batch.medium = medium;
  for (size_t done = 0; done < places.count; done += BATCH) {
    batch.count = places.count - done < BATCH ? places.count - done : BATCH;
    sampler_run(medium->sampler, medium->time, batch.count, places.points + done,
                places.regions + done, batch.parts);
    measure_speeds(&batch);
    memset(batch.verdicts, FIT, sizeof batch.verdicts);
    if (wanted.unfit && !medium->proven) examine(&batch);
    if (wanted.coefficients) describe(&batch, wanted.coefficients + done * medium->width);
    const double *obstacle = batch.parts + medium->parts * batch.count;
    for (size_t i = 0; i < batch.count; i++) {
      const double speed = batch.speeds[i];
      const bool open =
          batch.verdicts[i] == FIT && obstacle[i] <= 0 && speed >= 0 && speed < INFINITY;
      if (wanted.passages) wanted.passages[done + i] = (Passage){open ? speed : 0, -obstacle[i]};
      if (open) continue;
      if (wanted.coefficients) wanted.coefficients[(done + i) * medium->width] = 0;
      if (obstacle[i] > 0 || first != FIT || !wanted.unfit) continue;
      first = isnan(obstacle[i]) || !isfinite(speed) ? NOT_FINITE
              : batch.verdicts[i] == FIT             ? NOT_CONVEX
                                                     : (Verdict)batch.verdicts[i];
      *wanted.unfit = places.points[done + i];
    }
  }
  return first;
}

Status medium_sample(const Medium *medium, Places places, double *coefficients, Passage *passages) {
  static const char *const faults[] = {
      [NOT_FINITE] = "H or the obstacle is not finite",
      [NOT_HOMOGENEOUS] = "H is not homogeneous of degree one in the gradient",
      [NOT_CONVEX] = "H is not convex in the gradient, as where a speed is negative,",
      [ONE_SIDED] = "the front cannot advance in every direction, as in a wind that outruns it,"};
  Point at = {0};
  const Verdict verdict = sample(medium, places, (Wanted){coefficients, passages, &at});
  if (verdict == FIT) return STATUS_OK;
  FAIL(STATUS_INPUT, "%s at (%g, %g)", faults[verdict], at.x, at.y);
}

void medium_sample_leniently(const Medium *medium, Places places, double *coefficients) {
  sample(medium, places, (Wanted){.coefficients = coefficients});
}

void medium_probe(const Medium *medium, Places places, Passage *passages) {
  sample(medium, places, (Wanted){.passages = passages});
}
