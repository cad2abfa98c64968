#include "scheme/tiled/coefficients.h"

#include "scheme/tuning.h"

#include <float.h>
#include <math.h>

/* A face is probed just inside each cell, at two depths. A smooth coefficient differs across it in
 * proportion to the depth, and a jump does not. */
enum { NEAR, FAR, DEPTHS, PROBES = 2 * DEPTHS };
static const double NEAR_DEPTH = 1e-7, DEPTH_RATIO = 8, LEAST_JUMP = 1e-9;

/* The cell's points, then its faces' points a little way inside. */
static int lay_probes(const Element *element, Point *probes) {
  const double inset = 1e-3;
  const Quadrature *rule = &element->cell_rule;
  Point centre = {0, 0};
  int count = 0;
  for (; count < rule->count; count++) {
    probes[count] = rule->points[count];
    centre.x += rule->weights[count] * probes[count].x;
    centre.y += rule->weights[count] * probes[count].y;
  }
  for (int face = 0; face < element->tables.faces; face++)
    for (int q = 0; q < element->face_rule.count; q++) {
      const Point at =
          reference_face_point(element->basis.shape, face, element->face_rule.points[q].x);
      probes[count++] = (Point){at.x + inset * (centre.x - at.x), at.y + inset * (centre.y - at.y)};
    }
  return count;
}

/* Halves the way from the lowest probe to the highest: a smooth rise shrinks with it, and a jump
 * does not. Overwrites coefficients->values. */
static bool jumps_inside(Coefficients *coefficients, LocalIndex cell, int which, int count,
                         const Point *probes, const double *values) {
  const double notable = 0.1;
  const int halvings = 4;
  int end[2] = {0, 0};
  for (int i = 1; i < count; i++) {
    if (values[i] < values[end[0]]) end[0] = i;
    if (values[i] > values[end[1]]) end[1] = i;
  }
  Point at[2] = {probes[end[0]], probes[end[1]]};
  double value[2] = {values[end[0]], values[end[1]]};
  const double rise = value[1] - value[0];
  if (!(rise > notable * (fabs(value[0]) + fabs(value[1])))) return false;
  for (int i = 0; i < halvings; i++) {
    const Point middle = {(at[0].x + at[1].x) / 2, (at[0].y + at[1].y) / 2};
    sampler_run_in_cell(coefficients->sampler, 0, coefficients->domain, cell, 1, &middle,
                        coefficients->values);
    const double found = coefficients->values[which];
    const int moved = value[1] - found < found - value[0];
    at[moved] = middle;
    value[moved] = found;
  }
  return value[1] - value[0] > rise / 2;
}

/* The value nearest to the mean. The mean itself would make a rim of slow cells around a region of
 * zero speed, too steep for their polynomials. */
static double prevailing(const Quadrature *rule, const double *values) {
  double mean = 0, nearest = values[0];
  for (int q = 0; q < rule->count; q++) mean += rule->weights[q] * values[q];
  for (int q = 1; q < rule->count; q++)
    if (fabs(values[q] - mean) < fabs(nearest - mean)) nearest = values[q];
  return nearest;
}

static Status find_levels(Pool *pool, Coefficients *coefficients) {
  SCRATCH(scratch);
  const Domain *domain = coefficients->domain;
  const Quadrature *rule = &coefficients->element->cell_rule;
  Point probes[MAX_POINTS + MAX_FACES * MAX_FACE_MODES] = {{0}};
  const int count = lay_probes(coefficients->element, probes);
  double *values, *level;
  ALLOCATE(&scratch, values, count * coefficients->count);
  ALLOCATE(pool, level, ((size_t)domain->owned + domain->ghosts) * coefficients->count);
  coefficients->levels = level;
  for (LocalIndex cell = 0; cell < domain->owned + domain->ghosts; cell++) {
    sampler_run_in_cell(coefficients->sampler, 0, domain, cell, count, probes, values);
    for (int i = 0; i < coefficients->count; i++, level++) {
      const double *own = values + i * count;
      *level =
          jumps_inside(coefficients, cell, i, count, probes, own) ? prevailing(rule, own) : NAN;
    }
  }
  return STATUS_OK;
}

double coefficients_levelled(const Coefficients *coefficients, LocalIndex cell, int which,
                             double value) {
  const double level =
      coefficients->levels ? coefficients->levels[(size_t)cell * coefficients->count + which] : NAN;
  return isnan(level) ? value : level;
}

