#include "scheme/levels/deal.h"

#include "mesh/hilbert.h"
#include "parallel/agree.h"
#include "parallel/migrate.h"
#include "scheme/constants.h"

#include <stdlib.h>
#include <string.h>

/* A cell's key is its finest level, and then its distance along the curve. */
typedef struct {
  const Domain *domain;
  uint64_t *keys, *sorted;
  int *owner;

  /* A part holds the keys from its start to that of the next. */
  int count, first_of[MOST_LEVELS + 1]; /* of all parts, and the first of each level */
  uint64_t *start;
  int64_t *due, *found; /* cells before each start, on all ranks */
} Dealer;

static int compare_keys(const void *first, const void *second) {
  const uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
  return (a > b) - (a < b);
}

static LocalIndex count_below(const uint64_t *sorted, LocalIndex count, uint64_t key) {
  LocalIndex low = 0, high = count;
  while (low < high) {
    const LocalIndex middle = low + (high - low) / 2;
    if (sorted[middle] < key)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static Status make_keys(Pool *pool, const Grading *grading, size_t most_parts, Dealer *dealer) {
  const Domain *domain = dealer->domain;
  ALLOCATE(pool, dealer->keys, domain->owned);
  ALLOCATE(pool, dealer->sorted, domain->owned);
  ALLOCATE(pool, dealer->owner, domain->owned);
  ALLOCATE(pool, dealer->start, most_parts);
  ALLOCATE(pool, dealer->due, most_parts);
  ALLOCATE(pool, dealer->found, most_parts);
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    const Point centre = point_mean(domain->corner + (size_t)cell * domain->faces, domain->faces);
    dealer->keys[cell] = (uint64_t)finest_level(grading->takers[cell]) << HILBERT_BITS |
                         hilbert_distance((Bounds){domain->low, domain->high}, centre);
  }
  memcpy(dealer->sorted, dealer->keys, domain->owned * sizeof *dealer->keys);
  qsort(dealer->sorted, domain->owned, sizeof *dealer->sorted, compare_keys);
  return STATUS_OK;
}

/* Collective. */
static void plan_parts(Dealer *dealer, int levels, int parts_per_rank) {
  const Domain *domain = dealer->domain;
  const int ranks = comm_size(domain->comm);
  int64_t before[MOST_LEVELS + 1];
  for (int level = 0; level <= levels; level++)
    before[level] = count_below(dealer->sorted, domain->owned, (uint64_t)level << HILBERT_BITS);
  MPI_Allreduce(MPI_IN_PLACE, before, levels + 1, MPI_INT64_T, MPI_SUM, domain->comm);
  for (int level = 0; level < levels; level++) {
    const int64_t cells = before[level + 1] - before[level];
    int64_t parts = cells < LEAST_LEVEL_SHARE ? 1 : cells / LEAST_LEVEL_SHARE;
    if (parts > (int64_t)ranks * parts_per_rank) parts = (int64_t)ranks * parts_per_rank;
    if (parts > ranks) parts -= parts % ranks;
    dealer->first_of[level] = dealer->count;
    for (int64_t part = 0; part < parts; part++) {
      dealer->start[dealer->count] = (uint64_t)level << HILBERT_BITS;
      dealer->due[dealer->count++] = before[level] + cells * part / parts;
    }
  }
  dealer->first_of[levels] = dealer->count;
}

/* Collective. Bit by bit, each start becomes the largest key with no more cells before it than due.
 */
static void find_starts(Dealer *dealer) {
  const Domain *domain = dealer->domain;
  for (uint64_t bit = (uint64_t)1 << (HILBERT_BITS - 1); bit; bit >>= 1) {
    for (int i = 0; i < dealer->count; i++)
      dealer->found[i] = count_below(dealer->sorted, domain->owned, dealer->start[i] | bit);
    MPI_Allreduce(MPI_IN_PLACE, dealer->found, dealer->count, MPI_INT64_T, MPI_SUM, domain->comm);
    for (int i = 0; i < dealer->count; i++)
      if (dealer->found[i] <= dealer->due[i]) dealer->start[i] |= bit;
  }
}

Status deal_levels(Pool *pool, const Domain *domain, const Grading *grading, int parts_per_rank,
                   Domain *dealt) {
  SCRATCH(scratch);
  const int ranks = comm_size(domain->comm), levels = grading->forecast.levels;
  Dealer dealer = {.domain = domain};
  const Status made =
      make_keys(&scratch, grading, (size_t)levels * ranks * parts_per_rank, &dealer);
  TRY_ALL(domain->comm, made);
  TRY(made);
  plan_parts(&dealer, levels, parts_per_rank);
  find_starts(&dealer);
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    const uint64_t key = dealer.keys[cell];
    const int *first = dealer.first_of + (key >> HILBERT_BITS);
    const int part = count_below(dealer.start + first[0] + 1, first[1] - first[0] - 1, key + 1);
    dealer.owner[cell] = part % ranks;
  }
  return domain_migrate(pool, domain, dealer.owner, dealt);
}
