#include "arrival/medium/medium.h"

#include "mesh/geometry.h"

#include <math.h>
#include <stdio.h>

enum { DIRECTIONS = MEDIUM_BATCH / 2 };

/* Relative to the greatest speed at a place. */
static const double ROUND_OFF = 1e-9;

typedef enum { FIT, NOT_FINITE, NOT_HOMOGENEOUS, NOT_CONVEX, ONE_SIDED } Verdict;

static VariableSet medium_variables(MediumSettings settings) {
  return settings.stepped ? USES_PLACE | USES(VARIABLE_T) : USES_PLACE;
}

static Status refuse(MediumSettings settings, const char *fault) {
  FAIL(STATUS_INPUT, "%s: %s, but %s", settings.place, fault, settings.demand);
}

static Status check_variables(MediumSettings settings) {
  const VariableSet used = expr_variables(settings.graph, settings.hamiltonian);
  const VariableSet allowed = medium_variables(settings);
  if (used & ~allowed & USES(VARIABLE_T)) return refuse(settings, "H depends on t");
  if (used & USES(VARIABLE_PHI)) return refuse(settings, "H depends on phi");
  if (used & ~(allowed | USES(VARIABLE_PX) | USES(VARIABLE_PY)))
    return refuse(settings, "H has second derivatives");
  if (settings.obstacle != EXPR_NONE &&
      expr_variables(settings.graph, settings.obstacle) & ~allowed)
    return refuse(settings, "the obstacle moves");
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
    FAIL(STATUS_INPUT,
         "%s: H and its derivatives have %d terms that vary in space, of %d at most; simplify it",
         settings.place, parts.count, MAX_COEFFICIENTS - 1);
  VariableSet used = expr_variables(graph, settings.hamiltonian);
  if (settings.obstacle != EXPR_NONE) used |= expr_variables(graph, settings.obstacle);
  *medium = (Medium){.settings = settings, .parts = parts, .changes = used & USES(VARIABLE_T)};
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

static void evaluate(const Medium *medium, size_t count, const double *const *parts, Point gradient,
                     double *values) {
  double px[MEDIUM_BATCH], py[MEDIUM_BATCH];
  const double *inputs[2 + MAX_COEFFICIENTS];
  inputs[0] = px;
  inputs[1] = py;
  for (size_t i = 0; i < count; i++) px[i] = gradient.x, py[i] = gradient.y;
  for (int i = 0; i < medium->parts.count; i++) inputs[2 + i] = parts[i];
  program_run(&medium->value, count, inputs, NULL, &values);
}

/* At one place, with `parts[part]`. */
static void evaluate_gradients(const Medium *medium, const double *parts, int count,
                               const Point *gradients, double *values) {
  double columns[2 + MAX_COEFFICIENTS][MEDIUM_BATCH];
  const double *inputs[2 + MAX_COEFFICIENTS];
  for (int j = 0; j < 2 + medium->parts.count; j++) {
    inputs[j] = columns[j];
    for (int i = 0; i < count; i++)
      columns[j][i] = j == 0 ? gradients[i].x : j == 1 ? gradients[i].y : parts[j - 2];
  }
  program_run(&medium->value, count, inputs, NULL, &values);
}

void medium_hamiltonian(const Medium *medium, const double *coefficients, int count,
                        const Point *gradients, double *values) {
  const double *own = coefficients;
  if (medium->form == FORM_GENERAL) evaluate_gradients(medium, own + 1, count, gradients, values);
  for (int i = 0; i < count && medium->form == FORM_ISOTROPIC; i++)
    values[i] = own[0] * point_length(gradients[i]);
  for (int i = 0; i < count && medium->form == FORM_ELLIPTIC; i++) {
    const Point p = gradients[i];
    const Point image = {own[S_XX] * p.x + own[S_XY] * p.y, own[S_XY] * p.x + own[S_YY] * p.y};
    values[i] = point_length(image) + own[WIND_X] * p.x + own[WIND_Y] * p.y;
  }
}

/* For an H whose operations prove nothing: tries evenly spaced directions, at two lengths. */
static Verdict examine(const Medium *medium, const double *parts) {
  const int directions = medium->settings.dimension == 1 ? 2 : DIRECTIONS;
  Point gradients[MEDIUM_BATCH];
  double unit[MEDIUM_BATCH], lengths[DIRECTIONS], least = INFINITY, size = 0;
  for (int i = 0; i < directions; i++) {
    const double angle = 2 * M_PI * i / directions;
    lengths[i] = i / 2 % 2 ? 0x1p-20 : 0x1p20;
    gradients[i] = (Point){cos(angle), directions == 2 ? 0 : sin(angle)};
    gradients[directions + i] = point_scaled(gradients[i], lengths[i]);
  }
  evaluate_gradients(medium, parts, 2 * directions, gradients, unit);
  const double *rescaled = unit + directions, turn = 2 * cos(2 * M_PI / directions);
  for (int i = 0; i < directions; i++) {
    if (!isfinite(unit[i] + rescaled[i])) return NOT_FINITE;
    least = fmin(least, unit[i]);
    size = fmax(size, fabs(unit[i]));
  }
  for (int i = 0; i < directions; i++)
    if (fabs(unit[i] - rescaled[i] / lengths[i]) > ROUND_OFF * size) return NOT_HOMOGENEOUS;
  for (int i = 0; i < directions; i++) {
    const double beside = unit[(i + 1) % directions] + unit[(i + directions - 1) % directions];
    if (beside - turn * unit[i] < -ROUND_OFF * size) return NOT_CONVEX;
  }
  return size > 0 && least <= ROUND_OFF * size && !medium->settings.stepped ? ONE_SIDED : FIT;
}

enum { EAST, WEST, NORTH, SOUTH, NORTH_EAST, BEARINGS };

/* From H at the bearings, which give S squared. */
static Verdict fit_ellipse(const double *value, bool on_interval, double *ellipse) {
  const Point wind = {(value[EAST] - value[WEST]) / 2,
                      on_interval ? 0 : (value[NORTH] - value[SOUTH]) / 2};
  const double x = value[EAST] - wind.x, y = on_interval ? x : value[NORTH] - wind.y;
  const double diagonal = on_interval ? x : value[NORTH_EAST] - (wind.x + wind.y);
  const double xx = x * x, yy = y * y, xy = on_interval ? 0 : (diagonal * diagonal - xx - yy) / 2;
  for (int i = 0; i < ELLIPTIC_COEFFICIENTS; i++) ellipse[i] = 0;
  if (!isfinite(x + y + diagonal)) return NOT_FINITE;
  if (x < 0 || y < 0) return NOT_CONVEX;
  if (xx + yy + point_dot(wind, wind) == 0) return FIT;
  const double spare_x = xx - wind.x * wind.x, spare_y = yy - wind.y * wind.y;
  const double spare_xy = xy - wind.x * wind.y;
  if (!(spare_x > 0 && spare_x * spare_y - spare_xy * spare_xy > ROUND_OFF * xx * yy))
    return ONE_SIDED;
  const double determinant = sqrt(xx * yy - xy * xy), scale = 1 / sqrt(xx + yy + 2 * determinant);
  ellipse[S_XX] = (xx + determinant) * scale;
  ellipse[S_XY] = xy * scale;
  ellipse[S_YY] = (yy + determinant) * scale;
  ellipse[WIND_X] = wind.x;
  ellipse[WIND_Y] = wind.y;
  return FIT;
}

/* Returns the verdict on the last place. */
static Verdict describe(const Medium *medium, size_t count, const double *const *parts,
                        double *coefficients) {
  static const Point bearings[BEARINGS] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}};
  const int axes = medium->form == FORM_ISOTROPIC ? 1 : 2 * medium->settings.dimension;
  double values[BEARINGS][MEDIUM_BATCH];
  Verdict verdict = FIT;
  for (int i = 0; i < (medium->form == FORM_ELLIPTIC ? BEARINGS : axes); i++)
    evaluate(medium, count, parts, bearings[i], values[i]);
  for (size_t j = 0; j < count; j++) {
    double *own = coefficients + j * medium->width, value[BEARINGS], speed = 0;
    if (medium->form == FORM_ELLIPTIC) {
      for (int i = 0; i < BEARINGS; i++) value[i] = values[i][j];
      verdict = fit_ellipse(value, medium->settings.dimension == 1, own);
      continue;
    }
    for (int i = 0; i < axes; i++) speed += values[i][j];
    verdict = !isfinite(speed) ? NOT_FINITE : speed < 0 ? NOT_CONVEX : FIT;
    own[0] = verdict != FIT ? 0 : axes == 1 ? speed : speed / axes;
    for (int i = 0; i < medium->parts.count && medium->form == FORM_GENERAL; i++)
      own[1 + i] = parts[i][j];
  }
  return verdict;
}

