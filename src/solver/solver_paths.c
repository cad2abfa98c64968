#include "solver/solver_paths.h"

#include "arrival/paths/path_files.h"
#include "arrival/paths/stepped_times.h"
#include "parallel/agree.h"
#include "solver/inputs.h"
#include "solver/maps.h"
#include "solver/recorder.h"

#include <string.h>

static Status create_stepped_scene(Pool *pool, const Solver *solver, Scene *scene) {
  return scene_create(pool, &solver->problem, &solver->domain, solver->fields, scene_tolerance(0),
                      scene);
}

Status solver_prepare_paths(Solver *solver) {
  SCRATCH(scratch);
  Scene scene;
  TRY(solver_read_goals(solver, &solver->goals));
  if (solver->one_pass || !solver->problem.output.paths) return STATUS_OK;
  return create_stepped_scene(&scratch, solver, &scene);
}

Status solver_trace_paths(Pool *pool, const Solver *solver, const Probes *goals, Paths *paths) {
  SCRATCH(scratch);
  const OnePass *pass = solver->one_pass;
  if (pass)
    return paths_trace(pool, &pass->scene.field, goals, pass->quantities.items[0], pass->horizon,
                       paths);
  if (!solver->problem.output.arrival)
    FAIL(STATUS_INPUT,
         "paths need arrival times; add `solve: arrival`, or `output: {arrival: true}`");
  const Quantity *found = solver->quantities.items;
  while (strcmp(found->name, "arrival") != 0) found++;
  Quantity arrival;
  TRY(maps_quantity(&scratch, solver, "arrival", &arrival));
  Scene scene;
  TRY(create_stepped_scene(&scratch, solver, &scene));
  TRY_ALL(solver->comm, stepped_times_take(&scene.field, &solver_space(solver)->basis, *found,
                                           solver_time(solver)));
  return paths_trace(pool, &scene.field, goals, arrival, solver_time(solver), paths);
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
