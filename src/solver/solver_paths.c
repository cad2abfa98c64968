#include "solver/solver_paths.h"

#include "arrival/path_files.h"
#include "parallel/agree.h"
#include "solver/inputs.h"

#include <string.h>

Status solver_prepare_paths(Solver *solver) {
  SCRATCH(scratch);
  Scene scene;
  TRY(solver_read_goals(solver, &solver->goals));
  if (solver->one_pass || !solver->problem.output.paths) return STATUS_OK;
  return scene_create(&scratch, &solver->problem, &solver->domain, solver->fields, &scene);
}

/* A cell counts as smooth if the front has crossed all of it since the start, on even ground.
 * The first origin is `initial`. */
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
      if (times[i] == 0 && solver->problem.initial != EXPR_NONE) field->kinds[cell].origin = 0;
    }
    field->kinds[cell].smooth = smooth;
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
  return STATUS_OK;
}
