#include "solver/solver_paths.h"

#include "arrival/path_files.h"
#include "arrival/seeds.h"
#include "parallel/agree.h"
#include "solver/inputs.h"
#include "solver/recorder.h"

#include <string.h>

Status solver_prepare_paths(Solver *solver) {
  SCRATCH(scratch);
  Scene scene;
  TRY(solver_read_goals(solver, &solver->goals));
  if (solver->one_pass || !solver->problem.output.paths) return STATUS_OK;
  return scene_create(&scratch, &solver->problem, &solver->domain, solver->fields, &scene);
}

/* Names the cell's origin if a region starts a front in it, and gives the nodes inside that time.
 * A node was reached before if it is earlier by more than round-off. */
static void mark_regions(TimeField *field, LocalIndex cell, double *times) {
  const Grid *grid = field->terrain->grid;
  for (int i = 0; i < field->origin_count && field->origins[i].region; i++) {
    const double start = field->origins[i].time;
    double levels[MAX_LATTICE_NODES];
    seeds_sample_region(grid, field->origins[i].region, cell, levels);
    for (int node = 0; node < grid->tables.nodes; node++) {
      if (levels[node] > 0 || times[node] == INFINITY || time_is_later(start, times[node]))
        continue;
      times[node] = start;
      field->kinds[cell] = (CellKind){.origin = i};
    }
  }
}

/* A cell counts as smooth if the front has crossed all of it since the start, on even ground. */
static Status take_stepped_times(const Solver *solver, TimeField *field) {
  SCRATCH(scratch);
  const LatticeTables *tables = &field->terrain->grid->tables;
  const Quantity *arrival = solver->quantities.items;
  while (strcmp(arrival->name, "arrival") != 0) arrival++;
  CellPoints nodes;
  TRY(cell_points_lattice(&scratch, &solver_space(solver)->basis, tables->order, &nodes));
  for (LocalIndex cell = 0; cell < solver->domain.owned; cell++) {
    double times[MAX_LATTICE_NODES], *own = field->values + (size_t)cell * tables->nodes;
    bool smooth = field->terrain->grounds[cell] == GROUND_EVEN;
    arrival->evaluate(arrival->context, cell, &nodes, times);
    for (int i = 0; i < nodes.count; i++) {
      own[lattice_node_at(tables, nodes.reference[i])] = isnan(times[i]) ? INFINITY : times[i];
      smooth &= times[i] > 0;
    }
    field->kinds[cell].smooth = smooth;
    mark_regions(field, cell, own);
  }
  return STATUS_OK;
}

Status solver_trace_paths(Pool *pool, const Solver *solver, const Probes *goals, Paths *paths) {
  SCRATCH(scratch);
  const OnePass *pass = solver->one_pass;
  if (pass)
    return paths_trace(pool, &pass->scene.field, goals, pass->cut_off ? pass->horizon : INFINITY,
                       paths);
  if (!solver->problem.output.arrival)
    FAIL(STATUS_INPUT,
         "paths need arrival times; add `solve: arrival`, or `output: {arrival: true}`");
  Scene scene;
  TRY(scene_create(&scratch, &solver->problem, &solver->domain, solver->fields, &scene));
  TRY_ALL(solver->comm, take_stepped_times(solver, &scene.field));
  return paths_trace(pool, &scene.field, goals, solver_time(solver), paths);
}

Status solver_write_paths(Solver *solver, const char *folder) {
  SCRATCH(scratch);
  Paths paths;
  if (solver->goals.count == 0) return STATUS_OK;
  Probes goals;
  TRY(probes_locate(&scratch, solver_space(solver), solver->goals.count, solver->goals.points,
                    &goals));
  TRY(solver_trace_paths(&scratch, solver, &goals, &paths));
  TRY_ON_ROOT(solver->comm, path_files_write(folder, &paths));
  const char *crs = solver->domain.shape == SHAPE_SEGMENT ? NULL : solver->problem.inputs->crs;
  TRY_ON_ROOT(solver->comm, crs ? paths_write_geojson(folder, &paths, crs) : STATUS_OK);
  return STATUS_OK;
}
