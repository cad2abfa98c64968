#include "adapt/buffer.h"

#include "forest/forest.h"
#include "parallel/agree.h"
#include "parallel/halo_pattern.h"

#include <math.h>
#include <string.h>

enum { MOST_LAYERS = 12 };

/* In bisections. The goals of smooth cells scatter, and their highest must not spread. */
enum { SMOOTH_LAG = 1 };

/* By shape: so many layers make about four cells. */
static const int HOLDING_LAYERS[] = {4, 8};

/* The outermost layers of a band are only filled in, and often rough. */
enum { FILLED_LAYERS = 2 };

/* A cell is claimed if the reach covers this part of it. */
static const float COVERED_PART = 0.7F;

/* A depth, and how far beyond its cell it is wanted. */
typedef struct {
  float reach;
  int32_t depth;
} Claim;

static Status stake_claims(Pool *pool, BufferSpec spec, const uint8_t *goals, Claim **claims,
                           Claim **next) {
  const Domain *domain = spec.domain;
  ALLOCATE(pool, *claims, domain->owned + domain->ghosts);
  ALLOCATE(pool, *next, domain->owned);
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    const Indicator *seen = spec.indicators + cell;
    const double levels =
        (double)(goals[cell] - key_depth(domain->key[cell])) / shape_dimension(domain->shape);
    const double margin = spec.margin > 0 ? spec.margin * seen->size * exp2(-levels) : 0;
    const int lag = seen->rough || spec.margin > 0 ? 0 : SMOOTH_LAG;
    (*claims)[cell] = (Claim){(float)(seen->drift * spec.interval + margin), goals[cell] - lag};
  }
  return STATUS_OK;
}

static Claim strongest_claim(BufferSpec spec, const Claim *claims, LocalIndex cell) {
  const Domain *domain = spec.domain;
  const float width = layer_width(domain->shape, spec.indicators + cell);
  Claim best = claims[cell];
  for (int face = 0; face < domain->faces; face++) {
    const LocalIndex across = domain->neighbour[(size_t)cell * domain->faces + face];
    if (across == NO_NEIGHBOUR || claims[across].reach < COVERED_PART * width) continue;
    const Claim claim = {claims[across].reach - width, claims[across].depth};
    if (claim.depth > best.depth || (claim.depth == best.depth && claim.reach > best.reach))
      best = claim;
  }
  return best;
}

Status add_buffer(BufferSpec spec, uint8_t *goals) {
  SCRATCH(scratch);
  const Domain *domain = spec.domain;
  Claim *claims = NULL, *next = NULL;
  TRY_ALL(domain->comm, stake_claims(&scratch, spec, goals, &claims, &next));
  bool changed = true;
  for (int layer = 0; layer < MOST_LAYERS && comm_any(domain->comm, changed); layer++) {
    TRY(halo_pattern_mirror(domain, claims, sizeof *claims));
    changed = false;
    for (LocalIndex cell = 0; cell < domain->owned; cell++) {
      next[cell] = strongest_claim(spec, claims, cell);
      changed |= next[cell].depth != claims[cell].depth;
      if (next[cell].depth > goals[cell]) goals[cell] = (uint8_t)next[cell].depth;
    }
    memcpy(claims, next, domain->owned * sizeof *claims);
  }
  return STATUS_OK;
}

static Status mark_rough_cells(Pool *pool, Observed observed, const Indicator *indicators,
                               uint8_t **marks) {
  const Domain *domain = observed.space->domain;
  ALLOCATE(pool, *marks, domain->owned + domain->ghosts);
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    (*marks)[cell] =
        indicators[cell].rough && (!observed.layer || observed.layer[cell] > FILLED_LAYERS);
  return STATUS_OK;
}

/* A mark is one more than the distance, in layers, from a rough cell. */
Status hold_near_rough_cells(Pool *pool, Observed observed, const Indicator *indicators,
                             const bool *front, const uint8_t **held) {
  const Domain *domain = observed.space->domain;
  uint8_t *marks = NULL;
  TRY_ALL(domain->comm, mark_rough_cells(pool, observed, indicators, &marks));
  for (int layer = 1; layer <= HOLDING_LAYERS[domain->shape]; layer++) {
    TRY(halo_pattern_mirror(domain, marks, sizeof *marks));
    for (LocalIndex cell = 0; cell < domain->owned; cell++)
      for (int face = 0; face < domain->faces && !marks[cell] && is_live(observed, cell); face++) {
        const LocalIndex across = domain->neighbour[(size_t)cell * domain->faces + face];
        if (across != NO_NEIGHBOUR && marks[across] == layer) marks[cell] = (uint8_t)(layer + 1);
      }
  }
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    marks[cell] = front[cell] && marks[cell] > 1;
  *held = marks;
  return STATUS_OK;
}
