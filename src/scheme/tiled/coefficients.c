#include "scheme/tiled/coefficients.h"

#include <float.h>
#include <math.h>

/* A face is probed just inside each cell, at two depths. A smooth coefficient differs across it in
 * proportion to the depth, and a jump does not. */
enum { NEAR, FAR, DEPTHS, PROBES = 2 * DEPTHS };
static const double NEAR_DEPTH = 1e-7, DEPTH_RATIO = 8, LEAST_JUMP = 1e-9;

Status coefficients_create(Pool *pool, Discretisation on, bool published, ExprList terms,
                           Coefficients *coefficients) {
  *coefficients = (Coefficients){.domain = on.space->domain,
                                 .element = on.element,
                                 .count = terms.count,
                                 .published = published};
  ALLOCATE(pool, coefficients->values, terms.count * (MAX_POINTS + PROBES * MAX_FACE_MODES));
  return sampler_create(pool, on.fields, terms, &coefficients->sampler);
}

void coefficients_in_cell(Coefficients *coefficients, LocalIndex cell, double *out, int stride) {
  const Quadrature *rule = &coefficients->element->cell_rule;
  if (coefficients->count == 0) return;
  sampler_run_in_cell(coefficients->sampler, 0, coefficients->domain, cell, rule->count,
                      rule->points, coefficients->values);
  for (int i = 0; i < coefficients->count * rule->count; i++)
    out[i * stride] = coefficients->values[i];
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
