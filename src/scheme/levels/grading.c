#include "scheme/levels/grading.h"

#include "parallel/agree.h"
#include "parallel/stars.h"
#include "scheme/constants.h"
#include "scheme/tiled/tiled.h"

#include <math.h>
#include <string.h>

typedef struct {
  const Domain *domain;
  Stars stars;
  Halo halo;
  int rings;        /* of cells that share a vertex, in a margin */
  LevelSet *spread; /* [owned cell] */
} Grader;

/* One ring of triangles is two faces deep, and holds all that the monotone step reads from degree 2
 * on. */
static int margin_rings(const Basis *basis) {
  return basis->shape == SHAPE_TRIANGLE && basis->degree > 1 ? 1 : 2;
}

static Status allocate(Pool *pool, Pool *scratch, Grader *grader, Grading *grading) {
  const LocalIndex owned = grader->domain->owned;
  ALLOCATE(scratch, grader->spread, owned);
  ALLOCATE(pool, grading->own, owned);
  ALLOCATE(pool, grading->takers, owned + grader->stars.ghosts);
  return STATUS_OK;
}

static Status share(Grader *grader, LevelSet *sets) {
  Halo *halo = &grader->halo;
  for (LocalIndex i = 0; i < halo->shared_count; i++) halo->outgoing[i] = sets[halo->shared[i]];
  TRY(halo_begin(halo));
  TRY(halo_end(halo));
  for (LocalIndex ghost = 0; ghost < grader->stars.ghosts; ghost++)
    sets[grader->domain->owned + ghost] = (LevelSet)halo->ghost[ghost];
  return STATUS_OK;
}

static LevelSet join_around(const Stars *stars, const LevelSet *sets, LocalIndex cell) {
  LevelSet joined = 0;
  for (int corner = 0; corner < stars->domain->faces; corner++)
    for (StarWalk walk = star_walk((CellCorner){cell, corner}); walk.at.cell >= 0;
         star_advance(stars, &walk))
      joined |= sets[walk.at.cell];
  return joined;
}

/* Collective. Joins to each owned cell's set those of all cells within a margin of it. */
static Status spread(Grader *grader, LevelSet *sets) {
  const LocalIndex owned = grader->domain->owned;
  for (int ring = 0; ring < grader->rings; ring++) {
    TRY(share(grader, sets));
    for (LocalIndex cell = 0; cell < owned; cell++)
      grader->spread[cell] = join_around(&grader->stars, sets, cell);
    memcpy(sets, grader->spread, owned * sizeof *sets);
  }
  return STATUS_OK;
}

/* Collective. */
static Status grade(Grader *grader, const Demands *demands, Grading *grading) {
  const Domain *domain = grader->domain;
  LevelSet *near = grading->takers;
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    near[cell] = (LevelSet)(1U << demands->halvings[cell]);
  TRY(spread(grader, near));
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    grading->own[cell] = (LevelSet)(1U << finest_level(near[cell]));
  return STATUS_OK;
}

/* Collective. Returns the cell updates in one step of level 0. */
static double count_cells(const Domain *domain, const LevelSet *sets, int64_t cells[MOST_LEVELS]) {
  memset(cells, 0, MOST_LEVELS * sizeof *cells);
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    for (unsigned left = sets[cell]; left; left &= left - 1) cells[__builtin_ctz(left)]++;
  MPI_Allreduce(MPI_IN_PLACE, cells, MOST_LEVELS, MPI_INT64_T, MPI_SUM, domain->comm);
  double work = 0;
  for (int level = 0; level < MOST_LEVELS; level++) work += ldexp((double)cells[level], level);
  return work;
}

/* Collective. The margins may have left so little to the coarsest levels that they save nothing. */
static void drop_idle_levels(const Domain *domain, Grading *grading) {
  LevelForecast *forecast = &grading->forecast;
  for (; forecast->levels > 1; forecast->levels--, forecast->stretch /= 2) {
    int64_t cells[MOST_LEVELS];
    const double work = count_cells(domain, grading->own, cells);
    if ((double)cells[0] > LEVEL_SAVING * work) return;
    for (LocalIndex cell = 0; cell < domain->owned; cell++)
      if (grading->own[cell] > 1) grading->own[cell] >>= 1;
  }
}

static Status assign_levels(Pool *pool, const Space *space, const Demands *demands,
                            Grading *grading) {
  SCRATCH(scratch);
  const Domain *domain = space->domain;
  Grader grader = {.domain = domain, .rings = margin_rings(&space->basis)};
  TRY(stars_create(&scratch, domain, 1, &grader.stars));
  TRY(stars_halo_create(&scratch, &grader.stars, 1, &grader.halo));
  TRY_ALL(domain->comm, allocate(pool, &scratch, &grader, grading));
  TRY(grade(&grader, demands, grading));
  drop_idle_levels(domain, grading);
  memcpy(grading->takers, grading->own, domain->owned * sizeof *grading->own);
  TRY(spread(&grader, grading->takers));
  return share(&grader, grading->takers);
}

/* Collective. Fills in the gain, and returns whether it is worth having. The margins' part of the
 * work falls with the size of the cells. */
static bool weigh_levels(const Domain *domain, GradingSpec spec, double overhead,
                         Grading *grading) {
  LevelForecast *forecast = &grading->forecast;
  double cells = (double)domain->global_cells;
  double work = count_cells(domain, grading->takers, grading->cells);
  work += (forecast->stretch * cells / forecast->ideal_gain - work) * (1 - 1 / spec.finer);
  if (spec.banded) { /* it skips most of level 0, but holds all fine cells that are near */
    const double across = shape_dimension(domain->shape) == 1 ? 1 : sqrt(cells);
    const double in_band = fmin(BAND_CELLS_PER_LINE * across / spec.finer, cells);
    work = fmax(work - (double)grading->cells[0], 0) + in_band;
    cells = in_band;
  }
  forecast->gain = forecast->stretch * cells / work;
  for (int level = 0; level < forecast->levels; level++)
    if (grading->cells[level] > 0) work += ldexp(overhead, level);
  return forecast->levels > 1 &&
         (spec.forced || forecast->stretch * cells >= LEAST_LOCAL_GAIN * work);
}

Status grading_create(Pool *pool, Tiled *engine, GradingSpec spec, Grading *grading) {
  SCRATCH(scratch);
  const Space *space = engine->spec.on.space;
  const double overhead =
      spec.forced ? 0 : SUBSTEP_OVERHEAD / pow(spec.finer, shape_dimension(space->basis.shape));
  Demands demands;
  TRY(demands_find(&scratch, engine, overhead, spec.most_stretch, &demands));
  const Grading one_step = {.forecast = {1, 1, 1, demands.gain, demands.shortest}};
  *grading = one_step;
  if (demands.most_halvings == 0 || (!spec.forced && demands.gain < LEAST_LOCAL_GAIN))
    return STATUS_OK;
  grading->forecast.levels = demands.most_halvings + 1;
  grading->forecast.stretch = demands.stretch;
  TRY(assign_levels(pool, space, &demands, grading));
  if (weigh_levels(space->domain, spec, overhead, grading)) return STATUS_OK;
  pool_release(pool, grading->own);
  pool_release(pool, grading->takers);
  *grading = one_step;
  return STATUS_OK;
}