Status coefficients_create(Pool *pool, OperatorSpec spec, const Element *element, ExprList terms,
                           Coefficients *coefficients) {
  *coefficients = (Coefficients){.domain = spec.domain,
                                 .element = element,
                                 .count = terms.count,
                                 .published = runs_as_published(spec.problem)};
  ALLOCATE(pool, coefficients->values, terms.count * (MAX_POINTS + PROBES * MAX_FACE_MODES));
  TRY(sampler_create(pool, spec.problem, spec.fields, terms, &coefficients->sampler));
  return terms.count > 0 && !coefficients->published ? find_levels(pool, coefficients) : STATUS_OK;
}

void coefficients_in_cell(Coefficients *coefficients, LocalIndex cell, double *out, int stride) {
  const Quadrature *rule = &coefficients->element->cell_rule;
  if (coefficients->count == 0) return;
  sampler_run_in_cell(coefficients->sampler, 0, coefficients->domain, cell, rule->count,
                      rule->points, coefficients->values);
  for (int i = 0; i < coefficients->count * rule->count; i++)
    out[i * stride] =
        coefficients_levelled(coefficients, cell, i / rule->count, coefficients->values[i]);
}

/* Leaves values[coefficient][point][side][depth]. Outside a wall it probes the inside again. */
static void probe_face(Coefficients *coefficients, const SidePair *pair) {
  const Domain *domain = coefficients->domain;
  const Quadrature *rule = &coefficients->element->face_rule;
  const bool wall = pair->side[1].cell == NO_NEIGHBOUR;
  const FaceShape shape = face_shape(domain, pair->side[0]);
  Point points[PROBES * MAX_FACE_MODES];
  Label regions[PROBES * MAX_FACE_MODES];
  int count = 0;
  for (int q = 0; q < rule->count; q++) {
    Point at = face_point(domain, pair->side[0], rule->points[q].x);
    const double near =
        fmax(NEAR_DEPTH * shape.height, 8 * DBL_EPSILON * (fabs(at.x) + fabs(at.y)));
    for (int side = 0; side < 2; side++) {
      const bool outside = side == 1 && !wall;
      if (outside && !coefficients->published)
        at = face_point(domain, pair->side[1], 1 - rule->points[q].x);
      for (int depth = NEAR; depth <= FAR; depth++) {
        const double offset = (outside ? near : -near) * (depth == FAR ? DEPTH_RATIO : 1);
        points[count] = (Point){at.x + offset * shape.normal.x, at.y + offset * shape.normal.y};
        regions[count++] = domain->region[pair->side[outside].cell];
      }
    }
  }
  sampler_run(coefficients->sampler, 0, count, points, regions, coefficients->values);
  for (int i = 0; i < count * coefficients->count; i++) {
    const LocalIndex cell = pair->side[!wall && i / DEPTHS % 2].cell;
    coefficients->values[i] =
        coefficients_levelled(coefficients, cell, i / count, coefficients->values[i]);
  }
}

static bool probes_show_jump(const double *probes) {
  const double *inner = probes, *outer = probes + DEPTHS;
  const double near = fabs(outer[NEAR] - inner[NEAR]), far = fabs(outer[FAR] - inner[FAR]);
  const double drift = fabs(inner[FAR] - inner[NEAR]) + fabs(outer[FAR] - outer[NEAR]);
  return near > 0.5 * far && near > drift &&
         near > LEAST_JUMP * (fabs(inner[NEAR]) + fabs(outer[NEAR]));
}

bool coefficients_on_face(Coefficients *coefficients, const SidePair *pair, double *const out[2],
                          int stride) {
  const int count = coefficients->count * coefficients->element->face_rule.count;
  if (count == 0) return false;
  probe_face(coefficients, pair);
  bool jumps = false;
  for (int i = 0; i < count; i++) jumps |= probes_show_jump(coefficients->values + i * PROBES);
  for (int i = 0; i < count; i++) {
    const double inner = coefficients->values[i * PROBES + NEAR],
                 outer = coefficients->values[i * PROBES + DEPTHS + NEAR];
    const double mean = isfinite(outer) ? (inner + outer) / 2 : inner;
    out[0][i * stride] = jumps ? inner : mean;
    out[1][i * stride] = jumps ? outer : mean;
  }
  return jumps;
}
