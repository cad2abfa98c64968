#include "adapt/budget.h"

#include "adapt/tuning.h"
#include "forest/forest.h"
#include "mesh/geometry.h"
#include "parallel/agree.h"
#include "parallel/sum.h"

#include <math.h>

/* Shares are counted in bins of their logarithm, below the estimate. Counts add up exactly. */
enum { BINS_PER_OCTAVE = 4, OCTAVES = 48, BINS = BINS_PER_OCTAVE * OCTAVES };

/* As a power of 2. No cell gets the whole tolerance, since errors can grow before the next look. */
enum { FEWEST_SHARES = 3 };

static void set_gains(Accounts accounts, Budget *budget) {
  const double dimension = shape_dimension(accounts.domain->shape);
  const double measure = dimension - (accounts.counted != NULL);
  const double cell_order[] = {accounts.degree + 1 + measure, 1 + measure, fmax(measure, 1)};
  const double total_order[] = {accounts.degree + 1, fmin(2, 1 + measure), 1};
  for (ErrorKind kind = 0; kind < ERROR_KINDS; kind++) {
    budget->cell_gain[kind] = cell_order[kind] / dimension;
    budget->total_gain[kind] = total_order[kind] / dimension;
  }
}

/* In proportion to the cell's area, or to the length of the front in it. */
static double measure_of(Accounts accounts, double size) {
  const int dimension = shape_dimension(accounts.domain->shape) - (accounts.counted != NULL);
  return dimension == 2 ? size * size : dimension == 1 ? size : 1;
}

typedef struct {
  double *present, *lasting; /* by cell */
} Terms;

static Status allocate(Pool *pool, Pool *scratch, LocalIndex count, Budget *budget, Terms *terms) {
  ALLOCATE(pool, budget->charges, count);
  ALLOCATE(scratch, terms->present, count);
  ALLOCATE(scratch, terms->lasting, count);
  return STATUS_OK;
}

/* Where a front spreads from a corner, the fan stands for all but the first moments. */
static double leaking_time(Accounts accounts, const Indicator *seen) {
  if (seen->life < accounts.horizon) return SWALLOWED_LEAK * seen->life;
  const bool spreads =
      accounts.counted && seen->opening * accounts.horizon > OPENING_SIZES * seen->size;
  return spreads ? OPENING_SIZES * seen->size / seen->opening : accounts.horizon;
}

/* `whole` is the measure of all cells, and the cell's own is its present term. */
static void charge_cell(Accounts accounts, LocalIndex cell, double whole, Terms terms,
                        Budget *budget) {
  const Indicator *seen = accounts.indicators + cell;
  Charge *charge = budget->charges + cell;
  *charge = (Charge){-INFINITY, -INFINITY, ERROR_SMOOTH};
  if (terms.present[cell] == 0) return;
  const double weight = terms.present[cell] / whole;
  const bool swallowed = seen->life < accounts.horizon;
  const double leaked = seen->leak * leaking_time(accounts, seen);
  terms.present[cell] = weight * (seen->error + (swallowed ? leaked : 0));
  terms.lasting[cell] = swallowed ? 0 : weight * leaked;
  const double spreading = swallowed || (seen->rough && accounts.counted)
                               ? 0
                               : SPREADING_WEIGHT * accounts.time_left * seen->opening / seen->size;
  const double kept = seen->rough ? 1 : SMOOTH_WEIGHT;
  charge->share =
      log2f((float)(weight * (kept * seen->error + fmax(leaked, spreading * seen->error))));
  if (seen->rough) charge->kind = leaked > seen->error && !swallowed ? ERROR_LASTING : ERROR_KINK;
  if (swallowed || seen->opening == 0) return;
  const double extent = measure_of(accounts, accounts.horizon * seen->opening) / whole;
  const double fan = seen->error * (extent < 1 ? extent : 1);
  charge->fan = log2f((float)fan);
  if (fan > budget->fan) budget->fan = fan;
}

Status budget_create(Pool *pool, Accounts accounts, Budget *budget) {
  SCRATCH(scratch);
  const Domain *domain = accounts.domain;
  Terms terms = {0};
  *budget = (Budget){0};
  TRY_ALL(domain->comm, allocate(pool, &scratch, domain->owned, budget, &terms));
  set_gains(accounts, budget);
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    if (!accounts.counted || accounts.counted[cell])
      terms.present[cell] = measure_of(accounts, accounts.indicators[cell].size);
  const double whole = sum_reproducibly(domain->comm, domain->owned, terms.present);
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    charge_cell(accounts, cell, whole, terms, budget);
  MPI_Allreduce(MPI_IN_PLACE, &budget->fan, 1, MPI_DOUBLE, MPI_MAX, domain->comm);
  budget->present = sum_reproducibly(domain->comm, domain->owned, terms.present);
  budget->lasting = sum_reproducibly(domain->comm, domain->owned, terms.lasting);
  return STATUS_OK;
}

