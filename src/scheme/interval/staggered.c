#include "scheme/interval/staggered.h"

#include <math.h>

/* The fraction of a half by which its ends are moved inwards, for coefficients that jump there. */
static const double INSET = 1e-9;

/* Legendre's recurrence, in s = x - 1/2 and for the modes whose square has mean 1. */
static void expand_modes(Staggered *mesh) {
  mesh->power[0][0] = 1;
  for (int n = 1; n < mesh->modes; n++) {
    const double up = 2 * sqrt(4.0 * n * n - 1) / n;
    for (int m = 1; m <= n; m++) mesh->power[n][m] = up * mesh->power[n - 1][m - 1];
    for (int m = 0; m < n - 1; m++)
      mesh->power[n][m] -=
          (n - 1.0) / n * sqrt((2 * n + 1.0) / (2 * n - 3)) * mesh->power[n - 2][m];
  }
}

Staggered staggered_create(const Space *space, const Quadrature *rule) {
  Staggered mesh = {.space = space,
                    .modes = space->basis.modes,
                    .half_points = FIRST_GAUSS_POINT + rule->count,
                    .points = HALVES * (FIRST_GAUSS_POINT + rule->count),
                    .fraction = {[AT_MIDDLE] = 0, [AT_END] = 1}};
  for (int q = 0; q < rule->count; q++) {
    mesh.fraction[FIRST_GAUSS_POINT + q] = rule->points[q].x;
    mesh.weight[FIRST_GAUSS_POINT + q] = rule->weights[q];
  }
  expand_modes(&mesh);
  return mesh;
}

static double length_of(const Domain *domain, LocalIndex cell) {
  if (cell == NO_NEIGHBOUR) return 0;
  const Point *corner = domain->corner + (size_t)cell * domain->faces;
  return corner[1].x - corner[0].x;
}

bool window_find(const Domain *domain, LocalIndex cell, int layer, Window *window) {
  const LocalIndex *beside = domain->neighbour + (size_t)cell * domain->faces;
  const double own = length_of(domain, cell), next = length_of(domain, beside[1]);
  if (layer == 0) {
    const LocalIndex ahead = beside[1] == NO_NEIGHBOUR ? NO_NEIGHBOUR : cell;
    *window = (Window){layer,
                       {{cell, beside[0], -own / 2, (length_of(domain, beside[0]) + own) / 2},
                        {cell, ahead, own / 2, (own + next) / 2}},
                       own};
    return true;
  }
  *window = (Window){layer,
                     {{cell, cell, -own / 2, own}, {beside[1], beside[1], next / 2, next}},
                     (own + next) / 2};
  return beside[1] != NO_NEIGHBOUR;
}

void window_sample(const Staggered *mesh, const Window *window, Sampler *sampler, double *values) {
  const Domain *domain = mesh->space->domain;
  Point points[WINDOW_ROOM];
  Label regions[WINDOW_ROOM];
  for (int i = 0; i < mesh->points; i++) {
    const int side = i / mesh->half_points;
    const Half *half = &window->half[side];
    const CellMap map = cell_map(domain, half->cell);
    const double middle = window->layer == 0 ? 0.5 : 1 - side;
    const double fraction = fmin(fmax(mesh->fraction[i % mesh->half_points], INSET), 1 - INSET);
    points[i] = cell_map_point(&map, (Point){middle + (side - 0.5) * fraction, 0});
    regions[i] = domain->region[half->cell];
  }
  sampler_run(sampler, 0, mesh->points, points, regions, values);
}

Polynomial polynomial_from_modes(const Staggered *mesh, const double *modes, double start,
                                 double length) {
  Polynomial polynomial = {.centre = start + length / 2, .inverse_length = 1 / length};
  for (int i = 0; i < mesh->modes; i++)
    for (int m = i; m >= 0; m -= 2) polynomial.power[m] += modes[i] * mesh->power[i][m];
  return polynomial;
}

Jet polynomial_at(const Staggered *mesh, const Polynomial *polynomial, double place) {
  const double s = (place - polynomial->centre) * polynomial->inverse_length;
  Jet jet = {0, 0};
  for (int m = mesh->modes - 1; m >= 0; m--)
    jet = (Jet){jet.value * s + polynomial->power[m], jet.slope * s + jet.value};
  return (Jet){jet.value, jet.slope * polynomial->inverse_length};
}

void load_add(const Staggered *mesh, Polynomial *load, double place, Jet amount) {
  const double s = (place - load->centre) * load->inverse_length;
  Jet power = {1, 0};
  for (int m = 0; m < mesh->modes; m++) {
    load->power[m] += amount.value * power.value + amount.slope * power.slope;
    power = (Jet){power.value * s, power.slope * s + power.value * load->inverse_length};
  }
}

void load_to_modes(const Staggered *mesh, const Polynomial *load, double *modes) {
  for (int i = 0; i < mesh->modes; i++) {
    double sum = 0;
    for (int m = i; m >= 0; m -= 2) sum += mesh->power[i][m] * load->power[m];
    modes[i] = sum * load->inverse_length;
  }
}
