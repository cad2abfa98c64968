/* Errors against a finer run, on whose mesh the coarser one is read. */
#include "output/id_order.h"
#include "parallel/agree.h"
#include "solver/study/comparison.h"
#include "solver/study/distance.h"

#include <string.h>

enum { MAP_VALUES = sizeof(CellMap) / sizeof(double) };

/* Each fine cell has a copy of its ancestor: the map, then the coefficients. The nodes of perturbed
 * intervals do not coincide, so there it has that cell's neighbours too. */
typedef struct {
  const Space *coarse;
  const Domain *fine;
  int candidates, width;
  double *copies; /* [fine cell][candidate][width] */
} Ancestors;

static Status prepare_copies(Pool *pool, Solver *solver, int halvings, Ancestors *ancestors,
                             double **originals, GlobalId **wanted) {
  const Domain *coarse = &solver->domain, *fine = ancestors->fine;
  const size_t count = (size_t)fine->owned * ancestors->candidates;
  ALLOCATE(pool, *originals, (size_t)coarse->owned * ancestors->width);
  ALLOCATE(pool, *wanted, count);
  ALLOCATE(pool, ancestors->copies, count * ancestors->width);
  for (LocalIndex cell = 0; cell < coarse->owned; cell++) {
    double *original = *originals + (size_t)cell * ancestors->width;
    const CellMap map = cell_map(coarse, cell);
    memcpy(original, &map, sizeof map);
    space_read(ancestors->coarse, solver_phi(solver)->values, cell, original + MAP_VALUES);
  }
  for (size_t i = 0; i < count; i++) {
    const GlobalId ancestor =
        fine->id[i / ancestors->candidates] >> halvings * shape_dimension(fine->shape);
    const GlobalId id = ancestor + (int)(i % ancestors->candidates) - ancestors->candidates / 2;
    (*wanted)[i] = id < 0 || id >= coarse->global_cells ? ancestor : id;
  }
  return STATUS_OK;
}

static void evaluate_ancestors(void *context, LocalIndex cell, int count, const Point *reference,
                               double *values) {
  const Ancestors *ancestors = context;
  const CellMap fine = cell_map(ancestors->fine, cell);
  for (int i = 0; i < count; i++) {
    const double *copy =
        ancestors->copies + (size_t)cell * ancestors->candidates * ancestors->width;
    const Point point = cell_map_point(&fine, reference[i]);
    for (int candidate = 1;; candidate++, copy += ancestors->width) {
      CellMap map;
      memcpy(&map, copy, sizeof map);
      const Point within = cell_map_reference(&map, point);
      if (within.x > 1 && candidate < ancestors->candidates) continue;
      values[i] = modal_value(&ancestors->coarse->basis, copy + MAP_VALUES, within, NULL);
      break;
    }
  }
}

Status errors_by_finer_run(Solver *solver, Solver *finer, int halvings, Norms *errors) {
  SCRATCH(scratch);
  Ancestors ancestors = {.coarse = solver_space(solver),
                         .fine = &finer->domain,
                         .candidates = solver->problem.mesh.perturb > 0 ? 3 : 1,
                         .width = MAP_VALUES + solver_space(solver)->width};
  double *originals = NULL;
  GlobalId *wanted = NULL;
  TRY_ALL(solver->comm,
          prepare_copies(&scratch, solver, halvings, &ancestors, &originals, &wanted));
  TRY(fetch_by_id(&solver->domain, ancestors.width, originals,
                  finer->domain.owned * ancestors.candidates, wanted, ancestors.copies));
  return measure_distance(finer, evaluate_ancestors, &ancestors, errors);
}
