#include "adapt/buffer.h"

#include "forest/forest.h"
#include "parallel/agree.h"
#include "parallel/halo_pattern.h"

#include <math.h>
#include <string.h>

enum { MOST_LAYERS = 12 };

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
    (*claims)[cell] = (Claim){(float)(seen->drift * spec.interval + margin), goals[cell]};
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
      goals[cell] = (uint8_t)next[cell].depth;
    }
    memcpy(claims, next, domain->owned * sizeof *claims);
  }
  return STATUS_OK;
}
