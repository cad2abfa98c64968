#include "scheme/levels/demands.h"

#include "parallel/agree.h"
#include "scheme/constants.h"
#include "scheme/tiled/tiled.h"

#include <math.h>

/* Cells are counted in bins by the logarithm of their step over the shortest. */
enum { BINS_PER_HALVING = 4, BINS = BINS_PER_HALVING * (MOST_LEVELS - 1) + 1 };

/* Of a bin. Cells whose sizes are exact multiples must not be split by round-off. */
static const double BIN_SLACK = 1e-3;

static Status allocate(Pool *pool, Pool *scratch, const Space *space, Paces *paces,
                       Demands *demands) {
  ALLOCATE(scratch, paces->speed, (size_t)space->blocks * space->lanes);
  ALLOCATE(scratch, paces->inverse_width, (size_t)space->blocks * space->lanes);
  ALLOCATE(pool, demands->halvings, space->domain->owned);
  return STATUS_OK;
}

/* Collective. Where H tells nothing, as when it starts from rest, the sizes alone count. */
static const double *choose_rates(const Domain *domain, Paces paces) {
  bool moves = false, unknown = false;
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    paces.speed[cell] *= paces.inverse_width[cell];
    moves |= paces.speed[cell] > 0;
    unknown |= !isfinite(paces.speed[cell]);
  }
  int found[] = {moves, unknown};
  MPI_Allreduce(MPI_IN_PLACE, found, COUNT_OF(found), MPI_INT, MPI_MAX, domain->comm);
  return found[0] && !found[1] ? paces.speed : paces.inverse_width;
}

/* Collective. Returns the largest rate. */
static double find_fastest(const Domain *domain, const double *rates, CellPlace *place) {
  double fastest = 0;
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    if (rates[cell] > fastest) fastest = rates[cell];
  MPI_Allreduce(MPI_IN_PLACE, &fastest, 1, MPI_DOUBLE, MPI_MAX, domain->comm);
  LocalIndex first = NO_CELL;
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    if (rates[cell] == fastest && comes_first(domain, cell, first)) first = cell;
  first_cell_place(domain, first, place);
  return fastest;
}

/* Runge-Kutta stages lose order at a wall whose data depend on t. From degree 4 that error is the
 * largest, and a longer step than one for all would raise it several times. */
static bool needs_shortest_step(const Tiled *engine, LocalIndex cell) {
  const Space *space = engine->spec.on.space;
  const int faces = space->domain->faces;
  for (int face = 0; face < faces && space->basis.degree >= 4; face++)
    if (space->domain->neighbour[(size_t)cell * faces + face] == NO_NEIGHBOUR &&
        boundary_data_move(engine->boundary, (Side){cell, face}))
      return true;
  return false;
}

static int bin_of(double rate, double fastest) {
  const double bin = BINS_PER_HALVING * log2(fastest / rate) + BIN_SLACK;
  return bin < BINS - 1 ? (int)bin : BINS - 1;
}

/* If the longest step is that of the bin `base`. */
static int halvings_in(int bin, int base) {
  return bin < base ? (base - bin + BINS_PER_HALVING - 1) / BINS_PER_HALVING : 0;
}

static double stretch_of(int base) { return exp2((double)base / BINS_PER_HALVING); }

/* The cell updates in the time of the shortest step. */
static double work_from(const int64_t cells[BINS], int base, double overhead) {
  double work = overhead * (ldexp(2, halvings_in(0, base)) - 1);
  for (int bin = 0; bin < BINS; bin++) work += ldexp((double)cells[bin], halvings_in(bin, base));
  return work / stretch_of(base);
}

static int choose_base(const int64_t cells[BINS], double overhead, double most_stretch) {
  int best = 0;
  for (int base = 1; base < BINS && stretch_of(base) <= most_stretch; base++)
    if (work_from(cells, base, overhead) < (1 - LEVEL_SAVING) * work_from(cells, best, overhead))
      best = base;
  return best;
}

Status demands_find(Pool *pool, Tiled *engine, double overhead, double most_stretch,
                    Demands *demands) {
  SCRATCH(scratch);
  const Space *space = engine->spec.on.space;
  const Domain *domain = space->domain;
  Paces paces = {0};
  const Status allocated = allocate(pool, &scratch, space, &paces, demands);
  TRY_ALL(domain->comm, allocated);
  TRY(allocated);
  tiled_measure_paces(engine, paces);
  const double *rates = choose_rates(domain, paces);
  const double fastest = find_fastest(domain, rates, &demands->shortest);

  int64_t cells[BINS] = {0};
  uint8_t *bins = demands->halvings;
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    bins[cell] = needs_shortest_step(engine, cell) ? 0 : (uint8_t)bin_of(rates[cell], fastest);
    cells[bins[cell]]++;
  }
  MPI_Allreduce(MPI_IN_PLACE, cells, BINS, MPI_INT64_T, MPI_SUM, domain->comm);
  const int base = choose_base(cells, overhead, most_stretch);
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    demands->halvings[cell] = (uint8_t)halvings_in(bins[cell], base);
  demands->most_halvings = halvings_in(0, base);
  demands->stretch = stretch_of(base);
  demands->gain = (double)domain->global_cells / work_from(cells, base, 0);
  return STATUS_OK;
}