typedef struct {
  double top;                                       /* the share at which the first bin begins */
  int64_t count[ERROR_KINDS][MOST_JOINS + 1][BINS]; /* also by how often a cell can be joined */
} Histogram;

/* Without what coarsening adds, a mesh that just met the tolerance would be given up as a whole. */
static double predict(const Budget *budget, const Histogram *histogram, double threshold) {
  double error = 0;
  for (ErrorKind kind = 0; kind < ERROR_KINDS; kind++)
    for (int room = 0; room <= MOST_JOINS; room++)
      for (int bin = 0; bin < BINS; bin++) {
        const int64_t count = histogram->count[kind][room][bin];
        if (count == 0) continue;
        const double share = histogram->top - (bin + 0.5) / BINS_PER_OCTAVE;
        const double bisections = share > threshold
                                      ? ceil((share - threshold) / budget->cell_gain[kind])
                                      : -fmin(budget_joins(budget, threshold - share), room);
        error += (double)count * exp2(share - bisections * budget->total_gain[kind]);
      }
  return error;
}

int budget_joins(const Budget *budget, double slack) {
  const double joins = (slack - SHARE_HYSTERESIS) / budget->cell_gain[ERROR_SMOOTH];
  return joins < 0 ? 0 : joins < MOST_JOINS ? (int)joins : MOST_JOINS;
}

double budget_threshold(const Budget *budget, const Domain *domain, double tolerance) {
  const double total = budget->present + budget->lasting;
  if (!(total > 0)) return log2(tolerance);
  Histogram histogram = {.top = log2(total) + 4};
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    const Charge *charge = budget->charges + cell;
    const double place = (histogram.top - charge->share) * BINS_PER_OCTAVE;
    const int depth = key_depth(domain->key[cell]), room = depth < MOST_JOINS ? depth : MOST_JOINS;
    if (place < BINS) histogram.count[charge->kind][room][place > 0 ? (int)place : 0]++;
  }
  MPI_Allreduce(MPI_IN_PLACE, histogram.count, sizeof histogram.count / sizeof(int64_t),
                MPI_INT64_T, MPI_SUM, domain->comm);
  double low = log2(tolerance) - OCTAVES, high = log2(tolerance) - FEWEST_SHARES;
  while (high - low > 0.5 / BINS_PER_OCTAVE) {
    const double middle = (low + high) / 2;
    *(predict(budget, &histogram, middle) > tolerance ? &high : &low) = middle;
  }
  return low;
}

float budget_height(const Budget *budget, const Domain *domain, const Indicator *indicators,
                    const int8_t *timely, double threshold, double allowance) {
  enum { PER_OCTAVE = 8, HEIGHTS = PER_OCTAVE * OCTAVES };
  const double unit = 0x1p-24 * allowance, most = 0x1p25;
  const float top = ceilf((float)log2(point_distance(domain->low, domain->high)));
  int64_t gain[HEIGHTS] = {0}; /* of the bisections that lead to each height, in units */
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    const Charge *charge = budget->charges + cell;
    if (isinf(charge->share)) continue;
    const double wanted = fmax(budget_bisections(budget, cell, threshold), -MOST_JOINS);
    const int last = wanted < timely[cell] ? (int)ceil(wanted) : timely[cell];
    const float rate = (float)budget->total_gain[charge->kind], growth = exp2f(rate);
    double error = exp2f(charge->share - (float)last * rate) / unit;
    for (int step = last; step > last - 8 && step > -key_depth(domain->key[cell]); step--) {
      const int bin =
          (int)((top - height_after(domain->shape, indicators + cell, step)) * PER_OCTAVE);
      const double added = error * (growth - 1);
      gain[bin < 0         ? 0
           : bin < HEIGHTS ? bin
                           : HEIGHTS - 1] += (int64_t)(added < most ? added : most);
      error *= growth;
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, gain, HEIGHTS, MPI_INT64_T, MPI_SUM, domain->comm);
  int bin = HEIGHTS - 1;
  for (int64_t forgone = gain[bin]; bin > 0 && (double)forgone * unit <= allowance;)
    forgone += gain[--bin];
  return top - (float)(bin + 1) / PER_OCTAVE;
}
