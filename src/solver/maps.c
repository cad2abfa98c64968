#include "solver/maps.h"

#include "front/arrival_between.h"
#include "front/geojson.h"
#include "output/folder.h"
#include "output/gradient.h"
#include "output/series.h"
#include "parallel/agree.h"

#include <inttypes.h>

Status maps_prepare(Solver *solver) {
  if (!solver->problem.output.grid.wanted) return STATUS_OK;
  return output_grid_create(&solver->pool, &solver->problem, &solver->domain, &solver->grid);
}

/* The gradient is there whether or not the files show it. */
static Status list_quantities(Pool *pool, const Solver *solver, Quantities *all) {
  *all = solver->quantities;
  if (solver->one_pass) all->count = 1 + shape_dimension(solver->domain.shape);
  if (solver->one_pass || solver->problem.output.gradient || solver->problem.degree == 0)
    return STATUS_OK;
  const Tables *tables = &operator_discretisation(solver->op).element->tables;
  return gradient_add_quantities(pool, solver_phi(solver), tables, all);
}

Status maps_quantity(Pool *pool, const Solver *solver, const char *name, Quantity *quantity) {
  Quantities all;
  TRY_ALL(solver->comm, list_quantities(pool, solver, &all));
  int found = 0;
  while (found < all.count && strcmp(all.items[found].name, name) != 0) found++;
  if (found == all.count)
    FAIL(STATUS_INPUT, "this case does not give %s; %s", name,
         !strcmp(name, "phi")       ? "`solve: arrival` finds arrival times alone"
         : !strcmp(name, "arrival") ? "add `output: {arrival: true}`"
                                    : "ask for phi or arrival, or from degree 1 on for px or py");
  *quantity = all.items[found];
  quantity->at_probes = NULL;
  if (solver->one_pass || strcmp(name, "arrival") != 0) return STATUS_OK;
  return comm_agree(solver->comm,
                    arrival_between_nodes(pool, &solver_space(solver)->basis, *quantity,
                                          all.items[0], solver_time(solver), quantity));
}

static Status write_grid(const Solver *solver, const char *name, const char *stem) {
  SCRATCH(scratch);
  Quantity quantity;
  TRY(maps_quantity(&scratch, solver, name, &quantity));
  return output_grid_write(&solver->grid, stem, solver_space(solver), quantity,
                           solver_time(solver));
}

Status maps_write_phi(const Solver *solver, const char *folder, int64_t *count) {
  SCRATCH(scratch);
  char *stem = NULL;
  if (!solver->problem.output.grid.wanted) return STATUS_OK;
  TRY_ALL(solver->comm,
          pool_format(&scratch, &stem, "%s/" PHI_GRIDS "_%04" PRId64, folder, *count));
  TRY(write_grid(solver, "phi", stem));
  ++*count;
  return STATUS_OK;
}

Status maps_finish(const Solver *solver, const char *folder, int64_t front_count) {
  SCRATCH(scratch);
  const Case *problem = &solver->problem;
  char *stem = NULL;
  TRY_ALL(solver->comm, pool_format(&scratch, &stem, "%s/" ARRIVAL_GRID, folder));
  if (problem->output.grid.wanted && problem->output.arrival)
    TRY(write_grid(solver, "arrival", stem));
  const char *crs = problem->mesh.shape == SHAPE_SEGMENT ? NULL : problem->inputs->crs;
  if (problem->output.front)
    TRY_ON_ROOT(solver->comm, crs ? fronts_write_geojson(folder, front_count, crs) : STATUS_OK);
  return STATUS_OK;
}

Status maps_truncate(const Solver *solver, const char *folder, int64_t count) {
  if (!solver->problem.output.grid.wanted) return STATUS_OK;
  TRY(series_truncate(folder, (Series){PHI_GRIDS, "prj"}, count));
  return series_truncate(folder, (Series){PHI_GRIDS, grid_extension(solver->grid.layout.format)},
                         count);
}
