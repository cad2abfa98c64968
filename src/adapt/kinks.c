#include "adapt/kinks.h"

#include "adapt/tuning.h"
#include "mesh/geometry.h"
#include "parallel/agree.h"
#include "parallel/halo_pattern.h"

#include <string.h>

/* The ripples of a kink reach so many layers of cells from it. */
enum { KINK_LAYERS = 4 };

/* A kink between two gradients would move at the speed of Rankine and Hugoniot. */
typedef struct {
  double speed;
  double inflow[2]; /* how fast the characteristics of each side run into it */
} Kink;

static Kink kink_between(const Flow flows[2], Point way, double jump) {
  const Point change = point_difference(flows[1].gradient, flows[0].gradient);
  const double across = (point_dot(change, way) > 0 ? 1 : -1) / jump;
  const double speed = (flows[1].h - flows[0].h) * across;
  return (Kink){speed,
                {point_dot(flows[0].velocity, change) * across - speed,
                 speed - point_dot(flows[1].velocity, change) * across}};
}

/* Where H inflects between the two gradients, the inflows differ, and characteristics may leave the
 * kink along it. */
static bool is_lopsided(const Kink *kink) {
  return fabs(kink->inflow[0] - kink->inflow[1]) >
         LOPSIDED_KINK * (fabs(kink->inflow[0]) + fabs(kink->inflow[1]));
}

static double longer_of(Point a, Point b) { return sqrt(larger(point_dot(a, a), point_dot(b, b))); }

void judge_flow(const Pair *pair, int degree, HamiltonianKind kind, bool troubled,
                Indicator *cell) {
  const Flow frozen[2] = {*pair->frozen[0], *pair->frozen[1]};
  const double jump = point_distance(frozen[0].gradient, frozen[1].gradient);
  cell->speed = cell->drift = (float)longer_of(pair->flow[0]->velocity, pair->flow[1]->velocity);
  if (!(jump > 0)) return;
  const double steepest = longer_of(frozen[0].gradient, frozen[1].gradient);
  const double roughness = smaller(1, (double)(degree * degree) * cell->error /
                                          (FULL_ROUGHNESS * cell->size * steepest));
  troubled |= kind.cornered && jump > SHARP_TURN * steepest;
  cell->error *= (float)(1 + (SMEARED_ERROR - 1) * smaller(1, roughness / SMEARED_ROUGHNESS));
  cell->rough = troubled || roughness > LEAST_ROUGHNESS;

  const Kink kink = kink_between(frozen, pair->way, jump);
  const bool leaks = !kind.convex && cell->rough && is_lopsided(&kink);
  cell->leak = (float)(cell->speed * larger(ROUGH_LEAK * roughness * cell->error / cell->size,
                                            troubled || leaks ? MONOTONE_LEAK * jump / degree : 0));

  /* Where the medium bends the characteristics, they pass on. */
  const double bend = point_distance(frozen[0].velocity, pair->flow[0]->velocity) +
                      point_distance(frozen[1].velocity, pair->flow[1]->velocity);
  const double closing = smaller(kink.inflow[0], kink.inflow[1]);
  if (closing > bend + cell->opening && !leaks) {
    cell->closing = (float)closing;
    cell->life = (float)(cell->size / 2 / closing);
    cell->drift = (float)fabs(kink.speed);
  } else {
    cell->opening += (float)larger(bend, -2 * larger(kink.inflow[0], kink.inflow[1]));
    cell->exposed = leaks;
  }
}

void judge_cut(const Flow *flow, int degree, Indicator *cell) {
  cell->rough = cell->exposed = true;
  cell->leak = (float)(CUT_LEAK * fabs(point_dot(flow->velocity, flow->gradient)) / degree);
  cell->closing = cell->opening = 0;
  cell->life = INFINITY;
}

/* The neighbour, or the cell itself, whose kink takes the cell's errors soonest. A kink takes
 * nothing from a fan that is stronger than it. */
static Indicator with_nearest_kink(const Domain *domain, const Indicator *indicators,
                                   LocalIndex cell) {
  Indicator own = indicators[cell];
  if (own.exposed) return own;
  const float width = layer_width(domain->shape, &own);
  for (int face = 0; face < domain->faces; face++) {
    const LocalIndex across = domain->neighbour[(size_t)cell * domain->faces + face];
    if (across == NO_NEIGHBOUR) continue;
    const Indicator *other = indicators + across;
    if (other->closing <= larger(own.opening, own.closing)) continue;
    const float life = other->life + width / other->closing;
    if (life >= own.life) continue;
    own.life = life;
    own.closing = other->closing;
    own.drift = other->drift;
  }
  return own;
}

static Status allocate_indicators(Pool *pool, LocalIndex count, Indicator **indicators) {
  ALLOCATE(pool, *indicators, count);
  return STATUS_OK;
}

Status spread_kinks(const Domain *domain, Indicator *indicators) {
  SCRATCH(scratch);
  Indicator *next = NULL;
  TRY_ALL(domain->comm, allocate_indicators(&scratch, domain->owned, &next));
  for (int layer = 0; layer < KINK_LAYERS; layer++) {
    TRY(halo_pattern_mirror(domain, indicators, sizeof *indicators));
    for (LocalIndex cell = 0; cell < domain->owned; cell++)
      next[cell] = with_nearest_kink(domain, indicators, cell);
    memcpy(indicators, next, domain->owned * sizeof *next);
  }
  return STATUS_OK;
}