void medium_describe(const Medium *medium, size_t count, const double *const *parts,
                     double *coefficients) {
  describe(medium, count, parts, coefficients);
}

void medium_sample(const Medium *medium, Places places, double *coefficients) {
  double values[MAX_COEFFICIENTS * MEDIUM_BATCH];
  const double *parts[MAX_COEFFICIENTS];
  for (size_t done = 0; done < places.count; done += MEDIUM_BATCH) {
    const size_t count = places.count - done < MEDIUM_BATCH ? places.count - done : MEDIUM_BATCH;
    double *own = coefficients + done * medium->width;
    sampler_run(medium->sampler, places.time, count, places.points + done, places.regions + done,
                values);
    for (int i = 0; i < medium->parts.count; i++) parts[i] = values + i * count;
    describe(medium, count, parts, own);
    for (size_t i = 0; i < count; i++)
      if (!(values[medium->parts.count * count + i] <= 0)) own[i * medium->width] = 0;
  }
}

Status medium_verify(const Medium *medium, Point at, Label region) {
  static const char *const faults[] = {
      [NOT_FINITE] = "H or the obstacle is not finite",
      [NOT_HOMOGENEOUS] = "H is not homogeneous of degree one in the gradient",
      [NOT_CONVEX] = "H is not convex in the gradient, as where a speed is negative,",
      [ONE_SIDED] = "the front cannot advance in every direction, as in a wind that outruns it,"};
  double values[MAX_COEFFICIENTS], coefficients[MAX_COEFFICIENTS];
  const double *parts[MAX_COEFFICIENTS];
  sampler_run(medium->sampler, 0, 1, &at, &region, values);
  for (int i = 0; i < medium->parts.count; i++) parts[i] = values + i;
  const double obstacle = values[medium->parts.count];
  if (obstacle > 0) return STATUS_OK;
  Verdict verdict = isnan(obstacle) ? NOT_FINITE : medium->proven ? FIT : examine(medium, values);
  if (verdict == FIT) verdict = describe(medium, 1, parts, coefficients);
  if (verdict == FIT) return STATUS_OK;
  char fault[MESSAGE_SIZE];
  snprintf(fault, sizeof fault, "%s at (%g, %g)", faults[verdict], at.x, at.y);
  return refuse(medium->settings, fault);
}
